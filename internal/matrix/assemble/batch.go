package assemble

import (
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/rank"
)

//go:generate go run ./gen -out avx2_amd64.s -stubs avx2_amd64.go -pkg assemble

// Batch is a list of blocks. Each shape is a number of rows and of columns, both positive, and its block has the
// next of the three lists.
type Batch struct {
	Shapes     [][2]int32
	Rows, Cols []int32
	Values     []float64
}

// narrowBlock is the width up to which comparing all of a block's columns with each entry of a row beats a search.
const narrowBlock = 16

// kernels are nil without assembly: Rows.writeRows is the portable twin of all that uses them.
var kernels struct {
	// sumStored adds a batch to a CSR whose rows are numbered from first. It stops before a block that is not narrow, or a
	// row that is long or lacks a column, and returns the number of rows behind it.
	sumStored func(shapes [][2]int32, rows, cols []int32, values []float64, first int, start []int, col []int32, val []float64) int

	// scan finds the first place of each of cols in stored, which may be in any order. Those that it lacks get its length,
	// and are counted. The places are written eight at a time.
	scan func(places *int32, stored, cols []int32) (missing int)
}

// SumBatch adds the blocks in turn, to rows that are numbered from first. If it fails, it has added so many of their rows.
func (a *Rows) SumBatch(b Batch, first int) (summed int, err error) {
	row, col, value := 0, 0, 0
	for k, shape := range b.Shapes {
		m, n := int(shape[0]), int(shape[1])
		if summed == row && n <= narrowBlock && a.arena.empty() && a.mayUseKernels() {
			summed += kernels.sumStored(b.Shapes[k:], b.Rows[row:], b.Cols[col:], b.Values[value:], first, a.packed.Start, a.packed.Col, a.packed.Val)
		}
		if summed < row+m {
			rest := Block{Rows: b.Rows[summed : row+m], Cols: b.Cols[col : col+n], First: first, Flat: b.Values[value+(summed-row)*n:]}
			var written int
			if a.mayUseKernels() && (n <= narrowBlock || n <= rank.Longest/2 && a.isGrowing(int(rest.Rows[0])-first)) {
				written, err = a.appendRows(&rest)
			} else {
				written, err = a.writeRows(&rest, false)
			}
			if summed += written; err != nil {
				return summed, err
			}
		}
		row, col, value = row+m, col+n, value+m*n
	}
	return summed, nil
}

// mayUseKernels waits for the first value that is not 0, since the kernels do not look for it.
func (a *Rows) mayUseKernels() bool { return a.changed && dense.UseAVX2 }

// isGrowing reports whether there is a row i, which is empty or has grown since Pack.
func (a *Rows) isGrowing(i int) bool {
	return uint(i) < uint(a.Len()) && (a.packed.Start[i] == a.packed.Start[i+1] || a.arena.slotOf(i) != nil)
}

// EachRow visits the first so many rows of the blocks.
func (b Batch) EachRow(count int, visit func(row int32, cols []int32, values []float64)) {
	rows, cols, values := b.Rows[:count], b.Cols, b.Values
	for _, shape := range b.Shapes {
		m, n := min(int(shape[0]), len(rows)), int(shape[1])
		for _, row := range rows[:m] {
			visit(row, cols[:n], values[:n])
			values = values[n:]
		}
		rows, cols = rows[m:], cols[n:]
	}
}

// Drop takes so many rows off the front. It changes the shape of a block that keeps some.
func (b *Batch) Drop(rows int) {
	for rows > 0 {
		shape := &b.Shapes[0]
		m, n := min(int(shape[0]), rows), int(shape[1])
		b.Rows, b.Values, rows = b.Rows[m:], b.Values[m*n:], rows-m
		if m < int(shape[0]) {
			shape[0] -= int32(m)
		} else {
			b.Shapes, b.Cols = b.Shapes[1:], b.Cols[n:]
		}
	}
}
