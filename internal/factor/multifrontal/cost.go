package multifrontal

import (
	"slices"

	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// The cost of a front's parts, in nanoseconds on one core with AVX-512. Only their ratios matter.
const (
	costPerFront        = 600.0
	costPerRow          = 25.0
	costPerContribution = 0.45 // entry: cleared, updated, and added to the parent
	costPerEntry        = 3.5  // of the factor: paged in, stored, and read by a few solves
	costPerFlop         = 0.011

	// costOfMemory is charged for each zero that is stored in large factors, as their size limits what can be solved.
	costOfMemory = 6.5
)

// frontCost estimates the time that a symmetric front adds to a factorization and its solves.
func frontCost(pivots, contribution int) float64 {
	p, b := float64(pivots), float64(contribution)
	return costPerFront + costPerRow*(p+b) + costPerContribution*b*b/2 +
		costPerEntry*float64(order.FrontEntries(pivots, contribution)) + costPerFlop*order.FrontFlops(pivots, contribution)
}

// sweepCost estimates the time that a front adds to a solve, in that of reading one entry.
func sweepCost(pivots, contribution int) float64 {
	const perFront, perRow = 500, 10
	return float64(perFront + perRow*(pivots+contribution) + order.FrontEntries(pivots, contribution))
}

// listCost estimates the time of listing the rows of a front.
func listCost(pivots, contribution int) float64 { return float64(100 + 20*pivots + 5*contribution) }

// Cost is what a factorization will take, unless pivots are delayed.
type Cost struct {
	Entries int64 // in L, and U if there is one
	Flops   float64
	Bytes   int64 // at the peak
}

// padding is a generous allowance of rows for a front's alignment.
const padding = 8

// frontElements returns the elements in a triangle of a front.
func frontElements(n int) int { return (n + padding) * (n + padding) / 2 }

// factorElements returns the elements in a triangle of its factors, with an allowance for their alignment.
func (node *supernode) factorElements() int {
	return order.FrontEntries(node.pivots, node.contribution+padding)
}

// predict totals the fronts' sizes for one triangle.
func (an *Analysis) predict() {
	waiting := 0 // the elements of the contribution blocks not yet added to their parents
	for s := range an.supernodes {
		node := &an.supernodes[s]
		an.oneTriangle.add(node.pivots, node.contribution, 1)
		an.factorElements += node.factorElements()
		an.frontElements = max(an.frontElements, waiting+frontElements(node.pivots+node.contribution))
		for _, child := range an.children(node) {
			waiting -= frontElements(an.supernodes[child].contribution)
		}
		waiting += frontElements(node.contribution)
	}
}

// OwnBytes returns the size of the analysis.
func (an *Analysis) OwnBytes() int64 {
	return int64(len(an.supernodes)*mem.SizeOf[supernode]() + 4*(len(an.childList)+2*len(an.contributionRows)+2*len(an.cols.inverse)))
}

// Cost predicts a factorization of m by a team, with elements of the given size in bytes.
func (an *Analysis) Cost(m *Matrix, elementBytes int, team *par.Team) Cost {
	cost := an.oneTriangle
	cost.Bytes = int64((an.factorElements + an.frontElements) * m.triangles() * elementBytes)
	if plan := an.planFor(team); plan.whole.threads > 1 || cost.Bytes > mem.SurelyThere {
		const perThread = 1 << 20 // its map of the rows, and pages half filled
		cost.Bytes = max(cost.Bytes, plan.footprint(plan.whole, int64(m.triangles()*elementBytes)).peak+int64(perThread*plan.whole.threads))
	}
	cost.Bytes += min(cost.Bytes/5, 2*mem.LargestSpare) + int64(heapPerFront*len(an.supernodes)) // mem keeps some freed fronts
	if !m.symmetric {
		cost.Entries, cost.Flops = 2*cost.Entries-int64(len(an.cols.perm)), 2*cost.Flops
		cost.Bytes += 12 * int64(m.a.Entries()) // its transpose
	}
	cost.Entries += int64(len(an.decoupled))
	return cost
}

func (c *Cost) add(pivots, contribution, triangles int) {
	c.Entries += int64(triangles*order.FrontEntries(pivots, contribution) - (triangles-1)*pivots)
	c.Flops += float64(triangles) * order.FrontFlops(pivots, contribution)
}

// Order returns the unknowns in the order of their elimination.
func (an *Analysis) Order() []int32 { return slices.Concat(an.decoupled, an.cols.perm) }

// RowOrder returns the equation whose row is eliminated at each position. It is Order, unless a matching moved the rows.
func (an *Analysis) RowOrder() []int32 { return slices.Concat(an.decoupled, an.rows.perm) }
