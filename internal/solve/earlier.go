package solve

import (
	"cmp"
	"math"

	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/verify"
)

// earlier is what it takes to iterate with the factors of earlier values. The zero value is none.
type earlier struct {
	policy.EarlierFactors
	scaling         survey.Scaling // theirs
	factored, last  []float64      // the sizes of the rows, in their values and in the last
	judge           verify.Factored
	hasJudgedValues bool
}

func (e *earlier) free() {
	e.judge.Free()
	*e = earlier{}
}

// noteOutgoing precedes the survey of new values, while that of the last is at hand.
func (c *call) noteOutgoing() {
	f, e, outgoing := &c.factors, &c.factors.earlier, c.cache.survey
	if f.plan == nil || !outgoing.Finite || c.cache.shape.Equations <= policy.SmallSystem || !c.ChoosesFreely() && !c.Advisory {
		e.free()
		return
	}
	e.last, e.hasJudgedValues = rowSizes(outgoing.Rows), false
	facts := f.judge.Facts()
	condition, singular := f.judge.Conditioning()
	if f.factored && !singular && condition > 0 && !facts.Light { // light factors are soon made anew
		e.EarlierFactors = policy.EarlierFactors{Factoring: f.Factoring, Definite: facts.Definite, Condition: condition, Spared: facts.Spared}
		e.scaling, e.factored = *facts.Scaling, e.last
	}
}

// measureChange follows that survey. Collective.
func (c *call) measureChange() {
	if e, now := &c.factors.earlier, c.cache.survey; e.Engine != "" && now.Finite {
		e.Change, e.LastChange = spread(c.system.A.Comm, now.Rows, e.factored), spread(c.system.A.Comm, now.Rows, e.last)
	}
}

func rowSizes(rows *survey.Rows) []float64 {
	sizes := make([]float64, len(rows.Diagonal))
	for i := range sizes {
		sizes[i] = rows.Size(i)
	}
	return sizes
}

// spread compares the most and the least that a coupled row has grown. A Krylov method makes up for what all share. Collective.
func spread(ranks comm.Comm, now *survey.Rows, before []float64) float64 {
	var most struct{ Growth, Shrinkage float64 }
	for i, size := range before {
		if growth := now.Size(i) / size; !now.Decoupled[i] {
			most.Growth, most.Shrinkage = max(most.Growth, growth), max(most.Shrinkage, 1/growth)
		}
	}
	most = comm.ReduceRecord(ranks, most, comm.Max)
	return 1 - 2/(1+max(1, most.Growth*most.Shrinkage))
}

// solveByEarlierFactors is collective.
func (c *call) solveByEarlierFactors(a *attempt) (err error) {
	f, e, s, report := &c.factors, &c.factors.earlier, &c.system, a.report
	report.Method, report.Preconditioner = a.Iteration.Method, policy.Factors
	settings := c.krylovSettings(report.Method)
	settings.Restart, settings.MaxIterations = policy.MostCorrections, policy.MostCorrections
	if err = c.reserveHeap(); err != nil {
		return err
	}
	vectors, each := int64((len(c.x)+1)*(settings.Method.Vectors(settings.Restart)+4)), 8*int64(s.A.Owned())
	wanted := need{bytes: f.plan.Bytes + vectors*each, held: f.plan.Bytes, beside: f.plan.Beside + f.plan.Kept + survey.Vectors*each}
	if err = status.Agree(s.A.Comm, c.mayBegin(s.A.Comm, "iterating", wanted)); err != nil {
		return err
	}
	c.timed(&c.SolveTime, func() {
		if !e.hasJudgedValues {
			scaling := e.scaling
			scaling.Measure(s.A, s.Team)
			e.judge.Reset(f.engine, factor.Facts{Scaling: &scaling, Unpivoted: true}, false)
			e.hasJudgedValues = true
		}
		report.Accuracy, err = e.judge.SolveCorrected(s.Matrix(), s.B, c.x, func(residuals [][]float64, reductions []float64) error {
			return c.correct(a, settings, residuals, reductions)
		})
	})
	// CG cannot solve for a random load unless the matrix is positive definite.
	report.Iterations, report.Inertia = a.Iterations, err == nil && report.Method == policy.CG
	report.FactorEntries, report.FactorFlops = f.plan.Entries, f.plan.Flops
	return err
}

// correct is a verify.Corrector. It adds to the iterations of an attempt, and notes their first rate. Collective.
func (c *call) correct(a *attempt, settings krylov.Settings, residuals [][]float64, reductions []float64) (err error) {
	s, inverse := &c.system, &substitution{engine: c.factors.engine, ranks: c.system.A.Comm}
	solvers := make([]*krylov.Solver, len(residuals))
	for k := range solvers {
		solvers[k] = new(krylov.Solver)
		defer solvers[k].Free()
	}
	made := a.Iterations
	settings.Preconditioner = inverse
	krylov.Together(s.Team, s.A, inverse, solvers, func(k int, solver *krylov.Solver) {
		own, watch := settings, c.watch(&a.Step, len(solvers), 0)
		own.Tolerance, own.Progress = reductions[k], func(iteration int, excess float64) bool {
			return cmp.Or(err, inverse.err) == nil && watch(iteration, excess)
		}
		result, failure := solver.Correct(s.Team, s.A, c.factors.earlier.scaling.Row, residuals[k], own)
		if a.Iterations = max(a.Iterations, made+result.Iterations); made == 0 {
			a.Rate = max(a.Rate, min(1, math.Pow(result.Residual, 1/float64(max(1, result.Iterations)))))
		}
		err = cmp.Or(err, inverse.err, failure, failureOf(result))
	})
	return err
}

func failureOf(result krylov.Result) error {
	switch result.Status {
	case krylov.Converged:
		return nil
	case krylov.Cancelled:
		return status.ErrCancelled
	case krylov.Breakdown:
		return status.Errorf(status.Breakdown, "the iteration broke down")
	}
	return status.Errorf(status.Stagnation, "the iteration would take longer")
}

// substitution is a factorization as a preconditioner.
type substitution struct {
	engine factor.Factorization
	ranks  comm.Comm
	err    error // the first, on all ranks
}

func (s *substitution) Apply(team *par.Team, z, r []float64) {
	s.ApplyAll(team, [][]float64{z}, [][]float64{r})
}

func (s *substitution) ApplyAll(team *par.Team, z, r [][]float64) {
	for k := range z {
		copy(z[k], r[k])
	}
	s.err = cmp.Or(s.err, status.Agree(s.ranks, s.engine.Solve(team, z...)))
}
