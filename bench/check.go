package main

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

const (
	tolerance          = 1e-8             // asked of every iterative solver
	residualLimit      = 1.05 * tolerance // a method's own residual drifts a little from the true one
	backwardErrorLimit = 1e-11            // for direct solvers, whose residual depends on the conditioning
)

// An answer is what a phase of drivers/phases.c solves for.
type answer struct {
	values          string
	firstRHS, count int
}

var answers = map[string]answer{
	"first": {"values", 0, 1}, "changed": {"changed", 1, 1}, "again": {"changed", 2, 1}, "block": {"changed", 0, blockSize},
	"frozen": {"softened", 1, 1}, "softened": {"softened", 1, 1},
}

func checkDirect(w *workload, r *result) error    { return checkSolutions(w, r, 0, backwardErrorLimit) }
func checkIterative(w *workload, r *result) error { return checkSolutions(w, r, residualLimit, 0) }
func checkEither(w *workload, r *result) error {
	return checkSolutions(w, r, residualLimit, backwardErrorLimit)
}

// checkSolutions adds the worst residual and backward error to the last run. One of the two must
// meet its limit.
func checkSolutions(w *workload, r *result, maxResidual, maxBackwardError float64) error {
	run := r.runs[len(r.runs)-1]
	worstResidual, worstError, checked := 0.0, 0.0, false
	for phase := range answers {
		if _, ran := run[phase]; ran {
			residual, backwardError, err := w.phaseErrors(phase)
			if err != nil {
				return err
			}
			worstResidual, worstError, checked = max(worstResidual, residual), max(worstError, backwardError), true
		}
	}
	run["residual"], run["backward error"] = worstResidual, worstError
	if !checked {
		return errors.New("gave no answer")
	}
	if !(worstResidual <= maxResidual || worstError <= maxBackwardError) {
		return fmt.Errorf("wrong: residual %.2g, backward error %.2g", worstResidual, worstError)
	}
	return nil
}

func (w *workload) phaseErrors(phase string) (worstResidual, worstError float64, err error) {
	answer, n := answers[phase], w.equations
	a, matrixErr := w.matrix(answer.values)
	b, rhsErr := load[float64](w, "rhs")
	x, solutionErr := load[float64](w, "x."+phase)
	defer a.Free()
	defer mem.Free(b, x)
	if err := errors.Join(matrixErr, rhsErr, solutionErr); err != nil {
		return 0, 0, err
	}
	if len(x) != answer.count*n {
		return 0, 0, fmt.Errorf("gave %d values in the phase %s, not %d", len(x), phase, answer.count*n)
	}
	normA := 0.0
	for i := range n {
		_, vals := a.Row(i)
		normA = max(normA, floats.Norm(vals, 1))
	}
	for k := range answer.count {
		residual, backwardError := errorsOf(a, normA, b[(answer.firstRHS+k)*n:][:n], x[k*n:][:n])
		worstResidual, worstError = max(worstResidual, residual), max(worstError, backwardError)
	}
	return worstResidual, worstError, nil
}

// errorsOf returns ‖r‖₂ / ‖b‖₂ and ‖r‖∞ / (‖A‖∞ ‖x‖∞ + ‖b‖∞), for r = b - Ax.
func errorsOf(a *sparse.CSR, normA float64, b, x []float64) (residual, backwardError float64) {
	squares, largest := 0.0, 0.0
	for i, r := range b {
		cols, vals := a.Row(i)
		for k, j := range cols {
			r -= vals[k] * x[j]
		}
		squares, largest = squares+r*r, max(largest, math.Abs(r))
	}
	return math.Sqrt(squares) / floats.Norm(b, 2), largest / (normA*floats.Norm(x, math.Inf(1)) + floats.Norm(b, math.Inf(1)))
}

// checkAssembly compares the assembled matrix's product with that of the elements.
func checkAssembly(w *workload, _ *result) error {
	want, wantErr := load[float64](w, "product")
	got, gotErr := load[float64](w, "x.assembly")
	defer mem.Free(want, got)
	if err := errors.Join(wantErr, gotErr); err != nil {
		return err
	}
	if len(got) != len(want) || !(floats.Distance(got, want, 2) <= 1e-13*floats.Norm(want, 2)) {
		return errors.New("wrong: the matrix is not the sum of the elements")
	}
	return nil
}
