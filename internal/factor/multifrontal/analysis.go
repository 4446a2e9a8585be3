package multifrontal

import (
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Analysis is the plan of a factorization. It serves any values in the same pattern that it Fits.
type Analysis struct {
	Ordering string // the name of the method that gave it

	rows, cols       permutation // the same unless a matching moved the rows
	decoupled        []int32     // the equations that have no position
	oddMatching      bool        // that move is an odd permutation
	weakPivots       int
	border           int         // the rows of a Border
	supernodes       []supernode // children before parents, and each subtree consecutive
	childList        []int32
	contributionRows []int32
	// relativeIndices gives, for each of contributionRows, its place in the parent's front before any delay.
	relativeIndices []int32

	plan *schedule // of factoring, for the last team

	oneTriangle Cost
	// One triangle's elements: of the factors, and at most of the fronts that one thread keeps alive.
	factorElements, frontElements int
}

// permutation puts the rows, or the columns, of the matrix in the order of elimination.
type permutation struct {
	perm    []int32 // the row at each position
	inverse []int32 // the position of each row; nobody for one that is decoupled
}

// supernode is a run of positions that share a front. The front holds, in order, the pivots delayed by
// its children, its own, and the rows of its contribution block: the later positions that these touch.
type supernode struct {
	first, pivots, contribution int
	contributionStart           int
	parent                      int32
	childStart, childEnd        int32
	subtreeStart                int32
	deep                        bool // its depth in the tree is odd
}

// Analyze orders a matrix to keep its factors small, and plans the fronts.
func Analyze(m *Matrix, team *par.Team) (*Analysis, error) {
	return AnalyzeWithin(func(int64) error { return nil }, m, team)
}

// AnalyzeWithin is Analyze, on as many of the threads as admit finds the memory for.
func AnalyzeWithin(admit func(bytes int64) error, m *Matrix, team *par.Team) (*Analysis, error) {
	release, err := reserveOrdering(m.a)
	if err != nil {
		return nil, err
	}
	defer release()

	pattern, pairs := m.a, pairWeakEquations(m, team)
	var rowOf []int32
	// Pairs keep a symmetric pattern, which fills less; but they cannot mend every diagonal.
	if pairs != nil && !m.symmetric && m.matched != nil && pairs.unpaired > m.a.Rows/1000 {
		rowOf, pairs = matchedRows(m), nil
		if pattern, err = permutedPattern(m.a, rowOf); err != nil {
			return nil, err
		}
		defer pattern.Free()
	}
	graph, vertexOf := order.Compress(pattern, m.decoupled, team)
	var wishes order.Wishes
	if pairs != nil {
		graph = pairs.merge(graph, vertexOf)
		wishes.Amend = func(vertices []int32) { pairs.postpone(m, vertices, vertexOf) }
	}
	for team != nil && admit(analysisBytes(graph, m.a.Rows, team)) != nil {
		team = par.NewTeam(team.Size() / 2)
	}
	if err = admit(analysisBytes(graph, m.a.Rows, team)); err != nil {
		return nil, err
	}
	tree, name, err := orderGraph(graph, team, wishes)
	if err != nil {
		return nil, err
	}
	return Ordering{graph, vertexOf, tree, name}.analyze(m, pairs, rowOf, team)
}

// Ordering is what order.Compress and order.FillReducing make of a matrix, less its decoupled equations.
type Ordering struct {
	Graph    *sparse.Graph
	VertexOf []int32
	Tree     *order.Tree
	Method   string
}

// Analyze plans the fronts of a matrix that has no weak diagonal entry.
func (o Ordering) Analyze(m *Matrix, team *par.Team) (*Analysis, error) {
	return o.analyze(m, nil, nil, team)
}

func (o Ordering) analyze(m *Matrix, pairs *pairing, rowOf []int32, team *par.Team) (*Analysis, error) {
	an := &Analysis{Ordering: o.Method}
	err := an.planFronts(o.Graph, o.Tree, o.VertexOf, pairs, team)
	if err != nil {
		return nil, err
	}
	an.rows = an.cols
	if rowOf != nil {
		an.rows, an.oddMatching = an.cols.through(rowOf), order.IsOdd(rowOf)
	}
	if m.border != nil {
		if err = an.addBorder(m.border.Border); err != nil {
			return nil, err
		}
	}
	an.weakPivots = an.countWeakPivots(m, team)
	an.predict()
	return an, nil
}

func reserveOrdering(a *sparse.CSR) (release func(), err error) {
	return mem.Reserve("ordering the equations", graphBytes(a))
}

// graphBytes returns the heap of the ordering's graphs, if no equations merge.
func graphBytes(a *sparse.CSR) int64 { return 150*int64(a.Rows) + 20*int64(a.Entries()) }

// OrderingBytes returns the most heap that making an Ordering can take.
func OrderingBytes(a *sparse.CSR, team *par.Team) int64 {
	return graphBytes(a) + dissectionBytes(&sparse.Graph{Start: a.Start, Adj: a.Col}, team)
}

// dissectionBytes returns what nested dissection takes beyond that, much of it on each thread.
func dissectionBytes(g *sparse.Graph, team *par.Team) int64 {
	perVertex, perEdge := 260+18*team.Size(), 4*min(team.Size(), 12)
	return int64(perVertex*g.Vertices() + perEdge*len(g.Adj))
}

// analysisBytes returns the most that Analyze holds, for equations that have merged into the given graph. Each step's garbage
// serves the next.
func analysisBytes(g *sparse.Graph, equations int, team *par.Team) int64 {
	const perEquation, perEdge = 30, 12 // of the graph, and the copies that made it
	return int64(perEquation*equations+perEdge*len(g.Adj)) + dissectionBytes(g, team)
}

func orderGraph(g *sparse.Graph, team *par.Team, wishes order.Wishes) (tree *order.Tree, method string, err error) {
	release, err := mem.Reserve("dissecting the graph", dissectionBytes(g, team))
	if err == nil {
		defer release()
		tree, method = order.FillReducing(g, team, wishes)
	}
	return tree, method, err
}

// InversePermutation orders a pattern for another solver. It returns the position at which each equation is eliminated.
func InversePermutation(pattern *sparse.CSR, team *par.Team) ([]int32, error) {
	release, err := reserveOrdering(pattern)
	if err != nil {
		return nil, err
	}
	defer release()
	graph, vertexOf := order.Compress(pattern, nil, team)
	const tallest = 2000 // that solver recurses on the tree, or spreads its branches over ranks
	tree, _, err := orderGraph(graph, team, order.Wishes{Tallest: tallest})
	if err != nil {
		return nil, err
	}
	var an Analysis
	an.permute(graph, tree.Order, vertexOf, nil, team)
	return an.cols.inverse, nil
}

// planFronts turns the tree of the vertices into supernodes, with their positions and contribution blocks.
func (an *Analysis) planFronts(g *sparse.Graph, tree *order.Tree, vertexOf []int32, pairs *pairing, team *par.Team) error {
	const what, heapPerVertex, heapPerRow = "planning the fronts", 160, 8
	release, err := mem.Reserve(what, heapPerVertex*int64(g.Vertices()))
	if err != nil {
		return err
	}
	vertices := an.formSupernodes(g, tree, team)
	firstPosition := an.permute(g, vertices, vertexOf, pairs, team)
	release()

	positions := 0
	for s := range an.supernodes {
		an.supernodes[s].contributionStart = positions
		positions += an.supernodes[s].contribution
	}
	if release, err = mem.Reserve(what, heapPerRow*int64(positions+team.Size()*len(vertexOf)/32)); err != nil {
		return err
	}
	defer release()
	an.contributionRows, an.relativeIndices = make([]int32, positions), make([]int32, positions)
	an.findContributions(g, vertexOf, firstPosition, team)
	return nil
}

// Fits reports whether the analysis suits new values in its pattern: every equation that it took for
// decoupled still is, few of its pivots have become weak, and it moves no row of a symmetric matrix.
func (an *Analysis) Fits(m *Matrix) bool {
	if m.symmetric && !slices.Equal(an.rows.perm, an.cols.perm) {
		return false
	}
	for _, i := range an.decoupled {
		if !m.decoupled[i] {
			return false
		}
	}
	return an.countWeakPivots(m, nil) <= an.weakPivots+64+len(an.cols.perm)/100
}

func (an *Analysis) countWeakPivots(m *Matrix, team *par.Team) int {
	return int(team.Sum(len(an.cols.perm), 8192, func(lo, hi int) (weak float64) {
		for position := lo; position < hi; position++ {
			if m.size(an.rows.perm[position], an.cols.perm[position]) < weakLimit {
				weak++
			}
		}
		return weak
	}))
}

// permute gives each vertex's equations consecutive positions, the weak ones last, and returns each
// vertex's first position.
func (an *Analysis) permute(g *sparse.Graph, vertices, vertexOf []int32, pairs *pairing, team *par.Team) (firstPosition []int32) {
	firstPosition = par.Make[int32](team, g.Vertices())
	positions := int32(0)
	for _, v := range vertices {
		positions += g.Weight[v]
		firstPosition[v] = positions // counts down as the equations are placed
	}
	inverse := par.Make[int32](team, len(vertexOf))
	place := func(weak bool) {
		for i, v := range slices.Backward(vertexOf) {
			if v != nobody && (pairs == nil || pairs.weak[i] == weak) {
				firstPosition[v]--
				inverse[i] = firstPosition[v]
			}
		}
	}
	if pairs != nil {
		place(true)
	}
	place(false)
	an.cols = permutation{make([]int32, positions), inverse}
	an.decoupled = par.Append(team, nil, len(vertexOf), itemsPerTask, func(decoupled []int32, lo, hi int) []int32 {
		for i := int32(lo); i < int32(hi); i++ {
			if vertexOf[i] == nobody {
				decoupled, inverse[i] = append(decoupled, i), nobody
			} else {
				an.cols.perm[inverse[i]] = i
			}
		}
		return decoupled
	})
	return firstPosition
}

// through returns the permutation in which row other[j] has the position of row j.
func (n permutation) through(other []int32) permutation {
	moved := permutation{make([]int32, len(n.perm)), nobodies(len(n.inverse))}
	for position, j := range n.perm {
		moved.perm[position], moved.inverse[other[j]] = other[j], int32(position)
	}
	return moved
}

func (an *Analysis) children(node *supernode) []int32 {
	return an.childList[node.childStart:node.childEnd]
}

func (an *Analysis) places(node *supernode) []int32 {
	return an.relativeIndices[node.contributionStart:][:node.contribution]
}
