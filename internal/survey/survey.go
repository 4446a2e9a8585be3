// Package survey reads from a matrix's values what the choice of a method, and the judging of an
// answer, depend on: finiteness, symmetry and the natural scale of each equation.
package survey

import (
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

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

	scaling  Scaling // made when first asked for, as iterative methods need none
	balanced bool
}

// Take surveys a matrix. Collective.
func Take(a *dist.Matrix, team *par.Team) *Survey {
	s := &Survey{}
	digest := s.measureRows(a, team)
	if s.Finite = !comm.Any(a.Comm, s.FirstNotFinite() >= 0); !s.Finite {
		return s
	}
	s.PositiveDiagonal = !comm.Any(a.Comm, slices.ContainsFunc(s.Diagonal, func(d float64) bool { return d <= 0 }))
	if s.Symmetric = cancels(a.Comm, digest); !s.Symmetric {
		scale, _ := s.scaleByDiagonal(a)
		s.Symmetric = isSymmetric(a, scale, team)
	}
	return s
}

// Scaling returns a scaling that treats rows and columns alike. It brings the diagonal near 1 and, in a
// row with a zero there, the largest entry. It is balanced if no scaled entry is then much above 1, so
// that no other scaling would do much better. Collective, the first time.
func (s *Survey) Scaling(a *dist.Matrix, team *par.Team) (scaling Scaling, balanced bool) {
	if s.scaling.Row == nil {
		scale, complete := s.scaleByDiagonal(a)
		scaling = Scaling{Row: scale, Col: scale}
		largest := scaling.Measure(a, team)
		zeroDiagonal := comm.Any(a.Comm, slices.Contains(s.Diagonal, 0))
		s.scaling, s.balanced = scaling, complete && largest <= balancedLimit && (s.Symmetric || !zeroDiagonal)
	}
	return s.scaling, s.balanced
}

// FirstNotFinite returns the first owned row whose sum is not finite, or -1.
func (s *Survey) FirstNotFinite() int {
	return slices.IndexFunc(s.RowSum, func(sum float64) bool { return !(sum <= math.MaxFloat64) })
}

// measureRows also returns this rank's digest of the entries below the diagonal, less that of those above.
func (s *Survey) measureRows(a *dist.Matrix, team *par.Team) uint64 {
	var digest atomic.Uint64
	n, first := a.Owned(), a.First()
	s.Diagonal, s.RowSum, s.Lone = make([]float64, n), make([]float64, n), make([]bool, n)
	team.Chunks(n, rowChunk, func(_, lo, hi int) {
		balance := uint64(0)
		for i := lo; i < hi; i++ {
			cols, vals := a.Local.Row(i)
			before, stored := slices.BinarySearch(cols, int32(first+i))
			after := before
			if stored {
				s.Diagonal[i] = vals[before]
				after++
			}
			left, below := sumUp(first+i, cols[:before], vals)
			right, above := sumUp(first+i, cols[after:], vals[after:])
			s.RowSum[i], s.Lone[i] = left+right+math.Abs(s.Diagonal[i]), left+right == 0
			balance += below - above
		}
		digest.Add(balance)
	})
	return digest.Load()
}

// sumUp returns the sum of the sizes of some entries of a row, and the sum of their hashes. Mirrored
// entries that are equal have the same hash, and a zero has 0.
func sumUp(row int, cols []int32, vals []float64) (sizes float64, digest uint64) {
	for k, v := range vals[:len(cols)] {
		sizes += math.Abs(v)
		pair := uint64(row^int(cols[k]))<<31 | uint64(min(row, int(cols[k])))
		high, low := bits.Mul64(math.Float64bits(v), (2*pair+1)*0x9e3779b97f4a7c15)
		digest += high ^ low
	}
	return sizes, digest
}
