package core_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/core/soe"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// eachElement gives the elements of a model, each on a foundation of the given stiffness.
func eachElement(p *model.Problem, foundation float64, add func(eqns []int32, k []float64)) {
	size := p.ElementSize()
	k := make([]float64, size*size)
	for e := range p.Elements() {
		p.ElementMatrix(e, k)
		for i := range size {
			k[i*size+i] *= 1 + foundation
		}
		add(p.ElementEquations(e), k)
	}
}

// A thread cannot start, nor an array be mapped, without an allocation.
func expectNoAllocation(t *testing.T, what string, step func() error) {
	t.Helper()
	must.Do(step())
	if allocations := testing.AllocsPerRun(3, func() { must.Do(step()) }); allocations != 0 {
		t.Errorf("%s: %g allocations", what, allocations)
	}
}

var steppedModels = map[string]*model.Problem{
	"small sheet": model.Sheet(model.Cube(5)), "sheet": model.Sheet(model.Cube(46)),
	"frame": model.Frame(model.Cube(3)), "convection": model.Convection(model.Cube(6), 2),
}

func TestARepeatedSolveAllocatesNothing(t *testing.T) {
	for name, p := range steppedModels {
		for support, foundation := range map[string]float64{"fixed": 0, "founded": 0.1, "nearly free": 1e-10} {
			s := must.Get(core.New(p.Equations()))
			must.Do(s.SetParameters("threads 2"))
			eachElement(p, foundation, func(eqns []int32, k []float64) { must.Do(s.SumElement(eqns, k, nil)) })
			var fixed []int32
			if foundation == 0 {
				fixed = p.Fixed
			}
			values := slices.Repeat([]float64{0.5}, len(fixed))
			x, loaded := make([]float64, p.Equations()), []int32{int32(p.Equations() - 1)}
			expectNoAllocation(t, fmt.Sprint(name, ", ", support, ", Solve"), func() error {
				return errors.Join(s.ResetRHS(0), s.SumIntoRHS(loaded, p.Load[:1]), s.SumElement(loaded, nil, p.Load[:1]),
					errorOf(s.SumBlocks(nil, nil, nil, nil)), s.Fix(fixed, values), s.LoadComplete(), errorOf(s.Solve()), s.Solution(x))
			})
			expectNoAllocation(t, fmt.Sprint(name, ", ", support, ", SolveFor"), func() error {
				return errors.Join(errorOf(s.SolveFor(0, 1, p.Load, x)), errorOf(s.Property("iterations")))
			})
			s.Close()
		}
	}
}

func TestSupportsMoveBetweenSolves(t *testing.T) {
	s := newChain(t, 6)
	for step, c := range []struct {
		eqn   int32
		value float64
		want  []float64
	}{
		{5, 5, []float64{0, 1, 2, 3, 4, 5}}, {0, 10, []float64{10, 9, 8, 7, 6, 5}},
		{5, 0, []float64{10, 8, 6, 4, 2, 0}}, {2, 0, []float64{10, 5, 0, 0, 0, 0}},
	} {
		must.Do(errors.Join(s.Fix([]int32{c.eqn}, []float64{c.value}), errorOf(s.Solve())))
		if err := differs(s, "x", owned(s, s.Solution), c.want, 1e-14); err != nil {
			t.Errorf("step %d: %v", step, err)
		}
	}
	if err := differs(s, "the reactions", owned(s, s.Reactions), []float64{5, 0, -5, 0, 0, 0}, 1e-14); err != nil {
		t.Error(err)
	}
}

func TestARepeatedSolveOfAnEquationSystemAllocatesNothing(t *testing.T) {
	for name, p := range steppedModels {
		neighbours, start := make([][]int32, p.Equations()), []int32{0}
		eachElement(p, 0, func(eqns []int32, _ []float64) {
			for _, i := range eqns {
				neighbours[i] = append(neighbours[i], eqns...)
			}
		})
		for i, list := range neighbours {
			neighbours[i] = slices.Compact(slices.Sorted(slices.Values(list)))
			start = append(start, start[i]+int32(len(neighbours[i])))
		}
		for _, kind := range []soe.Kind{soe.Sparse, soe.Band, soe.Profile, soe.Auto} {
			if kind == soe.Profile && !p.Symmetric {
				continue
			}
			s := must.Get(soe.New(kind))
			must.Do(errors.Join(s.SetParameters("threads 2"), s.SetSize(start, slices.Concat(neighbours...))))
			eachElement(p, 0.1, func(eqns []int32, k []float64) { must.Do(s.AddA(k, eqns, 1)) })
			expectNoAllocation(t, fmt.Sprint(name, ", ", kind), func() error { return errors.Join(s.SetB(p.Load, 1), errorOf(s.Solve())) })
			s.Close()
		}
	}
}
