package amg

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/internal/comm/commtest"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/fault"
	"github.com/fei-go/fei-go/internal/mem"
	"github.com/fei-go/fei-go/internal/model"
	"github.com/fei-go/fei-go/internal/par"
	"github.com/fei-go/fei-go/internal/sparse"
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
			h := must(newWithin(limits{coarsest: 6, perRank: 6}, part.a, part.options, nil))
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
			h := must(newWithin(deep, s.a, s.options, team))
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
			h := must(newWithin(deep, old.a, old.options, nil))
			defer h.Free()
			transfer := h.levels[0].down
			if err := h.Refresh(s.a, nil); err != nil {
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
		s := system{a: dist.NewSerial(must(sparse.FromTriplets(n, n, entries))), b: randomVector(n)}
		commtest.Run(3, func(c *commtest.Rank) {
			part := s.part(c)
			h := must(New(part.a, Options{}, nil))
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
	h := must(New(s.a, s.options, nil))
	defer h.Free()
	r := make([]float64, len(s.b))
	r[len(r)-1] = 1
	if z := applied(h, nil, r)[len(r)-1]; !(z > 0) || notFinite(z) {
		t.Errorf("the last multiplier is %g", z)
	}
}

func TestABadRightHandSideLeavesNoTrace(t *testing.T) {
	s := assembled(t, model.Poisson(model.Cube(8)))
	h := must(newWithin(deep, s.a, s.options, nil))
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
			if _, err := New(s.a, s.options, nil); !errors.Is(err, fault.Argument) || !strings.Contains(err.Error(), want) {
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
			s.options = Options{Symmetric: true, NearNull: [][]float64{s.b}}
		}
		if cycles := s.cycles(t, deep); cycles > 3*solidCycles {
			t.Errorf("%d cycles", cycles)
		}
	})
}

func TestRefreshRecoversFromAnError(t *testing.T) {
	s := smallSolid(t)
	h := must(newWithin(deep, s.a, s.options, nil))
	defer h.Free()
	want := applied(h, nil, s.b)
	if err := h.Refresh(assembled(t, model.Solid(model.Cube(2))).a, nil); !errors.Is(err, fault.Argument) {
		t.Errorf("another pattern gave the error %v", err)
	}
	value := &s.a.Local.Val[s.a.Local.Find(1012, 1015)]
	good := *value
	if *value = math.NaN(); h.Refresh(s.a, nil) == nil {
		t.Error("a NaN gave no error")
	}
	if *value = good; h.Refresh(s.a, nil) != nil || !slices.Equal(applied(h, nil, s.b), want) {
		t.Error("the hierarchy did not recover")
	}
}

func TestFreeReturnsAllMemory(t *testing.T) {
	skipIfShort(t)
	s := assembled(t, model.Solid(model.Cube(16)))
	before := mem.Mapped()
	h := must(newWithin(deep, s.a, s.options, nil))
	held := mem.Mapped() - before
	if estimate := Bytes(s.a, s.options); held == 0 || held > estimate {
		t.Errorf("%d bytes held, against an estimate of %d", held, estimate)
	}
	if err := h.Refresh(s.a, nil); err != nil || mem.Mapped()-before != held {
		t.Errorf("%d bytes held after a refresh, and %d before; error %v", mem.Mapped()-before, held, err)
	}
	h.Free()
	if h.Free(); mem.Mapped() != before {
		t.Errorf("%d bytes remain", mem.Mapped()-before)
	}
}
