package direct

// The cost of a front's parts, in nanoseconds on one core with AVX-512. Only their ratios matter.
const (
	costPerFront  = 600.0
	costPerRow    = 25.0
	costPerBorder = 0.45 // entry: cleared, updated, and added to the parent
	costPerEntry  = 3.5  // of the factor: paged in, stored, and read by a few solves
	costPerFlop   = 0.011
)

// frontCost estimates the time that a symmetric front adds to a factorization and its solves.
func frontCost(pivots, border int) float64 {
	p, b := float64(pivots), float64(border)
	return costPerFront + costPerRow*(p+b) + costPerBorder*b*b/2 +
		costPerEntry*float64(frontEntries(pivots, border)) + costPerFlop*frontFlops(pivots, border)
}

// frontEntries returns the entries that a front adds to L, the diagonal included.
func frontEntries(pivots, border int) int { return pivots*(pivots+1)/2 + pivots*border }

// frontFlops returns the operations of a symmetric front: the sum of its columns' squared lengths.
func frontFlops(pivots, border int) float64 {
	sumOfSquares := func(n float64) float64 { return n * (n + 1) * (2*n + 1) / 6 }
	return sumOfSquares(float64(pivots+border)) - sumOfSquares(float64(border))
}

// Cost is what a factorization will take, unless pivots are delayed.
type Cost struct {
	Entries int64 // in L, and U if there is one
	Flops   float64
	Bytes   int64 // at the peak, on one thread
}

// Cost predicts a factorization of m whose elements have the given size in bytes.
func (an *Analysis) Cost(m *Matrix, elementBytes int) Cost {
	const padding = 8 // a generous allowance of rows for alignment
	var cost Cost
	stored, waiting, peak := 0, 0, 0 // elements of the factor, of borders not yet added, and of both
	square := func(n int) int { return (n + padding) * (n + padding) / 2 }
	for s := range an.supernodes {
		node := &an.supernodes[s]
		cost.add(node.pivots, node.border, m.sides())
		stored += frontEntries(node.pivots, node.border+padding)
		peak = max(peak, waiting+square(node.pivots+node.border))
		for _, child := range an.children(node) {
			waiting -= square(an.supernodes[child].border)
		}
		waiting += square(node.border)
	}
	cost.Entries += int64(len(an.alone))
	cost.Bytes = int64((stored + peak) * m.sides() * elementBytes)
	if !m.symmetric {
		cost.Bytes += 12 * int64(m.a.Entries()) // its transpose
	}
	return cost
}

func (c *Cost) add(pivots, border, sides int) {
	c.Entries += int64(sides*frontEntries(pivots, border) - (sides-1)*pivots)
	c.Flops += float64(sides) * frontFlops(pivots, border)
}

// Order returns the unknowns in the order of their elimination.
func (an *Analysis) Order() []int32 {
	return append(append([]int32(nil), an.alone...), an.cols.line...)
}
