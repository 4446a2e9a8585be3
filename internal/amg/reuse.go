package amg

import (
	"math"

	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/par"
)

// adaptTransfer moves the transfer from an earlier scale to the present one. It refuses, on all ranks,
// once the stiffness of one unknown against another has changed too much since the transfer was
// made. Collective.
func (l *level) adaptTransfer(team *par.Team, before []float64) bool {
	const mostDrift = 2 // in the scale, so 4 in stiffness
	least, most := math.Inf(1), 0.0
	for k, s := range l.scale[:l.owned*l.size] {
		if s != 0 || before[k] != 0 {
			before[k] /= s
			least, most = min(least, before[k]), max(most, before[k])
		}
	}
	extremes := []float64{-least, most}
	l.Comm.AllReduce(extremes, comm.Max)
	least, most = -extremes[0], extremes[1]
	if l.down.drift += math.Log(most / least); !(l.down.drift <= math.Log(mostDrift)) {
		return false
	}
	if most/least < 1+1e-12 {
		return true
	}
	p, r, shrink := l.down.prolong, l.down.restrict, 1/math.Sqrt(least*most)
	team.Chunks(p.Rows(), nodeChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			for rest := p.Values(i); len(rest) > 0; rest = rest[l.size:] {
				for c, factor := range before[i*l.size:][:l.size] {
					rest[c] = float32(float64(rest[c]) * factor * shrink)
				}
			}
		}
	})
	team.Chunks(r.Entries(), equationChunk, func(_, lo, hi int) {
		rest := r.Val[lo*r.Height*r.Width:]
		for _, i := range r.Col[lo:hi] {
			for _, factor := range before[int(i)*l.size:][:l.size] {
				for m, v := range rest[:r.Height] {
					rest[m] = float32(float64(v) * factor * shrink)
				}
				rest = rest[r.Height:]
			}
		}
	})
	return true
}
