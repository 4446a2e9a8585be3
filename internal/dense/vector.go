package dense

import "math"

// Abs returns the size of x.
func Abs[T Float](x T) T { return T(math.Abs(float64(x))) }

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
	span(a.Data, m-1+(n-1)*a.Stride)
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
	span(a.Data, m-1+(n-1)*a.Stride)
	for i := 0; i < m; i += k.TileRows {
		k.mulVecT(min(k.TileRows, m-i), n, &a.Data[i], a.Stride, &x[i], &y[0])
	}
}
