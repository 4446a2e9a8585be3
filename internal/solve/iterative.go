package solve

import (
	"cmp"
	"time"

	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/precond"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/verify"
)

var krylovMethods = map[policy.Method]krylov.Method{
	policy.CG: krylov.CG, policy.MINRES: krylov.MINRES, policy.GMRES: krylov.GMRES, policy.BiCGStab: krylov.BiCGStab,
}

// solveByIterating sets the preconditioner up, unless that is done, and iterates. Collective.
func (c *call) solveByIterating(a *attempt) (err error) {
	t, s, report := &c.iteration, &c.system, a.report
	c.factors.free()
	defer func() {
		report.Iterations, a.Defective = report.Iterations+a.Made, t.inspection.Singular()
		if code := status.Of(err); code == status.Singular || code == status.Inconsistent {
			a.Unproven = !t.inspection.Proven(s)
		}
	}()

	report.Preconditioner = a.Iteration.Preconditioner
	report.Method = c.cache.shape.KrylovMethod(a.Iteration)
	if t.current && t.inverse.Preconditioning == a.Iteration.Preconditioning && !t.inverse.Lag.Spent() {
		return c.solvePreconditioned(a)
	}
	if err = c.precondition(a); err == nil {
		c.returnGarbage(func() { err = c.solvePreconditioned(a) })
	}
	return err
}

// solvePreconditioned is collective.
func (c *call) solvePreconditioned(a *attempt) error {
	t, s, report := &c.iteration, &c.system, a.report
	if err := t.inspection.CheckLoads(s); err != nil {
		return err
	}
	c.cache.shape.Indefinite = t.inverse.Indefinite(s.Survey.PositiveDiagonal)
	report.Method = c.cache.shape.KrylovMethod(a.Iteration)
	if c.setUpOnly {
		return nil
	}
	if err := c.iterate(a); err != nil {
		return err
	}
	if c.AllowSingular {
		return nil
	}
	a.Undecided = !t.inspection.Decided()
	return t.inspection.Verdict(s)
}

func (c *call) krylovSettings(method policy.Method) krylov.Settings {
	restart := c.Restart
	if c.LeavesDeck() {
		restart = 0
	}
	return krylov.Settings{
		Method: krylovMethods[method], Tolerance: c.Tolerance, Reference: c.Reference,
		MaxIterations: c.MaxIterations, Restart: cmp.Or(restart, c.cache.shape.UsualRestart()), Cancelled: c.Cancelled,
	}
}

// vectorBytes returns the work space of one iteration.
func (c *call) vectorBytes(a *attempt) int64 {
	settings := c.krylovSettings(a.report.Method)
	return 8 * int64(settings.Method.Vectors(min(settings.Restart, settings.MaxIterations))) * int64(c.system.A.Owned())
}

// iterationNeed adds to the bytes of a preconditioner and of its iterations those of the survey and the probe.
func (c *call) iterationNeed(bytes, held int64) need {
	return need{bytes, held, 8 * (survey.Vectors + verify.InspectionVectors) * int64(c.system.A.Owned())}
}

// precondition inspects new values and sets the preconditioner up. Collective.
func (c *call) precondition(a *attempt) (err error) {
	t, s := &c.iteration, &c.system
	if err = c.reserveHeap(); err != nil {
		return err
	}
	method, problem := preconditionerFor(a.Iteration.Preconditioner, s.Split.Kind), precond.Problem{
		Preconditioning: a.Iteration.Preconditioning, A: s.A, Symmetric: s.Survey.Symmetric, Split: &s.Split, Hints: s.Hints, Team: s.Team,
		Cancelled: func() bool { return comm.Any(s.A.Comm, c.cancelled()) }, Logf: c.logf, MakeRoom: t.freeWork, Finder: &c.cache.nodes,
	}
	if c.MemoryLimit > 0 || !t.inverse.Lag.Possible() {
		t.freeWork()
	}
	bytes := c.vectorBytes(a)
	if method.Bytes != nil {
		bytes += method.Bytes(&problem)
	}
	if !s.Survey.PositiveDiagonal && !method.ByBlocks || s.Split.Constraints > 0 { // a copy without the constraints
		bytes += 12 * int64(s.A.Local.Entries())
	}
	if err = status.Agree(s.A.Comm, c.mayBegin(s.A.Comm, "solving by "+a.report.describe(), c.iterationNeed(bytes, t.bytes))); err != nil {
		return err
	}

	defer func(start time.Time) { c.FactorTime += time.Since(start) }(time.Now())
	if t.inspection == nil {
		if t.inspection, err = verify.Inspect(s); err != nil {
			return err
		}
	}
	t.current, t.bytes, problem.Rows = false, 0, t.inspection.Rows
	var fresh bool
	c.returnGarbage(func() { fresh, err = t.inverse.Make(method, problem, c.cache.pattern, t.inspection.Floats()) })
	if err != nil {
		return err
	}
	c.factorizations++
	if fresh {
		c.analyses++
	}
	t.current, t.bytes = true, bytes
	t.inspection.AddUnfactored(s, t.inverse.Reduction)
	return nil
}

// loadSettings are those for one load. A later attempt starts from the x of the first, but keeps its target: measured
// against a new first residual, the tolerance would apply twice. Collective.
func (c *call) loadSettings(a *attempt, k int) krylov.Settings {
	t, s, settings := &c.iteration, &c.system, c.krylovSettings(a.report.Method)
	t.inverse.Lend(&settings)
	switch {
	case t.inspection.Singular():
		settings.Tolerance, settings.Enough = s.SingularTolerance()
	case c.ForFactors:
		settings.Loosest, settings.GuessReduction = c.Tolerance, policy.GuessReduction
	case !c.SetsTest:
		settings.GuessReduction = policy.GuessReduction
	}
	if c.targets[k] > 0 {
		settings.Reference, settings.Tolerance, settings.GuessReduction = krylov.Load, c.targets[k], 0
	}
	return settings
}

// judgeLoad is collective.
func (c *call) judgeLoad(a *attempt, l *lane) error {
	t, s, k, result := &c.iteration, &c.system, l.load, l.result
	if l.err != nil {
		return l.err
	}
	c.logf("%s: %d iterations, relative residual %.2g", a.report.describe(), result.Iterations, result.Residual)
	if result.AtRounding {
		c.logf("that residual is all rounding error: float64 cannot reach the tolerance on this matrix")
	}

	failure := t.inspection.Judge(s, s.B[k], c.x[k], result, a.report.describe(), &a.report.Accuracy)
	switch {
	case failure == nil:
		t.inverse.Lag.Record(result.Iterations)
		return nil
	case result.Status == krylov.Cancelled:
		return failure
	case t.inverse.Lag.Active:
		return c.outdated()
	case t.inspection.Suspect && result.Status != krylov.Abandoned:
		if err := c.findNullVectors(a); err != nil {
			return err
		}
	}
	return t.inspection.Explain(s, failure)
}

// outdated ends an attempt whose preconditioner lags too far behind the values.
func (c *call) outdated() error {
	c.logf("%v", policy.ErrOutdated)
	c.iteration.inverse.Lag.Fail()
	c.iteration.current = false
	return policy.ErrOutdated
}
