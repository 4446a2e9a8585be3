// Package band factors matrices whose entries lie near the diagonal: LU with partial pivoting for a
// band, and LDLᵀ without pivoting for a symmetric profile (a skyline).
//
// Both read the matrix column by column, leave it as it is, and keep their factors in the packed
// slabs that the dense kernels work on.
package band

//go:generate go run ./gen -out column_amd64.s -stubs column_amd64.go -pkg band

import (
	"github.com/fei-go/fei-go/internal/mem"
	"github.com/fei-go/fei-go/internal/par"
)

// General is a band matrix in the storage of LAPACK's dgbsv: each column has Lower slots that stay
// zero here, and then its Upper+1+Lower entries.
type General struct {
	N, Lower, Upper int
	Values          []float64
}

// Stride returns the number of slots of a column.
func (a General) Stride() int { return 2*a.Lower + a.Upper + 1 }

// Span returns the first row of column j, and the places lo:hi of its entries in Values.
func (a General) Span(j int) (first, lo, hi int) {
	first = max(0, j-a.Upper)
	origin := j*a.Stride() + a.Lower + a.Upper - j
	return first, origin + first, origin + min(a.N, j+a.Lower+1)
}

// Column is the matrix's Columns.
func (a General) Column(j int, _ []float64) (int, []float64) {
	first, lo, hi := a.Span(j)
	// The unused slots hide the order of reading from the CPU.
	if ahead := 4 * a.Stride(); hi+ahead <= len(a.Values) {
		prefetch(a.Values[lo+ahead : hi+ahead])
	}
	return first, a.Values[lo:hi]
}

// Profile is the upper triangle of a symmetric matrix, by columns, each from its top entry down to
// the diagonal. Column j ends just before Values[End[j]].
type Profile struct {
	End    []int32
	Values []float64
}

// Span returns the first row of column j, and the places lo:hi of its entries in Values.
func (a Profile) Span(j int) (first, lo, hi int) {
	if j > 0 {
		lo = int(a.End[j-1])
	}
	hi = int(a.End[j])
	return j + 1 - (hi - lo), lo, hi
}

// Top returns the first row of column j.
func (a Profile) Top(j int) int {
	first, _, _ := a.Span(j)
	return first
}

// Column is the matrix's Columns.
func (a Profile) Column(j int, _ []float64) (int, []float64) {
	first, lo, hi := a.Span(j)
	if ahead := 512; hi+ahead <= len(a.Values) {
		prefetch(a.Values[lo+ahead : hi+ahead])
	}
	return first, a.Values[lo:hi]
}

// Columns gives a factorization column j of its matrix: a first row, and the values from there on.
// It may build them in scratch, which holds the longest column. Several threads may call it at once.
type Columns func(j int, scratch []float64) (first int, values []float64)

// Poll is called often during a factorization, on the caller's goroutine, with the fraction done.
// Its error ends the work. It may be nil.
type Poll func(done float64) error

// pageIn has a team take the page faults of a new array, each of which would later stall the work.
func pageIn(team *par.Team, a []float64) {
	const hugePage = 2 << 20 / 8
	team.Chunks(len(a), hugePage, func(_, lo, hi int) { mem.Populate(a[lo:hi]) })
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
