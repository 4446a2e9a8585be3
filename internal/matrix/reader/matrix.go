package reader

import (
	"math"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/fault"
)

// Matrix is what a file holds. Its memory grows with the entries read, never with the header's counts.
type Matrix struct {
	Rows, Cols  int
	PatternOnly bool   // the file has no values, so each entry is 1
	WithVectors bool   // the file holds vectors too
	Format      string // in words

	entries  []sparse.Triplet // as stored, from 0
	symmetry symmetry
	side     int     // of the diagonal, where the entries of a symmetric file lie: 1 below, -1 above
	labels   []label // of the rows, ascending, if the file has any
}

// Equations are the rows of a matrix, to which other files refer.
type Equations struct {
	Count  int
	labels []label
}

// Equations returns what is needed to read the matrix's right-hand sides and coordinates.
func (m *Matrix) Equations() Equations { return Equations{m.Rows, m.labels} }

// Mirrored reports whether each stored entry stands for its mirror image too.
func (m *Matrix) Mirrored() bool { return m.symmetry != general }

// Entries counts the entries of both triangles, before repeated ones are added up.
func (m *Matrix) Entries() (count int) {
	m.each(func(int32, int32, float64) { count++ })
	return count
}

// symmetry is the factor that turns a stored entry into its mirror image.
type symmetry float64

const (
	general   symmetry = 0
	symmetric symmetry = 1
	skew      symmetry = -1
)

// maxUnfilled is how many rows, columns or vector values a header may claim beyond the file's entries.
const maxUnfilled = 1 << 22

// setSize takes the size that the current line declares.
func (m *Matrix) setSize(in *text, rows, cols int) error {
	if max(rows, cols) > math.MaxInt32 {
		return in.errorf("the size %d by %d is past the limit of %d", rows, cols, math.MaxInt32)
	}
	if m.symmetry != general && rows != cols {
		return in.errorf("a symmetric matrix must be square, but this one is %d by %d", rows, cols)
	}
	m.Rows, m.Cols = rows, cols
	return nil
}

// add takes an entry of the current line. Its indices count from 1.
func (m *Matrix) add(in *text, row, col int, value float64) error {
	switch {
	case row == 0 || col == 0:
		return in.errorf("entry (%d, %d) has an index 0, but indices count from 1: add 1 to every index", row, col)
	case row > m.Rows || col > m.Cols:
		return in.errorf("entry (%d, %d) lies outside the %d by %d matrix", row, col, m.Rows, m.Cols)
	case m.symmetry != general && (row-col)*m.side < 0:
		return in.errorf("entry (%d, %d) lies across the diagonal from earlier ones, but a symmetric file "+
			"holds one triangle: if it holds both, declare it general", row, col)
	case row > col:
		m.side = 1
	case row < col:
		m.side = -1
	}
	m.put(row-1, col-1, 0)
	return m.setValue(in, len(m.entries)-1, value)
}

// put stores an entry whose indices count from 0, and have been checked.
func (m *Matrix) put(row, col int, value float64) {
	m.entries = append(m.entries, sparse.Triplet{Row: int32(row), Col: int32(col), Val: value})
}

func (m *Matrix) setValue(in *text, k int, value float64) error {
	e := &m.entries[k]
	if m.symmetry == skew && e.Row == e.Col && value != 0 {
		return in.errorf("entry (%d, %d) is %g, but a skew-symmetric matrix has a zero diagonal", e.Row+1, e.Col+1, value)
	}
	e.Val = value
	return nil
}

// each visits the entries of both triangles.
func (m *Matrix) each(visit func(row, col int32, value float64)) {
	for _, e := range m.entries {
		visit(e.Row, e.Col, e.Val)
		if m.symmetry != general && e.Row != e.Col {
			visit(e.Col, e.Row, float64(m.symmetry)*e.Val)
		}
	}
}

func (m *Matrix) tooEmpty() error {
	return fault.New(fault.Limit, "the file declares a %d by %d matrix, far more than its %d entries can fill",
		m.Rows, m.Cols, len(m.entries))
}

// CSR returns the whole matrix, which the caller must Free. Repeated entries are added up, and stored
// zeros are kept.
func (m *Matrix) CSR() (*sparse.CSR, error) {
	if max(m.Rows, m.Cols) > 2*len(m.entries)+maxUnfilled {
		return nil, m.tooEmpty()
	}
	return sparse.FromEntries(m.Rows, m.Cols, m.each)
}

// Vectors returns the columns, which must have the given length. A single row of that length counts
// as one vector.
func (m *Matrix) Vectors(length int) ([][]float64, error) {
	count, byRows := m.Cols, m.Rows == 1 && m.Cols == length
	switch {
	case byRows:
		count = 1
	case m.Rows != length:
		return nil, fault.New(fault.Argument, "it is %d by %d, but vectors of length %d are needed", m.Rows, m.Cols, length)
	case max(1, length)*(count-1) > 2*len(m.entries)+maxUnfilled:
		return nil, m.tooEmpty()
	}
	vectors := make([][]float64, count)
	for k := range vectors {
		vectors[k] = make([]float64, length)
	}
	m.each(func(row, col int32, value float64) {
		if byRows {
			row, col = col, row
		}
		vectors[col][row] += value
	})
	return vectors, nil
}
