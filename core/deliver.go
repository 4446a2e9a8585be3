package core

import (
	"cmp"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/assemble"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// call is a collective call.
type call int

const (
	callClone call = iota
	callSetSize
	callSetOffsets
	callLoadComplete
	callSolve
	callSolveAll
	callResidual
	callReactions
	callWrite
	callPutCSR
	callFactor
	callSolveFor
	callSchur
	callMultiply
	callPrecondition
)

var callNames = [...]string{
	callClone: "cloning", callSetSize: "setting the size", callSetOffsets: "setting the offsets",
	callLoadComplete: "completing the load", callSolve: "solving", callSolveAll: "solving for all right-hand sides",
	callResidual: "forming the residual", callReactions: "finding the reactions", callWrite: "writing the system",
	callPutCSR: "putting an assembled matrix", callFactor: "factoring", callSolveFor: "solving for the caller's vectors",
	callSchur: "forming a Schur complement", callMultiply: "multiplying", callPrecondition: "applying the preconditioner",
}

// begin opens a collective call. It returns an error on all ranks if one of them has refused the call,
// or is making another.
func (s *System) begin(which call, refusal error) error {
	if err := s.open(); err != nil {
		return err
	}
	if s.comm.Size() == 1 {
		return refusal
	}
	type intent struct {
		Call    call
		Refused bool
	}
	lowest, highest := comm.Extremes(s.comm, intent{which, refusal != nil})
	if lowest.Call != highest.Call {
		return fault.New(fault.State, "one rank is %s while another is %s", callNames[lowest.Call], callNames[highest.Call])
	}
	if !highest.Refused {
		return nil
	}
	return comm.Agree(s.comm, refusal)
}

// agreeOn refuses an argument that differs between the ranks. Collective.
func (s *System) agreeOn(name string, value int) error {
	if lowest, highest := comm.Extremes(s.comm, struct{ Value int }{value}); lowest != highest {
		return fault.New(fault.Argument, "the ranks disagree on %s: %d or %d", name, lowest.Value, highest.Value)
	}
	return nil
}

// LoadComplete delivers the sums, conditions and constraints that are stashed for other ranks. So does
// every other collective call that uses the matrix, and assembly may go on afterwards. Collective.
func (s *System) LoadComplete() error {
	s.mu.lockBesideMatrix()
	defer s.mu.Unlock()
	if s.mu.held != nil {
		return nil
	}
	return s.deliver(callLoadComplete, nil)
}

// deliver begins a collective call, and leaves the whole matrix in s.bound with its conditions ready.
func (s *System) deliver(which call, refusal error) error { return s.deliverFor(which, 1, refusal) }

// deliverFor is deliver for a call with so many right-hand sides.
func (s *System) deliverFor(which call, cases int, refusal error) error {
	if err := s.begin(which, cmp.Or(s.sized(), refusal)); err != nil {
		return err
	}
	m := &s.matrix
	if err := s.deliverSums(); err != nil {
		return err
	}
	if err := m.conditions.deliver(m.rows); err != nil {
		return err
	}
	packed, err := m.rows.Pack()
	pattern, _ := m.rows.Stamps()
	repacked := s.bound == nil || pattern != s.boundPattern
	if err == nil {
		var release func()
		release, err = mem.Reserve("imposing the conditions", int64(m.conditions.heapToImpose(packed, repacked, cases)+s.heapForHints()))
		defer release()
	}
	if err = comm.Agree(s.comm, err); err != nil {
		return err
	}
	if comm.Any(s.comm, repacked) {
		s.bound, s.boundPattern = dist.NewMatrix(s.layout, packed), pattern
	}
	if err = m.conditions.bind(s.bound); err != nil {
		return err
	}
	return s.elimination.Update(m.conditions.exact, s.bound, m.conditions.isFixed)
}

// deliverToSolve is deliverFor, and also describes the system in s.given. On one rank it writes the conditions into A, and
// until a call takes them out again there is nothing to deliver.
func (s *System) deliverToSolve(which call, cases int, refusal error) error {
	if s.mu.held == nil || cases > 1 {
		s.mu.releaseConditions()
		if err := s.deliverFor(which, cases, refusal); err != nil {
			return err
		}
		s.given = s.system()
	}
	if t := s.matrix.conditions; s.comm.Size() == 1 && (s.mu.held == nil || t.newValues) {
		t.plan.Hold()
		s.mu.held, t.newValues = t.plan, false
	}
	return refusal
}

// deliverSums adds what the other ranks have stashed for this one. Nothing is added until every rank can.
func (s *System) deliverSums() error {
	m := &s.matrix
	if !comm.Any(s.comm, !m.stash.Empty() || slices.ContainsFunc(s.cases, func(r *loadCase) bool { return !r.b.stash.Empty() })) {
		return nil
	}
	var stashedLoads assemble.Stash
	defer stashedLoads.Clear()
	gathered := s.gatherLoads(&stashedLoads)
	rows, err := m.stash.Send(s.comm)
	if err != nil {
		return err
	}
	loads, err := stashedLoads.Send(s.comm)
	if err != nil {
		return err
	}

	cases := make(map[int32]*loadCase)
	for _, c := range s.cases {
		cases[int32(c.id)] = c
	}
	reserved := rows.Each(func(_ int, row int32, cols []int32, _ []float64) error {
		return m.rows.Reserve(int(row)-s.first, cols)
	})
	if reserved == nil {
		_, reserved = m.rows.Pack() // a sum into a packed entry cannot fail
	}
	known := loads.Each(func(sender int, id int32, _ []int32, _ []float64) error {
		if cases[id] == nil {
			return fault.New(fault.Range, "rank %d has summed into b, but here %v", sender, s.unknownRHS(int(id)))
		}
		return nil
	})
	if err := comm.Agree(s.comm, cmp.Or(gathered, reserved, known)); err != nil {
		return err
	}

	m.stash.Clear()
	for _, c := range s.cases {
		c.b.stash.Clear()
	}
	return cmp.Or(
		rows.Each(func(_ int, row int32, cols []int32, values []float64) error {
			return m.rows.Sum(&assemble.Block{Rows: []int32{row}, Cols: cols, First: s.first, Flat: values})
		}),
		loads.Each(func(_ int, id int32, eqns []int32, values []float64) error {
			cases[id].b.sum(eqns, values)
			return nil
		}))
}

// gatherLoads copies the sums stashed for each right-hand side into one log, keyed by its ID.
func (s *System) gatherLoads(all *assemble.Stash) error {
	for _, c := range s.cases {
		if err := all.MakeRoomFor(&c.b.stash); err != nil {
			return err
		}
		_ = c.b.stash.Each(func(owner int, _ int32, eqns []int32, values []float64) error {
			all.Add(owner, int32(c.id), eqns, values)
			return nil
		})
	}
	return nil
}
