package dist

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/sys/par"
)

// DoubleDouble is a sum of products with twice the digits of float64: Dot2 of Ogita, Rump and Oishi, "Accurate sum
// and dot product", 2005.
type DoubleDouble struct{ high, low float64 }

// Minus returns s - a x. The conversion keeps the compiler from fusing the product, whose rounding error is wanted.
func (s DoubleDouble) Minus(a, x float64) DoubleDouble {
	product := float64(a * x)
	high := s.high - product
	taken := s.high - high
	return DoubleDouble{high, s.low + ((s.high - (high + taken)) + (taken - product) - math.FMA(a, x, -product))}
}

// Value returns the nearest float64.
func (s DoubleDouble) Value() float64 { return s.high + s.low }

// PreciseResidual sets r = b - A x, summed in double-double, and sizes = |A| |x|. A nil b is zero. Collective.
func (a *Matrix) PreciseResidual(team *par.Team, r, sizes, b, x []float64) {
	if m := a.Local; b != nil && a.isSmall(team) {
		products.preciseResidual(r[:m.Rows], sizes[:m.Rows], b[:m.Rows], x[:m.Rows], m.Val[m.Start[0]:], m.Col[m.Start[0]:], m.Start)
		return
	}
	const rowsAtOnce = 1024
	ghosts, first := a.GhostsOf(x), int32(a.First())
	row := func(i int) (sum DoubleDouble, size float64) {
		if b != nil {
			sum.high = b[i]
		}
		cols, vals := a.OwnedRow(i)
		for k, j := range cols {
			sum, size = sum.Minus(vals[k], x[j-first]), size+math.Abs(vals[k]*x[j-first])
		}
		return sum, size
	}
	team.Chunks(a.Owned(), rowsAtOnce, func(_, lo, hi int) {
		next, _ := slices.BinarySearchFunc(a.Border, lo, func(row BorderRow, i int) int { return row.Row - i })
		for i := lo; i < hi; i++ {
			sum, size := row(i)
			if next < len(a.Border) && a.Border[next].Row == i {
				a.GhostEntries(a.Border[next], func(entry, g int) {
					sum, size = sum.Minus(a.Local.Val[entry], ghosts[g]), size+math.Abs(a.Local.Val[entry]*ghosts[g])
				})
				next++
			}
			r[i], sizes[i] = sum.Value(), size
		}
	})
}

func subtractRowsPrecisely(r, sizes, b, x, values []float64, cols []int32, start []int) {
	for i := range r {
		sum, size := DoubleDouble{high: b[i]}, 0.0
		for k := start[i] - start[0]; k < start[i+1]-start[0]; k++ {
			sum, size = sum.Minus(values[k], x[cols[k]]), size+math.Abs(values[k]*x[cols[k]])
		}
		r[i], sizes[i] = sum.Value(), size
	}
}
