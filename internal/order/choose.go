package order

import (
	"github.com/fei-go/fei-go/internal/par"
	"github.com/fei-go/fei-go/internal/sparse"
)

// The names that FillReducing gives its methods.
const (
	byMinimumDegree = "minimum degree"
	byDissection    = "nested dissection"
)

// An ordering is worth its time if the factorization gains more. Both grow with the edges.
const (
	smallGraph = 1000 // up to this many vertices, minimum degree goes first

	// From this stake on, dissection goes first.
	stakeToDissect = 500
	// A factorization of this many flops for each edge pays for a second ordering.
	flopsToTryAgain = 12000
	// In a mesh, no vertex has this many times the mean degree.
	hubDegree = 8
)

// FillReducing orders g for a sparse factorization, and names the method that it chose. It begins
// with the method likely to win, and tries the other only where that may save more than it costs.
func FillReducing(g *sparse.Graph, team *par.Team) (tree *Tree, method string) {
	if g.Vertices() <= smallGraph {
		team = nil
	}
	core := withoutDense(g)
	byDegree := func() *Tree { return NewTree(g, core.complete(minimumDegree(core.graph))) }
	isCostly := func(t *Tree) bool { return t.Flops > flopsToTryAgain*float64(len(g.Adj)+g.Vertices()) }

	var d *dissection
	if core.graph.Vertices() > smallGraph {
		d = newDissection(core.graph, team)
	}
	var greedy *Tree
	if d == nil || d.root.stake < stakeToDissect {
		if greedy = byDegree(); !isCostly(greedy) {
			return greedy, byMinimumDegree
		}
	}
	if d == nil {
		d = newDissection(core.graph, team)
	}
	dissected := NewTree(g, core.complete(d.run(team)))
	if greedy == nil && hasHubs(core.graph) {
		greedy = byDegree()
	}
	if greedy != nil && greedy.Flops <= dissected.Flops {
		return greedy, byMinimumDegree
	}
	return dissected, byDissection
}

// hasHubs reports whether g is unlike a mesh, so that its levels say little about its separators.
func hasHubs(g *sparse.Graph) bool {
	limit := hubDegree * (len(g.Adj)/g.Vertices() + 1)
	for v := range int32(g.Vertices()) {
		if degree(g, v) > limit {
			return true
		}
	}
	return false
}
