package compressed

import (
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/assemble"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// arrangement is a pattern with room for its values, and their origins.
type arrangement[I Index] struct {
	matrix  *sparse.CSR
	origins origins[I]
}

func (r *arrangement[I]) entries() int { return len(r.matrix.Val) }

// discard frees it, but not the stored matrix that it may have moved into.
func (r *arrangement[I]) discard(stored *sparse.CSR) {
	if r.matrix != stored {
		r.matrix.Free()
	}
	r.origins.free()
}

// arrange sorts the entries of checked arrays, and those received, into rows. Discard the result after an error.
func (a *Arrays[I]) arrange(l dist.Layout, ascending bool, received *assemble.Stash, team *par.Team) (r *arrangement[I], err error) {
	r = &arrangement[I]{matrix: &sparse.CSR{Rows: l.Owned(), Cols: l.Global()}}
	if r.matrix.Start, err = mem.Alloc[int](l.Owned() + 1); err != nil {
		return r, err
	}
	if a.inColumns() {
		if err = a.bucket(r, l.First(), ascending, received, team); err == nil && (!ascending || !received.Empty()) {
			err = r.sortRows(team, func(s *sorter[I], lo, hi int) { s.sortRows(r, lo, hi) })
		}
	} else {
		team.Chunks(len(a.Start), entriesAtOnce, func(_, lo, hi int) { rebase(r.matrix.Start[lo:hi], a.Start[lo:hi], I(a.Base)) })
		if ascending {
			err = a.copyColumns(r.matrix, team)
		} else if err = r.allocate(len(a.Indices)); err == nil {
			err = r.sortRows(team, func(s *sorter[I], lo, hi int) { s.sortLines(r, a, lo, hi) })
		}
	}
	if err == nil {
		r.matrix.Val, err = mem.Scratch[float64](r.matrix.Entries())
	}
	return r, err
}

func (a *Arrays[I]) copyColumns(to *sparse.CSR, team *par.Team) (err error) {
	if to.Col, err = mem.Scratch[int32](len(a.Indices)); err != nil {
		return err
	}
	team.Chunks(len(a.Indices), entriesAtOnce, func(_, lo, hi int) { rebase(to.Col[lo:hi], a.Indices[lo:hi], I(a.Base)) })
	return nil
}

func rebase[T int | int32, I Index](to []T, from []I, base I) {
	if base == 0 && mem.SizeOf[T]() == mem.SizeOf[I]() {
		copy(mem.Bytes(to), mem.Bytes(from))
		return
	}
	for k, index := range from[:len(to)] {
		to[k] = T(index - base)
	}
}

// allocate makes room for so many columns and their origins.
func (r *arrangement[I]) allocate(entries int) (err error) {
	if r.matrix.Col, err = mem.Scratch[int32](entries); err == nil {
		r.origins.first, err = mem.Scratch[I](entries)
	}
	return err
}

// mergeRepeats leaves one entry for each column of a sorted row.
func (r *arrangement[I]) mergeRepeats(repeats int) (err error) {
	if repeats == 0 {
		return nil
	}
	start, cols, origin, o := r.matrix.Start, r.matrix.Col, r.origins.first, &r.origins
	defer mem.Free(cols)
	defer mem.Free(origin)
	o.first = nil
	if r.matrix.Col, err = mem.Scratch[int32](len(cols) - repeats); err != nil {
		return err
	}
	if o.first, err = mem.Scratch[I](len(cols) - repeats); err != nil {
		return err
	}
	if o.repeatAt, err = mem.Scratch[int](repeats); err != nil {
		return err
	}
	if o.repeat, err = mem.Scratch[I](repeats); err != nil {
		return err
	}
	o.repeatAt, o.repeat = o.repeatAt[:0], o.repeat[:0]
	kept, k := 0, 0
	for i := range r.matrix.Rows {
		for ; k < start[i+1]; k++ {
			if kept == start[i] || cols[k] != cols[k-1] {
				r.matrix.Col[kept], o.first[kept] = cols[k], origin[k]
				kept++
			} else if origin[k] != none {
				o.repeatAt, o.repeat = append(o.repeatAt, kept-1), append(o.repeat, origin[k])
			}
		}
		start[i+1] = kept
	}
	return nil
}

// moveInto takes the stored matrix for its own, if that has all its entries.
func (r *arrangement[I]) moveInto(stored *sparse.CSR) error {
	if !slices.Equal(r.matrix.Start, stored.Start) || !slices.Equal(r.matrix.Col, stored.Col[:stored.Entries()]) {
		if !r.matchEntries(stored, func(_, _ int) {}) {
			return nil
		}
		first, err := mem.Scratch[I](stored.Entries())
		if err != nil {
			return err
		}
		for place := range first {
			first[place] = none
		}
		o, next := &r.origins, 0
		r.matchEntries(stored, func(own, place int) {
			first[place] = o.of(own)
			for ; next < len(o.repeatAt) && o.repeatAt[next] == own; next++ {
				o.repeatAt[next] = place
			}
		})
		mem.Free(o.first)
		o.first = first
	}
	r.matrix.Free()
	r.matrix = stored
	return nil
}

// matchEntries visits the entries in order, each with its place in stored, and reports whether all have one.
func (r *arrangement[I]) matchEntries(stored *sparse.CSR, visit func(own, place int)) bool {
	for i := range stored.Rows {
		place, end := stored.Start[i], stored.Start[i+1]
		for own := r.matrix.Start[i]; own < r.matrix.Start[i+1]; own++ {
			for place < end && stored.Col[place] < r.matrix.Col[own] {
				place++
			}
			if place == end || stored.Col[place] != r.matrix.Col[own] {
				return false
			}
			visit(own, place)
		}
	}
	return true
}
