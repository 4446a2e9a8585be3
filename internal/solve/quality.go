package solve

import (
	"math"

	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/dist"
)

// quality measures a residual r = b - A x. A solution that is not finite has infinite measures.
type quality struct {
	residual float64 // ‖r‖₂ / ‖b‖₂
	normwise float64 // ‖r‖∞ / (‖A‖∞ ‖x‖∞ + ‖b‖∞)
	// rowwise is the largest |rᵢ| / (‖aᵢ‖₁ ‖x‖∞ + |bᵢ|), in the given units or the scaled ones,
	// whichever is worse. So neither a penalty row nor a large multiplier hides an error elsewhere.
	rowwise float64
	// imbalance compares r with the loads alone, which is what matters where A is singular.
	imbalance float64
}

// balanceTolerance is the share of the load that a singular matrix may leave out of balance.
const balanceTolerance = 1e-8

func (q quality) consistent() bool { return q.imbalance <= balanceTolerance }

func (q quality) worse(o quality) quality {
	return quality{max(q.residual, o.residual), max(q.normwise, o.normwise), max(q.rowwise, o.rowwise), max(q.imbalance, o.imbalance)}
}

// The largest sizes that measure needs first, by their places in a reduction.
const (
	sizeA = iota
	sizeB
	sizeX
	sizeScaledX
	sizeLoad
	sizeCount
)

// measure computes each iterate's residual and its quality. Collective.
func (c *checker) measure(j *job, a operator, iterates []*iterate) {
	c.findResiduals(j, a, iterates)
	team, count := j.team, len(iterates)
	sizes := make([]float64, sizeCount*count)
	team.For(count, func(_, k int) { c.findSizes(j, iterates[k], sizes[sizeCount*k:]) })
	j.A.Comm.AllReduce(sizes, comm.Max)

	maxima, squares := make([]float64, 3*count), make([]float64, 2*count)
	team.For(count, func(_, k int) { c.compare(j, iterates[k], sizes[sizeCount*k:], maxima[3*k:], squares[2*k:]) })
	j.A.Comm.AllReduce(maxima, comm.Max)
	j.A.Comm.AllReduce(squares, comm.Sum)
	for k, it := range iterates {
		size, most, sum := sizes[sizeCount*k:], maxima[3*k:], squares[2*k:]
		it.now = quality{math.Sqrt(ratio(sum[0], sum[1])), ratio(most[0], size[sizeA]*size[sizeX]+size[sizeB]), most[1], most[2]}
		if notFinite(size[sizeX]) || notFinite(most[0]) {
			it.now = quality{math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)}
		}
	}
}

func (c *checker) findResiduals(j *job, a operator, iterates []*iterate) {
	if matrix, isSparse := a.(*dist.Matrix); isSparse && len(iterates) >= leastTogether {
		var r, b, x [][]float64
		for _, it := range iterates {
			r, b, x = append(r, it.r), append(b, it.b), append(x, it.x)
		}
		matrix.Residuals(j.team, r, b, x, c.space)
		return
	}
	for _, it := range iterates {
		a.Residual(j.team, it.r, it.b, it.x)
	}
}

func (c *checker) findSizes(j *job, it *iterate, size []float64) {
	scaling, rows := c.facts.Scaling, j.survey.Rows
	var a, b, x, scaledX, load float64
	for i, v := range it.x {
		a, b = larger(a, rows.Size(i)), larger(b, math.Abs(it.b[i]))
		x, scaledX = larger(x, math.Abs(v)), larger(scaledX, math.Abs(v)/scaling.Col[i])
	}
	if c.singular {
		// A row's b is a load only as far as the row is tied to others: a Dirichlet row's is none.
		for i, v := range it.b {
			ties := scaling.ScaledRowSum[i] - math.Abs(rows.Diagonal[i])*scaling.Row[i]*scaling.Col[i]
			load = larger(load, math.Abs(v)*scaling.Row[i]*min(1, ties))
		}
	}
	size[sizeA], size[sizeB], size[sizeX], size[sizeScaledX], size[sizeLoad] = a, b, x, scaledX, load
}

// compare finds this rank's ‖r‖∞, rowwise and imbalance, and its shares of ‖r‖₂² and ‖b‖₂², scaled alike.
func (c *checker) compare(j *job, it *iterate, size, maxima, squares []float64) {
	scaling, rows, unit := c.facts.Scaling, j.survey.Rows, 1/max(size[sizeB], 0x1p-1000)
	var largest, rowwise, imbalance, rr, bb float64
	for i, v := range it.r {
		r, b := math.Abs(v), math.Abs(it.b[i])
		largest, rr, bb = larger(largest, r), rr+(r*unit)*(r*unit), bb+(b*unit)*(b*unit)
		if bound := b + rows.Size(i)*size[sizeX]; r > rowwise*bound {
			rowwise = r / bound
		}
		r, b = r*scaling.Row[i], b*scaling.Row[i]
		if bound := b + scaling.ScaledRowSum[i]*size[sizeScaledX]; r > rowwise*bound {
			rowwise = r / bound
		}
		if c.singular {
			imbalance = larger(imbalance, ratio(r, b+size[sizeLoad]))
		}
	}
	maxima[0], maxima[1], maxima[2], squares[0], squares[1] = largest, rowwise, imbalance, rr, bb
}

// larger returns the larger of two sizes, and infinity for a NaN, which a reduction might lose.
func larger(most, size float64) float64 {
	switch {
	case size <= most:
		return most
	case size > most:
		return size
	}
	return math.Inf(1)
}

// ratio is a / b, and 0 for 0 / 0.
func ratio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return a / b
}
