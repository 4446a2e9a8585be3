package order

import (
	"bytes"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// rowsPerTask is the share of a parallel loop over rows that a thread takes at once.
const rowsPerTask = 2048

// With fewer rows than leastToTile, and fewer entries than entriesToTile, ordering takes too little time to look for nodes.
const leastToTile, entriesToTile = 4000, 20_000

// Compress returns the graph of the pattern of A+Aᵀ, in which equations with the same closed neighbourhood, or
// of one node, are one vertex, and the vertex of each equation. Equations with skip[i] are left
// out and get vertex -1; skip may be nil. Vertices are numbered in the order of their first equations.
func Compress(a *sparse.CSR, skip []bool, team *par.Team) (g *sparse.Graph, vertexOf []int32) {
	// The equations of a node are usually consecutive, and are then merged before any graph exists.
	repeats := repeatedRows(a, skip, team)
	continues := consecutiveTwins(a, skip, repeats, team)
	if a.Rows >= leastToTile || a.Entries() >= entriesToTile {
		if t, worthwhile := bestTiling(a, skip, continues); worthwhile {
			t.joinNodes(a, skip, continues, team)
		}
	}
	g, vertexOf = blockPattern(a, skip, repeats, continues, team)
	if !isSymmetric(g, team) {
		g = symmetrized(g)
	}
	return Merge(g, twins(g, team), vertexOf), vertexOf
}

// Expand undoes Compress for an ordering of the vertices. It sets the equation at each position and the position of each
// equation, those without a vertex last, and returns each vertex's first position.
func Expand(g *sparse.Graph, vertexOf, vertices, equations, positions []int32) (first []int32) {
	first, end, last := make([]int32, len(vertices)), int32(0), int32(len(vertexOf))
	for _, v := range vertices {
		end += g.Weight[v]
		first[v] = end // counts down as the equations are placed
	}
	for i, v := range slices.Backward(vertexOf) {
		next := &last
		if v != none {
			next = &first[v]
		}
		*next--
		equations[*next], positions[i] = int32(i), *next
	}
	return first
}

// Merge joins each vertex to its leader, which leads itself, and renumbers vertexOf. One that has none stays alone.
func Merge(g *sparse.Graph, leader, vertexOf []int32) *sparse.Graph {
	alone := 0
	for alone < len(leader) && (leader[alone] == none || int(leader[alone]) == alone) {
		alone++
	}
	if alone == len(leader) {
		return g
	}
	groupOf, groups := make([]int32, len(leader)), 0
	for v, first := range leader {
		groupOf[v] = int32(groups)
		groups += oneIf(first == none || int(first) == v)
	}
	for v, first := range leader {
		if first != none {
			groupOf[v] = groupOf[first]
		}
	}
	for i, v := range vertexOf {
		if v != none {
			vertexOf[i] = groupOf[v]
		}
	}
	return Quotient(g, groupOf, groups)
}

// repeatedRows marks each row that has the pattern of the one before, both being kept.
func repeatedRows(a *sparse.CSR, skip []bool, team *par.Team) []bool {
	repeats := make([]bool, a.Rows)
	team.Chunks(a.Rows, rowsPerTask, func(_, lo, hi int) {
		for i := max(lo, 1); i < hi; i++ {
			repeats[i] = (skip == nil || !skip[i-1] && !skip[i]) &&
				bytes.Equal(mem.Bytes(columns(a, i-1)), mem.Bytes(columns(a, i))) && a.Find(i, i) >= 0
		}
	})
	return repeats
}

// consecutiveTwins marks each equation whose column, too, has the pattern of the one before.
func consecutiveTwins(a *sparse.CSR, skip, repeats []bool, team *par.Team) []bool {
	isTwin := make([]bool, a.Rows)
	if !slices.Contains(repeats, true) {
		return isTwin
	}
	differs := make([]atomic.Bool, a.Rows+1) // whether some row tells a column from the one before
	team.Chunks(a.Rows, rowsPerTask, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			if (skip == nil || !skip[i]) && !repeats[i] {
				markRunEnds(columns(a, i), differs)
			}
		}
	})
	team.Chunks(a.Rows, 8*rowsPerTask, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			isTwin[i] = repeats[i] && !differs[i].Load()
		}
	})
	return isTwin
}

func columns(a *sparse.CSR, i int) []int32 { return a.Col[a.Start[i]:a.Start[i+1]] }

// markRunEnds marks the start of each run of consecutive columns, and the column after its end.
func markRunEnds(cols []int32, marks []atomic.Bool) {
	mark := func(j int32) {
		if !marks[j].Load() {
			marks[j].Store(true)
		}
	}
	expected := int32(0)
	for _, j := range cols {
		if j != expected {
			mark(expected)
			mark(j)
		}
		expected = j + 1
	}
	mark(expected)
}

// blockPattern returns the off-diagonal pattern of A by runs of equations, with ascending neighbours, and the run
// of each equation. It is symmetric only if A is.
func blockPattern(a *sparse.CSR, skip, repeats, continues []bool, team *par.Team) (g *sparse.Graph, runOf []int32) {
	firstRow := par.Append(team, nil, a.Rows, 4*rowsPerTask, func(list []int32, lo, hi int) []int32 {
		list = spareRoom(list, hi-lo)[:len(list)]
		for i := lo; i < hi; i++ {
			if !continues[i] && (skip == nil || !skip[i]) {
				list = append(list, int32(i))
			}
		}
		return list
	})
	n, runOf := len(firstRow), make([]int32, a.Rows)
	endOf := func(v int) int {
		if v+1 == n {
			return a.Rows
		}
		return int(firstRow[v+1])
	}
	team.Chunks(a.Rows, 4*rowsPerTask, func(_, lo, hi int) {
		begun, _ := slices.BinarySearch(firstRow, int32(lo))
		for i := lo; i < hi; i++ {
			if runOf[i] = none; skip == nil || !skip[i] {
				begun += oneIf(!continues[i])
				runOf[i] = int32(begun - 1)
			}
		}
	})
	weight := make([]int32, n)
	usualDegree := int(1.1*float64(a.Entries())*float64(n)/float64(a.Rows*a.Rows+1)) + 1
	g = buildGraph(n, usualDegree, team, func(u *union, v int) {
		for i := int(firstRow[v]); i < endOf(v); i++ {
			if runOf[i] == none {
				continue
			}
			if weight[v] == 0 || !repeats[i] {
				list := u.room(len(columns(a, i)))
				u.add(list[:listRuns(list, columns(a, i), runOf, int32(v))])
			}
			weight[v]++
		}
	})
	g.Weight = weight
	return g, runOf
}

// listRuns writes the runs of the columns, but for own, and returns their number. It may overwrite
// one more element.
func listRuns(into, cols, runOf []int32, own int32) (count int) {
	last := int32(none)
	for _, j := range cols {
		run := runOf[j]
		into[count] = run
		count += oneIf(run != last) & oneIf(run != own) & oneIf(run != none)
		if run != none {
			last = run
		}
	}
	return count
}

// isSymmetric reports whether each edge is listed at both ends: whether their hashes cancel, in 64 bits.
func isSymmetric(g *sparse.Graph, team *par.Team) bool {
	var total atomic.Uint64
	team.Chunks(g.Vertices(), rowsPerTask, func(_, lo, hi int) {
		sum := uint64(0)
		for v := int32(lo); v < int32(hi); v++ {
			for _, u := range g.Neighbours(int(v)) {
				high, low := bits.Mul64(dense.Scramble(uint64(max(u, v))<<32|uint64(min(u, v))), dense.Hash64(1))
				sum += (high ^ low) * uint64(2*oneIf(u > v)-1)
			}
		}
		total.Add(sum)
	})
	return total.Load() == 0
}

// symmetrized returns g with each edge listed at both ends. Neighbours ascend in both graphs.
func symmetrized(g *sparse.Graph) *sparse.Graph {
	n := g.Vertices()
	start := make([]int, n+2)
	for _, u := range g.Adj {
		start[u+2]++
	}
	for v := range n {
		start[v+2] += start[v+1]
	}
	sources := make([]int32, len(g.Adj))
	for v := range n {
		for _, u := range g.Neighbours(v) {
			sources[start[u+1]] = int32(v)
			start[u+1]++
		}
	}
	s := &sparse.Graph{Start: make([]int, n+1), Adj: make([]int32, 0, 2*len(g.Adj)), Weight: g.Weight}
	for v := range n {
		s.Adj = appendUnion(s.Adj, g.Neighbours(v), sources[start[v]:start[v+1]])
		s.Start[v+1] = len(s.Adj)
	}
	return s
}

// appendUnion appends the union of two ascending lists.
func appendUnion(to, a, b []int32) []int32 {
	for len(a) > 0 && len(b) > 0 {
		least := min(a[0], b[0])
		to = append(to, least)
		if a[0] == least {
			a = a[1:]
		}
		if b[0] == least {
			b = b[1:]
		}
	}
	return append(append(to, a...), b...)
}

// twins returns, for each vertex, the first that has the same closed neighbourhood. Neighbours must ascend.
func twins(g *sparse.Graph, team *par.Team) (leader []int32) {
	n := g.Vertices()
	hash := make([]uint32, n)
	team.Chunks(n, rowsPerTask, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			sum := summand(int32(v))
			for _, u := range g.Neighbours(v) {
				sum += summand(u)
			}
			hash[v] = sum
		}
	})
	// Twins are neighbours, so the first twin in a vertex's list is the first of its group.
	leader = make([]int32, n)
	team.Chunks(n, rowsPerTask, func(_, lo, hi int) {
		for v := int32(lo); v < int32(hi); v++ {
			leader[v] = v
			for _, u := range g.Neighbours(int(v)) {
				if u > v {
					break
				}
				if hash[u] == hash[v] && areTwins(g, u, v) {
					leader[v] = u
					break
				}
			}
		}
	})
	return leader
}

// areTwins reports whether the neighbours u < v have the same other neighbours.
func areTwins(g *sparse.Graph, u, v int32) bool {
	a, b := g.Neighbours(int(u)), g.Neighbours(int(v))
	i, _ := slices.BinarySearch(b, u)
	j, _ := slices.BinarySearch(a, v)
	return len(a) == len(b) && i <= j &&
		slices.Equal(a[:i], b[:i]) && slices.Equal(a[i:j], b[i+1:j+1]) && slices.Equal(a[j+1:], b[j+1:])
}

// summand hashes a vertex so that sums over different sets seldom agree.
func summand(v int32) uint32 {
	x := dense.Hash32(uint32(v + 1))
	return x ^ x>>15
}
