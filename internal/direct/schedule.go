package direct

import (
	"cmp"
	"slices"

	"github.com/fei-go/fei-go/internal/par"
)

const (
	// subtreesPerThread is enough for the threads to end together, whatever the noise.
	subtreesPerThread = 4
	// leastSharedCost is the total frontCost under which waking a thread does not pay.
	leastSharedCost = 1_200_000
)

// schedule shares the tree among threads. Each subtree is the work of one thread; the fronts above
// them, the top, are taken one at a time by all threads together.
type schedule struct {
	threads  int
	subtrees []int32   // their roots, costliest first
	top      []int32   // ascending
	shared   []bool    // by supernode: it is in the top or the root of a subtree
	cost     []float64 // by supernode: of its whole subtree
	total    float64
	limit    float64 // the most that a subtree costs
}

func (an *Analysis) newSchedule(threads int) *schedule {
	nodes := an.supernodes
	plan := &schedule{threads: threads, shared: make([]bool, len(nodes)), cost: make([]float64, len(nodes))}
	for s := range nodes {
		plan.cost[s] += frontCost(nodes[s].pivots, nodes[s].border)
		if parent := nodes[s].parent; parent != nobody {
			plan.cost[parent] += plan.cost[s]
		} else {
			plan.total += plan.cost[s]
		}
	}
	limit := plan.total
	if threads > 1 && plan.total > leastSharedCost {
		limit = plan.belowTop(an, plan.total/float64(threads)) / float64(subtreesPerThread*threads)
	}
	plan.limit = limit
	for s := range int32(len(nodes)) {
		parent := nodes[s].parent
		switch plan.shared[s] = parent == nobody || plan.cost[parent] > limit; {
		case plan.cost[s] > limit:
			plan.top = append(plan.top, s)
		case plan.shared[s]:
			plan.subtrees = append(plan.subtrees, s)
		}
	}
	slices.SortStableFunc(plan.subtrees, func(a, b int32) int { return cmp.Compare(plan.cost[b], plan.cost[a]) })
	return plan
}

// belowTop returns the cost that is left when the fronts with subtrees above the limit are taken out.
func (plan *schedule) belowTop(an *Analysis, limit float64) (cost float64) {
	for s, node := range an.supernodes {
		if plan.cost[s] <= limit {
			cost += frontCost(node.pivots, node.border)
		}
	}
	return cost
}

func (plan *schedule) isSubtreeRoot(s int32) bool {
	return plan.shared[s] && plan.cost[s] <= plan.limit
}

// team returns the team to use, which is none for a small tree.
func (plan *schedule) team(team *par.Team) *par.Team {
	if plan.total <= leastSharedCost {
		return nil
	}
	return team
}

// upward visits each supernode after its children, until visit returns false. It passes on the team
// for those of the top.
func (plan *schedule) upward(an *Analysis, team *par.Team, visit func(worker int, s int32, team *par.Team) bool) {
	team = plan.team(team)
	team.For(len(plan.subtrees), func(worker, k int) {
		root := plan.subtrees[k]
		for s := an.supernodes[root].subtreeStart; s <= root && visit(worker, s, nil); {
			s++
		}
	})
	for k := 0; k < len(plan.top) && visit(0, plan.top[k], team); {
		k++
	}
}

// downward visits each supernode before its children, in the reverse of upward's order.
func (plan *schedule) downward(an *Analysis, team *par.Team, visit func(worker int, s int32, team *par.Team)) {
	team = plan.team(team)
	for _, s := range slices.Backward(plan.top) {
		visit(0, s, team)
	}
	team.For(len(plan.subtrees), func(worker, k int) {
		root := plan.subtrees[k]
		for s := root; s >= an.supernodes[root].subtreeStart; s-- {
			visit(worker, s, nil)
		}
	})
}
