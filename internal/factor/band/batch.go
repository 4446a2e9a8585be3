package band

import (
	"math"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// BatchSize is the most columns that one call of a product's kernel takes. A batch starts with a whole quad.
const BatchSize = 128

// batch is some neighbouring columns of a matrix, to multiply by.
type batch struct {
	values  []float64
	ahead   int // the distance in values at which to prefetch
	lo, hi  int
	extents [BatchSize]extent
}

// extent says that the rows first:end of a column are values[origin+first : origin+end].
type extent struct{ first, end, origin int }

// vectorColumns returns how many columns the assembly takes. It works on whole vectors of rows, as a
// triangle does, so it leaves those that come near the last of the n rows.
func (b *batch) vectorColumns(n int) int {
	count := b.hi - b.lo
	for count > 0 && (!dense.UseAVX2 || b.extents[count-1].end+lanes > n) {
		count--
	}
	return count
}

// subProduct does r -= A x.
func (b *batch) subProduct(r, x []float64) {
	own, done := x[b.lo:b.hi], b.vectorColumns(len(r))
	if done > 0 {
		subProductVector(done, &b.extents[0].first, &b.values[0], b.ahead, &own[0], &r[0])
	}
	for k := done; k < len(own); k++ {
		s := b.extents[k]
		for i, a := range b.values[s.origin+s.first : s.origin+s.end] {
			r[s.first+i] -= a * own[k]
		}
	}
}

// addSizes adds the row sums of |A| to plain, and |A| scale to scaled.
func (b *batch) addSizes(plain, scaled, scale []float64) {
	own, done := scale[b.lo:b.hi], b.vectorColumns(min(len(plain), len(scaled)))
	if done > 0 {
		addSizesVector(done, &b.extents[0].first, &b.values[0], b.ahead, &own[0], &plain[0], &scaled[0])
	}
	for k := done; k < len(own); k++ {
		s := b.extents[k]
		for i, a := range b.values[s.origin+s.first : s.origin+s.end] {
			plain[s.first+i] += math.Abs(a)
			scaled[s.first+i] += math.Abs(a) * own[k]
		}
	}
}

// eachBatch visits n columns, of which two share no row if they are more than apart from each
// other. It takes the even runs of columns and then the odd ones, so no two threads meet in a vector
// of rows, and a row's sum has one order.
func eachBatch[M Matrix](team *par.Team, a M, r, x []float64, apart int, visit func(a M, r, x []float64, lo, hi int)) {
	n, length := len(r), max(roundUp(apart, lanes)+2*lanes, 1024)
	for odd := range 2 {
		if team != nil {
			team.Chunks(n, 2*length, func(_, lo, _ int) { visitRun(a, r, x, lo+odd*length, length, visit) })
			continue
		}
		for lo := odd * length; lo < n; lo += 2 * length {
			visitRun(a, r, x, lo, length, visit)
		}
	}
}

func visitRun[M Matrix](a M, r, x []float64, lo, length int, visit func(a M, r, x []float64, lo, hi int)) {
	for j, end := lo, min(len(r), lo+length); j < end; j += BatchSize {
		visit(a, r, x, j, min(end, j+BatchSize))
	}
}
