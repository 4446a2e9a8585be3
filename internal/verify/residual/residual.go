// Package residual measures r = b - A x against the sizes of A, b and x. On a small or narrow system
// these passes would take as long as the substitution, so they have kernels.
package residual

//go:generate go run ./gen -out kernels_amd64.s -stubs kernels_amd64.go -pkg residual

import (
	"math"

	"github.com/fei-go/fei-go/internal/kernel/dense"
)

// lanes is the number of values in a vector register.
const lanes = 4

// Rows are some equations of a solved system. The slices have one length.
type Rows struct {
	R, B, X             []float64
	Diagonal, Coupling  []float64 // A's entry, and the sum of the sizes of the others in its row
	Row, Col, ScaledSum []float64 // the scaling, and the row sums of sizes under it
}

// Sizes are the largest of their kind. A NaN counts as infinite.
type Sizes struct {
	A       float64 // a row's sum
	B, X    float64
	ScaledX float64
}

// Errors measure a residual.
type Errors struct {
	Largest float64 // |rᵢ|, infinite for a NaN
	// Rowwise is the largest |rᵢ| / (‖aᵢ‖₁ ‖x‖∞ + |bᵢ|), in the given units or the scaled ones.
	Rowwise float64
	// The sums of the squares of r and of b, both in units of the largest b.
	SquaredR, SquaredB float64
}

// vectorPart returns how many of the rows the assembly takes.
func (s *Rows) vectorPart() int {
	n := len(s.R)
	for _, a := range [...][]float64{s.B, s.X, s.Diagonal, s.Coupling, s.Row, s.Col, s.ScaledSum} {
		_ = a[:n:len(a)]
	}
	return vectorPart(n)
}

func vectorPart(n int) int {
	if !dense.UseAVX2 {
		return 0
	}
	return n &^ (lanes - 1)
}

// Sizes finds those of these rows.
func (s *Rows) Sizes() (most Sizes) {
	done := s.vectorPart()
	if done > 0 {
		most.A, most.B, most.X, most.ScaledX = sizesVector(done, &s.B[0], &s.X[0], &s.Diagonal[0], &s.Coupling[0], &s.Col[0])
	}
	for i := done; i < len(s.R); i++ {
		x := math.Abs(s.X[i])
		most.A, most.B = dense.Larger(most.A, math.Abs(s.Diagonal[i])+s.Coupling[i]), dense.Larger(most.B, math.Abs(s.B[i]))
		most.X, most.ScaledX = dense.Larger(most.X, x), dense.Larger(most.ScaledX, x/s.Col[i])
	}
	return most
}

// Errors finds those of these rows, given the sizes of the whole system.
func (s *Rows) Errors(whole Sizes) (e Errors) {
	done, unit := s.vectorPart(), 1/max(whole.B, 0x1p-1000)
	if done > 0 {
		e.Largest, e.Rowwise, e.SquaredR, e.SquaredB = errorsVector(done, &s.R[0], &s.B[0], &s.Diagonal[0], &s.Coupling[0],
			&s.Row[0], &s.ScaledSum[0], whole.X, whole.ScaledX, unit)
	}
	for i := done; i < len(s.R); i++ {
		r, b := math.Abs(s.R[i]), math.Abs(s.B[i])
		e.Largest, e.SquaredR, e.SquaredB = dense.Larger(e.Largest, r), e.SquaredR+(r*unit)*(r*unit), e.SquaredB+(b*unit)*(b*unit)
		if bound := b + (math.Abs(s.Diagonal[i])+s.Coupling[i])*whole.X; r > e.Rowwise*bound {
			e.Rowwise = r / bound
		}
		r, b = r*s.Row[i], b*s.Row[i]
		if bound := b + s.ScaledSum[i]*whole.ScaledX; r > e.Rowwise*bound {
			e.Rowwise = r / bound
		}
	}
	return e
}

// Energy returns xᵀb in the scaled system, and the squares of x times the couplings of their rows, with x in the given unit.
func (s *Rows) Energy(unit float64) (work, terms float64) {
	done, shrink := s.vectorPart(), 1/unit
	if done > 0 {
		work, terms = energyVector(done, &s.X[0], &s.B[0], &s.Diagonal[0], &s.Row[0], &s.Col[0], &s.ScaledSum[0], shrink)
	}
	for i := done; i < len(s.R); i++ {
		x := s.X[i] / s.Col[i] * shrink
		work += x * (s.B[i] * s.Row[i] * shrink)
		terms += x * x * (s.ScaledSum[i] - math.Abs(s.Diagonal[i])*s.Row[i]*s.Col[i])
	}
	return work, math.Abs(terms)
}

// Largest returns the largest size in x at the places where among is not 0. A NaN counts as infinite.
func Largest(x, among []float64) (size float64) {
	done, among := vectorPart(len(x)), among[:len(x)]
	if done > 0 {
		size = largestVector(done, &x[0], &among[0])
	}
	for i := done; i < len(x); i++ {
		if among[i] != 0 {
			size = dense.Larger(size, math.Abs(x[i]))
		}
	}
	return size
}

// Squares returns the sum of those of x over a scale.
func Squares(x, scale []float64) (sum float64) {
	done, scale := vectorPart(len(x)), scale[:len(x)]
	if done > 0 {
		sum = squaresVector(done, &x[0], &scale[0])
	}
	for i := done; i < len(x); i++ {
		sum += (x[i] / scale[i]) * (x[i] / scale[i])
	}
	return sum
}
