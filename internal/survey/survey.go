// Package survey reads from a matrix's values what the choice of a method, and the judging of an
// answer, depend on: finiteness, symmetry and the natural scale of each equation.
package survey

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/par"
)

// rowChunk is the number of rows that a thread takes at a time.
const rowChunk = 1024

// Survey describes a matrix. Its flags are the same on all ranks; its arrays go by owned row.
type Survey struct {
	// Finite is false if an entry is a NaN or an infinity. Nothing below is then set.
	Finite bool

	Symmetric        bool // to rounding
	PositiveDiagonal bool

	Diagonal []float64
	RowSum   []float64 // of sizes
	Lone     []bool    // the row has no non-zero off the diagonal

	// Scaling treats rows and columns alike. It brings the diagonal near 1 and, in a row with a zero
	// there, the largest entry. Balanced says that no scaled entry is then much above 1, so that no
	// other scaling would do much better.
	Scaling
	Balanced bool
}

// Take surveys a matrix. Collective.
func Take(a *dist.Matrix, team *par.Team) *Survey {
	s := &Survey{}
	s.measureRows(a, team)
	if s.Finite = !comm.Any(a.Comm, s.FirstNotFinite() >= 0); !s.Finite {
		return s
	}
	s.PositiveDiagonal = !comm.Any(a.Comm, slices.ContainsFunc(s.Diagonal, func(d float64) bool { return d <= 0 }))
	complete := s.scaleByDiagonal(a)
	largest := s.Measure(a, team)
	s.Symmetric = isSymmetric(a, s.Row, team)
	zeroDiagonal := comm.Any(a.Comm, slices.Contains(s.Diagonal, 0))
	s.Balanced = complete && largest <= balancedLimit && (s.Symmetric || !zeroDiagonal)
	return s
}

// FirstNotFinite returns the first owned row whose sum is not finite, or -1.
func (s *Survey) FirstNotFinite() int {
	return slices.IndexFunc(s.RowSum, func(sum float64) bool { return !(sum <= math.MaxFloat64) })
}

func (s *Survey) measureRows(a *dist.Matrix, team *par.Team) {
	n, first := a.Owned(), a.First()
	s.Diagonal, s.RowSum, s.Lone = make([]float64, n), make([]float64, n), make([]bool, n)
	team.Chunks(n, rowChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			cols, vals := a.Local.Row(i)
			before, stored := slices.BinarySearch(cols, int32(first+i))
			after := before
			if stored {
				s.Diagonal[i] = vals[before]
				after++
			}
			others := sumOfSizes(vals[:before]) + sumOfSizes(vals[after:])
			s.RowSum[i], s.Lone[i] = others+math.Abs(s.Diagonal[i]), others == 0
		}
	})
}

func sumOfSizes(values []float64) float64 {
	var even, odd float64
	for ; len(values) >= 2; values = values[2:] {
		even += math.Abs(values[0])
		odd += math.Abs(values[1])
	}
	if len(values) == 1 {
		even += math.Abs(values[0])
	}
	return even + odd
}
