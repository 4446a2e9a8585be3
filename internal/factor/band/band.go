// Package band factors matrices whose entries lie near the diagonal: LU with partial pivoting for a
// band, and LDLᵀ without pivoting for a symmetric profile (a skyline).
//
// A factorization reads its matrix column by column, and leaves it as it is. A wide one works in blocks,
// with the dense kernels (lu.go, ldlt.go); a narrow one within the first-level cache (narrow.go, tiled.go).
//
// See Martin and Wilkinson, "Solution of symmetric and unsymmetric band equations and the calculation of eigenvectors of band
// matrices", 1967, and Jennings, "A compact storage scheme for the solution of symmetric linear simultaneous equations", 1966.
package band

//go:generate go run ./gen -out kernels_amd64.s -stubs kernels_amd64.go -pkg band

import "github.com/fei-go/fei-go/internal/sys/par"

// Matrix is storage that can be factored and multiplied as it lies: a General, a Profile or a Sparse.
type Matrix interface {
	Order() int
	// Diagonal copies the diagonal, from entry (first, first) on.
	Diagonal(to []float64, first int)
	// Residual sets r = b - A x.
	Residual(team *par.Team, r, b, x []float64)
	// AddRowSums adds what the stored columns lo:hi give to the row sums of |A| in plain, and to those of
	// |A| diag(scale) in scaled. It reads scale up to hi. The columns are a batch: see BatchSize.
	AddRowSums(plain, scaled, scale []float64, lo, hi int)
}

// Stored is a Matrix with its Columns.
type Stored interface {
	Matrix
	Columns
}

// prefetchDistance is the number of values by which a pass over a matrix asks for them in advance.
const prefetchDistance = 512
