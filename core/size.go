package core

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// SetSize gives this rank that many equations, after those of the lower ranks, and returns the first.
// Repeating it changes nothing, but other sizes start an empty system. Collective.
func (s *System) SetSize(owned int) (first int, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.begin(callSetSize, checkSize(owned)); err != nil {
		return 0, err
	}
	err = s.resize(dist.NewLayout(s.comm, owned), nil)
	return s.first, err
}

// SetOffsets is SetSize for all ranks: rank r owns offsets[r] up to offsets[r+1]. Collective.
func (s *System) SetOffsets(offsets []int32) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.begin(callSetOffsets, s.checkOffsets(offsets)); err != nil {
		return err
	}
	rank := s.comm.Rank()
	layout := dist.NewLayout(s.comm, int(offsets[rank+1]-offsets[rank]))
	var err error
	for r, offset := range offsets {
		if err == nil && int(offset) != layout.Offsets[r] {
			err = fault.New(fault.Argument, "the ranks disagree on eqn_offsets[%d]: %d or %d", r, offset, layout.Offsets[r])
		}
	}
	if err := comm.Agree(s.comm, err); err != nil {
		return err
	}
	return s.resize(layout, nil)
}

func (s *System) checkOffsets(offsets []int32) error {
	if len(offsets) != s.comm.Size()+1 {
		return fault.New(fault.Argument, "eqn_offsets has length %d, not the number of ranks plus 1, %d", len(offsets), s.comm.Size()+1)
	}
	if offsets[0] != 0 {
		return fault.New(fault.Argument, "eqn_offsets[0] is %d, not 0", offsets[0])
	}
	for r := range s.comm.Size() {
		if offsets[r+1] < offsets[r] {
			return fault.New(fault.Argument, "eqn_offsets[%d] is %d, below the %d before it", r+1, offsets[r+1], offsets[r])
		}
	}
	return nil
}

func checkSize(equations int) error {
	switch {
	case equations < 0:
		return fault.New(fault.Argument, "the number of equations is %d", equations)
	case equations > MaxEquations:
		return fault.New(fault.Limit, "%d equations are more than the limit of %d", equations, MaxEquations)
	}
	return nil
}

// resize starts an empty system, unless the layout is the present one. It also reserves the given columns,
// unless they are nil. Collective.
func (s *System) resize(layout dist.Layout, columns func(i int) []int32) error {
	declare := func(m *Matrix) error {
		if columns == nil {
			return nil
		}
		return m.rows.Declare(columns)
	}
	if slices.Equal(layout.Offsets, s.layout.Offsets) {
		s.sizeLacks = ""
		return declare(&s.matrix)
	}
	if err := checkSize(layout.Global()); err != nil {
		return err
	}
	p := ownership{layout, layout.First(), layout.Owned(), layout.Global()}
	matrix := Matrix{mu: &s.mu}
	var cases []*loadCase
	const rowBytes = 8 + 12 // its start and one entry
	const what = "a system of that size"
	bytes := int64(p.owned) * (rowBytes + caseBytes*int64(len(s.cases)))
	err := cmp.Or(mem.Check(what, bytes), comm.CheckNodeMemory(s.comm, what, bytes))
	if err == nil {
		err = matrix.allocate(p)
	}
	if err == nil {
		err = declare(&matrix)
	}
	if err == nil {
		cases, err = s.newCases(p, idsOf(s.cases))
	}
	if err = comm.Agree(s.comm, err); err != nil {
		matrix.free()
		freeCases(cases)
		return err
	}
	s.release()
	s.ownership, s.matrix, s.sizeLacks = p, matrix, ""
	s.adopt(cases)
	return nil
}

// Size returns the first equation of this rank, the number that it owns, and the number on all ranks.
func (s *System) Size() (first, owned, global int) {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	return s.first, s.owned, s.global
}

// SetStructure reserves the entries of the owned rows, which makes the first assembly faster. It is only
// a hint: a row still grows when a sum falls outside it. columns(i) lists, in any order, the columns of
// the rank's i-th row; it is called several times for each, and must not use the System.
func (s *System) SetStructure(columns func(i int) []int32) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.sized(); err != nil {
		return err
	}
	for i := range s.owned {
		if err := s.checkEquations("columns", columns(i)); err != nil {
			return fmt.Errorf("row %d: %w", s.first+i, err)
		}
	}
	return s.matrix.rows.Declare(columns)
}
