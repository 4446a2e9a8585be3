package multifrontal

import (
	"math"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Matching scales a matrix that its diagonal cannot. It may take longer to find than the factors, so it is kept
// for new values in the same pattern. The zero value is ready.
type Matching struct {
	survey.Scaling
	columns   []int32 // of each row, in a maximum-product matching
	symmetric bool
}

// Fit brings a largest possible entry of each row and column near 1, and none much above.
// The geometric mean of the two scalings does the same for a symmetric matrix.
func (m *Matching) Fit(a *dist.Matrix, symmetric bool, team *par.Team) {
	if m.columns != nil && m.symmetric == symmetric && m.serves(a, team) {
		return
	}
	found := order.Match(a.Local)
	*m = Matching{survey.Scaling{Row: found.RowScale, Col: found.ColScale}, found.Column, symmetric}
	for i := range m.Row {
		if symmetric {
			m.Row[i] = math.Sqrt(m.Row[i]) * math.Sqrt(m.Col[i])
			m.Col[i] = m.Row[i]
		}
		m.Row[i], m.Col[i] = dense.NearestPowerOfTwo(m.Row[i]), dense.NearestPowerOfTwo(m.Col[i])
	}
	m.Measure(a, team)
}

// serves measures new values under the scaling, and reports whether it is still nearly the best.
func (m *Matching) serves(a *dist.Matrix, team *par.Team) bool {
	for i, j := range m.columns {
		if j == nobody || math.Abs(a.Local.At(i, int(j)))*m.Row[i]*m.Col[j] < 1.0/policy.ScalingDrift {
			return false
		}
	}
	return m.Measure(a, team) <= policy.ScalingDrift
}
