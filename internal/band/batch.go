package band

import (
	"math"

	"github.com/fei-go/fei-go/internal/par"
)

// batchSize is the number of columns that one call of a product's kernel takes.
const batchSize = 128

// batch is some neighbouring columns of a matrix, to multiply by.
type batch struct {
	values []float64
	ahead  int // the distance in values at which to prefetch
	lo, hi int
	spans  [batchSize]span

	// The products with the transposed columns, which a symmetric matrix adds to rows lo:hi.
	dots, sums [batchSize]float64
}

// span says that the rows first:end of a column are values[origin+first : origin+end].
type span struct{ first, end, origin int }

// vectorColumns returns how many columns the assembly takes. It works on whole vectors of rows, as a
// triangle does, so it leaves those that come near the last of the n rows.
func (b *batch) vectorColumns(n int) int {
	count := b.hi - b.lo
	for count > 0 && (!useVectors || b.spans[count-1].end+lanes > n) {
		count--
	}
	return count
}

// subProduct does r -= A x, and sets dots to Aᵀ x.
func (b *batch) subProduct(r, x []float64) {
	done := b.vectorColumns(min(len(r), len(x)))
	if done > 0 {
		subProductVector(done, &b.spans[0].first, &b.values[0], b.ahead, &x[b.lo], &x[0], &r[0], &b.dots[0])
	}
	for k := done; k < b.hi-b.lo; k++ {
		s, own, dot := b.spans[k], x[b.lo+k], 0.0
		for i, a := range b.values[s.origin+s.first : s.origin+s.end] {
			r[s.first+i] -= a * own
			dot += a * x[s.first+i]
		}
		b.dots[k] = dot
	}
}

// addSizes adds the row sums of |A| to plain and |A| scale to scaled. It sets sums and dots to the same of Aᵀ.
func (b *batch) addSizes(plain, scaled, scale []float64) {
	done := b.vectorColumns(min(len(plain), len(scaled), len(scale)))
	if done > 0 {
		addSizesVector(done, &b.spans[0].first, &b.values[0], b.ahead, &scale[b.lo], &scale[0], &plain[0], &scaled[0], &b.sums[0], &b.dots[0])
	}
	for k := done; k < b.hi-b.lo; k++ {
		s, own, sum, dot := b.spans[k], scale[b.lo+k], 0.0, 0.0
		for i, a := range b.values[s.origin+s.first : s.origin+s.end] {
			a = math.Abs(a)
			plain[s.first+i] += a
			scaled[s.first+i] += a * own
			sum, dot = sum+a, dot+a*scale[s.first+i]
		}
		b.sums[k], b.dots[k] = sum, dot
	}
}

// eachBatch visits n columns, of which two share no row if they are more than apart from each
// other. It takes the even runs of columns and then the odd ones, so no two threads meet in a vector
// of rows, and a row's sum has one order.
func eachBatch(team *par.Team, n, apart int, visit func(lo, hi int)) {
	length := max(apart+2*lanes, 1024)
	for odd := range 2 {
		team.Chunks(n, 2*length, func(_, lo, hi int) {
			end := min(hi, lo+(odd+1)*length)
			for j := lo + odd*length; j < end; j += batchSize {
				visit(j, min(end, j+batchSize))
			}
		})
	}
}
