// Package sparse holds the matrix and graph types that every layer shares.
package sparse

import (
	"slices"

	"github.com/fei-go/fei-go/internal/sys/mem"
)

// CSR is a matrix in compressed rows. The columns of a row ascend and do not repeat.
type CSR struct {
	Rows, Cols int
	Start      []int // row i is Start[i]:Start[i+1] of Col and Val
	Col        []int32
	Val        []float64
}

// NewCSR returns a zeroed matrix with room for the given number of entries. Free it after use.
func NewCSR(rows, cols, entries int) (*CSR, error) {
	a := &CSR{Rows: rows, Cols: cols}
	var err error
	if a.Start, err = mem.Alloc[int](rows + 1); err == nil {
		if a.Col, err = mem.Alloc[int32](entries); err == nil {
			a.Val, err = mem.Alloc[float64](entries)
		}
	}
	if err != nil {
		a.Free()
		return nil, err
	}
	return a, nil
}

// Free releases the arrays. It accepts nil, and a matrix that is already freed.
func (a *CSR) Free() {
	if a != nil {
		mem.Free(a.Start)
		mem.Free(a.Col)
		mem.Free(a.Val)
		*a = CSR{}
	}
}

// Entries returns the number of stored entries, zeros included.
func (a *CSR) Entries() int { return a.Start[a.Rows] }

// Bytes returns the size of its arrays.
func (a *CSR) Bytes() int64 { return 12*int64(a.Entries()) + 8*int64(a.Rows) }

// Row returns the columns and values of row i, without copying them.
func (a *CSR) Row(i int) ([]int32, []float64) {
	lo, hi := a.Start[i], a.Start[i+1]
	return a.Col[lo:hi], a.Val[lo:hi]
}

// Find returns the place of entry (i, j) in Col and Val, or -1 if it is not stored.
func (a *CSR) Find(i, j int) int {
	if k, stored := slices.BinarySearch(a.Col[a.Start[i]:a.Start[i+1]], int32(j)); stored {
		return a.Start[i] + k
	}
	return -1
}

// At returns entry (i, j), which is 0 if it is not stored.
func (a *CSR) At(i, j int) float64 {
	if k := a.Find(i, j); k >= 0 {
		return a.Val[k]
	}
	return 0
}

// Transpose returns a new matrix Aᵀ.
func (a *CSR) Transpose() (*CSR, error) {
	t, err := NewCSR(a.Cols, a.Rows, a.Entries())
	if err != nil {
		return nil, err
	}
	for _, j := range a.Col[:a.Entries()] {
		t.Start[j+1]++
	}
	// Start[j+1] is the cursor of row j: it begins at the row's start and ends at its end.
	for j, total := 0, 0; j < t.Rows; j++ {
		t.Start[j+1], total = total, total+t.Start[j+1]
	}
	for i := range a.Rows {
		cols, vals := a.Row(i)
		for k, j := range cols {
			t.Col[t.Start[j+1]], t.Val[t.Start[j+1]] = int32(i), vals[k]
			t.Start[j+1]++
		}
	}
	return t, nil
}
