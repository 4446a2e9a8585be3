package verify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/verify/diagnosis"
	"github.com/fei-go/fei-go/internal/verify/residual"
)

// The pivots cannot tell whether a matrix is singular: rounding turns a zero pivot of a large model
// into one like those of a slender but sound one. The smallest singular value σ of the scaled matrix
// Â can, and inverse iteration finds it. If σ is no more than rounding error, Â is singular, unless the
// energy of that motion shows otherwise.

// The factors are those of a matrix near Â, whose σ is larger as far as the pivots have grown. So a large
// solution is also checked: if Â is singular, no vector solves for a random load, or for a null vector.

const (
	// probeMargin is how far the first, random, estimate of 1/σ must be below the limit to be trusted.
	// It falls that short of the truth about once in so many times.
	probeMargin = 1e4
	// From this estimate on, the probe's residual is worth a product with the matrix.
	suspicious = 1e6
	// Up to this many of its random numbers are kept for new values, as drawing them takes as long as a sparse substitution.
	keptNoise = 4096
)

// probeWith solves for the given right-hand sides and for one more, which after scaling is a random z
// with entries near ±1, and judges the matrix by that. Collective.
func (c *Factored) probeWith(probe []float64, vectors ...[]float64) error {
	c.randomLoad(probe)
	if err := c.substitute(append(vectors, probe)...); err != nil {
		return err
	}
	return c.finishProbe(probe)
}

func (c *Factored) randomLoad(load []float64) {
	first := c.First()
	if len(load) <= keptNoise && first == 0 {
		for i := len(c.noise); i < len(load); i++ {
			c.noise = append(slices.Grow(c.noise, len(load)-i), dense.Noise(first+i))
		}
		floats.DivTo(load, c.noise[:len(load)], c.facts.Scaling.Row[:len(load)])
		return
	}
	c.Team.Chunks(len(load), entriesPerTask, func(_, lo, hi int) {
		for i, row := range c.facts.Scaling.Row[lo:hi] {
			load[lo+i] = dense.Noise(first+lo+i) / row
		}
	})
}

// finishProbe decides from the probe's solution whether the matrix is singular. Collective.
func (c *Factored) finishProbe(probe []float64) (err error) {
	scaling, epsilon := c.facts.Scaling, dense.Epsilon[float64]()
	if c.single {
		epsilon = float64(dense.Epsilon[float32]())
	}
	norm := c.largest(scaling.ScaledRowSum)
	c.findScaleRange()
	limit := 1 / policy.NullForce(norm, epsilon)

	inverseNorm := c.scaledLength(probe, scaling.Col) // ‖Â⁻¹z‖₂, whose expected square is that of ‖Â⁻¹‖ by Frobenius
	c.reach = c.largestCoupled(probe)
	doubtful := c.Global() <= policy.FewEquations || c.facts.Unpivoted || inverseNorm > min(suspicious, limit/probeMargin)
	if c.facts.Null == 0 && doubtful && inverseNorm > 0 && dense.Finite(inverseNorm) {
		if inverseNorm, err = c.lookCloser(probe, inverseNorm, limit); err != nil {
			return err
		}
	}
	singular := c.facts.Null > 0 || !(inverseNorm < limit)
	if rows, hasRows := c.A.(*dist.Matrix); singular && hasRows && c.facts.Null == 0 && !c.single && dense.Finite(c.largest(probe)) {
		err = c.withPrecision(rows, func(p *precise) error {
			sound, err := p.softestEnergy(probe)
			if dense.Finite(sound) {
				singular, inverseNorm = false, sound
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	if doubtful && !singular && inverseNorm > 0 {
		c.reach = max(c.reach, c.largestCoupled(probe)*(inverseNorm/c.scaledLength(probe, scaling.Col)))
	}
	c.probed, c.singular, c.condition = true, singular, norm*inverseNorm
	c.zero = 1 / limit
	return nil
}

// findScaleRange is collective.
func (c *Factored) findScaleRange() {
	cols, least := c.facts.Scaling.Col[:c.Owned()], math.MaxFloat64
	for _, col := range cols {
		if col < least {
			least = col
		}
	}
	c.leastCol, c.largestCol = comm.Reduce(c.Comm, least, comm.Min), c.largest(cols)
}

// lookCloser returns a surer estimate of 1/σ than the probe's length. It is infinite if the factors
// cannot tell the matrix from a singular one. Collective.
func (c *Factored) lookCloser(probe []float64, length, limit float64) (float64, error) {
	space, err := c.closerSpace(2 * len(probe))
	defer c.dropCloserSpace()
	if err != nil {
		return 0, err
	}
	scaling, load, residual := c.facts.Scaling, space[:len(probe)], space[len(probe):][:len(probe)]
	missed := func() float64 {
		c.A.Residual(c.Team, residual, load, probe)
		return math.Sqrt(comm.Reduce(c.Comm, c.Team.Sum(len(residual), entriesPerTask, func(lo, hi int) (sum float64) {
			for i := lo; i < hi; i++ {
				v := residual[i] * scaling.Row[i]
				sum += v * v
			}
			return sum
		}), comm.Sum))
	}
	if c.Global() > policy.FewEquations && length*probeMargin <= limit {
		c.randomLoad(load)
		if missed()*probeMargin <= 1 {
			return length, nil
		}
	}

	for i, v := range probe {
		load[i] = v / scaling.Col[i] / length / scaling.Row[i]
	}
	copy(probe, load)
	if err = c.substitute(probe); err != nil {
		return 0, err
	}
	if !(missed() < 0.5) {
		return math.Inf(1), nil
	}
	// The second step finds an eigenvalue, which for an unsymmetric matrix may be far above σ.
	return max(c.scaledLength(probe, scaling.Col), length/10), nil
}

// largestCoupled returns ‖x‖∞ without the equations that stand alone, whose errors do not spread. Beside a stiff model, the 1 of
// a Dirichlet row would pass for a very soft spring. Collective.
func (c *Factored) largestCoupled(x []float64) float64 {
	return comm.Reduce(c.Comm, residual.Largest(x, c.Rows.Coupling), comm.Max)
}

// scaledLength returns the 2-norm of x over a scale. Collective.
func (c *Factored) scaledLength(x, scale []float64) float64 {
	sum := c.Team.Sum(len(x), entriesPerTask, func(lo, hi int) float64 { return residual.Squares(x[lo:hi], scale[lo:]) })
	return math.Sqrt(comm.Reduce(c.Comm, sum, comm.Sum))
}

// singularFactors lends the factors to the search for null vectors.
func (c *Factored) singularFactors(vectors int) diagnosis.Factors {
	const rounding = 8 // a computed null vector is not the best one
	engine, team, ranks := c.engine, c.Team, c.Comm
	return diagnosis.Factors{
		Team: team, Scaling: c.facts.Scaling, Symmetric: c.Symmetric,
		Noise: dense.Noise, Zero: rounding * c.zero, Vectors: vectors,
		Solve: func(b []float64) error { return status.Agree(ranks, engine.Solve(team, b)) },
	}
}
