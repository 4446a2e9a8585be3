package multifrontal

import (
	"slices"

	"github.com/fei-go/fei-go/internal/factor/front"
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

const (
	// A large front is assembled this many columns at a time, which stay in cache meanwhile.
	assemblyColumns = 16
	// A front up to this size is assembled in one piece.
	smallFront = 160
)

// source is where one triangle of the fronts finds the matrix's entries: each row of a gives a front's column.
type source struct {
	a                     *sparse.CSR // the matrix, or part of its transpose
	rowAt, columnPosition []int32
	rowScale, colScale    []float64
}

func (c *computation[T]) findSources(m *Matrix) error {
	if m.border != nil {
		c.findBorderSources(m)
	}
	byRows := source{m.a, c.rows.perm, c.cols.inverse, c.scaling.Row, m.Col}
	if m.symmetric {
		c.sources = []source{front.Lower: byRows}
		return nil
	}
	transpose, err := c.transposeLower(m.a)
	if err != nil {
		return err
	}
	c.sources = []source{front.Lower: {transpose, c.cols.perm, c.rows.inverse, m.Col, m.Row}, front.Upper: byRows}
	return nil
}

// transposeLower returns the transpose of those entries that the permutations put on the diagonal or below it.
func (an *Analysis) transposeLower(a *sparse.CSR) (*sparse.CSR, error) {
	t, err := sparse.NewCSR(a.Cols, a.Rows, a.Entries()) // the pages that it does not fill cost nothing
	if err != nil {
		return nil, err
	}
	next := t.Start[1:] // next[j] begins at the start of row j, and stops at its end
	var lower []int32
	for i, position := range an.rows.inverse {
		cols, _ := a.Row(i)
		lower = an.cols.upTo(position, cols, lower)
		for _, k := range lower {
			next[cols[k]]++
		}
	}
	for j, total := 0, 0; j < t.Rows; j++ {
		next[j], total = total, total+next[j]
	}
	for i, position := range an.rows.inverse {
		cols, vals := a.Row(i)
		lower = an.cols.upTo(position, cols, lower)
		for _, k := range lower {
			at := &next[cols[k]]
			t.Col[*at], t.Val[*at] = int32(i), vals[k]
			*at++
		}
	}
	return t, nil
}

// upTo lists, in space, the places of those indices whose positions are no later than the given one. Which they are cannot be
// foreseen, so the loop does not branch on it.
func (n *permutation) upTo(last int32, indices, space []int32) []int32 {
	places, count := slices.Grow(space[:0], len(indices))[:len(indices)], 0
	for k, j := range indices {
		places[count] = int32(k)
		count += int(uint32(n.inverse[j]-last-1) >> 31)
	}
	return places[:count]
}

// assemble puts a supernode's entries of the matrix in its front, and extend-adds its children's contribution blocks.
func (c *computation[T]) assemble(w *worker[T], s int32, team *par.Team) (err error) {
	if w.placeOf == nil {
		if w.placeOf, err = mem.Scratch[int32](c.positions()); err != nil {
			return err
		}
	}
	f := c.pending[s]
	c.locate(w, &c.supernodes[s], f.Summed-c.supernodes[s].pivots)
	if f.Size <= smallFront {
		c.assembleColumns(w, s, 0, f.Size)
		return nil
	}
	// The children give their pages back wave by wave, so they and the front are never whole at once.
	wave := f.Size + assemblyColumns
	if f.OwnPages {
		wave = assemblyColumns * 8 * team.Size()
	}
	for start := f.NextGroup(0) - assemblyColumns; start < f.Size; start += wave { // cuts fall between groups
		end := min(f.Size, start+wave)
		team.Chunks(end-start, assemblyColumns, func(_, lo, hi int) { c.assembleColumns(w, s, max(0, start+lo), start+hi) })
		for k, child := range c.children(&c.supernodes[s]) {
			if used, _ := slices.BinarySearch(w.scatters[k].Places, int32(end)); end < f.Size && !c.isSpared(child) {
				c.pending[child].Discard(c.fronts[child].Eliminated + used)
			}
		}
	}
	return nil
}

// locate finds the places in a front of its own unknowns, and of what each child has left.
func (c *computation[T]) locate(w *worker[T], node *supernode, delayed int) {
	for k := range node.pivots {
		w.placeOf[node.first+k] = int32(delayed + k)
	}
	for k, position := range c.rowsBelow(node) {
		w.placeOf[position] = int32(delayed + node.pivots + k)
	}
	next := int32(0)
	for k, child := range c.children(node) {
		if k == len(w.scatters) {
			w.scatters = append(w.scatters, dense.Scatter{})
		}
		places := w.scatters[k].Places[:0]
		for range c.delayedBy(child) {
			places = append(places, next)
			next++
		}
		for _, place := range c.places(&c.supernodes[child]) {
			places = append(places, place+int32(delayed))
		}
		w.scatters[k].Places = places
		c.kernels.Prepare(&w.scatters[k])
	}
}

// assembleColumns fills the columns lo:hi of a front, which are whole groups.
func (c *computation[T]) assembleColumns(w *worker[T], s int32, lo, hi int) {
	node, f := &c.supernodes[s], c.pending[s]
	delayed := f.Summed - node.pivots
	for triangle, values := range f.Triangles {
		clear(values[f.GroupStart(lo):f.GroupStart(f.NextGroup(hi-1))])
		for j := max(lo, delayed); j < min(hi, f.Summed); j++ {
			putEntries(f.Column(triangle, j), &c.sources[triangle], int32(node.first+j-delayed), w.placeOf)
			if c.borderSources != nil {
				putEntries(f.Column(triangle, j), &c.borderSources[triangle], int32(node.first+j-delayed), w.placeOf)
			}
		}
		for k, child := range c.children(node) {
			from, done := c.contributionOf(child)
			scatter, first := &w.scatters[k], 0
			if lo > 0 {
				first, _ = slices.BinarySearch(scatter.Places, int32(lo))
			}
			for j := first; j < len(scatter.Places) && int(scatter.Places[j]) < hi; j++ {
				c.kernels.ScatterAdd(f.Column(triangle, int(scatter.Places[j])), from.Column(triangle, done+j)[done+j:], scatter, j)
			}
		}
	}
}

// putEntries copies a pivot's scaled entries, from the diagonal on, into its column of the front.
func putEntries[T dense.Float](column []T, from *source, position int32, placeOf []int32) {
	row := from.rowAt[position]
	indices, values := from.a.Row(int(row))
	factor, positionOf, scale := from.rowScale[row], from.columnPosition, from.colScale
	for k, v := range values[:len(indices)] {
		if other := positionOf[indices[k]]; other >= position {
			column[placeOf[other]] = T(v * factor * scale[indices[k]])
		}
	}
}
