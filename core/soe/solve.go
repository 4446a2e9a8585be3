package soe

import (
	"math"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/solve"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// determinant is that of A as it was at the last solve.
type determinant struct {
	known bool
	sign  int
	log   float64

	solved bool // perhaps by a method that gives none
	stamp  uint64
	report solve.Report // of that solve
}

// Solve sets x to the solution. If there is no good one, the error is a *core.SolveError, and x is 0
// or the best that was found.
func (s *System) Solve() (report core.Report, err error) {
	err = s.do(func() error {
		report, err = s.run(func(options solve.Options) solve.Report {
			options.NeedsDeterminant = s.needsDeterminant
			outcome := s.a.solve(s.b, s.x, options)
			s.noteDeterminant(outcome)
			return outcome
		})
		return err
	})
	return report, err
}

// run gives a solve the system's options, and keeps its report for the properties.
func (s *System) run(solver func(solve.Options) solve.Report) (core.Report, error) {
	options, err := s.settings.Begin()
	if err != nil {
		return core.Report{}, err
	}
	s.settings.Report = solver(options)
	summary, failed := s.settings.End()
	if failed {
		err = &core.SolveError{Status: core.Status(s.settings.Report.Status), Message: s.settings.Report.Message}
	}
	return core.Report(summary), err
}

func (s *System) noteDeterminant(r solve.Report) {
	switch {
	case s.a.n == 0:
		s.determinant = determinant{known: true, sign: 1}
	case r.Status == status.Singular || r.Status == status.Inconsistent || r.Status == status.Solved && math.IsInf(r.LogDeterminant, -1):
		s.determinant = determinant{known: true, log: math.Inf(-1)}
	case r.Status == status.Solved:
		s.determinant = determinant{r.Sign != 0, r.Sign, r.LogDeterminant, true, s.a.stamp, r}
	default:
		s.determinant = determinant{}
	}
}

// LogDeterminant returns the determinant of A at the last solve, as sign·exp(log). The sign of a
// singular matrix is 0. After an iterative solve it factors A, which must not have changed. If the
// property "precision" is mixed, it may be only as accurate as the float32 factors.
func (s *System) LogDeterminant() (sign int, log float64, err error) {
	err = s.do(func() error {
		d := s.determinant
		// Until a determinant is asked for, a sequence may be factored in float32 only to save time.
		rough := !s.needsDeterminant && d.report.Precision == policy.Mixed && s.settings.Precision != policy.Mixed
		s.needsDeterminant = true
		if (!d.known || rough) && d.solved && d.stamp == s.a.stamp {
			if err := s.factorForDeterminant(); err != nil {
				return err
			}
		}
		if !s.determinant.known {
			return fault.New(fault.State, "there is no determinant until A has been solved")
		}
		sign, log = s.determinant.sign, s.determinant.log
		return nil
	})
	return sign, log, err
}

// Determinant is LogDeterminant as one number, which overflows or underflows in all but small systems.
func (s *System) Determinant() (float64, error) {
	sign, log, err := s.LogDeterminant()
	return float64(sign) * math.Exp(log), err
}

func (s *System) factorForDeterminant() error {
	both, err := mem.Alloc[float64](2 * s.a.n)
	if err != nil {
		return err
	}
	defer mem.Free(both)
	noLoad, x := both[:s.a.n], both[s.a.n:] // b may have changed, and has no say in the determinant
	last := s.determinant.report
	_, err = s.run(func(options solve.Options) solve.Report {
		options.Method, options.AllowSingular = policy.Direct, true
		outcome := s.a.solve(noLoad, x, options)
		if outcome.Status != status.OutOfMemory && outcome.Status != status.Cancelled { // these may be tried again
			s.noteDeterminant(outcome)
		}
		if outcome.Status != status.Solved {
			return outcome
		}
		// The properties go on describing the solve that gave x.
		last.Analyses, last.Factorizations = outcome.Analyses, outcome.Factorizations
		return last
	})
	return err
}
