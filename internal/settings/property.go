package settings

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/solve"
	"github.com/fei-go/fei-go/internal/sys/fault"
)

// Size is what the properties say of a system itself.
type Size struct{ Equations, Owned, First, OwnedEntries int }

// subject is what the properties describe.
type subject struct {
	*solve.Report
	Size
}

var numericProperties = map[string]func(s subject) float64{
	"status":         func(s subject) float64 { return float64(s.Status) },
	"iterations":     func(s subject) float64 { return float64(s.Iterations) },
	"residual":       func(s subject) float64 { return s.Residual },
	"backwardError":  func(s subject) float64 { return s.BackwardError },
	"errorEstimate":  func(s subject) float64 { return s.Error },
	"factorEntries":  func(s subject) float64 { return float64(s.FactorEntries) },
	"factorFlops":    func(s subject) float64 { return s.FactorFlops },
	"threads":        func(s subject) float64 { return float64(s.Threads) },
	"analyses":       func(s subject) float64 { return float64(s.Analyses) },
	"factorizations": func(s subject) float64 { return float64(s.Factorizations) },
	"analysisTime":   func(s subject) float64 { return s.AnalysisTime.Seconds() },
	"factorTime":     func(s subject) float64 { return s.FactorTime.Seconds() },
	"solveTime":      func(s subject) float64 { return s.SolveTime.Seconds() },
	"totalTime": func(s subject) float64 {
		return (s.AnalysisTime + s.FactorTime + s.SolveTime).Seconds()
	},
	"method": func(s subject) float64 {
		return float64(max(0, slices.Index(methods, s.Method)-slices.Index(methods, policy.Direct)))
	},
	"negativePivots": func(s subject) float64 {
		if !s.Inertia {
			return -1
		}
		return float64(s.NegativePivots)
	},
	"nullPivots":     func(s subject) float64 { return float64(s.NullPivots) },
	"condition":      func(s subject) float64 { return s.Condition },
	"equations":      func(s subject) float64 { return float64(s.Equations) },
	"ownedEquations": func(s subject) float64 { return float64(s.Owned) },
	"firstEquation":  func(s subject) float64 { return float64(s.First) },
	"ownedEntries":   func(s subject) float64 { return float64(s.OwnedEntries) },
}

var textProperties = map[string]func(s subject) string{
	"method":         func(s subject) string { return string(s.Method) },
	"preconditioner": func(s subject) string { return string(s.Preconditioner) },
	"precision":      func(s subject) string { return string(s.Precision) },
	"reason":         func(s subject) string { return s.Reason },
	"warning": func(s subject) string {
		var texts []string
		for _, w := range s.Warnings {
			texts = append(texts, w.Text)
		}
		return strings.Join(texts, "; ")
	},
	"message": func(s subject) string { return s.Message },
}

// IsSize reports whether a property counts equations or entries.
func IsSize(name string) bool {
	return slices.Contains([]string{"equations", "ownedequations", "ownedentries"}, strings.ToLower(name))
}

// Property returns a number about a system of this size or its last solve, by a name in any letter case.
func (s *Settings) Property(name string, size Size) (float64, error) {
	get, err := findProperty(numericProperties, name)
	if err != nil {
		return 0, err
	}
	return get(subject{&s.Report, size}), nil
}

// PropertyText is Property in words.
func (s *Settings) PropertyText(name string, size Size) (string, error) {
	get, err := findProperty(textProperties, name)
	if err != nil {
		value, err := s.Property(name, size)
		return strconv.FormatFloat(value, 'g', 15, 64), err
	}
	return get(subject{&s.Report, size}), nil
}

func findProperty[F any](table map[string]F, name string) (get F, err error) {
	if get, spelt := table[name]; spelt {
		return get, nil
	}
	for key, get := range table {
		if strings.EqualFold(key, name) {
			return get, nil
		}
	}
	return get, fault.New(fault.Range, "no property is called %.80q; the numbers are %s, and the texts %s", name,
		strings.Join(slices.Sorted(maps.Keys(numericProperties)), ", "), strings.Join(slices.Sorted(maps.Keys(textProperties)), ", "))
}
