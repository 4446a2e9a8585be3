package solve

import (
	"cmp"
	"errors"
	"time"

	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/verify"
)

// solveByFactors factors, unless that is done, and solves. Collective.
func (c *call) solveByFactors(a *attempt) (err error) {
	f, how, report := &c.factors, a.Factoring, a.report
	c.iteration.free()
	report.Method = how.Name(c.Method, false)
	if how.Single {
		report.Precision = policy.Mixed
	}
	earlierCount := c.factorizations
	if f.Factoring != how || !f.factored {
		if err = c.factorRows(a); err != nil {
			return err
		}
	}
	c.turnFactors()
	judge, facts := c.judge(), f.judge.Facts()
	report.Method = how.Name(c.Method, facts.Definite)
	report.describeFactors(facts, how.Symmetric)

	matrix := c.system.Matrix()
	if policy.SubstitutesAlone(len(c.x), facts.Entries) {
		matrix.Team = nil
	}
	c.timed(&c.SolveTime, func() { report.Accuracy, err = judge.Solve(matrix, c.system.B, c.x, &c.Options.Options) })
	a.Condition, a.Defective = judge.Conditioning()
	if a.Doubted = how.Engine == policy.Direct && facts.Light && err != nil && status.Of(err) != status.OutOfMemory; a.Doubted {
		c.factorizations = earlierCount // the fronts' will stand for this one
		return err
	}
	if err == nil && c.Method == policy.Cholesky && report.Method == policy.LDLT && !a.Defective {
		c.remark(a, "cholesky gave way to ldlt, as the matrix is not positive definite")
	}
	if c.EstimateCondition && (err == nil || a.Defective && !how.Single) {
		var estimating error
		c.timed(&c.SolveTime, func() { report.Condition, estimating = judge.EstimateCondition(c.system.A) })
		err = cmp.Or(err, estimating)
	}
	return err
}

// factorRows is collective.
func (c *call) factorRows(a *attempt) error {
	f, s := &c.factors, &c.system
	f.judge.Reset(nil, factor.Facts{}, false)
	f.judgeOfTranspose.Free()
	f.earlier.free()
	if err := c.reserveHeap(); err != nil {
		return err
	}
	if err := c.takeEngine(a.Factoring.Engine); err != nil {
		return err
	}
	request := &factor.Request{
		A: c.given.a, Survey: c.given.survey, Border: c.border, NewPattern: f.plan == nil, Factoring: a.Factoring,
		Team: s.Team, MemoryLimit: c.MemoryLimit, Copies: c.copies(),
		Vectors: survey.Vectors + verify.FactoredVectors(len(c.x)), Poll: c.poll(),
	}
	f.Factoring, f.plan, f.factored = a.Factoring, nil, false
	plan, err := c.analyze(f.engine, request, s.A.Comm)
	if err != nil {
		return err
	}
	f.plan = &plan
	a.report.FactorEntries, a.report.FactorFlops = plan.Entries, plan.Flops // what a refusal leaves to be read
	wanted := need{plan.Bytes, plan.Held, request.Beside() + plan.Beside}
	if err = status.Agree(s.A.Comm, c.mayBegin(s.A.Comm, "the factorization", wanted)); err != nil {
		wanted.bytes /= 2
		a.SingleFits = status.Of(err) == status.OutOfMemory && !comm.Any(s.A.Comm, c.fits(s.A.Comm, "", wanted) != nil)
		return err
	}
	return c.factorize(f, request, s.A.Comm)
}

// takeEngine is collective.
func (c *call) takeEngine(method policy.Method) (err error) {
	f, ranks := &c.factors, c.system.A.Comm
	if f.engine != nil && f.Engine == method {
		return nil
	}
	f.free()
	f.engine, err = factor.New(method, ranks)
	if err = status.Agree(ranks, err); err != nil {
		f.free()
	}
	return err
}

// analyze is collective.
func (c *call) analyze(engine factor.Factorization, request *factor.Request, ranks comm.Comm) (factor.Plan, error) {
	start, phase := time.Now(), &c.FactorTime
	plan, err := engine.Analyze(request)
	if err = status.Agree(ranks, err); err != nil {
		return plan, err
	}
	if plan.Fresh {
		c.analyses++
		phase = &c.AnalysisTime
		c.logf("analysis: %d factor entries, %.3g operations", plan.Entries, plan.Flops)
	}
	*phase += time.Since(start)
	return plan, nil
}

// factorize follows an analysis, and hands the factors to their judge. Collective.
func (c *call) factorize(f *factors, request *factor.Request, ranks comm.Comm) (err error) {
	var facts factor.Facts
	c.timed(&c.FactorTime, func() { facts, err = f.engine.Factor(request) })
	if errors.Is(err, policy.ErrPlanOutgrown) {
		c.logf("%v", err)
		return err
	}
	if err = status.Agree(ranks, err); err != nil {
		return err
	}
	c.factorizations++
	if facts.Scaling == nil {
		facts.Scaling = new(request.Survey.Equilibrated(request.A, request.Team))
	}
	f.judge.Reset(f.engine, facts, request.Single)
	f.factored = true
	return nil
}
