package amg

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/fei-go/fei-go/internal/amg/kernel"
	"github.com/fei-go/fei-go/internal/par"
)

// relax improves x, or makes it if fromZero is set, by a Chebyshev polynomial in D⁻¹SAS that damps
// the upper part of the spectrum. Collective.
func (l *level) relax(team *par.Team, fromZero bool) {
	upper := tune("margin", 1.1) * l.radius
	lower := upper / tune("range", 10)
	centre, halfWidth := (upper+lower)/2, (upper-lower)/2
	rho := halfWidth / centre
	for step := range l.degree {
		// The next x is x + momentum (x - previous x) + gain D⁻¹ (rhs - SAS x). It replaces the previous one.
		momentum, gain := float32(0), float32(1/centre)
		if step > 0 {
			next := 1 / (2*centre/halfWidth - rho)
			momentum, gain, rho = float32(next*rho), float32(2*next/halfWidth), next
		}
		previous := -momentum
		if fromZero && step == 1 {
			previous = 0
		}
		if fromZero && step == 0 {
			l.eachChunk(team, l.Owned(), l.size, func(c chunk) {
				update := l.divide(c, l.rhs[c.lo:c.hi])
				kernel.Combine(l.x[c.lo:c.hi], update, update, 0, gain, 0)
			})
			continue
		}
		share(l.numbering, l.x, l.size)
		l.eachChunk(team, l.Owned(), l.size, func(c chunk) {
			kernel.Combine(l.spare[c.lo:c.hi], l.x[c.lo:], l.divide(c, l.residual(c)), previous, 1+momentum, gain)
		})
		l.x, l.spare = l.spare, l.x
	}
}

// estimateRadius returns the largest eigenvalue of D⁻¹SAS after a few steps of Lanczos's method,
// which approach it from below. Collective.
func (l *level) estimateRadius(team *par.Team) float64 {
	// With v = D⁻¹u, the basis vector is v/norm.
	u, previous, v := l.rhs, l.spare, l.x
	precondition := func(c chunk, part []float32) float64 {
		copy(v[c.lo:c.hi], l.divide(c, part))
		return dot(part, v[c.lo:c.hi])
	}
	norm := math.Sqrt(l.sum(team, func(c chunk) float64 {
		l.randomize(c, u)
		return precondition(c, u[c.lo:c.hi])
	}))
	if norm == 0 {
		return 1
	}
	var diagonal, offDiagonal []float64
	for fade := 0.0; ; {
		share(l.numbering, v, l.size)
		alpha := l.sum(team, func(c chunk) float64 {
			l.matrix.Multiply(c.u, v, c.first, c.end)
			kernel.Combine(previous[c.lo:c.hi], c.u, c.u, float32(-fade), float32(1/norm), 0)
			return dot(previous[c.lo:c.hi], v[c.lo:c.hi])
		}) / norm
		if diagonal = append(diagonal, alpha); notFinite(alpha) {
			return math.NaN()
		}
		if len(diagonal) == int(tune("lanczos", 10)) {
			break
		}
		beta := math.Sqrt(l.sum(team, func(c chunk) float64 {
			kernel.Combine(previous[c.lo:c.hi], u[c.lo:], u[c.lo:], 1, float32(-alpha/norm), 0)
			return precondition(c, previous[c.lo:c.hi])
		}))
		if !(beta > 1e-4) { // the basis spans an invariant space
			break
		}
		offDiagonal = append(offDiagonal, beta)
		u, previous, fade, norm = previous, u, beta/norm, beta
	}
	gonum.Implementation{}.Dsterf(len(diagonal), diagonal, offDiagonal)
	return max(1, diagonal[len(diagonal)-1])
}

// randomize fills a chunk of a vector with values that depend only on the unknowns' global numbers.
func (l *level) randomize(c chunk, vector []float32) {
	first := l.First() * l.size
	for k := c.lo; k < c.hi; k++ {
		hash := uint64(first+k+1) * 0x9e3779b97f4a7c15
		hash = (hash ^ hash>>32) * 0xbf58476d1ce4e5b9
		if vector[k] = float32(int32(hash>>32)) / (1 << 31); l.scale[k] == 0 {
			vector[k] = 0
		}
	}
}
