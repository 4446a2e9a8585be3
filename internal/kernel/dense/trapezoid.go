package dense

// A trapezoid is a unit lower triangle, top, with a rectangle below it in the form of a Packed. The triangle is stored in
// strips of TileCols rows, the first perhaps fewer, each by columns, and with only the entries under the diagonal.

// SolvesTrapezoids reports whether there are kernels for the next two. On a small one, calling SubMulVec for each tile
// would take longer than its arithmetic.
func (k *Kernels[T]) SolvesTrapezoids() bool { return k.forward != nil }

// Forward solves with the triangle for the first width entries of x, and takes the rectangle's product with them from the rest.
func (k *Kernels[T]) Forward(width int, top, below, x []T) {
	if width == 0 { // a panel whose every pivot was delayed
		return
	}
	k.forward(width, len(x[width:]), top[:width*(width-1)/2], below[:width*(len(x)-width)], &x[0])
}

// Backward is its transpose: it solves for the first width entries of x, given the rest.
func (k *Kernels[T]) Backward(width int, top, below, x []T) {
	if width == 0 {
		return
	}
	k.backward(width, len(x[width:]), top[:width*(width-1)/2], below[:width*(len(x)-width)], &x[0])
}
