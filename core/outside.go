package core

import (
	"fmt"

	"github.com/fei-go/fei-go/internal/solve"
)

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
	r := &s.report
	if r.Status != Solved {
		err = &SolveError{r.Status, r.Message}
		s.log(fmt.Sprintf("the solve failed with status %d: %s", r.Status, r.Message))
	}
	return Report{string(r.Method), r.Iterations, r.Residual, r.BackwardError}, err
}
