package amg

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/precond/amg/kernel"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// convectiveSkewness is the skewness from which a level counts as convective: on hexahedra, at
// a cell Péclet number of about 1.
const convectiveSkewness = 0.01

// From strongSkewness on, at twice that Péclet number, two steps amplify some waves across the flow. Two more, which are fitted
// to what the first leave, then cost a third more in each cycle and save half of the cycles or more.
const strongSkewness = 0.04

// harmlessRow is the sum of the sizes in a scaled row up to which convection does not outweigh the diagonal.
const harmlessRow = 3

// step is one step of a polynomial smoother. The next x is
// x + momentum (x - previous x) + gain D⁻¹ (rhs - SAS x).
type step struct{ momentum, gain float32 }

// relax improves the first count of x, or makes them if fromZero is set. Collective.
func (l *level) relax(team *par.Team, count int, fromZero bool) {
	for n, s := range l.steps {
		if fromZero && n == 0 {
			l.eachChunk(team, l.owned, l.size, func(c chunk) {
				for k, x := range l.x[:count] {
					update := l.divide(c, l.rhs[k][c.lo:c.hi])
					kernel.Axpbypcz(x[c.lo:c.hi], update, update, 0, s.gain, 0)
				}
			})
			continue
		}
		previous := -s.momentum
		if fromZero && n == 1 {
			previous = 0
		}
		l.eachResidual(team, count, func(c chunk, k int) {
			kernel.Axpbypcz(l.spare[k][c.lo:c.hi], l.x[k][c.lo:], l.divide(c, c.u), previous, 1+s.momentum, s.gain)
		})
		l.x, l.spare = l.spare, l.x
	}
}

// chooseSmoother sets the steps, and the weight of the Jacobi step that
// smooths the prolongator. Collective.
func (l *level) chooseSmoother(team *par.Team, rowSizes []float32, symmetric bool, settings levelSettings) error {
	negative := l.hasNegativeDiagonal()
	l.plain = l.size == 1 && !negative
	var products [3][3]float64
	l.convective = !symmetric && comm.Any(l.Comm, negative)
	if !symmetric && !l.convective {
		products = l.randomPowers(team, false)
		l.convective = skewness(products) > convectiveSkewness
	}
	if l.convective {
		strong := l.finest && skewness(products) > strongSkewness
		l.dampRows(team, rowSizes)
		if comm.Any(l.Comm, !l.plain) {
			products = l.randomPowers(team, true)
		}
		l.steps, l.weight = slices.Repeat(leastSquares(products), settings.degree/2), math.Sqrt(products[1][1]/products[2][2])
		if strong || l.finest && l.size == 1 && l.largest+1 > harmlessRow { // the latter where only some zone is so
			l.steps = append(l.steps, leastSquares(l.residualPowers(team))...)
		}
	} else {
		radius := l.estimateRadius(team)
		l.steps, l.weight = chebyshev(settings.degree, settings.rough, 1.1*radius), 4/(3*radius)
	}
	if !dense.Finite(float64(l.steps[1].momentum + l.steps[1].gain)) {
		return fault.New(fault.Argument, "multigrid: the matrix is far from definite, or has an entry that is not finite")
	}
	return nil
}

func (l *level) hasNegativeDiagonal() bool {
	area := l.size * l.size
	for first := 0; first < l.owned*area; first += area {
		for k := first; k < first+area; k += l.size + 1 {
			if l.inverse[k] < 0 {
				return true
			}
		}
	}
	return false
}

// chebyshev returns the steps that best damp the eigenvalues from lower to upper.
func chebyshev(degree int, lower, upper float64) []step {
	centre, halfWidth := (upper+lower)/2, (upper-lower)/2
	steps := []step{{0, float32(1 / centre)}}
	for rho := halfWidth / centre; len(steps) < degree; {
		next := 1 / (2*centre/halfWidth - rho)
		steps, rho = append(steps, step{float32(next * rho), float32(2 * next / halfWidth)}), next
	}
	return steps
}

// leastSquares returns the two steps that best damp the vector of randomPowers: the polynomial
// 1 - aM + bM² of GMRES. Unlike Chebyshev's, it suits eigenvalues far from the real axis.
func leastSquares(p [3][3]float64) []step {
	determinant := p[1][1]*p[2][2] - p[1][2]*p[1][2]
	a := (p[0][1]*p[2][2] - p[0][2]*p[1][2]) / determinant
	b := (p[0][1]*p[1][2] - p[0][2]*p[1][1]) / determinant
	if !(determinant > 1e-5*p[1][1]*p[2][2] && b > 0) {
		gain := float32(p[0][1] / p[1][1])
		return []step{{0, gain}, {0, gain}}
	}
	gain := math.Sqrt(b)
	return []step{{0, float32(gain)}, {float32(a/gain - 2), float32(gain)}}
}

// dampRows enlarges D where convection outweighs the diagonal, so that no row of D⁻¹SAS sums to much more than 2.
// A scalar level with no row far above that keeps the identity, which is quicker.
func (l *level) dampRows(team *par.Team, rowSizes []float32) {
	if l.largest+1 <= harmlessRow && l.size == 1 {
		return
	}
	l.plain = false
	area := l.size * l.size
	team.Chunks(l.owned, equationChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			if size := rowSizes[i]; size > 2 {
				for k := i * area; k < (i+1)*area; k++ {
					l.inverse[k] *= 2 / size
				}
			}
		}
	})
}
