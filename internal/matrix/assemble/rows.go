// Package assemble builds a sparse matrix from many small sums, with or without a declared structure.
package assemble

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Rows is a matrix whose rows can grow. A row lies in one packed CSR until it gains an entry; then it
// moves to an arena, until Pack. The caller keeps indices in range, and calls Free after use.
type Rows struct {
	packed *sparse.CSR
	arena  arena
	search search
	scan   scanSpace

	pattern, values uint64
	changed         bool // whether the values differ from those that the last Stamps saw
}

// New returns a matrix with no entries.
func New(rows, cols int) (*Rows, error) {
	packed, err := sparse.NewCSR(rows, cols, 0)
	if err != nil {
		return nil, err
	}
	return &Rows{packed: packed}, nil
}

// Free releases the storage. It accepts nil.
func (a *Rows) Free() {
	if a != nil {
		a.packed.Free()
		a.arena.free()
	}
}

// Len returns the number of rows.
func (a *Rows) Len() int { return a.packed.Rows }

// Stamps returns two numbers that rise when the pattern changes, and when the pattern or a value does.
func (a *Rows) Stamps() (pattern, values uint64) {
	if a.changed {
		a.values++
		a.changed = false
	}
	return a.pattern, a.pattern + a.values
}

// Row returns the ascending columns of row i and their values, which hold until the next change.
func (a *Rows) Row(i int) ([]int32, []float64) {
	if s := a.arena.slotOf(i); s != nil {
		a.foldTail(s)
		return a.arena.entries(s, s.sorted)
	}
	return a.packed.Row(i)
}

// At returns entry (i, j), which is 0 if it is not stored.
func (a *Rows) At(i, j int) float64 {
	cols, vals := a.Row(i)
	if k, stored := slices.BinarySearch(cols, int32(j)); stored {
		return vals[k]
	}
	return 0
}

// Entries returns the number of stored entries.
func (a *Rows) Entries() int {
	if a.arena.empty() {
		return a.packed.Entries()
	}
	entries := 0
	for i := range a.Len() {
		cols, _ := a.Row(i)
		entries += len(cols)
	}
	return entries
}

// Pack returns the matrix's own storage as one CSR. It stays the same one while no row grows.
func (a *Rows) Pack() (*sparse.CSR, error) {
	if a.arena.empty() {
		return a.packed, nil
	}
	packed, err := sparse.NewCSR(a.Len(), a.packed.Cols, a.Entries())
	if err != nil {
		return nil, err
	}
	for i := range a.Len() {
		cols, vals := a.Row(i)
		at := packed.Start[i]
		copy(packed.Col[at:], cols)
		copy(packed.Val[at:], vals)
		packed.Start[i+1] = at + len(cols)
		a.arena.abandon(i) // the arena shrinks as the copy grows
	}
	a.Free()
	a.packed = packed
	return packed, nil
}

// Replace takes over a matrix of the same size. If that is the one from Pack, only its values have changed.
func (a *Rows) Replace(packed *sparse.CSR) {
	if packed != a.packed {
		a.Free()
		a.packed = packed
		a.pattern++
	}
	a.changed = true
}

// Declare stores zeros wherever row i lacks one of columns(i), which come in any order.
func (a *Rows) Declare(columns func(i int) []int32) error {
	if !a.arena.empty() || a.packed.Entries() > 0 {
		for i := range a.Len() {
			if err := a.Reserve(i, columns(i)); err != nil {
				return err
			}
		}
		return nil
	}
	entries := 0
	for i := range a.Len() {
		entries += len(columns(i))
	}
	packed, err := sparse.NewCSR(a.Len(), a.packed.Cols, entries)
	if err != nil {
		return err
	}
	at := 0
	for i := range a.Len() {
		row := packed.Col[at:][:copy(packed.Col[at:], columns(i))]
		if !ascending(row) {
			slices.Sort(row)
			row = slices.Compact(row)
		}
		at += len(row)
		packed.Start[i+1] = at
	}
	packed.Col, packed.Val = packed.Col[:at], packed.Val[:at]
	mem.Populate(packed.Val) // a sum reads before it writes, and would fault on each page twice
	a.packed.Free()
	a.packed = packed
	a.pattern++
	return nil
}

func ascending(cols []int32) bool {
	for k := 1; k < len(cols); k++ {
		if cols[k] <= cols[k-1] {
			return false
		}
	}
	return true
}

// Fill sets every stored entry to value.
func (a *Rows) Fill(value float64) {
	a.update(func(vals []float64) { Fill(vals, value) })
}

// Scale multiplies the matrix by factor.
func (a *Rows) Scale(factor float64) {
	if factor != 1 {
		a.update(func(vals []float64) { floats.Scale(factor, vals) })
	}
}

func (a *Rows) update(change func(vals []float64)) {
	a.changed = true
	if a.arena.empty() {
		change(a.packed.Val)
		return
	}
	for i := range a.Len() {
		_, vals := a.Row(i)
		change(vals)
	}
}

// Cover stores zeros wherever other has an entry that a lacks.
func (a *Rows) Cover(other *Rows) error {
	return a.Declare(func(i int) []int32 {
		cols, _ := other.Row(i)
		return cols
	})
}

// AddScaled adds factor times other, which a must cover.
func (a *Rows) AddScaled(factor float64, other *Rows) {
	a.changed = true
	for i := range a.Len() {
		cols, vals := a.Row(i)
		otherCols, otherVals := other.Row(i)
		place := 0
		for k, j := range otherCols {
			for cols[place] != j {
				place++
			}
			vals[place] += factor * otherVals[k]
		}
	}
}

// Fill sets each of values to value.
func Fill(values []float64, value float64) {
	if value == 0 {
		clear(values)
		return
	}
	for k := range values {
		values[k] = value
	}
}
