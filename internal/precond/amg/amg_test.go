package amg

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/testkit/commtest"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

func applied(h *Hierarchy, team *par.Team, r []float64) []float64 {
	z := make([]float64, len(r))
	h.Apply(team, z, r)
	return z
}

// With exact Galerkin products, the eigenvalues of the cycle times A lie in (0, 1].
func TestTheCycleIsSymmetricAndNeverOvershoots(t *testing.T) {
	skipIfShort(t)
	for _, p := range []*model.Problem{model.Poisson(model.Box(20, 3, 2)), model.Solid(model.Box(12, 2, 1)), model.Frame(model.Box(9, 1, 1))} {
		s := assembled(t, p)
		n := len(s.b)
		a, cycle := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
		s.eachEntry(func(i, j int, v *float64) { a.Set(i, j, *v) })
		commtest.Run(3, func(c *commtest.Rank) {
			part := s.part(c)
			h := must.Get(newWithin(limits{coarsest: 6, perRank: 6}, part.a, part.rows(), part.options, nil))
			defer h.Free()
			for j := range n {
				unit := make([]float64, n)
				unit[j] = 1
				copy(cycle.RawRowView(j)[part.a.First():], applied(h, nil, unit[part.a.First():][:len(part.b)]))
			}
		})
		var skew, product mat.Dense
		if skew.Sub(cycle, cycle.T()); mat.Norm(&skew, 2) > 1e-5*mat.Norm(cycle, 2) {
			t.Errorf("%d unknowns a node: the cycle is not symmetric", p.PerNode)
		}
		var eigen mat.Eigen
		product.Mul(cycle, a)
		eigen.Factorize(&product, mat.EigenNone)
		for _, value := range eigen.Values(nil) {
			if real(value) < 0.02 || real(value) > 1.001 {
				t.Errorf("%d unknowns a node: eigenvalue %v", p.PerNode, value)
			}
		}
	}
}

func TestTheSameBitsOnAnyThreads(t *testing.T) {
	for _, p := range []*model.Problem{model.Poisson(model.Cube(22)), model.Tetrahedra(model.Cube(11)), model.Convection(model.Cube(14), 2)} {
		s := assembled(t, p)
		var want []float64
		for _, threads := range []int{1, 2, 5} {
			team := par.NewTeam(threads)
			h := must.Get(newWithin(deep, s.a, s.rows(), s.options, team))
			if z := applied(h, team, s.b); want == nil {
				want = z
			} else if !slices.Equal(z, want) {
				t.Errorf("%v: %d threads differ from 1", h, threads)
			}
			h.Free()
		}
	}
}

func TestRefreshFollowsTheValues(t *testing.T) {
	grid := model.Cube(8)
	for _, c := range []struct {
		name   string
		factor func(i, j int) float64
		keeps  bool
	}{
		{"other units", func(_, _ int) float64 { return 1e30 }, true},
		{"a little mass", func(i, j int) float64 { return 1 + 0.5*indicator(i == j && i%7 == 0) }, true},
		{"a penalty", func(i, j int) float64 { return 1 + 1e20*indicator(i == j && i%70 == 0) }, false},
		{"a new support", func(i, j int) float64 { return indicator(i == j || i != 1012 && j != 1012) }, false},
	} {
		before, after := assembled(t, model.Solid(grid)), assembled(t, model.Solid(grid))
		after.eachEntry(func(i, j int, v *float64) { *v *= c.factor(i, j) })
		commtest.Run(2, func(rank *commtest.Rank) {
			old, s := before.part(rank), after.part(rank)
			h := must.Get(newWithin(deep, old.a, old.rows(), old.options, nil))
			defer h.Free()
			transfer := h.levels[0].down
			if _, err := h.Refresh(s.a, s.rows(), nil, nil); err != nil {
				t.Error(err)
				return
			}
			if kept := h.levels[0].down == transfer; kept != c.keeps {
				t.Errorf("%s: kept the transfer: %v", c.name, kept)
			}
			if got, fresh := s.cyclesWith(t, h), s.cycles(t, deep); got > fresh+1 {
				t.Errorf("%s: %d cycles, against %d from scratch", c.name, got, fresh)
			}
		})
	}
}

func TestUncoupledEquationsAreSolvedExactly(t *testing.T) {
	for _, n := range []int{0, 1, 5} {
		var entries []sparse.Triplet
		for i := range int32(n) {
			entries = append(entries, sparse.Triplet{Row: i, Col: i, Val: float64(int(1) << i)}, sparse.Triplet{Row: i, Col: 0})
		}
		s := system{a: dist.NewSerial(must.Get(sparse.FromTriplets(n, n, entries))), b: randomVector(n)}
		commtest.Run(3, func(c *commtest.Rank) {
			part := s.part(c)
			h := must.Get(New(part.a, part.rows(), Options{}, nil))
			defer h.Free()
			for i, z := range applied(h, nil, part.b) {
				if want := math.Ldexp(part.b[i], -part.a.First()-i); z != want {
					t.Errorf("unknown %d of %d is %g, want %g", part.a.First()+i, n, z, want)
				}
			}
		})
	}
}

func TestMultipliersLeaveTheCyclePositive(t *testing.T) {
	s := assembled(t, model.Tied(model.Cube(4), 0))
	h := must.Get(New(s.a, s.rows(), s.options, nil))
	defer h.Free()
	r := make([]float64, len(s.b))
	r[len(r)-1] = 1
	if z := applied(h, nil, r)[len(r)-1]; !(z > 0) || !dense.Finite(z) {
		t.Errorf("the last multiplier is %g", z)
	}
}

func TestABadRightHandSideLeavesNoTrace(t *testing.T) {
	s := assembled(t, model.Poisson(model.Cube(8)))
	h := must.Get(newWithin(deep, s.a, s.rows(), s.options, nil))
	defer h.Free()
	want, bad := applied(h, nil, s.b), slices.Clone(s.b)
	if bad[100] = math.Inf(1); !math.IsNaN(applied(h, nil, bad)[5]) {
		t.Error("an infinite right-hand side gave a number")
	}
	if z := applied(h, nil, make([]float64, len(bad))); slices.Min(z) != 0 || slices.Max(z) != 0 {
		t.Error("a zero right-hand side did not give zero")
	}
	if !slices.Equal(applied(h, nil, s.b), want) {
		t.Error("the same right-hand side gave another answer")
	}
}

func TestOneRanksErrorReachesAll(t *testing.T) {
	set := func(offset int, value float64) func(*system) {
		return func(s *system) { s.a.Local.Val[s.a.Local.Find(4, s.a.First()+4+offset)] = value }
	}
	for want, spoil := range map[string]func(*system){
		"1 node numbers":        func(s *system) { s.options.Node = s.options.Node[:1] },
		"dimension 4":           func(s *system) { s.options.Dimension = 4 },
		"has no coordinates":    func(s *system) { s.options.Coordinates = s.options.Coordinates[:3] },
		"coordinate NaN":        func(s *system) { s.options.Coordinates = slices.Repeat([]float64{math.NaN()}, 999) },
		"vector 0 has 2 values": func(s *system) { s.options.NearNull = [][]float64{{1, 1}} },
		"diagonal entry -2":     set(0, -2),
		"diagonal entry +Inf":   set(0, math.Inf(1)),
		"not finite":            set(-3, math.NaN()),
	} {
		whole := assembled(t, floating(model.Cube(3)))
		commtest.Run(3, func(c *commtest.Rank) {
			s := whole.part(c)
			if c.Rank() == 1 {
				spoil(&s)
			}
			if _, err := New(s.a, s.rows(), s.options, nil); !errors.Is(err, fault.Argument) || !strings.Contains(err.Error(), want) {
				t.Errorf("rank %d got the error %v, want one with %q", c.Rank(), err, want)
			}
		})
	}
}

func TestAHintThatOneRankLacksIsDropped(t *testing.T) {
	whole := smallSolid(t)
	commtest.Run(3, func(c *commtest.Rank) {
		s := whole.part(c)
		if c.Rank() == 1 {
			s.options = Options{Symmetric: true, Hints: mesh.Hints{NearNull: [][]float64{s.b}}}
		}
		if cycles := s.cycles(t, deep); cycles > 3*solidCycles {
			t.Errorf("%d cycles", cycles)
		}
	})
}

func TestRefreshRecoversFromAnError(t *testing.T) {
	s := smallSolid(t)
	h := must.Get(newWithin(deep, s.a, s.rows(), s.options, nil))
	defer h.Free()
	want := applied(h, nil, s.b)
	if _, err := h.Refresh(assembled(t, model.Solid(model.Cube(2))).a, s.rows(), nil, nil); !errors.Is(err, fault.Argument) {
		t.Errorf("another pattern gave the error %v", err)
	}
	value := &s.a.Local.Val[s.a.Local.Find(1012, 1015)]
	good := *value
	refresh := func() error { _, err := h.Refresh(s.a, s.rows(), nil, nil); return err }
	if *value = math.NaN(); refresh() == nil {
		t.Error("a NaN gave no error")
	}
	if *value = good; refresh() != nil || !slices.Equal(applied(h, nil, s.b), want) {
		t.Error("the hierarchy did not recover")
	}
}

func TestFreeReturnsAllMemory(t *testing.T) {
	skipIfShort(t)
	s := assembled(t, model.Solid(model.Cube(16)))
	before := mem.Mapped()
	h := must.Get(newWithin(deep, s.a, s.rows(), s.options, nil))
	held := mem.Mapped() - before
	if estimate := Bytes(s.a, s.options); held == 0 || held > estimate {
		t.Errorf("%d bytes held, against an estimate of %d", held, estimate)
	}
	must.Get(h.Refresh(s.a, s.rows(), nil, nil))
	held = mem.Mapped() - before // now with the drift
	if _, err := h.Refresh(s.a, s.rows(), nil, nil); err != nil || mem.Mapped()-before != held {
		t.Errorf("%d bytes held after a refresh, and %d before; error %v", mem.Mapped()-before, held, err)
	}
	h.Free()
	if h.Free(); mem.Mapped() != before {
		t.Errorf("%d bytes remain", mem.Mapped()-before)
	}
}

func TestOldCoarseLevelsServeWhereLossesAverageOut(t *testing.T) {
	for _, p := range []*model.Problem{model.Poisson(model.Cube(14)), model.Solid(model.Cube(7)), model.Convection(model.Cube(14), 2)} {
		for loss, extra := range map[float64]int{0.2: 1, 0.7: 2} {
			before, after := assembled(t, p), assembled(t, p.Softened(loss))
			after.eachEntry(func(_, _ int, v *float64) { *v *= 1e5 })
			commtest.Run(2, func(rank *commtest.Rank) {
				old, s := before.part(rank), after.part(rank)
				h := must.Get(newWithin(deep, old.a, old.rows(), old.options, nil))
				defer h.Free()
				lags := must.Get(h.Refresh(s.a, s.rows(), nil, func(contrast float64) bool { return contrast < 1+1.5*loss }))
				if got, fresh := s.cyclesWith(t, h), s.cycles(t, deep); !lags || got > fresh+extra {
					t.Errorf("a loss of %g: lags %v; %d cycles, against %d from scratch", loss, lags, got, fresh)
				}
			})
		}
	}
}

func TestContrastIsThatSinceTheCoarseLevelsWereMade(t *testing.T) {
	for _, p := range []*model.Problem{model.Poisson(model.Box(24, 6, 6)), model.Solid(model.Box(24, 3, 3))} {
		middle := slices.Max(p.Coordinates) / 2
		halfOf := func(modulus float64) system {
			return assembled(t, p.WithModulus(func(centre [3]float64) float64 { return 1 + (modulus-1)*indicator(centre[0] < middle) }))
		}
		steps := []struct {
			system
			contrast float64
			keep     bool
		}{{halfOf(0.5), 2, true}, {halfOf(0.25), 4, true}, {halfOf(1), 1, true}, {halfOf(0.5), 2, false}, {halfOf(0.4), 1.25, true}, {halfOf(0.1), math.Inf(1), false}}
		first := halfOf(1)
		commtest.Run(2, func(rank *commtest.Rank) {
			old := first.part(rank)
			h := must.Get(newWithin(deep, old.a, old.rows(), old.options, nil))
			defer h.Free()
			for k, step := range steps {
				s, got := step.part(rank), 0.0
				lags := must.Get(h.Refresh(s.a, s.rows(), nil, func(contrast float64) bool { got = contrast; return step.keep }))
				if lags != step.keep || !(math.Abs(1/got-1/step.contrast) < 1e-3) {
					t.Errorf("step %d: lags %v at a contrast of %g, want %g", k, lags, got, step.contrast)
				}
			}
		})
	}
}

// Rounding to 16 bits would swamp the softest motions of a long bar, or of stiff grains in a soft matrix.
func TestOnlyAStiffProblemIsRoundedTo16Bits(t *testing.T) {
	contrast := changed(model.Cube(14), func(g *model.Grid) { g.Contrast = 1e14 })
	for _, c := range []struct {
		grid  model.Grid
		stiff bool
		most  int
	}{{model.Cube(14), true, 8}, {model.Box(8000, 1, 1), false, 20}, {contrast, false, 200}} {
		s := assembled(t, model.Poisson(c.grid))
		h := must.Get(newWithin(deep, s.a, s.rows(), s.options, nil))
		if cycles := s.cyclesWith(t, h); h.isStiff() != c.stiff || cycles > c.most {
			t.Errorf("%v: %d cycles, with a least energy of %g", c.grid.Cells, cycles, h.leastEigenvalue)
		}
		h.Free()
	}
}

func TestTheSetUpCanBeStopped(t *testing.T) {
	s, mapped := smallSolid(t), mem.Mapped()
	for patience := range 3 {
		polls := 0
		s.options.Stop = func() bool { polls++; return polls > patience }
		if _, err := newWithin(deep, s.a, s.rows(), s.options, nil); !errors.Is(err, ErrStopped) || mem.Mapped() != mapped {
			t.Errorf("after %d polls: error %v, and %d bytes remain", patience, err, mem.Mapped()-mapped)
		}
	}
}

func TestSeveralVectorsGetTheBitsOfOne(t *testing.T) {
	for _, p := range []*model.Problem{
		model.Poisson(model.Cube(12)), model.Solid(model.Cube(6)), model.Convection(model.Cube(9), 2), model.Frame(model.Cube(4)),
		model.Tetrahedron10.Solid(model.Cube(4)), model.Tetrahedron10.Poisson(model.Cube(6)),
	} {
		whole := assembled(t, p)
		commtest.Run(2, func(c *commtest.Rank) {
			s := whole.part(c)
			h := must.Get(newWithin(factored, s.a, s.rows(), s.options, nil))
			defer h.Free()
			r := slices.Collect(slices.Chunk(randomVector(7*len(s.b)), len(s.b)))
			z := slices.Collect(slices.Chunk(make([]float64, 7*len(s.b)), len(s.b)))
			r[1][0] = math.Inf(1)
			for _, count := range []int{0, 2, 7, 3} {
				h.ApplyAll(nil, z[:count], r[:count])
				for k := range count {
					if !floats.Same(z[k], applied(h, nil, r[k])) {
						t.Errorf("%v: vector %d of %d differs", h, k, count)
					}
				}
				must.Get(h.Refresh(s.a, s.rows(), nil, nil))
			}
		})
	}
}

// The inner unknowns of a substructure all have one pattern, and may be more than a byte can count.
func TestALongRunOfEquationsIsSplitIntoNodes(t *testing.T) {
	solid := assembled(t, model.Solid(model.Box(40, 4, 4))).withoutHints()
	for _, length := range []int{257, 259, 260} {
		n := len(solid.b)
		s := solid.rebuilt(t, length+n, func(entries []sparse.Triplet) []sparse.Triplet {
			for k := range entries {
				entries[k].Row, entries[k].Col = entries[k].Row+int32(length), entries[k].Col+int32(length)
			}
			for k := range length * length {
				entries = append(entries, sparse.Triplet{Row: int32(k / length), Col: int32(k % length), Val: 0.01 + indicator(k%(length+1) == 0)})
			}
			return entries
		})
		g, next := mesh.Group(comm.Self, s.a, nil), int32(0)
		for _, node := range listNodes(nil, g) {
			if node.First != next {
				t.Fatalf("a run of %d: the node after equation %d is %v", length, next-1, node)
			}
			next += node.Count
		}
		if cycles := s.cycles(t, deep); g.Size != 3 || cycles > 150 {
			t.Errorf("a run of %d: %d cycles, with nodes of %d", length, cycles, g.Size)
		}
	}
}

func TestKeptLevelsHaveTheSameBitsAtAnyThreadCount(t *testing.T) {
	for _, p := range []*model.Problem{model.Poisson(model.Cube(20)), model.Solid(model.Cube(8)), model.Convection(model.Cube(20), 2)} {
		old, s := assembled(t, p), assembled(t, p.Softened(0.7))
		var results [2][]float64
		for k, team := range []*par.Team{nil, par.NewTeam(3)} {
			h := must.Get(newWithin(deep, old.a, old.rows(), old.options, team))
			if !must.Get(h.Refresh(s.a, s.rows(), team, func(float64) bool { return true })) {
				t.Errorf("%v: nothing was kept", h)
			}
			results[k] = applied(h, team, s.b)
			h.Free()
		}
		if !slices.Equal(results[0], results[1]) {
			t.Errorf("%d equations: the cycles differ", len(s.b))
		}
	}
}
