//go:build noasm || !amd64

package band

// Without assembly, none of these functions is called.
var (
	largestVector func(n int, a *float64) float64
	scaleVector   func(n int, a *float64, factor float64)
	swapVector    func(n int, a, b *float64)

	moveTransposedVector, copyTransposedVector func(n int, to *float64, toStride int, a, b, c, d *float64)

	eliminateVector func(from, to int, cells *float64, stride int,
		row, column, pivots, inverses, right *float64, width int, below *float64, lengths *uint8) int
	forwardVector, backwardVector func(from, to int, values *float64, at int, lengths *uint8, x *float64) int

	eliminateQuadsVector                    func(from, to int, start *int, u, unscaled, pivots, inverses *float64)
	forwardQuadsVector, backwardQuadsVector func(quads int, start *int, u *float64, vectors [][]float64)

	copyQuadsVector       func(lo, hi, start int, end *int32, values, tiles *float64)
	subQuadProductsVector func(lo, hi, start int, end *int32, values, x, r *float64)
	addQuadSizesVector    func(lo, hi, start int, end *int32, values, scale, plain, scaled *float64)

	addSizesVector func(count int, extents *int, values *float64, ahead int, own, plain, scaled *float64)
)

// subProductVector is no variable, as the batch that it is given would then have to be on the heap.
func subProductVector(_ int, _ *int, _ *float64, _ int, _, _ *float64) { panic("band: no assembly") }
