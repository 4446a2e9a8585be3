package solve

import (
	"math"

	"github.com/fei-go/fei-go/internal/band"
	"github.com/fei-go/fei-go/internal/dense"
	"github.com/fei-go/fei-go/internal/mem"
	"github.com/fei-go/fei-go/internal/par"
	"github.com/fei-go/fei-go/internal/survey"
)

// bandSurvey is as much of a survey as the checker reads. Its five vectors share one array.
type bandSurvey struct {
	rows    survey.Rows
	scaling survey.Scaling
}

func (v *bandSurvey) reserve(n int) error {
	if v.rows.Diagonal != nil {
		return nil
	}
	all, err := mem.Scratch[float64](5 * n)
	if err == nil {
		mem.Populate(all)
		v.rows = survey.Rows{Diagonal: all[:n], Coupling: all[n : 2*n]}
		v.scaling = survey.Scaling{Row: all[2*n : 3*n], Col: all[3*n : 4*n], ScaledRowSum: all[4*n:]}
	}
	return err
}

func (v *bandSurvey) free() {
	mem.Free(v.rows.Diagonal)
	*v = bandSurvey{}
}

// take scales the columns by the diagonal, and then each row to a sum near 1. Any scaling under
// which a matrix is well conditioned proves that it is not singular.
func (v *bandSurvey) take(team *par.Team, a band.Matrix) error {
	n := a.Order()
	if err := v.reserve(n); err != nil {
		return err
	}
	diagonal, sums, row, col, scaled := v.rows.Diagonal[:n], v.rows.Coupling[:n], v.scaling.Row[:n], v.scaling.Col[:n], v.scaling.ScaledRowSum[:n]
	team.Chunks(n, 2048, func(_, lo, hi int) {
		a.Diagonal(diagonal[lo:hi], lo)
		for i := lo; i < hi; i++ {
			if col[i], sums[i], scaled[i] = 1, 0, 0; diagonal[i] != 0 {
				col[i] = twoTo(-((exponent(diagonal[i]) + 1) >> 1))
			}
		}
	})
	a.AddRowSums(team, sums, scaled, col)
	for i, sum := range scaled {
		if !dense.Finite(sum + sums[i]) {
			return failed(NotFinite, "the matrix is not finite")
		}
		sums[i] -= math.Abs(diagonal[i])
		row[i] = twoTo(-exponent(sum * math.Sqrt2))
		scaled[i] *= row[i]
	}
	return nil
}

// exponent returns log₂ |x|, rounded down, within ±1000.
func exponent(x float64) int { return min(max(int(math.Float64bits(x)>>52&0x7ff)-1023, -1000), 1000) }

func twoTo(power int) float64 { return math.Float64frombits(uint64(1023+power) << 52) }

// growth returns the size of the largest scaled pivot, or 1 if that is more.
func (v *bandSurvey) growth(pivots []float64) float64 {
	most, row, col := 1.0, v.scaling.Row[:len(pivots)], v.scaling.Col[:len(pivots)]
	for k, pivot := range pivots {
		most = larger(most, math.Abs(pivot)*row[k]*col[k])
	}
	return most
}
