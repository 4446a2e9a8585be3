package band

import (
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Factors is a factorization, planned for one structure and made anew for each set of values.
type Factors interface {
	// Reserve allocates the factors and has the team page them in, unless that is done.
	Reserve(team *par.Team) error
	// Factor returns a *PivotError if a pivot is zero or not finite.
	Factor(team *par.Team, a Columns, poll Poll) error
	// Solve replaces each vector b by A⁻¹ b. The vectors have the length Padded, and are 0 past A's order.
	Solve(vectors ...[]float64)
	// SolveTransposed is Solve for Aᵀ.
	SolveTransposed(vectors ...[]float64)
	// Pivots returns the pivots, each negated if an exchange brought it. Their product is the determinant.
	Pivots() []float64
	Padded() int
	// Entries returns the most values that the factors can take, padding included.
	Entries() int
	// Bytes returns the most memory that the factorization can take on one thread.
	Bytes() int
	// Flops returns about how many operations the factorization takes if nothing is exchanged.
	Flops() float64
	// Shared reports whether Factor keeps a team busy.
	Shared() bool
	// Close releases the factors.
	Close()
}

// Columns is where a factorization reads its matrix.
type Columns interface {
	// Column returns column j: a first row, and the values from there on. It may build them in scratch,
	// which holds the longest column. Several threads may call it at once.
	Column(j int, scratch []float64) (first int, values []float64)
}

// Spreader is sparse Columns of a profile, which can save a copy.
type Spreader interface {
	// Spread puts each entry of column j in to[stride*row].
	Spread(to []float64, stride, j int)
}

// ColumnFunc makes a function a Columns.
type ColumnFunc func(j int, scratch []float64) (first int, values []float64)

// Column calls f.
func (f ColumnFunc) Column(j int, scratch []float64) (int, []float64) { return f(j, scratch) }

// Poll is called often during a factorization, on the caller's goroutine, with the fraction done.
// Its error ends the work. It may be nil.
type Poll func(done float64) error

func (p Poll) at(done, all int) error {
	if p == nil {
		return nil
	}
	return p(float64(done) / float64(all))
}

// PlanLU plans LU with partial pivoting for a band of order n. The pivot is the largest entry of its
// row, so the exchanges are of columns, which lie together in memory, and the scale of an equation
// has no bearing on them.
func PlanLU(n, lower, upper int) Factors {
	lower, upper = min(lower, n), min(upper, n)
	if max(lower, upper) <= narrowLimit(64) {
		return newNarrow(n, lower, upper)
	}
	return newLU(dense.Best[float64](), n, lower, upper)
}

// PlanLDLT plans LDLᵀ without pivoting for a profile of order n, whose column j starts at row top(j).
// Its Columns start there too, and end at the diagonal.
func PlanLDLT(n int, top func(j int) int) Factors {
	if f, limit := newTiled(n, top), narrowLimit(140); f.flops <= float64(n*limit*limit) {
		return f
	}
	return newLDLT(dense.Best[float64](), n, top)
}

// narrowLimit returns the widest half-band that is best left to this package's own kernels. With vectors
// that is the one whose step just fits the first-level cache.
func narrowLimit(fitsCache int) int {
	if dense.UseAVX2 {
		return fitsCache
	}
	return fitsCache / 4
}

// pageIn has a team take the page faults of a new array, each of which would later stall the work.
func pageIn(team *par.Team, a []float64) {
	const hugePage, fewPages = 2 << 20 / 8, 64 << 10 / 8
	if len(a) < fewPages { // these are mostly in use already, and asking takes as long as factoring
		return
	}
	team.Chunks(len(a), hugePage, func(_, lo, hi int) { mem.Populate(a[lo:hi]) })
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
