package main

import (
	"fmt"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/solve"
	"github.com/fei-go/fei-go/internal/testkit/model"
)

// newtonPhases are the iterations of a nonlinear analysis. After the first, iteration k has the values "stepK" and load k.
var newtonPhases = []string{"first", "step1", "step2", "step3", "step4", "step5", "step6", "step7", "step8", "step9"}

// A sequence returns the problem of each iteration in turn, given the solution of the one before.
type sequence func(solution []float64) *model.Problem

func init() {
	for k, phase := range newtonPhases[1:] {
		answers[phase] = answer{phase, k + 1, 1}
	}
	suites = append(suites, &suite{
		name: "newton", title: "Ten Newton iterations", problems: newtonProblems, solvers: newtonSolvers,
		phases: newtonPhases, check: checkAndAddUp, repeats: 3,
		columns: []column{{"all ten", "ten", "", 0.35}, {"solver direct", "ten", "fei-go, direct", 0.7}, {"peak memory", "memory", "", 1}},
		details: slices.Concat([]string{"ten"}, newtonPhases, []string{"memory", "backward error"}),
	})
}

func newtonProblems(o options) []problem {
	trough, plate := model.Box(o.cells(150), o.cells(73), 2), model.Box(o.cells(105), o.cells(105), 2)
	plate.Contrast = 1
	return []problem{
		{name: "yielding trough", mesh: func() *model.Problem { return model.Trough(trough) }, sequence: yielding(trough.PoissonRatio)},
		{name: "yielding plate", mesh: func() *model.Problem { return weighed(model.Solid(plate)) }, sequence: yielding(plate.PoissonRatio)},
		{name: "softening trough", mesh: func() *model.Problem { return model.Trough(trough) }, sequence: softening},
	}
}

// weighed loads a solid downwards, wherever it has a load.
func weighed(p *model.Problem) *model.Problem {
	for i, load := range p.Load {
		if p.Load[i] = 0; load != 0 && i%3 == 2 {
			p.Load[i] = -1
		}
	}
	return p
}

// yielding is Newton's method on von Mises plasticity. Only the plastic zone changes, but by much.
func yielding(poissonRatio float64) func(*model.Problem) sequence {
	return func(first *model.Problem) sequence {
		part := model.NewYielding(first, poissonRatio)
		return func(solution []float64) *model.Problem {
			part.Correct(solution)
			return part.Tangent()
		}
	}
}

// softening changes every element, by ever less: the loss is up to 20%, and two thirds of what is left of it come in each step.
func softening(first *model.Problem) sequence {
	left := 1.0
	return func([]float64) *model.Problem {
		left /= 3
		return first.Softened(0.2 * (1 - left))
	}
}

// saveSequence writes the later values, and all the loads.
func (w *workload) saveSequence(mesh *model.Problem) error {
	var solver solve.Solver
	defer solver.Close()
	var loads []float64
	next := w.sequence(mesh)
	for k, phase := range newtonPhases {
		a, load, err := mesh.Assemble()
		if err != nil {
			return err
		}
		x := make([]float64, len(load))
		report := solver.Solve(solve.System{A: dist.NewSerial(a), Values: uint64(k)}, [][]float64{load}, [][]float64{x}, solve.Defaults())
		if report.Message != "" {
			err = fmt.Errorf("%s, %s: %s", w.name, phase, report.Message)
		} else if k > 0 {
			err = save(w, phase, a.Val)
		}
		if a.Free(); err != nil {
			return err
		}
		loads, mesh = append(loads, load...), next(x)
	}
	return save(w, "rhs", loads)
}

func newtonSolvers(w *workload, o options) []solver {
	solvers := largeDirectSolvers(w, o)
	solvers[0].name = "fei-go, direct"
	return slices.Insert(solvers, 0, ours(o))
}

// checkAndAddUp also totals the iterations.
func checkAndAddUp(w *workload, r *result) error {
	run := r.runs[len(r.runs)-1]
	for _, phase := range newtonPhases {
		run["ten"] += run[phase]
	}
	return checkEither(w, r)
}
