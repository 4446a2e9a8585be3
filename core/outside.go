package core

import "github.com/fei-go/fei-go/internal/solve"

// SolveOutside lends the system's parameters and monitor to the solve of a matrix that is kept
// elsewhere, and takes the outcome for its properties. It serves package soe.
func (s *System) SolveOutside(run func(solve.Options) solve.Report) (Report, error) {
	s.turn.Lock()
	defer s.turn.Unlock()
	options, err := s.options(nil)
	if err != nil {
		return Report{}, err
	}
	s.report = run(options)
	return s.outcome()
}
