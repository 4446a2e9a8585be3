package core

import (
	"fmt"
	"os"
)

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
	s.turn.Lock()
	defer s.turn.Unlock()
	s.monitor = m
}

// log gives a line to the monitor. Without one, rank 0 prints it.
func (s *System) log(line string) {
	switch {
	case s.monitor.Log != nil:
		s.monitor.Log(line)
	case s.comm.Rank() == 0:
		fmt.Fprintln(os.Stderr, "fei-go:", line)
	}
}

// warn logs a warning once: FEI sends its parameters again before each solve.
func (s *System) warn(warning string) {
	const remembered = 1024
	if s.warned[warning] || len(s.warned) == remembered {
		return
	}
	if s.warned == nil {
		s.warned = map[string]bool{}
	}
	s.warned[warning] = true
	s.log("warning: " + warning)
}
