package core

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// These calls work on the caller's vectors, and leave the system's own b and x alone.

// Factor does all of a solve that needs no right-hand side: it factors A or, if the parameters ask for an iteration, sets the
// preconditioner up. It fails, as Solve would, on a singular matrix. Collective.
func (s *System) Factor() (Report, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.deliverToSolve(callFactor, 1, s.checkComplete(nil)); err != nil {
		return Report{}, err
	}
	return s.solveVectors(false, &s.vectors)
}

// SolveFor solves for count right-hand sides, which lie one after another in b, and puts their solutions likewise in x. That
// may be b itself, and is not taken as a guess. Under Transposed it solves with Aᵀ in place of A, under the same conditions and
// from the same factors. Collective.
func (s *System) SolveFor(flags Flags, count int, b, x []float64) (Report, error) {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	refusal := cmp.Or(flags.check(Transposed), s.checkVectors(count, "b", b), s.checkVectors(count, "x", x))
	if err := s.deliverToSolve(callSolveFor, count, cmp.Or(refusal, s.checkComplete(nil))); err != nil {
		return Report{}, err
	}
	if err := cmp.Or(s.agreeOn("flags", int(flags)), s.agreeOn("count", count)); err != nil {
		return Report{}, err
	}
	// Conditions are written into b for a while, and the caller's is only to be read.
	b, space, err := s.copyIf(comm.Any(s.comm, s.matrix.conditions.changesLoads()) || mem.Overlap(b, x), b)
	defer mem.Free(space)
	if err != nil {
		return Report{}, err
	}
	defer s.vectors.forget()
	for k := range count {
		s.vectors.add(b[k*s.owned:][:s.owned], x[k*s.owned:][:s.owned], nil)
	}
	return s.solveVectors(flags == Transposed, &s.vectors)
}

func (s *System) checkVectors(count int, name string, values []float64) error {
	switch {
	case count < 0:
		return fault.New(fault.Argument, "count is %d", count)
	case count > MaxRHS:
		return fault.New(fault.Limit, "%d right-hand sides are more than the limit of %d", count, MaxRHS)
	case len(values) != count*s.owned:
		return fault.New(fault.Argument, "%s has length %d, not %d for each of %d vectors", name, len(values), s.owned, count)
	}
	return nil
}

// copyIf returns the values or, if that is wanted, a copy for the length of a call. The caller frees space. Collective.
func (s *System) copyIf(wanted bool, values []float64) (_, space []float64, err error) {
	const keptValues = 1 << 15 // a copy of so few has a place of its own
	switch v := &s.vectors; {
	case wanted && len(values) <= keptValues:
		v.copies = append(v.copies[:0], values...)
		values = v.copies
	case wanted:
		space, err = mem.Scratch[float64](len(values))
		values = space[:copy(space, values)]
	}
	return values, space, comm.Agree(s.comm, err)
}

// solveVectors follows a delivery, and solves from zero. It may change b if the conditions would. Collective.
func (s *System) solveVectors(transposed bool, v *vectors) (Report, error) {
	options, err := s.settings.Begin()
	if err != nil {
		return Report{}, err
	}
	options.Transposed = transposed
	toImpose := v.b
	if transposed {
		if err = s.imposeOnTransposed(v.b); err != nil {
			return Report{}, err
		}
		toImpose = nil
	}
	if len(v.x) == 1 {
		clear(v.x[0])
	} else {
		s.solver.Team(s.comm, options.Threads).For(len(v.x), func(_, k int) { clear(v.x[k]) })
	}
	s.matrix.conditions.plan.Impose(toImpose, func() { s.solveImposed(v, &options) })
	return s.outcome()
}

// imposeOnTransposed writes the conditions into right-hand sides of Aᵀ. What moves to them is a fixed equation's row. Collective.
func (s *System) imposeOnTransposed(b [][]float64) error {
	conditions := s.matrix.conditions
	if !comm.Any(s.comm, conditions.changesLoads()) {
		return nil
	}
	s.mu.releaseConditions()
	space, err := mem.Alloc[float64](2 * s.owned)
	defer mem.Free(space)
	if err = comm.Agree(s.comm, err); err != nil {
		return err
	}
	prescribed, shift := space[:s.owned], space[s.owned:]
	conditions.plan.Prescribe(prescribed)
	return conditions.withConstraints(shift, func() {
		s.bound.SubtractTransposed(shift, prescribed)
		for _, load := range b {
			floats.Add(load, shift)
			conditions.plan.Prescribe(load)
		}
	})
}

// Multiply sets y = A x, for the matrix that Row shows. y may be x. Collective.
func (s *System) Multiply(x, y []float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.deliver(callMultiply, cmp.Or(s.checkWhole("x", x), s.checkWhole("y", y))); err != nil {
		return err
	}
	x, space, err := s.copyIf(mem.Overlap(x, y), x)
	defer mem.Free(space)
	if err == nil {
		s.matrix.conditions.plan.Impose(nil, func() { s.bound.MulVec(s.solver.Team(s.comm, s.settings.Threads), y, x) })
	}
	return err
}

// ApplyPreconditioner sets z ≈ A⁻¹ r, for an iteration of the caller's own: by the factors or the preconditioner with which a
// solve would begin, which it makes if need be. It is linear in r, so z takes up no Dirichlet value and no right side of a
// constraint, and nothing checks it. z may be r. If there is no such inverse, the error is a *SolveError. Collective.
func (s *System) ApplyPreconditioner(r, z []float64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.deliver(callPrecondition, cmp.Or(s.checkWhole("r", r), s.checkWhole("z", z))); err != nil {
		return err
	}
	options, err := s.settings.Begin()
	if err != nil {
		return err
	}
	r, space, err := s.copyIf(mem.Overlap(r, z), r)
	defer mem.Free(space)
	if err != nil {
		return err
	}
	s.matrix.conditions.plan.Impose(nil, func() {
		s.record(s.elimination.Precondition(s.preconditionRows, s.system(), r, z, options))
	})
	_, err = s.outcome()
	return err
}
