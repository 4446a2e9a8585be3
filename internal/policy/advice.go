package policy

// A deck names the methods of another backend, chosen for their speed there. They are followed while they promise to take
// less than adviceMargin times as long as the automatic choice.

const (
	tooLong   = "would take over twice as long"
	overLimit = "has reached its limit"
)

// followsAdvice reports whether the method is a deck's, and may be replaced.
func (o *Options) followsAdvice() bool { return o.Advisory && o.Fallback && !o.ChoosesFreely() }

// LeavesDeck reports whether the automatic choice stands in for a deck's method, whose settings then mean nothing.
func (o *Options) LeavesDeck() bool { return o.Advisory && o.Fallback && o.ChoosesFreely() }

// ownCost returns that of the automatic choice. As with directCost, a result above rival may be only a lower bound.
func (p *planner) ownCost(rival float64) (cost float64, known bool) {
	if p.Equations <= SmallSystem {
		return p.directCost(rival)
	}
	afresh := p.supposing()
	afresh.Preconditioned, afresh.iterations = false, 0
	iterating := afresh.iterativeCost()
	factoring, known := p.directCost(min(rival, iterating))
	return min(factoring, iterating), known
}

// weighAdvice overrules a method whose cost can be told beforehand: a factorization, multigrid, or any that has solved
// with these values. The rate of another shows only in a trial, so that is skipped where it alone costs too much.
func (p *planner) weighAdvice() (known bool) {
	var advised float64
	margin, all := float64(adviceMargin), p.supposing()
	known = true
	switch it := p.requested(); {
	case p.Equations <= SmallSystem && !p.Method.MayIterate(), p.Factored.Engine != "", p.EstimateCondition, p.Loads == 0:
		return true
	case !p.Method.MayIterate():
		advised, known = p.directCost(unbounded)
	case p.Preconditioned && p.served > 0: // ours would have shared its set-up among all the loads so far
		all.Loads += p.served
		advised = p.spent * float64(all.Loads) / float64(p.served)
	case it.Preconditioner == AMG && p.Equations > SmallSystem: // whose Model is known
		advised = p.iterativeCost()
	default:
		advised, margin = p.setUpCost(it.Preconditioning)+adviceIterations*passes(2)*p.iterationCost(it), trialShare
		if advised < freeTrial {
			return true
		}
	}
	own, ownKnown := all.ownCost(advised / margin)
	if known && ownKnown && advised > margin*own {
		p.overrule(tooLong)
	}
	return known && ownKnown
}

// overrule leaves the deck's method for as long as the pattern and the deck stay.
func (p *planner) overrule(why string) {
	p.Preconditioned = p.Preconditioned && p.requested().Preconditioner == AMG
	p.ofRequest = ofRequest{request: p.request, overruled: true}
	p.iterations = 0
	p.takeOver()
	p.explain("our own choice took over, as the deck's method %s", why)
}

func (p *planner) takeOver() {
	if !p.Method.MayIterate() { // such a deck expects more than its tolerance says
		p.Tolerance, p.ForFactors = min(p.Tolerance, Defaults().Tolerance), true
	}
	p.Method, p.Preconditioner = Auto, AutoPreconditioner
	p.MaxIterations = max(p.MaxIterations, Defaults().MaxIterations)
}
