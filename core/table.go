package core

import (
	"cmp"
	"maps"
	"math"

	"github.com/fei-go/fei-go/bc"
	"github.com/fei-go/fei-go/internal/matrix/assemble"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// table keeps the conditions on one matrix, and brings each to the ranks whose rows it changes, where
// package bc imposes it. Stating one is local. Before the matrix is used come deliver and then bind.
type table struct {
	ownership
	bc.Conditions // on the owned rows; Fixed is nil until one is stated
	constraints

	statedHere []bool            // by owned equation: whether this rank fixed it since the last delivery
	forOwners  map[int32]float64 // values for other ranks' equations, until the next delivery

	plan       *bc.Plan
	plannedFor *dist.Matrix // nil if the plan does not fit the conditions
	newValues  bool         // have been stated since it was held
	changes    int          // about how many entries it moves

	// stamp rises when the conditions come to change the matrix in another way. New Dirichlet values, and
	// new right sides of constraints, leave it alone.
	stamp uint64
}

func newTable(o ownership, stamp uint64) *table {
	return &table{ownership: o, Conditions: bc.Conditions{First: o.first}, plan: new(bc.Plan), stamp: stamp}
}

// reset forgets every condition, and frees the arrays.
func (t *table) reset() {
	mem.Free(t.Fixed)
	mem.Free(t.statedHere)
	*t = *newTable(t.ownership, t.stamp+1)
}

// cloneFor returns a copy that can take the place of old: it has old's ranks and a later stamp.
func (t *table) cloneFor(old *table) (*table, error) {
	bytes := mem.MapEntry*(len(t.forOwners)+len(t.Moved)) + heapPerStatement*(len(t.kept)+len(t.stated))
	if err := mem.Grow("copying the conditions", int64(bytes)); err != nil {
		return nil, err
	}
	c := newTable(old.ownership, old.stamp+1)
	c.Conditions = t.Conditions
	c.Fixed, c.Moved, c.forOwners = nil, maps.Clone(t.Moved), maps.Clone(t.forOwners)
	c.kept, c.stated = maps.Clone(t.kept), maps.Clone(t.stated)
	if t.Fixed != nil {
		if err := c.allocate(); err != nil {
			return nil, err
		}
		copy(c.Fixed, t.Fixed)
		copy(c.statedHere, t.statedHere)
	}
	return c, nil
}

func (t *table) allocate() error {
	if t.Fixed != nil {
		return nil
	}
	values, err := mem.Alloc[float64](t.owned)
	if err != nil {
		return err
	}
	if t.statedHere, err = mem.Alloc[bool](t.owned); err != nil {
		mem.Free(values)
		return err
	}
	assemble.Fill(values, math.NaN())
	t.Fixed = values
	return nil
}

func (t *table) isFixed(i int) bool { return t.Fixed != nil && !math.IsNaN(t.Fixed[i]) }

// changesLoads reports whether imposing the conditions may write to this rank's part of b.
func (t *table) changesLoads() bool {
	_, loads := t.Terms()
	return t.Fixed != nil || len(t.Moved)+len(loads) > 0
}

// fix prescribes finite values for equations of any rank.
func (t *table) fix(equations []int32, values []float64) error {
	if err := t.allocate(); err != nil {
		return err
	}
	elsewhere := 0
	for _, equation := range equations {
		if !t.owns(equation) {
			elsewhere++
		}
	}
	if elsewhere > 0 {
		if err := mem.Grow("keeping the conditions", mem.MapEntry*int64(elsewhere)); err != nil {
			return err
		}
	}
	for k, equation := range equations {
		if t.owns(equation) {
			t.fixOwned(int(equation)-t.first, values[k])
			t.statedHere[int(equation)-t.first] = true
		} else {
			put(&t.forOwners, equation, values[k])
		}
	}
	return nil
}

// put sets an entry of a map that may be nil.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

func (t *table) fixOwned(i int, value float64) {
	if !t.isFixed(i) {
		t.plannedFor = nil
	}
	t.Fixed[i] = value
}

func (t *table) move(at bc.Entry, value float64) {
	if _, named := t.Moved[at]; !named {
		t.plannedFor = nil
	}
	put(&t.Moved, at, value)
}

// deliver hands each condition to the ranks that need it, and stores zeros in a wherever the
// conditions will write. Collective.
func (t *table) deliver(a *assemble.Rows) error {
	if err := t.deliverValues(); err != nil {
		return err
	}
	if err := t.deliverConstraints(); err != nil {
		return err
	}
	return comm.Agree(t.layout.Comm, t.reserve(a))
}

// deliverValues hands the owners what other ranks have stated. Among the values given for an equation
// since the last delivery, the owner's wins, and then the highest rank's. Collective.
func (t *table) deliverValues() error {
	c := t.layout.Comm
	if c.Size() == 1 || !comm.Any(c, t.Fixed != nil) {
		return nil
	}
	err := cmp.Or(t.allocate(), mem.Check("delivering the conditions", mem.Appended*16*int64(len(t.forOwners))))
	if err := comm.Agree(c, err); err != nil {
		return err
	}
	type condition struct {
		equation int32
		value    float64
	}
	outgoing := make([][]condition, c.Size())
	for equation, value := range t.forOwners {
		owner := t.layout.Owner(int(equation))
		outgoing[owner] = append(outgoing[owner], condition{equation, value})
	}
	for _, conditions := range comm.Deliver(c, outgoing) {
		for _, given := range conditions {
			if i := int(given.equation) - t.first; !t.statedHere[i] {
				t.fixOwned(i, given.value)
			}
		}
	}
	t.forOwners = nil
	clear(t.statedHere)
	return nil
}

func (t *table) reserve(a *assemble.Rows) error {
	var cols []int32
	terms, _ := t.Terms()
	for k, term := range terms {
		cols = append(cols, term.Col)
		if k+1 < len(terms) && terms[k+1].Row == term.Row {
			continue
		}
		if err := a.Reserve(int(term.Row)-t.first, cols); err != nil {
			return err
		}
		cols = cols[:0]
	}
	if t.plannedFor != nil {
		return nil
	}
	for i := range t.Fixed {
		if t.isFixed(i) {
			if err := a.Reserve(i, append(cols[:0], int32(t.first+i))); err != nil {
				return err
			}
		}
	}
	return nil
}

// heapToImpose estimates what bind and then the plan take from the Go heap, for a packed matrix that may
// have a new pattern, and so many right-hand sides.
func (t *table) heapToImpose(a *sparse.CSR, newPattern bool, cases int) (bytes int) {
	terms, loads := t.Terms()
	if newPattern || t.plannedFor == nil {
		t.changes = len(t.Moved) // about as many move as the fixed rows hold
		for i := range t.Fixed {
			if t.isFixed(i) {
				t.changes += a.Start[i+1] - a.Start[i]
			}
		}
		bytes = mem.Appended * ((4+16+24+8+8)*t.changes + (8+8)*len(terms))
	}
	return bytes + (mem.Appended*4+8*cases)*(min(t.changes, a.Rows)+len(loads))
}

// bind plans for a, which is the matrix given to deliver, packed. Collective.
func (t *table) bind(a *dist.Matrix) error {
	t.fetchGhostValues(a.Halo)
	if t.plannedFor == a {
		return nil
	}
	plan, err := t.Plan(a.Local.Start, a.Local.Col, a.Local.Val)
	if err != nil {
		return err
	}
	if !plan.SameEntries(t.plan) {
		t.stamp++
	}
	t.plan, t.plannedFor = plan, a
	return nil
}

// fetchGhostValues asks the owners of the ghost columns. After deliverValues either all ranks have
// values or none has.
func (t *table) fetchGhostValues(halo *dist.Halo) {
	var fixed map[int32]float64
	if t.Fixed != nil {
		values := make([]float64, len(halo.Ghosts))
		dist.Fill(halo, t.Fixed, values, 1, nil)
		for k, value := range values {
			if !math.IsNaN(value) {
				put(&fixed, halo.Ghosts[k], value)
			}
		}
	}
	if !maps.EqualFunc(fixed, t.FixedElsewhere, func(_, _ float64) bool { return true }) {
		t.plannedFor = nil
	}
	t.FixedElsewhere = fixed
}

// unbalanced sets r to b - A x for an assembled b and the bound matrix, with the constraints' terms but without the
// Dirichlet conditions. Collective.
func (t *table) unbalanced(r, b, x []float64) error {
	return t.withConstraints(b, func() { t.plannedFor.Residual(nil, r, b, x) })
}

// withConstraints calls use while the bound matrix and b have the constraints' terms, but not the Dirichlet conditions.
func (t *table) withConstraints(b []float64, use func()) error {
	constraints, a := t.Conditions, t.plannedFor
	constraints.Fixed, constraints.FixedElsewhere, constraints.Moved = nil, nil, nil
	plan, err := constraints.Plan(a.Local.Start, a.Local.Col, a.Local.Val)
	if err != nil {
		return err
	}
	plan.Impose([][]float64{b}, use)
	return nil
}
