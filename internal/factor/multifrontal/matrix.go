package multifrontal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Matrix is a matrix with the scaling under which it is factored.
type Matrix struct {
	survey.Scaling
	// MayKeep says that there is memory for what spares the next factorization some work: see KeptBytes.
	MayKeep bool

	a         *sparse.CSR
	symmetric bool
	// signs, unless nil, are the factors ±1 of the rows under which an unsymmetric matrix is factored as symmetric.
	signs    []float64
	diagonal []float64
	// decoupled marks the equations, such as Dirichlet ones, whose row and column are zero off the
	// diagonal. They need no front.
	decoupled []bool
	// matched is the column of each row in a maximum-product matching, if the scaling needed one.
	matched []int32
	border  *scaledBorder // of a partial factorization
}

// Prepare scales a surveyed finite matrix. A symmetric one is factored as such only if that is asked for.
func Prepare(a *sparse.CSR, traits *survey.Survey, symmetric bool, team *par.Team) *Matrix {
	whole := dist.NewSerial(a)
	scaling, balanced := traits.Scaling(whole, team)
	m := &Matrix{Scaling: scaling, a: a, symmetric: symmetric, diagonal: traits.Diagonal, decoupled: traits.Decoupled}
	if !traits.Symmetric && slices.Contains(m.decoupled, true) {
		m.decoupled = decoupledInColumnToo(a, traits.Decoupled)
	}
	if !traits.Symmetric {
		m.signs = traits.SymmetrizingSigns(whole, team)
		m.symmetric = m.signs != nil
	}
	if !balanced {
		m.scaleByMatching()
		m.Measure(whole, team)
	}
	return m
}

func decoupledInColumnToo(a *sparse.CSR, inRow []bool) []bool {
	decoupled := slices.Clone(inRow)
	for i := range a.Rows {
		cols, vals := a.Row(i)
		for k, j := range cols {
			if decoupled[j] && int(j) != i && vals[k] != 0 {
				decoupled[j] = false
			}
		}
	}
	return decoupled
}

// scaleByMatching brings a largest possible entry of each row and column near 1, and none above.
// The geometric mean of the two scalings does the same for a symmetric matrix.
func (m *Matrix) scaleByMatching() {
	matching := order.Match(m.a)
	m.matched, m.Row, m.Col = matching.Column, matching.RowScale, matching.ColScale
	for i := range m.Row {
		if m.symmetric {
			m.Row[i] = math.Sqrt(m.Row[i]) * math.Sqrt(m.Col[i])
			m.Col[i] = m.Row[i]
		}
		m.Row[i], m.Col[i] = dense.NearestPowerOfTwo(m.Row[i]), dense.NearestPowerOfTwo(m.Col[i])
	}
}

// signedScaling returns the scaling of the matrix that is factored, signs included.
func (m *Matrix) signedScaling() survey.Scaling {
	if m.signs == nil {
		return m.Scaling
	}
	return survey.Scaling{Row: floats.MulTo(make([]float64, len(m.Row)), m.Row, m.signs), Col: m.Col}
}

// size returns the size of entry (i, j) after scaling.
func (m *Matrix) size(i, j int32) float64 {
	if i == j {
		return math.Abs(m.diagonal[i]) * m.Row[i] * m.Col[i]
	}
	return math.Abs(m.a.At(int(i), int(j))) * m.Row[i] * m.Col[j]
}

// triangles returns the number of triangles in a front.
func (m *Matrix) triangles() int {
	if m.symmetric {
		return 1
	}
	return 2
}
