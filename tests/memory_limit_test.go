package tests

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/testkit/memtest"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

func clamped(p *model.Problem) problem {
	return meshed(p, func(s *core.System) { must.Do(s.Fix(p.Fixed, make([]float64, len(p.Fixed)))) })
}

func ofFields(p *modeltest.Mixed) problem {
	return problem{len(p.B), func(s *core.System) {
		for i, row := range p.Rows {
			cols, values := slices.Sorted(maps.Keys(row)), []float64{}
			for _, j := range cols {
				values = append(values, row[j])
			}
			must.Do(s.SumBlock([]int32{int32(i)}, cols, values))
		}
	}}
}

// loaded returns the system with several loads, all of whose memory is resident.
func (p problem) loaded(loads int) *core.System {
	s, ids := must.Get(core.New(p.n)), make([]int, loads)
	for k := range ids {
		ids[k] = k
	}
	s.SetMonitor(core.Monitor{Log: func(string) {}})
	must.Do(s.SetRHSIDs(ids...))
	p.build(s)
	equations, values := make([]int32, p.n), make([]float64, p.n)
	for k := range ids {
		for i := range equations {
			equations[i], values[i] = int32(i), float64(i%(k+5))
		}
		must.Do(errors.Join(s.SelectRHS(k), s.SumIntoRHS(equations, values), s.PutInitialGuess(equations, make([]float64, p.n))))
	}
	must.Do(s.LoadComplete())
	return s
}

// solveWithLeast raises memoryLimit to what each refusal asks for, until the method runs.
func solveWithLeast(t *testing.T, s *core.System, limit int64, solve func(*core.System) (core.Report, error)) int64 {
	for {
		must.Do(s.SetParameters(fmt.Sprint("memoryLimit ", limit)))
		_, err := solve(s)
		failure, _ := errors.AsType[*core.SolveError](err)
		if err == nil || failure != nil && failure.Status == core.IterationLimit {
			return limit
		} else if failure == nil || failure.Status != core.OutOfMemory {
			t.Fatal(err)
		}
		asked := s.Findings()[0].Bytes
		if asked <= limit {
			t.Fatalf("with a limit of %d: %v", limit, err)
		}
		limit = asked
	}
}

func TestEveryMethodKeepsToTheMemoryLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	const springs = 200_000
	rod := problem{springs + 1, func(s *core.System) {
		chain(s, 0, slices.Repeat([]float64{1}, springs)...)
		fix(s, 0, 0)
	}}
	flow := modeltest.Medium{Cells: [3]int{14, 12, 12}, Size: 1, Linear: true, Shear: 0.05, Permeability: 0.5}
	wind, rock := flow, modeltest.Medium{Cells: [3]int{20, 20, 20}, Size: 1, Inertia: 1}
	wind.Wind = 1
	for name, c := range map[string]struct {
		problem
		factoring, iterating []string
	}{
		"solid": {clamped(model.Solid(model.Cube(16))), []string{"cholesky", "direct;threads 32", "direct;precision mixed"}, []string{"cg;preconditioner amg"}},
		"sheet": {clamped(model.Sheet(model.Cube(160))), []string{"ldlt;threads 64", "direct;precision mixed"}, []string{"minres;preconditioner amg;threads 64"}},
		"strip": {clamped(model.Sheet(model.Box(60, 150, 1))), []string{"band", "skyline"}, nil},
		"rod":   {rod, []string{"direct", "skyline"}, []string{"cg;preconditioner jacobi", "cg;preconditioner ic", "gmres;preconditioner none"}},
		"heat": {clamped(model.Convection(model.Box(150, 150, 2), 5)), []string{"lu"},
			[]string{"gmres;preconditioner amg", "bicgstab;preconditioner ilu;threads 64"}},
		"Stokes": {ofFields(flow.WithPressure(modeltest.Duct)), nil, []string{"minres;preconditioner amg"}},
		"Oseen":  {ofFields(wind.WithPressure(modeltest.Duct)), nil, []string{"gmres;preconditioner amg"}},
		"Darcy":  {ofFields(rock.Darcy()), nil, []string{"bicgstab;preconditioner amg"}},
	} {
		for k, method := range slices.Concat(c.factoring, c.iterating) {
			t.Run(name+" "+method, func(t *testing.T) {
				limit := c.expectWithin(t, 1, method, (*core.System).SolveAll)
				if k >= len(c.factoring) { // with room to spare, iterations run together
					c.expectWithin(t, limit+limit/2, method, (*core.System).SolveAll)
				}
			})
		}
	}
}

// A bar's matrix is about as large as its factors, so a copy that went uncounted would show.
func TestCopiesOfTheMatrixKeepToTheMemoryLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	bar := clamped(model.Convection(model.Box(2, 2, 6000), 5))
	b, x := slices.Repeat([]float64{1}, bar.n), slices.Repeat([]float64{1}, bar.n)
	kept := make([]int32, 40)
	for k := range kept {
		kept[k] = int32(bar.n/2 + k)
	}
	transposed := func(s *core.System) (core.Report, error) { return s.SolveFor(core.Transposed, 1, b, x) }
	afterFactoring := func(s *core.System) (core.Report, error) {
		if report, err := s.SolveFor(0, 1, b, x); err != nil {
			return report, err
		}
		return transposed(s)
	}
	schur := func(s *core.System) (core.Report, error) { return s.Schur(kept, make([]float64, len(kept)*len(kept))) }
	for _, c := range []struct {
		name, method string
		solve        func(*core.System) (core.Report, error)
	}{
		{"transposed", "lu", transposed}, {"transposed", "bicgstab;preconditioner jacobi", transposed},
		{"transposed after factoring", "lu", afterFactoring}, {"schur", "lu", schur}, {"schur by columns", "band", schur},
	} {
		t.Run(c.name+" "+c.method, func(t *testing.T) { bar.expectWithin(t, 1, c.method, c.solve) })
	}
}

// expectWithin solves under the least memoryLimit that the method accepts, from the given one on, and returns that.
func (p problem) expectWithin(t *testing.T, limit int64, method string, solve func(*core.System) (core.Report, error)) int64 {
	s := p.loaded(4)
	defer s.Close()
	must.Do(s.SetParameters(settings("fallback off;maxIterations 8;solver " + method)...))
	used := memtest.Peak(t, func() { limit = solveWithLeast(t, s, limit, solve) })
	if t.Logf("%d bytes used of %d: %.2f", used, limit, float64(used)/float64(limit)); used > limit+limit/10 {
		t.Error("that is over a tenth more")
	}
	return limit
}
