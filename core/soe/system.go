// Package soe offers OpenSees's three equation systems, with their storage and their operations:
// SparseGenColLinSOE, BandGenLinSOE and ProfileSPDLinSOE.
//
// Give a System a size, add elements to A and b, and solve. A solve leaves A and b as they are, checks
// its answer, and reuses the factors until A changes. The errors are those of package core, and a call
// that returns one has changed nothing, but for a solve that fails.
//
// Goroutines may share a System: its calls take turns.
package soe

import (
	"sync"

	"github.com/fei-go/fei-go/internal/settings"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Kind is a storage scheme, with the solver that goes with it.
type Kind int

// The kinds. The numbers are part of the C API.
const (
	Sparse  Kind = 0 // compressed columns; multifrontal factorization
	Band    Kind = 1 // LAPACK's band storage; LU with partial pivoting
	Profile Kind = 2 // the upper triangle under a skyline; LDLᵀ
	Auto    Kind = 3 // sparse columns, unless sized as one of the others; the fastest method
)

var kinds = [...]struct{ name, solver string }{
	Sparse: {"sparse", "direct"}, Band: {"band", "band"}, Profile: {"profile", "skyline"}, Auto: {"auto", "auto"},
}

func (k Kind) String() string {
	if k < 0 || int(k) >= len(kinds) {
		return "unknown"
	}
	return kinds[k].name
}

// System is A x = b. Its large arrays lie outside the Go heap, so Close it after use.
type System struct {
	mu       sync.Mutex
	closed   bool
	kind     Kind
	settings *settings.Settings

	a                matrix
	b, x             []float64
	determinant      determinant
	needsDeterminant bool // it has been asked for
	condensed        condensation
}

// New returns a system of no equations. The parameters in the environment variable
// FEI_GO_PARAMETERS win over those that the program sets.
func New(kind Kind) (*System, error) {
	if kind < 0 || int(kind) >= len(kinds) {
		return nil, fault.New(fault.Argument, "kind is %d, not 0 (sparse), 1 (band), 2 (profile) or 3 (auto)", kind)
	}
	defaults, err := settings.New(comm.Self)
	if err != nil {
		return nil, err
	}
	s := &System{kind: kind, settings: defaults}
	if err = s.SetParameters("solver " + kinds[kind].solver); err == nil {
		err = s.SetSize([]int32{0}, nil)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Close frees the system. It may be repeated.
func (s *System) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.release()
	s.settings.ForgetReport()
	s.closed = true
}

// release frees all that depends on the size.
func (s *System) release() {
	s.condensed.free()
	s.a.forget()
	if s.a.layout != nil {
		s.a.layout.free()
	}
	mem.Free(s.a.values, s.b, s.x)
	s.a, s.b, s.x, s.determinant = matrix{}, nil, nil, determinant{}
}

var errClosed = fault.New(fault.Handle, "the system is closed")

// do runs a call under the lock, unless the system is closed.
func (s *System) do(call func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return errClosed
	}
	return call()
}
