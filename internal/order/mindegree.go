package order

import (
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
)

// minimumDegree returns a weighted approximate minimum degree ordering (Amestoy, Davis and Duff).
// Dense vertices would make it quadratic: see sparseCore.
func minimumDegree(g *sparse.Graph) []int32 {
	order := make([]int32, g.Vertices())
	new(eliminator).run(&sparse.Graph{Start: g.Start, Adj: slices.Clone(g.Adj), Weight: g.Weight}, order)
	return order
}

// eliminator simulates elimination on a quotient graph. A vertex is a variable until it is
// eliminated, and then an element: the clique of the variables that were its neighbours.
// The zero value is ready, and keeps its memory from one run to the next.
type eliminator struct {
	nodes   []node
	weight  []int32 // of a variable and its followers; negated while in the pivot's element; else 0
	outside []int   // of an element: stamp + its weight outside the pivot's element; 0 once absorbed
	stamp   int
	lists   []int32 // of each variable: its elements, then the variables that it touches otherwise
	members []int32 // of each element
	pivots  []int32 // the elements in members, in order

	byDegree  []int32 // the first variable of each degree
	least     int32   // no variable has a smaller degree
	byHash    []int32 // the first variable of each hash, among those of the pivot's element
	remaining int32   // the weight of all variables
	free      int32   // vertices from here on are never eliminated
	order     []int32
}

type node struct {
	start          int // in lists for a variable, in members for an element
	length         int32
	elements       int32 // how many of a variable's list are elements
	degree         int32 // a bound on the weight of a variable's neighbours; an element's weight
	next, previous int32 // among the variables of one degree; while out of that list, next of one hash
	hash           uint32
	follower, last int32 // the chain of variables merged into this one
}

// run orders the first len(order) vertices of g. The others are a halo: they count in degrees but
// stay. It overwrites g.Adj.
func (e *eliminator) run(g *sparse.Graph, order []int32) {
	e.reset(g, order)
	for len(e.order) < len(order) {
		for e.byDegree[e.least] == none {
			e.least++
		}
		pivot := e.byDegree[e.least]
		e.unlist(pivot)
		clique := e.formElement(pivot)
		e.measureElements(clique)
		e.updateVariables(pivot, clique)
		e.mergeTwins(clique)
		e.finishElement(pivot, clique)
	}
}

func (e *eliminator) reset(g *sparse.Graph, order []int32) {
	n := g.Vertices()
	e.nodes, e.outside, e.byHash = resized(e.nodes, n), resized(e.outside, n), resized(e.byHash, n)
	e.weight = append(e.weight[:0], g.Weight...)
	e.lists, e.members, e.pivots = g.Adj, resized(e.members, len(g.Adj)/4+2*n)[:0], resized(e.pivots, n)[:0]
	e.order, e.free, e.stamp, e.least, e.remaining = order[:0], int32(len(order)), 2, 0, totalWeight(g)
	e.byDegree = resized(e.byDegree, int(e.remaining)+1)
	fill(e.byDegree, none)
	fill(e.byHash, none)
	fill(e.outside, 1)
	for v := range int32(n) {
		length := int32(degree(g, v))
		e.nodes[v] = node{start: g.Start[v], length: length, next: length, follower: none, last: v}
	}
	e.pruneTrees(g)
	for v := range e.free {
		if e.weight[v] > 0 {
			for _, u := range g.Neighbours(int(v)) {
				e.nodes[v].degree += e.weight[u]
			}
			e.enlist(v)
		}
	}
}

// pruneTrees eliminates the vertices that have one neighbour left. They cause no fill, and need no element.
// Meanwhile next counts the neighbours.
func (e *eliminator) pruneTrees(g *sparse.Graph) {
	for v := range e.free {
		if e.nodes[v].next == 1 {
			e.emit(v)
		}
	}
	for head := 0; head < len(e.order); head++ { //nolint:intrange // the order grows meanwhile
		for _, u := range g.Neighbours(int(e.order[head])) {
			if e.nodes[u].next--; e.nodes[u].next == 1 && u < e.free {
				e.emit(u)
			}
		}
	}
}

func (e *eliminator) enlist(v int32) {
	x := &e.nodes[v]
	x.previous, x.next = none, e.byDegree[x.degree]
	if x.next != none {
		e.nodes[x.next].previous = v
	}
	e.byDegree[x.degree], e.least = v, min(e.least, x.degree)
}

func (e *eliminator) unlist(v int32) {
	x := &e.nodes[v]
	if x.next != none {
		e.nodes[x.next].previous = x.previous
	}
	if x.previous != none {
		e.nodes[x.previous].next = x.next
	} else {
		e.byDegree[x.degree] = x.next
	}
}

// emit appends a variable and its followers to the ordering.
func (e *eliminator) emit(v int32) {
	e.remaining -= max(e.weight[v], -e.weight[v])
	e.weight[v] = 0
	for ; v != none; v = e.nodes[v].follower {
		e.order = append(e.order, v)
	}
}

// formElement eliminates the pivot, absorbs its elements and returns the variables that it touched.
func (e *eliminator) formElement(pivot int32) []int32 {
	e.emit(pivot)
	if cap(e.members)-len(e.members) < len(e.nodes) {
		e.compact()
	}
	p, start := &e.nodes[pivot], len(e.members)
	list := e.lists[p.start:][:p.length]
	for _, element := range list[:p.elements] {
		if e.outside[element] != 0 {
			e.outside[element] = 0
			x := &e.nodes[element]
			e.gather(e.members[x.start:][:x.length])
		}
	}
	e.gather(list[p.elements:])
	p.start = start
	return e.members[start:]
}

// gather adds to the new element those of the variables that it lacks.
func (e *eliminator) gather(variables []int32) {
	for _, v := range variables {
		if w := e.weight[v]; w > 0 {
			e.weight[v] = -w
			e.members = append(e.members, v)
			if v < e.free {
				e.unlist(v)
			}
		}
	}
}

// compact drops absorbed elements from members, and leaves at least half of it free.
func (e *eliminator) compact() {
	members, pivots := e.members[:0], e.pivots[:0]
	for _, element := range e.pivots {
		if x := &e.nodes[element]; e.outside[element] != 0 {
			list := e.members[x.start:][:x.length]
			x.start = len(members)
			members, pivots = append(members, list...), append(pivots, element)
		}
	}
	if want := 2 * (len(members) + len(e.nodes)); cap(members) < want {
		members = append(make([]int32, 0, 2*want), members...)
	}
	e.members, e.pivots = members, pivots
}

// measureElements finds, for each element that meets the clique, its weight outside it.
func (e *eliminator) measureElements(clique []int32) {
	outside, stamp := e.outside, e.stamp
	for _, v := range clique {
		x, w := &e.nodes[v], int(-e.weight[v])
		for _, element := range e.lists[x.start:][:x.elements] {
			if o := outside[element]; o >= stamp {
				outside[element] = o - w
			} else if o != 0 {
				outside[element] = stamp + int(e.nodes[element].degree) - w
			}
		}
	}
}

// updateVariables prunes the list of each variable of the clique, adds the pivot to it, and bounds
// its degree outside the clique. A variable with nothing outside is eliminated at once.
func (e *eliminator) updateVariables(pivot int32, clique []int32) {
	outside, weight, stamp := e.outside, e.weight, e.stamp
	for _, v := range clique {
		x := &e.nodes[v]
		list := e.lists[x.start:][:x.length]
		kept, degree, hash := 0, 0, uint32(0)
		for _, element := range list[:x.elements] {
			if beyond := outside[element] - stamp; beyond > 0 {
				list[kept] = element
				kept, degree, hash = kept+1, degree+beyond, hash+uint32(element)
			} else {
				outside[element] = 0
			}
		}
		elements := kept
		for _, u := range list[x.elements:] {
			if w := weight[u]; w > 0 {
				list[kept] = u
				kept, degree, hash = kept+1, degree+int(w), hash+uint32(u)
			}
		}
		if kept == 0 && v < e.free {
			e.emit(v)
			continue
		}
		// There is room, since v has lost the pivot or one of the pivot's elements.
		list[kept] = list[elements]
		list[elements] = list[0]
		list[0] = pivot
		x.length, x.elements = int32(kept+1), int32(elements+1)
		x.degree = int32(min(int(x.degree), degree))
		x.hash = hash
		bucket := &e.byHash[uint64(dense.Hash32(hash))*uint64(len(clique))>>32]
		x.next, *bucket = *bucket, v
	}
}

// mergeTwins merges the variables of the clique that now have the same list.
func (e *eliminator) mergeTwins(clique []int32) {
	e.stamp += len(e.byDegree) // beyond every value in outside, which now serves to mark lists
	for bucket, v := range e.byHash[:len(clique)] {
		e.byHash[bucket] = none
		for ; v != none; v = e.nodes[v].next {
			x, marked := &e.nodes[v], false
			for link := &x.next; *link != none; {
				u := *link
				y := &e.nodes[u]
				if y.hash == x.hash && y.length == x.length && (u < e.free) == (v < e.free) {
					if !marked {
						e.markList(x)
						marked = true
					}
					if e.isListMarked(y) {
						e.weight[v], e.weight[u] = e.weight[v]+e.weight[u], 0
						e.nodes[x.last].follower, x.last = u, y.last
						*link = y.next
						continue
					}
				}
				link = &y.next
			}
		}
	}
	e.stamp++
}

func (e *eliminator) markList(x *node) {
	e.stamp++
	for _, u := range e.lists[x.start:][1:x.length] {
		e.outside[u] = e.stamp
	}
}

func (e *eliminator) isListMarked(x *node) bool {
	for _, u := range e.lists[x.start:][1:x.length] {
		if e.outside[u] != e.stamp {
			return false
		}
	}
	return true
}

// finishElement stores the variables left in the clique as the pivot's element, and lists them
// under their new degrees.
func (e *eliminator) finishElement(pivot int32, clique []int32) {
	kept, total := clique[:0], int32(0)
	for _, v := range clique {
		if w := -e.weight[v]; w > 0 {
			e.weight[v] = w
			kept, total = append(kept, v), total+w
		}
	}
	for _, v := range kept {
		if x := &e.nodes[v]; v < e.free {
			x.degree = min(x.degree, e.remaining-total) + total - e.weight[v]
			e.enlist(v)
		}
	}
	p := &e.nodes[pivot]
	p.length, p.degree = int32(len(kept)), total
	e.members, e.pivots = e.members[:p.start+len(kept)], append(e.pivots, pivot)
}
