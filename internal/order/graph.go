// Package order chooses the order in which a direct solver eliminates its unknowns.
//
// An ordering is a []int32 whose entry k is the vertex eliminated k-th. Every result depends on
// the input alone, never on the number of threads.
//
//   - George, "Nested dissection of a regular finite element mesh", 1973, with the cuts of Karypis and Kumar,
//     "A fast and high quality multilevel scheme for partitioning irregular graphs", 1998
//   - Amestoy, Davis and Duff, "An approximate minimum degree ordering algorithm", 1996
//   - Cuthill and McKee, "Reducing the bandwidth of sparse symmetric matrices", 1969
//   - Duff and Koster, "On algorithms for permuting large entries to the diagonal of a sparse matrix", 2001
package order

import (
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// none stands where there is no vertex.
const none = -1

// verticesPerTask is the least share of a light loop that is worth a thread's taking.
const verticesPerTask = 2048

// A graph with fewer edges than edgesToShare is built before another thread would wake.
const edgesToShare = 16_000

// Quotient merges the vertices of g into groups, adding their weights. Vertex v joins groupOf[v],
// or is left out if that is negative. Each of the groups must get a vertex.
func Quotient(g *sparse.Graph, groupOf []int32, groups int) *sparse.Graph {
	first, next := filled(groups, none), make([]int32, len(groupOf))
	for v, group := range slices.Backward(groupOf) {
		if group >= 0 {
			first[group], next[v] = int32(v), first[group]
		}
	}
	q := &sparse.Graph{Start: make([]int, groups+1), Weight: make([]int32, groups)}
	adj, count := make([]int32, len(g.Adj)), 0
	listedBy := filled(groups, none)
	for group := range int32(groups) {
		listedBy[group] = group
		for v := first[group]; v != none; v = next[v] {
			q.Weight[group] += g.Weight[v]
			for _, u := range g.Neighbours(int(v)) {
				if other := groupOf[u]; other >= 0 {
					adj[count] = other
					count += oneIf(listedBy[other] != group)
					listedBy[other] = group
				}
			}
		}
		q.Start[group+1] = count
	}
	q.Adj = adj[:count]
	return q
}

// buildGraph returns the graph, without weights, in which the neighbours of each vertex are what list leaves in u.all.
// It expects about the given number of them.
func buildGraph(n, usualDegree int, team *par.Team, list func(u *union, v int)) *sparse.Graph {
	length := max(1, n)
	if team != nil && n*usualDegree >= edgesToShare {
		length = verticesPerTask / 4
	}
	g, parts := &sparse.Graph{Start: make([]int, n+1)}, make([][]int32, n/length+1)
	team.Chunks(n, length, func(_, lo, hi int) {
		var u union
		adj := make([]int32, 0, (hi-lo)*usualDegree)
		for v := lo; v < hi; v++ {
			u.all = u.all[:0]
			list(&u, v)
			adj = append(adj, u.all...)
			g.Start[v+1] = len(adj)
		}
		parts[lo/length] = adj
	})
	if n <= length {
		g.Adj = parts[0]
		return g
	}
	offsets := make([]int, len(parts)+1)
	for k, part := range parts {
		offsets[k+1] = offsets[k] + len(part)
	}
	g.Adj = make([]int32, offsets[len(parts)])
	team.Chunks(n, length, func(_, lo, hi int) {
		copy(g.Adj[offsets[lo/length]:], parts[lo/length])
		for v := lo; v < hi; v++ {
			g.Start[v+1] += offsets[lo/length]
		}
	})
	return g
}

func degree(g *sparse.Graph, v int32) int { return g.Start[v+1] - g.Start[v] }

func totalWeight(g *sparse.Graph) (total int32) {
	for _, w := range g.Weight {
		total += w
	}
	return total
}

// filled returns n copies of value.
func filled(n int, value int32) []int32 { return slices.Repeat([]int32{value}, n) }

// identity returns 0 to n-1.
func identity(n int, team *par.Team) []int32 {
	s := make([]int32, n)
	team.Chunks(n, 4*verticesPerTask, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			s[k] = int32(k)
		}
	})
	return s
}

func fill[T any](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}

// resized returns n elements of unspecified value, in the memory of s if they fit.
func resized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, max(n, 2*cap(s)))
}

// Inverse returns the position of each vertex in an ordering.
func Inverse(order []int32, team *par.Team) []int32 {
	position := make([]int32, len(order))
	team.Chunks(len(order), verticesPerTask, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			position[order[k]] = int32(k)
		}
	})
	return position
}

// spareRoom returns s extended by at least n elements of unspecified value.
func spareRoom[T any](s []T, n int) []T {
	if len(s)+n > cap(s) {
		s = append(make([]T, 0, 2*(len(s)+n)), s...)
	}
	return s[:cap(s)]
}

// oneIf compiles without a branch, for loops in which one could not be predicted.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// IsOdd reports whether a permutation is made of an odd number of exchanges.
func IsOdd(perm []int32) (odd bool) {
	visited := make([]bool, len(perm))
	for start := range int32(len(perm)) {
		visited[start] = true
		for i := perm[start]; !visited[i]; i = perm[i] {
			visited[i], odd = true, !odd
		}
	}
	return odd
}

// Buckets sorts the items 0 to n-1 by their keys, keeping their order and leaving out those whose key
// is -1. The items of key k are sorted[start[k]:start[k+1]].
func Buckets(n, keys int, team *par.Team, key func(item int) int32) (start, sorted []int32) {
	start = par.Make[int32](team, keys+2)
	for item := range n {
		if k := key(item); k != none {
			start[k+2]++
		}
	}
	for k := range keys {
		start[k+2] += start[k+1]
	}
	sorted = par.Make[int32](team, int(start[keys+1]))
	for item := range n {
		if k := key(item); k != none {
			sorted[start[k+1]] = int32(item)
			start[k+1]++
		}
	}
	return start[:keys+1], sorted
}
