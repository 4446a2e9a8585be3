package columns

import (
	"math"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
)

// Cholesky factors a symmetric matrix, a row of L at a time. It stops, and returns false, at a pivot that is not positive.
func (f *Factors) Cholesky(a *sparse.CSR) bool {
	x, l, position, next := f.work, &f.lower, f.position, f.cursors
	copy(next, l.start)
	for k, i := range f.rows {
		above, u := f.upper.column(int32(k))
		for _, p := range above {
			x[p] = 0
		}
		cols, vals := a.Row(int(i))
		for e, v := range vals[:len(cols)] { // those past the diagonal are never read
			x[position[cols[e]]] = v
		}
		pivot := x[k]
		for e, p := range above {
			w, lo, hi := x[p], l.start[p], next[p]
			subtract(x, l.row[lo:hi], l.value[lo:hi], w)
			multiplier := w * f.inverses[p]
			pivot -= multiplier * w
			u[e], l.value[hi], next[p] = w, multiplier, hi+1
		}
		if !(pivot > 0) {
			return false
		}
		f.setPivot(k, pivot, u)
	}
	return true
}

// LU factors a matrix, a column at a time. growth is the largest term in the product of the factors, under the given
// scaling. It stops, and returns false, once that passes the limit, or at a doubtful pivot.
func (f *Factors) LU(a *sparse.CSR, scaling *survey.Scaling, limit float64) (growth float64, stable bool) {
	for _, place := range f.zeros {
		if a.Val[place] != 0 {
			return 0, false
		}
	}
	x, weights := f.work, f.weights // the scale of a row; after its pivot, the largest scaled entry in that column of L
	for k, i := range f.rows {
		weights[k] = scaling.Row[i]
	}
	clear(x)
	for k := range int32(len(x)) {
		for entries := f.source.column(k); len(entries) >= 2; entries = entries[2:] {
			x[entries[0]] = a.Val[entries[1]]
		}
		above, u := f.upper.column(k)
		largest := uint64(0)
		for e, p := range above {
			w := x[p]
			u[e], x[p], largest = w, 0, max(largest, size(w*weights[p]))
			rows, multipliers := f.lower.column(p)
			subtract(x, rows, multipliers, w)
		}
		pivot, col := x[k], scaling.Col[f.cols[k]]
		inverse, heaviest := f.setPivot(int(k), pivot, u), size(pivot*weights[k])
		below, l := f.lower.column(k)
		for e, i := range below {
			l[e], x[i], heaviest = x[i]*inverse, 0, max(heaviest, size(x[i]*weights[i]))
		}
		growth = max(growth, math.Float64frombits(max(largest, heaviest))*col)
		if !(math.Abs(pivot)*weights[k]*col > policy.DoubtfulPivot && growth <= limit) {
			return growth, false
		}
		x[k], weights[k] = 0, math.Float64frombits(heaviest)*math.Abs(inverse)
	}
	return growth, true
}

// size returns the bits of |v|. They compare as the sizes do, with a NaN above all, and with no branch.
func size(v float64) uint64 { return math.Float64bits(v) &^ (1 << 63) }

// setPivot divides a column of U D by its pivot, and returns the inverse of that.
func (f *Factors) setPivot(k int, pivot float64, u []float64) (inverse float64) {
	inverse = 1 / pivot
	f.pivots[k], f.inverses[k] = pivot, inverse
	for e := range u {
		u[e] *= inverse
	}
	return inverse
}

// subtract takes a multiple of a sparse column from x.
func subtract(x []float64, rows []int32, values []float64, times float64) {
	for e, v := range values[:len(rows)] {
		x[rows[e]] -= v * times
	}
}

// Flops returns the operations of a factorization.
func (f *Factors) Flops() float64 {
	products := 0
	for _, p := range f.upper.row {
		products += int(f.lower.start[p+1] - f.lower.start[p])
	}
	if f.source != nil {
		products *= 2
	}
	return float64(products + f.Entries())
}
