package core_test

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// player is one rank's system, with the copies that it has made.
type player struct {
	*core.System
	rank   int
	matrix *core.Matrix
	vector *core.Vector
}

// script draws calls, makes them on the dense model, and keeps them for the ranks to play. Values are
// small integers, so all sums are exact.
type script struct {
	t     *rapid.T
	model *denseSystem
	steps []func(p *player) error

	matrix        *denseMatrix
	vector, heldV *mat.VecDense
}

func TestRandomCallsMatchADenseModel(t *testing.T) {
	scripts, solves := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		sizes := rapid.SliceOfN(rapid.IntRange(0, 4), 1, 4).Filter(func(s []int) bool { return slices.Max(s) > 1 }).Draw(t, "sizes")
		scripts++
		offsets := []int32{0}
		for r, size := range sizes {
			offsets = append(offsets, offsets[r]+int32(size))
		}
		s := &script{t: t, model: newDenseSystem(offsets)}
		s.everywhere(func(p *player) error { return p.SetRHSIDs(rhsIDs...) })
		s.stiffen()
		solve := func() { solves += s.solve() }
		calls := []func(){s.sumElement, s.sumTable, s.put, s.fix, s.move, s.constrain, solve, solve, s.compare, s.selectRHS,
			s.guess, s.declare, s.resetMatrix, s.resetRHS, s.copyOut, s.copyIn, s.sumIn}
		for range rapid.IntRange(1, 40).Draw(t, "calls") {
			calls[rapid.IntRange(0, 1<<20).Draw(t, "call")*7919%len(calls)]()
		}
		solve()
		s.compare()
		if err := s.play(sizes); err != nil {
			t.Fatal(err)
		}
	})
	if solves < scripts {
		t.Errorf("only %d solves were compared in %d scripts", solves, scripts)
	}
}

// play goes on after a failure, so that no rank is left waiting.
func (s *script) play(sizes []int) error {
	failures := make([]error, len(sizes))
	onRanks(sizes, func(system *core.System, rank int) {
		p := &player{System: system, rank: rank}
		for k, step := range s.steps {
			if err := step(p); err != nil && failures[rank] == nil {
				failures[rank] = fmt.Errorf("rank %d, step %d: %w", rank, k, err)
			}
		}
	})
	return errors.Join(failures...)
}

func (s *script) everywhere(step func(p *player) error) { s.steps = append(s.steps, step) }

func (s *script) on(rank int, step func(p *player) error) {
	s.everywhere(func(p *player) error {
		if p.rank != rank {
			return nil
		}
		return step(p)
	})
}

func (s *script) rank() int { return rapid.IntRange(0, len(s.model.offsets)-2).Draw(s.t, "rank") }

func (s *script) equations(least, most int) []int32 {
	return rapid.SliceOfN(rapid.Int32Range(0, int32(s.model.n-1)), least, most).Draw(s.t, "equations")
}

func (s *script) values(n int) []float64 {
	return rapid.SliceOfN(rapid.SampledFrom([]float64{1, -1, 2, 3, -2, 0}), n, n).Draw(s.t, "values")
}

// stiffen makes most of the matrices regular.
func (s *script) stiffen() {
	for i := range int32(s.model.n) {
		rank, eqns, value := s.rank(), []int32{i}, []float64{9}
		s.model.sumMatrix(rank, eqns, eqns, value)
		s.on(rank, func(p *player) error { return p.SumBlock(eqns, eqns, value) })
	}
}

func (s *script) sumElement() {
	rank, eqns := s.rank(), s.equations(0, 4)
	matrix, load := s.values(len(eqns)*len(eqns)), s.values(len(eqns))
	s.model.sumMatrix(rank, eqns, eqns, matrix)
	s.model.sumRHS(rank, eqns, load)
	s.on(rank, func(p *player) error { return p.SumElement(eqns, matrix, load) })
}

func (s *script) sumTable() {
	rank, rows, cols := s.rank(), s.equations(1, 3), s.equations(1, 5)
	values := s.values(len(rows) * len(cols))
	s.model.sumMatrix(rank, rows, cols, values)
	s.model.sumRHS(rank, cols, values)
	rowByRow := rapid.Bool().Draw(s.t, "row by row")
	s.on(rank, func(p *player) error {
		if rowByRow {
			shapes := slices.Repeat([][2]int32{{1, int32(len(cols))}}, len(rows))
			return cmp.Or(errorOf(p.SumBlocks(shapes, rows, slices.Repeat(cols, len(rows)), values)), p.SumIntoRHS(cols, values[:len(cols)]))
		}
		return cmp.Or(p.SumIntoMatrix(rows, cols, slices.Collect(slices.Chunk(values, len(cols)))), p.SumIntoRHS(cols, values[:len(cols)]))
	})
}

func (s *script) put() {
	row, cols := s.equations(1, 1), s.equations(1, 3)
	values := s.values(len(cols))
	for k, j := range cols {
		s.model.a.Set(int(row[0]), int(j), values[k])
	}
	s.model.b[s.model.rhs].SetVec(int(row[0]), values[0])
	s.on(s.model.owner(row[0]), func(p *player) error {
		return cmp.Or(p.PutIntoMatrix(row, cols, [][]float64{values}), p.PutIntoRHS(row, values[:1]))
	})
}

func (s *script) fix() {
	rank, eqns := s.rank(), s.equations(0, 2)
	values := s.values(len(eqns))
	for k, i := range eqns {
		s.model.stated[[2]int32{i, int32(rank)}] = values[k]
	}
	s.on(rank, func(p *player) error { return p.Fix(eqns, values) })
}

func (s *script) move() {
	rank, row, cols := s.rank(), s.equations(1, 1), s.equations(0, 3)
	values := s.values(len(cols))
	for k, j := range cols {
		if s.model.owner(row[0]) == rank && j != row[0] {
			s.model.moved[[2]int32{row[0], j}] = values[k]
		}
	}
	s.on(rank, func(p *player) error { return p.MoveToRHS(row, [][]int32{cols}, [][]float64{values}) })
}

func (s *script) constrain() {
	rank, id, byPenalty := s.rank(), s.equations(1, 1)[0], rapid.Bool().Draw(s.t, "by penalty")
	c := core.Constraint{Equations: slices.DeleteFunc(s.equations(0, 3), func(i int32) bool { return i == id })}
	if c.Weights, c.Value = s.values(len(c.Equations)), s.values(1)[0]; len(c.Weights) > 0 {
		c.Weights[0] = cmp.Or(c.Weights[0], 1)
	}
	if byPenalty {
		s.model.constrain(constraintName{true, int(id) - 2}, denseConstraint{c, 4, rank})
		s.on(rank, func(p *player) error { return p.ConstrainByPenalty(int(id)-2, c, 4) })
	} else {
		s.model.constrain(constraintName{false, int(id)}, denseConstraint{c, 0, rank})
		s.on(rank, func(p *player) error { return p.ConstrainByMultiplier(int(id), c) })
	}
}

func (s *script) selectRHS() {
	id := rapid.SampledFrom(rhsIDs).Draw(s.t, "id")
	s.model.rhs = id
	s.everywhere(func(p *player) error { return cmp.Or(p.SetRHSIDs(rhsIDs...), p.SelectRHS(id)) })
}

func (s *script) guess() {
	eqns := s.equations(0, 3)
	values := s.values(len(eqns))
	for k, i := range eqns {
		s.model.x[s.model.rhs].SetVec(int(i), values[k])
	}
	s.everywhere(func(p *player) error { return p.PutInitialGuess(eqns, values) })
}

func (s *script) declare() {
	cols := s.equations(0, 4)
	s.on(s.rank(), func(p *player) error { return p.SetStructure(func(int) []int32 { return cols }) })
}

func (s *script) resetMatrix() {
	s.model.denseMatrix = newDenseMatrix(s.model.n)
	s.everywhere(func(p *player) error { return p.ResetMatrix(0) })
	s.stiffen()
}

func (s *script) resetRHS() {
	value, ids, reset := s.values(1)[0], []int{s.model.rhs}, (*player).ResetRHS
	if rapid.Bool().Draw(s.t, "all") {
		ids, reset = rhsIDs, (*player).ResetAllRHS
	}
	for _, id := range ids {
		s.model.b[id] = mat.NewVecDense(s.model.n, slices.Repeat([]float64{value}, s.model.n))
		s.model.heldB[id].Zero()
	}
	s.everywhere(func(p *player) error { return reset(p, value) })
}

func (s *script) copyOut() {
	m := s.model.times(2)
	s.matrix, s.vector, s.heldV = &m, mat.VecDenseCopyOf(s.model.b[s.model.rhs]), mat.VecDenseCopyOf(s.model.heldB[s.model.rhs])
	s.everywhere(func(p *player) error {
		p.matrix, p.vector = must.Get(p.CopyOutMatrix(2)), must.Get(p.CopyOutRHS(1))
		return nil
	})
}

// operands returns the last copies, or the system's own matrix and vector.
func (s *script) operands() (m denseMatrix, b, held *mat.VecDense, of func(p *player) (*core.Matrix, *core.Vector)) {
	if s.matrix != nil && rapid.Bool().Draw(s.t, "a copy") {
		return *s.matrix, s.vector, s.heldV, func(p *player) (*core.Matrix, *core.Vector) { return p.matrix, p.vector }
	}
	return s.model.denseMatrix, s.model.b[s.model.rhs], s.model.heldB[s.model.rhs],
		func(p *player) (*core.Matrix, *core.Vector) { return must.Get(p.Matrix()), must.Get(p.RHS()) }
}

func (s *script) copyIn() {
	m, b, held, of := s.operands()
	s.model.denseMatrix = m.times(-1)
	s.model.b[s.model.rhs].ScaleVec(2, b)
	s.model.heldB[s.model.rhs].ScaleVec(2, held)
	s.everywhere(func(p *player) error {
		m, v := of(p)
		return cmp.Or(p.CopyInMatrix(-1, m), p.CopyInRHS(2, v))
	})
}

func (s *script) sumIn() {
	m, b, held, of := s.operands()
	d, half := s.model, m.times(0.5)
	d.a.Add(d.a, half.a)
	d.heldA.Add(d.heldA, half.heldA)
	d.b[d.rhs].AddScaledVec(d.b[d.rhs], -2, b)
	d.heldB[d.rhs].AddScaledVec(d.heldB[d.rhs], -2, held)
	s.everywhere(func(p *player) error {
		m, v := of(p)
		return cmp.Or(p.SumInMatrix(0.5, m), p.SumInRHS(-2, v))
	})
}

// solve returns the number of solves that it adds.
func (s *script) solve() int {
	ids, solve := []int{s.model.rhs}, (*player).Solve
	if rapid.Bool().Draw(s.t, "all") {
		ids, solve = rhsIDs, (*player).SolveAll
	}
	if s.model.deliver(); !s.model.solve(ids...) {
		s.everywhere((*player).LoadComplete)
		return 0
	}
	x := slices.Clone(s.model.x[s.model.rhs].RawVector().Data)
	s.everywhere(func(p *player) error {
		_, err := solve(p)
		return cmp.Or(err, differs(p.System, "x", owned(p.System, p.Solution), x, 1e-8))
	})
	return 1
}

func (s *script) compare() {
	s.model.deliver()
	a, b := s.model.solved(s.model.rhs)
	residual, reactions := s.model.residual(), s.model.reactions()
	s.everywhere(func(p *player) error {
		err := cmp.Or(differs(p.System, "residual", owned(p.System, p.Residual), residual, 1e-6),
			differs(p.System, "reactions", owned(p.System, p.Reactions), reactions, 1e-6))
		first, n, _ := p.Size()
		for i := range n {
			if row := mat.Row(nil, i, must.Get(p.Matrix())); !slices.Equal(row, a.RawRowView(first+i)) {
				err = cmp.Or(err, fmt.Errorf("row %d is %v, not %v", first+i, row, a.RawRowView(first+i)))
			}
			value := []float64{0}
			if must.Do(p.RHSValues([]int32{int32(first + i)}, value)); value[0] != b.AtVec(first+i) {
				err = cmp.Or(err, fmt.Errorf("b[%d] is %v, not %v", first+i, value[0], b.AtVec(first+i)))
			}
		}
		return err
	})
}
