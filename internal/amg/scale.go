package amg

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/amg/kernel"
	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/fault"
	"github.com/fei-go/fei-go/internal/par"
)

const (
	// negligible is the energy below which a coarse unknown, of unit length in the scaled level above,
	// counts as a free motion.
	negligible = 1e-12
	// dominance is the share of its diagonal below which a row's other entries hardly matter.
	dominance = 0.1
)

// loner is an equation that the cycle leaves out: its answer is its right-hand side times factor.
type loner struct {
	equation int32
	factor   float64
}

// scaleFine sets the scale that gives the caller's matrix a unit diagonal. It is 0 for the equations
// left out, which it returns: those coupled to no other, and those with no diagonal. Collective.
func scaleFine(team *par.Team, b *blocking, scale []float64, symmetric bool) ([]loner, error) {
	a := b.matrix
	chunks := (a.Owned() + nodeChunk - 1) / nodeChunk
	loners, errs := make([][]loner, chunks), make([]error, chunks+1)
	team.Chunks(a.Owned(), nodeChunk, func(_, lo, hi int) {
		chunk := lo / nodeChunk
		for e := lo; e < hi; e++ {
			diagonal, coupled := a.Local.At(e, a.First()+e), isCoupled(a, e)
			switch {
			case notFinite(diagonal) || symmetric && coupled && diagonal < 0:
				errs[chunk] = fault.New(fault.Argument, "multigrid: equation %d has the diagonal entry %g", a.First()+e, diagonal)
				return
			case coupled && diagonal != 0:
				scale[b.slot[e]] = 1 / math.Sqrt(math.Abs(diagonal))
			case symmetric:
				loners[chunk] = append(loners[chunk], loner{int32(e), 1 / math.Abs(diagonal)})
			default:
				loners[chunk] = append(loners[chunk], loner{int32(e), 1 / diagonal})
			}
		}
	})
	first := max(0, slices.IndexFunc(errs, func(err error) bool { return err != nil }))
	if err := comm.Agree(a.Comm, errs[first]); err != nil {
		return nil, err
	}
	share(b.numbering, scale, b.size)
	all := slices.Concat(loners...)
	for k, l := range all {
		if notFinite(l.factor) {
			all[k].factor = 1 / schurDiagonal(b, scale, int(l.equation))
		}
	}
	return all, nil
}

func isCoupled(a *dist.Matrix, equation int) bool {
	cols, vals := a.Local.Row(equation)
	for k, v := range vals {
		if v != 0 && int(cols[k]) != a.First()+equation {
			return true
		}
	}
	return false
}

// schurDiagonal estimates the pivot that an equation with no diagonal would get if it came last.
func schurDiagonal(b *blocking, scale []float64, equation int) float64 {
	cols, vals := b.matrix.Local.Row(equation)
	find, sum := b.locator(), 0.0
	for k, j := range cols {
		scaled := vals[k] * scale[find.slot(j)]
		sum += scaled * scaled
	}
	if notFinite(1 / sum) {
		return 1
	}
	return sum
}

// releaseHeld zeroes the modes at the unknowns that are left out or held by a penalty. The smoother
// alone settles those, and in scaled terms they would swamp the rest of their aggregate.
func releaseHeld(team *par.Team, b *blocking, scale []float64, m modes) {
	team.Chunks(b.matrix.Owned(), nodeChunk, func(_, lo, hi int) {
		find := b.locator()
		for e := lo; e < hi; e++ {
			// The plain test is fooled by mixed units, and the scaled one by a jump in stiffness.
			slot := b.slot[e]
			cols, vals := b.matrix.Local.Row(e)
			own, plain, scaled := scale[slot], 0.0, 0.0
			for k := 0; k < len(cols) && plain < dominance && scaled < dominance; k++ {
				if other := find.slot(cols[k]); other != slot {
					entry := math.Abs(vals[k]) * own
					plain, scaled = plain+entry*own, scaled+entry*scale[other]
				}
			}
			if plain < dominance && scaled < dominance {
				clear(m.unknown(int(slot)))
			}
		}
	})
}

// scaleCoarse is scaleFine for a coarse level, where it leaves out the unknowns without energy. Collective.
func scaleCoarse(team *par.Team, a *operator, scale []float64, m modes) {
	team.Chunks(a.Owned(), nodeChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			row := a.row(i, nil)
			n := slices.Index(row.Col, int32(i))
			for r := range a.size {
				if diagonal := math.Abs(entry(row, n, r, r)); diagonal > negligible {
					scale[i*a.size+r] = 1 / math.Sqrt(diagonal)
				} else {
					clear(m.unknown(i*a.size + r))
				}
			}
		}
	})
	share(a.numbering, scale, a.size)
}

// entry returns entry (r, c) of block n of a row, or 0 if n is negative.
func entry(row kernel.Row, n, r, c int) float64 {
	if n < 0 {
		return 0
	}
	return row.Val[n*row.BlockStride+r*row.RowStride+c]
}
