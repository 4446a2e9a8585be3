package multifrontal

import (
	"slices"

	"github.com/fei-go/fei-go/internal/factor/front"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// footprint is the bytes that some part of a factorization holds, at the most and once it is done.
type footprint struct{ peak, left int64 }

// footprint follows a crew's allocations, as if all its threads reached their peaks together. An element of
// a triangle takes the given bytes, with its like in any other triangle.
func (plan *schedule) footprint(c *crew, bytes int64) (f footprint) {
	for _, half := range c.halves {
		part := plan.footprint(half, bytes)
		f = footprint{f.peak + part.peak, f.left + part.left}
	}
	passing := make([]int64, len(c.subtrees))
	for k, root := range c.subtrees {
		var part footprint
		for s := plan.supernodes[root].subtreeStart; s <= root; s++ {
			part.visit(plan.Analysis, s, bytes)
		}
		f, passing[k] = footprint{f.peak + part.left, f.left + part.left}, part.peak-part.left
	}
	slices.Sort(passing)
	for _, most := range passing[max(0, len(passing)-c.threads):] {
		// A thread's two stacks and its scratch space each stay as high as they have been, in whole huge pages.
		f.peak += most + min(2*most, 3*ownPagesBytes)
	}
	for _, s := range c.top {
		f.visit(plan.Analysis, s, bytes)
	}
	return f
}

// visit does what factorFront does.
func (f *footprint) visit(an *Analysis, s int32, bytes int64) {
	node := &an.supernodes[s]
	size, factors := node.pivots+node.contribution, bytes*int64(node.factorElements())
	f.peak = max(f.peak, f.left+bytes*int64(frontElements(size)))
	for _, child := range an.children(node) {
		f.left -= an.supernodes[child].waitingBytes(bytes)
	}
	f.left += factors + node.waitingBytes(bytes)
	f.peak = max(f.peak, f.left+bytes*int64(front.ScratchElements(size, node.pivots)))
}

// waitingBytes returns what a front holds until its parent takes it. Only a large one gives back its pivots' columns.
func (node *supernode) waitingBytes(bytes int64) int64 {
	if whole := bytes * int64(frontElements(node.pivots+node.contribution)); whole <= mem.LargestSpare {
		return whole
	}
	return bytes*int64(frontElements(node.contribution)) + ownPagesBytes
}
