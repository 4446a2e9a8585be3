package band

import (
	"math"

	"github.com/fei-go/fei-go/internal/cache"
	"github.com/fei-go/fei-go/internal/par"
)

// Profile is the upper triangle of a symmetric matrix, by columns, each from its top entry down to
// the diagonal. Column j ends just before Values[End[j]].
type Profile struct {
	End    []int32
	Values []float64
}

// Order returns the number of equations.
func (a *Profile) Order() int { return len(a.End) }

// Span returns the first row of column j, and the places lo:hi of its entries in Values.
func (a *Profile) Span(j int) (first, lo, hi int) {
	if j > 0 {
		lo = int(a.End[j-1])
	}
	hi = int(a.End[j])
	return j + 1 - (hi - lo), lo, hi
}

// Top returns the first row of column j.
func (a *Profile) Top(j int) int {
	first, _, _ := a.Span(j)
	return first
}

// Column is as for Columns.
func (a *Profile) Column(j int, _ []float64) (int, []float64) {
	first, lo, hi := a.Span(j)
	cache.Prefetch(a.Values, lo+prefetchDistance, hi+prefetchDistance)
	return first, a.Values[lo:hi]
}

func (a *Profile) load(cells []float64, offset, stride, lo, hi int) {
	_, start, _ := a.Span(lo)
	cache.Prefetch(a.Values, start+prefetchDistance, int(a.End[hi-1])+prefetchDistance)
	pastDiagonal := offset + lo*(stride+1) + 1
	for _, end := range a.End[lo:hi] {
		column := a.Values[start:end]
		copy(cells[pastDiagonal-len(column):], column)
		start, pastDiagonal = int(end), pastDiagonal+stride+1
	}
}

// Diagonal is as for Matrix.
func (a *Profile) Diagonal(to []float64, first int) {
	for k, end := range a.End[first:][:len(to)] {
		to[k] = a.Values[end-1]
	}
}

// Residual is as for Matrix.
func (a *Profile) Residual(team *par.Team, r, b, x []float64) {
	copy(r, b)
	eachBatch(team, a.Order(), a.tallest(), func(lo, hi int) {
		var above batch
		a.list(&above, lo, hi)
		above.subProduct(r, x)
		r, x, dots, values := r[lo:hi], x[lo:hi], above.dots[:hi-lo], a.Values
		for k, end := range a.End[lo:hi] {
			r[k] -= dots[k] + values[end-1]*x[k]
		}
	})
}

// AddRowSums is as for Matrix.
func (a *Profile) AddRowSums(team *par.Team, plain, scaled, scale []float64) {
	eachBatch(team, a.Order(), a.tallest(), func(lo, hi int) {
		var above batch
		a.list(&above, lo, hi)
		above.addSizes(plain, scaled, scale)
		plain, scaled, scale, values := plain[lo:hi], scaled[lo:hi], scale[lo:hi], a.Values
		for k, end := range a.End[lo:hi] {
			diagonal := math.Abs(values[end-1])
			plain[k] += above.sums[k] + diagonal
			scaled[k] += above.dots[k] + diagonal*scale[k]
		}
	})
}

// list makes b the columns lo:hi, without their diagonal.
func (a *Profile) list(b *batch, lo, hi int) {
	b.values, b.ahead, b.lo, b.hi = a.Values[:a.End[hi-1]], prefetchDistance, lo, hi
	_, start, _ := a.Span(lo)
	spans := b.spans[:hi-lo]
	for k, end := range a.End[lo:hi] {
		origin := int(end) - 1 - (lo + k)
		spans[k], start = span{start - origin, lo + k, origin}, int(end)
	}
}

// tallest returns the most entries in a column.
func (a *Profile) tallest() int {
	var tallest, start int32
	for _, end := range a.End {
		tallest, start = max(tallest, end-start), end
	}
	return int(tallest)
}
