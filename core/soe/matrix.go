package soe

import (
	"slices"

	"github.com/fei-go/fei-go/internal/factor/band"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/solve"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// stored is what a solver can know of the values as they lie.
type stored struct {
	inPlace band.Matrix // nil if they cannot be factored there
	skew    *skew       // nil, unless they leave out a triangle
}

// matrix is values in a layout, with what the solver has made of them. It is a solve.Operator.
type matrix struct {
	n      int
	layout layout
	values []float64
	stamp  uint64 // changes with the values
	stored        // what the layout tells the solver

	solver solve.Solver
	b, x   [1][]float64 // what it is given
	rows   solve.System // a copy in compressed rows, made when the solver asks for it
}

// forget frees what the solver has made.
func (m *matrix) forget() {
	m.solver.Close()
	if m.rows.A != nil {
		m.rows.A.Local.Free()
	}
	m.rows = solve.System{}
}

// solve sets x to A⁻¹ b. Where it finds no answer, x is 0 or the best iterate.
func (m *matrix) solve(b, x []float64, options solve.Options) solve.Report {
	clear(x)
	if err := m.skew.check(); err != nil {
		return m.solver.Refusal(err)
	}
	m.b[0], m.x[0] = b, x
	return m.solver.Solve(m, m.b[:], m.x[:], options)
}

func (m *matrix) Ranks() comm.Comm { return comm.Self }

func (m *matrix) Band() (band.Matrix, uint64) { return m.inPlace, m.stamp }

// Rows brings the copy in compressed rows up to date. That leaves out the zeros of a band or a
// profile, so its pattern may change with the values.
func (m *matrix) Rows() (solve.System, error) {
	old := m.rows.A
	if old != nil && m.rows.Values == m.stamp {
		return m.rows, nil
	}
	if l, isSparse := m.layout.(*sparseLayout); isSparse && old != nil {
		l.refill(old.Local)
		m.rows.Values = m.stamp
		return m.rows, nil
	}
	rows, err := m.toRows(false)
	if err != nil {
		return solve.System{}, err
	}
	if old == nil || !slices.Equal(rows.Start, old.Local.Start) || !slices.Equal(rows.Col, old.Local.Col) {
		m.rows.Pattern++
	}
	if old != nil {
		old.Local.Free()
	}
	m.rows.A, m.rows.Values = dist.NewSerial(rows), m.stamp
	return m.rows, nil
}

// toRows returns the matrix in compressed rows. A band or a profile may leave out its zeros, but for
// those on the diagonal.
func (m *matrix) toRows(zeros bool) (*sparse.CSR, error) {
	l, hasSpans := m.layout.(spanLayout)
	if !hasSpans {
		return m.layout.(*sparseLayout).toRows()
	}
	next, err := mem.Alloc[int](m.n + 1)
	if err != nil {
		return nil, err
	}
	defer mem.Free(next)
	l.each(func(i, j, place int) {
		if zeros || i == j || m.values[place] != 0 {
			next[i+1]++
		}
	})
	for i := range m.n {
		next[i+1] += next[i]
	}
	rows, err := sparse.NewCSR(m.n, m.n, next[m.n])
	if err != nil {
		return nil, err
	}
	copy(rows.Start, next)
	l.each(func(i, j, place int) {
		if zeros || i == j || m.values[place] != 0 {
			rows.Col[next[i]], rows.Val[next[i]] = int32(j), m.values[place]
			next[i]++
		}
	})
	return rows, nil
}
