package amg

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/precond/amg/kernel"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// drift is how the stiffness under a transfer has changed, up to a common factor.
type drift struct {
	fine   []float32 // by owned unknown, since the transfer was made: the root of its diagonal entry's growth
	coarse []float32 // by owned coarse node, since the next level was made: the growth of the diagonal of PᵀDP
}

func (d *drift) forgetCoarse() {
	for i := range d.coarse {
		d.coarse[i] = 1
	}
}

// adaptTransfer moves the transfer from an earlier scale to the present one, so that it stays the same in the caller's
// unknowns but for a common factor. It returns the contrast that has arisen between the next level's nodes, or +Inf if the
// transfer itself no longer fits. It overwrites before. Collective.
func (l *level) adaptTransfer(team *par.Team, before []float64, temporary *arena) (contrast float64, err error) {
	t, ratios := l.down, before[:l.owned*l.size]
	first := t.drift == nil
	if first {
		t.drift = &drift{alloc[float32](&t.memory, len(ratios)), alloc[float32](&t.memory, t.coarse.owned)}
		t.drift.forgetCoarse()
	}
	energies := alloc[float64](temporary, 2*t.coarse.seen())
	if err = agree(l.Comm, &t.memory, temporary); err != nil {
		return 0, err
	}
	spread, mean := l.divideByScale(team, ratios, first)
	if !(spread*spread <= policy.ProlongatorContrast) {
		return math.Inf(1), nil
	}
	// Dividing by the mean leaves the next level's matrix, on average, as it was.
	l.scaleProlongator(team, ratios, 1/mean)
	l.scaleRestriction(team, ratios, energies)
	addUp(t.coarse, energies, 2)
	least, most := math.Inf(1), 0.0
	for i := range t.drift.coarse {
		if before, after := energies[2*i], energies[2*i+1]; before > 0 {
			t.drift.coarse[i] *= float32(after / before)
			least, most = min(least, float64(t.drift.coarse[i])), max(most, float64(t.drift.coarse[i]))
		}
	}
	return max(1, comm.Reduce(l.Comm, most, comm.Max)/comm.Reduce(l.Comm, least, comm.Min)), nil
}

// divideByScale turns the earlier scale into its ratios to the present one. Of the drift times those, it returns the largest
// over the least, and the mean. It passes over the unknowns that were left out and still are. Collective.
func (l *level) divideByScale(team *par.Team, ratios []float64, first bool) (spread, mean float64) {
	type summary struct{ least, most, sum, count float64 }
	all, drift := summary{least: math.Inf(1)}, l.down.drift.fine
	parts := make([]summary, (len(ratios)+equationChunk-1)/equationChunk)
	team.Chunks(len(ratios), equationChunk, func(_, lo, hi int) {
		part := all
		for k := lo; k < hi; k++ {
			if first {
				drift[k] = 1
			}
			if s := l.scale[k]; s != 0 || ratios[k] != 0 {
				ratios[k] /= s
				total := ratios[k] * float64(drift[k])
				part = summary{min(part.least, total), max(part.most, total), part.sum + total, part.count + 1}
			}
		}
		parts[lo/equationChunk] = part
	})
	for _, part := range parts {
		all = summary{min(all.least, part.least), max(all.most, part.most), all.sum + part.sum, all.count + part.count}
	}
	c := l.Comm
	return comm.Reduce(c, all.most, comm.Max) / comm.Reduce(c, all.least, comm.Min), comm.Reduce(c, all.sum, comm.Sum) / comm.Reduce(c, all.count, comm.Sum)
}

// scaleProlongator multiplies the ratios by a factor, and then the drift and the rows of P by them.
func (l *level) scaleProlongator(team *par.Team, ratios []float64, factor float64) {
	p, size, drift := l.down.prolong, l.size, l.down.drift.fine
	team.Chunks(p.Rows(), nodeChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			values := p.Values(i)
			for c := range size {
				ratio := ratios[i*size+c] * factor
				ratios[i*size+c] = ratio
				drift[i*size+c] *= float32(ratio)
				for k := c; k < len(values); k += size {
					values[k] *= float32(ratio)
				}
			}
		}
	})
}

// scaleRestriction multiplies the columns of R by the ratios, and sums the squares in each row before and after.
func (l *level) scaleRestriction(team *par.Team, ratios, energies []float64) {
	r, size := l.down.restrict, l.size
	team.Chunks(r.Rows(), nodeChunk/8, func(_, lo, hi int) {
		for row := lo; row < hi; row++ {
			var before, after float32
			values := r.Values(row)
			if r.Height*size == 1 {
				for n, i := range r.Row(row) {
					v := values[n] * float32(ratios[i])
					values[n], before, after = v, before+values[n]*values[n], after+v*v
				}
				energies[2*row], energies[2*row+1] = float64(before), float64(after)
				continue
			}
			for _, i := range r.Row(row) {
				for _, ratio := range ratios[int(i)*size:][:size] {
					factor, squares := float32(ratio), float32(0)
					for k, v := range values[:r.Height] {
						values[k], squares = v*factor, squares+v*v
					}
					values, before, after = values[r.Height:], before+squares, after+squares*factor*factor
				}
			}
			energies[2*row], energies[2*row+1] = float64(before), float64(after)
		}
	})
}

// followFlow keeps old coarse levels of use where the diffusion has changed and the convection has not. It scales their
// correction and, if convection has gained, adds two damped steps to the smoother. Collective.
func (l *level) followFlow(team *par.Team) {
	const damping = 0.75
	t := l.down
	if t.gain = t.response / l.response(team); !dense.Finite(t.gain) {
		t.gain = 1
	}
	if l.steps = t.steps; t.gain*policy.FlowGrowth < 1 {
		more := step{0, damping * t.steps[0].gain}
		l.steps = append(slices.Clip(t.steps), more, more)
	}
}

// response returns the length of RAPv for a fixed random v. Where convection matters, the diagonal does not tell how that
// has changed. Collective.
func (l *level) response(team *par.Team) float64 {
	t := l.down
	v := t.vectors[0][:t.coarse.owned*t.modes.Size]
	for k := range v {
		v[k] = float32(dense.Noise(t.coarse.first*t.modes.Size + k))
	}
	l.eachChunk(team, l.owned, l.size, func(c chunk) {
		clear(l.x[0][c.lo:c.hi])
		clear(l.rhs[0][c.lo:c.hi])
	})
	l.correct(team, 1, 1)
	image := l.restrictResiduals(team, 1)[0]
	return math.Sqrt(comm.Reduce(l.Comm, kernel.Dot(image, image), comm.Sum))
}
