package multifrontal

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/sys/par"
)

const (
	// The search for a schedule tries subtrees of down to this many for each thread.
	mostSubtreesPerThread = 16
	// A smaller crew is not split: whole threads are too coarse a share of it.
	leastToSplit = 4
)

// work is a job that is done at each front.
type work struct {
	cost        func(pivots, contribution int) float64
	leastShared float64 // the total cost under which waking a thread does not pay
	// Threads that share a front gain nothing on this much of its cost: a fraction, up to a bound.
	unsharedFraction, mostUnshared float64
	// unevenness is how far a subtree's time may exceed its cost, for a poor estimate or a busy core.
	unevenness float64
}

var (
	factoring = work{frontCost, 3e6, 0.5, 2e6, 0.2}
	sweeping  = work{sweepCost, 5e5, 0.4, math.Inf(1), 0.1}
	listing   = work{listCost, 2e5, 1, math.Inf(1), 0.1}
)

// schedule shares the tree among threads, by the proportional mapping of Pothen and Sun ("A mapping algorithm for
// parallel sparse Cholesky factorization", 1993) near the root, and first come, first served below.
type schedule struct {
	*Analysis
	work    work
	threads int
	cost    []float64 // by supernode: of its whole subtree
	total   float64
	whole   *crew

	shared     []bool // by supernode: it is in a top, or the root of a subtree
	handedOver []bool // by supernode: its parent is not the work of the same threads in the same run
}

// crew is some threads with a forest. First each thread takes whole subtrees, or else two smaller crews take half of the
// forest each. Then the fronts above those, the top, are taken one at a time by all the threads together.
type crew struct {
	threads  int
	subtrees []int32 // their roots, costliest first
	halves   []*crew
	top      []int32 // ascending
	duration float64
}

// newSchedule shares a job that is not done at the spared fronts, if that is not nil.
func (an *Analysis) newSchedule(job work, threads int, spared func(s int32) bool) *schedule {
	nodes := an.supernodes
	plan := &schedule{Analysis: an, work: job, threads: threads, cost: make([]float64, len(nodes))}
	plan.shared, plan.handedOver = make([]bool, len(nodes)), make([]bool, len(nodes))
	var roots []int32
	for s := range nodes {
		if spared == nil || !spared(int32(s)) {
			plan.cost[s] += job.cost(nodes[s].pivots, nodes[s].contribution)
		}
		if parent := nodes[s].parent; parent != nobody {
			plan.cost[parent] += plan.cost[s]
		} else {
			plan.total, roots = plan.total+plan.cost[s], append(roots, int32(s))
		}
	}
	plan.whole = &crew{threads: 1, subtrees: roots}
	if threads > 1 && plan.total > job.leastShared {
		plan.whole = plan.bestCrew(roots, threads)
	}
	plan.mark(plan.whole)
	return plan
}

// bestCrew returns the quickest way that it finds for some threads to do a forest.
func (plan *schedule) bestCrew(forest []int32, threads int) (best *crew) {
	total := plan.costOf(forest)
	if threads >= leastToSplit && total > 2*plan.work.leastShared {
		best = plan.split(forest, threads, total)
	}
	for c, limit := (&crew{threads: threads, subtrees: forest}), total; limit > total/float64(mostSubtreesPerThread*threads); limit *= 0.75 {
		finer := plan.cut(c, limit)
		if finer == c && limit < total {
			continue
		}
		c = finer
		top := plan.topDuration(c)
		if best != nil && top+plan.costOf(c.subtrees)/float64(threads) > best.duration {
			break // a larger top only leaves more threads idle
		}
		if c.duration = top + plan.deal(c); best == nil || c.duration < best.duration {
			best = c
		}
		if threads == 1 {
			break
		}
	}
	return best
}

// cut returns the crew with its subtrees cut down to the largest that cost no more than limit. That may be the same crew.
func (plan *schedule) cut(coarser *crew, limit float64) *crew {
	if !slices.ContainsFunc(coarser.subtrees, func(s int32) bool { return plan.cost[s] > limit }) {
		return coarser
	}
	c := &crew{threads: coarser.threads, top: slices.Clone(coarser.top), subtrees: make([]int32, 0, 2*len(coarser.subtrees))}
	var open func(roots []int32)
	open = func(roots []int32) {
		for _, s := range roots {
			if plan.cost[s] > limit {
				c.top = append(c.top, s)
				open(plan.children(&plan.supernodes[s]))
			} else {
				c.subtrees = append(c.subtrees, s)
			}
		}
	}
	open(coarser.subtrees)
	return c
}

// sort puts a crew's fronts in the order in which it takes them.
func (plan *schedule) sort(c *crew) {
	slices.Sort(c.top)
	slices.SortFunc(c.subtrees, func(a, b int32) int { return cmp.Or(cmp.Compare(plan.cost[b], plan.cost[a]), int(a-b)) })
}

// deal sorts a crew's subtrees, and returns the time that they take.
func (plan *schedule) deal(c *crew) (duration float64) {
	plan.sort(c)
	busy := make([]float64, c.threads)
	for k, root := range c.subtrees {
		free := k
		if k >= c.threads {
			free = floats.MinIdx(busy)
		}
		busy[free] += plan.cost[root]
		duration = max(duration, busy[free]+plan.work.unevenness*plan.cost[root])
	}
	return duration
}

// split returns a crew of two halves, or nil if the forest does not branch.
func (plan *schedule) split(forest []int32, threads int, total float64) *crew {
	const mostInOneHalf = 0.7
	c := plan.cut(&crew{threads: threads, subtrees: forest}, mostInOneHalf*total)
	plan.sort(c)
	var forests [2][]int32
	var costs [2]float64
	for _, root := range c.subtrees {
		lighter := slices.Index(costs[:], slices.Min(costs[:]))
		forests[lighter], costs[lighter] = append(forests[lighter], root), costs[lighter]+plan.cost[root]
	}
	first := int(math.Round(float64(threads) * costs[0] / (costs[0] + costs[1])))
	if len(forests[1]) == 0 || first == 0 || first == threads {
		return nil
	}
	c.subtrees, c.halves = nil, []*crew{plan.bestCrew(forests[0], first), plan.bestCrew(forests[1], threads-first)}
	c.duration = max(c.halves[0].duration, c.halves[1].duration) + plan.work.leastShared/10 + plan.topDuration(c)
	return c
}

func (plan *schedule) costOf(forest []int32) (total float64) {
	for _, root := range forest {
		total += plan.cost[root]
	}
	return total
}

func (plan *schedule) topDuration(c *crew) (duration float64) {
	for _, s := range c.top {
		cost := plan.work.cost(plan.supernodes[s].pivots, plan.supernodes[s].contribution)
		unshared := min(plan.work.unsharedFraction*cost, plan.work.mostUnshared)
		duration += unshared + (cost-unshared)/float64(c.threads)
	}
	return duration
}

func (plan *schedule) mark(c *crew) {
	for _, s := range slices.Concat(c.subtrees, c.top) {
		parent := plan.supernodes[s].parent
		_, parentInTop := slices.BinarySearch(c.top, parent)
		_, inTop := slices.BinarySearch(c.top, s)
		plan.shared[s], plan.handedOver[s] = true, parent != nobody && (!inTop || !parentInTop)
	}
	for _, half := range c.halves {
		plan.mark(half)
	}
}

// team returns the team to use, which is none for a small tree.
func (plan *schedule) team(team *par.Team) *par.Team {
	if plan.whole.threads == 1 {
		return nil
	}
	return team
}

// hand is a thread at a front.
type hand struct {
	worker   int       // among all those of the schedule
	isCaller bool      // it is the goroutine that began the pass
	team     *par.Team // that shares the front with it
}

// upward visits each supernode after its children. It tells retire, unless that is nil, of each worker but the first
// that has had its last front.
func (plan *schedule) upward(team *par.Team, visit func(h hand, s int32), retire func(worker int)) {
	var ascend func(c *crew, leader hand)
	ascend = func(c *crew, leader hand) {
		c.share(leader, ascend, func(root int32, h hand) {
			for s := plan.supernodes[root].subtreeStart; s <= root; s++ {
				visit(h, s)
			}
		})
		doTop := func() {
			for _, s := range c.top {
				visit(leader, s)
			}
		}
		switch {
		case retire == nil:
			doTop()
		case c.halves != nil: // which have retired all but their leaders
			leader.team.Beside(func() { retire(leader.worker + c.halves[0].threads) }, doTop)
		default:
			leader.team.For(c.threads-1, func(_, k int) { retire(leader.worker + 1 + k) })
			doTop()
		}
	}
	ascend(plan.whole, hand{0, true, plan.team(team)})
}

// downward visits each supernode before its children, in the reverse of upward's order.
func (plan *schedule) downward(team *par.Team, visit func(h hand, s int32)) {
	var descend func(c *crew, leader hand)
	descend = func(c *crew, leader hand) {
		for _, s := range slices.Backward(c.top) {
			visit(leader, s)
		}
		c.share(leader, descend, func(root int32, h hand) {
			for s := root; s >= plan.supernodes[root].subtreeStart; s-- {
				visit(h, s)
			}
		})
	}
	descend(plan.whole, hand{0, true, plan.team(team)})
}

// share does what lies below the top.
func (c *crew) share(leader hand, doHalf func(*crew, hand), doSubtree func(root int32, h hand)) {
	if c.halves != nil {
		leader.team.Fork([]int{c.halves[0].threads, c.halves[1].threads}, func(worker, k int, part *par.Team) {
			doHalf(c.halves[k], hand{leader.worker + k*c.halves[0].threads, leader.isCaller && worker == 0, part})
		})
	}
	leader.team.For(len(c.subtrees), func(worker, k int) {
		doSubtree(c.subtrees[k], hand{leader.worker + worker, leader.isCaller && worker == 0, nil})
	})
}

// sequence lists the supernodes in about the order in which upward comes to them. So many at its end are in tops.
func (plan *schedule) sequence() (sequence []int32, inTops int) {
	sequence = make([]int32, 0, len(plan.supernodes))
	crews := []*crew{plan.whole}
	for k := 0; k < len(crews); k++ {
		crews = append(crews, crews[k].halves...)
		for _, root := range crews[k].subtrees {
			for s := plan.supernodes[root].subtreeStart; s <= root; s++ {
				sequence = append(sequence, s)
			}
		}
	}
	for _, c := range slices.Backward(crews) {
		sequence, inTops = append(sequence, c.top...), inTops+len(c.top)
	}
	return sequence, inTops
}

// planFor returns the schedule of factoring for a team.
func (an *Analysis) planFor(team *par.Team) *schedule {
	if an.plan == nil || an.plan.threads != team.Size() {
		an.plan = an.newSchedule(factoring, team.Size(), nil)
	}
	return an.plan
}
