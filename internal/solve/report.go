package solve

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/verify"
)

// Report describes one solve. Status, Message and Findings are the same on all ranks.
type Report struct {
	Status   status.Code
	Message  string // why the status is not Solved
	Warnings []verify.Warning

	// Findings are the known causes of a failure, and NullVectors the owned parts of their vectors.
	// The Solver may share them with later reports, and never changes them.
	Findings    []status.Finding
	NullVectors [][]float64

	Method         policy.Method         // what gave the answer; never Auto or Direct
	Preconditioner policy.Preconditioner // NoPreconditioner for a direct method
	Precision      policy.Precision      // Double or Mixed
	Reason         string                // why that method
	Threads        int

	verify.Accuracy

	FactorEntries int64
	FactorFlops   float64

	// A direct method also gives the determinant, as Sign exp(LogDeterminant), and the number of
	// negative pivots. With Inertia, the factors are symmetric, and that is the number of negative eigenvalues.
	Sign           int
	LogDeterminant float64
	NegativePivots int
	Inertia        bool
	NullPivots     int // dropped as rounding error

	// Condition estimates ‖A‖₁ ‖A⁻¹‖₁, if the options ask and the method can. Otherwise it is 0.
	Condition float64

	// Analyses and Factorizations count the work done since the Solver was made. Setting up a
	// preconditioner counts as a factorization.
	Analyses, Factorizations int

	Times
}

// Times are what a solve has spent on each phase; 0 for one that it reused.
type Times struct{ AnalysisTime, FactorTime, SolveTime time.Duration }

func (r *Report) describeFactors(facts *factor.Facts, symmetric bool) {
	r.FactorEntries, r.FactorFlops, r.NullPivots = facts.Entries, facts.Flops, facts.Null
	r.Sign, r.LogDeterminant, r.NegativePivots, r.Inertia = facts.Sign, facts.LogDeterminant, facts.Negative, symmetric
}

// Include makes it the report of an earlier solve with the same matrix too.
func (r *Report) Include(earlier *Report) {
	r.Times = Times{r.AnalysisTime + earlier.AnalysisTime, r.FactorTime + earlier.FactorTime, r.SolveTime + earlier.SolveTime}
	r.Iterations, r.Residual = max(r.Iterations, earlier.Iterations), max(r.Residual, earlier.Residual)
	r.BackwardError, r.Error = max(r.BackwardError, earlier.BackwardError), max(r.Error, earlier.Error)
	if earlier.Method == r.Method {
		r.Reason = earlier.Reason
	}
	if len(earlier.Warnings) > len(r.Warnings) {
		r.Warnings = earlier.Warnings
	}
}

// describe names the method.
func (r *Report) describe() string {
	if r.Preconditioner == policy.NoPreconditioner {
		return string(r.Method)
	}
	return string(r.Method) + " with " + string(r.Preconditioner)
}

// Fail sets the status, the message and the findings from an error. Nil means solved.
func (r *Report) Fail(err error) {
	r.Status, r.Message, r.Findings, r.NullVectors = status.Of(err), "", nil, nil
	if err != nil {
		r.Findings, r.NullVectors = status.Findings(err)
		r.Message, r.Error = err.Error(), math.Inf(1)
	}
}

// Proceed turns a failure into a warning, if it has left an x, and reports whether it has. The findings stay.
func (r *Report) Proceed() bool {
	if !verify.MayProceed(r.Status) {
		return false
	}
	r.Status, r.Message, r.Warnings = status.Solved, "", slices.Concat(r.Warnings, verify.WarnOfProceeding(r.Message))
	return true
}

// Refusal is the report of a solve that the caller does not begin.
func (s *Solver) Refusal(err error) Report {
	r := Report{Analyses: s.analyses, Factorizations: s.factorizations}
	r.Fail(err)
	return r
}

// conclude makes the report of a call, from the attempt that gives its answer. Collective.
func (c *call) conclude(stop *policy.Step, outcomes []policy.Outcome, reports []Report) *Report {
	c.log(stop.Reasons)
	own, answer := policy.Loaded(outcomes), &outcomes[stop.Answer]
	r := c.complete(&reports[stop.Answer], answer, outcomes[:own], stop.Reasons)
	if last := len(outcomes) - 1; last >= own {
		opinion := c.noLoad.complete(&reports[last], &outcomes[last], outcomes[own:], "")
		if opinion.Status == status.Cancelled {
			r.Fail(status.ErrCancelled)
		} else {
			c.cache.opinion = new(*opinion)
		}
	}
	if opinion := c.cache.opinion; opinion != nil && policy.NeedsOpinion(answer) {
		asked := fmt.Sprintf("solver auto was asked instead (%s)", cmp.Or(opinion.Message, opinion.Reason))
		c.logf("%s", asked)
		r.Reason += "; " + asked
		if opinion.Status == status.Singular {
			r.Status, r.Message, r.Findings, r.NullVectors = opinion.Status, opinion.Message, opinion.Findings, opinion.NullVectors
		}
	}
	c.warn(r, answer)
	if underflow := c.scale.finish(); underflow > r.Error {
		r.Error, r.Warnings = underflow, slices.Concat(r.Warnings, verify.WarnOfUnderflow(underflow))
	}
	r.Threads, r.Analyses, r.Factorizations, r.Times = c.system.Team.Size(), c.analyses, c.factorizations, c.Times
	return r
}

// warn adds what the caller should know of an answer, and accepts a failure if the caller wants to proceed. Collective.
func (c *call) warn(r *Report, answer *policy.Outcome) {
	if answer.Action == policy.FactorInPlace {
		r.Warnings = c.cache.inPlace.triangle
	}
	if answer.Action != policy.Factor && answer.Action != policy.Iterate && answer.Action != policy.Reuse {
		return
	}
	if answer.Defective {
		if load, coupling := c.system.LargestLoad(); policy.EarlierLoadShare*load > c.system.LeastLoad {
			c.cache.earlierLoad, c.cache.earlierCoupling = load, coupling
		}
	}
	r.Warnings = c.cache.triangle
	switch {
	case r.Status == status.Solved:
		r.Warnings = append(slices.Clip(r.Warnings), c.system.WarnOfError(r.Accuracy)...)
	case c.Proceed && r.Proceed():
		verify.MakeFinite(c.x)
	}
}

// complete adds to the report of an attempt its verdict, and the reasons for all the steps. Collective.
func (c *call) complete(r *Report, answer *policy.Outcome, outcomes []policy.Outcome, lastReasons policy.Reasons) *Report {
	err := answer.Err
	if answer.Action == policy.Iterate {
		c.factors.free() // a plan that did not fit
	} else if answer.Action == policy.Factor && err != nil {
		c.timed(&c.SolveTime, func() { err = c.judge().Explain(&c.system, err) })
	}
	r.Fail(err)
	var reasons policy.Reasons
	for k := range outcomes {
		reasons = reasons.And(outcomes[k].Reasons)
	}
	r.Reason = strings.ReplaceAll(string(reasons.And(lastReasons)), "\n", "; ")
	return r
}
