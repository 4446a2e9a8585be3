package core

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fei-go/fei-go/bc"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Constraint is the equation Σ Weights[i]·x[Equations[i]] = Value.
type Constraint struct {
	Equations []int32
	Weights   []float64
	Value     float64
}

// Fix states the Dirichlet conditions x[eqns[i]] = values[i], on equations of any rank. They hold for
// every right-hand side until ResetMatrix, and the last value for an equation wins. New values on the
// same equations need no new factorization.
func (s *System) Fix(eqns []int32, values []float64) error {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	if err := cmp.Or(s.checkList(eqns, "values", values), checkAllFinite("values", values)); err != nil {
		return err
	}
	conditions := s.matrix.conditions
	if s.mu.held != nil && slices.ContainsFunc(eqns, func(equation int32) bool { return !conditions.isFixed(int(equation)) }) {
		s.mu.releaseConditions()
	}
	conditions.newValues = true
	return conditions.fix(eqns, values)
}

// MoveToRHS moves A[rows[i]][cols[i][k]] to b, once, taking values[i][k] for that column's unknown
// unless it is fixed. Rows of other ranks and diagonal entries are passed over. It is FEI's
// enforceRemoteEssBCs; Fix already does this for its own columns on all ranks.
func (s *System) MoveToRHS(rows []int32, cols [][]int32, values [][]float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := cmp.Or(s.sized(), s.checkEquations("eqns", rows)); err != nil {
		return err
	}
	if len(cols) != len(rows) || len(values) != len(rows) {
		return fault.New(fault.Argument, "%d rows have %d lists of columns and %d of values", len(rows), len(cols), len(values))
	}
	entries := 0
	for i, row := range rows {
		entries += len(cols[i])
		err := cmp.Or(s.checkEquations("columns", cols[i]), checkAllFinite("values", values[i]))
		if len(values[i]) != len(cols[i]) {
			err = wrongLength("values", len(values[i]), len(cols[i]))
		}
		if err != nil {
			return fmt.Errorf("row %d: %w", row, err)
		}
	}
	if err := mem.Grow("keeping the conditions", mem.MapEntry*int64(entries)); err != nil {
		return err
	}
	for i, row := range rows {
		for k, col := range cols[i] {
			if s.owns(row) && col != row {
				s.matrix.conditions.move(bc.Entry{Row: row, Col: col}, values[i][k])
			}
		}
	}
	return nil
}

// ConstrainByMultiplier imposes c exactly. Its Lagrange multiplier is the unknown of the equation
// multiplier, which the caller counts in the size and does not assemble into. Stating a multiplier again
// replaces its constraint; one with no equations releases it. Any rank may state it, and it holds for
// every right-hand side until ResetMatrix.
func (s *System) ConstrainByMultiplier(multiplier int, c Constraint) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.checkConstraint(c); err != nil {
		return err
	}
	if multiplier < 0 || multiplier >= s.global {
		return fault.New(fault.Range, "multiplier is %d, but there are %d equations", multiplier, s.global)
	}
	if k := slices.Index(c.Equations, int32(multiplier)); k >= 0 {
		return fault.New(fault.Argument, "eqns[%d] is %d, the constraint's own multiplier", k, multiplier)
	}
	return s.matrix.conditions.state(constraintID{number: int32(multiplier)}, c, 0)
}

// ConstrainByPenalty imposes c with no extra unknown. A positive penalty p imposes it nearly, by adding p·wwᵀ to A
// and p·g·w to b. A penalty of 0 imposes it exactly, as a multiplier would: each solve eliminates it, and Row and
// RHSValues do not show it. Such constraints may have any length, and may follow from each other; if they conflict, the
// solve is Inconsistent. id names the constraint on all ranks, as a multiplier does in ConstrainByMultiplier.
func (s *System) ConstrainByPenalty(id int, c Constraint, penalty float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if penalty > 0 && len(c.Equations) > MaxPenaltyTerms {
		return fault.New(fault.Limit, "a penalty on %d equations is past the limit of %d: use a penalty of 0, or a multiplier", len(c.Equations), MaxPenaltyTerms)
	}
	switch err := cmp.Or(s.checkConstraint(c), checkFinite("penalty", penalty)); {
	case err != nil:
		return err
	case penalty < 0:
		return fault.New(fault.Argument, "penalty is %g, which is negative", penalty)
	case id < math.MinInt32 || id > math.MaxInt32:
		return fault.New(fault.Limit, "id is %d, which needs more than 32 bits", id)
	}
	return s.matrix.conditions.state(constraintID{byPenalty: true, number: int32(id)}, c, penalty)
}

func (s *System) checkConstraint(c Constraint) error {
	err := cmp.Or(s.checkList(c.Equations, "weights", c.Weights), checkAllFinite("weights", c.Weights), checkFinite("g", c.Value))
	if err == nil && len(c.Weights) > 0 && !slices.ContainsFunc(c.Weights, func(w float64) bool { return w != 0 }) {
		return fault.New(fault.Argument, "all %d weights are 0", len(c.Weights))
	}
	return err
}

// Reactions sets r, one value for each owned equation, to what the supports exert: A x - b of the rows
// as assembled and constrained at each fixed equation, and 0 at the others. Collective.
func (s *System) Reactions(r []float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.deliver(callReactions, s.checkWhole("values", r)); err != nil {
		return err
	}
	conditions := s.matrix.conditions
	if err := conditions.unbalanced(r, s.rhs.b.values, s.rhs.x); err != nil {
		return err
	}
	s.elimination.Transfer(r, s.rhs.multipliers)
	for i, force := range r {
		r[i] = 0
		if conditions.isFixed(i) {
			r[i] -= force
		}
	}
	return nil
}
