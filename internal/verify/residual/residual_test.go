package residual

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/testkit/cputest"
)

func randomRows(rng *rand.Rand, n int) *Rows {
	draw := func(signed bool) []float64 {
		v := make([]float64, n)
		for i := range v {
			if v[i] = math.Exp(5 * rng.NormFloat64()); signed && rng.IntN(2) == 0 {
				v[i] = -v[i]
			}
		}
		return v
	}
	return &Rows{draw(true), draw(true), draw(true), draw(true), draw(false), draw(false), draw(false), draw(false)}
}

func TestMeasuresMatchTheirFormulas(t *testing.T) {
	cputest.WithAndWithoutVectors(t, func(t *testing.T) {
		rng, inf := rand.New(rand.NewPCG(1, 2)), math.Inf(1)
		for n := 1; n < 40; n++ {
			s := randomRows(rng, n)
			sums, errors := make([]float64, n), []float64(nil)
			x, scaledX, b := floats.Norm(s.X, inf), floats.Norm(floats.DivTo(make([]float64, n), s.X, s.Col), inf), floats.Norm(s.B, inf)
			for i := range n {
				sums[i] = math.Abs(s.Diagonal[i]) + s.Coupling[i]
				r, b := math.Abs(s.R[i]), math.Abs(s.B[i])
				errors = append(errors, r/(b+sums[i]*x), r/(b+s.ScaledSum[i]*scaledX/s.Row[i]))
			}
			sizes := Sizes{slices.Max(sums), b, x, scaledX}
			if got := s.Sizes(); got != sizes {
				t.Errorf("%d rows: %v, want %v", n, got, sizes)
			}
			e := s.Errors(sizes)
			got := []float64{e.Largest, e.Rowwise, b * math.Sqrt(e.SquaredR), b * math.Sqrt(e.SquaredB)}
			floats.Div(got, []float64{floats.Norm(s.R, inf), slices.Max(errors), floats.Norm(s.R, 2), floats.Norm(s.B, 2)})
			if !floats.EqualApprox(got, []float64{1, 1, 1, 1}, 1e-14) {
				t.Errorf("%d rows: off by the factors %v", n, got)
			}
		}
	})
}

func TestEnergyIsThatOfTheScaledSystem(t *testing.T) {
	cputest.WithAndWithoutVectors(t, func(t *testing.T) {
		const unit = 3
		for n := 1; n < 40; n++ {
			s, work, terms := randomRows(rand.New(rand.NewPCG(5, uint64(n))), n), 0.0, 0.0
			for i := range n {
				s.B[i], s.ScaledSum[i] = math.Copysign(s.B[i], s.X[i]), 5*math.Abs(s.Diagonal[i])*s.Row[i]*s.Col[i]
				motion := s.X[i] / s.Col[i] / unit
				work, terms = work+motion*s.B[i]*s.Row[i]/unit, terms+0.8*s.ScaledSum[i]*motion*motion
			}
			if gotWork, gotTerms := s.Energy(unit); !floats.EqualApprox([]float64{gotWork / work, gotTerms / terms}, []float64{1, 1}, 1e-14) {
				t.Errorf("%d rows: %v and %v, want %v and %v", n, gotWork, gotTerms, work, terms)
			}
		}
	})
}

func TestNoNaNIsLostAndAnEmptyRowHasNoError(t *testing.T) {
	cputest.WithAndWithoutVectors(t, func(t *testing.T) {
		const n = 10
		for i := range n {
			s := randomRows(rand.New(rand.NewPCG(3, 4)), n)
			s.R[i], s.B[i], s.Diagonal[i], s.Coupling[i], s.ScaledSum[i] = 0, 0, 0, 0, 0
			sizes := s.Sizes()
			if e := s.Errors(sizes); !(e.Rowwise > 0 && e.Rowwise < math.MaxFloat64) {
				t.Errorf("row %d is empty: %v", i, e)
			}
			if s.R[i] = 1; !math.IsInf(s.Errors(sizes).Rowwise, 1) {
				t.Errorf("row %d is empty but for its residual: %v", i, s.Errors(sizes))
			}
			s.R[i], s.X[i] = math.NaN(), math.NaN()
			if most, e := s.Sizes(), s.Errors(sizes); !math.IsInf(most.X, 1) || !math.IsInf(most.ScaledX, 1) || !math.IsInf(e.Largest, 1) {
				t.Errorf("row %d has NaNs: %v, %v", i, most, e)
			}
		}
	})
}

func TestLargestAndSquaresMatchTheirFormulas(t *testing.T) {
	cputest.WithAndWithoutVectors(t, func(t *testing.T) {
		for n := 1; n < 40; n++ {
			s := randomRows(rand.New(rand.NewPCG(7, uint64(n))), n)
			if got, want := math.Sqrt(Squares(s.X, s.Col)), floats.Norm(floats.DivTo(make([]float64, n), s.X, s.Col), 2); math.Abs(got/want-1) > 1e-14 {
				t.Errorf("%d rows: the length is %g, not %g", n, got, want)
			}
			s.X[n/2] = math.NaN()
			withNaN := Largest(s.X, s.X)
			s.Coupling[n/2] = 0
			got := Largest(s.X, s.Coupling)
			if s.X[n/2] = 0; got != floats.Norm(s.X, math.Inf(1)) || !math.IsInf(withNaN, 1) {
				t.Errorf("%d rows: the largest is %g, and %g with a NaN", n, got, withNaN)
			}
		}
	})
}
