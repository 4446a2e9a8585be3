package solve

import (
	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/verify"
)

// probeMeans is all that decides whether a probe comes to an end.
type probeMeans struct {
	method          krylov.Method
	preconditioning policy.Preconditioning
	maxIterations   int
}

func (c *call) probeMeans(a *attempt) probeMeans {
	settings := c.probeSettings(a)
	return probeMeans{settings.Method, c.iteration.inverse.Preconditioning, settings.MaxIterations}
}

// needsProbe reports whether an iteration has yet to find out if the matrix is singular, and how far it magnifies a residual.
func (c *call) needsProbe(a *attempt) bool {
	t := &c.iteration
	return !t.inspection.Decided() && !t.inspection.Suspect && t.undecided != c.probeMeans(a)
}

// judgeProbe is collective.
func (c *call) judgeProbe(a *attempt, l *lane) error {
	t, verdict, method := &c.iteration, l.verdict, a.report.describe()
	switch {
	case l.err != nil:
		return l.err
	case verdict.Status == krylov.Cancelled:
		return status.ErrCancelled
	case t.inspection.Decided():
		t.inverse.Lag.RecordProbe(verdict.Iterations)
		c.logf("%s: %d iterations show that the matrix is regular", method, verdict.Iterations)
	case t.inverse.Lag.Active:
		return c.outdated()
	case verdict.Status == krylov.Abandoned:
		return verify.TooSlow(method, verdict.Iterations)
	case verdict.Status == krylov.Breakdown && c.ChoosesFreely():
		return status.Errorf(status.Breakdown, "%s broke down after %d iterations on a trial vector", method, verdict.Iterations)
	}
	return c.settleProbe(a)
}

// settleProbe follows up what a probe has shown. If it could not tell, that is said, and the solve goes on. Collective.
func (c *call) settleProbe(a *attempt) (err error) {
	t := &c.iteration
	if t.inspection.Suspect && !c.AllowSingular {
		err = c.findNullVectors(a)
	}
	if err == nil && !t.inspection.Decided() && !t.inspection.Suspect {
		t.undecided = c.probeMeans(a)
		c.remark(a, "%s could not tell whether the matrix is singular", a.report.describe())
	}
	return err
}

// findNullVectors takes several iterations, so under "singular allow" it only explains a failure. Collective.
func (c *call) findNullVectors(a *attempt) (err error) {
	t, settings := &c.iteration, c.probeSettings(a)
	settings.Progress = c.watch(&policy.Step{}, 1, 0)
	c.timed(&c.FactorTime, func() { err = t.inspection.FindNullVectors(&c.system, &t.solver, settings, t.inverse.Reduction) })
	return err
}

func (c *call) probeSettings(a *attempt) krylov.Settings {
	settings := c.krylovSettings(a.report.Method)
	// The automatic choice has no second opinion to ask, and one would double a deck's time. So a low limit must not cut
	// their probes short.
	if c.Fallback && (c.ChoosesFreely() || c.Advisory) {
		settings.Restart = min(settings.Restart, settings.MaxIterations) // as the memory was counted
		settings.MaxIterations = max(c.MaxIterations, policy.Defaults().MaxIterations)
	}
	c.iteration.inverse.Lend(&settings)
	return settings
}
