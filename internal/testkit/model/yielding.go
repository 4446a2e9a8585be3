package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Trough returns a Solid of one material whose grid is bent, across y, into half a pipe. It carries its own weight.
func Trough(g Grid) *Problem {
	g.Contrast = 1
	p, radius := Solid(g), g.Lengths[1]/math.Pi
	for node := range p.Nodes() {
		point, load := p.Coordinates[3*node:][:3], p.Load[3*node:][:3]
		sin, cos := math.Sincos(point[1] / radius)
		point[1], point[2] = (radius+point[2])*cos, -(radius+point[2])*sin
		if point[0] > 0 {
			load[0], load[1], load[2] = 0, 0, -1
		}
	}
	return p
}

// Yielding follows Newton's method on a Solid of von Mises's material, with linear hardening and no unloading. The tangent
// is the consistent one of Simo and Taylor, 1985.
type Yielding struct {
	*Problem
	ratio        float64 // Poisson's
	limit        float64 // the size of the deviatoric strain at which a point yields; 0 until there has been a correction
	factor       float64 // of the load
	displacement []float64
}

const (
	hardening = 0.02 // over 3μ
	// The first step loads to overload times the first yield, and each later one adds loadStep of that.
	overload, loadStep = 2, 0.25
	// A step ends once no more than this share of the load is out of balance.
	balanced = 1e-6
)

// NewYielding begins at rest.
func NewYielding(solid *Problem, poissonRatio float64) *Yielding {
	return &Yielding{Problem: solid, ratio: poissonRatio, factor: 1, displacement: make([]float64, solid.Equations())}
}

// Tangent returns the problem of the next iteration. Its load is what is out of balance.
func (y *Yielding) Tangent() *Problem {
	tangent, now := *y.Problem, *y
	now.displacement = slices.Clone(y.displacement)
	tangent.relieve, tangent.Load = now.relieve, y.imbalance()
	if floats.Norm(tangent.Load, 2) < balanced*floats.Norm(y.Load, 2) {
		y.factor += loadStep
		tangent.Load = y.imbalance()
	}
	return &tangent
}

// Correct adds the solution of the last Tangent.
func (y *Yielding) Correct(step []float64) {
	floats.Add(y.displacement, step)
	if y.limit > 0 {
		return
	}
	largest := 0.0
	for e := range y.Elements() {
		y.eachPoint(e, func(p *strainedPoint) { largest = max(largest, p.size) })
	}
	y.limit = largest / overload
}

// strainedPoint is a Gauss point of an element.
type strainedPoint struct {
	gradients  [24]float64 // of the shape functions, times root
	root       float64     // of its volume
	mu         float64
	dilatation float64
	size       float64     // of the deviatoric strain
	flow       [24]float64 // its direction, times each gradient
	lost       float64     // the share of the deviatoric stress that yielding has taken
}

func (y *Yielding) eachPoint(e int, visit func(p *strainedPoint)) {
	var corners [8][3]float64
	var gradients [24]samples
	for a, node := range y.ElementNodes(e) {
		corners[a] = [3]float64(y.Coordinates[3*node:])
	}
	equations := y.ElementEquations(e)
	for point, root := range hexahedronGradients(corners[:], &gradients) {
		p := strainedPoint{root: root, mu: y.modulus[e] / (2 * (1 + y.ratio))}
		for a := range gradients {
			p.gradients[a] = gradients[a][point]
		}
		var strain [9]float64
		for a, equation := range equations {
			for i, j := a%3, 0; j < 3; j++ {
				half := y.displacement[equation] * p.gradients[a-i+j] / root / 2
				strain[3*i+j] += half
				strain[3*j+i] += half
			}
		}
		p.dilatation = strain[0] + strain[4] + strain[8]
		for i := range 3 {
			strain[4*i] -= p.dilatation / 3
		}
		if p.size = floats.Norm(strain[:], 2); p.size > 0 {
			for a := range p.flow {
				p.flow[a] = floats.Dot(strain[a%3*3:][:3], p.gradients[a-a%3:][:3]) / p.size
			}
		}
		if y.limit > 0 && p.size > y.limit {
			p.lost = (1 - y.limit/p.size) / (1 + hardening)
		}
		visit(&p)
	}
}

// imbalance returns the load less the internal forces.
func (y *Yielding) imbalance() []float64 {
	force := floats.ScaleTo(make([]float64, y.Equations()), y.factor, y.Load)
	for e := range y.Elements() {
		equations := y.ElementEquations(e)
		y.eachPoint(e, func(p *strainedPoint) {
			pressure, shear := y.modulus[e]/(3*(1-2*y.ratio))*p.dilatation, 2*p.mu*(1-p.lost)*p.size
			for a, equation := range equations {
				force[equation] -= p.root * (pressure*p.gradients[a] + shear*p.flow[a])
			}
		})
	}
	for _, i := range y.Fixed {
		force[i] = 0
	}
	return force
}

// relieve takes from the elastic matrix of an element what its yielded points have lost.
func (y *Yielding) relieve(e int, k []float64) {
	y.eachPoint(e, func(p *strainedPoint) {
		if p.lost == 0 {
			return
		}
		g, inShear, inFlow := &p.gradients, p.mu*p.lost, 2*p.mu*(1/(1+hardening)-p.lost)
		for r := range 24 {
			for c := range r + 1 {
				a, i, b, j := r-r%3, r%3, c-c%3, c%3
				deviatoric := g[a+j]*g[b+i] - 2*g[r]*g[c]/3
				if i == j {
					deviatoric += floats.Dot(g[a:a+3], g[b:b+3])
				}
				k[24*r+c] -= inShear*deviatoric + inFlow*p.flow[r]*p.flow[c]
				k[24*c+r] = k[24*r+c]
			}
		}
	})
}
