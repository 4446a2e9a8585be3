package compressed

import (
	"sort"

	"github.com/fei-go/fei-go/internal/matrix/assemble"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Each part of the lines has a cursor in every row, so only a few are worth having.
const mostParts = 4

// bucket puts each entry of the columns in its row, and a triangle's entries in their own rows too. It is a counting
// sort, in which each thread takes a part of the lines. Lines that ascend give rows that do.
func (a *Arrays[I]) bucket(r *arrangement[I], first int, received *assemble.Stash, team *par.Team) (err error) {
	n, parts := r.matrix.Rows, min(team.Size(), mostParts, 1+len(a.Indices)/entriesAtOnce)
	room, err := mem.Alloc[int]((parts - 1) * n)
	if err != nil {
		return err
	}
	defer mem.Free(room)
	// cursors[p][i] counts part p's entries in row i, then moves through them. The last part's stops at the row's end.
	cursors, lines := make([][]int, parts), make([]int, parts+1)
	for p := range parts - 1 {
		cursors[p] = room[p*n:][:n]
		lines[p+1] = sort.Search(n, func(i int) bool { return int(a.Start[i]) > len(a.Indices)/parts*(p+1) })
	}
	last := r.matrix.Start[1:]
	cursors[parts-1], lines[parts] = last, n

	team.For(parts, func(_, p int) { a.count(cursors[p], first, lines[p], lines[p+1]) })
	eachEntry(received, func(row, _ int32, _ float64) { last[int(row)-first]++ })
	total := 0
	for i := range n {
		for _, cursor := range cursors {
			cursor[i], total = total, total+cursor[i]
		}
	}
	if err = r.allocate(total); err != nil {
		return err
	}
	team.For(parts, func(_, p int) { a.place(r, cursors[p], first, lines[p], lines[p+1]) })
	eachEntry(received, func(row, col int32, _ float64) {
		place := &last[int(row)-first]
		r.matrix.Col[*place], r.origins.first[*place] = col, none
		*place++
	})
	return nil
}

// count adds to the rows' lengths what the lines from lo up to hi give them.
func (a *Arrays[I]) count(lengths []int, first, lo, hi int) {
	for i := lo; i < hi; i++ {
		indices, _ := a.line(i)
		before := lengths[i]
		tally(lengths, indices, a.Base+first)
		if a.mirrored() { // the diagonal has no mirror image
			lengths[i] = before + len(indices)
		}
	}
}

func tally[I Index](lengths []int, indices []I, offset int) {
	for _, index := range indices {
		if j := uint(int(index) - offset); j < uint(len(lengths)) {
			lengths[j]++
		}
	}
}

// place writes the entries that count has counted.
func (a *Arrays[I]) place(r *arrangement[I], cursor []int, first, lo, hi int) {
	cols, origins := r.matrix.Col, r.origins.first
	for i := lo; i < hi; i++ {
		indices, at := a.line(i)
		own := cursor[i]
		scatter(cols, origins, cursor, indices, a.Base+first, int32(first+i), I(at))
		if a.mirrored() { // this overwrites the diagonal's mirror image
			copyLine(cols[own:], origins[own:], indices, I(a.Base), I(at))
			cursor[i] = own + len(indices)
		}
	}
}

// scatter appends an entry in one column to each row that the indices name. It stands alone to keep all in registers.
//
//go:noinline
func scatter[I Index](cols []int32, origins []I, cursor []int, indices []I, offset int, col int32, origin I) {
	origins = origins[:len(cols)]
	for _, index := range indices {
		if j := uint(int(index) - offset); j < uint(len(cursor)) {
			place := cursor[j]
			cols[place], origins[place], cursor[j] = col, origin, place+1
		}
		origin++
	}
}

// copyLine writes a line that begins at the given origin.
//
//go:noinline
func copyLine[I Index](cols []int32, origins, indices []I, base, origin I) {
	cols, origins = cols[:len(indices)], origins[:len(indices)]
	for k, index := range indices {
		cols[k], origins[k] = int32(index-base), origin+I(k)
	}
}
