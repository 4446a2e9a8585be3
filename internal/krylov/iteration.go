package krylov

import (
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// outerVectors counts the vectors that every method uses: two of weights, a residual and a correction.
const outerVectors = 4

// Solver keeps the work space of a sequence of solves. The zero value is ready; Free it after use.
type Solver struct {
	a       *dist.Matrix
	rows    *survey.Magnitudes // from which weights and pinned were made
	weights weights
	pinned  []int32
	storage []float64

	yield func(request) bool // while it is a lane of Together
}

// Free releases the work space.
func (s *Solver) Free() {
	if s.storage != nil { // or else each direct solve would allocate the list of arguments
		mem.Free(s.storage)
	}
	*s = Solver{yield: s.yield}
}

// Forget lets go of the last matrix, and keeps the work space for the next.
func (s *Solver) Forget() { *s = Solver{storage: s.storage, yield: s.yield} }

// iteration is the state of one solve. A method improves d, from 0, towards A⁻¹r, and keeps r up to
// date by a recurrence.
type iteration struct {
	*Solver
	Settings
	space
	b, r, d []float64
	work    [][]float64
	goal    goal

	unit      float64 // r and d are this power of two times their true size
	load      norms
	tolerance float64 // relative to the load
	count     int
	cause     string
}

// goal tells a method when to stop.
type goal interface {
	// squares sets the first normCount sums to what a chunk adds to them.
	squares(c chunk, sums []float64)
	// excess returns the factor by which the iterate with those sums misses the goal.
	excess(sums []float64) float64
}

// begin lays out the vectors, and weighs the rows if it is given any. Pages that a short GMRES cycle never touches cost nothing. Collective.
func (s *Solver) begin(team *par.Team, a *dist.Matrix, rows *survey.Magnitudes, settings Settings) (it *iteration, err error) {
	settings.Restart = max(1, min(settings.Restart, settings.MaxIterations, a.Global()))
	it = &iteration{Solver: s, Settings: settings, space: space{team: team, comm: a.Comm, n: a.Owned()}}
	count := it.Method.Vectors(it.Restart)
	stale := it.a != a || it.rows != rows
	if len(it.storage) < count*it.n {
		it.Free()
		it.storage, err = mem.Alloc[float64](count * it.n)
		stale = true
	}
	if err = comm.Agree(it.comm, err); err != nil {
		it.Free()
		return nil, err
	}
	vectors := make([][]float64, count)
	for k := range vectors {
		vectors[k] = it.storage[k*it.n:][:it.n]
	}
	it.a, it.rows, it.weights = a, rows, weights{vectors[0], vectors[1]}
	it.r, it.d, it.work = vectors[2], vectors[3], vectors[outerVectors:]
	if rows != nil && comm.Any(it.comm, stale) {
		it.weigh(&it.space)
	}
	return it, nil
}

// project moves it.d so that it.r lies in the subspace of Settings.Project, and reports whether that
// has reached the goal, which counts as an iteration. Collective.
func (it *iteration) project() bool {
	product, step := it.work[0], it.work[1]
	it.Project(it.team, step, it.r)
	it.multiply(product, step)
	sums := it.reduce(comm.Sum, normCount, func(c chunk, sums []float64) {
		axpby(c.of(it.d), 1, c.of(step), 1)
		axpby(c.of(it.r), -1, c.of(product), 1)
		it.goal.squares(c, sums)
	})
	reached := it.goal.excess(sums) <= aim
	if reached {
		it.count++
	}
	return reached
}

func (it *iteration) run() Status {
	return [...]func() Status{CG: it.cg, MINRES: it.minres, GMRES: it.gmres, BiCGStab: it.bicgstab}[it.Method]()
}

// aim is the share of the tolerance at which a method stops, since its recurrence drifts from the truth.
const aim = 0.95

// advance ends an iteration. It calls update on each chunk, measures the updated it.r while that is
// in the cache, and says whether to go on. Collective.
func (it *iteration) advance(update func(c chunk)) Status {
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
func (it *iteration) check(update func(c chunk)) (status Status, excess float64) {
	sums := it.reduceOwned(comm.Sum, normCount+1, func(c chunk, sums []float64) {
		update(c)
		it.goal.squares(c, sums)
	})
	if it.Cancelled != nil && it.Cancelled() {
		sums[normCount] = 1 // travels with the norms, to save a collective call
	}
	it.comm.AllReduce(sums, comm.Sum)
	excess = it.goal.excess(sums)
	switch {
	case sums[normCount] > 0:
		return Cancelled, excess
	case !dense.Finite(sums[normCount-1]):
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
