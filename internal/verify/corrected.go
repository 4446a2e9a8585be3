package verify

import (
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// The factors of earlier values are too far from the matrix for plain refinement, so each correction comes from a Krylov method
// that they precondition: Carson and Higham, "A new analysis of iterative refinement and its application to accurate solution
// of ill-conditioned sparse linear systems", 2017. The probe is refined like a load. If the matrix is singular that fails,
// as no vector solves for a random load. Such factors can thus show that all is well, and are asked for no other verdict.

// Corrector replaces each residual r by a d for which r - A d is smaller by the given factor. Collective.
type Corrector func(residuals [][]float64, reductions []float64) error

var errUnproven = status.Errorf(status.Inaccurate, "they cannot show that the matrix is regular and the answer good")

// SolveCorrected is Solve for a few loads, where the factors only precondition. After a failure x is as it was. Collective.
func (c *Factored) SolveCorrected(a Matrix, b, x [][]float64, corrector Corrector) (accuracy Accuracy, err error) {
	c.Matrix, c.corrector = a, corrector
	n, count := c.Owned(), len(b)
	if !c.probed {
		count++
	}
	space, err := mem.Scratch[float64]((3*count + 1) * n)
	defer mem.Free(space)
	if err = status.Agree(c.Comm, err); err != nil {
		return accuracy, err
	}
	vector := func(k int) []float64 { return space[k*n:][:n] }
	iterates, firsts := make([]*iterate, count), make([][]float64, count)
	for k := range iterates {
		it := &iterate{b: vector(3 * count), answer: vector(3 * k), x: vector(3*k + 1), r: vector(3*k + 2)}
		if k < len(b) {
			it.b = b[k]
		} else {
			c.randomLoad(it.b)
		}
		copy(it.x, it.b)
		iterates[k], firsts[k] = it, it.x
	}
	c.findScaleRange()
	if err = c.substitute(firsts...); err == nil {
		err = c.refine(iterates)
	}
	if err == nil {
		err = c.proveAllWell(iterates, len(b), &accuracy)
	}
	if err != nil {
		return accuracy, err
	}
	for k := range x {
		copy(x[k], iterates[k].answer)
	}
	return accuracy, nil
}

// proveAllWell judges the refined iterates of so many loads, and of the probe if that follows them. Collective.
func (c *Factored) proveAllWell(iterates []*iterate, loads int, accuracy *Accuracy) error {
	for _, it := range iterates {
		if !(it.best.rowwise <= 2*policy.TargetError) {
			return errUnproven
		}
	}
	if !c.probed {
		if err := c.finishProbe(iterates[loads].answer); err != nil {
			return err
		}
	}
	if c.singular || c.condition > policy.CorrectedCondition {
		return errUnproven
	}
	for _, it := range iterates[:loads] {
		accuracy.Residual, accuracy.BackwardError = max(accuracy.Residual, it.best.residual), max(accuracy.BackwardError, it.best.normwise)
		accuracy.addError(c.roughError(it), Doubt{})
	}
	moved, err := c.sensitivity(iterates[:loads])
	if err == nil && max(moved, accuracy.Error) > policy.WarningError {
		return errUnproven
	}
	return err
}

// solveResiduals replaces the residual of each active iterate by its correction. Collective.
func (c *Factored) solveResiduals() error {
	if c.corrector == nil {
		return c.substitute(c.vectors...)
	}
	reductions := make([]float64, len(c.active))
	for k, it := range c.active {
		reductions[k] = it.reduction()
	}
	return c.corrector(c.vectors, reductions)
}

// reduction returns the factor by which a correction must reduce the residual. What fresh factors leave is random, and
// moves x little. What a change of mass or of a foundation leaves is smooth, and at the same size moves x far more. So
// it goes down to rounding error, unless that reduces any error in x to less than rounding the entries causes.
func (it *iterate) reduction() float64 {
	const aim = 0.5 // of the target, as the worst row need not fall with the rest
	harmless := repeatedShare * roundoff * it.condition()
	return min(aim, aim*policy.TargetError/it.now.rowwise, max(roundoff/it.now.rowwise, harmless))
}
