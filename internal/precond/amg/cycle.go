package amg

import (
	"cmp"
	"math"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/precond/amg/kernel"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/par"
)

const (
	equationChunk = 8192
	// mostVectors share a cycle. More would gain little, and crowd each other out of the cache.
	mostVectors = 4
)

// Apply sets z to the result of one V-cycle on A z = r from zero. As a map it is symmetric and
// positive definite if A is, up to float32 rounding. If r is not finite, z is NaN. Collective.
func (h *Hierarchy) Apply(team *par.Team, z, r []float64) {
	h.applyTogether(team, [][]float64{z}, [][]float64{r})
}

// ApplyAll is Apply for several vectors, which share each pass over a matrix. Each gets the bits that it would alone. Collective.
func (h *Hierarchy) ApplyAll(team *par.Team, z, r [][]float64) {
	room := h.makeRoom(min(len(r), mostVectors))
	for k := 0; k < len(r); k += room {
		end := min(k+room, len(r))
		h.applyTogether(team, z[k:end], r[k:end])
	}
}

// makeRoom returns how many vectors the levels hold: the given number or more, but one if memory lacks. Collective.
func (h *Hierarchy) makeRoom(count int) int {
	fine := h.levels[0]
	for len(fine.x) < count {
		for _, l := range h.levels {
			l.addVectors(&h.vectorMemory)
			if down := l.down; down != nil {
				down.vectors = append(down.vectors, alloc[float32](&h.vectorMemory, len(down.vectors[0])))
			}
		}
		if agree(fine.Comm, &h.vectorMemory) != nil {
			h.freeVectors()
			break
		}
	}
	return len(fine.x)
}

// freeVectors undoes makeRoom.
func (h *Hierarchy) freeVectors() {
	for _, l := range h.levels {
		l.rhs, l.x, l.spare = l.rhs[:1], l.x[:1], l.spare[:1]
		if l.down != nil && len(l.down.vectors) > 1 {
			l.down.vectors = l.down.vectors[:1]
		}
	}
	h.vectorMemory.free()
}

func (h *Hierarchy) applyTogether(team *par.Team, z, r [][]float64) {
	fine, slot := h.levels[0], h.blocking.slot[:len(r[0])]
	norms := make([]float64, len(r))
	for k, r := range r {
		norms[k] = team.Sum(len(r), equationChunk, func(lo, hi int) float64 { return scaledNorm(r[lo:hi], slot[lo:hi], fine.scale) })
	}
	fine.Comm.AllReduce(norms, comm.Sum)
	// Dividing by a power of two near the norm keeps the cycle inside the range of float32.
	type entrant struct {
		z, r []float64
		unit float64
	}
	entrants := make([]entrant, 0, mostVectors)
	for k, norm := range norms {
		if dense.Finite(norm) {
			entrants = append(entrants, entrant{z[k], r[k], dense.PowerOfTwoAbove(norm)})
			continue
		}
		for e := range z[k] {
			z[k][e] = math.NaN()
		}
	}
	team.Chunks(len(slot), equationChunk, func(_, lo, hi int) {
		for k, v := range entrants {
			enter(fine.rhs[k], v.r[lo:hi], slot[lo:hi], fine.scale, 1/v.unit)
		}
	})
	h.cycle(team, 0, len(entrants))
	team.Chunks(len(slot), equationChunk, func(_, lo, hi int) {
		for k, v := range entrants {
			leave(v.z[lo:hi], fine.x[k], slot[lo:hi], fine.scale, v.unit)
		}
	})
	for _, v := range entrants {
		for _, row := range h.decoupled {
			v.z[row.equation] = v.r[row.equation] * row.factor
		}
	}
}

func scaledNorm(r []float64, slot []int32, scale []float64) float64 {
	var even, odd float64
	for e, k := range slot[:len(r)] {
		even, odd = odd, even+math.Abs(r[e])*scale[k]
	}
	return even + odd
}

// enter puts each equation's value in its slot of the scaled level, and leave takes it back.
func enter(rhs []float32, r []float64, slot []int32, scale []float64, factor float64) {
	scale = scale[:len(rhs)]
	for e, k := range slot[:len(r)] {
		rhs[k] = float32(r[e] * scale[k] * factor)
	}
}

func leave(z []float64, x []float32, slot []int32, scale []float64, factor float64) {
	scale = scale[:len(x)]
	for e, k := range slot[:len(z)] {
		z[e] = float64(x[k]) * factor * scale[k]
	}
}

// cycle sets the first count of a level's x from its rhs.
func (h *Hierarchy) cycle(team *par.Team, depth, count int) {
	l := h.levels[depth]
	l.relax(team, count, true)
	if l.down != nil {
		coarse := l.restrictResiduals(team, count)
		if depth+1 == len(h.levels) {
			h.coarsest.solve(team, coarse)
		} else {
			next := h.levels[depth+1]
			for k, r := range coarse {
				rescale(team, next.rhs[k], r, next.scale)
			}
			h.cycle(team, depth+1, count)
			for k, x := range coarse {
				rescale(team, x, next.x[k][:len(x)], next.scale)
			}
		}
		l.correct(team, count, float32(cmp.Or(l.down.gain, 1)))
	}
	l.relax(team, count, false)
}

// restrictResiduals returns the owned parts of the next level's right-hand sides, in l.down.vectors.
func (l *level) restrictResiduals(team *par.Team, count int) [][]float32 {
	down, owned := l.down, make([][]float32, count)
	l.eachResidual(team, count, func(c chunk, k int) { copy(l.spare[k][c.lo:], c.u) })
	l.eachChunk(team, down.coarse.seen(), down.modes.Size, func(c chunk) {
		c.products(down.restrict, l.spare[:count], func(c chunk, k int) { copy(down.vectors[k][c.lo:], c.u) })
	})
	for k, vector := range down.vectors[:count] {
		addUp(down.coarse, vector, down.modes.Size)
		owned[k] = vector[:down.coarse.owned*down.modes.Size]
	}
	return owned
}

// correct adds the next level's solutions, whose owned parts are in l.down.vectors, to x, times a gain.
func (l *level) correct(team *par.Team, count int, gain float32) {
	for _, vector := range l.down.vectors[:count] {
		share(l.down.coarse, vector, l.down.modes.Size)
	}
	l.eachChunk(team, l.owned, l.size, func(c chunk) {
		c.products(l.down.prolong, l.down.vectors[:count], func(c chunk, k int) {
			kernel.Axpbypcz(l.x[k][c.lo:c.hi], l.x[k][c.lo:], c.u, 0, 1, gain)
		}, l.x)
	})
}

func rescale(team *par.Team, to, from []float32, scale []float64) {
	team.Chunks(len(from), equationChunk, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			to[k] = from[k] * float32(scale[k])
		}
	})
}
