package core

import "github.com/fei-go/fei-go/internal/settings"

// SetParameters takes "key value" strings, such as "solver cg". Keys come in any letter case, and the
// last wins. An unknown key is no error, but one close to a known key gets a warning. Give all ranks
// the same ones.
func (s *System) SetParameters(parameters ...string) error {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	if err := s.open(); err != nil {
		return err
	}
	return s.settings.Set(parameters...)
}

// Monitor follows a system's work. Either function may be nil. They run on the goroutine that called
// the System, and must not use it.
type Monitor struct {
	// Log takes each line of the log, in place of standard error: choices, progress, warnings, failures.
	Log func(line string)
	// Cancelled is polled during long work. If it returns true on any rank, the solve ends.
	Cancelled func() bool
}

// SetMonitor replaces the system's monitor.
func (s *System) SetMonitor(m Monitor) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.settings.Monitor = settings.Monitor(m)
}

// Property returns a number about the system or its last solve, by a name in any letter case, such as
// "factorizations", or "errorEstimate": how far x may be off, relative to its largest entry.
// docs/parameters.md lists them.
func (s *System) Property(name string) (float64, error) {
	return property(s, name, (*settings.Settings).Property)
}

// PropertyText is Property in words. It also knows "preconditioner", "precision", "reason" (for the
// choice of method), "message" (why the solve failed) and "warning". That is empty unless the error
// estimate is above 10⁻³, A looks like one triangle of a symmetric matrix, or the parameter
// "singular proceed" has accepted a failure.
func (s *System) PropertyText(name string) (string, error) {
	return property(s, name, (*settings.Settings).PropertyText)
}

func property[T any](s *System, name string, get func(*settings.Settings, string, settings.Size) (T, error)) (none T, _ error) {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	if err := s.open(); err != nil {
		return none, err
	}
	size := settings.Size{Equations: s.global, Owned: s.owned, First: s.first}
	if s.matrix.rows != nil {
		size.OwnedEntries = s.matrix.rows.Entries()
	}
	return get(s.settings, name, size)
}
