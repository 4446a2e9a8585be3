package bc

import (
	"slices"

	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Plan lists the stored entries that some conditions change, so that a solve need not scan the matrix. It
// borrows the conditions and the arrays. Values in both may change; another pattern, other fixed or moved
// entries, or terms that change A need a new Plan.
type Plan struct {
	conditions *Conditions
	start      []int
	values     []float64

	fixed []placed // the diagonals of the rows that become the identity's
	moved []placed // entries of free rows that move to b
	terms []int    // the place of each constraint term

	// While the conditions are held in A:
	held   bool
	log    undoLog
	memory []float64 // of the log
	shifts []shift
	loaded []int32   // the local rows whose right-hand side changes
	saved  []float64 // what those held
}

// undoLog is what a Plan's entries held, in the order of its lists.
type undoLog struct{ inFixed, inMoved, underTerms []float64 }

// shift is a moved entry that changes b: b[row] -= entry·value.
type shift struct {
	row          int
	entry, value float64
}

// placed is an entry with its place in storage.
type placed struct {
	Entry
	place int
}

// Plan prepares to impose c on the block whose i-th row is start[i]:start[i+1] of cols and values. The block
// must store the diagonal of each fixed row, and the entry of each term. Its errors match core.ErrArgument.
func (c *Conditions) Plan(start []int, cols []int32, values []float64) (*Plan, error) {
	rows := len(start) - 1
	if rows < 0 || start[0] < 0 || !slices.IsSorted(start) || start[rows] > min(len(cols), len(values)) {
		return nil, fault.New(fault.Argument, "start does not ascend within the %d columns and %d values", len(cols), len(values))
	}
	if c.Fixed != nil && len(c.Fixed) != rows {
		return nil, fault.New(fault.Argument, "Fixed has length %d, not %d", len(c.Fixed), rows)
	}
	p := &Plan{conditions: c, start: start, values: values}
	if k := slices.IndexFunc(c.loads, func(l Term) bool { return uint(p.local(l.Row)) >= uint(rows) }); k >= 0 {
		return nil, fault.New(fault.Argument, "a term lies in row %d, outside the block", c.loads[k].Row)
	}
	for _, t := range c.terms {
		place, err := p.find(cols, t.Entry)
		if err != nil {
			return nil, err
		}
		p.terms = append(p.terms, place)
	}
	for i, value := range c.Fixed {
		if row := int32(c.First + i); isFixed(value) {
			place, err := p.find(cols, Entry{row, row})
			if err != nil {
				return nil, err
			}
			p.fixed = append(p.fixed, placed{Entry{row, row}, place})
		}
	}
	if len(c.Fixed)+len(c.FixedElsewhere)+len(c.Moved) > 0 {
		p.findMoved(cols)
	}
	return p, nil
}

func (p *Plan) local(row int32) int { return int(row) - p.conditions.First }

func (p *Plan) find(cols []int32, at Entry) (place int, err error) {
	if i := p.local(at.Row); i >= 0 && i+1 < len(p.start) {
		row := cols[p.start[i]:p.start[i+1]]
		k, stored := slices.BinarySearch(row, at.Col)
		if !stored {
			k = slices.Index(row, at.Col) // the columns need not ascend
		}
		if k >= 0 {
			return p.start[i] + k, nil
		}
	}
	return 0, fault.New(fault.Argument, "the conditions need row %d, column %d, which is not stored", at.Row, at.Col)
}

func (p *Plan) findMoved(cols []int32) {
	c, first := p.conditions, int32(p.conditions.First)
	named := make(map[int32]bool)
	for at := range c.Moved {
		named[at.Row] = true
	}
	for i := range len(p.start) - 1 {
		row := first + int32(i)
		if isFixed(c.prescribed(row)) {
			continue
		}
		free := c.Fixed // nearly every column is in the block and free, and is passed over by this alone
		if named[row] {
			free = nil
		}
		for k, col := range cols[p.start[i]:p.start[i+1]] {
			if j := uint(col - first); j < uint(len(free)) && !isFixed(free[j]) {
				continue
			}
			if at := (Entry{row, col}); isFixed(c.known(at)) {
				p.moved = append(p.moved, placed{at, p.start[i] + k})
			}
		}
	}
}

// SameEntries reports whether two plans clear the same entries of A, so that its factors serve both.
func (p *Plan) SameEntries(q *Plan) bool {
	return slices.Equal(p.fixed, q.fixed) && slices.Equal(p.moved, q.moved)
}

// Impose changes A and the given right-hand sides in place, calls use, and restores them to the bit, even
// if use panics. use must not change them.
func (p *Plan) Impose(b [][]float64, use func()) {
	if !p.held {
		p.Hold()
		defer p.Release()
	}
	rows, saved := p.loaded, p.saved[:0]
	for _, rhs := range b {
		for _, i := range rows {
			saved = append(saved, rhs[i])
		}
	}
	p.saved = nil // use may impose on others
	defer func() {
		for k, rhs := range b {
			for at, value := range saved[k*len(rows):][:len(rows)] {
				rhs[rows[at]] = value
			}
		}
		if len(b) == 1 {
			p.saved = saved
		}
	}()
	for _, rhs := range b {
		p.load(rhs)
	}
	use()
}

// Hold writes the conditions into A until Release, so that Impose has only the right-hand sides to change. Meanwhile
// neither A nor the conditions may change, but for the prescribed values: call Hold again after those.
func (p *Plan) Hold() {
	if !p.held {
		p.held = true
		p.log, p.memory = p.newLog()
		p.changeMatrix(p.log)
	}
	p.listLoads()
}

// Release restores A to the bit, if the conditions are held in it.
func (p *Plan) Release() {
	if p.held {
		p.restoreMatrix(p.log)
		mem.Free(p.memory)
		p.held, p.log, p.memory = false, undoLog{}, nil
	}
}

func (p *Plan) row(row int32) []float64 {
	return p.values[p.start[p.local(row)]:p.start[p.local(row)+1]]
}

// newLog returns an empty log, and its memory. Pages of its own are quicker to touch than the heap's.
func (p *Plan) newLog() (log undoLog, memory []float64) {
	terms, moved := len(p.terms), len(p.moved)
	length := terms + moved
	for _, diagonal := range p.fixed {
		length += len(p.row(diagonal.Row))
	}
	memory, err := mem.Scratch[float64](length)
	if err != nil {
		memory = make([]float64, length)
	}
	return undoLog{underTerms: memory[:terms], inMoved: memory[terms:][:moved], inFixed: memory[terms+moved:]}, memory
}

func (p *Plan) changeMatrix(log undoLog) {
	for k, place := range p.terms {
		log.underTerms[k] = p.values[place]
		p.values[place] += p.conditions.terms[k].Value
	}
	for k, m := range p.moved {
		log.inMoved[k], p.values[m.place] = p.values[m.place], 0
	}
	for _, diagonal := range p.fixed {
		log.inFixed = log.inFixed[copy(log.inFixed, p.row(diagonal.Row)):]
		clear(p.row(diagonal.Row))
		p.values[diagonal.place] = 1
	}
}

func (p *Plan) restoreMatrix(log undoLog) {
	for _, diagonal := range p.fixed {
		log.inFixed = log.inFixed[copy(p.row(diagonal.Row), log.inFixed):]
	}
	for k, m := range p.moved {
		p.values[m.place] = log.inMoved[k]
	}
	for k, place := range p.terms {
		p.values[place] = log.underTerms[k]
	}
}

// listLoads finds what load has to do. Most supports do not move, and their columns then add nothing.
func (p *Plan) listLoads() {
	p.shifts, p.loaded = p.shifts[:0], p.loaded[:0]
	for k, m := range p.moved {
		if s := (shift{p.local(m.Row), p.log.inMoved[k], p.conditions.known(m.Entry)}); s.entry*s.value != 0 {
			if len(p.shifts) == 0 || p.shifts[len(p.shifts)-1].row != s.row {
				p.loaded = append(p.loaded, int32(s.row))
			}
			p.shifts = append(p.shifts, s)
		}
	}
	for _, diagonal := range p.fixed {
		p.loaded = append(p.loaded, int32(p.local(diagonal.Row)))
	}
	for _, l := range p.conditions.loads {
		p.loaded = append(p.loaded, int32(p.local(l.Row)))
	}
}

func (p *Plan) load(b []float64) {
	for _, l := range p.conditions.loads {
		b[p.local(l.Row)] += l.Value
	}
	for _, s := range p.shifts {
		b[s.row] -= s.entry * s.value
	}
	p.Prescribe(b)
}

// Prescribe gives the fixed equations of x their exact values.
func (p *Plan) Prescribe(x []float64) {
	for _, diagonal := range p.fixed {
		i := p.local(diagonal.Row)
		x[i] = p.conditions.Fixed[i]
	}
}
