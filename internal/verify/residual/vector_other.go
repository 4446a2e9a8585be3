//go:build noasm || !amd64

package residual

// Without assembly, none of these is called.
var (
	sizesVector                  func(n int, b, x, diagonal, coupling, col *float64) (_, _, _, _ float64)
	errorsVector                 func(n int, r, b, diagonal, coupling, row, scaledSum *float64, x, scaledX, unit float64) (_, _, _, _ float64)
	largestVector, squaresVector func(n int, x, other *float64) float64
	energyVector                 func(n int, x, b, diagonal, row, col, scaledSum *float64, shrink float64) (_, _ float64)
)
