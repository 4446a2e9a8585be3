package solve

import (
	"math"
	"time"
)

// progressWatch follows the iteration for one right-hand side.
type progressWatch struct {
	job        *job
	sidesLeft  int
	worthwhile func(iterations float64) bool

	best   []float64 // by iteration: the logarithm of the least excess so far
	logged time.Time
}

// watch returns the krylov.Settings.Progress of an iteration that so many like it will follow.
func (j *job) watch(sidesLeft int, worthwhile func(iterations float64) bool) func(int, float64) bool {
	return (&progressWatch{job: j, sidesLeft: sidesLeft, worthwhile: worthwhile, logged: time.Now()}).progress
}

// progress implements krylov.Settings.Progress. The clock decides only what is logged.
func (w *progressWatch) progress(iteration int, excess float64) bool {
	const (
		logEvery = 2 * time.Second
		trial    = 20 // iterations before the first forecast
		interval = 10 // and between forecasts
	)
	if w.job.Log != nil && time.Since(w.logged) >= logEvery {
		w.logged = time.Now()
		w.job.logf("iteration %d: the residual is %.2g times its target", iteration, excess)
	}
	if w.worthwhile == nil {
		return true
	}
	now := math.Log(excess)
	if len(w.best) > 0 {
		now = min(now, w.best[len(w.best)-1])
	}
	w.best = append(w.best, now)
	return len(w.best) < trial || len(w.best)%interval != 0 || w.worthwhile(w.forecast())
}

// forecast returns the iterations still to come, at the rate of the latter half so far. Krylov methods
// often speed up after a plateau, so it is never more than a multiple of those already made.
func (w *progressWatch) forecast() float64 {
	const mostGrowth = 6
	done := len(w.best)
	rate := (w.best[done/2-1] - w.best[done-1]) / float64(done-done/2)
	rest := float64(mostGrowth * done)
	if w.best[done-1] < rate*rest {
		rest = w.best[done-1] / rate
	}
	return rest + float64(w.sidesLeft)*(float64(done)+rest)
}
