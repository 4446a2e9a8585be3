// Package policy decides what a solve tries next. It is a pure function of numbers: it has no matrix, no clock and no
// communication, so all ranks and all thread counts decide alike. Its costs and thresholds are in table.go.
package policy

import (
	"fmt"

	"github.com/fei-go/fei-go/internal/sys/status"
)

// Next sets the step that follows the outcomes of a solve so far, and returns false if that is the Stop. It may change the
// traits, which are too large to copy for each step of a small solve.
func Next(step *Step, t *Traits, o *Options, outcomes []Outcome) bool {
	own := Loaded(outcomes)
	decide(step, t, o, outcomes[:own])
	if step.Action == Stop && NeedsOpinion(&outcomes[step.Answer]) && !t.HasOpinion {
		var opinion Step
		t := *t
		t.Stored, t.Analysis, t.Factored, t.Earlier = StoredBand{}, FactorSize{}, Factoring{}, EarlierFactors{}
		t.Preconditioned, t.Experience, t.Loads = false, Experience{}, 1
		if decide(&opinion, &t, new(Defaults()), outcomes[own:]); opinion.Action != Stop {
			*step, step.NoLoad = opinion, true
		}
	}
	return step.Action != Stop
}

// NeedsOpinion reports whether the caller's method has left it to the automatic choice to tell if the matrix is singular.
func NeedsOpinion(answer *Outcome) bool {
	return answer.Undecided && answer.Options.Fallback && !answer.Options.ChoosesFreely()
}

// Loaded returns the number of outcomes before the first of a NoLoad step.
func Loaded(outcomes []Outcome) int {
	for k := range outcomes {
		if outcomes[k].NoLoad {
			return k
		}
	}
	return len(outcomes)
}

// planner makes one decision.
type planner struct {
	*Traits
	Options
	outcomes []Outcome
	reasons  Reasons
}

// move is the part of a Step that a planner's methods hand to each other. The rest is in the planner.
type move struct {
	Action              Action
	Factoring           Factoring
	Iteration           Iteration
	MayYield            bool
	Made, Answer, place int
	Refusal             error
}

// supposing returns a planner whose traits can be changed alone.
func (p *planner) supposing() planner {
	other := *p
	other.Traits = new(*p.Traits)
	return other
}

func decide(step *Step, t *Traits, o *Options, outcomes []Outcome) {
	p := planner{Traits: t, Options: *o, outcomes: outcomes}
	m := p.next()
	step.Action, step.Factoring, step.Iteration, step.place = m.Action, m.Factoring, m.Iteration, m.place
	step.MayYield, step.Made, step.Refusal, step.Answer = m.MayYield, m.Made, m.Refusal, m.Answer
	step.NoLoad, step.Reasons, step.Options = false, p.reasons, p.Options
	step.Experience = p.Experience
}

func (p *planner) next() move {
	if len(p.outcomes) == 0 {
		if !FactorsInPlace(p.Stored, &p.Options) {
			return p.begin()
		}
		if p.Method == Auto {
			p.explain("factoring in place, as the band is narrow")
		}
		return move{Action: FactorInPlace}
	}
	last := &p.outcomes[len(p.outcomes)-1]
	if last.Action == Factor || last.Action == Iterate || last.Action == Reuse {
		p.Experience = last.Experience
		if p.overruled {
			p.takeOver()
		}
	}
	// Short of memory, Auto may still find a way by iterating.
	leavesBand := p.outcomes[0].Action == FactorInPlace && p.Fallback && (p.Method != Auto || p.outcomes[0].status() != status.OutOfMemory)
	if leavesBand {
		p.Method = Direct
	}
	switch {
	case last.Action == Factor:
		return p.afterFactoring(last)
	case last.Action == Iterate:
		return p.afterIterating(last)
	case last.Action == Reuse:
		return p.afterReuse(last)
	case last.Action != FactorInPlace || last.Err == nil || last.status() == status.Cancelled:
		return p.stop(len(p.outcomes) - 1)
	case leavesBand: // factors in place give only plain successes: a verdict takes the rows
		p.explain("%s gave way to the sparse factorization, as %v", p.Stored.Method, last.Err)
	}
	return p.begin()
}

// FactorsInPlace reports whether a solve begins on a matrix where it lies. Copying a band into compressed rows would take
// as long as factoring it. On sparse storage, a band that is asked for by name is made from the rows, which may be renumbered.
func FactorsInPlace(b StoredBand, o *Options) bool {
	switch {
	case b.Method == "" || b.Equations == 0 || o.EstimateCondition:
		return false
	case o.Method == Auto:
		return b.beatsSparse() && o.ChoosesFreely() && o.Precision != Mixed
	}
	return o.Method == b.Method && b.Entries == 0
}

// begin returns the first step on the rows.
func (p *planner) begin() move {
	p.singlePays = p.singlePays && p.Factored.Single // an earlier call may have failed to make them, or replaced them
	switch {
	case !p.Surveyed:
		return move{Action: Survey}
	case !p.Method.MayIterate() && !p.followsAdvice():
		return p.firstFactoring(p.Method)
	}
	if err := p.checkSymmetry(); err != nil {
		return move{Action: Refuse, Refusal: err}
	}
	if now := (request{p.requested(), p.Tolerance, p.MaxIterations, p.Fallback, p.ChoosesFreely(), p.Advisory}); now != p.request {
		p.ofRequest = ofRequest{request: now}
	}
	if p.overruled {
		p.takeOver()
		p.explain("keeping to our own choice, as the deck's method was too slow here")
	} else if p.followsAdvice() && !p.weighAdvice() {
		return move{Action: Forecast}
	}
	return p.choose()
}

// choose returns the first method.
func (p *planner) choose() move {
	free := p.ChoosesFreely()
	switch {
	case !p.Method.MayIterate():
		return p.firstFactoring(p.Method)
	case free && p.Equations <= SmallSystem:
		p.factorsTooLarge = false
		p.explain("factoring, as the system is small")
	case p.factorsTooLarge && (free || p.needsFactors):
		p.explain("iterating, as the factors did not fit in memory")
		return p.iterate(p.firstPlace)
	case p.needsFactors && free && p.Factored.Engine == "":
		return p.factorOrReuse("factoring, as iterating failed here before")
	case p.needsFactors && !p.singlePays:
		p.explain("factoring, as iterating failed here before")
	case !free:
		p.explain("iterating, as the parameters ask")
		return p.iterate(p.firstPlace)
	case p.Factored.Engine != "":
		p.useFactorsAtHand()
	case p.Loads == 0:
		p.explain("factoring, as the caller asks")
	case p.EstimateCondition:
		p.explain("factoring, as the condition estimate needs factors")
	default:
		return p.cheaper()
	}
	return p.firstFactoring(Direct)
}

// cheaper compares the two ways. A caller who keeps solving with one matrix gets a factorization once the iterations
// would have paid for it.
func (p *planner) cheaper() move {
	iterating := iterationMargin * p.iterativeCost()
	factoring, known := p.directCost(iterating + p.spent)
	switch {
	case !known:
		return move{Action: Forecast}
	case factoring > iterating+p.spent:
		p.explain("iterating, as factoring would take longer")
		return p.iterate(p.firstPlace)
	case factoring > iterating:
		return p.factorOrReuse("factoring, as the solves with this matrix so far would have paid for it")
	case p.unsuited() != "":
		return p.factorOrReuse("factoring, as multigrid does not suit " + p.unsuited())
	}
	return p.factorOrReuse("factoring, as iterating would gain little or nothing")
}

func (p *planner) stop(answer int) move {
	if p.outcomes[answer].Err != nil { // by the next call the caller may have made room
		p.factorsTooLarge = false
	}
	p.loads += p.Loads
	return move{Action: Stop, Answer: answer}
}

func (p *planner) explain(format string, args ...any) {
	reason := format
	if len(args) > 0 {
		reason = fmt.Sprintf(format, args...)
	}
	p.reasons = p.reasons.And(Reasons(reason))
}

// unsymmetric refuses a method that would read only one triangle.
func unsymmetric(format string, args ...any) error {
	return status.Found(status.One(status.Unsymmetric), status.WrongMethod, format, args...)
}
