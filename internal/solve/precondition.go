package solve

import (
	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// lent is the inverse that the caller's own iteration is using. The zero value is none.
type lent struct {
	values  uint64
	options policy.Options
	report  Report
}

// Precondition sets z[k] ≈ A⁻¹ r[k], by the factors or the preconditioner with which a solve would begin. It stays the same
// linear operator until the matrix or the options change, or Solve is called. Nothing judges z. Collective.
func (s *Solver) Precondition(a System, r, z [][]float64, options Options) Report {
	ranks := a.A.Comm
	if comm.Any(ranks, s.lent.values != a.Values || s.lent.options != options.Options) {
		options.setUpOnly, s.iteration.inverse.Lag.Refused = true, true // no iteration of ours would see old coarse levels fail
		report := s.Solve(a, nil, nil, options)
		if report.Status == status.Solved && !s.factors.factored && !s.iteration.current { // it was told to proceed
			report.Fail(status.Errorf(status.Breakdown, "there is no preconditioner: %s", report.Warnings[len(report.Warnings)-1].Text))
		}
		if report.Status != status.Solved {
			return report
		}
		s.lent = lent{a.Values, options.Options, report}
	}

	report, team := s.lent.report, s.Team(ranks, options.Threads)
	if s.factors.factored {
		inverse := substitution{engine: s.factors.engine, ranks: ranks}
		inverse.ApplyAll(team, z, r)
		report.Fail(inverse.err)
		return report
	}
	settings := krylov.Settings{Method: krylovMethods[report.Method]}
	s.iteration.inverse.Lend(&settings)
	for k := range z {
		settings.Preconditioner.Apply(team, z[k], r[k])
	}
	return report
}
