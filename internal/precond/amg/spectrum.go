package amg

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/precond/amg/kernel"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// estimateRadius returns the largest eigenvalue of D⁻¹SAS after a few steps of Lanczos's method,
// which approach it from below. Collective.
func (l *level) estimateRadius(team *par.Team) float64 {
	// With v = D⁻¹u, the basis vector is v/norm.
	u, previous, v := l.rhs[0], l.spare[0], l.x[0]
	precondition := func(c chunk, part []float32) float64 {
		copy(v[c.lo:c.hi], l.divide(c, part))
		return kernel.Dot(part, v[c.lo:c.hi])
	}
	norm := math.Sqrt(l.sum(team, func(c chunk) float64 {
		l.randomize(c, u, 0)
		return precondition(c, u[c.lo:c.hi])
	}))
	if norm == 0 {
		return 1
	}
	var diagonal, offDiagonal []float64
	for fade := 0.0; ; {
		share(l.nodeMap, v, l.size)
		alpha := l.sum(team, func(c chunk) float64 {
			dense.Prefetch(previous, c.lo, c.hi)
			l.matrix.Multiply(c.u, v, c.first, c.end)
			kernel.Axpbypcz(previous[c.lo:c.hi], c.u, c.u, float32(-fade), float32(1/norm), 0)
			return kernel.Dot(previous[c.lo:c.hi], v[c.lo:c.hi])
		}) / norm
		diagonal = append(diagonal, alpha)
		if !dense.Finite(alpha) {
			return math.NaN()
		}
		if len(diagonal) == 10 {
			break
		}
		beta := math.Sqrt(l.sum(team, func(c chunk) float64 {
			kernel.Axpbypcz(previous[c.lo:c.hi], u[c.lo:], u[c.lo:], 1, float32(-alpha/norm), 0)
			return precondition(c, previous[c.lo:c.hi])
		}))
		if !(beta > 1e-4) { // the basis is that of an invariant space
			break
		}
		offDiagonal = append(offDiagonal, beta)
		u, previous, fade, norm = previous, u, beta/norm, beta
	}
	gonum.Implementation{}.Dsterf(len(diagonal), diagonal, offDiagonal)
	return max(1, diagonal[len(diagonal)-1])
}

// randomize fills a chunk of a vector with values that depend only on the seed and the unknowns' global numbers.
func (l *level) randomize(c chunk, vector []float32, seed int) {
	first := (seed*l.Global() + l.first) * l.size
	for k := c.lo; k < c.hi; k++ {
		vector[k] = float32(int32(dense.Scramble(uint64(first+k))>>32)) / (1 << 31)
		if l.scale[k] == 0 {
			vector[k] = 0
		}
	}
}

// randomPowers returns a random x, M x and M² x in the level's three vectors, where M is SAS or, if divided
// is set, D⁻¹SAS. It returns their inner products too. Collective.
func (l *level) randomPowers(team *par.Team, divided bool) (products [3][3]float64) {
	l.eachChunk(team, l.owned, l.size, func(c chunk) { l.randomize(c, l.x[0], 0) })
	return l.powers(team, divided)
}

// residualPowers is randomPowers for what the first two steps leave of its x. Collective.
func (l *level) residualPowers(team *par.Team) [3][3]float64 {
	s := l.steps[1]
	l.eachChunk(team, l.owned, l.size, func(c chunk) {
		kernel.Axpbypcz(l.x[0][c.lo:c.hi], l.spare[0][c.lo:], l.rhs[0][c.lo:], 1, -s.gain*(2+s.momentum), s.gain*s.gain)
	})
	return l.powers(team, true)
}

// powers is randomPowers for the x that the level holds. Collective.
func (l *level) powers(team *par.Team, divided bool) (products [3][3]float64) {
	powers := [3][]float32{l.x[0], l.spare[0], l.rhs[0]}
	for k := 1; k < len(powers); k++ {
		share(l.nodeMap, powers[k-1], l.size)
		l.eachChunk(team, l.owned, l.size, func(c chunk) {
			image := c.u
			l.matrix.Multiply(image, powers[k-1], c.first, c.end)
			if divided {
				image = l.divide(c, image)
			}
			copy(powers[k][c.lo:], image)
		})
		for j := range k + 1 {
			products[j][k] = l.sum(team, func(c chunk) float64 { return kernel.Dot(powers[j][c.lo:c.hi], powers[k][c.lo:c.hi]) })
		}
	}
	return products
}

// skewness estimates the share of the skew part K in the squared Frobenius norm of M = SAS, from
// trace(MᵀM) - trace(M²) = 2‖K‖². The products are those of randomPowers, not divided.
func skewness(products [3][3]float64) float64 {
	return (products[1][1] - products[0][2]) / (2 * products[1][1])
}
