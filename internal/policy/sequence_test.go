package policy

import (
	"strings"
	"testing"
)

// thinWalled has factors that cost about ten iterations with them.
func thinWalled() Traits {
	return Traits{
		Surveyed: true, Equations: 1e5, Ranks: 1, Loads: 1, Entries: 6e6, Symmetric: true, CommonerSign: 1e5,
		Analysis: FactorSize{Flops: 1.3e10, Entries: 2.7e7}, Model: Model{NodeSize: 3, Order: 1},
	}
}

// sequence plays values that have moved by the given changes in turn, and solves for so many loads with each.
// It returns F for new factors, f for ones in float32, r for a reuse that converges at a rate, and x for one that fails.
func sequence(traits Traits, options Options, condition, ratePerChange float64, loads int, changes ...float64) string {
	var played strings.Builder
	for _, change := range changes {
		traits.Earlier.Change, traits.Earlier.LastChange = traits.Earlier.Change+change, change
		for range loads {
			var outcomes []Outcome
			var step Step
			for Next(&step, &traits, &options, outcomes) {
				outcome := Outcome{Step: step, Rate: min(1, ratePerChange*traits.Earlier.Change)}
				switch {
				case step.Action == Reuse && outcome.Rate > 0.2:
					outcome.Err = ErrTooSlow
					played.WriteString("x")
				case step.Action == Reuse:
					played.WriteString("r")
				case step.Factoring != traits.Factored:
					traits.Factored, traits.Earlier = step.Factoring, EarlierFactors{}
					played.WriteString(map[bool]string{false: "F", true: "f"}[step.Factoring.Single])
				}
				outcomes = append(outcomes, outcome)
			}
			traits.Experience = step.Experience
		}
		if traits.Factored.Engine != "" {
			traits.Factored, traits.Earlier = Factoring{}, EarlierFactors{Factoring: traits.Factored, Definite: true, Condition: condition}
		}
		traits.ForgetValues()
		played.WriteString(" ")
	}
	return strings.TrimSpace(played.String())
}

func TestFloat32IsChosenForOneFactorizationOnly(t *testing.T) {
	double := Factoring{Engine: Direct, Symmetric: true}
	for name, c := range map[string]struct {
		atHand Factoring
		loads  int
	}{"solver direct has replaced the factors": {double, 1}, "they were cancelled, and the caller asks for some": {Factoring{}, 0}} {
		traits := thinWalled()
		traits.singlePays, traits.Factored, traits.Loads = true, c.atHand, c.loads
		var step Step
		if Next(&step, &traits, new(Defaults()), nil); step.Factoring != double {
			t.Errorf("%s: %+v", name, step.Factoring)
		}
	}
}

func TestSequences(t *testing.T) {
	thin, waves, auto, named, determinant := thinWalled(), thinWalled(), Defaults(), Defaults(), Defaults()
	waves.Analysis, waves.Model.Negative = FactorSize{Flops: 3e11, Entries: 1e8}, 0.9
	named.Method, determinant.NeedsDeterminant = Direct, true
	for _, c := range []struct{ name, got, want string }{
		{"small changes, then a large one", sequence(thin, auto, 1e8, 1, 1, 0, 1e-3, 1e-3, 0.5, 1e-3), "F r r F r"},
		{"values that settle away from the factors", sequence(thin, auto, 1e8, 1, 1, 0, 0.02, 1e-5, 1e-6, 1e-7, 1e-8), "F r r F r r"},
		{"a change that the rows' sizes hide is tried once", sequence(thin, auto, 1e8, 500, 1, 0, 1e-3, 1e-3, 1e-6), "F xF F r"},
		{"many loads for each matrix", sequence(thin, auto, 1e8, 1, 6, 0, 1e-3, 1e-3), "F F F"},
		{"nearly singular", sequence(thin, auto, 1e12, 1, 1, 0, 1e-3), "F F"},
		{"a named method", sequence(waves, named, 1e4, 1, 1, 0, 1e-3, 0.5), "F F F"},
		{"a determinant is wanted", sequence(waves, determinant, 1e4, 1, 1, 0, 1e-3, 0.5), "F F F"},
		{"large fronts", sequence(waves, auto, 1e4, 1, 1, 0, 0.7, 0.7, 1e-3), "F f f r"},
		{"large fronts, ill-conditioned", sequence(waves, auto, 1e7, 1, 1, 0, 0.7), "F F"},
		{"large fronts, many loads", sequence(waves, auto, 1e4, 1, 100, 0, 0.7), "F F"},
	} {
		if c.got != c.want {
			t.Errorf("%s: %q, not %q", c.name, c.got, c.want)
		}
	}
}
