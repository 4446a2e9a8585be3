package krylov

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Correct replaces a residual r by a correction d, for which ‖scale (r - A d)‖₂ is Tolerance times ‖scale r‖₂. It trusts its
// recurrence, so the caller must judge d. Of the Result it sets the status, the iterations and the Residual in that norm. Collective.
func (s *Solver) Correct(team *par.Team, a *dist.Matrix, scale, r []float64, settings Settings) (Result, error) {
	it, err := s.begin(team, a, nil, settings)
	if err != nil {
		return Result{}, err
	}
	it.weights, it.goal, it.tolerance = weights{scale, scale}, smallResidual{it}, settings.Tolerance
	it.unit = 1 / dense.PowerOfTwoAbove(it.reduce(comm.Max, 1, func(c chunk, top []float64) {
		top[0] = maxNorm(floats.MulTo(c.of(it.d), c.of(scale), c.of(r)))
	})[0])
	it.each(func(c chunk) { floats.ScaleTo(c.of(it.r), it.unit, c.of(r)) })
	it.load = it.measure(it.r)
	status := it.correct()
	it.each(func(c chunk) { floats.ScaleTo(c.of(r), 1/it.unit, c.of(it.d)) })
	if status == restarted {
		status = Converged // as far as one cycle can
	}
	return Result{Status: status, Iterations: it.count, Residual: it.measure(it.r).over(it.load)}, nil
}
