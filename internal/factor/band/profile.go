package band

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Profile is the upper triangle of a symmetric matrix, by columns, each from its top entry down to
// the diagonal. Column j ends just before Values[End[j]].
type Profile struct {
	End    []int32
	Values []float64

	height int // of the tallest column, once it is known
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
	dense.Prefetch(a.Values, lo+prefetchDistance, hi+prefetchDistance)
	return first, a.Values[lo:hi]
}

// wholeQuads returns how many of the columns lo:hi the assembly takes, and where they start. lo starts a quad.
func (a *Profile) wholeQuads(lo, hi int) (count, start int) {
	_, start, _ = a.Span(lo)
	_ = a.Values[a.End[hi-1]-1]
	return vectorPart(hi - lo), start
}

// copyQuads lays out the leading columns of lo:hi as a tiledLDLT does, and returns how many it has done.
func (a *Profile) copyQuads(tiles []float64, lo, hi int) int {
	done, start := a.wholeQuads(lo, hi)
	if done > 0 {
		copyQuadsVector(lo, lo+done, start, &a.End[0], &a.Values[0], &tiles[0])
	}
	return done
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
	eachBatch(team, a, r[:a.Order()], x, a.tallest(), (*Profile).subProduct)
}

// subProduct does r -= A x for the columns lo:hi and their mirrors.
func (a *Profile) subProduct(r, x []float64, lo, hi int) {
	r, x = r[:hi], x[:hi]
	done, start := a.wholeQuads(lo, hi)
	if done > 0 {
		subQuadProductsVector(lo, lo+done, start, &a.End[0], &a.Values[0], &x[0], &r[0])
	}
	for j := lo + done; j < hi; j++ {
		first, column := a.Column(j, nil)
		for k, v := range column[:j-first] {
			r[first+k] -= v * x[j]
		}
		r[j] -= floats.Dot(column, x[first:j+1])
	}
}

// AddRowSums is as for Matrix.
func (a *Profile) AddRowSums(plain, scaled, scale []float64, lo, hi int) {
	plain, scaled, scale = plain[:hi], scaled[:hi], scale[:hi]
	done, start := a.wholeQuads(lo, hi)
	if done > 0 {
		addQuadSizesVector(lo, lo+done, start, &a.End[0], &a.Values[0], &scale[0], &plain[0], &scaled[0])
	}
	for j := lo + done; j < hi; j++ {
		first, column := a.Column(j, nil)
		var sum, dot float64
		for k, v := range column {
			i, size := first+k, math.Abs(v)
			sum, dot = sum+size, dot+size*scale[i]
			if i < j {
				plain[i], scaled[i] = plain[i]+size, scaled[i]+size*scale[j]
			}
		}
		plain[j], scaled[j] = plain[j]+sum, scaled[j]+dot
	}
}

// tallest returns the most entries in a column.
func (a *Profile) tallest() int {
	if a.height == 0 {
		var tallest, start int32
		for _, end := range a.End {
			tallest, start = max(tallest, end-start), end
		}
		a.height = int(tallest)
	}
	return a.height
}
