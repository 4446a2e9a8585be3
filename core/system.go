// Package core assembles and solves the linear system A x = b of a finite-element model. It is Sandia
// FEI's LinearSystemCore, and what the C library calls.
//
// Make a System, give it a size, sum elements into it, fix the supports, and solve. Conditions and
// constraints are kept beside A and b, so they may come in any order with assembly, and hold for every
// right-hand side. A call that returns an error has changed nothing, but for a solve that fails.
//
// Equations have global numbers, from 0. Under MPI each rank owns a block of them. All ranks make the
// calls marked Collective together, and get the same error; no other call communicates.
//
// Goroutines may share a System: its calls take turns.
package core

import (
	"github.com/fei-go/fei-go/internal/matrix/compressed"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/prune"
	"github.com/fei-go/fei-go/internal/mpc"
	"github.com/fei-go/fei-go/internal/settings"
	"github.com/fei-go/fei-go/internal/solve"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
)

// The limits on sizes. Only memory limits the number of entries.
const (
	MaxEquations       = 1<<31 - 2
	MaxRHS             = 1 << 16
	MaxString          = settings.MaxString // bytes in a parameter or a file name
	MaxNearNullVectors = 64
	MaxPenaltyTerms    = 1024 // a positive penalty adds the square of this to A
)

// The kinds of error, to be matched with errors.Is. A solve that fails returns a *SolveError.
var (
	ErrArgument  error = fault.Argument  // a wrong length or an unusable value
	ErrRange     error = fault.Range     // an index or ID that does not exist
	ErrClosed    error = fault.Handle    // a System, Matrix or Vector that is closed
	ErrState     error = fault.State     // a call out of order
	ErrParameter error = fault.Parameter // a known parameter with a bad value
	ErrMemory    error = fault.Memory    // too little memory
	ErrIO        error = fault.IO        // a file that cannot be written
	ErrLimit     error = fault.Limit     // a size past the limits
)

// System is a matrix with its right-hand sides, solutions and settings. Its large arrays lie outside
// the Go heap, so Close it after use.
type System struct {
	mu     orderedMutex
	closed bool
	comm   Ranks

	ownership
	matrix Matrix // without rows until there is a size
	cases  []*loadCase
	rhs    *loadCase // the current one

	sizeLacks string // see MarkIncomplete

	settings *settings.Settings
	model    model

	handedOver   compressed.Memo
	bound        *dist.Matrix // the matrix as of the last delivery
	boundPattern uint64
	elimination  mpc.Elimination // of its exact constraints
	pruner       prune.Pruner
	solver       solve.Solver

	given, pruned solve.System // as of the last solve: with the conditions, and as the solver gets it
	vectors       vectors
}

// ownership is this rank's block of the equations.
type ownership struct {
	layout               dist.Layout
	first, owned, global int
}

func (p *ownership) owns(equation int32) bool { return uint(int(equation)-p.first) < uint(p.owned) }

// New returns a system of n equations on one rank, with A, b and x zero. The parameters in the
// environment variable FEI_GO_PARAMETERS win over those that the program sets.
func New(n int) (*System, error) {
	s, err := NewOn(nil)
	if err != nil {
		return nil, err
	}
	if _, err := s.SetSize(n); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// NewOn returns a system with no size yet on a group of ranks, or on one rank if that is nil. The system
// closes the group in the end. Collective.
func NewOn(ranks Ranks) (*System, error) {
	if ranks == nil {
		ranks = sameRanks{comm.Self}
	}
	defaults, err := settings.New(ranks)
	if err != nil {
		return nil, err
	}
	return newSystem(ranks, defaults), nil
}

func newSystem(ranks Ranks, with *settings.Settings) *System {
	s := &System{comm: ranks, settings: with, cases: []*loadCase{{}}}
	s.mu.order = mutexes.Add(1)
	s.matrix.mu = &s.mu
	s.rhs = s.cases[0]
	return s
}

// Clone returns a new system with the same ranks and parameters, and no size yet. Collective.
func (s *System) Clone() (*System, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.begin(callClone, nil); err != nil {
		return nil, err
	}
	ranks := s.comm.Duplicate()
	return newSystem(ranks, s.settings.Clone(ranks)), nil
}

// Close frees the system, with the Matrix and Vectors that it lent. It may be repeated. Collective.
func (s *System) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		s.closed = true
		s.release()
		s.comm.Close()
	}
}

// release frees all that depends on the size.
func (s *System) release() {
	s.matrix.free()
	freeCases(s.cases)
	s.model.free()
	s.ownership, s.bound, s.given, s.pruned, s.vectors = ownership{}, nil, solve.System{}, solve.System{}, vectors{}
	s.solver.Close()
	s.elimination.Free()
	s.pruner.Free()
	s.handedOver.Free()
	s.settings.ForgetReport()
}

// open refuses a call on a closed system.
func (s *System) open() error {
	if s.closed {
		return fault.New(fault.Handle, "the system is closed")
	}
	return nil
}

// sized refuses a call that needs equations before there are any.
func (s *System) sized() error {
	if s.matrix.rows != nil {
		return nil
	}
	if err := s.open(); err != nil {
		return err
	}
	return fault.New(fault.State, "the system has no size yet: set its size or its global offsets first")
}
