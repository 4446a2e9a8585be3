package solve

import (
	"cmp"
	"time"

	"github.com/fei-go/fei-go/internal/comm"
)

// attempt is one way of factoring a matrix.
type attempt struct {
	engine    Method // Direct, for the multifrontal one, or Band, Skyline or MUMPS
	symmetric bool
	single    bool
}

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

// setbacks holds the epoch at which each was met.
type setbacks struct {
	singleFailed, doubleTooLarge uint64 // of the pattern
	symmetricFailed, mumpsFailed uint64 // of the values
}

func (d *directState) free() {
	if d.engine != nil {
		d.engine.Free()
	}
	d.checker.free()
	d.model.free()
	*d = directState{setbacks: d.setbacks}
}

// solveDirect solves by a direct method and, where that fails, by a stronger one.
func (s *Solver) solveDirect(j *job, method Method) {
	try, err := s.firstAttempt(j, method)
	if err != nil {
		j.report.Method = method
		j.fail(err)
		return
	}
	wanted := try
	if j.Fallback && s.direct.tookOverFrom(wanted, j.epoch) {
		try = s.direct.attempt
		j.explain("keeping the factors of the method that took over")
	}
	for again := true; again; {
		err = s.factorAndSolve(j, try, method)
		try, again = s.nextAttempt(j, try, err)
	}
	s.direct.wanted = wanted
	if err != nil {
		j.timed(&j.report.SolveTime, func() { err = s.direct.explain(j, err) })
	}
	j.fail(err)
}

// tookOverFrom reports whether the factors at hand are those of another engine, to which an attempt
// on this very matrix gave way.
func (d *directState) tookOverFrom(try attempt, epoch version) bool {
	return d.factored == epoch && d.wanted == try && d.attempt.engine != try.engine && !d.attempt.single
}

func (s *Solver) firstAttempt(j *job, method Method) (attempt, error) {
	try := attempt{engine: Direct, symmetric: j.survey.Symmetric && method != LU && method != Band}
	if method == Band || method == Skyline || method == MUMPS {
		try.engine = method
	}
	if !try.symmetric && (method == Cholesky || method == LDLT || method == Skyline) {
		if !j.Fallback {
			return try, unsymmetric("solver %s needs a symmetric matrix, and this one is not: use solver lu", method)
		}
		j.explain("%s gave way to lu, as the matrix is not symmetric", method)
		try.engine = Direct
	}
	if try.symmetric && j.Fallback && s.direct.setbacks.symmetricFailed == j.epoch.values {
		try = attempt{engine: Direct}
	}
	try.single = s.maySwitchToSingle(j, try) && (j.Precision == Mixed || s.direct.setbacks.doubleTooLarge == j.epoch.pattern)
	return try, nil
}

// maySwitchToSingle reports whether float32 is allowed. Unless it is asked for, it is used only to
// save memory: it factors faster, but every later solve then needs refinement.
func (s *Solver) maySwitchToSingle(j *job, try attempt) bool {
	return try.engine == Direct && !try.single && j.Precision != Double && s.direct.setbacks.singleFailed != j.epoch.pattern
}

// nextAttempt returns what to try after an attempt's outcome, if anything.
func (s *Solver) nextAttempt(j *job, try attempt, outcome error) (attempt, bool) {
	status := statusOf(outcome)
	switch {
	case status == Solved || status == Cancelled:
		return try, false
	case try.single && status != OutOfMemory:
		j.explain("float32 factors gave way to float64, as they are too coarse for this matrix")
		s.direct.setbacks.singleFailed, try.single = j.epoch.pattern, false
		return try, true
	case !j.Fallback:
		return try, false
	case status == OutOfMemory && try.engine != MUMPS && s.mumpsMayTakeOver(j):
		j.explain("MUMPS took over, as %v", outcome)
		return attempt{engine: MUMPS, symmetric: try.symmetric}, true
	case status == OutOfMemory && s.maySwitchToSingle(j, try) && s.singleFits(j, try):
		j.explain("float32 factors took over, as %v", outcome)
		s.direct.setbacks.doubleTooLarge, try.single = j.epoch.pattern, true
		return try, true
	case status == Inaccurate && try.engine == MUMPS, try.inBand() && status != OutOfMemory:
		j.explain("%s gave way to the sparse factorization, as %v", try.engine, outcome)
		if try.engine == MUMPS {
			s.direct.setbacks.mumpsFailed = j.epoch.values
		}
		return attempt{engine: Direct, symmetric: j.survey.Symmetric}, true
	case status == Inaccurate && try.symmetric:
		j.explain("the symmetric factorization gave way to lu, as %v", outcome)
		s.direct.setbacks.symmetricFailed = j.epoch.values
		return attempt{engine: Direct}, true
	}
	return try, false
}

// singleFits reports whether there is memory for the attempt just planned, made in float32. Collective.
func (s *Solver) singleFits(j *job, try attempt) bool {
	planned := s.direct.attempt == try && s.direct.analyzed == j.epoch
	return planned && !comm.Any(j.A.Comm, checkMemory("", s.direct.plan.Bytes/2, s.direct.plan.Held, j.MemoryLimit) != nil)
}

// mumpsMayTakeOver reports whether MUMPS is installed, has ranks to spread over, and has not itself
// given way on this matrix. Collective.
func (s *Solver) mumpsMayTakeOver(j *job) bool {
	if j.A.Comm.Size() == 1 || s.direct.setbacks.mumpsFailed == j.epoch.values {
		return false
	}
	engine, err := newFactorization(MUMPS, j.A.Layout)
	if err == nil {
		engine.Free()
	}
	return !comm.Any(j.A.Comm, err != nil)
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
	j.report.FactorEntries, j.report.FactorFlops = facts.Entries, facts.Flops
	j.report.Sign, j.report.LogDeterminant, j.report.NegativePivots = facts.Sign, facts.LogDeterminant, facts.Negative
	j.report.Inertia = try.symmetric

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

// inBand reports whether the engine pivots too little to be trusted with a verdict of singularity.
func (try attempt) inBand() bool { return try.engine == Band || try.engine == Skyline }

// method returns the name under which an attempt is reported.
func (try attempt) method(asked Method, definite bool) Method {
	switch {
	case try.engine != Direct:
		return try.engine
	case !try.symmetric:
		return LU
	case definite && asked != LDLT:
		return Cholesky
	}
	return LDLT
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
	plan, err := s.planDirect(j, try)
	if err != nil {
		return err
	}
	j.report.FactorEntries, j.report.FactorFlops = plan.Entries, plan.Flops // what a refusal leaves to be read
	if err = checkMemory("the factorization", plan.Bytes, plan.Held, j.MemoryLimit); err == nil && j.Cancelled != nil && j.Cancelled() {
		err = errCancelled
	}
	if err = agree(j.A.Comm, err); err != nil {
		return err
	}
	var facts Facts
	request := d.request(j, try)
	d.analyzed.values = 0 // an analysis serves one Factor
	j.timed(&j.report.FactorTime, func() { facts, err = d.engine.Factor(request) })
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
		Symmetric: try.symmetric, Single: try.single,
		Team: j.team, MemoryLimit: j.MemoryLimit, Poll: j.progress("factorization"),
	}
}

// progress returns a function for long work to call often. It logs the fraction done every few
// seconds, and returns an error once the caller has cancelled.
func (j *job) progress(what string) func(done float64) error {
	const pollEvery, logEvery = 10 * time.Millisecond, 2 * time.Second
	if j.Log == nil && j.Cancelled == nil {
		return nil
	}
	polled, logged := time.Now(), time.Now()
	return func(done float64) error {
		if time.Since(polled) < pollEvery {
			return nil
		}
		if polled = time.Now(); polled.Sub(logged) >= logEvery {
			logged = polled
			j.logf("%s: %.0f%% done", what, 100*done)
		}
		if j.Cancelled != nil && j.Cancelled() {
			return errCancelled
		}
		return nil
	}
}
