package core

import (
	"slices"

	"github.com/fei-go/fei-go/internal/diagnosis"
	"github.com/fei-go/fei-go/internal/fault"
)

// Finding is one cause of a failed solve, and where it lies. docs/troubleshooting.md explains its fields.
type Finding = diagnosis.Finding

// FindingKind is a kind of Finding.
type FindingKind = diagnosis.Kind

// The kinds, each with what its Count counts.
const (
	FindingUntouched      = diagnosis.Untouched      // equations whose rows hold no nonzero
	FindingUnsupported    = diagnosis.Unsupported    // parts that move as a whole, and meet no Dirichlet equation
	FindingMechanism      = diagnosis.Mechanism      // other motions that nothing resists
	FindingDependent      = diagnosis.Dependent      // constraints that follow from others
	FindingConflicting    = diagnosis.Conflicting    // the same, where the values of some contradict the others
	FindingTieOnDirichlet = diagnosis.TieOnDirichlet // constraints on Dirichlet equations alone
	FindingNotFiniteEntry = diagnosis.NotFiniteEntry // the first NaN or Inf in A
	FindingNotFiniteLoad  = diagnosis.NotFiniteLoad  // the first in b
	FindingUnsymmetric    = diagnosis.Unsymmetric    // the method needs a symmetric matrix
	FindingIndefinite     = diagnosis.Indefinite     // negative eigenvalues, of which the method allows none
	FindingMemory         = diagnosis.Memory         // work that does not fit
)

// Findings returns the known causes of the last solve's failure. They are the same on all ranks.
func (s *System) Findings() []Finding {
	s.turn.Lock()
	defer s.turn.Unlock()
	findings := slices.Clone(s.report.Findings)
	for k := range findings {
		findings[k].Equations = slices.Clone(findings[k].Equations)
	}
	return findings
}

// NullVector sets y, one value for each owned equation, to one of the findings' vectors with A y = 0.
// Its largest entry is 1.
func (s *System) NullVector(index int, y []float64) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if err := s.open(); err != nil {
		return err
	}
	vectors := s.report.NullVectors
	if index < 0 || index >= len(vectors) {
		return fault.New(fault.Range, "index is %d, but the last solve found %d null vectors", index, len(vectors))
	}
	if len(y) != len(vectors[index]) {
		return wrongLength("values", len(y), len(vectors[index]))
	}
	copy(y, vectors[index])
	return nil
}
