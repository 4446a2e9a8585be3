package multifrontal

import (
	"cmp"
	"hash/maphash"
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/factor/front"
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Where a model yields, cracks or touches in one place, the rest of its matrix keeps its values. A subtree that reads only
// such rows would get the same factors again, and give its parent the same contribution block. So once a subtree is seen to
// stand still, its block is kept, and the next factorization spares it. The factors have the bits of a whole one.

const (
	// The blocks that are kept take at most this share of the factors' storage.
	keptShare = 0.2
	// A block inside another that is kept serves only if the change spreads into that, and so counts this much.
	innerWorth = 0.3
	// Of the fronts in a chain, each with over this share of its parent's subtree, one block is enough.
	chainShare = 0.8
	// leastWorth is the cost, for each element of a block, under which copying that does not pay.
	leastWorth = 2
)

var fingerprintSeed = maphash.MakeSeed()

// history is what a factorization leaves to the next.
type history[T dense.Float] struct {
	fingerprints []uint64          // by supernode: of all the scaled entries that its subtree reads
	blocks       []*front.Front[T] // by supernode; nil unless it is kept
}

func (h *history[T]) forget(s int32) {
	if h.blocks != nil && h.blocks[s] != nil {
		mem.Free(h.blocks[s].Triangles...)
		h.blocks[s] = nil
	}
}

func (h *history[T]) free() {
	for s := range h.blocks {
		h.forget(int32(s))
	}
	*h = history[T]{}
}

// fate is what a factorization does with a front.
type fate uint8

const (
	factored fate = iota
	factoredAndKept
	spared
)

func (c *computation[T]) fateOf(s int32) fate {
	if c.fates == nil {
		return factored
	}
	return c.fates[s]
}

func (c *computation[T]) isSpared(s int32) bool { return c.fateOf(s) == spared }

// KeptBytes returns what a factorization may take beyond its Cost, if the matrix says MayKeep.
func (an *Analysis) KeptBytes(m *Matrix, elementBytes int) int64 {
	return int64((keptShare*float64(an.factorElements) + float64(an.frontElements)) * float64(m.triangles()*elementBytes))
}

// compareWithLast sets the fate of each front, and returns the fingerprints of m.
func (c *computation[T]) compareWithLast(m *Matrix, team *par.Team) (fingerprints []uint64) {
	last := c.history.fingerprints
	c.history.fingerprints = nil // until these factors are whole
	if !m.MayKeep || m.border != nil || c.plan.total <= factoring.leastShared {
		c.history.free()
		return nil
	}
	fingerprints = c.fingerprint(m, team)
	var unchanged []int32 // parents first
	for s := len(last) - 1; s >= 0; s-- {
		if last[s] == fingerprints[s] {
			unchanged = append(unchanged, int32(s))
		} else {
			c.history.forget(int32(s))
		}
	}
	if len(unchanged) == 0 {
		c.history.free()
		return fingerprints
	}

	c.fates = make([]fate, len(c.supernodes))
	if c.history.blocks == nil {
		c.history.blocks = make([]*front.Front[T], len(c.supernodes))
	}
	for _, s := range unchanged {
		if parent := c.supernodes[s].parent; parent == nobody || c.history.blocks[s] != nil || c.fates[parent] == spared {
			c.fates[s] = spared
		}
	}
	c.chooseBlocks(unchanged, func(s int32) bool { return last[s] == fingerprints[s] })
	c.plan = c.newSchedule(factoring, c.plan.threads, c.isSpared)
	return fingerprints
}

// fingerprint hashes, for each subtree, the rows and the scales at all the positions of its fronts.
func (c *computation[T]) fingerprint(m *Matrix, team *par.Team) []uint64 {
	const rowsPerTask, frontsPerTask = 2048, 256
	ofPosition, ofFront := make([]uint64, len(c.rows.perm)), make([]uint64, len(c.supernodes))
	team.Chunks(m.a.Rows, rowsPerTask, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			if position := c.rows.inverse[i]; position != nobody {
				_, values := m.a.Row(i)
				ofPosition[position] = maphash.Comparable(fingerprintSeed, [4]uint64{
					maphash.Bytes(fingerprintSeed, mem.Bytes(values)), uint64(i),
					math.Float64bits(c.scaling.Row[i]), math.Float64bits(m.Col[c.cols.perm[position]]),
				})
			}
		}
	})
	team.Chunks(len(ofFront), frontsPerTask, func(_, lo, hi int) {
		for s := lo; s < hi; s++ {
			node, sum := &c.supernodes[s], uint64(0)
			for _, hash := range ofPosition[node.first:][:node.pivots] {
				sum += hash
			}
			for _, position := range c.rowsBelow(node) {
				sum += ofPosition[position]
			}
			ofFront[s] = dense.Hash64(sum)
		}
	})
	for s, node := range c.supernodes {
		if node.parent != nobody {
			ofFront[node.parent] += ofFront[s]
		}
	}
	return ofFront
}

// chooseBlocks picks those that save most work for their size, of the ones that are kept already or about to be made.
func (c *computation[T]) chooseBlocks(unchanged []int32, isUnchanged func(s int32) bool) {
	type candidate struct {
		s     int32
		worth float64
	}
	var candidates []candidate
	room := keptShare * float64(c.factorElements)
	for _, s := range unchanged {
		node, kept := &c.supernodes[s], c.history.blocks[s] != nil
		worth := c.plan.cost[s] / float64(frontElements(node.contribution))
		switch {
		case node.parent == nobody || c.isSpared(s) && !kept:
		case kept && !c.isSpared(node.parent): // this run needs it
			room -= float64(frontElements(node.contribution))
		case !isUnchanged(node.parent):
			candidates = append(candidates, candidate{s, worth})
		case kept || c.plan.cost[s] < chainShare*c.plan.cost[node.parent]:
			candidates = append(candidates, candidate{s, innerWorth * worth})
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.worth, a.worth) })
	for _, next := range candidates {
		if size := float64(frontElements(c.supernodes[next.s].contribution)); size > room || next.worth < leastWorth {
			c.history.forget(next.s)
		} else if room -= size; !c.isSpared(next.s) {
			c.fates[next.s] = factoredAndKept
		}
	}
}

// keepBlock copies the contribution block of an eliminated front, unless that has delayed a pivot or memory is short.
func (c *computation[T]) keepBlock(s int32) {
	if c.delayedBy(s) == 0 {
		c.history.blocks[s] = c.pending[s].CopyContribution()
	}
}

// contributionOf returns what a child has left for its parent: the columns of a front from first on.
func (c *computation[T]) contributionOf(child int32) (from *front.Front[T], first int) {
	if c.isSpared(child) {
		return c.history.blocks[child], 0
	}
	return &c.pending[child].Front, c.fronts[child].Eliminated
}
