package solve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/comm"
)

// A load near the subnormal numbers has residuals that underflow, and x loses digits on the way. So a load under
// tinyLoad is solved for at a multiple of its size, and x is rounded once, at the end.
const tinyLoad, magnification = 0x1p-800, 0x1p400

// magnifier does that for one solve.
type magnifier struct {
	ranks         comm.Comm
	b, x, guesses [][]float64 // the caller's; what is solved for
	tiny          []int
}

// magnify returns the loads and the guesses to solve with. Collective.
func (m *magnifier) magnify(ranks comm.Comm, b, x [][]float64) (loads, guesses [][]float64) {
	loads, guesses = b, x
	for k, load := range b {
		if size := sizeIfTiny(ranks, load); size == 0 || size >= tinyLoad {
			continue
		}
		if m.tiny = append(m.tiny, k); len(m.tiny) == 1 {
			loads, guesses = slices.Clone(b), slices.Clone(x)
		}
		loads[k] = floats.ScaleTo(make([]float64, len(load)), magnification, load)
		guesses[k] = floats.ScaleTo(make([]float64, len(load)), magnification, x[k])
	}
	m.ranks, m.b, m.x, m.guesses = ranks, b, x, guesses
	return loads, guesses
}

// finish puts the answers in x, and returns their relative error from underflow. Collective.
func (m *magnifier) finish() (underflow float64) {
	for _, k := range m.tiny {
		for i, v := range m.guesses[k] {
			if dense.Finite(v) { // or else it is a guess that has overflowed
				m.x[k][i] = v / magnification
			}
		}
	}
	for k, load := range m.b {
		if size := sizeIfTiny(m.ranks, m.x[k]); size < tinyLoad && sizeIfTiny(m.ranks, load) > 0 {
			underflow = max(underflow, min(1, math.SmallestNonzeroFloat64/size))
		}
	}
	return underflow
}

// sizeIfTiny returns ‖x‖∞ if that is under tinyLoad, and else 1. The first entries usually settle it. Collective.
func sizeIfTiny(ranks comm.Comm, x []float64) float64 {
	size := 0.0
	for _, v := range x {
		if size = max(size, math.Abs(v)); !(size < tinyLoad) {
			size = 1
			break
		}
	}
	return comm.Reduce(ranks, size, comm.Max)
}
