package dense

// simd holds a CPU's assembly routines, any of which may be nil. A tile has m ≤ TileRows rows and
// n ≤ TileCols columns, both at least 1. Strides count elements. No routine touches memory outside
// its operands.
type simd[T Float] struct {
	// packed does C -= A Bᵀ on a stack of full tiles, where A is packed and B's Down is 1.
	packed func(depth, tiles int, a, b *T, bAcross int, c *T, cStride int)
	// edge does C -= A Bᵀ on one tile. For each column of A it prefetches the next aheadBytes from ahead.
	edge func(depth, m, n int, a *T, aStride int, b *T, bDown, bAcross int, c *T, cStride int, ahead *T, aheadBytes int)
	// solve does SolveUnit on one tile: it appends n columns to the depth columns at a.
	solve func(depth, m, n int, a *T, aStride int, b *T, bDown, bAcross int, c *T, cStride int)
	// scale does ScaleColumns on m rows and any n.
	scale func(m, n int, l, w, factors *T, floor T) T
	// mulVec does y -= A x, and mulVecT y -= Aᵀ x, on m rows and any n.
	mulVec, mulVecT func(m, n int, a *T, stride int, x, y *T)
	// add does y += x on so many runs of 64 bytes.
	add func(y, x *T, lines int)
	// gather does CombineRows on n rows.
	gather func(sum *[8]T, weights *T, indices *int32, n int, x *T, first int)
	// scatter adds consecutive values to the marked lanes of count windows, each 64 bytes long; the
	// first has firstMask in place of its own mask.
	scatter func(to, from *T, windows *uint64, count int, firstMask uint64)
	// forward and backward do Forward and Backward.
	forward, backward func(width, rows int, top, below []T, x *T)
}

// checked returns the address of data's first element, having checked that its last one exists.
func checked[T Float](data []T, last int) *T {
	_ = data[last]
	return &data[0]
}
