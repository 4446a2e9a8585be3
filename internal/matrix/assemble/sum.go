package assemble

import (
	"bytes"
	"slices"

	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Block is a dense table of values for some rows and columns. Its rows are numbered from First, and
// those outside the matrix are passed over.
type Block struct {
	Rows, Cols []int32
	First      int

	// The values lie in Table by row, or else in Flat, one row after another.
	Table [][]float64
	Flat  []float64
}

// Values returns the values of the block's k-th row.
func (b *Block) Values(k int) []float64 {
	if b.Table != nil {
		return b.Table[k]
	}
	return b.Flat[k*len(b.Cols):][:len(b.Cols)]
}

// Sum adds a block to the matrix. If it fails, no value has changed.
func (a *Rows) Sum(b *Block) error { return a.write(b, false) }

// Put overwrites entries with those of a block. If it fails, no value has changed.
func (a *Rows) Put(b *Block) error { return a.write(b, true) }

func (a *Rows) write(b *Block, overwrite bool) error {
	if err := a.makeRoom(b); err != nil {
		return err
	}
	_, err := a.writeRows(b, overwrite)
	return err
}

// writeRows returns the number of rows that it has written: a row that fails has not changed.
func (a *Rows) writeRows(b *Block, overwrite bool) (int, error) {
	var searched []int32 // the pattern that the search's places hold for: a node's rows share one
	for k, row := range b.Rows {
		i := int(row) - b.First
		if uint(i) >= uint(a.Len()) {
			continue
		}
		stored, vals := a.sortedPart(i)
		if len(stored) == 0 || len(stored) > shortRow || !sameColumns(stored, searched) {
			searched = stored
			if !a.search.locate(stored, b.Cols) {
				if err := a.grow(i, b.Cols, b.Values(k), overwrite); err != nil {
					return k, err
				}
				searched = nil
				continue
			}
		}
		a.store(vals, b.Values(k), overwrite)
	}
	return len(b.Rows), nil
}

func sameColumns(a, b []int32) bool {
	return len(a) == len(b) && a[0] == b[0] && bytes.Equal(mem.Bytes(a), mem.Bytes(b))
}

// makeRoom ensures that no row of a block fails to grow after another has changed.
func (a *Rows) makeRoom(b *Block) error {
	if len(b.Rows) <= 1 {
		return nil
	}
	need := 0
	for _, row := range b.Rows {
		i := int(row) - b.First
		if uint(i) >= uint(a.Len()) {
			continue
		}
		length := a.packed.Start[i+1] - a.packed.Start[i]
		if s := a.arena.slotOf(i); s != nil {
			length = s.length
		}
		need += 2*(length+len(b.Cols)) + minRoom // no row moves to more room than this
	}
	return a.arena.ensure(need)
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

// store adds values at the places that the search found, or overwrites with them. Adding zeros is no
// change: FEI sends some with every load, and they must not cost a factorization.
func (a *Rows) store(row, values []float64, overwrite bool) {
	places := a.search.places[:len(values)]
	if overwrite {
		for k, place := range places {
			a.changed = a.changed || row[place] != values[k]
			row[place] = values[k]
		}
		return
	}
	for k, place := range places {
		row[place] += values[k]
	}
	if !a.changed {
		a.changed = slices.ContainsFunc(values, func(v float64) bool { return v != 0 })
	}
}
