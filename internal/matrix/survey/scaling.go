package survey

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/par"
)

const (
	balancedLimit = 16
	// Each sweep of Equilibrate halves the exponent of the worst imbalance.
	equilibrationSweeps = 12
)

// Scaling turns A into diag(Row) A diag(Col). Its factors are powers of two, so it rounds nothing.
type Scaling struct {
	Row, Col     []float64
	ScaledRowSum []float64 // of sizes, in the scaled matrix; set by Measure
}

// scaleByDiagonal returns the factors of Scaling, and whether the diagonal determined them all.
func (s *Survey) scaleByDiagonal(a *dist.Matrix, team *par.Team) (scale []float64, complete bool) {
	scale = make([]float64, a.Owned())
	var missing atomic.Bool
	team.Chunks(len(scale), 2*rowChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			if d := s.Diagonal[i]; d != 0 {
				scale[i] = inverseRoot(math.Abs(d))
			} else if !missing.Load() {
				missing.Store(true)
			}
		}
	})
	if !comm.Any(a.Comm, missing.Load()) {
		return scale, true
	}
	complete = true
	for i, largest := range rowMaxima(a, scale, team) {
		switch {
		case scale[i] != 0:
		case largest > 0:
			scale[i] = dense.NearestPowerOfTwo(1 / largest)
		case s.Decoupled[i]:
			scale[i] = 1
		default:
			scale[i], complete = dense.NearestPowerOfTwo(1/math.Sqrt(s.Coupling[i])), false
		}
	}
	return scale, !comm.Any(a.Comm, !complete)
}

// inverseRoot returns the power of two that is nearest to 1/√x, for a positive x. Of two it takes the larger.
func inverseRoot(x float64) float64 {
	if x <= 0x1p-1022 {
		return dense.NearestPowerOfTwo(1 / math.Sqrt(x))
	}
	return dense.TwoTo(-dense.Exponent(x*(1-0x1p-53)) >> 1)
}

// lowerRarerSign returns the factors with those rows whose diagonal has the rarer sign scaled by their ties to the others, where
// that is less. In a nearly incompressible solid they are the pressures. Collective.
func (s *Survey) lowerRarerSign(a *dist.Matrix, scale []float64, team *par.Team) []float64 {
	excess := 0
	for _, d := range s.Diagonal {
		excess += cmp.Compare(d, 0)
	}
	commoner, lowered := math.Copysign(1, float64(comm.Reduce(a.Comm, excess, comm.Sum))), slices.Clone(scale)
	for i, d := range s.Diagonal {
		if d*commoner <= 0 {
			lowered[i] = 0
		}
	}
	for i, largest := range rowMaxima(a, lowered, team) {
		if lowered[i] == 0 {
			lowered[i] = min(scale[i], dense.NearestPowerOfTwo(1/largest))
		}
	}
	return lowered
}

// Measure sets ScaledRowSum, and returns the largest size in the scaled matrix. Collective.
func (s *Scaling) Measure(a *dist.Matrix, team *par.Team) float64 {
	s.ScaledRowSum = make([]float64, a.Owned())
	largest := make([]float64, team.Size())
	team.Chunks(a.Owned(), rowChunk, func(worker, lo, hi int) {
		largest[worker] = max(largest[worker], a.ScaledSizes(s.ScaledRowSum, s.Row, s.Col, lo, hi))
	})
	ghosts := a.GhostsOf(s.Col)
	a.EachGhostEntry(func(i, entry, g int) {
		size := math.Abs(a.Local.Val[entry]) * ghosts[g] * s.Row[i]
		s.ScaledRowSum[i] += size
		largest[0] = max(largest[0], size)
	})
	return comm.Reduce(a.Comm, slices.Max(largest), comm.Max)
}

// Equilibrated returns a scaling under which every row and column has its largest entry near 1, by
// Ruiz's iteration unless Scaling is balanced already. Collective.
func (s *Survey) Equilibrated(a *dist.Matrix, team *par.Team) Scaling {
	plain, balanced := s.Scaling(a, team)
	if balanced {
		return plain
	}
	better := Scaling{Row: slices.Clone(plain.Row), Col: slices.Clone(plain.Col)}
	for range equilibrationSweeps {
		rows, cols := rowMaxima(a, better.Col, team), columnMaxima(a, better.Row)
		rowsChanged, colsChanged := relax(better.Row, rows), relax(better.Col, cols)
		if !comm.Any(a.Comm, rowsChanged || colsChanged) {
			break
		}
	}
	better.Measure(a, team)
	return better
}

// relax divides each factor by the root of the largest scaled entry of its row or column.
func relax(scale, maxima []float64) (changed bool) {
	for i, largest := range maxima {
		if largest *= scale[i]; largest > 2 || largest > 0 && largest < 0.25 {
			scale[i], changed = dense.NearestPowerOfTwo(scale[i]/math.Sqrt(largest)), true
		}
	}
	return changed
}

// rowMaxima returns the largest size in each row of A diag(scale).
func rowMaxima(a *dist.Matrix, scale []float64, team *par.Team) []float64 {
	maxima, first := make([]float64, a.Owned()), int32(a.First())
	team.Chunks(len(maxima), rowChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			cols, vals := a.OwnedRow(i)
			most := 0.0
			for k, j := range cols {
				if size := math.Abs(vals[k]) * scale[j-first]; size > most {
					most = size
				}
			}
			maxima[i] = most
		}
	})
	ghosts := a.GhostsOf(scale)
	a.EachGhostEntry(func(i, entry, g int) { maxima[i] = max(maxima[i], math.Abs(a.Local.Val[entry])*ghosts[g]) })
	return maxima
}

// columnMaxima returns the largest size in each owned column of diag(scale) A.
func columnMaxima(a *dist.Matrix, scale []float64) []float64 {
	maxima, ghosts, first := make([]float64, a.Owned()), make([]float64, len(a.Halo.Ghosts)), int32(a.First())
	for i := range maxima {
		cols, vals := a.OwnedRow(i)
		for k, j := range cols {
			maxima[j-first] = max(maxima[j-first], math.Abs(vals[k])*scale[i])
		}
	}
	a.EachGhostEntry(func(i, entry, g int) { ghosts[g] = max(ghosts[g], math.Abs(a.Local.Val[entry])*scale[i]) })
	dist.Return(a.Halo, ghosts, 1, func(j int, size []float64) { maxima[j] = max(maxima[j], size[0]) })
	return maxima
}
