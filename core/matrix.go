package core

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/internal/matrix/assemble"
)

// Matrix is a system's own matrix or a copy of one: the owned rows as assembled, the sums stashed for other
// ranks, and the conditions. As a mat.Matrix it shows the owned rows with the conditions applied.
type Matrix struct {
	mu     *orderedMutex
	isCopy bool

	ownership
	rows       *assemble.Rows // nil once closed
	stash      assemble.Stash
	conditions *table
	lacks      string // see MarkIncomplete
}

var _ mat.Matrix = (*Matrix)(nil)

func (m *Matrix) allocate(p ownership) (err error) {
	m.rows, err = assemble.New(p.owned, p.global)
	m.ownership, m.conditions = p, newTable(p, 0)
	return err
}

func (m *Matrix) free() {
	if m.rows != nil {
		m.rows.Free()
		m.stash.Clear()
		m.conditions.reset()
	}
	m.ownership, m.rows = ownership{}, nil
}

func (m *Matrix) reset(value float64) {
	m.rows.Fill(value)
	m.lacks = ""
	m.stash.Clear()
	m.conditions.reset()
}

// sum adds the owned rows of a block, and stashes the others.
func (m *Matrix) sum(b *assemble.Block) error {
	b.First = m.first
	if m.owned == m.global {
		return m.rows.Sum(b)
	}
	if err := m.stash.MakeRoom(len(b.Rows), len(b.Cols)); err != nil {
		return err
	}
	if err := m.rows.Sum(b); err != nil {
		return err
	}
	for k, row := range b.Rows {
		if !m.owns(row) {
			m.stash.Add(m.layout.Owner(int(row)), row, b.Cols, b.Values(k))
		}
	}
	return nil
}

// sumBatch is sum for many blocks. It returns the number of their rows that it has taken.
func (m *Matrix) sumBatch(b assemble.Batch) (int, error) {
	if m.owned == m.global || !slices.ContainsFunc(b.Rows, func(row int32) bool { return !m.owns(row) }) {
		return m.rows.SumBatch(b, m.first)
	}
	if err := m.stash.MakeRoomForRows(b); err != nil {
		return 0, err
	}
	summed, err := m.rows.SumBatch(b, m.first)
	b.EachRow(summed, func(row int32, cols []int32, values []float64) {
		if !m.owns(row) {
			m.stash.Add(m.layout.Owner(int(row)), row, cols, values)
		}
	})
	return summed, err
}

// row returns copies of local row i and of its right-hand side b, with the conditions applied.
func (m *Matrix) row(i int, b float64) ([]int32, []float64, float64) {
	cols, vals := m.rows.Row(i)
	return m.conditions.Row(int32(m.first+i), cols, vals, b)
}

// assign sets m to factor times source, which may be m, with source's conditions.
func (m *Matrix) assign(factor float64, source *Matrix) error {
	if err := cmp.Or(m.rows.Cover(source.rows), m.stash.MakeRoomFor(&source.stash)); err != nil {
		return err
	}
	if m == source {
		m.rows.Scale(factor)
	} else {
		conditions, err := source.conditions.cloneFor(m.conditions)
		if err != nil {
			return err
		}
		m.conditions.reset()
		m.conditions = conditions
		m.rows.Fill(0)
		m.rows.AddScaled(factor, source.rows)
	}
	m.stash.Replace(factor, &source.stash)
	m.lacks = source.lacks
	return nil
}

// Dims returns the numbers of owned rows and of all columns.
func (m *Matrix) Dims() (rows, cols int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.owned, m.global
}

// At returns the entry in the rank's i-th row and column j. As gonum requires, it panics out of range.
func (m *Matrix) At(i, j int) float64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	if i < 0 || i >= m.owned {
		panic(mat.ErrRowAccess)
	}
	if j < 0 || j >= m.global {
		panic(mat.ErrColAccess)
	}
	cols, vals, _ := m.row(i, 0)
	if k, stored := slices.BinarySearch(cols, int32(j)); stored {
		return vals[k]
	}
	return 0
}

// T returns the transpose, without copying.
func (m *Matrix) T() mat.Matrix { return mat.Transpose{Matrix: m} }

// Close frees a copy. It does nothing to a system's own matrix.
func (m *Matrix) Close() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.isCopy {
		m.free()
	}
}

// Matrix lends the system's own matrix, which shows every later change.
func (s *System) Matrix() (*Matrix, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.sized(); err != nil {
		return nil, err
	}
	return &s.matrix, nil
}

// Row returns the ascending columns of an owned row and their values, with the conditions applied.
func (s *System) Row(row int) (cols []int32, values []float64, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	i, err := s.local("row", row)
	if err != nil {
		return nil, nil, err
	}
	cols, values, _ = s.matrix.row(i, 0)
	return cols, values, nil
}
