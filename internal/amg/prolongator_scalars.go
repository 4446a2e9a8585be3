package amg

import (
	"slices"

	"github.com/fei-go/fei-go/internal/amg/kernel"
	"github.com/fei-go/fei-go/internal/par"
	"github.com/fei-go/fei-go/internal/sparse"
)

// scalarProlongator is prolongatorRow for one unknown a node and one mode. A row costs so little that a second
// pass over the matrix, to count its entries first, would nearly double the time. So the rows of each
// chunk are piled up, and then copied into place.
type scalarProlongator struct {
	graph
	level  *level
	t      *tentative
	weight float64
	rows   sparse.CSR // the graph's

	numbered int   // the entries made so far, and 1
	number   []int // by aggregate: that of its latest entry
	sums     []float64

	cols      []int32 // of this chunk
	values    []float32
	colPile   pile[int32]
	valuePile pile[float32]
}

func (l *level) smoothScalars(team *par.Team, g graph, t *tentative, weight float64, memory *arena) (*kernel.Blocks, error) {
	var colMemory, temporary arena
	defer colMemory.free()
	defer temporary.free()
	workers := make([]own[scalarProlongator], team.Size())
	for w := range workers {
		workers[w].value = scalarProlongator{
			graph: g, level: l, t: t, weight: weight, rows: sparse.CSR{Rows: g.owned, Start: g.Start, Col: g.Col, Val: g.val},
			numbered: 1, number: alloc[int](&temporary, t.coarse.seen()),
		}
	}
	pattern := kernel.Pattern{Start: alloc[int](memory, g.owned+1)}
	if err := agree(g.Comm, memory, &temporary); err != nil {
		return nil, err
	}
	chunks := (g.owned + equationChunk - 1) / equationChunk
	cols, values := make([][]int32, chunks), make([][]float32, chunks)
	team.Chunks(g.owned, equationChunk, func(worker, lo, hi int) {
		w, k := &workers[worker].value, lo/equationChunk
		w.cols, w.values = w.cols[:0], w.values[:0]
		for i := lo; i < hi; i++ {
			pattern.Start[i+1] = w.row(i)
		}
		cols[k], values[k] = w.colPile.take(&colMemory, len(w.cols)), w.valuePile.take(&temporary, len(w.cols))
		copy(cols[k], w.cols)
		copy(values[k], w.values)
	})
	pattern.Col = alloc[int32](memory, accumulate(pattern.Start))
	p, err := kernel.NewBlocks(pattern, 1, 1)
	memory.adopt(p.Free, err)
	if err := agree(g.Comm, memory, &colMemory, &temporary); err != nil {
		return nil, err
	}
	team.For(chunks, func(_, k int) { copy(p.Col[p.Start[k*equationChunk]:], cols[k]) })
	colMemory.free() // memory is at its peak
	team.For(chunks, func(_, k int) { copy(p.Val[p.Start[k*equationChunk]:], values[k]) })
	return p, nil
}

// row appends row i to the chunk, and returns its length.
func (w *scalarProlongator) row(i int) int {
	own, mode, scale := w.t.group[i], w.t.fine.values, w.level.scale[i]
	if own == excluded {
		return 0
	}
	w.cols = slices.Grow(w.cols, len(w.Row(i))+1)
	cols, sums := w.cols[len(w.cols):cap(w.cols)], resize(&w.sums, len(w.Row(i))+1)
	cols[0], sums[0], w.number[own] = own, 0, w.numbered
	length := 1
	if w.weight != 0 {
		w.rows.PrefetchPast(i)
		length = w.multiply(i, cols, sums)
	}
	factor, tentative := -w.weight*float64(w.level.inverse[i])*scale, mode[i]/scale
	for n, aggregate := range cols[:length] {
		w.values, tentative = append(w.values, float32((tentative+factor*sums[n])*w.t.inverses[aggregate])), 0
	}
	w.cols, w.numbered = w.cols[:len(w.cols)+length], w.numbered+length
	return length
}

// multiply adds up row i of A times the mode by aggregate, and returns the number of aggregates.
func (w *scalarProlongator) multiply(i int, cols []int32, sums []float64) int {
	neighbours, links := w.neighbours(i)
	entries, links := w.val[w.Start[i]:][:len(neighbours)], links[:len(neighbours)]
	group, number, first, strong := w.t.group, w.number, w.numbered, w.strong
	mode, length := w.t.fine.values[:len(group)], 1
	for n, j := range neighbours {
		aggregate := group[j]
		if aggregate == excluded {
			continue
		}
		place := number[aggregate] - first
		if place < 0 {
			if place = 0; links[n] >= strong {
				place, length = length, length+1
				cols[place], sums[place], number[aggregate] = aggregate, 0, first+place
			}
		}
		sums[place] += entries[n] * mode[j]
	}
	return length
}
