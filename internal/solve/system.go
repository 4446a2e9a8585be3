package solve

import (
	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/factor/band"
	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
)

// Operator is the matrix of a solve, in the caller's storage. The Solver reads it only during a call, and never changes it.
type Operator interface {
	// Ranks returns those that share it.
	Ranks() comm.Comm
	// Rows gives it in compressed rows. It is called only if they are needed.
	Rows() (System, error)
	// Band returns it as it lies, if that can be factored, and a stamp that changes with its values. It is the same
	// band in every call, on one rank, and the guess is zero.
	Band() (a band.Matrix, values uint64)
}

// System is an Operator that lies in compressed rows, with what is known about it.
type System struct {
	A *dist.Matrix

	// The caller changes Pattern whenever A's pattern changes on this rank, and Values whenever its
	// pattern or values do. While they hold on all ranks, earlier work is reused.
	Pattern, Values uint64

	Hints mesh.Hints
	// Border, unless nil, is the rest of a larger matrix, for the factorization to take along. It never changes for a Solver.
	Border *factor.Border
}

// Ranks implements Operator.
func (s System) Ranks() comm.Comm { return s.A.Comm }

// Rows implements Operator.
func (s System) Rows() (System, error) { return s, nil }

// Band implements Operator.
func (System) Band() (band.Matrix, uint64) { return nil, 0 }

// Options steer one solve. All ranks must give the same ones, but for Threads, MemoryLimit and what the callbacks do: each
// of those is nil on all ranks or on none.
type Options struct {
	policy.Options
	Reference krylov.Reference // what Tolerance is relative to
	SetsTest  bool             // the caller has chosen one of those, and wants no more than it
	Restart   int              // the length of a GMRES cycle; 0: the default

	Transposed bool // solve Aᵀ x = b
	setUpOnly  bool // make what a solve for one load would begin with

	Threads     int   // 0: this rank's share of the cores
	MemoryLimit int64 // bytes; 0: what the process can get
	Copies      int64 // of those, the bytes that the caller has taken to make this system from the assembled one

	// Log, if not nil, takes one line on each choice made and on progress. Cancelled, if not nil, is
	// polled during long work. Both are called on the caller's goroutine only.
	Log       func(line string)
	Cancelled func() bool
}

// Defaults returns the default options.
func Defaults() Options { return Options{Options: policy.Defaults()} }
