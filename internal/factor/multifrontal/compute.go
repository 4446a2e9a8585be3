package multifrontal

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/fei-go/fei-go/internal/factor/front"
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// ErrOverflow means that the factors would hold a NaN or an infinity.
var ErrOverflow = front.ErrOverflow

const (
	// A front of this many bytes gets pages of its own, which go back to the system when it is done.
	ownPagesBytes = 2 << 20
	// Scratch space up to this size is kept for the next call.
	keptBytes = 16 << 20
	// heapPerFront is the bytes of the records of a front, its panel and its place in the schedule.
	heapPerFront = 400
)

// worker is one thread's scratch space.
type worker[T dense.Float] struct {
	front.Eliminator[T]
	// Fronts at odd and even depths go on different stacks. A front's children are then on top of one
	// when it is pushed on the other, and nothing has to be moved.
	stacks [2]stack[T]

	placeOf  []int32            // by position: its place in the current front
	scatters []dense.Scatter    // by child of the current front
	vacant   []*pendingFront[T] // records to use again
}

// computation is one run of Compute.
type computation[T dense.Float] struct {
	*factors[T]
	sources, borderSources []source           // by triangle
	pending                []*pendingFront[T] // by supernode
	fates                  []fate             // by supernode; nil if all are factored
	plan                   *schedule          // of those that are not spared

	late    []bool // by supernode: see findLate
	thrifty atomic.Bool
	trim    func() // returns once the garbage from before is gone

	progress func() error
	failure  atomic.Pointer[error]
	done     atomic.Int64 // of the schedule's total cost
}

// pendingFront is a front from its assembly until its parent's.
type pendingFront[T dense.Float] struct {
	front.Front[T]
	triangles [2][]T
	pages     []T  // its memory, unless that is on a stack
	below     mark // the height of that stack before it
}

func (f *factors[T]) Compute(m *Matrix, team *par.Team, poll func(done float64) error) error {
	release, err := mem.Reserve("the factorization", int64(heapPerFront*len(f.supernodes)))
	if err != nil {
		return err
	}
	defer release()
	if f.triangles != m.triangles() {
		f.Free()
	}
	f.scaling = m.signedScaling()
	c := &computation[T]{factors: f, plan: f.planFor(team)}
	fingerprints := c.compareWithLast(m, team)
	team = c.plan.team(team)
	if poll != nil {
		c.progress = func() error { return poll(float64(c.done.Load()) / c.plan.total) }
	}
	defer c.release()
	if err := c.prepare(m, team); err != nil {
		return err
	}
	if f.large() { // or the garbage of the ordering and the survey would be resident at the peak
		c.trim = sync.OnceFunc(mem.Trim)
		team.Beside(c.trim, func() { c.plan.upward(team, c.visit, c.retire) })
	} else {
		c.plan.upward(team, c.visit, c.retire)
	}
	if failure := c.failure.Load(); failure != nil {
		return *failure
	}
	if m.border != nil {
		c.collectBorder(m.border)
	}
	f.sweep, f.decoupledInverse = sweepLayout{}, f.decoupledInverse[:0]
	for _, i := range f.decoupled {
		f.decoupledInverse = append(f.decoupledInverse, inverseOrZero(m.diagonal[i]))
	}
	f.summary, f.history.fingerprints = f.summarize(m, team), fingerprints
	f.summary.Spared = 1 - c.plan.total/max(1, f.plan.total)
	return nil
}

func inverseOrZero(x float64) float64 {
	if x == 0 {
		return 0
	}
	return 1 / x
}

// prepare makes what a run needs. Its steps do not depend on each other.
func (c *computation[T]) prepare(m *Matrix, team *par.Team) error {
	var errs [2]error
	steps := []func(){
		func() { errs[0] = c.findSources(m) },
		func() {
			if errs[1] = c.allocate(m.triangles()); errs[1] == nil {
				c.makeRoomForFronts()
			}
		},
		func() { c.planSweeps(c.plan.threads) },
		func() { c.pending = make([]*pendingFront[T], len(c.supernodes)) },
	}
	team.For(len(steps), func(_, k int) { steps[k]() })
	if len(c.workers) != team.Size() {
		c.freeWorkers()
		c.workers = make([]worker[T], team.Size())
	}
	for w := range c.workers {
		c.workers[w].Kernels = c.kernels
		c.workers[w].stacks[0].top, c.workers[w].stacks[1].top = mark{}, mark{}
	}
	return cmp.Or(errs[:]...)
}

// retire frees the scratch space of a worker that is done, unless all of its kind could be kept for the next call.
func (c *computation[T]) retire(worker int) {
	if w := &c.workers[worker]; c.large() || w.bytes()*len(c.workers) > keptBytes {
		w.free()
	}
	if c.thrifty.Load() {
		mem.DropSpares()
	}
}

func (w *worker[T]) bytes() int {
	return (w.stacks[0].elements() + w.stacks[1].elements()) * mem.SizeOf[T]()
}

func (w *worker[T]) free() {
	w.Free()
	w.stacks[0].free()
	w.stacks[1].free()
	mem.Free(w.placeOf)
	w.placeOf = nil
}

func (c *computation[T]) visit(h hand, s int32) {
	if c.failure.Load() != nil || c.isSpared(s) {
		return
	}
	w := &c.workers[h.worker]
	w.Poll = nil
	if h.isCaller {
		w.Poll = c.progress
	}
	if err := c.factorFront(w, s, h.team); err != nil {
		failure := err
		c.failure.CompareAndSwap(nil, &failure)
	}
	if cost := frontCost(c.supernodes[s].pivots, c.supernodes[s].contribution); cost > c.plan.total/1e5 {
		c.done.Add(int64(cost))
	}
}

// factorFront is one step of the multifrontal method.
func (c *computation[T]) factorFront(w *worker[T], s int32, team *par.Team) error {
	node := &c.supernodes[s]
	c.beginThrift(s)
	summed := node.pivots
	for _, child := range c.children(node) {
		summed += c.delayedBy(child)
	}
	if err := c.newFront(w, s, front.NewShape[T](summed+node.contribution, summed)); err != nil {
		return err
	}
	if err := c.assemble(w, s, team); err != nil {
		return err
	}
	c.dropChildren(w, node, team)
	c.shed(w, s)
	c.fronts[s].Reset(c.storage[c.shares[s].lo:c.shares[s].hi])
	if err := w.Eliminate(&c.pending[s].Front, &c.fronts[s], team); err != nil {
		return err
	}
	if c.fateOf(s) == factoredAndKept {
		c.keepBlock(s)
	}
	if node.contribution == 0 && node.parent == nobody {
		c.drop(w, s)
	} else {
		c.trimPivots(s)
	}
	return nil
}

func (c *computation[T]) newFront(w *worker[T], s int32, shape front.Shape) (err error) {
	made, each := w.newRecord(), shape.Elements()
	c.pending[s] = made
	var memory []T
	bytes := c.triangles * each * mem.SizeOf[T]()
	if bytes >= ownPagesBytes || c.plan.handedOver[s] || c.supernodes[s].endsInBorder() {
		memory, err = mem.Scratch[T](c.triangles * each)
		made.pages = memory
	} else {
		made.below = w.stack(&c.supernodes[s]).top
		memory, err = w.stack(&c.supernodes[s]).push(c.triangles * each)
	}
	if err != nil {
		return err
	}
	for triangle := range c.triangles {
		made.triangles[triangle] = memory[triangle*each:][:each]
	}
	made.Front = front.Front[T]{Shape: shape, Triangles: made.triangles[:c.triangles], OwnPages: bytes > mem.LargestSpare || bytes >= ownPagesBytes && c.thrifty.Load()}
	if node := &c.supernodes[s]; node.endsInBorder() {
		made.Border = node.contribution
	}
	return nil
}

func (w *worker[T]) newRecord() (record *pendingFront[T]) {
	last := len(w.vacant) - 1
	if last < 0 {
		return new(pendingFront[T])
	}
	record, w.vacant = w.vacant[last], w.vacant[:last]
	return record
}

func (w *worker[T]) stack(node *supernode) *stack[T] {
	if node.deep {
		return &w.stacks[1]
	}
	return &w.stacks[0]
}

func (c *computation[T]) dropChildren(w *worker[T], node *supernode, team *par.Team) {
	for _, child := range slices.Backward(c.children(node)) {
		if c.isSpared(child) {
			continue
		}
		if old := c.pending[child]; old.OwnPages && team.Size() > 2 { // one thread would take long over so many pages
			team.Chunks(len(old.pages), mem.LargestSpare/mem.SizeOf[T](), func(_, lo, hi int) { mem.Discard(old.pages[lo:hi]) })
		}
		c.drop(w, child)
	}
}

func (c *computation[T]) drop(w *worker[T], s int32) {
	old := c.pending[s]
	c.pending[s] = nil
	if !c.plan.handedOver[s] { // or one worker's list would grow from call to call
		w.vacant = append(w.vacant, old)
	}
	if old.pages != nil {
		mem.Free(old.pages)
		old.pages = nil
	} else {
		w.stack(&c.supernodes[s]).top = old.below
	}
}

// release frees what a run needed, however it ended.
func (c *computation[T]) release() {
	for _, left := range c.pending {
		if left != nil {
			mem.Free(left.pages)
		}
	}
	if len(c.sources) == 2 {
		c.sources[front.Lower].a.Free()
	}
	bytes := 0
	for w := range c.workers {
		c.workers[w].Poll = nil
		bytes += c.workers[w].bytes()
	}
	if bytes > keptBytes || c.large() {
		c.freeWorkers()
	}
	if c.large() {
		mem.DropSpares()
	}
}

func (f *factors[T]) freeWorkers() {
	for w := range f.workers {
		f.workers[w].free()
	}
	f.workers = nil
}
