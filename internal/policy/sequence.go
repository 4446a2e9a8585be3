package policy

import (
	"cmp"
	"math"

	"github.com/fei-go/fei-go/internal/sys/status"
)

// Where the automatic choice has factored a large matrix and the values then change, there are three ways on: to iterate with
// the factors at hand, to factor in float32 and refine, or to factor as before. All end at the same backward error.

// EarlierFactors describe those at hand, if they are of earlier values in this pattern and have shown them to be regular.
type EarlierFactors struct {
	Factoring
	Definite  bool
	Condition float64
	Spared    float64 // the share of their work that was not done again
	// Change is how far the sizes of the rows have moved apart since, from 0 to 1. LastChange is the same since the last values.
	Change, LastChange float64
}

// ofSequence is what the values so far have taught.
type ofSequence struct {
	ratePerChange float64 // by which an iteration with earlier factors has reduced the residual; 0 until one has run
	regret        float64 // what such iterations have cost more than they would have with the factors of the values before
	lastLoads     int     // that the last values were solved for
}

// factorOrReuse returns the cheapest way to the answer of a factorization.
func (p *planner) factorOrReuse(why string) move {
	if !p.isInSequence() {
		p.explain("%s", why)
		return p.firstFactoring(Direct)
	}
	if p.mayReuse() && p.regret+p.reuseCost(p.Earlier.Change) < p.refactorCost() {
		p.explain("iterating with the factors of earlier values, as these have changed little")
		method := GMRES
		if p.Earlier.Definite && p.Symmetric {
			method = CG
		}
		return move{Action: Reuse, Iteration: Iteration{method, Preconditioning{Preconditioner: Factors}}, MayYield: true}
	}
	p.explain("%s", why)
	return p.refactor()
}

// isInSequence reports whether the caller wants only answers, and there are earlier factors to learn from.
func (p *planner) isInSequence() bool {
	return p.Earlier.Engine == Direct && p.Loads > 0 && !p.SetsUp && !p.EstimateCondition && !p.NeedsDeterminant
}

func (p *planner) mayReuse() bool {
	return p.Earlier.Condition < CorrectedCondition && p.Loads < MostLanes && !p.reuseFailed && !p.Turned
}

// refactor factors new values, in float32 if that gains more than refining all their loads will lose.
func (p *planner) refactor() move {
	saved := singleSaving * p.factorCost()
	if !p.Earlier.Single {
		saved *= 1 - p.Earlier.Spared
	}
	refining := p.refiningCost(max(p.Loads, p.lastLoads) + 1)
	p.singlePays = p.Precision == AutoPrecision && !p.singleTooCoarse && p.Earlier.Condition < singleCondition && saved > refining
	if p.singlePays {
		p.explain("in float32, as that is quicker and refinement makes up for it")
	}
	if p.regret = 0; !p.reuseFailed && p.ratePerChange > usualRatePerChange {
		p.ratePerChange *= forgiveness
	}
	return p.firstFactoring(Direct)
}

// useFactorsAtHand leaves float32 once refining has cost as much as factors in float64, or the caller wants more than answers.
func (p *planner) useFactorsAtHand() {
	if p.singlePays {
		p.spent += p.refiningCost(p.Loads)
		p.singlePays = p.spent < p.factorCost() && p.Loads > 0 && !p.SetsUp && !p.EstimateCondition && !p.NeedsDeterminant
		if !p.singlePays {
			p.explain("factoring in float64, as these values are put to more use")
			return
		}
	}
	p.explain("using the factors at hand")
}

// afterReuse notes how quickly the iteration went. If it has failed, new factors give the verdict.
func (p *planner) afterReuse(last *Outcome) move {
	if last.status() == status.Cancelled {
		return p.stop(len(p.outcomes) - 1)
	}
	if seen := last.Rate / max(p.Earlier.Change, epsilon); last.Rate > tellingRate || seen < p.ratePerChange {
		p.ratePerChange = seen
	}
	if last.Err != nil {
		p.explain("factoring, as the earlier factors no longer serve: %v", last.Err)
		p.reuseFailed = true
		return p.refactor()
	}
	p.regret += p.reuseCost(p.Earlier.Change)
	if p.loads == 0 { // new factors would not have served these values for nothing either
		p.regret -= min(p.reuseCost(p.Earlier.Change), p.reuseCost(p.Earlier.LastChange))
	}
	return p.stop(len(p.outcomes) - 1)
}

// reuseCost returns that of all the loads that these values are likely to get, with the factors of others that differ by change.
func (p *planner) reuseCost(change float64) float64 {
	rate := cmp.Or(p.ratePerChange, usualRatePerChange) * max(change, epsilon)
	if rate >= 1 {
		return unbounded
	}
	// The first residual is about the root of the condition under the size of x.
	iterations := 1 + math.Log(TargetError*math.Sqrt(p.Earlier.Condition))/math.Log(rate)
	later := max(0, p.lastLoads-p.loads-p.Loads)
	return iterations * (passes(p.Loads+1) + float64(later)) * p.correctionCost()
}

// correctionCost returns that of a substitution and a product with the matrix.
func (t *Traits) correctionCost() float64 {
	read := t.Analysis.Entries
	if t.Symmetric {
		read *= 2
	}
	return substitutionPerEntry*read + t.sharedCost(iterationPerByte*entryBytes, iterationPerRow)
}

// refiningCost returns what float32 factors add to the cost of so many loads.
func (t *Traits) refiningCost(loads int) float64 {
	return singleRefinements * passes(loads) * t.correctionCost()
}

func (t *Traits) factorCost() float64 {
	cost, _ := t.directCost(unbounded)
	return cost
}

// refactorCost returns that of factoring as last time, and solving.
func (t *Traits) refactorCost() float64 {
	share := 1 - t.Earlier.Spared
	if t.Earlier.Single {
		return share*(1-singleSaving)*t.factorCost() + t.refiningCost(t.Loads+1)
	}
	return share*t.factorCost() + (1-share)*passes(t.Loads+1)*t.correctionCost()
}
