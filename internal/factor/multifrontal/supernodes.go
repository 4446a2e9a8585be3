package multifrontal

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// itemsPerTask is the least share of a light loop that is worth a thread's taking.
const itemsPerTask = 4096

// cluster is a set of vertices that may become a supernode.
type cluster struct {
	pivots, contribution int
	parent, subtreeStart int32
	merged               bool    // into its parent
	waste                float64 // the cost of the zeros that it has taken in
}

// formSupernodes groups the vertices of an elimination tree into supernodes, and returns the vertices
// in the order of those.
func (an *Analysis) formSupernodes(g *sparse.Graph, tree *order.Tree, team *par.Team) (vertices []int32) {
	clusters, starts := exactClusters(g, tree, team)
	zeroCost := 0.0
	if tree.Entries > largeFactors {
		zeroCost = costOfMemory
	}
	kept := len(clusters) - amalgamate(clusters, zeroCost, team)

	// Dropping the merged clusters from a postorder leaves a postorder.
	supernodeOf := par.Make[int32](team, len(clusters))
	an.supernodes = par.Make[supernode](team, kept)[:0]
	first := 0
	for c, group := range clusters {
		if !group.merged {
			supernodeOf[c] = int32(len(an.supernodes))
			an.supernodes = append(an.supernodes, supernode{first: first, pivots: group.pivots, contribution: group.contribution, parent: nobody})
			first += group.pivots
		}
	}
	for c := len(clusters) - 1; c >= 0; c-- {
		if parent := clusters[c].parent; clusters[c].merged {
			supernodeOf[c] = supernodeOf[parent]
		} else if parent != nobody {
			an.supernodes[supernodeOf[c]].parent = supernodeOf[parent]
		}
	}
	an.linkChildren(team)

	return an.listVertices(tree.Order, starts, supernodeOf, team)
}

// listVertices puts the vertices of the clusters in the order of their supernodes.
func (an *Analysis) listVertices(ordered, starts, supernodeOf []int32, team *par.Team) (vertices []int32) {
	next := make([]int32, len(an.supernodes)+1)
	for c, s := range supernodeOf {
		next[s+1] += starts[c+1] - starts[c]
	}
	for s := range an.supernodes {
		next[s+1] += next[s]
	}
	place := supernodeOf
	for c, s := range supernodeOf {
		place[c], next[s] = next[s], next[s]+starts[c+1]-starts[c]
	}
	vertices = make([]int32, len(ordered))
	team.Chunks(len(place), itemsPerTask, func(_, lo, hi int) {
		for c := lo; c < hi; c++ {
			copy(vertices[place[c]:], ordered[starts[c]:starts[c+1]])
		}
	})
	return vertices
}

// exactClusters joins each vertex to the one before it wherever that adds no entry to the factor. Cluster c has the
// positions starts[c]:starts[c+1].
func exactClusters(g *sparse.Graph, tree *order.Tree, team *par.Team) (clusters []cluster, starts []int32) {
	n := len(tree.Order)
	starts = par.Append(team, nil, n+1, itemsPerTask, func(list []int32, lo, hi int) []int32 {
		list = append(make([]int32, 0, len(list)+hi-lo), list...)
		for k := lo; k < hi; k++ {
			if k == 0 || k == n || int(tree.Parent[k-1]) != k || tree.Below[k-1] != int(g.Weight[tree.Order[k]])+tree.Below[k] {
				list = append(list, int32(k))
			}
		}
		return list
	})
	clusters, clusterOf := make([]cluster, len(starts)-1), make([]int32, n)
	team.Chunks(len(clusters), itemsPerTask, func(_, lo, hi int) {
		for c := lo; c < hi; c++ {
			pivots := 0
			for k := starts[c]; k < starts[c+1]; k++ {
				clusterOf[k], pivots = int32(c), pivots+int(g.Weight[tree.Order[k]])
			}
			clusters[c].pivots = pivots
		}
	})
	team.Chunks(len(clusters), itemsPerTask, func(_, lo, hi int) {
		for c := lo; c < hi; c++ {
			group, last := &clusters[c], starts[c+1]-1
			group.contribution, group.parent, group.subtreeStart = tree.Below[last], nobody, clusterOf[tree.FirstDescendant[last]]
			if parent := tree.Parent[last]; parent != nobody {
				group.parent = clusterOf[parent]
			}
		}
	})
	return clusters, starts
}

// amalgamate merges a child into its parent wherever the zeros that this adds to the factor cost
// less than a front of its own. Children with the largest contributions add the fewest, and go first.
// The zeros that a child has already count against it too, or a chain would grow into one dense front.
// Each costs zeroCost beyond its time.
func amalgamate(clusters []cluster, zeroCost float64, team *par.Team) (merged int) {
	start, byParent := order.Buckets(len(clusters), len(clusters), team, func(c int) int32 { return clusters[c].parent })
	var count atomic.Int64
	absorb := func(lo, hi int32) {
		merged := 0
		for c := lo; c < hi; c++ {
			merged += clusters[c].absorb(clusters, byParent[start[c]:start[c+1]], zeroCost)
		}
		count.Add(int64(merged))
	}
	subtrees := order.Subtrees(len(clusters), team, func(c int32) int32 { return clusters[c].subtreeStart })
	team.For(len(subtrees), func(_, k int) { absorb(subtrees[k].Lo, subtrees[k].Hi) })
	for _, subtree := range subtrees {
		absorb(subtree.Hi, subtree.Next)
	}
	return int(count.Load())
}

func (parent *cluster) absorb(clusters []cluster, children []int32, zeroCost float64) (merged int) {
	slices.SortStableFunc(children, func(a, b int32) int { return cmp.Compare(clusters[b].contribution, clusters[a].contribution) })
	for _, k := range children {
		child := &clusters[k]
		apart := frontCost(parent.pivots, parent.contribution) + frontCost(child.pivots, child.contribution)
		zeros := child.pivots * (parent.pivots + parent.contribution - child.contribution)
		extra := frontCost(parent.pivots+child.pivots, parent.contribution) - apart + zeroCost*float64(zeros)
		if extra+child.waste/2 < 0 {
			child.merged, merged = true, merged+1
			parent.pivots += child.pivots
			parent.waste += child.waste + extra + frontCost(0, child.contribution)
		}
	}
	return merged
}

// linkChildren derives the rest of the tree from the parents.
func (an *Analysis) linkChildren(team *par.Team) {
	nodes := an.supernodes
	var start []int32
	start, an.childList = order.Buckets(len(nodes), len(nodes), team, func(s int) int32 { return nodes[s].parent })
	for s := range nodes {
		node := &nodes[s]
		node.childStart, node.childEnd, node.subtreeStart = start[s], start[s+1], int32(s)
		if children := an.children(node); len(children) > 0 {
			node.subtreeStart = nodes[children[0]].subtreeStart
		}
	}
	for s := len(nodes) - 1; s >= 0; s-- {
		nodes[s].deep = nodes[s].parent != nobody && !nodes[nodes[s].parent].deep
	}
}
