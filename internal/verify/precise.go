package verify

import (
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/verify/residual"
)

// On an ill-conditioned matrix a residual in float64 is all rounding error, and refining with it gains nothing. One
// summed in double-double brings x to the solution of the matrix as it is stored: Demmel, Hida, Kahan, Li, Mukherjee and
// Riedy, "Error bounds from extra-precise iterative refinement", 2006.

// precise is the work space of such refinement.
type precise struct {
	*Factored
	a *dist.Matrix

	correction, sizes []float64 // the second is |A| |x|, as of the last residual
	lastStep          []float64
	lastCorrection    []float64
	spare             [2][]float64 // for the caller
}

// withPrecision lends that space to use. Collective.
func (c *Factored) withPrecision(a *dist.Matrix, use func(p *precise) error) error {
	n := c.Owned()
	space, err := c.closerSpace(6 * n)
	defer c.dropCloserSpace()
	if err != nil {
		return err
	}
	vector := func(k int) []float64 { return space[k*n:][:n] }
	c.precise = precise{c, a, vector(0), vector(1), vector(2), vector(3), [2][]float64{vector(4), vector(5)}}
	return use(&c.precise)
}

// refine improves x until its relative error seems to be under the goal, or stops falling, and returns that error. Collective.
func (p *precise) refine(b, x []float64, goal float64) (relative float64, err error) {
	before, stalls, secant := 1.0, 0, false
	for step := range policy.MostRefinements {
		p.a.PreciseResidual(p.Team, p.correction, p.sizes, b, x)
		if err = p.substitute(p.correction); err != nil {
			return 0, err
		}
		relative = ratio(p.largest(p.correction), p.largest(x))
		rate := relative / before
		if !(rate < 0.9) {
			stalls++
		}
		if !dense.Finite(relative) || stalls > 2 {
			break
		}
		secant = secant || step > 0 && rate > 0.1 && relative > goal
		p.advance(x, secant)
		left := relative
		if !secant { // only plain steps keep their rate
			left *= min(1, rate)
		}
		if left <= goal {
			return left, nil
		}
		before = relative
	}
	return relative, nil
}

// advance adds the correction to x. Near a singular matrix the factors may be far off in its softest motion, and plain
// steps would crawl or swing. A secant step takes that motion out: Anderson's acceleration, of depth 1. Collective.
func (p *precise) advance(x []float64, secant bool) {
	weight := 0.0
	if secant {
		var sums struct{ Along, Square float64 }
		for i, col := range p.facts.Scaling.Col[:len(x)] {
			now, change := p.correction[i]/col, (p.correction[i]-p.lastCorrection[i])/col
			sums.Along, sums.Square = sums.Along+now*change, sums.Square+change*change
		}
		if sums = comm.ReduceRecord(p.Comm, sums, comm.Sum); dense.Finite(sums.Along / sums.Square) {
			weight = sums.Along / sums.Square
		}
	}
	for i, correction := range p.correction {
		step := correction
		if weight != 0 {
			step -= weight * (p.lastStep[i] + correction - p.lastCorrection[i])
		}
		x[i], p.lastStep[i], p.lastCorrection[i] = x[i]+step, step, correction
	}
}

// largest returns ‖x‖∞, which is infinite if x holds a NaN. Collective.
func largest(ranks comm.Comm, x []float64) float64 {
	return comm.Reduce(ranks, largestOwned(x), comm.Max)
}

func (m *Matrix) largest(x []float64) float64 {
	if m.Team == nil {
		return largest(m.Comm, x)
	}
	size := m.Team.Max(len(x), entriesPerTask, func(lo, hi int) float64 { return largestOwned(x[lo:hi]) })
	return comm.Reduce(m.Comm, size, comm.Max)
}

func largestOwned(x []float64) float64 { return residual.Largest(x, x) }
