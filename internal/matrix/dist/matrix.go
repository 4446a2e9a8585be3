package dist

import (
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
)

// Matrix is a square matrix of which this rank holds the rows it owns. It borrows Local: values may
// change at any time, but a new pattern needs a new Matrix.
type Matrix struct {
	Layout
	Local *sparse.CSR // the owned rows, with global column numbers
	Halo  *Halo       // the columns of other ranks that those rows name

	// Border lists the rows with such columns. Ghost holds the place in Halo.Ghosts of each such
	// entry, in the order of storage.
	Border []BorderRow
	Ghost  []int32

	// What products need, made by the first.
	links       []link      // by row
	ghostValues [][]float64 // by vector
	small       bool        // one call of a kernel makes a whole residual
}

// BorderRow is a row whose entries Lo:Hi, of Local.Col, are in owned columns; those before and
// after are not, and their places in the halo start at Matrix.Ghost[FirstGhost].
type BorderRow struct {
	Row, Lo, Hi, FirstGhost int
}

// NewMatrix plans the communication for the given owned rows. Collective.
func NewMatrix(l Layout, local *sparse.CSR) *Matrix {
	a := &Matrix{Layout: l, Local: local}
	first, end := int32(l.First()), int32(l.First()+l.Owned())
	for i := 0; i < local.Rows && l.Comm.Size() > 1; i++ {
		cols, _ := local.Row(i)
		if len(cols) == 0 || cols[0] >= first && cols[len(cols)-1] < end {
			continue
		}
		lo, _ := slices.BinarySearch(cols, first)
		hi, _ := slices.BinarySearch(cols, end)
		a.Border = append(a.Border, BorderRow{i, local.Start[i] + lo, local.Start[i] + hi, len(a.Ghost)})
		a.Ghost = append(append(a.Ghost, cols[:lo]...), cols[hi:]...)
	}
	ghosts := slices.Clone(a.Ghost)
	slices.Sort(ghosts)
	ghosts = slices.Clone(slices.Compact(ghosts))
	for k, column := range a.Ghost {
		place, _ := slices.BinarySearch(ghosts, column)
		a.Ghost[k] = int32(place)
	}
	a.Halo = NewHalo(l, ghosts)
	return a
}

// NewSerial returns the whole of a on one rank.
func NewSerial(a *sparse.CSR) *Matrix {
	return NewMatrix(Serial(a.Rows), a)
}

// GhostEntries calls visit for each entry of a border row in another rank's column, with its place
// in Local.Val and its column's place in Halo.Ghosts.
func (a *Matrix) GhostEntries(row BorderRow, visit func(entry, ghost int)) {
	next := row.FirstGhost
	for _, run := range [2][2]int{{a.Local.Start[row.Row], row.Lo}, {row.Hi, a.Local.Start[row.Row+1]}} {
		for entry := run[0]; entry < run[1]; entry++ {
			visit(entry, int(a.Ghost[next]))
			next++
		}
	}
}

// EachGhostEntry is GhostEntries for all the border rows.
func (a *Matrix) EachGhostEntry(visit func(i, entry, ghost int)) {
	for _, row := range a.Border {
		a.GhostEntries(row, func(entry, ghost int) { visit(row.Row, entry, ghost) })
	}
}

// GhostsOf returns the entries of x that Halo.Ghosts names. Collective.
func (a *Matrix) GhostsOf(x []float64) []float64 {
	ghosts := make([]float64, len(a.Halo.Ghosts))
	Fill(a.Halo, x, ghosts, 1, nil)
	return ghosts
}

// OwnedRow returns the part of row i that lies in owned columns, which keep their global numbers.
func (a *Matrix) OwnedRow(i int) ([]int32, []float64) {
	cols, vals := a.Local.Row(i)
	if len(a.Border) == 0 {
		return cols, vals
	}
	first, end := int32(a.First()), int32(a.First()+a.Local.Rows)
	lo, hi := 0, len(cols)
	for lo < hi && cols[lo] < first {
		lo++
	}
	for lo < hi && cols[hi-1] >= end {
		hi--
	}
	return cols[lo:hi], vals[lo:hi]
}

// EachEntry visits the entries of the listed rows, which ascend, each with the value of x in its
// column. Collective.
func (a *Matrix) EachEntry(rows []int32, x []float64, visit func(i int, entry, x float64)) {
	ghost := a.GhostsOf(x)
	border, first := a.Border, int32(a.First())
	for _, row := range rows {
		i := int(row)
		cols, vals := a.OwnedRow(i)
		for k, j := range cols {
			visit(i, vals[k], x[j-first])
		}
		for len(border) > 0 && border[0].Row < i {
			border = border[1:]
		}
		if len(border) > 0 && border[0].Row == i {
			a.GhostEntries(border[0], func(entry, g int) { visit(i, a.Local.Val[entry], ghost[g]) })
		}
	}
}
