package solve

// smallSystem is the size up to which Auto always factors: that is quick, and tells for certain
// whether the matrix is singular.
const smallSystem = 10_000

// experience is what earlier solves have taught about a pattern. It is the same on all ranks.
type experience struct {
	pattern uint64
	fill    fillEstimate

	// What has failed is not tried again on the same request.
	request     request
	firstRung   int
	needsDirect bool

	values         uint64  // the epoch to which the next two refer
	directTooLarge bool    // the factorization ran out of memory
	spent          float64 // the cost of the iterations so far

	iterations int // that the last successful iteration took
}

// request is all that decides whether a method succeeds, but for the right-hand side.
type request struct {
	method         Method
	recipe         recipe
	tolerance      float64
	maxIterations  int
	fallback, free bool
	values         uint64 // 0 if the choice is free: new values are trusted to behave like the last
}

// dispatch runs the method asked for, or chooses one.
func (s *Solver) dispatch(j *job) {
	if _, iterates := krylovMethods[j.Method]; !iterates && j.Method != Auto {
		s.iterative.free()
		s.solveDirect(j, j.Method)
		return
	}
	first, err := j.firstIteration()
	if err != nil {
		j.report.Method, j.report.Preconditioner = j.Method, j.Preconditioner
		j.fail(err)
		return
	}
	s.experience.update(j, first)
	if !s.prefersDirect(j) || !s.tryDirect(j) {
		s.climb(j, j.ladder(first))
	}
	if j.report.Status != Solved { // by the next call the caller may have made room
		s.experience.directTooLarge = false
	}
}

// choosesFreely reports whether the caller has left both the method and the preconditioner to us.
func (j *job) choosesFreely() bool { return j.Method == Auto && j.Preconditioner == AutoPreconditioner }

func (e *experience) update(j *job, first iteration) {
	if e.pattern != j.epoch.pattern {
		*e = experience{pattern: j.epoch.pattern}
	}
	if e.values != j.epoch.values {
		e.values, e.spent, e.directTooLarge = j.epoch.values, 0, false
	}
	now := request{first.method, first.recipe, j.Tolerance, j.MaxIterations, j.Fallback, j.choosesFreely(), j.epoch.values}
	if now.free {
		now.values = 0
	}
	if now != e.request {
		e.request, e.firstRung, e.needsDirect = now, 0, false
	}
}

// prefersDirect decides whether to begin with a factorization, and says why. Collective.
func (s *Solver) prefersDirect(j *job) bool {
	e := &s.experience
	switch {
	case j.choosesFreely() && j.A.Global() <= smallSystem:
		e.directTooLarge = false
		j.explain("factoring, as the system is small")
	case e.directTooLarge && (j.choosesFreely() || e.needsDirect):
		j.explain("iterating, as the factors did not fit in memory")
		return false
	case e.needsDirect:
		j.explain("factoring, as iterating failed here before")
	case !j.choosesFreely():
		j.explain("iterating, as the parameters ask")
		return false
	case s.direct.factored == j.epoch:
		j.explain("using the factors at hand")
	case j.EstimateCondition:
		j.explain("factoring, as the condition estimate needs factors")
	case j.mostlyIndefinite():
		j.explain("factoring, as multigrid does not suit so many zeros or changes of sign on the diagonal")
	default:
		return s.directCostsLess(j)
	}
	return true
}

// directCostsLess compares the two ways. A caller who keeps solving with one matrix gets a
// factorization once the iterations would have paid for it. Collective.
func (s *Solver) directCostsLess(j *job) bool {
	iterating, spent := s.iterativeCost(j), s.experience.spent
	factoring := s.directCost(j, iterating+spent)
	switch {
	case factoring > iterating+spent:
		j.explain("iterating, as factoring would take longer")
		return false
	case factoring > iterating:
		j.explain("factoring, as the solves with this matrix so far would have paid for it")
	default:
		j.explain("factoring, as iterating would take about %.1f times as long", iterating/factoring)
	}
	return true
}

// tryDirect solves by a factorization. It returns false, with the report as it was, if that does not
// fit in memory. Collective.
func (s *Solver) tryDirect(j *job) bool {
	before := j.report
	j.report.Preconditioner, j.report.Iterations, j.report.Residual, j.report.BackwardError = NoPreconditioner, 0, 0, 0
	s.iterative.free()
	if s.solveDirect(j, Direct); j.report.Status != OutOfMemory {
		return true
	}
	s.direct.free()
	s.experience.directTooLarge = true
	j.explain("%s", j.report.Message)
	before.Reason, before.AnalysisTime = j.report.Reason, j.report.AnalysisTime
	j.report = before
	return false
}
