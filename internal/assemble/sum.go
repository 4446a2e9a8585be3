package assemble

import "slices"

// MakeRoom ensures that one Sum or Put of n columns into each of the given rows cannot fail. The rows
// are numbered from first, and those outside the matrix are passed over.
func (a *Rows) MakeRoom(rows []int32, first, n int) error {
	need := 0
	for _, row := range rows {
		i := int(row) - first
		if i < 0 || i >= a.Len() {
			continue
		}
		length := a.packed.Start[i+1] - a.packed.Start[i]
		if s := a.arena.slotOf(i); s != nil {
			length = s.length
		}
		need += 2*(length+n) + minRoom // no row moves to more room than this
	}
	return a.arena.ensure(need)
}

// Sum adds values[k] to entry (i, cols[k]), for each k. If it fails, it has changed nothing.
func (a *Rows) Sum(i int, cols []int32, values []float64) error {
	row, found := a.find(i, cols)
	if !found {
		return a.grow(i, cols, values, false)
	}
	a.add(row, values[:len(cols)])
	return nil
}

// Put sets entry (i, cols[k]) to values[k], for each k. If it fails, it has changed nothing.
func (a *Rows) Put(i int, cols []int32, values []float64) error {
	row, found := a.find(i, cols)
	if !found {
		return a.grow(i, cols, values, true)
	}
	a.set(row, values[:len(cols)])
	return nil
}

// Reserve stores zeros wherever row i lacks one of cols.
func (a *Rows) Reserve(i int, cols []int32) error {
	if _, found := a.find(i, cols); found {
		return nil
	}
	return a.grow(i, cols, make([]float64, len(cols)), false)
}

// find returns the values of row i, and whether the search has placed all of cols among them.
func (a *Rows) find(i int, cols []int32) ([]float64, bool) {
	stored, row := a.sortedPart(i)
	return row, a.search.locate(stored, cols)
}

// sortedPart is Row without the tail that a long row may have.
func (a *Rows) sortedPart(i int) ([]int32, []float64) {
	if s := a.arena.slotOf(i); s != nil {
		return a.arena.entries(s, s.sorted)
	}
	return a.packed.Row(i)
}

// add adds values at the places that the search found. Zeros are no change: FEI sends some with
// every load, and they must not cost a factorization.
func (a *Rows) add(row, values []float64) {
	for k, place := range a.search.places[:len(values)] {
		row[place] += values[k]
	}
	if !a.changed {
		a.changed = slices.ContainsFunc(values, func(v float64) bool { return v != 0 })
	}
}

func (a *Rows) set(row, values []float64) {
	for k, place := range a.search.places[:len(values)] {
		a.changed = a.changed || row[place] != values[k]
		row[place] = values[k]
	}
}
