package policy

import "math"

// Convergence follows an iteration. For each step it holds the logarithm of the least factor, so far, by which the
// residual exceeds its target.
type Convergence []float64

// Add notes that factor after an iteration of a step, and reports whether it is time to ask if the rest is Worthwhile.
func (c *Convergence) Add(step *Step, excess float64) (due bool) {
	now := math.Log(excess)
	if done := len(*c); done > 0 {
		now = min(now, (*c)[done-1])
	}
	*c = append(*c, now)
	trial := trialIterations
	if step.isAdvice() || step.Action == Reuse {
		trial = adviceIterations
	}
	return len(*c) >= trial && len(*c)%forecastInterval == 0
}

// Passes returns the work of so many lanes like this one, so far and to come, in iterations on one vector. It takes the
// rate of the latter half so far, and counts the lanes that will follow.
func (c Convergence) Passes(lanes, following int) (made, remaining float64) {
	done := len(c)
	rate := (c[done/2-1] - c[done-1]) / float64(done-done/2)
	rest := float64(mostGrowth * done)
	if c[done-1] < rate*rest {
		rest = c[done-1] / rate
	}
	return float64(done) * passes(lanes), rest*passes(lanes) + (float64(done)+rest)*passes(following)
}

// Worthwhile reports whether the iteration of a step should go on, rather than give way to a factorization or, if it is
// a deck's, to the automatic choice. That may not be known until there has been a Forecast.
func Worthwhile(t Traits, step *Step, made, remaining float64) (yes, known bool) {
	p := planner{Traits: &t, Options: step.Options}
	if step.Action == Reuse {
		return remaining*p.correctionCost() < p.refactorCost(), true
	}
	each := p.iterationCost(step.Iteration)
	spent, left := made*each, remaining*each
	if step.isAdvice() {
		spent += p.setUpCost(step.Iteration.Preconditioning)
		own, known := p.ownCost(max(left, (spent+left)/adviceMargin))
		return spent+left < adviceMargin*own && (spent < lostShare*own || left < own), known
	}
	if least, known := p.directCost(left); known && left < least && remaining < lostShare*made { // all but done: not worth a Forecast
		return true, true
	}
	factoring, known := p.directCost(max(left, (spent+left)/(1+lostShare)))
	return left < factoring && spent+left < (1+lostShare)*factoring, known
}
