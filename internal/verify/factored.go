package verify

import (
	"slices"

	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/sys/status"
)

const (
	// vectorsAtOnce bounds the memory that many right-hand sides take.
	vectorsAtOnce = 32
	// From this many on, residuals are quicker together.
	leastTogether = 3
	// keptScratch is the number of values that may be kept for the next solve of many.
	keptScratch = 2 << 20
	// keptCloser is the same for a closer look.
	keptCloser = 1 << 17
)

// Factored solves with a factorization, and trusts nothing that it has not checked against the matrix.
type Factored struct {
	Matrix // of the present call
	engine factor.Factorization
	facts  factor.Facts
	single bool

	corrector Corrector // if the factors are of earlier values

	probed, singular     bool
	condition            float64 // an estimate, for the scaled matrix
	reach                float64 // the largest motion, in the caller's units, that random scaled forces of size 1 cause
	leastCol, largestCol float64 // of the scaling
	zero                 float64 // the singular value under which that matrix is singular
	estimate             float64 // of ‖A‖₁ ‖A⁻¹‖₁, once it is asked for

	softestLoad []float64   // once an ill-conditioned matrix is solved
	inspection  *Inspection // once a failure is explained

	workspace
}

// workspace outlasts the factors, so that a repeated solve allocates nothing.
type workspace struct {
	space  []float64 // for Residuals, then the probe, a group's residuals, and the iterates
	closer []float64 // for a closer look
	noise  []float64 // of the probe, from equation 0 on

	iterates    []iterate
	all, active []*iterate
	vectors     [][]float64 // listed for substitute
	handed      [][]float64 // to the engine
	sizes       []sizes
	misfits     []misfit

	precise precise
	refined iterate
}

// forgetVectors lets go of the caller's, after so many loads at once.
func (w *workspace) forgetVectors(loads int) {
	clear(w.iterates[:min(loads, cap(w.iterates))])
	clear(w.vectors[:min(loads, cap(w.vectors))])
	clear(w.handed[:min(loads, cap(w.handed))])
	w.refined = iterate{}
}

// iterate is one right-hand side during refinement.
type iterate struct {
	b, answer []float64 // the caller's; answer gets each x that is the best so far
	x, r      []float64
	spare     []float64 // while x is the answer itself, where it moves if it must be refined
	now, best quality
	steps     int
	whole     sizes // as last measured

	size, scaledSize float64 // ‖x‖∞ when it was last measured, in the given units and the scaled ones
	motion           energy  // of x over its scaled size, with the work of the load
	error            float64
	doubt            Doubt
}

// FactoredVectors returns how many vectors it takes to solve for so many loads: those of firstSolve, their copies in
// the engine, and the two of a closer look.
func FactoredVectors(loads int) int {
	some := min(loads, vectorsAtOnce)
	own, copies := 1+min(some, dist.Together)+some, some+1
	if some >= leastTogether {
		own, copies = own+dist.Together, (some+7)&^7
	}
	return own + copies + 2
}

// Reset takes new factors, which are in float32 if single is set.
func (c *Factored) Reset(engine factor.Factorization, facts factor.Facts, single bool) {
	c.inspection.Free()
	mem.Free(c.softestLoad)
	*c = Factored{engine: engine, facts: facts, single: single, workspace: c.workspace}
}

// Free releases what it keeps, but not the factors.
func (c *Factored) Free() {
	c.inspection.Free()
	mem.Free(c.space, c.closer, c.softestLoad)
	*c = Factored{}
}

// FreeWorkSpace releases what the next Solve can make again.
func (c *Factored) FreeWorkSpace() {
	mem.Free(c.space, c.closer)
	c.space, c.closer = nil, nil
}

// Reserve pages in the work space for one right-hand side of length n, if there is room.
func (c *Factored) Reserve(n int) {
	if c.makeRoom(3*n) == nil { // the probe, x and its residual
		mem.Populate(c.space)
	}
}

func (c *Factored) makeRoom(values int) (err error) {
	if values > len(c.space) {
		mem.Free(c.space)
		c.space, err = mem.Scratch[float64](values)
	}
	return err
}

// closerSpace returns work space for a closer look, which lasts until the next is taken. Collective.
func (c *Factored) closerSpace(values int) (space []float64, err error) {
	if values > len(c.closer) {
		mem.Free(c.closer)
		c.closer, err = mem.Scratch[float64](values)
	}
	return c.closer, status.Agree(c.Comm, err)
}

// dropCloserSpace frees it, unless it is small.
func (c *Factored) dropCloserSpace() {
	if len(c.closer) > keptCloser {
		mem.Free(c.closer)
		c.closer = nil
	}
}

// Facts describes the factors.
func (c *Factored) Facts() *factor.Facts { return &c.facts }

// Conditioning returns what Solve has found of the scaled matrix: an estimate of its condition, and whether it is singular.
func (c *Factored) Conditioning() (condition float64, singular bool) { return c.condition, c.singular }

// ShowsRegular reports whether factors that were made without a scaling of their own, and whose scaled pivots reach
// growth, leave no doubt that the matrix is regular.
func (c *Factored) ShowsRegular(growth float64) bool {
	return !c.singular && growth <= policy.GrowthLimit && c.condition*growth < policy.TrustedCondition
}

// ErrDoubted leaves a matrix to factors that are made with more care.
var ErrDoubted = status.Errorf(status.Inaccurate, "its factors cannot show that the matrix is regular")

// doubtsLight reports whether the probe leaves light factors in doubt. It takes fronts to show that a matrix is singular.
// Those would be no better than Cholesky factors at showing that it is regular.
func (c *Factored) doubtsLight() bool {
	return c.facts.Light && (c.singular || !c.facts.Definite && !c.ShowsRegular(c.facts.Growth))
}

// Solve solves A x[k] = b[k] for each k, and returns the verdict. Where there is no answer, x keeps its guess. Collective.
func (c *Factored) Solve(a Matrix, b, x [][]float64, o *policy.Options) (accuracy Accuracy, err error) {
	c.Matrix = a
	defer func() {
		c.forgetVectors(min(len(b), vectorsAtOnce))
		if len(b) > 1 && len(c.space) > keptScratch {
			c.FreeWorkSpace()
		}
	}()
	// Whether an indefinite matrix is the fault of the method, or singular, only the probe can tell.
	indefinite := o.Method == policy.Cholesky && a.Symmetric && !c.facts.Definite && !o.Fallback
	var worst quality
	var sensitivity float64
	for lo := 0; lo < len(b) || !c.probed; lo += vectorsAtOnce {
		hi := min(len(b), lo+vectorsAtOnce)
		iterates, err := c.firstSolve(b[lo:hi], x[lo:hi])
		switch {
		case err != nil:
			return accuracy, err
		case c.doubtsLight():
			return accuracy, ErrDoubted
		case c.singular && c.single:
			return accuracy, status.Errorf(status.Inaccurate, "the matrix is singular in float32")
		case indefinite && !c.singular:
			return accuracy, status.Found(status.Finding{Kind: status.Indefinite, Count: c.facts.Negative}, status.WrongMethod,
				"solver cholesky needs a positive definite matrix, and this one has %d negative eigenvalues: use solver ldlt", c.facts.Negative)
		}
		for k := 0; k < len(iterates); k += dist.Together {
			group := iterates[k:min(k+dist.Together, len(iterates))]
			if err = c.refine(group); err != nil {
				return accuracy, err
			}
			moved, err := c.sensitivity(group)
			if err != nil {
				return accuracy, err
			}
			sensitivity = max(sensitivity, moved)
			if err = c.finish(group, o.Proceed); err != nil {
				return accuracy, err
			}
		}
		for _, it := range iterates {
			worst = worst.worse(it.best)
			accuracy.Iterations = max(accuracy.Iterations, it.steps)
			accuracy.addError(it.error, it.doubt)
		}
		accuracy.Residual, accuracy.BackwardError = worst.residual, worst.normwise
	}
	return accuracy, c.verdict(len(b), worst, sensitivity, o.AllowSingular)
}

// finish estimates the error of each refined iterate, and does more for one that the matrix makes doubtful. Collective.
func (c *Factored) finish(iterates []*iterate, proceed bool) (err error) {
	rows, hasRows := c.A.(*dist.Matrix)
	for _, it := range iterates {
		it.error = c.roughError(it)
		switch {
		case c.singular && proceed && !it.best.consistent():
			err = c.perturb(it)
		case !c.singular && hasRows && it.error > policy.IllConditioned && it.best.rowwise <= policy.AcceptableError:
			err = c.withPrecision(rows, func(p *precise) error { return p.sharpen(it) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *Factored) verdict(loads int, worst quality, sensitivity float64, allowSingular bool) error {
	switch {
	case c.singular && !worst.consistent():
		return errInconsistent
	case c.singular && !allowSingular:
		return singularWith(loads)
	case c.singular:
		return nil
	case !dense.Finite(worst.rowwise):
		return status.Errorf(status.NotFinite, "the solution overflows")
	case worst.rowwise > policy.AcceptableError || c.single && worst.rowwise > 2*policy.TargetError:
		return status.Errorf(status.Inaccurate, "the backward error is %.1e even after refinement", worst.rowwise)
	case sensitivity > policy.SensitivityLimit:
		return status.Errorf(status.Inaccurate, "the solution has no sure digit: rounding error moves it by %.2g times its size", sensitivity)
	}
	return nil
}

// firstSolve substitutes each right-hand side. New factors are probed in the same pass if there are few.
func (c *Factored) firstSolve(b, x [][]float64) ([]*iterate, error) {
	n, group := c.Owned(), min(len(b), dist.Together)
	interleaved := 0
	if group >= leastTogether {
		interleaved = dist.Together
	}
	err := status.Agree(c.Comm, c.makeRoom((interleaved+1+group+len(b))*n))
	if err != nil {
		return nil, err
	}
	vector := func(k int) []float64 { return c.space[(interleaved+k)*n:][:n] }
	if !c.probed && len(b) > 2 {
		if err = c.probeWith(vector(0)); err != nil {
			return nil, err
		}
	}
	// Only where the answer is sure to be wanted can it replace the guess at once.
	inPlace := c.probed && !c.singular && !c.single && !c.doubtsLight() && len(b) > 2
	c.iterates, c.all, c.vectors = slices.Grow(c.iterates[:0], len(b))[:len(b)], c.all[:0], c.vectors[:0]
	for k := range b {
		it := &c.iterates[k]
		*it = iterate{b: b[k], answer: x[k], x: vector(1 + group + k), r: vector(1 + k%group)}
		if inPlace {
			it.x, it.spare = it.answer, it.x
		}
		c.all, c.vectors = append(c.all, it), append(c.vectors, it.x)
	}
	par.ChunksOf(c.Team, c, n, entriesPerTask, (*Factored).copyLoads)
	if c.probed {
		return c.all, c.substitute(c.vectors...)
	}
	return c.all, c.probeWith(vector(0), c.vectors...)
}

func (c *Factored) copyLoads(lo, hi int) {
	for _, it := range c.all {
		copy(it.x[lo:hi], it.b[lo:hi])
	}
}

func (c *Factored) substitute(vectors ...[]float64) error {
	c.handed = append(c.handed[:0], vectors...) // so that the list of arguments stays off the heap
	return status.Agree(c.Comm, c.engine.Solve(c.Team, c.handed...))
}

// refine improves each iterate by solving for its residual, for as long as that pays.
func (c *Factored) refine(iterates []*iterate) error {
	c.active = append(c.active[:0], iterates...)
	for step := 0; ; step++ {
		c.measure()
		goOn := c.active[:0]
		c.vectors = c.vectors[:0]
		for _, it := range c.active {
			if c.keep(it, step) {
				goOn, c.vectors = append(goOn, it), append(c.vectors, it.r)
			}
		}
		if c.active = goOn; len(goOn) == 0 {
			return nil
		}
		if err := c.solveResiduals(); err != nil {
			return err
		}
		par.ChunksOf(c.Team, c, len(c.active), 1, (*Factored).correct)
	}
}

// correct adds to some active iterates the solutions for their residuals.
func (c *Factored) correct(lo, hi int) {
	for _, it := range c.active[lo:hi] {
		if it.spare != nil {
			it.x, it.spare = append(it.spare[:0], it.x...), nil
		}
		dense.Best[float64]().Add(it.x, it.r)
	}
}

// keep takes a measured iterate as the answer if it is the best so far, and reports whether another
// step is worth making.
func (c *Factored) keep(it *iterate, step int) (goOn bool) {
	now, best := it.now.rowwise, it.best.rowwise
	if c.singular { // a huge multiple of a null vector has a small backward error too
		now, best = it.now.imbalance, it.best.imbalance
	}
	target := policy.TargetError
	if c.corrector != nil && step == 0 { // a smooth residual may hide under the target: see reduction
		target = roundoff
	}
	if step == 0 || now < best || c.corrector != nil && now <= target {
		it.best, it.steps = it.now, step
		switch usable := dense.Finite(now) && (!c.singular || it.now.consistent()); {
		case usable && it.spare == nil:
			copy(it.answer, it.x)
		case !usable && it.spare != nil:
			clear(it.answer) // the guess is gone, and an overflow must not become the next one
		}
	}
	return now > target && dense.Finite(now) && (step == 0 || now < best/2) && step < policy.MostRefinements
}
