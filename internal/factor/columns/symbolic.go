package columns

import (
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

const none = -1

// OnDiagonal plans factors of A that pivot on its diagonal, in the order of a tree. The graph and vertexOf are from
// order.Compress; equations without a vertex must be decoupled.
func OnDiagonal(a *sparse.CSR, symmetric bool, g *sparse.Graph, vertexOf []int32, tree *order.Tree) (*Factors, error) {
	entries := int(tree.Entries)
	for _, weight := range g.Weight {
		entries -= int(weight)
	}
	f, err := newFactors(a.Rows, entries, entries)
	if err != nil {
		return nil, err
	}
	nodes := byHeight(tree)
	first := f.number(g, vertexOf, tree, nodes)
	f.findLower(g, tree, nodes, first)
	f.upper.transpose(f.lower.start, f.lower.row, f.cursors)
	if !symmetric {
		if err = f.findSource(a); err != nil {
			f.Free()
			return nil, err
		}
	}
	return f, nil
}

// byHeight lists the nodes of a tree from the leaves up. That gives the fill of a postorder, but neighbouring columns
// seldom depend on each other, and the processor overlaps them.
func byHeight(tree *order.Tree) []int32 {
	height, tallest := make([]int32, len(tree.Parent)), int32(0)
	for node, parent := range tree.Parent {
		if tallest = max(tallest, height[node]); parent != none {
			height[parent] = max(height[parent], height[node]+1)
		}
	}
	_, nodes := order.Buckets(len(height), int(tallest)+1, nil, func(node int) int32 { return height[node] })
	return nodes
}

// number gives the equations of each node consecutive positions, and sizes their columns of L. It returns the first
// position of each vertex.
func (f *Factors) number(g *sparse.Graph, vertexOf []int32, tree *order.Tree, nodes []int32) (first []int32) {
	vertices := make([]int32, len(nodes))
	start, k := f.lower.start, 0
	start[0] = 0
	for place, node := range nodes {
		vertices[place] = tree.Order[node]
		for later := g.Weight[vertices[place]] - 1; later >= 0; later-- {
			start[k+1], k = start[k]+later+int32(tree.Below[node]), k+1
		}
	}
	for ; k < len(f.rows); k++ {
		start[k+1] = start[k]
	}
	first = order.Expand(g, vertexOf, vertices, f.rows, f.position)
	copy(f.cols, f.rows)
	return first
}

// findLower fills in the structure of L. A row has the columns on the paths up the tree from its entries in A.
func (f *Factors) findLower(g *sparse.Graph, tree *order.Tree, nodes, first []int32) {
	nodeOf, seen, next := order.Inverse(tree.Order, nil), make([]int32, len(nodes)), f.cursors
	copy(next, f.lower.start)
	add := func(k, lo, hi int32) {
		e := next[k]
		for i := lo; i < hi; i++ {
			f.lower.row[e], f.lower.col[e] = i, k
			e++
		}
		next[k] = e
	}
	for _, node := range nodes {
		v := tree.Order[node]
		lo, hi := first[v], first[v]+g.Weight[v]
		for k := lo; k < hi-1; k++ {
			add(k, k+1, hi)
		}
		for _, neighbour := range g.Neighbours(int(v)) {
			for below := nodeOf[neighbour]; below < node && seen[below] != node; below = tree.Parent[below] {
				seen[below] = node
				u := tree.Order[below]
				for k := first[u]; k < first[u]+g.Weight[u]; k++ {
					add(k, lo, hi)
				}
			}
		}
	}
}

// transpose gives t the structure whose row k has the columns cols[start[k]:start[k+1]]. The rows of a column ascend.
func (t *triangle) transpose(start, cols, next []int32) {
	clear(t.start)
	for _, j := range cols {
		t.start[j+1]++
	}
	for j := range next {
		next[j] = t.start[j]
		t.start[j+1] += t.start[j]
	}
	for k := range int32(len(next)) {
		for _, j := range cols[start[k]:start[k+1]] {
			t.row[next[j]], t.col[next[j]] = k, j
			next[j]++
		}
	}
}

// source is the way to the columns of P A Q, given the rows of A: n+1 starts, then for each entry its position and
// its place in A.
type source []int32

func (s source) column(k int32) []int32 { return s[s[k]:s[k+1]] }

func (f *Factors) findSource(a *sparse.CSR) error {
	n, next := a.Rows, f.cursors // by column of A
	s, err := mem.Scratch[int32](n + 1 + 2*a.Entries())
	if err != nil {
		return err
	}
	clear(next)
	for _, j := range a.Col[:a.Entries()] {
		next[j] += 2
	}
	s[0] = int32(n + 1)
	for k, j := range f.cols {
		s[k+1], next[j] = s[k]+next[j], s[k]
	}
	for i, position := range f.position {
		for place := a.Start[i]; place < a.Start[i+1]; place++ {
			at := &next[a.Col[place]]
			s[*at], s[*at+1] = position, int32(place)
			*at += 2
		}
	}
	f.source = s
	return nil
}
