package order

import (
	"cmp"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
)

// Adjacency returns the graph of the pattern of A+Aᵀ, with a vertex for each equation.
func Adjacency(a *sparse.CSR) *sparse.Graph {
	never := make([]bool, a.Rows)
	g, _ := blockPattern(a, nil, never, never, nil)
	return symmetrized(g)
}

// ReverseCuthillMcKee returns an ordering of small bandwidth and profile.
func ReverseCuthillMcKee(g *sparse.Graph) []int32 {
	n := g.Vertices()
	order, level := make([]int32, 0, n), filled(n, none)
	byDegree := func(u, v int32) int { return cmp.Or(degree(g, u)-degree(g, v), int(u-v)) }
	// sweep lists root's component by levels, in the free part of order.
	sweep := func(root int32) []int32 {
		queue := order[len(order) : len(order)+1]
		queue[0], level[root] = root, 0
		for head := 0; head < len(queue); head++ {
			v, known := queue[head], len(queue)
			for _, u := range g.Neighbours(int(v)) {
				if level[u] == none {
					level[u] = level[v] + 1
					queue = append(queue, u)
				}
			}
			if len(queue) > known+1 {
				slices.SortFunc(queue[known:], byDegree)
			}
		}
		return queue
	}
	for v := range int32(n) {
		if level[v] != none {
			continue
		}
		// George and Liu: start again from the last level for as long as that makes more levels.
		component := sweep(v)
		for depth := int32(0); level[component[len(component)-1]] > depth; {
			depth = level[component[len(component)-1]]
			last := slices.IndexFunc(component, func(u int32) bool { return level[u] == depth })
			root := slices.MinFunc(component[last:], byDegree)
			for _, u := range component {
				level[u] = none
			}
			component = sweep(root)
		}
		order = order[:len(order)+len(component)]
	}
	slices.Reverse(order)
	return order
}
