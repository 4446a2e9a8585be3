package krylov

import (
	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/mem"
	"github.com/fei-go/fei-go/internal/par"
)

// outerVectors counts the vectors that every method uses: two of weights, a residual and a correction.
const outerVectors = 4

// Solver keeps the work space of a sequence of solves. The zero value is ready; Free it after use.
type Solver struct {
	a       *dist.Matrix
	rows    *Rows // from which weights and pinned were made
	weights weights
	pinned  []int32
	storage []float64
}

// Free releases the work space.
func (s *Solver) Free() {
	mem.Free(s.storage)
	*s = Solver{}
}

// iteration is the state of one solve. A method improves d, from 0, towards A⁻¹r, and keeps r up to
// date by a recurrence.
type iteration struct {
	*Solver
	Settings
	space
	b, r, d []float64
	work    [][]float64

	unit      float64 // r and d are this power of two times their true size
	load      size
	tolerance float64 // relative to the load
	count     int
	cause     string
}

// Solve improves x towards the solution of A x = b, given the survey of A's present values. If it
// fails, x holds the best iterate. The error is a lack of memory. Collective.
func (s *Solver) Solve(team *par.Team, a *dist.Matrix, rows *Rows, b, x []float64, settings Settings) (Result, error) {
	settings.Restart = max(1, min(settings.Restart, settings.MaxIterations, a.Global()))
	it := &iteration{Solver: s, Settings: settings, space: space{team: team, comm: a.Comm, n: a.Owned()}, b: b}
	if err := it.prepare(a, rows); err != nil {
		return Result{}, err
	}
	it.weighLoad()
	loadNorm, _ := it.plainNorms(it.r)
	if it.load == (size{}) {
		copy(x, it.d)
	}
	it.settle(x)
	start := it.residual(x)
	if !finite(start.energy) { // a guess that is no use
		copy(x, it.d)
		start = it.residual(x)
	}
	it.setTolerance(start, loadNorm/it.unit)

	result := it.converge(x, start)
	result.Iterations = it.count
	if result.Status == Breakdown || result.Status == Stagnation {
		result.Cause = it.cause
	}
	r2, rMax := it.plainNorms(it.r)
	if rMax != 0 {
		b2, bMax := it.plainNorms(b)
		_, xMax := it.plainNorms(x)
		result.Residual, result.BackwardError = r2/it.unit/b2, rMax/it.unit/(rows.Norm*xMax+bMax)
	}
	return result, nil
}

// prepare lays out the vectors. Pages that a short GMRES cycle never touches cost nothing. Collective.
func (it *iteration) prepare(a *dist.Matrix, rows *Rows) (err error) {
	count := it.Method.Vectors(it.Restart)
	stale := it.a != a || it.rows != rows
	if len(it.storage) < count*it.n {
		it.Free()
		it.storage, err = mem.Alloc[float64](count * it.n)
		stale = true
	}
	if err = comm.Agree(it.comm, err); err != nil {
		it.Free()
		return err
	}
	vectors := make([][]float64, count)
	for k := range vectors {
		vectors[k] = it.storage[k*it.n:][:it.n]
	}
	it.a, it.rows, it.weights = a, rows, weights{vectors[0], vectors[1]}
	it.r, it.d, it.work = vectors[2], vectors[3], vectors[outerVectors:]
	if comm.Any(it.comm, stale) {
		it.weigh(&it.space)
	}
	return nil
}

// setTolerance restates the caller's tolerance as one relative to the load.
func (it *iteration) setTolerance(start size, loadNorm float64) {
	it.tolerance = it.Tolerance
	switch it.Reference {
	case FirstResidual:
		it.tolerance *= min(start.force/it.load.force, start.motion/it.load.motion)
	case Absolute:
		it.tolerance /= loadNorm
	case MatrixNorm:
		it.tolerance *= it.rows.Norm / loadNorm
	}
	if !(it.tolerance > epsilon) {
		it.tolerance = epsilon
	}
}

// excess returns the factor by which a residual misses the tolerance.
func (it *iteration) excess(r size) float64 { return r.over(it.load) / it.tolerance }

// converge runs the method, again and again from the true residual, until that is small enough or
// stops falling. It leaves the residual of x in it.r. Collective.
func (it *iteration) converge(x []float64, now size) Result {
	for stalls := 0; !(it.excess(now) <= 1); {
		if it.count >= it.MaxIterations {
			return Result{Status: IterationLimit}
		}
		before := now
		status := it.correct()
		now = it.accept(x, before, status)
		if it.excess(now) <= 1 {
			break
		}
		if status == Cancelled {
			return Result{Status: Cancelled}
		}
		halved := now.energy < before.energy/2
		if (status != restarted || !halved) && it.onlyRounding(x) {
			if now.over(it.load) <= worstRounding && !it.strainless(x) {
				return Result{Status: Converged, AtRounding: true}
			}
			it.cause = "rounding error swamps the load, so the matrix is singular or nearly so"
			return Result{Status: Stagnation}
		}
		switch {
		case status == IterationLimit || status == Abandoned || status == Breakdown && !halved:
			return Result{Status: status}
		case halved || status == restarted && now.energy < 0.999*before.energy:
			stalls = 0
		case stalls == 1:
			it.cause = "the true residual no longer falls"
			return Result{Status: Stagnation}
		default:
			stalls++
		}
	}
	return Result{Status: Converged}
}

// correct runs the method once from the residual in it.r. Collective.
func (it *iteration) correct() Status {
	if it.Project == nil {
		it.each(func(c span) { clear(c.of(it.d)) })
	} else {
		product := it.work[0]
		it.Project(it.team, it.d, it.r)
		it.a.MulVec(it.team, product, it.d)
		it.each(func(c span) { combine(c.of(it.r), -1, c.of(product), 1) })
		if it.excess(it.measure(it.r)) <= aim {
			it.count++
			return Converged
		}
	}
	return [...]func() Status{CG: it.cg, MINRES: it.minres, GMRES: it.gmres, BiCGStab: it.bicgstab}[it.Method]()
}

// accept adds the correction to x unless that makes it worse, and returns the norms of x's residual,
// which it leaves in it.r. Collective.
func (it *iteration) accept(x []float64, before size, status Status) size {
	next := it.d
	it.each(func(c span) { combine(c.of(next), 1, c.of(x), 1/it.unit) })
	it.settle(next)
	after := it.residual(next)
	// Each step of CG lowers the error, even while the residual grows.
	descended := it.Method == CG && status != Breakdown && finite(after.energy)
	if !descended && !(after.energy < before.energy) && !(it.excess(after) < it.excess(before)) {
		return it.residual(x)
	}
	it.each(func(c span) { copy(c.of(x), c.of(next)) })
	return after
}

// aim is the share of the tolerance at which a method stops, since its recurrence drifts from the truth.
const aim = 0.95

// advance ends an iteration. It calls update on each chunk, measures the updated it.r while that is
// in the cache, and says whether to go on. Collective.
func (it *iteration) advance(update func(c span)) Status {
	status, excess := it.check(update)
	it.count++
	switch {
	case status != running:
		return status
	case it.Progress != nil && !it.Progress(it.count, excess):
		return Abandoned
	case it.count >= it.MaxIterations:
		return IterationLimit
	}
	return running
}

// check is advance in the middle of an iteration. Collective.
func (it *iteration) check(update func(c span)) (status Status, excess float64) {
	sums := it.reduceOwned(comm.Sum, normCount+1, func(c span, sums []float64) {
		update(c)
		it.weights.squares(c, it.r, sums)
	})
	if it.Cancelled != nil && it.Cancelled() {
		sums[normCount] = 1 // travels with the norms, to save a collective call
	}
	it.comm.AllReduce(sums, comm.Sum)
	now := sizeOf(sums)
	excess = it.excess(now)
	switch {
	case sums[normCount] > 0:
		return Cancelled, excess
	case !finite(now.energy):
		return it.breakdown("the iteration overflowed"), excess
	case excess <= aim:
		return Converged, excess
	}
	return running, excess
}

func (it *iteration) breakdown(cause string) Status {
	it.cause = cause
	return Breakdown
}
