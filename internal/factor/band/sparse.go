package band

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Sparse is compressed columns with a symmetric structure, ascending rows and the whole diagonal.
type Sparse struct {
	Values    []float64
	Bandwidth int // the farthest that an entry is from the diagonal

	start, rows []int32
	diagonal    []int32 // each column's place of it
	mirrors     []int32 // the places of the mirrors of the entries above the diagonal, in their order
	above       []int32 // where each column starts among those
}

// NewSparse returns the matrix whose column j has the ascending rows[start[j]:start[j+1]], or nil if that
// structure does not qualify. It borrows the arrays. Free it after use.
func NewSparse(start, rows []int32, values []float64) (*Sparse, error) {
	n := len(start) - 1
	diagonal, err1 := mem.Scratch[int32](n)
	mirrors, err2 := mem.Scratch[int32](len(rows) / 2)
	above, err3 := mem.Scratch[int32](n)
	next, err4 := mem.Scratch[int32](n)
	defer mem.Free(next)
	a := &Sparse{Values: values, start: start, rows: rows, diagonal: diagonal, mirrors: mirrors[:0], above: above}
	if err := cmp.Or(err1, err2, err3, err4); err != nil || !a.findMirrors(next) {
		a.Free()
		return nil, err
	}
	return a, nil
}

// findMirrors reports whether every entry has one. As the columns ascend, so do the mirrors within any
// one column, where next is the first that has not been met.
func (a *Sparse) findMirrors(next []int32) bool {
	for j := range int32(len(next)) {
		place, end := a.start[j], a.start[j+1]
		a.above[j] = int32(len(a.mirrors))
		for ; place < end && a.rows[place] < j; place++ {
			i := a.rows[place]
			if next[i] == a.start[i+1] || a.rows[next[i]] != j {
				return false
			}
			a.mirrors, a.Bandwidth = append(a.mirrors, next[i]), max(a.Bandwidth, int(j-i))
			next[i]++
		}
		if place == end || a.rows[place] != j {
			return false
		}
		a.diagonal[j], next[j] = place, place+1
	}
	return slices.Equal(next, a.start[1:])
}

// Free releases what NewSparse has allocated.
func (a *Sparse) Free() { mem.Free(a.diagonal, a.mirrors, a.above) }

// Order returns the number of equations.
func (a *Sparse) Order() int { return len(a.diagonal) }

// Top returns the first row of column j.
func (a *Sparse) Top(j int) int { return int(a.rows[a.start[j]]) }

// Column is as for Columns.
func (a *Sparse) Column(j int, scratch []float64) (int, []float64) {
	return a.expand(a.start[j], a.start[j+1], scratch)
}

func (a *Sparse) load(cells []float64, offset, stride, lo, hi int) {
	for j := lo; j < hi; j++ {
		a.scatter(cells, offset+j*stride, a.start[j], a.start[j+1])
	}
}

// Upper returns the columns down to the diagonal.
func (a *Sparse) Upper() Stored { return upperTriangle{a} }

// Graph returns the structure, on the heap.
func (a *Sparse) Graph() *sparse.Graph {
	g := &sparse.Graph{Start: make([]int, 1, len(a.start)), Adj: make([]int32, 0, len(a.rows))}
	for j, place := range a.diagonal {
		g.Adj = append(append(g.Adj, a.rows[a.start[j]:place]...), a.rows[place+1:a.start[j+1]]...)
		g.Start = append(g.Start, len(g.Adj))
	}
	return g
}

type upperTriangle struct{ *Sparse }

func (a upperTriangle) Column(j int, scratch []float64) (int, []float64) {
	return a.expand(a.start[j], a.diagonal[j]+1, scratch)
}

// Spread is as for Spreader.
func (a upperTriangle) Spread(to []float64, stride, j int) {
	lo, hi := a.start[j], a.diagonal[j]+1
	if end := j + lanes; j%lanes == 0 && end < len(a.start) { // the gaps between the halves hide the stream from the processor
		dense.Prefetch(a.Values, int(lo)+prefetchDistance, int(a.start[end])+prefetchDistance)
		dense.Prefetch(a.rows, int(lo)+prefetchDistance, int(a.start[end])+prefetchDistance)
	}
	values := a.Values[lo:hi]
	for k, i := range a.rows[lo:hi] {
		to[stride*int(i)] = values[k]
	}
}

// AddRowSums is as for Matrix, and reads only this triangle.
func (a upperTriangle) AddRowSums(plain, scaled, scale []float64, lo, hi int) {
	scaled, scale = scaled[:len(plain)], scale[:len(plain)]
	for j := lo; j < hi; j++ {
		first, last := a.start[j], a.diagonal[j]
		values, own, sum := a.Values[first:last], scale[j], math.Abs(a.Values[last])
		scaledSum := sum * own
		for k, i := range a.rows[first:last] {
			size := math.Abs(values[k])
			plain[i] += size
			scaled[i] += size * own
			sum, scaledSum = sum+size, scaledSum+size*scale[i]
		}
		plain[j] += sum
		scaled[j] += scaledSum
	}
}

// expand returns the entries lo:hi of a column, with the zeros between them.
func (a *Sparse) expand(lo, hi int32, scratch []float64) (first int, column []float64) {
	first = int(a.rows[lo])
	column = scratch[:int(a.rows[hi-1])+1-first]
	clear(column)
	a.scatter(column, -first, lo, hi)
	return first, column
}

// scatter puts each of the entries lo:hi in to[offset+row].
func (a *Sparse) scatter(to []float64, offset int, lo, hi int32) {
	values := a.Values[lo:hi]
	for k, i := range a.rows[lo:hi] {
		to[offset+int(i)] = values[k]
	}
}

// Symmetric reports whether mirrored entries differ by no more than sums made in another order would.
func (a *Sparse) Symmetric(team *par.Team) bool {
	var differs atomic.Bool
	team.Chunks(a.Order(), 1024, func(_, lo, hi int) {
		if !differs.Load() && !a.mirrored(lo, hi) {
			differs.Store(true)
		}
	})
	return !differs.Load()
}

// mirrored is Symmetric for the entries above the diagonal in the columns lo:hi.
func (a *Sparse) mirrored(lo, hi int) bool {
	values, mirrors := a.Values, a.mirrors[a.above[lo]:]
	root := func(j int) float64 { return math.Sqrt(math.Abs(values[a.diagonal[j]])) }
	for j := lo; j < hi; j++ {
		column := values[a.start[j]:a.diagonal[j]]
		for k, place := range mirrors[:len(column)] {
			if v, mirror := column[k], values[place]; v != mirror && !survey.Mirrors(v, mirror, root(j)*root(int(a.rows[int(a.start[j])+k]))) {
				return false
			}
		}
		mirrors = mirrors[len(column):]
	}
	return true
}

// Diagonal is as for Matrix.
func (a *Sparse) Diagonal(to []float64, first int) {
	for k, place := range a.diagonal[first:][:len(to)] {
		to[k] = a.Values[place]
	}
}

// Residual is as for Matrix.
func (a *Sparse) Residual(team *par.Team, r, b, x []float64) {
	copy(r, b)
	eachBatch(team, a, r[:a.Order()], x, 2*a.Bandwidth, (*Sparse).subProduct)
}

// subProduct does r -= A x for the columns lo:hi.
func (a *Sparse) subProduct(r, x []float64, lo, hi int) {
	for j := lo; j < hi; j++ {
		rows, values := a.entries(j)
		own := x[j]
		for k, i := range rows {
			r[i] -= values[k] * own
		}
	}
}

// AddRowSums is as for Matrix.
func (a *Sparse) AddRowSums(plain, scaled, scale []float64, lo, hi int) {
	scaled = scaled[:len(plain)]
	for j := lo; j < hi; j++ {
		rows, values := a.entries(j)
		own := scale[j]
		for k, i := range rows {
			size := math.Abs(values[k])
			plain[i] += size
			scaled[i] += size * own
		}
	}
}

func (a *Sparse) entries(j int) (rows []int32, values []float64) {
	lo, hi := a.start[j], a.start[j+1]
	return a.rows[lo:hi], a.Values[lo:hi]
}
