package core

import (
	"github.com/fei-go/fei-go/internal/solve"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// Status is the outcome of a solve. It is the same on all ranks.
type Status int

// The outcomes.
const (
	Solved         = Status(status.Solved)         // the true residual was computed and is good
	Singular       = Status(status.Singular)       // x solves the system, but so do others
	Inconsistent   = Status(status.Inconsistent)   // the matrix is singular and no x solves the system
	IterationLimit = Status(status.IterationLimit) // an iterative method ran out of iterations
	Breakdown      = Status(status.Breakdown)      // an iterative method or its preconditioner could not go on
	Stagnation     = Status(status.Stagnation)     // an iterative method stopped making progress
	Inaccurate     = Status(status.Inaccurate)     // a direct solve missed its backward error, or x has no sure digit
	NotFinite      = Status(status.NotFinite)      // a NaN or Inf in the system, or an overflow in x
	WrongMethod    = Status(status.WrongMethod)    // the method asked for does not fit the matrix
	OutOfMemory    = Status(status.OutOfMemory)    // the method needs more memory than there is
	Unavailable    = Status(status.Unavailable)    // the method asked for is not installed
	Cancelled      = Status(status.Cancelled)      // the Monitor stopped the solve
)

// SolveError is the error of a valid solve whose status is not Solved. x then holds the best that the
// method found, or still the guess.
type SolveError struct {
	Status  Status
	Message string
}

func (e *SolveError) Error() string { return e.Message }

// Report sums up a solve; each number is the worst over its right-hand sides. Property has more.
type Report struct {
	Method        string  // as in the parameter "solver"
	Iterations    int     // Krylov iterations, or refinement steps
	Residual      float64 // ‖b - Ax‖₂ / ‖b‖₂
	BackwardError float64 // ‖b - Ax‖∞ / (‖A‖∞ ‖x‖∞ + ‖b‖∞)
}

// Solve solves for the current right-hand side. It reuses the analysis while the structure holds, and
// the factors while the values do. Collective.
func (s *System) Solve() (Report, error) {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	return s.solve(callSolve, []*loadCase{s.rhs})
}

// SolveAll solves for all right-hand sides in one pass. Collective.
func (s *System) SolveAll() (Report, error) {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	return s.solve(callSolveAll, s.cases)
}

// vectors lists those of a solve. It is kept, so that the next need not allocate.
type vectors struct {
	ids               []int
	b, x, multipliers [][]float64
	copies            []float64 // of a caller's small b
}

func (v *vectors) add(b, x, multipliers []float64) {
	v.b, v.x, v.multipliers = append(v.b, b), append(v.x, x), append(v.multipliers, multipliers)
}

// forget lets go of the caller's memory.
func (v *vectors) forget() {
	for k := range v.b {
		v.b[k], v.x[k], v.multipliers[k] = nil, nil, nil
	}
	v.ids, v.b, v.x, v.multipliers = v.ids[:0], v.b[:0], v.x[:0], v.multipliers[:0]
}

func (s *System) solve(which call, cases []*loadCase) (Report, error) {
	if err := s.deliverToSolve(which, len(cases), s.checkComplete(cases)); err != nil {
		return Report{}, err
	}
	v := &s.vectors
	defer v.forget()
	for _, c := range cases {
		v.ids = append(v.ids, c.id)
		v.add(c.b.values, c.x, c.multipliers)
	}
	options, err := s.settings.Begin(v.ids...)
	if err != nil {
		return Report{}, err
	}
	s.matrix.conditions.plan.Impose(v.b, func() { s.solveImposed(v, &options) })
	for k, c := range cases {
		c.multipliers = v.multipliers[k]
	}
	s.writeDebugFiles(cases)
	return s.outcome()
}

// system describes s.bound with its conditions applied.
func (s *System) system() solve.System {
	pattern, values := s.matrix.rows.Stamps()
	return solve.System{A: s.bound, Pattern: pattern, Values: values + s.matrix.conditions.stamp, Hints: s.hints()}
}

// solveImposed solves while s.given and b have the conditions applied, and records the report. Collective.
func (s *System) solveImposed(v *vectors, options *solve.Options) {
	prescribe := func() {
		for _, x := range v.x {
			s.matrix.conditions.plan.Prescribe(x)
		}
	}
	prescribe()
	s.record(s.elimination.Solve(s.solveRows, s.given, v.b, v.x, v.multipliers, *options))
	prescribe()
}

func (s *System) solveRows(system solve.System, b, x [][]float64, options solve.Options) solve.Report {
	if err := s.prune(&system); err != nil {
		return s.solver.Refusal(err)
	}
	return s.solver.Solve(&s.pruned, b, x, options)
}

func (s *System) preconditionRows(system solve.System, r, z [][]float64, options solve.Options) solve.Report {
	if err := s.prune(&system); err != nil {
		return s.solver.Refusal(err)
	}
	return s.solver.Precondition(s.pruned, r, z, options)
}

// prune sets s.pruned to the system without the entries that a moving pattern has left behind. Collective.
func (s *System) prune(system *solve.System) error {
	kept, err := s.pruner.Prune(system.A, system.Values, s.settings.Report.FactorFlops)
	s.pruned = *system
	s.pruned.A, s.pruned.Pattern, s.pruned.Values = kept.A, kept.Pattern, kept.Values
	return err
}

// record keeps the report of a solve, or of the error that has prevented it. Collective.
func (s *System) record(report solve.Report, err error) {
	if err != nil {
		report = s.solver.Refusal(err)
	}
	s.settings.Report = report
	s.locateFindings()
}

// outcome ends a call that has recorded a report.
func (s *System) outcome() (Report, error) {
	summary, failed := s.settings.End()
	if failed {
		return Report(summary), &SolveError{Status(s.settings.Report.Status), s.settings.Report.Message}
	}
	return Report(summary), nil
}

// imposed calls use while s.bound has its conditions applied, with the right-hand sides to match. It
// must not change them.
func (s *System) imposed(cases []*loadCase, use func(b [][]float64)) {
	b := make([][]float64, len(cases))
	for k, c := range cases {
		b[k] = c.b.values
	}
	s.matrix.conditions.plan.Impose(b, func() { use(b) })
}

// Residual sets r, one value for each owned equation, to b - A x with the conditions applied. An equation
// that an exact constraint determines shows how far x is from it, and its masters take its force. Collective.
func (s *System) Residual(r []float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.deliver(callResidual, s.checkWhole("values", r)); err != nil {
		return err
	}
	s.imposed([]*loadCase{s.rhs}, func(b [][]float64) { s.bound.Residual(nil, r, b[0], s.rhs.x) })
	s.elimination.Residual(r, s.rhs.x, s.rhs.multipliers)
	return nil
}
