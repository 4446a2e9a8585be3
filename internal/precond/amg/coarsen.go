package amg

import (
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/precond/amg/kernel"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// stage is what the set-up needs of a level, until the next level is made.
type stage struct {
	a    *operator
	rows *survey.Rows // of the caller's matrix, on the finest level
	geometry
	links    []strength // by entry of a
	rowSizes []float32  // by node, of the scaled matrix if it is not symmetric
	memory   arena
}

// geometry is what is known about the nodes of a level.
type geometry struct {
	modes modes
	where positions
}

// transfer joins a level to the next, as seen from this rank.
type transfer struct {
	coarse            nodeMap // the next level's nodes that this rank's rows reach
	restrict, prolong *kernel.Blocks
	vectors           [][]float32 // on those nodes, by right-hand side
	geometry                      // of those nodes; complete for the owned ones
	adapted           bool        // its modes include those that findRotations made
	drift             *drift      // once it has been kept for new values
	memory            arena

	// Of a convective finest level, when the next was made.
	response float64
	steps    []step
	gain     float64 // of the correction, if that lags; else 0, which stands for 1
}

func (t *transfer) free() {
	if t != nil {
		t.memory.free()
	}
}

func (l *level) dropTransfer() {
	l.down.free()
	l.down = nil
}

// coarsen gives a level its transfer, unless it has no aggregates. It uses up the temporary arena. Collective.
func (l *level) coarsen(team *par.Team, s *stage, threshold float64, limits limits, temporary *arena) error {
	g := graph{s.a, s.links, strengthOf(float32(threshold * threshold * float64(l.size)))}
	t := &tentative{fine: s.modes, group: alloc[int32](temporary, l.seen())}
	if err := agree(l.Comm, temporary); err != nil {
		return err
	}
	g.weakenLong(team, s.where, l.convective)
	g.aggregate(team, t.fine, t.group)
	made := numberAggregates(team, l.nodeMap, t.group)
	if made.Global() == 0 {
		return nil
	}
	t.publish(team, l.nodeMap, made, limits.ranksFor(made, l.Global(), t.fine.Modes))

	k, seen, down := t.fine.Modes, t.coarse.seen(), &transfer{coarse: t.coarse}
	l.down = down
	t.inverses, down.vectors = alloc[float64](temporary, seen*k*k), [][]float32{alloc[float32](&down.memory, seen*k)}
	down.modes = newModes(kernel.Shape{Size: k, Modes: k}, seen, &down.memory)
	if err := agree(l.Comm, temporary, &down.memory); err != nil {
		return err
	}
	members := membersOf(t.group[:l.owned], seen)
	t.factor(team, l, members, down.modes)
	if s.where != nil {
		down.where = s.where.centroids(team, members, t.coarse)
	}

	return l.makeTransfers(team, g, t, temporary)
}

func (l *level) makeTransfers(team *par.Team, g graph, t *tentative, temporary *arena) (err error) {
	down := l.down
	if down.prolong, err = l.smooth(team, g, t, l.weight, &down.memory, temporary); err != nil {
		return err
	}
	test := down.prolong
	if l.convective { // restricting with plain aggregates adds the upwinding that keeps the next level stable
		if test, err = l.smooth(team, g, t, 0, temporary, temporary); err != nil {
			return err
		}
	} else {
		temporary.freeOn(team) // nothing in it is needed again, and memory is near its peak
	}
	down.restrict, err = transpose(team, test, down.coarse, &down.memory)
	return err
}

// ranksFor returns how many ranks, at most, should own the aggregates made from the given number of nodes.
func (limits limits) ranksFor(made dist.Layout, nodes, modes int) int {
	unknowns := made.Global() * modes
	if unknowns <= limits.coarsest {
		return 1
	}
	ranks := unknowns / limits.perRank
	if 3*made.Global() > 2*nodes { // so that coarsening cannot stall
		ranks = min(ranks, activeRanks(made)/2)
	}
	return max(1, ranks)
}

// publish spreads the aggregates over the given number of ranks, and tells the neighbours the
// aggregates and modes of their ghosts. Collective.
func (t *tentative) publish(team *par.Team, fine nodeMap, made dist.Layout, ranks int) {
	for i, aggregate := range t.group[:fine.owned] {
		if aggregate == excluded {
			clear(t.fine.node(i))
		}
	}
	share(fine, t.group, 1)
	share(fine, t.fine.values, t.fine.Panel())
	t.coarse = newNodeMap(onFewerRanks(made, ranks), t.group)
	t.coarse.localize(team, t.group)
}

// descend fills the stage of the next level, from this level's matrix. The cycle goes on to use the
// pattern of a matrix with blocks, so that goes into the lasting arena. Collective.
func (l *level) descend(team *par.Team, a *operator, next *stage, lasting *arena) (err error) {
	down := l.down
	if down.modes.Size == 1 {
		lasting = &next.memory
	}
	product := galerkin{a: a, scale: l.scale, p: down.prolong, r: down.restrict, coarse: down.coarse}
	if next.a, err = product.product(team, lasting, &next.memory); err != nil {
		return err
	}
	next.modes = newModes(down.modes.Shape, next.a.seen(), &next.memory)
	copy(next.modes.values, down.modes.values[:next.a.owned*down.modes.Panel()])
	if down.where != nil {
		next.where = make(positions, 3*next.a.seen())
		copy(next.where, down.where)
		share(next.a.nodeMap, next.where, 3)
	}
	return agree(l.Comm, &next.memory)
}
