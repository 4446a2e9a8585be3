package verify

import (
	"math"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// The error of x has two sources: the solve, and the rounding of the entries of A and b. Rounding errors that are
// independent mostly cancel. On a regular mesh every element repeats the same ones, and they add up like a foundation.

const (
	roundoff = 0x1p-53
	// randomMargin allows for the luck of one random load.
	randomMargin = 10
	// repeatedShare is about the share of the worst case that repeated errors reach.
	repeatedShare = 0.15
)

// roughError estimates the relative error of an iterate from what the probe has shown, at no cost.
func (c *Factored) roughError(it *iterate) float64 {
	if c.singular { // x is one of many, so only its distance from the nearest has a meaning
		return max(roundoff, it.best.imbalance)
	}
	backward := roundoff + it.best.rowwise
	force := backward * it.scaledSize * math.Sqrt(it.motion.Terms/float64(max(1, c.Global())))
	// The load's own Rayleigh quotient makes up for a probe that has missed the softest motion.
	condition := max(c.condition, min(it.condition(), 3*randomMargin*c.condition))
	return backward + randomMargin*ratio(force*c.reach, it.size) + repeatedShare*roundoff*condition
}

// condition returns that of the scaled matrix, as far as the Rayleigh quotient of x shows it.
func (it *iterate) condition() float64 { return ratio(it.motion.Terms, math.Abs(it.motion.Work)) }

// sharpen refines an iterate in double-double, and measures what rounding the entries can do to it. Collective.
func (p *precise) sharpen(it *iterate) error {
	const goal = 1e-13
	random, repeated, plain := p.spare[0], p.spare[1], it.r
	copy(plain, it.answer)
	left, err := p.refine(it.b, it.answer, goal)
	if err != nil {
		return err
	}
	refined := &p.refined
	*refined, p.active = iterate{b: it.b, x: it.answer, r: p.correction}, append(p.active[:0], refined)
	p.measure()
	if left < 1 && refined.now.rowwise <= max(it.best.rowwise, policy.TargetError) {
		it.best = refined.now
	} else {
		copy(it.answer, plain)
		left = max(left, it.error)
	}

	if err = p.findSoftestLoad(); err != nil {
		return err
	}
	for i, size := range p.sizes {
		size = roundoff * (size + math.Abs(it.b[i]))
		random[i], repeated[i] = dense.Noise(p.First()+i)*size, math.Copysign(repeatedShare*size, p.softestLoad[i])
	}
	if err = p.substitute(random, repeated); err != nil {
		return err
	}
	for i := range random {
		random[i], repeated[i] = math.Abs(random[i])+math.Abs(repeated[i]), math.Abs(p.softestLoad[i])*p.sizes[i]
	}
	it.error = roundoff + left + ratio(p.largest(random), p.largest(it.answer))
	it.doubt = Doubt{Equation: placeOfLargest(p.Layout, random), Source: placeOfLargest(p.Layout, repeated)}
	return nil
}

// findSoftestLoad finds the shape of the load to which the matrix yields most, unless that is done. Collective.
func (c *Factored) findSoftestLoad() error {
	if c.softestLoad != nil {
		return nil
	}
	load, err := mem.Alloc[float64](c.Owned() + 1) // never nil
	if err = status.Agree(c.Comm, err); err == nil {
		for i, col := range c.facts.Scaling.Col[:c.Owned()] {
			load[i] = dense.Noise(c.Global()+c.First()+i) / col
		}
		err = status.Agree(c.Comm, c.engine.SolveTransposed(c.Team, load[:c.Owned()]))
	}
	if err != nil {
		mem.Free(load)
		return err
	}
	c.softestLoad = load
	return nil
}

// placeOfLargest returns the first global equation at which a vector is largest in size. Collective.
func placeOfLargest(l dist.Layout, x []float64) int {
	place, size := l.Global(), -1.0
	for i, v := range x {
		if math.Abs(v) > size {
			place, size = l.First()+i, math.Abs(v)
		}
	}
	if size != comm.Reduce(l.Comm, size, comm.Max) {
		place = l.Global()
	}
	return min(comm.Reduce(l.Comm, place, comm.Min), l.Global()-1)
}
