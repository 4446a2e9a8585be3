package core

import (
	"cmp"
	"fmt"

	"github.com/fei-go/fei-go/internal/matrix/assemble"
	"github.com/fei-go/fei-go/internal/sys/fault"
)

// SumElement adds an element: matrix[i*n+j] to A[eqns[i]][eqns[j]], and load[i] to b[eqns[i]]. Either
// may be nil. Sums into other ranks' rows, here as elsewhere, are stashed until the next delivery.
func (s *System) SumElement(eqns []int32, matrix, load []float64) error {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	n := len(eqns)
	switch err := s.sized(); {
	case err != nil:
		return err
	case matrix != nil && len(matrix) != n*n:
		return wrongLength("matrix", len(matrix), n*n)
	case load != nil && len(load) != n:
		return wrongLength("load", len(load), n)
	}
	if err := s.checkEquations("eqns", eqns); err != nil {
		return err
	}
	if load != nil {
		if err := s.rhs.b.makeRoom(eqns); err != nil {
			return err
		}
	}
	if matrix != nil {
		s.mu.releaseConditions()
		if err := s.matrix.sum(&assemble.Block{Rows: eqns, Cols: eqns, Flat: matrix}); err != nil {
			return err
		}
	}
	s.rhs.b.sum(eqns, load)
	return nil
}

// SumBlock adds values[i*len(cols)+j] to A[rows[i]][cols[j]].
func (s *System) SumBlock(rows, cols []int32, values []float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.checkIndices(rows, cols); err != nil {
		return err
	}
	if len(values) != len(rows)*len(cols) {
		return wrongLength("values", len(values), len(rows)*len(cols))
	}
	return s.matrix.sum(&assemble.Block{Rows: rows, Cols: cols, Flat: values})
}

// SumBlocks is SumBlock for many small blocks, and far quicker. Each shape is a block's number of rows and of columns,
// and the blocks follow each other in the three lists. Bad arguments change nothing, but if memory runs out, the
// first summed of the rows have been added.
func (s *System) SumBlocks(shapes [][2]int32, rows, cols []int32, values []float64) (summed int, err error) {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	batch := assemble.Batch{Shapes: shapes, Rows: rows, Cols: cols, Values: values}
	if err := cmp.Or(s.checkIndices(rows, cols), checkShapes(batch)); err != nil {
		return 0, err
	}
	if len(shapes) == 0 {
		return 0, nil
	}
	s.mu.releaseConditions()
	return s.matrix.sumBatch(batch)
}

func checkShapes(b assemble.Batch) error {
	rows, cols, values := 0, 0, 0
	for k, shape := range b.Shapes {
		m, n := int(shape[0]), int(shape[1])
		if m <= 0 || n <= 0 || m*n > len(b.Values)-values {
			return fault.New(fault.Argument, "shapes[%d] is %d by %d, with %d values left", k, m, n, len(b.Values)-values)
		}
		rows, cols, values = rows+m, cols+n, values+m*n
	}
	switch {
	case len(b.Rows) != rows:
		return wrongLength("rows", len(b.Rows), rows)
	case len(b.Cols) != cols:
		return wrongLength("cols", len(b.Cols), cols)
	case len(b.Values) != values:
		return wrongLength("values", len(b.Values), values)
	}
	return nil
}

// SumIntoMatrix adds values[i][j] to A[rows[i]][cols[j]]. Indices come in any order, and may repeat.
func (s *System) SumIntoMatrix(rows, cols []int32, values [][]float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.checkTable(rows, cols, values); err != nil {
		return err
	}
	return s.matrix.sum(&assemble.Block{Rows: rows, Cols: cols, Table: values})
}

// PutIntoMatrix sets A[rows[i]][cols[j]] to values[i][j], in owned rows.
func (s *System) PutIntoMatrix(rows, cols []int32, values [][]float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := cmp.Or(s.checkTable(rows, cols, values), s.checkOwned("rows", rows)); err != nil {
		return err
	}
	return s.matrix.rows.Put(&assemble.Block{Rows: rows, Cols: cols, First: s.first, Table: values})
}

func (s *System) checkTable(rows, cols []int32, values [][]float64) error {
	if len(values) != len(rows) {
		return wrongLength("values", len(values), len(rows))
	}
	for i, row := range values {
		if len(row) != len(cols) {
			return wrongLength(fmt.Sprintf("values[%d]", i), len(row), len(cols))
		}
	}
	return s.checkIndices(rows, cols)
}

func (s *System) checkIndices(rows, cols []int32) error {
	if err := s.sized(); err != nil {
		return err
	}
	if err := s.checkEquations("rows", rows); err != nil {
		return err
	}
	return s.checkEquations("cols", cols)
}

// SumIntoRHS adds values[i] to b[eqns[i]].
func (s *System) SumIntoRHS(eqns []int32, values []float64) error {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	if err := s.checkList(eqns, "values", values); err != nil {
		return err
	}
	if err := s.rhs.b.makeRoom(eqns); err != nil {
		return err
	}
	s.rhs.b.sum(eqns, values)
	return nil
}

// PutIntoRHS sets b[eqns[i]] to values[i], in owned rows.
func (s *System) PutIntoRHS(eqns []int32, values []float64) error {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	if err := s.checkOwnedList(eqns, values); err != nil {
		return err
	}
	for k, equation := range eqns {
		s.rhs.b.values[int(equation)-s.first] = values[k]
	}
	return nil
}

// ResetMatrix sets every stored entry of A to value, and forgets the Dirichlet conditions and the
// constraints. The structure stays, and with it the solver's analysis.
func (s *System) ResetMatrix(value float64) error {
	return s.reset(value, func() { s.resetMatrix(value) })
}

// ResetRHS sets the current b to value.
func (s *System) ResetRHS(value float64) error {
	return s.reset(value, func() { s.rhs.b.reset(value) })
}

// ResetAllRHS sets every b to value.
func (s *System) ResetAllRHS(value float64) error {
	return s.reset(value, func() { s.resetCases(value) })
}

// Reset is ResetMatrix and ResetAllRHS.
func (s *System) Reset(value float64) error {
	return s.reset(value, func() {
		s.resetMatrix(value)
		s.resetCases(value)
	})
}

func (s *System) resetMatrix(value float64) {
	s.mu.releaseConditions()
	s.matrix.reset(value)
}

func (s *System) resetCases(value float64) {
	for _, c := range s.cases {
		c.b.reset(value)
	}
}

func (s *System) reset(value float64, set func()) error {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	if err := cmp.Or(s.sized(), checkFinite("the value", value)); err != nil {
		return err
	}
	set()
	return nil
}
