package core

import (
	"cmp"
	"slices"

	"github.com/fei-go/fei-go/internal/fault"
	"github.com/fei-go/fei-go/internal/mem"
	"github.com/fei-go/fei-go/internal/solve"
)

// Lookup tells what lies behind an equation. Either function may be nil, and returns a negative number
// if it has no answer. They run on the goroutine that called Solve, and must not use the System.
type Lookup struct {
	Node  func(eqn int) int
	Field func(eqn int) int
}

// model is what the caller has told of the mesh. It changes the speed of a solve, never the answer.
type model struct {
	lookup Lookup

	firstNode int
	nodeSizes []int32 // the equations of each owned node, from the first on

	// The points are keyed either by node number or by first local equation; they then have a size.
	byNumber    map[int32]point
	byEquation  []point
	dimension   int
	coordinates []float64

	nearNull    []float64 // one vector after another
	vectors     int
	multipliers map[int32]bool // in local numbers

	nodes *solve.Hints // made from the above; nil after a change
}

// point is a node with coordinates. Its place among them counts from 1, so the zero value is no point.
type point struct{ place, size int32 }

func (m *model) point(key int32) point {
	if m.byEquation != nil {
		return m.byEquation[key]
	}
	return m.byNumber[key]
}

func (m *model) coordinatesOf(p point) []float64 {
	return m.coordinates[int(p.place-1)*m.dimension:][:m.dimension]
}

// free drops all that depends on the equations' numbers.
func (m *model) free() {
	mem.Free(m.nearNull)
	*m = model{lookup: m.lookup}
}

// SetLookup replaces the system's Lookup, which places PutNodeCoordinates' nodes and words messages.
func (s *System) SetLookup(lookup Lookup) {
	s.turn.Lock()
	defer s.turn.Unlock()
	s.model.lookup, s.model.nodes = lookup, nil
}

// SetNodes says that the owned equations begin with those of the nodes first, first+1 and so on, which
// have the given numbers of equations.
func (s *System) SetNodes(first int, sizes []int32) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if err := s.sized(); err != nil {
		return err
	}
	total := 0
	for k, size := range sizes {
		if total += int(size); size < 1 || total > s.owned {
			return fault.New(fault.Argument, "sizes[%d] is %d, which does not fit the %d owned equations", k, size, s.owned)
		}
	}
	s.model.firstNode, s.model.nodeSizes, s.model.nodes = first, slices.Clone(sizes), nil
	return nil
}

// PutCoordinates places nodes, for multigrid. Node k lies at coordinates[k*dimension:], and has size
// equations from firstEqns[k] on. Calls add up; nodes of other ranks are passed over.
func (s *System) PutCoordinates(dimension, size int, firstEqns []int32, coordinates []float64) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if err := cmp.Or(s.checkPoints(dimension, firstEqns, coordinates), s.checkEquations("first_eqns", firstEqns)); err != nil {
		return err
	}
	if size < 1 {
		return fault.New(fault.Argument, "eqns_per_node is %d", size)
	}
	for k, first := range firstEqns {
		if s.owns(first) && size > s.first+s.owned-int(first) {
			return fault.New(fault.Range, "first_eqns[%d] is %d, but this rank does not own %d equations from there", k, first, size)
		}
	}
	if err := s.beginPoints(false, dimension, len(firstEqns)); err != nil {
		return err
	}
	for k, first := range firstEqns {
		if s.owns(first) {
			s.model.putPoint(first-int32(s.first), int32(size), coordinates[k*dimension:][:dimension])
		}
	}
	return nil
}

// PutNodeCoordinates is PutCoordinates by node number. The Lookup, or else SetNodes, gives the equations.
func (s *System) PutNodeCoordinates(dimension int, nodes []int32, coordinates []float64) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if err := s.checkPoints(dimension, nodes, coordinates); err != nil {
		return err
	}
	if err := s.beginPoints(true, dimension, len(nodes)); err != nil {
		return err
	}
	for k, node := range nodes {
		s.model.putPoint(node, 0, coordinates[k*dimension:][:dimension])
	}
	return nil
}

func (s *System) checkPoints(dimension int, keys []int32, coordinates []float64) error {
	switch err := s.sized(); {
	case err != nil:
		return err
	case dimension < 1 || dimension > 3:
		return fault.New(fault.Argument, "the dimension is %d, not 1, 2 or 3", dimension)
	case len(coordinates) != dimension*len(keys):
		return wrongLength("coordinates", len(coordinates), dimension*len(keys))
	}
	return checkAllFinite("coordinates", coordinates)
}

// beginPoints forgets the points if the new ones are of another kind.
func (s *System) beginPoints(byNumber bool, dimension, count int) error {
	const pointBytes = 64 // its coordinates, and its share of the map
	m := &s.model
	continued, bytes := (m.byNumber != nil) == byNumber && m.dimension == dimension, pointBytes*int64(count)
	if !continued {
		bytes += 8 * int64(s.owned)
	}
	if err := mem.Check("keeping the coordinates", bytes); err != nil {
		return err
	}
	if m.nodes = nil; continued {
		return nil
	}
	m.dimension, m.coordinates = dimension, make([]float64, 0, count*dimension)
	if byNumber {
		m.byNumber, m.byEquation = make(map[int32]point, count), nil
	} else {
		m.byNumber, m.byEquation = nil, make([]point, s.owned)
	}
	return nil
}

func (m *model) putPoint(key, size int32, coordinates []float64) {
	p := point{m.point(key).place, size}
	if p.place == 0 {
		m.coordinates = append(m.coordinates, coordinates...)
		p.place = int32(len(m.coordinates) / m.dimension)
	}
	copy(m.coordinatesOf(p), coordinates)
	if m.byEquation != nil {
		m.byEquation[key] = p
	} else {
		m.byNumber[key] = p
	}
}

// SetNearNullVectors gives the owned parts of vectors that A nearly annuls, which multigrid takes in
// place of the rigid-body modes. No vectors removes them.
func (s *System) SetNearNullVectors(vectors ...[]float64) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if err := s.sized(); err != nil {
		return err
	}
	if len(vectors) > MaxNearNullVectors {
		return fault.New(fault.Limit, "%d vectors are more than the limit of %d", len(vectors), MaxNearNullVectors)
	}
	for _, v := range vectors {
		if err := s.checkWhole("a vector", v); err != nil {
			return err
		}
		if err := checkAllFinite("a vector", v); err != nil {
			return err
		}
	}
	all, err := mem.Alloc[float64](len(vectors) * s.owned)
	if err != nil {
		return err
	}
	for k, v := range vectors {
		copy(all[k*s.owned:], v)
	}
	mem.Free(s.model.nearNull)
	s.model.nearNull, s.model.vectors = all, len(vectors)
	return nil
}

// AnnounceMultipliers tells the solver which equations are Lagrange multipliers that the caller assembles
// itself. The solver finds them anyway. Equations of other ranks are passed over.
func (s *System) AnnounceMultipliers(eqns []int32) error {
	s.turn.Lock()
	defer s.turn.Unlock()
	if err := cmp.Or(s.sized(), s.checkEquations("multipliers", eqns)); err != nil {
		return err
	}
	if s.model.multipliers == nil {
		s.model.multipliers = map[int32]bool{}
	}
	for _, equation := range eqns {
		if s.owns(equation) {
			s.model.multipliers[equation-int32(s.first)] = true
		}
	}
	return nil
}
