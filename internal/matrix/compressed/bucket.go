package compressed

import (
	"bytes"
	"sort"

	"github.com/fei-go/fei-go/internal/matrix/assemble"
	"github.com/fei-go/fei-go/internal/matrix/rank"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Each part of the lines has a cursor in every row, so only a few are worth having.
const mostParts = 4

// bucket puts each entry of the columns in its row, and a triangle's entries in their own rows too. It is a counting
// sort, in which each thread takes a part of the lines. Lines that ascend give rows that do.
func (a *Arrays[I]) bucket(r *arrangement[I], first int, ascending bool, received *assemble.Stash, team *par.Team) (err error) {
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
	team.For(parts, func(_, p int) { a.place(r, cursors[p], ascending, first, lines[p], lines[p+1]) })
	eachEntry(received, func(row, col int32, _ float64) {
		place := &last[int(row)-first]
		r.matrix.Col[*place], r.origins.first[*place] = col, none
		*place++
	})
	return nil
}

// twins returns how many whole columns from i on, and before end, have the same indices, as those of a node do.
func (a *Arrays[I]) twins(i, end int) int {
	indices, _ := a.line(i)
	n := 1
	for ; i+n < end && !a.mirrored(); n++ {
		if next, _ := a.line(i + n); !bytes.Equal(mem.Bytes(next), mem.Bytes(indices)) {
			break
		}
	}
	return n
}

// count adds to the rows' lengths what the lines from lo up to hi give them.
func (a *Arrays[I]) count(lengths []int, first, lo, hi int) {
	for i := lo; i < hi; {
		indices, _ := a.line(i)
		before, twins := lengths[i], a.twins(i, hi)
		tally(lengths, indices, a.Base+first, twins)
		if a.mirrored() { // the diagonal has no mirror image
			lengths[i] = before + len(indices)
		}
		i += twins
	}
}

func tally[I Index](lengths []int, indices []I, offset, times int) {
	for _, index := range indices {
		if j := uint(int(index) - offset); j < uint(len(lengths)) {
			lengths[j] += times
		}
	}
}

// place writes the entries that count has counted. Mirror images come in order, so sorting a triangle's line here, where
// that is quick, leaves its row sorted.
func (a *Arrays[I]) place(r *arrangement[I], cursor []int, ascending bool, first, lo, hi int) {
	cols, origins := r.matrix.Col, r.origins.first
	var row rank.Row
	for i := lo; i < hi; {
		indices, at := a.line(i)
		own, twins := cursor[i], a.twins(i, hi)
		if twins > 1 {
			scatterTwins(cols, origins, cursor, indices, a.Base+first, int32(first+i), I(at), twins)
		} else {
			scatter(cols, origins, cursor, indices, a.Base+first, int32(first+i), I(at))
		}
		if a.mirrored() { // this overwrites the diagonal's mirror image
			if !ascending && rank.Quick() && len(indices) <= rank.Longest {
				a.sortLine(cols[own:], origins[own:], i, &row)
			} else {
				copyLine(cols[own:], origins[own:], indices, I(a.Base), I(at))
			}
			cursor[i] = own + len(indices)
		}
		i += twins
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

// scatterTwins is scatter for so many columns with the same indices, and visits each row once.
//
//go:noinline
func scatterTwins[I Index](cols []int32, origins []I, cursor []int, indices []I, offset int, col int32, origin I, twins int) {
	origins = origins[:len(cols)]
	for k, index := range indices {
		if j := uint(int(index) - offset); j < uint(len(cursor)) {
			place, c, o := cursor[j], col, origin+I(k)
			cursor[j] = place + twins
			for end := place + twins; place < end; place, c, o = place+1, c+1, o+I(len(indices)) {
				cols[place], origins[place] = c, o
			}
		}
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
