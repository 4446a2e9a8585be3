// Package multifrontal is the supernodal multifrontal solver: Cholesky, LDLᵀ with 1×1 and 2×2 pivots, and
// LU, all with threshold pivoting and delayed pivots.
//
// A solve has four phases. Prepare scales the matrix; Analyze orders it and plans a tree of dense
// fronts; Factors.Compute eliminates the fronts, children first; Factors.Solve sweeps up the tree and
// down again. The results have the same bits at any thread count.
//
//   - Duff and Reid, "The multifrontal solution of indefinite sparse symmetric linear equations", 1983
//   - Ashcraft and Grimes, "The influence of relaxed supernode partitions on the multifrontal method", 1989
//   - Duff and Pralet, "Strategies for scaling and pivoting for sparse symmetric indefinite problems", 2005
package multifrontal

import (
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Factors is a factorization, with storage that serves for one set of values after another.
type Factors interface {
	// Compute factors a matrix that the analysis Fits. It calls poll, if not nil, now and then on the
	// caller's goroutine with the fraction done, and stops at its error. The factors keep no
	// reference to the entries.
	Compute(m *Matrix, team *par.Team, poll func(done float64) error) error
	// Solve replaces each vector b by the solution of A x = b. The unknown of a null pivot is left
	// at 0, which solves a singular system that is consistent.
	Solve(team *par.Team, vectors ...[]float64) error
	// SolveTransposed is Solve for Aᵀ x = b.
	SolveTransposed(team *par.Team, vectors ...[]float64) error
	// Summary describes the last factorization.
	Summary() Summary
	// Bytes returns the size of the storage that is kept between factorizations.
	Bytes() int64
	// Rest gives back the work space of Solve, if that is worth making anew.
	Rest()
	// Free releases the storage.
	Free()
}

// Summary describes a factorization.
type Summary struct {
	Entries int64 // in L, and U if there is one
	Flops   float64
	Spared  float64 // the share of the work that was not done again, as its entries had not changed

	Definite bool // symmetric, with only positive 1×1 pivots: a Cholesky factorization
	Negative int  // pivots; for a symmetric matrix, its negative eigenvalues
	Null     int  // pivots whose whole row and column were rounding error
	Delayed  int  // the times that a pivot moved up to the next front

	// The determinant is Sign exp(LogDeterminant). Sign is 0 if there is a null pivot.
	Sign           int
	LogDeterminant float64
}

// NewFactors returns empty factors in the precision T.
func NewFactors[T dense.Float](analysis *Analysis) Factors {
	return &factors[T]{Analysis: analysis, kernels: dense.Best[T]()}
}

// Factorize takes a finite square matrix through every phase, in float64.
func Factorize(a *sparse.CSR, team *par.Team) (Factors, error) {
	traits := survey.Take(dist.NewSerial(a), team)
	if !traits.Finite {
		return nil, ErrOverflow
	}
	m := Prepare(a, traits, traits.Symmetric, team)
	analysis, err := Analyze(m, team)
	if err != nil {
		return nil, err
	}
	f := NewFactors[float64](analysis)
	if err := f.Compute(m, team, nil); err != nil {
		f.Free()
		return nil, err
	}
	return f, nil
}
