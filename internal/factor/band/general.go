package band

import (
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// General is a band matrix in the storage of LAPACK's dgbsv: each column has Lower slots that stay
// zero here, and then its Upper+1+Lower entries.
type General struct {
	N, Lower, Upper int
	Values          []float64
}

// Order returns the number of equations.
func (a *General) Order() int { return a.N }

// Stride returns the number of slots of a column.
func (a *General) Stride() int { return 2*a.Lower + a.Upper + 1 }

// Span returns the first row of column j, and the places lo:hi of its entries in Values.
func (a *General) Span(j int) (first, lo, hi int) {
	first = max(0, j-a.Upper)
	origin := j*a.Stride() + a.Lower + a.Upper - j
	return first, origin + first, origin + min(a.N, j+a.Lower+1)
}

// ahead returns the distance to prefetch at: whole columns, as the unused slots are not wanted.
func (a *General) ahead() int {
	if a.Stride() < prefetchDistance/8 {
		return 16 * a.Stride()
	}
	return 4 * a.Stride()
}

// Column is as for Columns.
func (a *General) Column(j int, _ []float64) (int, []float64) {
	first, lo, hi := a.Span(j)
	ahead := a.ahead()
	dense.Prefetch(a.Values, lo+ahead, hi+ahead)
	return first, a.Values[lo:hi]
}

func (a *General) load(cells []float64, offset, stride, lo, hi int) {
	for j := lo; j < hi; j++ {
		first, values := a.Column(j, nil)
		copy(cells[offset+first+j*stride:], values)
	}
}

// Diagonal is as for Matrix.
func (a *General) Diagonal(to []float64, first int) {
	gather(to, a.Values[first*a.Stride()+a.Lower+a.Upper:], a.Stride())
}

// Residual is as for Matrix.
func (a *General) Residual(team *par.Team, r, b, x []float64) {
	copy(r, b)
	eachBatch(team, a, r[:a.N], x, a.Lower+a.Upper, (*General).subProduct)
}

// subProduct does r -= A x for the columns lo:hi.
func (a *General) subProduct(r, x []float64, lo, hi int) {
	var columns batch
	a.list(&columns, lo, hi)
	columns.subProduct(r, x)
}

// AddRowSums is as for Matrix.
func (a *General) AddRowSums(plain, scaled, scale []float64, lo, hi int) {
	var columns batch
	a.list(&columns, lo, hi)
	columns.addSizes(plain, scaled, scale)
}

// list makes b the columns lo:hi.
func (a *General) list(b *batch, lo, hi int) {
	b.values, b.ahead, b.lo, b.hi = a.Values[:a.N*a.Stride()], a.ahead(), lo, hi
	for k := range b.extents[:hi-lo] {
		first, from, to := a.Span(lo + k)
		b.extents[k] = extent{first, first + to - from, from - first}
	}
}
