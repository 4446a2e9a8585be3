package survey

//go:generate go run ./gen -out kernel_amd64.s -stubs kernel_amd64.go -pkg survey

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Rows sums up each owned row of a matrix.
type Rows struct {
	Diagonal  []float64
	Coupling  []float64 // the sum of the sizes off the diagonal
	Decoupled []bool    // Coupling is 0
	Balanced  []bool    // the entries add up to nothing, as they do away from supports

	// Roots counts the coupled rows with only zeros left of the diagonal. Every other hangs on an earlier one.
	Roots int

	digest uint64 // of the entries below the diagonal, less that of those above

	someNotFinite, someNotPositive bool // of the sizes; of the diagonal
}

// SumRows reads the values of a matrix once.
func SumRows(a *dist.Matrix, team *par.Team) *Rows {
	n, first := a.Owned(), a.First()
	r := &Rows{Diagonal: make([]float64, n), Coupling: make([]float64, n), Decoupled: make([]bool, n), Balanced: make([]bool, n)}
	var digest, roots atomic.Uint64
	var notFinite, notPositive atomic.Bool
	team.Chunks(n, rowChunk, func(_, lo, hi int) {
		var part, count uint64
		var some [64]sums
		for i := lo; i < hi; i += len(some) {
			rows := some[:min(len(some), hi-i)]
			part += sumUp(rows, first+i, a.Local.Start[i:][:len(rows)+1], a.Local.Col, a.Local.Val)
			count += r.take(i, rows)
		}
		if slices.ContainsFunc(r.Diagonal[lo:hi], func(d float64) bool { return d <= 0 }) {
			notPositive.Store(true)
		}
		if r.firstNotFinite(lo, hi) >= 0 {
			notFinite.Store(true)
		}
		digest.Add(part)
		roots.Add(count)
	})
	r.digest, r.Roots = digest.Load(), int(roots.Load())
	r.someNotFinite, r.someNotPositive = notFinite.Load(), notPositive.Load()
	return r
}

// take notes the sums of some rows from lo on, and returns how many are roots.
func (r *Rows) take(lo int, rows []sums) (roots uint64) {
	diagonal, couplings := r.Diagonal[lo:][:len(rows)], r.Coupling[lo:][:len(rows)]
	decoupled, balanced := r.Decoupled[lo:][:len(rows)], r.Balanced[lo:][:len(rows)]
	for i := range rows {
		s := &rows[i]
		coupling := s.left + s.right
		diagonal[i], couplings[i], decoupled[i], balanced[i] = s.diagonal, coupling, coupling == 0, math.Abs(s.total) <= 1e-12*coupling
		if s.left == 0 && coupling != 0 {
			roots++
		}
	}
	return roots
}

// Size returns the sum of the sizes of row i's entries.
func (r *Rows) Size(i int) float64 { return math.Abs(r.Diagonal[i]) + r.Coupling[i] }

// FirstNotFinite returns the first row whose Size is not finite, or -1.
func (r *Rows) FirstNotFinite() int { return r.firstNotFinite(0, len(r.Diagonal)) }

func (r *Rows) firstNotFinite(lo, hi int) int {
	for i := lo; i < hi; i++ {
		if !dense.Finite(r.Size(i)) {
			return i
		}
	}
	return -1
}

// sums are those of a row.
type sums struct {
	diagonal, total float64
	left, right     float64 // of the sizes on either side of the diagonal
}

// sumUp fills in the sums of the rows from first on, which lie between the starts, and returns their digest.
func sumUp(rows []sums, first int, start []int, cols []int32, values []float64) (digest uint64) {
	if dense.UseAVX512() {
		var digests [8]uint64
		end := start[len(rows)]
		sumUpVector(&rows[0].diagonal, first, start, cols[:end], values[:end], &digests)
		for _, part := range digests {
			digest += part
		}
		return digest
	}
	for i := range rows {
		var diagonal, total, left, right float64
		row, cols, values, k := first+i, cols[start[i]:start[i+1]], values[start[i]:start[i+1]], 0
		for ; k < len(cols) && int(cols[k]) < row; k++ {
			total, left, digest = total+values[k], left+math.Abs(values[k]), digest+entryHash(row, int(cols[k]), values[k])
		}
		if k < len(cols) && int(cols[k]) == row {
			diagonal = values[k]
			k++
		}
		for ; k < len(cols); k++ {
			total, right, digest = total+values[k], right+math.Abs(values[k]), digest-entryHash(row, int(cols[k]), values[k])
		}
		rows[i] = sums{diagonal, total + diagonal, left, right}
	}
	return digest
}

// entryHash is the same for mirrored entries that are equal, and 0 for a zero. The value's factor is odd, or else the
// many zero bits of a round number would shift its place out of the product.
func entryHash(row, col int, value float64) uint64 {
	pair, bits := uint64(row^col)<<32|uint64(min(row, col))<<1|1, math.Float64bits(value)
	place := dense.Hash64(pair)
	place ^= place >> 29 // or else the hashes of equal entries would be nearly linear in their places
	product := (bits ^ bits>>32 | min(bits, 1)) * place
	return product ^ product>>32
}
