package front

import "github.com/fei-go/fei-go/internal/kernel/dense"

// symmetricPivot looks for a pivot that the candidate at place next leads to: itself, the summed
// unknown to which it is most strongly tied, or the two together. It reports whether it found one.
func (e *Eliminator[T]) symmetricPivot(next int) bool {
	f := e.front
	first := e.current(Lower, next, 0)
	if e.diagonalPivot(first, next, next) {
		return true
	}
	tie, partner := largest(first, next+1, f.Summed, -1, -1)
	if !atMost(nullLimit[T](), tie) {
		return false
	}
	second := e.current(Lower, partner, 1)
	if e.blockPivot(first, second, next, partner) {
		return true
	}
	copy(first[next:], second[next:])
	return e.diagonalPivot(first, next, partner)
}

// diagonalPivot takes entry j of the current vector as the pivot, if it is stable or the vector is null.
func (e *Eliminator[T]) diagonalPivot(vector []T, next, j int) bool {
	pivot, null := dense.Abs(vector[j]), nullLimit[T]()
	rest, _ := largest(vector, next, len(vector), j, -1)
	var inverse T
	switch {
	case pivot <= null && rest <= null:
	case stable(rest/pivot, rest, pivot > null):
		inverse = 1 / vector[j]
	default:
		return false
	}
	e.swapBoth(next, j)
	e.appendPivot(inverse)
	return true
}

// blockPivot takes the unknowns next and partner, whose vectors are given, as a 2×2 pivot if that is stable.
func (e *Eliminator[T]) blockPivot(first, second []T, next, partner int) bool {
	a, b, c := first[next], first[partner], second[partner]
	determinant := a*c - b*b
	if !atMost(max(dense.Abs(a*c), b*b), 2*dense.Abs(determinant)) { // cancellation would spoil the inverse
		return false
	}
	// A tie of rounding error to a sound unknown would hide a null pivot in the block, as one of size b²/c.
	if diagonal := max(dense.Abs(a), dense.Abs(c)); diagonal > dense.Abs(b) && dense.Abs(determinant) < nullLimit[T]()*diagonal {
		return false
	}
	ia, ib, ic := c/determinant, -b/determinant, a/determinant
	restFirst, _ := largest(first, next, len(first), next, partner)
	restSecond, _ := largest(second, next, len(second), next, partner)
	if !atMost(dense.Abs(ia)*restFirst+dense.Abs(ib)*restSecond, multiplierLimit) ||
		!atMost(dense.Abs(ib)*restFirst+dense.Abs(ic)*restSecond, multiplierLimit) {
		return false
	}
	e.swapBoth(next+1, partner)
	s, p := &e.search, &e.panel
	l1, l2 := s.factors[Lower].From(0, p.Width).Data, s.factors[Lower].From(0, p.Width+1).Data
	l1[next+1] = 0
	for i := next + 2; i < len(first); i++ {
		l1[i], l2[i] = first[i]*ia+second[i]*ib, first[i]*ib+second[i]*ic
	}
	s.inverse[p.Width], s.coupling[p.Width], s.inverse[p.Width+1] = ia, ib, ic
	p.Width += 2
	return true
}

// generalPivot looks for a pivot in the column at place next: on the diagonal, or else its largest
// entry in a summed row. It reports whether it found one.
func (e *Eliminator[T]) generalPivot(next int) bool {
	f, null := e.front, nullLimit[T]()
	column := e.current(Lower, next, 0)
	columnSize, _ := largest(column, next, f.Size, -1, -1)
	if columnSize <= null {
		rowSize, _ := largest(e.current(Upper, next, 0), next, f.Size, -1, -1)
		if rowSize <= null {
			e.appendPivot(0)
		}
		return rowSize <= null
	}
	try := func(i int) bool {
		bound := multiplierLimit * dense.Abs(column[i])
		if !atMost(columnSize, bound) {
			return false
		}
		if rowSize, _ := largest(e.current(Upper, i, 0), next, f.Size, -1, -1); !atMost(rowSize, bound) {
			return false
		}
		e.swap(Lower, next, i)
		e.appendPivot(1 / column[next])
		return true
	}
	if try(next) {
		return true
	}
	_, best := largest(column, next, f.Summed, -1, -1)
	return best > next && try(best)
}

// swapBoth exchanges two rows, and the same two columns.
func (e *Eliminator[T]) swapBoth(a, b int) {
	for triangle := range e.front.Triangles {
		e.swap(triangle, a, b)
	}
}

// swap exchanges the rows a ≤ b, or for the upper triangle the columns, or both in a symmetric front.
// The panel so far and the current vectors follow.
func (e *Eliminator[T]) swap(triangle, a, b int) {
	if a == b {
		return
	}
	f, s, p := e.front, &e.search, &e.panel
	p.searched.swaps[triangle] = append(p.searched.swaps[triangle], Swap{int32(a), int32(b)})
	for _, vectors := range [2]dense.Block[T]{s.factors[triangle], s.products[triangle]} {
		for t := range p.Width + 2 {
			exchange(&vectors.Data[a+t*vectors.Stride], &vectors.Data[b+t*vectors.Stride])
		}
	}
	// Past b, both are stored as columns.
	tailA, tailB := f.Column(f.opposite(triangle), a)[b+1:], f.Column(f.opposite(triangle), b)[b+1:]
	for i := range tailA {
		exchange(&tailA[i], &tailB[i])
	}
	for i := p.Start + p.Width; i <= b; i++ {
		switch {
		case triangle == Upper:
			exchange(f.At(i, a), f.At(i, b))
		case !f.Symmetric() || i != a && i != b:
			exchange(f.At(a, i), f.At(b, i))
		case i == a:
			exchange(f.At(a, a), f.At(b, b))
		}
	}
}

func exchange[T dense.Float](a, b *T) { *a, *b = *b, *a }
