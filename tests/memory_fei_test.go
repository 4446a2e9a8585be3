package tests

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/testkit/commtest"
	"github.com/fei-go/fei-go/internal/testkit/coretest"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// known is a problem whose load is made from its answer.
type known struct {
	*model.Problem
	elements [][]float64
	x, b     []float64
}

func withAnswer(p *model.Problem) *known {
	k := &known{Problem: p, x: make([]float64, p.Equations()), b: make([]float64, p.Equations())}
	for i := range k.x {
		k.x[i] = math.Sin(float64(i))
	}
	for _, i := range p.Fixed {
		k.x[i] = 0
	}
	for _, tie := range p.Ties {
		copy(k.x[int(tie[0])*p.PerNode:][:p.PerNode], k.x[int(tie[1])*p.PerNode:])
	}
	clear(k.x[p.Equations()-p.Multipliers():])
	for e := range p.Elements() {
		eqns, matrix := p.ElementEquations(e), make([]float64, p.ElementSize()*p.ElementSize())
		p.ElementMatrix(e, matrix)
		k.elements = append(k.elements, matrix)
		for place, value := range matrix {
			k.b[eqns[place/len(eqns)]] += value * k.x[eqns[place%len(eqns)]]
		}
	}
	return k
}

// onRanks runs body on each rank of a new, quiet system.
func onRanks(ranks int, body func(s *core.System)) {
	commtest.Run(ranks, func(c *commtest.Rank) {
		s := coretest.New(c)
		defer s.Close()
		must.Do(s.SetParameters(fmt.Sprint("threads ", max(1, 2/ranks))))
		s.SetMonitor(core.Monitor{Log: func(string) {}})
		body(s)
	})
}

// stateOf returns a function that sums up the non-zeros of A, and b.
func stateOf(s *core.System) func() string {
	return func() string {
		first, owned, _ := s.Size()
		digest, b := crc32.NewIEEE(), []float64{0}
		for i := first; i < first+owned; i++ {
			cols, values, err := s.Row(i)
			must.Do(err)
			must.Do(s.RHSValues([]int32{int32(i)}, b))
			for k, value := range values {
				if value != 0 {
					digest.Write(mem.Bytes([]float64{float64(i), float64(cols[k]), value}))
				}
			}
			digest.Write(mem.Bytes(b))
		}
		return fmt.Sprint(owned, digest.Sum32())
	}
}

// assemble gives each rank a share of the equations and, apart from those, of the elements.
func (k *known) assemble(f *famine, s *core.System) {
	rank, ranks, state := s.Ranks().Rank(), s.Ranks().Size(), unwatched
	if f.armed.Load() {
		state = stateOf(s)
	}
	start := func(rank int) int { return k.Equations() / k.PerNode * rank / ranks * k.PerNode }
	f.try("SetSize", state, func() error { _, err := s.SetSize(start(rank+1) - start(rank)); return err })
	for e := k.Elements() * rank / ranks; e < k.Elements()*(rank+1)/ranks; e++ {
		f.try("SumElement", unwatched, func() error { return s.SumElement(k.ElementEquations(e), k.elements[e], nil) })
	}
	if rank > 0 {
		return
	}
	all := make([]int32, k.Equations())
	for i := range all {
		all[i] = int32(i)
	}
	f.try("SumIntoRHS", state, func() error { return s.SumIntoRHS(all, k.b) })
	f.try("Fix", state, func() error { return s.Fix(k.Fixed, make([]float64, len(k.Fixed))) })
	for t := range len(k.Ties) * k.PerNode {
		tie, d := k.Ties[t/k.PerNode], int32(t%k.PerNode)
		c := core.Constraint{Equations: []int32{tie[0]*int32(k.PerNode) + d, tie[1]*int32(k.PerNode) + d}, Weights: []float64{1, -1}}
		f.try("Constrain", unwatched, func() error {
			if k.Penalty > 0 {
				return s.ConstrainByPenalty(t, c, k.Penalty)
			}
			return s.ConstrainByMultiplier(k.Nodes()*k.PerNode+t, c)
		})
	}
}

// solve checks that the answer is factor times the known one.
func (k *known) solve(f *famine, s *core.System, factor float64) {
	f.solve(s, unwatched)
	first, owned, _ := s.Size()
	x := make([]float64, owned)
	must.Do(s.Solution(x))
	for i := range x {
		x[i] /= factor
	}
	f.expect("x", x, slices.Concat(k.x[first:], k.x))
}

func TestAssemblyAndCopiesSurviveEachFailedAllocation(t *testing.T) {
	name := filepath.Join(t.TempDir(), "system")
	for _, c := range []struct {
		ranks   int
		penalty float64
	}{{1, 0}, {1, 100}, {3, 0}, {2, 100}} {
		k := withAnswer(model.Tied(model.Box(3, 1, 1), c.penalty))
		t.Run(fmt.Sprintf("%d ranks, penalty %g", c.ranks, c.penalty), func(t *testing.T) {
			starve(t, c.ranks, func(f *famine) {
				f.arm()
				onRanks(c.ranks, func(s *core.System) { k.assembleAndCopy(f, s, name) })
			})
		})
	}
}

// A chain is held only by its average, and tied to its start at a place that moves. Its equations all come out as 1.
func TestExactConstraintsAndPruningSurviveEachFailedAllocation(t *testing.T) {
	const n = 70
	average := core.Constraint{Weights: slices.Repeat([]float64{1}, n), Value: n}
	for i := range int32(n) {
		average.Equations = append(average.Equations, i)
	}
	for _, ranks := range []int{1, 2} {
		starve(t, ranks, func(f *famine) {
			onRanks(ranks, func(s *core.System) {
				must.Get(s.SetSize(n / ranks))
				for i := range int32(n - 1) {
					must.Do(s.SumElement([]int32{i, i + 1}, []float64{1, -1, -1, 1}, nil))
				}
				must.Do(s.ConstrainByPenalty(0, average, 0))
				for step := range int32(3) {
					must.Do(s.ConstrainByPenalty(1, core.Constraint{Equations: []int32{0, 20 + 10*step}, Weights: []float64{1, -1}}, 0))
					if step == 2 {
						must.Do(s.LoadComplete())
						s.Ranks().AllReduce([]float64{0}, "sum")
						if s.Ranks().Rank() == 0 {
							f.arm()
						}
					}
					f.solve(s, unwatched)
				}
				x := make([]float64, n/ranks)
				must.Do(s.Solution(x))
				f.expect("x", x, average.Weights)
			})
		})
	}
}

func (k *known) assembleAndCopy(f *famine, s *core.System, name string) {
	state := stateOf(s)
	k.assemble(f, s)
	first, owned, _ := s.Size()
	f.try("SetStructure", state, func() error {
		return s.SetStructure(func(i int) []int32 { return []int32{0, int32(first + i)} })
	})
	f.try("SetRHSIDs", state, func() error { return s.SetRHSIDs(0, 1) })
	f.try("SetFields", state, func() error { return s.SetFields(make([]int32, owned)) })
	f.try("SetNearNullVectors", state, func() error { return s.SetNearNullVectors(k.x[first:][:owned]) })

	var a *core.Matrix
	var b *core.Vector
	f.try("CopyOutMatrix", state, func() (err error) { a, err = s.CopyOutMatrix(1); return err })
	defer a.Close()
	f.try("CopyOutRHS", state, func() (err error) { b, err = s.CopyOutRHS(1); return err })
	defer b.Close()
	f.try("LoadComplete", unwatched, s.LoadComplete)
	k.solve(f, s, 1)

	other := must.Get(s.Clone())
	defer other.Close()
	other.SetMonitor(core.Monitor{Log: func(string) {}})
	state = stateOf(other)
	f.try("SetSize", state, func() error { _, err := other.SetSize(owned); return err })
	f.try("CopyInMatrix", state, func() error { return other.CopyInMatrix(1, a) })
	f.try("SumInMatrix", state, func() error { return other.SumInMatrix(1, a) })
	f.try("CopyInRHS", state, func() error { return other.CopyInRHS(2, b) })
	f.try("SumInRHS", state, func() error { return other.SumInRHS(4, b) })
	k.solve(f, other, 3)

	r := make([]float64, owned)
	f.try("SolveAll", stateOf(s), func() error { _, err := s.SolveAll(); return err })
	f.try("Residual", state, func() error { return other.Residual(r) })
	f.try("Reactions", state, func() error { return other.Reactions(r) })
	f.try("WriteSystem", state, func() error { return other.WriteSystem(name) })
}

func TestEachMethodSurvivesEachFailedAllocation(t *testing.T) {
	solid, flow := withAnswer(model.Solid(model.Box(4, 2, 2))), withAnswer(model.Convection(model.Cube(4), 2))
	tied, penalized := withAnswer(model.Tied(model.Box(4, 2, 2), 0)), withAnswer(model.Tied(model.Box(4, 2, 2), 1e6))
	coarsened := withAnswer(model.Poisson(model.Box(29, 29, 2))) // large enough for a second level
	for _, c := range []struct {
		k        *known
		ranks    int
		settings string
	}{
		{solid, 1, "conditionEstimate on"}, {solid, 1, "solver cholesky;precision mixed"}, {tied, 1, "solver ldlt"}, {flow, 1, "solver lu"},
		{solid, 1, "solver cholesky"}, {flow, 1, "solver direct"},
		{tied, 1, "solver lu"}, {flow, 1, "solver band"}, {solid, 1, "solver skyline"}, {tied, 3, "solver direct"}, {flow, 2, "solver band"},
		{solid, 1, "solver cg;preconditioner ic"}, {solid, 2, "solver cg;preconditioner jacobi;fallback off"},
		{flow, 1, "solver gmres;preconditioner ilu;fallback off"}, {flow, 3, "solver bicgstab;preconditioner pilut"},
		{tied, 1, "solver minres"}, {tied, 2, "solver gmres"}, {penalized, 2, "solver cg"},
		{coarsened, 1, "solver cg;preconditioner amg;fallback off"}, {coarsened, 2, "solver cg;preconditioner amg"},
	} {
		t.Run(fmt.Sprintf("%s on %d", c.settings, c.ranks), func(t *testing.T) {
			// Each other case takes a light method where one suits.
			factor.OnlyFronts = c.settings == "solver lu" || c.settings == "solver cholesky"
			defer func() { factor.OnlyFronts = false }()
			starve(t, c.ranks, func(f *famine) {
				onRanks(c.ranks, func(s *core.System) {
					must.Do(s.SetParameters(settings(c.settings)...))
					c.k.assemble(f, s)
					must.Do(s.LoadComplete())
					f.arm()
					c.k.solve(f, s, 1)
					f.try("CopyInMatrix", unwatched, func() error { return s.CopyInMatrix(2, must.Get(s.Matrix())) })
					c.k.solve(f, s, 0.5)
				})
			})
		})
	}
}

func TestLackOfMemoryHidesNoSingularity(t *testing.T) {
	k := withAnswer(model.Solid(model.Box(2, 1, 1)))
	k.Fixed = k.Fixed[:3] // it can turn about that node
	for _, c := range []struct {
		ranks    int
		settings string
	}{{1, "solver direct"}, {1, "solver skyline"}, {1, "solver cg"}, {2, "solver lu"}} {
		t.Run(fmt.Sprintf("%s on %d", c.settings, c.ranks), func(t *testing.T) {
			starve(t, c.ranks, func(f *famine) {
				onRanks(c.ranks, func(s *core.System) {
					must.Do(s.SetParameters(c.settings))
					k.assemble(f, s)
					must.Do(s.PutCoordinates(3, 3, k.firstEquations(), k.Coordinates))
					must.Do(s.LoadComplete())
					f.arm()
					f.try("Solve", unwatched, func() error { return expectSingular(s) })
				})
			})
		})
	}
}

func (k *known) firstEquations() []int32 {
	first := make([]int32, k.Nodes())
	for node := range first {
		first[node] = int32(node * k.PerNode)
	}
	return first
}

func expectSingular(s *core.System) error {
	_, err := s.Solve()
	if failure, failed := errors.AsType[*core.SolveError](err); failed && failure.Status == core.Singular {
		return nil
	} else if err == nil {
		return errors.New("a singular system counts as solved")
	}
	return err
}
