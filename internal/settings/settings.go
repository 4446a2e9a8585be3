// Package settings is what FEI's system and OpenSees's have in common: the parameters and the monitor
// that steer a solve, and the report of the last one, which the properties describe.
package settings

import (
	"fmt"
	"hash/crc32"
	"os"
	"slices"
	"strings"

	"github.com/fei-go/fei-go/internal/solve"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/status"
)

const overridesVariable = "FEI_GO_PARAMETERS"

// Getenv reads the environment. The C library replaces it, since os.Getenv does not see what a C host
// has set after the library was loaded.
var Getenv = os.Getenv

// Monitor is core.Monitor.
type Monitor struct {
	Log       func(line string)
	Cancelled func() bool
}

// Settings belongs to one system, whose lock guards it.
type Settings struct {
	config
	Monitor Monitor
	Report  solve.Report // of the last solve

	comm      comm.Comm
	overrides []string        // parameters that win over the program's
	warned    map[string]bool // each warning is given once
}

// New returns the defaults, under the parameters of the environment. Collective.
func New(c comm.Comm) (*Settings, error) {
	s := newSettings(c, defaultConfig(), strings.Split(Getenv(overridesVariable), ";"))
	err := s.configure(s.overrides)
	if err != nil {
		err = fmt.Errorf("in %s: %w", overridesVariable, err)
	}
	return s, comm.Agree(c, err)
}

// Clone returns the same parameters for a system on other ranks, with no monitor and no report.
func (s *Settings) Clone(c comm.Comm) *Settings { return newSettings(c, s.config, s.overrides) }

func newSettings(c comm.Comm, config config, overrides []string) *Settings {
	s := &Settings{config: config, comm: c, overrides: overrides, warned: map[string]bool{}}
	s.ForgetReport()
	return s
}

// ForgetReport leaves the properties as they are before the first solve.
func (s *Settings) ForgetReport() { s.Report = solve.Report{Status: -1} }

// Begin returns the options of a solve for the right-hand sides with these IDs. Ranks with different ones
// would part ways in the solver and hang, so that is refused; and if one rank has a callback, all take
// part in it. Collective.
func (s *Settings) Begin(rhsIDs ...int) (solve.Options, error) {
	type request struct {
		Options, IDs  uint32 // digests
		Logs, Cancels bool
	}
	options := s.SolveOptions()
	highest := request{Logs: s.OutputLevel > 0 || s.Monitor.Log != nil, Cancels: s.Monitor.Cancelled != nil}
	if s.comm.Size() > 1 {
		shared := options
		shared.Threads, shared.MemoryLimit = 0, 0
		highest.Options, highest.IDs = digest(shared), digest(slices.Clone(rhsIDs))
		var lowest request
		lowest, highest = comm.Extremes(s.comm, highest)
		if lowest.Options != highest.Options {
			return options, fault.New(fault.Parameter, "the ranks were given different solver parameters")
		}
		if lowest.IDs != highest.IDs {
			return options, fault.New(fault.State, "the ranks are solving for different right-hand side IDs")
		}
	}
	if highest.Logs {
		options.Log = s.log
	}
	if highest.Cancels {
		options.Cancelled = func() bool { return s.Monitor.Cancelled != nil && s.Monitor.Cancelled() }
	}
	return options, nil
}

func digest(v any) uint32 { return crc32.ChecksumIEEE(fmt.Append(nil, v)) }

// Summary is core.Report.
type Summary struct {
	Method                  string
	Iterations              int
	Residual, BackwardError float64
}

// End sums up the solve that s.Report describes, and logs its warnings and its failure.
func (s *Settings) End() (summary Summary, failed bool) {
	r := &s.Report
	for _, w := range r.Warnings {
		s.warnOnce(w.Kind, w.Text)
	}
	failed = r.Status != status.Solved
	if failed {
		s.log(fmt.Sprintf("the solve failed with status %d: %s", r.Status, r.Message))
	}
	return Summary{string(r.Method), r.Iterations, r.Residual, r.BackwardError}, failed
}

// NullVector sets y to one of the vectors of the last solve's findings.
func (s *Settings) NullVector(index int, y []float64) error {
	vectors := s.Report.NullVectors
	if index < 0 || index >= len(vectors) {
		return fault.New(fault.Range, "index is %d, but the last solve found %d null vectors", index, len(vectors))
	}
	if len(y) != len(vectors[index]) {
		return fault.New(fault.Argument, "values has length %d, not %d", len(y), len(vectors[index]))
	}
	copy(y, vectors[index])
	return nil
}

// log gives a line to the monitor. Without one, rank 0 prints it.
func (s *Settings) log(line string) {
	switch {
	case s.Monitor.Log != nil:
		s.Monitor.Log(line)
	case s.comm.Rank() == 0:
		fmt.Fprintln(os.Stderr, "fei-go:", line)
	}
}

// Warn logs a warning once: FEI sends its parameters again before each solve.
func (s *Settings) Warn(warning string) { s.warnOnce(warning, warning) }

func (s *Settings) warnOnce(kind, text string) {
	const remembered = 1024
	if !s.warned[kind] && len(s.warned) < remembered {
		s.warned[kind] = true
		s.log("warning: " + text)
	}
}
