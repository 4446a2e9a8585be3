package band

import (
	"github.com/fei-go/fei-go/internal/dense"
	"github.com/fei-go/fei-go/internal/mem"
	"github.com/fei-go/fei-go/internal/par"
)

// window is the part of a band that the panel in hand can change. It slides down the diagonal, so
// that the work stays in the cache and the factors are written once.
//
// Entry (i, j) is at cells[(j mod columns)*stride + i]: the columns are a ring, and the rows that
// one column leaves behind, zeroed, become the last rows of the column before it.
type window struct {
	*LU
	source          Columns
	cells           []float64
	columns, stride int

	row   int   // the panel's first
	end   int   // the columns from row up to here are loaded
	ends  []int // for each column of the ring, where its rows end
	reach int   // the end of the rows of any pivot column so far

	rows    block     // the panel's rows, each as a column
	scratch []float64 // for source
}

func newWindow(f *LU, source Columns) (*window, error) {
	// An odd number of cache lines keeps neighbouring columns in different sets of the cache.
	oddLines := func(n int) int { return roundUp(n, 8) | 8 }
	width := min(f.width, f.Padded())
	w := &window{LU: f, source: source, columns: roundUp(width, panelRows), stride: oddLines(min(width+f.lower, f.Padded()))}
	w.ends, w.rows.Stride = make([]int, w.columns), oddLines(width)
	cells, rows := w.columns*w.stride+f.Padded(), panelRows*w.rows.Stride
	all, err := mem.Alloc[float64](cells + rows + f.lower + f.upper + 1)
	if err != nil {
		return nil, err
	}
	w.cells, w.rows.Data, w.scratch = all[:cells], all[cells:cells+rows], all[cells+rows:]
	return w, nil
}

func (w *window) close() { mem.Free(w.cells) }

// from returns the window from entry (i, j) on. It runs on to the next multiple of panelRows columns.
func (w *window) from(i, j int) block {
	return block{Data: w.cells[j%w.columns*w.stride+i:], Stride: w.stride}
}

// advance loads the columns that the panel at the given row needs, and moves its rows out.
func (w *window) advance(row int) {
	w.row = row
	for ; w.end < min(row+w.width, w.Padded()); w.end++ {
		first, values := w.end, []float64{1}
		if w.end < w.n {
			first, values = w.source(w.end, w.scratch)
		}
		column := w.from(row, w.end).Data[:w.stride]
		clear(column[:first-row])
		clear(column[first-row+copy(column[first-row:], values):])
		w.ends[w.end%w.columns] = first + len(values)
	}
	for j := row; j < w.end; j += 8 {
		moveTransposed(w.rows.From(j-row, 0), w.from(row, j), panelRows, 8)
	}
}

// factorRows factors the panel's rows by Crout's method: each is brought up to date just before it
// gives its pivot.
func (w *window) factorRows() error {
	var corner [panelRows * panelRows]float64 // the columns of L
	var above [panelRows]float64
	u := w.rows
	for p := range panelRows {
		end := min(p+w.upper+1, w.end-w.row)
		row := u.Data[p*u.Stride:][:end]
		w.kernels.SubMulVec(row[p:], u.From(p, 0), row[:p])
		best := p + largest(row[p:])
		pivot := row[best]
		inverse, err := invert(w.row+p, pivot)
		if err != nil {
			return err
		}
		w.pivots[w.row+p], w.exchanges[w.row+p] = pivot, int32(w.row+best)
		if best != p {
			w.pivots[w.row+p] = -pivot
			w.exchange(p, best)
		}
		w.reach = max(w.reach, w.ends[(w.row+p)%w.columns])
		scale(row[p+1:], inverse)

		column := corner[p*panelRows:][:panelRows]
		gather(above[:p], u.Data[p:], u.Stride)
		if p+1 < panelRows {
			gather(column[p+1:], u.From(p, p+1).Data, u.Stride)
			w.kernels.SubMulVec(column[p+1:], block{Data: corner[p+1:], Stride: panelRows}, above[:p])
			spread(u.From(p, p+1).Data, u.Stride, column[p+1:])
		}
	}
	return nil
}

// exchange swaps two columns, counted from the panel's first.
func (w *window) exchange(p, q int) {
	for k := 0; k < len(w.rows.Data); k += w.rows.Stride {
		w.rows.Data[k+p], w.rows.Data[k+q] = w.rows.Data[k+q], w.rows.Data[k+p]
	}
	past := w.row + panelRows
	pEnd, qEnd := &w.ends[(w.row+p)%w.columns], &w.ends[(w.row+q)%w.columns]
	*pEnd, *qEnd = *qEnd, *pEnd
	length := max(0, *pEnd-past, *qEnd-past, w.reach-past)
	swap(w.from(past, w.row+p).Data[:length], w.from(past, w.row+q).Data[:length])
}

// storeRows keeps the factored rows.
func (w *window) storeRows(p panel) {
	var inverses [panelRows]float64
	for i := range panelRows {
		row := p.corner[i*panelRows:][:panelRows]
		copy(row, w.rows.From(0, i).Data)
		inverses[i] = 1 / row[i]
		for j := range i {
			row[j] *= inverses[j]
		}
		row[i] = inverses[i]
	}
	if p.right.Rows > 0 {
		w.kernels.Pack(p.right, w.rows.From(panelRows, 0).View())
	}
}

// solveBelow finds the panel's columns of L, from L U = A.
func (w *window) solveBelow(p panel) {
	for i := 0; i < p.below.Rows; i += w.kernels.TileRows {
		slab, source := w.kernels.Slab(p.below, i), w.from(w.row+panelRows+i, w.row)
		for j := 0; j < panelRows; j += w.kernels.TileCols {
			u := dense.View[float64]{Data: p.corner[j:], Down: 1, Across: panelRows}
			w.kernels.SolveUnit(slab.Stride, w.kernels.TileCols, j, slab, source.From(0, j), u)
		}
	}
}

// update subtracts the panel's L U from the rest of the window.
func (w *window) update(team *par.Team, p panel) {
	if p.below.Rows*p.right.Rows < threadedUpdate {
		team = nil
	}
	past, step := w.row+panelRows, w.kernels.TileCols
	team.Chunks(p.right.Rows, roundUp(max(1, p.right.Rows/team.Size()), 8), func(_, lo, hi int) {
		for j := lo; j < hi; j += step {
			w.kernels.SubPacked(w.from(past, past+j), p.below, 0, p.below.Rows, p.right, j, step)
		}
	})
}
