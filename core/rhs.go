package core

import (
	"cmp"

	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// caseBytes is what b and x take for each equation.
const caseBytes = 16

// loadCase is a right-hand side with its solution. It has no vectors until there is a size.
type loadCase struct {
	id int
	b  Vector
	x  []float64

	multipliers []float64 // that the elimination has added, as of the last solve
}

func (r *loadCase) free() {
	r.b.free()
	mem.Free(r.x)
	r.x = nil
}

func freeCases(cases []*loadCase) {
	for _, c := range cases {
		c.free()
	}
}

// newCases returns zero vectors for the given IDs, or bare IDs if p is no size.
func (s *System) newCases(p ownership, ids []int) ([]*loadCase, error) {
	cases := make([]*loadCase, len(ids))
	for k, id := range ids {
		cases[k] = &loadCase{id: id, b: Vector{mu: &s.mu}}
		if p.layout.Offsets == nil {
			continue
		}
		err := cases[k].b.allocate(p)
		if err == nil {
			cases[k].x, err = mem.Alloc[float64](p.owned)
		}
		if err != nil {
			freeCases(cases[:k+1])
			return nil, err
		}
	}
	return cases, nil
}

// adopt makes cases the list. The current ID stays if it is there.
func (s *System) adopt(cases []*loadCase) {
	current := s.rhs.id
	s.cases, s.rhs = cases, cases[0]
	if c := s.findCase(current); c != nil {
		s.rhs = c
	}
}

func (s *System) findCase(id int) *loadCase {
	for _, c := range s.cases {
		if c.id == id {
			return c
		}
	}
	return nil
}

func idsOf(cases []*loadCase) []int {
	ids := make([]int, len(cases))
	for k, c := range cases {
		ids[k] = c.id
	}
	return ids
}

// SetRHSIDs replaces the list of right-hand sides, which starts as the one ID 0. Each has its own b and
// x, and keeps them while its ID stays. The first becomes current if the current one goes. An empty
// list changes nothing.
func (s *System) SetRHSIDs(ids ...int) error {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	if err := s.open(); err != nil || len(ids) == 0 {
		return err
	}
	if len(ids) > MaxRHS {
		return fault.New(fault.Limit, "%d right-hand sides are more than the limit of %d", len(ids), MaxRHS)
	}
	byID := make(map[int]*loadCase)
	for _, c := range s.cases {
		byID[c.id] = c
	}
	var missing []int
	listed := make(map[int]bool)
	for k, id := range ids {
		if listed[id] {
			return fault.New(fault.Argument, "rhs_ids[%d] repeats the ID %d", k, id)
		}
		listed[id] = true
		if byID[id] == nil {
			missing = append(missing, id)
		}
	}
	if err := mem.Check("that many right-hand sides", caseBytes*int64(s.owned)*int64(len(missing))); err != nil {
		return err
	}
	added, err := s.newCases(s.ownership, missing)
	if err != nil {
		return err
	}
	for _, c := range added {
		byID[c.id] = c
	}
	for _, c := range s.cases {
		if !listed[c.id] {
			c.free()
		}
	}
	cases := make([]*loadCase, len(ids))
	for k, id := range ids {
		cases[k] = byID[id]
	}
	s.adopt(cases)
	return nil
}

// SelectRHS chooses the current right-hand side, which the calls on b and x mean.
func (s *System) SelectRHS(id int) error {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	if err := s.open(); err != nil {
		return err
	}
	c := s.findCase(id)
	if c == nil {
		return s.unknownRHS(id)
	}
	s.rhs = c
	return nil
}

func (s *System) unknownRHS(id int) error {
	const shown = 8
	ids, more := idsOf(s.cases), ""
	if len(ids) > shown {
		ids, more = ids[:shown], " and more"
	}
	return fault.New(fault.Range, "no right-hand side has the ID %d; the IDs are %v%s", id, ids, more)
}

// PutInitialGuess sets x[eqns[i]] to values[i]. Equations of other ranks are passed over.
func (s *System) PutInitialGuess(eqns []int32, values []float64) error {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	if err := cmp.Or(s.checkList(eqns, "values", values), checkAllFinite("values", values)); err != nil {
		return err
	}
	for k, equation := range eqns {
		if s.owns(equation) {
			s.rhs.x[int(equation)-s.first] = values[k]
		}
	}
	return nil
}

// Solution copies as much of the owned part of x as fits, and leaves any room beyond it. Until a solve, x is the initial guess.
func (s *System) Solution(x []float64) error {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	if err := s.sized(); err != nil {
		return err
	}
	copy(x, s.rhs.x)
	return nil
}

// SolutionAt returns x at one owned equation.
func (s *System) SolutionAt(eqn int) (float64, error) {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	i, err := s.local("eqn", eqn)
	if err != nil {
		return 0, err
	}
	return s.rhs.x[i], nil
}
