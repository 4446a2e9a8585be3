//go:build noasm || !amd64

package band

// Without assembly, the vector part of a column is empty, and nothing below it is called.
func vectorPart(int) int { return 0 }

var (
	subColumnVector func(n int, r, a *float64, x float64)
	addSizesVector  func(n int, plain, scaled, a *float64, factor float64)
	sumSizesVector  func(n int, a, factors *float64) (plain, scaled float64)
	largestVector   func(n int, a *float64) float64
	scaleVector     func(n int, a *float64, factor float64)
	swapVector      func(n int, a, b *float64)
	prefetchVector  func(n int, a *float64)

	moveTransposedVector, copyTransposedVector func(n int, to *float64, toStride int, a, b, c, d *float64)
)
