package multifrontal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/matrix/survey"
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
	return PrepareAgain(new(Matching), a, traits, symmetric, team)
}

// PrepareAgain is Prepare for one set of values after another.
func PrepareAgain(kept *Matching, a *sparse.CSR, traits *survey.Survey, symmetric bool, team *par.Team) *Matrix {
	whole := dist.NewSerial(a)
	scaling, balanced := traits.Scaling(whole, team)
	m := &Matrix{Scaling: scaling, a: a, symmetric: symmetric, diagonal: traits.Diagonal, decoupled: FindDecoupled(a, traits)}
	if !traits.Symmetric {
		m.signs = traits.SymmetrizingSigns(whole, team)
		m.symmetric = m.signs != nil
	}
	if !balanced {
		kept.Fit(whole, m.symmetric, team)
		m.Scaling, m.matched = kept.Scaling, kept.columns
	}
	return m
}

// FindDecoupled marks the equations whose row and column are zero off the diagonal.
func FindDecoupled(a *sparse.CSR, traits *survey.Survey) []bool {
	if traits.Symmetric || !slices.Contains(traits.Decoupled, true) {
		return traits.Decoupled
	}
	decoupled := slices.Clone(traits.Decoupled)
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
