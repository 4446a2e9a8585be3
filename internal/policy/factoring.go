package policy

import (
	"errors"

	"github.com/fei-go/fei-go/internal/sys/status"
)

// firstFactoring begins a direct solve by the given method, or by the nearest that fits the matrix.
func (p *planner) firstFactoring(method Method) move {
	f := Factoring{Engine: Direct, Symmetric: p.Symmetric && method != LU && method != Band}
	if method == Band || method == Skyline || method == MUMPS {
		f.Engine = method
	}
	if !f.Symmetric && (method == Cholesky || method == LDLT || method == Skyline) {
		if !p.Fallback {
			return move{Action: Refuse, Refusal: unsymmetric("solver %s needs a symmetric matrix, and this one is not: use solver lu", method)}
		}
		p.explain("%s gave way to lu, as the matrix is not symmetric", method)
		f.Engine = Direct
	}
	if f.Symmetric && p.Fallback && p.symmetricFailed {
		f = Factoring{Engine: Direct}
	}
	f.Fronts = f.Engine == Direct && p.lightFailed
	f.KnownSingular = f.Engine == MUMPS && p.nullPivotHidden
	f.Single = p.maySwitchToSingle(f) && (p.Precision == Mixed || p.doubleTooLarge || p.singlePays && p.ChoosesFreely() && p.Precision == AutoPrecision)

	if atHand := p.Factored; p.Fallback && p.wanted == f && atHand.Engine != "" && atHand.Engine != f.Engine && !atHand.Single {
		p.explain("keeping the factors of the method that took over")
		return move{Action: Factor, Factoring: atHand}
	}
	p.wanted = f
	return move{Action: Factor, Factoring: f}
}

// maySwitchToSingle reports whether float32 is allowed. Unless it is asked for, it is used only to
// save memory, or where it pays over a sequence: it factors faster, but every later solve then needs refinement.
func (p *planner) maySwitchToSingle(f Factoring) bool {
	return f.Engine == Direct && !f.Single && p.Precision != Double && !p.singleTooCoarse
}

// afterFactoring turns to a stronger or a smaller factorization, if one may do better.
func (p *planner) afterFactoring(last *Outcome) move {
	f, code := last.Factoring, last.status()
	judged := code == status.Solved || code == status.Singular || code == status.Inconsistent
	inBand := f.Engine == Band || f.Engine == Skyline
	maySpread := code == status.OutOfMemory && f.Engine != MUMPS && p.Ranks > 1 && !p.mumpsFailed
	switch {
	case errors.Is(last.Err, ErrPlanOutgrown):
	case last.Doubted:
		p.lightFailed = true
	case judged && f.Engine == MUMPS && !f.KnownSingular && last.Condition > hiddenNullPivot:
		p.nullPivotHidden, f.KnownSingular = true, true
	case code == status.Solved || code == status.Cancelled:
		return p.afterLastFactoring(last)
	case f.Single && code != status.OutOfMemory:
		p.explain("float32 factors gave way to float64, as they are too coarse for this matrix")
		p.singleTooCoarse, p.singlePays, f.Single = true, false, false
	case !p.Fallback && (!p.Proceed || !inBand):
		return p.afterLastFactoring(last)
	// A band or a skyline pivots too little to be trusted with a verdict of singularity.
	case inBand, f.Engine == MUMPS && (code == status.Inaccurate || code == status.Breakdown):
		p.explain("%s gave way to the sparse factorization, as %v", f.Engine, last.Err)
		p.mumpsFailed = p.mumpsFailed || f.Engine == MUMPS
		f = Factoring{Engine: Direct, Symmetric: p.Symmetric}
	case maySpread && !p.KnowsMUMPS:
		return move{Action: FindMUMPS}
	case maySpread && p.HasMUMPS:
		p.explain("MUMPS took over, as %v", last.Err)
		f = Factoring{Engine: MUMPS, Symmetric: f.Symmetric}
	case last.SingleFits && p.maySwitchToSingle(f):
		p.explain("float32 factors took over, as %v", last.Err)
		p.doubleTooLarge, f.Single = true, true
	case code == status.Inaccurate && f.Symmetric:
		p.explain("the symmetric factorization gave way to lu, as %v", last.Err)
		p.symmetricFailed, f = true, Factoring{Engine: Direct}
	default:
		return p.afterLastFactoring(last)
	}
	f.Fronts = f.Engine == Direct && p.lightFailed
	return move{Action: Factor, Factoring: f}
}

// afterLastFactoring stops, unless the factors did not fit in memory and there is an iteration left to try.
func (p *planner) afterLastFactoring(last *Outcome) move {
	k := len(p.outcomes) - 1
	for k >= 0 && p.outcomes[k].Action != Iterate {
		k--
	}
	if last.status() != status.OutOfMemory || !p.Method.MayIterate() {
		if k >= 0 {
			p.needsFactors = last.Err == nil && (!p.outcomes[k].Defective || p.outcomes[k].Unproven)
		}
		return p.stop(len(p.outcomes) - 1)
	}
	p.factorsTooLarge = true
	p.explain("%v", last.Err)
	if k < 0 {
		return p.iterate(p.firstPlace)
	}
	iterated := &p.outcomes[k]
	next, more := p.placeAfter(iterated)
	switch code := iterated.status(); {
	case errors.Is(iterated.Err, ErrTooSlow):
		return p.iterate(iterated.place)
	case !more || code == status.Singular || code == status.Inconsistent:
		return p.stop(k)
	}
	return p.iterate(next)
}

// SubstitutesAlone reports whether the caller's thread alone should solve for so many loads with factors of so many entries.
func SubstitutesAlone(loads int, entries int64) bool { return loads <= 1 && entries <= quietEntries }
