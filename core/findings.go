package core

import (
	"slices"

	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// Finding is one cause of a failed solve, and where it lies. docs/troubleshooting.md explains its fields.
type Finding struct {
	Kind  FindingKind
	Count int // how many there are; a search for null vectors stops at 12

	// Equations lists, in global numbers, a few of the Size equations of the first part, mechanism or
	// set of constraints. A mechanism's are those that move most. An entry has its row and its column.
	Equations []int
	Size      int
	// Nodes and Fields go with Equations, and hold -1 where the Lookup has no answer. Without one they are nil.
	Nodes, Fields []int

	Unbalanced bool  // the right-hand side acts on it, which is why there is no solution
	Bytes      int64 // the memory needed, on the rank that lacks it

	// Its null vectors are numbered from FirstVector on.
	FirstVector, Vectors int
}

// FindingKind is a kind of Finding.
type FindingKind int

// The kinds, each with what its Count counts.
const (
	FindingUntouched      = FindingKind(status.Untouched)      // equations whose rows hold no nonzero
	FindingUnsupported    = FindingKind(status.Unsupported)    // parts that move as a whole, and meet no Dirichlet equation
	FindingMechanism      = FindingKind(status.Mechanism)      // other motions that nothing resists
	FindingDependent      = FindingKind(status.Dependent)      // constraints that follow from others
	FindingConflicting    = FindingKind(status.Conflicting)    // the same, where the values of some contradict the others
	FindingTieOnDirichlet = FindingKind(status.TieOnDirichlet) // constraints on Dirichlet equations alone
	FindingNotFiniteEntry = FindingKind(status.NotFiniteEntry) // the first NaN or Inf in A
	FindingNotFiniteLoad  = FindingKind(status.NotFiniteLoad)  // the first in b
	FindingUnsymmetric    = FindingKind(status.Unsymmetric)    // the mirrored entries that differ most: a row and a column
	FindingIndefinite     = FindingKind(status.Indefinite)     // negative eigenvalues, of which the method allows none
	FindingMemory         = FindingKind(status.Memory)         // work that does not fit
)

// Findings returns the known causes of the last solve's failure. They are the same on all ranks.
func (s *System) Findings() []Finding {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	var findings []Finding
	for _, f := range s.settings.Report.Findings {
		findings = append(findings, Finding{
			FindingKind(f.Kind), f.Count, slices.Clone(f.Equations), f.Size, slices.Clone(f.Nodes), slices.Clone(f.Fields),
			f.Unbalanced, f.Bytes, f.FirstVector, f.Vectors,
		})
	}
	return findings
}

// locateFindings has the owner of each equation in the findings look up its node and field. Collective.
func (s *System) locateFindings() {
	lookup, report := s.model.lookup, &s.settings.Report
	if len(report.Findings) == 0 || !comm.Any(s.comm, lookup.Node != nil) {
		return
	}
	report.Findings = slices.Clone(report.Findings) // the solver may keep its own
	for k := range report.Findings {
		f := &report.Findings[k]
		for _, equation := range f.Equations {
			node, field := -1, -1
			if lookup.Node != nil && s.owns(int32(equation)) {
				node = max(-1, lookup.Node(equation))
			}
			if node >= 0 && lookup.Field != nil {
				field = max(-1, lookup.Field(equation))
			}
			f.Nodes, f.Fields = append(f.Nodes, comm.Reduce(s.comm, node, comm.Max)), append(f.Fields, comm.Reduce(s.comm, field, comm.Max))
		}
	}
}

// NullVector sets y, one value for each owned equation, to one of the findings' vectors with A y = 0.
// Its largest entry is 1.
func (s *System) NullVector(index int, y []float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.open(); err != nil {
		return err
	}
	return s.settings.NullVector(index, y)
}
