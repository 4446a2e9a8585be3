package factor

import (
	"errors"

	"github.com/fei-go/fei-go/internal/factor/multifrontal"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// frontal is the library's own sparse factorization, on one rank.
type frontal struct {
	matching multifrontal.Matching
	analysis *multifrontal.Analysis
	matrix   *multifrontal.Matrix // between Analyze and Factor
	team     *par.Team            // for that Factor
	factors  multifrontal.Factors
	single   bool // the precision of the factors
}

// Analyze must follow Free if the pattern is new.
func (m *frontal) Analyze(r *Request) (Plan, error) { return m.analyze(r, nil) }

// analyze follows the ordering, if one is given.
func (m *frontal) analyze(r *Request, ordering *multifrontal.Ordering) (plan Plan, err error) {
	if m.factors != nil {
		m.factors.Rest()
	}
	if r.Fronts { // a verdict gets the best scaling
		m.matching = multifrontal.Matching{}
	}
	m.matrix = multifrontal.PrepareAgain(&m.matching, r.A.Local, r.Survey, r.Symmetric, r.Team)
	if r.Border != nil {
		m.matrix.SetBorder(&r.Border.Border)
	}
	plan.Fresh = m.analysis == nil || !m.analysis.Fits(m.matrix)
	if plan.Fresh {
		m.freeFactors()
		if ordering != nil {
			m.analysis, err = ordering.Analyze(m.matrix, r.Team)
		} else {
			m.analysis, err = multifrontal.AnalyzeWithin(r.admitOrdering, m.matrix, r.Team)
		}
		if err != nil {
			return plan, err
		}
	}
	if r.Single != m.single {
		m.freeFactors()
		m.single = r.Single
	}
	elementBytes := 8
	if m.single {
		elementBytes = 4
	}
	if m.factors != nil {
		plan.Held = m.factors.Bytes()
	}
	plan.Beside = m.analysis.OwnBytes()
	fits := func(bytes int64) bool {
		return mem.FitsBeside(r.Copies+r.Beside()+plan.Beside, "", bytes, plan.Held, r.MemoryLimit) == nil
	}
	// More threads keep more fronts alive. Fewer give the same factors, so they are the first thing to give up.
	kept := m.analysis.KeptBytes(m.matrix, elementBytes)
	for m.team = r.Team; ; m.team = par.NewTeam(m.team.Size() / 2) {
		plan.Cost = m.analysis.Cost(m.matrix, elementBytes, m.team)
		m.matrix.MayKeep = fits(plan.Bytes + kept)
		if m.matrix.MayKeep && m.factors != nil { // the first factors have none to compare with, and keep nothing
			plan.Kept = kept
		}
		if m.matrix.MayKeep || m.team == nil || fits(plan.Bytes) {
			return plan, nil
		}
	}
}

// admitOrdering refuses an ordering that exceeds memoryLimit. One of a few megabytes goes ahead, so that a refusal can tell
// what the factors need.
func (r *Request) admitOrdering(bytes int64) error {
	if r.MemoryLimit == 0 || bytes <= mem.SurelyThere {
		return nil
	}
	return mem.FitsBeside(8*survey.Vectors*int64(r.A.Owned())+r.gathered+r.Copies, "ordering the equations", bytes, bytes, r.MemoryLimit)
}

func (m *frontal) Factor(r *Request) (Facts, error) {
	switch {
	case m.factors != nil:
	case m.single:
		m.factors = multifrontal.NewFactors[float32](m.analysis)
	default:
		m.factors = multifrontal.NewFactors[float64](m.analysis)
	}
	matrix := m.matrix
	m.matrix = nil
	if err := m.factors.Compute(matrix, m.team, r.Poll); err != nil {
		m.freeFactors()
		if errors.Is(err, multifrontal.ErrOverflow) {
			err = status.Errorf(status.NotFinite, "%v", err)
		}
		return Facts{}, err
	}
	return Facts{Summary: m.factors.Summary(), Scaling: &matrix.Scaling}, nil
}

func (m *frontal) Solve(team *par.Team, vectors ...[]float64) error {
	return m.factors.Solve(team, vectors...)
}

func (m *frontal) SolveTransposed(team *par.Team, vectors ...[]float64) error {
	return m.factors.SolveTransposed(team, vectors...)
}

func (m *frontal) Free() {
	m.freeFactors()
	*m = frontal{}
}

func (m *frontal) freeFactors() {
	if m.factors != nil {
		m.factors.Free()
		m.factors = nil
	}
}
