package order

import (
	"cmp"
	"math"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// The names that FillReducing gives its methods.
const (
	byMinimumDegree = "minimum degree"
	byDissection    = "nested dissection"
)

// An ordering is worth its time if the factorization gains more. Both grow with the edges.
const (
	smallWeight = 4000 // up to this many unknowns, minimum degree goes first

	// Dissection goes first if a level across the graph has this weight and this stake.
	widthToDissect = 450
	stakeToDissect = 500
	// A factorization of this many flops for each edge, and in all, pays for a second ordering.
	flopsToTryAgain, leastFlopsToTryAgain = 4000, 5e8
	// In a mesh, no vertex has this many times the mean degree.
	hubDegree = 8
	// After minimum degree many edges join the threads' shares of the tree. Under this many vertices one thread is quicker.
	leastToShareTree = 30_000
)

// Wishes are what a caller may ask of an ordering, besides little fill.
type Wishes struct {
	// Tallest, unless 0, is the most levels that the tree from minimum degree may have. In a chain it is one long path.
	Tallest int
	// Amend, unless nil, may change each ordering before it is judged.
	Amend func(order []int32)
}

// FillReducing orders g for a sparse factorization, and names the method that it chose. It begins
// with the method likely to win, and tries the other only where that may save more than it costs.
func FillReducing(g *sparse.Graph, team *par.Team, wishes Wishes) (tree *Tree, method string) {
	if !isScattered(g) {
		return choose(g, team, wishes)
	}
	local, original := localized(g, team)
	if amend := wishes.Amend; amend != nil {
		renumbered := Inverse(original, team)
		wishes.Amend = func(order []int32) {
			rename(order, original)
			amend(order)
			rename(order, renumbered)
		}
	}
	tree, method = choose(local, team, wishes)
	rename(tree.Order, original)
	return tree, method
}

func rename(vertices, names []int32) {
	for k, v := range vertices {
		vertices[k] = names[v]
	}
}

func choose(g *sparse.Graph, team *par.Team, wishes Wishes) (tree *Tree, method string) {
	core := withoutExtremes(g, team)
	judge := func(order []int32, team *par.Team) *Tree {
		order = core.complete(order)
		if wishes.Amend != nil {
			wishes.Amend(order)
		}
		return NewTree(g, order, team)
	}
	var d *dissection
	if totalWeight(core.graph) > smallWeight && !hasHubs(core.graph) {
		d = newDissection(core.graph, team)
	}
	var greedy *Tree
	if d == nil || d.root.slice.width() < widthToDissect || d.root.stake < stakeToDissect {
		helpers := team
		if g.Vertices() < leastToShareTree {
			helpers = nil
		}
		greedy = judge(minimumDegree(core.graph), helpers)
		if tallest := cmp.Or(wishes.Tallest, math.MaxInt); g.Vertices() > tallest && greedy.levels() > tallest {
			greedy = nil
		} else if greedy.Flops <= max(flopsToTryAgain*float64(len(g.Adj)), leastFlopsToTryAgain) {
			return greedy, byMinimumDegree
		}
	}
	if d == nil {
		d = newDissection(core.graph, team)
	}
	dissected := judge(d.run(team), team)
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
