package policy

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/fei-go/fei-go/internal/matrix/mixed"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// A scenario is played without a matrix: each attempt ends as the script says.
type scenario struct {
	name    string
	traits  func(*Traits)
	options func(*Options)
	script  []Outcome // one for each attempt, in order; after that all succeed
	want    string    // the attempts, with ";" where a solve ends, and "*" on its answer unless that is the last
}

func ends(code status.Code) Outcome { return Outcome{Err: status.Errorf(code, "status %d", code)} }

var (
	solved     = Outcome{}
	inaccurate = ends(status.Inaccurate)
	noMemory   = ends(status.OutOfMemory)
	brokeDown  = ends(status.Breakdown)
	atLimit    = ends(status.IterationLimit)
	noSolution = ends(status.Inconsistent).Err
	tooSlow    = Outcome{Err: ErrTooSlow}
)

// bulky is a cube of 100³ cells of a scalar problem.
func bulky() Traits {
	return Traits{
		Equations: 1e6, Ranks: 1, Loads: 1, Entries: 27e6, Symmetric: true, CommonerSign: 1e6,
		Forecast: FactorSize{Flops: 4e12, Entries: 1e9}, Model: Model{NodeSize: 1, Order: 1},
	}
}

func small(t *Traits)        { t.Equations, t.CommonerSign, t.Entries = 1000, 1000, 27e3 }
func notSymmetric(t *Traits) { t.Symmetric = false }

func narrow(t *Traits) {
	t.Stored = StoredBand{Method: Skyline, Equations: t.Equations, Flops: 100 * float64(t.Equations)}
}

func asking(method Method, fallback bool) func(*Options) {
	return func(o *Options) { o.Method, o.Fallback = method, fallback }
}

func quadratic(variance float64) func(*Traits) {
	return func(t *Traits) {
		t.Model.Order, t.Model.Variance, t.Forecast = 2, variance, FactorSize{Flops: 4e11, Entries: 2e8}
	}
}

func deck(method Method, preconditioner Preconditioner, fallback bool) func(*Options) {
	return func(o *Options) {
		o.Method, o.Preconditioner, o.Fallback, o.Advisory = method, preconditioner, fallback, true
	}
}

func proceeding(method Method) func(*Options) {
	return func(o *Options) { o.Method, o.Fallback, o.Proceed = method, false, true }
}

func filled(fill Fill) func(*Options) {
	return func(o *Options) { deck(GMRES, ILU, true)(o); o.Fill = fill }
}

func label(s Step) string {
	var words []string
	add := func(applies bool, word any) {
		if applies {
			words = append(words, fmt.Sprint(word))
		}
	}
	add(s.NoLoad, "aside")
	add(s.Action == FactorInPlace, "in place")
	add(s.Action == Refuse, "refuse")
	add(s.Action == Factor, s.Factoring.Name(Auto, false))
	add(s.Factoring.Single, "float32")
	add(s.Factoring.KnownSingular, "singular")
	add(s.Action == Iterate, string(s.Iteration.Method)+"+"+string(s.Iteration.Preconditioner))
	add(s.Iteration.FillRatio > 0, "threshold")
	return strings.Join(words, " ")
}

// play runs so many solves, with new values for each.
func (c *scenario) play(t *testing.T, solves int) string {
	traits, options, script := bulky(), Defaults(), c.script
	if c.traits != nil {
		c.traits(&traits)
	}
	if c.options != nil {
		c.options(&options)
	}
	var all []string
	for range solves {
		var outcomes []Outcome
		var labels []string
		traits.Surveyed = false
		step, more := nextStep(traits, options, nil)
		for turns := 0; more; step, more = nextStep(traits, options, outcomes) {
			if turns++; turns > 30 {
				t.Fatalf("%s: no end after %v", c.name, labels)
			}
			switch step.Action {
			case Survey:
				traits.Surveyed = true
			case FindMUMPS:
				traits.KnowsMUMPS = true
			default:
				outcome := solved
				if len(script) > 0 {
					outcome, script = script[0], script[1:]
				}
				outcome.Step = step
				outcomes, labels = append(outcomes, outcome), append(labels, label(step))
			}
		}
		if step.Answer < len(labels)-1 {
			labels[step.Answer] += "*"
		}
		all = append(all, strings.Join(labels, ", "))
		traits.Experience = step.Experience
		traits.ForgetValues()
	}
	return strings.Join(all, "; ")
}

func TestScenarios(t *testing.T) {
	onRanks := func(mumps bool) func(*Traits) { return func(t *Traits) { t.Ranks, t.HasMUMPS = 4, mumps } }
	for _, c := range []scenario{
		{"small", small, nil, nil, "ldlt"},
		{"bulky", nil, nil, nil, "auto+amg"},
		{"slender", func(t *Traits) { t.Forecast, t.Model.NodeSize = FactorSize{Flops: 1e9, Entries: 2e7}, 3 }, nil, nil, "ldlt"},
		{"many loads", func(t *Traits) { t.Loads = 500 }, nil, nil, "ldlt"},
		{"indefinite", func(t *Traits) { t.CommonerSign = 5e5 }, nil, nil, "ldlt"},
		{"waves", func(t *Traits) { t.Model.Negative = 0.9 }, nil, nil, "ldlt"},
		{"edge elements", func(t *Traits) { t.Model.FarNegative = 0.3 }, nil, nil, "ldlt"},
		{"quadratic with a mass", func(t *Traits) { t.Model.Order, t.Model.FarNegative = 2, 0.3 }, nil, nil, "auto+amg"},
		{"quadratic", quadratic(0.2), nil, nil, "auto+amg"},
		{"fibres", quadratic(0.6), nil, nil, "ldlt"},
		{"Darcy", func(t *Traits) { t.CommonerSign, t.Mixed.Kind = 6e5, mixed.Darcy }, nil, nil, "auto+amg"},
		{"factors at hand", func(t *Traits) { t.Factored = Factoring{Engine: Direct, Symmetric: true} }, nil, nil, "ldlt"},
		{"condition wanted", nil, func(o *Options) { o.EstimateCondition = true }, nil, "ldlt"},
		{"preconditioner named", small, func(o *Options) { o.Preconditioner = Jacobi }, nil, "auto+jacobi"},

		{"cholesky gives way", notSymmetric, asking(Cholesky, true), nil, "lu"},
		{"cholesky refuses", notSymmetric, asking(Cholesky, false), []Outcome{ends(status.WrongMethod)}, "refuse"},
		{"cg gives way", notSymmetric, asking(CG, true), nil, "gmres+amg"},
		{"cg refuses", notSymmetric, asking(CG, false), []Outcome{ends(status.WrongMethod)}, "refuse"},

		{"inaccurate", small, nil, []Outcome{inaccurate}, "ldlt, lu; ldlt"},
		{"no fallback", small, asking(Direct, false), []Outcome{inaccurate}, "ldlt"},
		{"singular", small, nil, []Outcome{ends(status.Singular)}, "ldlt"},
		{"skyline doubted", nil, asking(Skyline, true), []Outcome{ends(status.Singular)}, "skyline, ldlt"},
		{"float32 too coarse", small, func(o *Options) { o.Precision = Mixed }, []Outcome{inaccurate}, "ldlt float32, ldlt; ldlt"},
		{"float64 too large", nil, asking(Direct, true), []Outcome{{Err: noMemory.Err, SingleFits: true}}, "ldlt, ldlt float32; ldlt float32"},
		{"spread", onRanks(true), asking(Direct, true), []Outcome{noMemory}, "ldlt, mumps"},
		{"no MUMPS", onRanks(false), asking(Direct, true), []Outcome{noMemory}, "ldlt"},
		{"no turns for ever", onRanks(true), asking(Direct, true), []Outcome{noMemory, inaccurate, noMemory}, "ldlt, mumps, ldlt"},
		{"plan outgrown", nil, asking(MUMPS, false), []Outcome{{Err: ErrPlanOutgrown}}, "mumps, mumps"},
		{"hidden null pivot", nil, asking(MUMPS, false), []Outcome{{Condition: 1e30}, {Condition: 1e30}}, "mumps, mumps singular; mumps"},

		{"in place", narrow, nil, nil, "in place"},
		{"in place, doubted", narrow, nil, []Outcome{inaccurate}, "in place, ldlt"},
		{"in place, no memory", narrow, nil, []Outcome{noMemory}, "in place, auto+amg"},
		{"in place, no fallback", narrow, asking(Skyline, false), []Outcome{inaccurate}, "in place, skyline"},
		{"in place, cancelled", narrow, nil, []Outcome{ends(status.Cancelled)}, "in place"},
		{"too wide", func(t *Traits) { narrow(t); t.Stored.Flops *= 1e4 }, nil, nil, "auto+amg"},

		{"too slow", nil, nil, []Outcome{tooSlow}, "auto+amg, ldlt; ldlt"},
		{"too slow, no memory", nil, nil, []Outcome{tooSlow, noMemory}, "auto+amg, ldlt, auto+amg"},
		{"outdated", nil, nil, []Outcome{{Err: ErrOutdated}}, "auto+amg, auto+amg"},
		{"indefinite after all", nil, nil, []Outcome{brokeDown}, "auto+amg, ldlt; ldlt"},
		{"breakdown", notSymmetric, nil, []Outcome{brokeDown}, "auto+amg, gmres+amg; gmres+amg"},
		{"GMRES once", func(t *Traits) { t.Symmetric, t.Indefinite = false, true }, nil, []Outcome{atLimit}, "auto+amg, gmres+ilu"},
		{"inconsistent", nil, nil, []Outcome{ends(status.Inconsistent)}, "auto+amg"},
		{"perhaps sound", nil, nil, []Outcome{{Err: noSolution, Defective: true, Unproven: true}}, "auto+amg, ldlt; ldlt"},
		{"perhaps sound, no fallback", nil, asking(CG, false), []Outcome{{Err: noSolution, Defective: true, Unproven: true}}, "cg+amg"},
		{"perhaps sound, no memory", nil, nil, []Outcome{{Err: noSolution, Defective: true, Unproven: true}, noMemory}, "auto+amg*, ldlt"},
		{"proceed by pivots", nil, proceeding(CG), []Outcome{{Err: noSolution, Defective: true}, {Err: noSolution}}, "cg+amg, ldlt"},
		{"proceed in balance", nil, proceeding(CG), []Outcome{{Err: ends(status.Singular).Err, Defective: true}}, "cg+amg"},
		{"proceed from a band", nil, proceeding(Band), []Outcome{{Err: noSolution}, {Err: noSolution}}, "band, ldlt"},
		{"forced", nil, asking(CG, false), []Outcome{atLimit}, "cg+amg"},
		{
			"all fail", notSymmetric, nil, []Outcome{atLimit, atLimit, atLimit, atLimit, noMemory},
			"auto+amg, gmres+amg, gmres+ilu, gmres+ilu threshold*, lu",
		},
		{"deck followed", nil, deck(CG, Jacobi, true), nil, "cg+jacobi"},
		{"deck too slow", nil, deck(CG, Jacobi, true), []Outcome{tooSlow}, "cg+jacobi, auto+amg; auto+amg"},
		{"deck and ours too slow", nil, deck(CG, Jacobi, true), []Outcome{tooSlow, tooSlow}, "cg+jacobi, auto+amg, ldlt; ldlt"},
		{"deck factors too much", nil, deck(Direct, Jacobi, true), nil, "auto+amg; auto+amg"},
		{"deck factors little", small, deck(Direct, Jacobi, true), nil, "ldlt"},
		{"deck's multigrid on waves", func(t *Traits) { t.Model.Negative, t.Forecast.Flops = 0.9, 1e12 }, deck(GMRES, AMG, true), nil, "ldlt"},
		{"deck at its limit", nil, deck(CG, Jacobi, true), []Outcome{atLimit}, "cg+jacobi, auto+amg; auto+amg"},
		{"deck's ILU(0)", nil, deck(GMRES, ILU, true), nil, "gmres+ilu"},
		{"deck's ILU(2)", nil, filled(Fill{FillLevel: 2}), nil, "auto+amg"},
		{"deck's ILUT", nil, filled(Fill{FillRatio: 1}), nil, "auto+amg"},
		{"deck's ILUT, tiny", func(t *Traits) { t.Equations, t.Entries = 50, 150 }, filled(Fill{FillRatio: 1}), nil, "gmres+ilu threshold"},
		{"deck's factors wanted", func(t *Traits) { t.Loads = 0 }, deck(Direct, Jacobi, true), nil, "ldlt"},
		{"deck binding", nil, deck(Direct, Jacobi, false), nil, "ldlt"},

		{"second opinion", small, asking(CG, true), []Outcome{{Undecided: true}, inaccurate}, "cg+amg*, aside ldlt, aside lu"},
		{"no second opinion", small, asking(CG, false), []Outcome{{Undecided: true}}, "cg+amg"},
	} {
		if got := c.play(t, 1+strings.Count(c.want, ";")); got != c.want {
			t.Errorf("%s: %s, want %s", c.name, got, c.want)
		}
	}
}

func TestRemainingIterationsFollowTheRate(t *testing.T) {
	for _, c := range []struct{ rate, want float64 }{{0.5, 50}, {0, mostGrowth * trialIterations}} {
		var history Convergence
		for k := 1; !history.Add(&Step{}, math.Exp(30-c.rate*float64(k))); k++ {
			if k > trialIterations {
				t.Fatal("no forecast is due")
			}
		}
		if _, got := history.Passes(1, 0); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("rate %g: %g iterations, want %g", c.rate, got, c.want)
		}
	}
}

// timeLost runs an iteration that never gains, and returns its cost by the time that it is given up.
func timeLost(traits Traits, options Options) float64 {
	traits.Surveyed = true
	step, _ := nextStep(traits, options, nil)
	for history := (Convergence{}); len(history) < 1e5; {
		if history.Add(&step, 1e10) {
			made, remaining := history.Passes(1, 0)
			if yes, _ := Worthwhile(traits, &step, made, remaining); !yes {
				return made * traits.iterationCost(step.Iteration)
			}
		}
	}
	return math.Inf(1)
}

func TestAStalledIterationLosesAShareOfTheAlternative(t *testing.T) {
	p := planner{Traits: new(bulky()), Options: Defaults()}
	factoring, _ := p.directCost(unbounded)
	if share := timeLost(*p.Traits, p.Options) / factoring; share > lostShare || share < lostShare/2 {
		t.Errorf("multigrid loses %.2f of a factorization", share)
	}
	own := p.iterativeCost()
	deck(CG, Jacobi, true)(&p.Options)
	if share := timeLost(*p.Traits, p.Options) / own; share > 2*lostShare || share < lostShare/2 {
		t.Errorf("a deck loses %.2f of our own choice", share)
	}
}

func TestADeckIsLeftOnceItsSolvesWouldHavePaidForFactors(t *testing.T) {
	traits, options := bulky(), Defaults()
	small(&traits)
	traits.Surveyed, traits.Forecast = true, FactorSize{Flops: 1e7, Entries: 1e5}
	deck(CG, Jacobi, true)(&options)
	for solves := range 10 {
		step, _ := nextStep(traits, options, nil)
		if step.Action == Factor && solves > 0 {
			return
		}
		stop, _ := nextStep(traits, options, []Outcome{{Step: step, Iterations: 60}})
		traits.Experience, traits.Preconditioned = stop.Experience, true
	}
	t.Error("the deck's method is still in use")
}

func nextStep(t Traits, o Options, outcomes []Outcome) (step Step, more bool) {
	more = Next(&step, &t, &o, outcomes)
	return step, more
}
