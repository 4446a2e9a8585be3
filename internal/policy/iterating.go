package policy

import (
	"errors"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/mixed"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// KrylovMethod replaces Auto by the cheapest method that fits the matrix and the preconditioner.
func (t *Traits) KrylovMethod(it Iteration) Method {
	switch {
	case it.Method != Auto:
		return it.Method
	case it.Preconditioner == AMG && t.Mixed.Kind == mixed.Darcy: // whose rows are so short that a basis costs more than they do
		return BiCGStab
	case it.Preconditioner == AMG && t.Mixed.Kind != mixed.None: // which is block-triangular
		return GMRES
	case t.Symmetric && t.Indefinite:
		return MINRES
	case t.Symmetric:
		return CG
	case t.Indefinite:
		return GMRES
	}
	return BiCGStab
}

// UsualRestart returns the length of a GMRES cycle, unless the caller sets one.
func (t *Traits) UsualRestart() int {
	if t.Mixed.Kind == mixed.Oseen {
		return flowRestart
	}
	return usualRestart
}

// checkSymmetry refuses an iteration that the matrix is too unsymmetric for, or says what takes its place.
func (p *planner) checkSymmetry() error {
	if !p.Symmetric && (p.Method == CG || p.Method == MINRES) {
		if !p.Fallback {
			return unsymmetric("solver %s needs a symmetric matrix, and this one is not: use solver gmres", p.Method)
		}
		p.explain("%s gave way to gmres, as the matrix is not symmetric", p.Method)
	}
	if !p.Symmetric && p.Preconditioner == IC {
		if !p.Fallback {
			return unsymmetric("preconditioner ic needs a symmetric matrix, and this one is not: use ilu")
		}
		p.explain("ic gave way to ilu, as the matrix is not symmetric")
	}
	return nil
}

// requested returns the iteration that the options ask for, or the nearest that fits the matrix.
func (p *planner) requested() Iteration {
	it := Iteration{p.Method, Preconditioning{Preconditioner: p.Preconditioner}}
	if !p.Symmetric && (it.Method == CG || it.Method == MINRES) {
		it.Method = GMRES
	}
	switch it.Preconditioner {
	case AutoPreconditioner:
		it.Preconditioner = AMG
	case Jacobi:
		it.Sweeps = p.Sweeps
	case ILU, IC:
		it.Fill, it.Definite = p.Fill, p.Symmetric && (it.Preconditioner == IC || it.Method != GMRES && it.Method != BiCGStab)
		if !p.Symmetric {
			it.Preconditioner = ILU
		}
	}
	return it
}

// chain returns the iterations to try in turn.
func (p *planner) chain() []Iteration {
	chain := []Iteration{p.requested()}
	if !p.Fallback {
		return chain
	}
	chain = append(chain, multigrid, Iteration{GMRES, multigrid.Preconditioning})
	if !p.Symmetric {
		chain = append(chain, Iteration{GMRES, Preconditioning{Preconditioner: ILU}})
	}
	return append(chain, Iteration{GMRES, Preconditioning{Preconditioner: ILU, Fill: lastResortFill}})
}

// placeAfter returns the next place in the chain that would not repeat an attempt, and false at its end.
func (p *planner) placeAfter(o *Outcome) (int, bool) {
	chain := p.chain()
	for place := o.place + 1; place < len(chain); place++ {
		it := chain[place]
		if !slices.ContainsFunc(p.outcomes, func(made Outcome) bool {
			return made.Action == Iterate && made.Iteration.Preconditioning == it.Preconditioning &&
				p.KrylovMethod(made.Iteration) == p.KrylovMethod(it)
		}) {
			return place, true
		}
	}
	return 0, false
}

func (p *planner) canFactor() bool { return p.Fallback && !p.factorsTooLarge }

// iterate takes the iteration at a place in the chain. The one that the caller asks for in our words gets all its iterations.
func (p *planner) iterate(place int) move {
	chain := p.chain()
	place = min(place, len(chain)-1)
	mayYield := p.canFactor() && (place > 0 || p.ChoosesFreely()) || place == 0 && p.followsAdvice()
	return move{Action: Iterate, Iteration: chain[place], place: place, MayYield: mayYield}
}

// afterIterating follows a failure by a factorization if that seems the quicker way, and otherwise by the next iteration.
func (p *planner) afterIterating(last *Outcome) move {
	code := last.status()
	next, more := p.placeAfter(last)
	switch {
	case errors.Is(last.Err, ErrOutdated):
		step := p.iterate(last.place)
		step.Made = last.Iterations
		return step
	case p.needsPivots(last):
		p.explain("factoring, as only that can settle a matrix so near to singular")
		return p.firstFactoring(Direct)
	case code == status.Solved || code == status.Singular:
		p.firstPlace, p.iterations = last.place, 0
		if last.Iteration.Preconditioner == AMG {
			p.iterations = last.Iterations
		}
		p.spent += passes(p.Loads) * float64(last.Iterations) * p.iterationCost(last.Iteration)
		p.served += p.Loads
		return p.stop(len(p.outcomes) - 1)
	case code == status.Inconsistent || code == status.Cancelled || !more && !p.canFactor():
		return p.stop(len(p.outcomes) - 1)
	}
	p.explain("%v", last.Err)
	switch {
	case errors.Is(last.Err, ErrTooSlow) && last.isAdvice():
		p.overrule(tooLong)
		return p.choose()
	case code == status.IterationLimit && last.isAdvice(): // which would cut the rest of the chain short too
		p.overrule(overLimit)
		return p.choose()
	case !p.canFactor():
		return p.iterate(next)
	case more && !p.noIterationIsBetter(last):
		iterating := p.multigridCost(p.iterationsAfter(last), true)
		switch factoring, known := p.directCost(iterating); {
		case !known:
			return move{Action: Forecast}
		case factoring >= iterating:
			return p.iterate(next)
		}
	}
	p.explain("a factorization took over")
	return p.firstFactoring(Direct)
}

// iterationsAfter returns what multigrid is expected to take after a failure. Its own breakdown on a symmetric matrix shows
// that to be indefinite.
func (p *planner) iterationsAfter(last *Outcome) float64 {
	if last.Iteration.Preconditioner == AMG && p.Symmetric {
		return hopelessIterations * p.digits()
	}
	return p.iterationsPerDigit() * p.digits()
}

// needsPivots reports whether an iteration's verdict of singular is left to a factorization: to tell a sound model from a
// mechanism, or to proceed with a load that the mechanism cannot carry.
func (p *planner) needsPivots(last *Outcome) bool {
	code := last.status()
	unsolved := code != status.Solved && code != status.Singular && code != status.Cancelled
	return !p.factorsTooLarge && (p.Fallback && last.Unproven || p.Proceed && last.Defective && unsolved)
}

// noIterationIsBetter reports whether a factorization follows a failed iteration whatever it costs.
func (p *planner) noIterationIsBetter(last *Outcome) bool {
	return errors.Is(last.Err, ErrTooSlow) || p.Equations <= SmallSystem ||
		last.Iteration.Preconditioner == AMG && p.Symmetric && last.status() != status.Breakdown
}
