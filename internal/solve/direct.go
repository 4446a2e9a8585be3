package solve

import (
	"cmp"
	"errors"
	"time"
)

// directState is the factorization that a Solver keeps.
type directState struct {
	attempt attempt
	wanted  attempt // what the last solve began with
	engine  Factorization

	analyzed, factored version // the epochs of the plan and of the factors
	plan               Plan
	checker            checker
	model              inspection // of the factors, once they have failed

	// What has failed on the present matrix is not tried on it again.
	setbacks setbacks
}

func (d *directState) free() {
	if d.engine != nil {
		d.engine.Free()
	}
	d.checker.free()
	d.model.free()
	*d = directState{setbacks: d.setbacks}
}

func (s *Solver) factorAndSolve(j *job, try attempt, asked Method) error {
	d := &s.direct
	j.report.Method, j.report.Precision = try.method(asked, false), Double
	if try.single {
		j.report.Precision = Mixed
	}
	if d.attempt != try || d.factored != j.epoch {
		if err := s.factor(j, try); err != nil {
			return err
		}
	}
	facts := &d.checker.facts
	j.report.Method = try.method(asked, facts.Definite)
	j.report.describeFactors(facts, try.symmetric)

	refuse := asked == Cholesky && try.symmetric && !facts.Definite && !j.Fallback
	var err error
	j.timed(&j.report.SolveTime, func() { err = d.checker.solve(j, j.A, refuse) })
	if err == nil && asked == Cholesky && j.report.Method == LDLT && !d.checker.singular {
		j.explain("cholesky gave way to ldlt, as the matrix is not positive definite")
	}
	if j.EstimateCondition && (err == nil || d.checker.singular && !try.single) {
		j.timed(&j.report.SolveTime, func() { err = cmp.Or(err, d.checker.reportCondition(j)) })
	}
	return err
}

// planDirect analyzes the matrix for an attempt, unless that is done, and returns what factoring it
// will cost. Collective.
func (s *Solver) planDirect(j *job, try attempt) (plan Plan, err error) {
	d := &s.direct
	if d.attempt == try && d.analyzed == j.epoch {
		return d.plan, nil
	}
	if d.engine == nil || d.attempt.engine != try.engine {
		d.free()
		d.engine, err = newFactorization(try.engine, j.A.Layout)
		if err = agree(j.A.Comm, err); err != nil {
			d.free()
			return plan, err
		}
	}
	request, start := d.request(j, try), time.Now()
	d.attempt, d.analyzed, d.factored = try, version{}, version{}
	plan, err = d.engine.Analyze(request)
	if err = agree(j.A.Comm, err); err != nil {
		return plan, err
	}
	if plan.Fresh {
		s.analyses++
		j.report.AnalysisTime += time.Since(start)
		j.logf("analysis: %d factor entries, %.3g operations", plan.Entries, plan.Flops)
	} else {
		j.report.FactorTime += time.Since(start)
	}
	d.analyzed, d.plan = j.epoch, plan
	return plan, nil
}

func (s *Solver) factor(j *job, try attempt) error {
	d := &s.direct
	d.model.free()
	if err := j.reserveHeap(); err != nil {
		return err
	}
	plan, err := s.planDirect(j, try)
	if err != nil {
		return err
	}
	j.report.FactorEntries, j.report.FactorFlops = plan.Entries, plan.Flops // what a refusal leaves to be read
	if err = checkMemory("the factorization", plan.Bytes, plan.Held, j.MemoryLimit); err == nil && j.cancelled() {
		err = errCancelled
	}
	if err = agree(j.A.Comm, err); err != nil {
		return err
	}
	var facts Facts
	request := d.request(j, try)
	d.analyzed.values = 0 // an analysis serves one Factor
	j.timed(&j.report.FactorTime, func() { facts, err = d.engine.Factor(request) })
	if errors.Is(err, ErrPlanOutgrown) {
		j.logf("factoring again with more workspace, as pivoting has enlarged the fronts")
		return s.factor(j, try)
	}
	if err = agree(j.A.Comm, err); err != nil {
		return err
	}
	s.factorizations++
	if facts.Scaling == nil {
		facts.Scaling = new(j.survey.Equilibrated(j.A, j.team))
	}
	d.checker.reset(d.engine, facts, try.single)
	d.factored = j.epoch
	return nil
}

func (d *directState) request(j *job, try attempt) *Request {
	return &Request{
		A: j.A, Survey: j.survey, NewPattern: d.analyzed.pattern != j.epoch.pattern,
		Symmetric: try.symmetric, Single: try.single, KnownSingular: try.knownSingular,
		Team: j.team, MemoryLimit: j.MemoryLimit, Poll: j.progress("factorization"),
	}
}
