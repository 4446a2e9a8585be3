package dense

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Abs returns the size of x.
func Abs[T Float](x T) T { return T(math.Abs(float64(x))) }

// Finite reports whether x is neither a NaN nor an infinity.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Larger returns the larger of two sizes, and infinity for a NaN, which a reduction might lose.
func Larger(most, size float64) float64 {
	switch {
	case size <= most:
		return most
	case size > most:
		return size
	}
	return math.Inf(1)
}

// FirstNotFinite returns the place of the first NaN or infinity in x, or -1.
func FirstNotFinite(x []float64) int {
	if Finite(floats.Sum(x)) { // which is far quicker to find
		return -1
	}
	for i, v := range x {
		if !Finite(v) {
			return i
		}
	}
	return -1
}

// SubMulVec does y -= A x.
func (k *Kernels[T]) SubMulVec(y []T, a Block[T], x []T) {
	m, n := len(y), len(x)
	if m == 0 || n == 0 {
		return
	}
	if k.mulVec == nil {
		subProduct(m, 1, n, Block[T]{y, m}, a, View[T]{x, 0, 1})
		return
	}
	checked(a.Data, m-1+(n-1)*a.Stride)
	for i := 0; i < m; i += k.TileRows {
		k.mulVec(min(k.TileRows, m-i), n, &a.Data[i], a.Stride, &x[0], &y[i])
	}
}

// SubMulVecT does y -= Aᵀ x.
func (k *Kernels[T]) SubMulVecT(y []T, a Block[T], x []T) {
	m, n := len(x), len(y)
	if m == 0 || n == 0 {
		return
	}
	if k.mulVecT == nil {
		subMulVecT(y, a, x)
		return
	}
	checked(a.Data, m-1+(n-1)*a.Stride)
	for i := 0; i < m; i += k.TileRows {
		k.mulVecT(min(k.TileRows, m-i), n, &a.Data[i], a.Stride, &x[i], &y[0])
	}
}

// Add does y += x.
func (k *Kernels[T]) Add(y, x []T) {
	y, done := y[:len(x)], 0
	if lines := len(x) * mem.SizeOf[T]() / 64; k.add != nil && lines > 0 {
		k.add(&y[0], &x[0], lines)
		done = lines * 64 / mem.SizeOf[T]()
	}
	for i := done; i < len(x); i++ {
		y[i] += x[i]
	}
}

// CombineRows sets sum to the weighted sum of some rows of X, which is stored by rows of 8 and
// starts at row first. The indices ascend.
func (k *Kernels[T]) CombineRows(sum *[8]T, weights []T, indices []int32, x []T, first int) {
	if n := len(indices); k.gather != nil && n > 0 {
		_ = x[8*(int(indices[0])-first) : 8*(int(indices[n-1])-first+1) : len(x)]
		k.gather(sum, checked(weights, n-1), &indices[0], n, &x[0], first)
		return
	}
	*sum = [8]T{}
	for e, index := range indices {
		for v, value := range x[8*(int(index)-first):][:8] {
			sum[v] += weights[e] * value
		}
	}
}
