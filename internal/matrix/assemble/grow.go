package assemble

import (
	"cmp"
	"slices"
)

// longRow is the length from which inserting a few entries in order costs too much. Such a row logs
// them in an unsorted tail instead, so that even a dense row is built in O(n log n).
const longRow = 512

// grow adds values to a row that lacks some of cols, or overwrites with them.
func (a *Rows) grow(i int, cols []int32, values []float64, overwrite bool) error {
	if stored, _ := a.sortedPart(i); len(stored) >= max(longRow, 8*len(cols)) {
		return a.extendTail(i, cols, values, overwrite)
	}
	if err := a.insert(i, a.search.sorted(cols)); err != nil {
		return err
	}
	row, _ := a.find(i, cols)
	a.store(row, values[:len(cols)], overwrite)
	return nil
}

// insert merges zeros into row i at those of the ascending columns that it lacks.
func (a *Rows) insert(i int, wanted []int32) error {
	stored, _ := a.Row(i)
	missing, from := 0, 0
	for _, j := range wanted {
		for from < len(stored) && stored[from] < j {
			from++
		}
		if !holds(stored, from, j) {
			missing++
		}
	}
	length := len(stored) + missing
	s, err := a.slotWithRoom(i, length)
	if err != nil {
		return err
	}
	cols, vals := a.arena.entries(s, length)
	from, to := s.sorted-1, length-1
	for k := len(wanted) - 1; to > from; k-- {
		for ; from >= 0 && cols[from] > wanted[k]; from, to = from-1, to-1 {
			cols[to], vals[to] = cols[from], vals[from]
		}
		if !holds(cols, from, wanted[k]) {
			cols[to], vals[to] = wanted[k], 0
			to--
		}
	}
	s.sorted, s.length = length, length
	a.pattern++
	return nil
}

// slotWithRoom returns the slot of row i, after moving the row if it has less room than that.
func (a *Rows) slotWithRoom(i, room int) (*slot, error) {
	if s := a.arena.slotOf(i); s != nil && room <= s.room {
		return s, nil
	}
	cols, vals := a.Row(i)
	return a.arena.move(i, a.Len(), cols, vals, room)
}

// extendTail applies the entries that long row i has, and logs the others. The log marks a put by
// the complement of its column.
func (a *Rows) extendTail(i int, cols []int32, values []float64, overwrite bool) error {
	s := a.arena.slotOf(i)
	if s == nil || s.length+len(cols) > s.room {
		stored, _ := a.Row(i)
		var err error
		if s, err = a.slotWithRoom(i, len(stored)+len(stored)/4+len(cols)); err != nil {
			return err
		}
	}
	stored, vals := a.arena.entries(s, s.room)
	for k, j := range cols {
		place, found := slices.BinarySearch(stored[:s.sorted], j)
		if !found {
			place, s.length = s.length, s.length+1
			stored[place], vals[place] = j, 0
			if overwrite {
				stored[place] = ^j
			}
		}
		if overwrite {
			vals[place] = 0
		}
		vals[place] += values[k]
	}
	a.pattern++
	return nil
}

// foldTail sorts a row that has a tail. A long row's log is replayed, and the result merged into its sorted part.
func (a *Rows) foldTail(s *slot) {
	if s.sorted == s.length {
		return
	}
	if s.sorted < longRow {
		a.sortTail(s)
		return
	}
	type entry struct {
		col, order int32
		overwrite  bool
		val        float64
	}
	cols, vals := a.arena.entries(s, s.length)
	log := make([]entry, s.length-s.sorted)
	for k := range log {
		j := cols[s.sorted+k]
		log[k] = entry{max(j, ^j), int32(k), j < 0, vals[s.sorted+k]}
	}
	slices.SortFunc(log, func(x, y entry) int { return cmp.Or(cmp.Compare(x.col, y.col), cmp.Compare(x.order, y.order)) })
	added := log[:0]
	for _, e := range log {
		switch last := len(added) - 1; {
		case last < 0 || added[last].col != e.col:
			added = append(added, e)
		case e.overwrite:
			added[last].val = e.val
		default:
			added[last].val += e.val
		}
	}
	from := s.sorted - 1
	s.sorted += len(added)
	s.length = s.sorted
	for k, e := range slices.Backward(added) {
		for ; from >= 0 && cols[from] > e.col; from-- {
			cols[from+k+1], vals[from+k+1] = cols[from], vals[from]
		}
		cols[from+k+1], vals[from+k+1] = e.col, e.val
	}
}
