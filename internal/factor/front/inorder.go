package front

import (
	"sync/atomic"

	"github.com/fei-go/fei-go/internal/kernel/dense"
)

// panelInOrder tries the next pivots as they stand, and reports whether enough of them were stable.
// It only reads the front, so a failure needs no undoing.
func (e *Eliminator[T]) panelInOrder() (found bool, err error) {
	f, start := e.front, e.out.Eliminated
	for end := f.panelEnd(start, e.search.limit); end > start; {
		width := end - start
		e.panel = Panel[T]{Start: start, Width: width}
		stripSpace, err := e.reserveInOrder()
		if err != nil {
			return false, err
		}
		elements, err := e.out.propose(&e.panel, len(f.Triangles))
		if err != nil {
			return false, err
		}
		good := e.factorDiagonalBlock(stripSpace)
		if good == width {
			good = e.solveRowsBelow()
		}
		if good == width {
			e.storeTriangles()
			e.out.accept(&e.panel, elements)
			return true, nil
		}
		if end = f.alignDown(start + good); end-start < leastPanelWidth {
			break
		}
	}
	return false, nil
}

// reserveInOrder makes room for the panel's products and triangles, and returns that for a strip of each product.
func (e *Eliminator[T]) reserveInOrder() (stripSpace []T, err error) {
	p, triangles := &e.panel, len(e.front.Triangles)
	each := roundUp(strips{p.Width, e.Kernels.TileCols}.withSquares(p.Width), cacheLine[T]())
	space, err := e.reserve(e.front.Size-p.Start-p.Width, p.Width, triangles*each+2*e.Kernels.TileCols*p.Width)
	if err != nil {
		return nil, err
	}
	e.tops = [2][]T{Lower: space, Upper: space[(triangles-1)*each:]}
	return space[triangles*each:], nil
}

// strip returns the rows lo:hi of a triangle that is being made. Its corner is a whole square, as the kernels want it.
func (e *Eliminator[T]) strip(triangle int, cut strips, lo, hi int) dense.Block[T] {
	return dense.Block[T]{Data: e.tops[triangle][cut.withSquares(lo):], Stride: hi - lo}
}

// withSquares returns the elements in the strips above row lo, if their corners are squares.
func (s strips) withSquares(lo int) int {
	if lo == 0 {
		return 0
	}
	first := s.first()
	return first*first + (lo-first)*(lo+first+s.height)/2
}

func (e *Eliminator[T]) storeTriangles() {
	cut := strips{e.panel.Width, e.Kernels.TileCols}
	for triangle := range e.front.Triangles {
		for lo, hi := range cut.downward {
			e.panel.triangle(triangle).setStrip(lo, hi, e.strip(triangle, cut, lo, hi))
		}
	}
}

// factorDiagonalBlock finds the panel's pivots and triangles, strip by strip from the top. It
// returns the panel's width, or else a column that is not stable.
func (e *Eliminator[T]) factorDiagonalBlock(space []T) int {
	p := &e.panel
	cut := strips{p.Width, e.Kernels.TileCols}
	for lo, hi := range cut.downward {
		var products [2]dense.Block[T]
		for triangle := range e.front.Triangles {
			products[triangle] = dense.Block[T]{Data: space[triangle*cut.height*p.Width:], Stride: hi - lo}
			if good := e.solveRows(triangle, p.Start+lo, lo, e.strip(triangle, cut, lo, hi), products[triangle]); good < lo {
				return good
			}
		}
		if good := e.factorCorner(cut, lo, hi, products[e.front.opposite(Lower)]); good < hi {
			return good
		}
	}
	return p.Width
}

// factorCorner factors the diagonal block of the strip lo:hi, given that strip of U D. It returns
// hi, or else a column that is not stable.
func (e *Eliminator[T]) factorCorner(cut strips, lo, hi int, product dense.Block[T]) int {
	f, p, n, symmetric := e.front, &e.panel, hi-lo, e.front.Symmetric()
	first := p.Start + lo
	l, u := e.strip(Lower, cut, lo, hi), e.strip(Upper, cut, lo, hi)
	corner := l.Data[lo*n:][:n*n] // L replaces its lower triangle; the kernels read no other part
	lower, upper := f.block(Lower, first, first), f.block(f.opposite(Lower), first, first)
	for j := range n {
		for i := j; i < n; i++ {
			corner[j+i*n] = upper.Data[i+j*upper.Stride]
			corner[i+j*n] = lower.Data[i+j*lower.Stride]
		}
	}
	e.Kernels.SubProduct(n, n, lo, dense.Block[T]{Data: corner, Stride: n}, l, product.View())

	null := nullLimit[T]()
	for j := range n {
		column := corner[j*n:][:n]
		if !atMost(null, dense.Abs(column[j])) {
			return lo + j
		}
		inverse := 1 / column[j]
		p.Inverse[lo+j] = inverse
		for i := j + 1; i < n; i++ {
			w, top := column[i], i
			if !symmetric {
				w, top = corner[j+i*n], j+1
			}
			multiplier := w * inverse
			if !stable(multiplier, w, symmetric) || !stable(column[i]*inverse, column[i], symmetric) {
				return lo + j
			}
			target := corner[i*n:][:n]
			for r := top; r < n; r++ {
				target[r] -= column[r] * multiplier
			}
			if !symmetric {
				u.Data[i+(lo+j)*n] = multiplier
			}
		}
		for i := j + 1; i < n; i++ {
			column[i] *= inverse
		}
	}
	return hi
}

// solveRowsBelow finds the rest of the panel's columns. It returns the panel's width, or else the
// first column that is not stable.
func (e *Eliminator[T]) solveRowsBelow() int {
	p := &e.panel
	below := int(p.rows)
	team := e.teamFor(below * p.Width * (p.Width + 32) / 2)
	if team == nil {
		return e.solveSlabs(0, below)
	}
	var first atomic.Int64
	first.Store(int64(p.Width))
	team.Chunks(below, min(2*e.Kernels.TileRows, share(below, e.Kernels.TileRows, team)), func(_, lo, hi int) {
		good := int64(e.solveSlabs(lo, hi))
		for seen := first.Load(); good < seen && !first.CompareAndSwap(seen, good); {
			seen = first.Load()
		}
	})
	return int(first.Load())
}

func (e *Eliminator[T]) solveSlabs(lo, hi int) (good int) {
	k, p := e.Kernels, &e.panel
	good = p.Width
	for triangle := range e.front.Triangles {
		for i := lo; i < hi; i += k.TileRows {
			l, product := k.Slab(p.rectangle(triangle), i), k.Slab(e.products[triangle], i)
			good = min(good, e.solveRows(triangle, p.Start+p.Width+i, p.Width, l, product))
		}
	}
	return good
}

// solveRows finds n columns of L and of L D (or of U and U D), in as many rows as their stride, from
// the given row of the front on. It returns how many of the columns are stable.
func (e *Eliminator[T]) solveRows(triangle, row, n int, l, product dense.Block[T]) int {
	f, k, p, m := e.front, e.Kernels, &e.panel, l.Stride
	cut, other := strips{p.Width, k.TileCols}, f.opposite(triangle)
	for lo, hi := 0, cut.first(); lo < n; lo, hi = hi, hi+cut.height {
		k.SolveUnit(m, hi-lo, lo, product, f.block(triangle, row, p.Start+lo), e.strip(other, cut, lo, hi).View())
	}
	if k.ScaleColumns(m, l.Data, product.Data, p.Inverse[:n], underflowLimit[T]()) <= multiplierLimit {
		return n
	}
	return stableColumns(m, n, l.Data, product.Data, f.Symmetric())
}
