package front

import (
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// parallelEntries is the size from which the threads share the reading of one panel.
const parallelEntries = 30_000

// Forward applies D⁻¹ L⁻¹ to x, whose rows are in the front's order before pivoting. The entries
// from Eliminated on are then the right-hand side of the Schur complement.
func (f *Factored[T]) Forward(k *dense.Kernels[T], x *Vectors[T], team *par.Team) {
	for i := range f.Panels {
		p := &f.Panels[i]
		for _, s := range p.swaps(x.triangle(Lower)) {
			x.swap(s)
		}
		if t := x.triangle(Lower); p.solvesWhole(k, x) {
			for v := range x.Count {
				k.Forward(p.Width, p.storage[p.top[t]:], p.storage[p.below[t]:], x.vector(v, p.Start, f.Size))
			}
		} else {
			p.forwardByTiles(k, x, team)
		}
		p.divide(x)
	}
}

// Backward applies U⁻ᵀ to the result of Forward, in which the entries from Eliminated on have been
// replaced by the solution. It leaves x in the order of the front's columns before pivoting.
func (f *Factored[T]) Backward(k *dense.Kernels[T], x *Vectors[T], team *par.Team) {
	for i := len(f.Panels) - 1; i >= 0; i-- {
		p := &f.Panels[i]
		if t := x.triangle(Upper); p.solvesWhole(k, x) {
			for v := range x.Count {
				k.Backward(p.Width, p.storage[p.top[t]:], p.storage[p.below[t]:], x.vector(v, p.Start, f.Size))
			}
		} else {
			p.backwardByTiles(k, x, team)
		}
		for _, s := range slices.Backward(p.swaps(x.triangle(Upper))) {
			x.swap(s)
		}
	}
}

// solvesWhole reports whether one call of a kernel takes the panel, for each vector. It is never one that threads share.
func (p *Panel[T]) solvesWhole(k *dense.Kernels[T], x *Vectors[T]) bool {
	return k.SolvesTrapezoids() && !x.interleaved() && int(p.rows)*p.Width < parallelEntries
}

func (p *Panel[T]) forwardByTiles(k *dense.Kernels[T], x *Vectors[T], team *par.Team) {
	p.forwardTop(k, x)
	below := int(p.rows)
	if team == nil || below*p.Width*x.Count < parallelEntries {
		p.forwardRows(k, x, 0, below)
		return
	}
	shared := *x // so that x stays off the heap
	team.Chunks(below, share(below, k.TileRows, team), func(_, lo, hi int) { p.forwardRows(k, &shared, lo, hi) })
}

func (p *Panel[T]) backwardByTiles(k *dense.Kernels[T], x *Vectors[T], team *par.Team) {
	top := p.triangle(x.triangle(Upper)) // it is read backwards, which the processor does not foresee
	dense.Prefetch(top, 0, len(top))
	if team == nil || int(p.rows)*p.Width*x.Count < parallelEntries {
		p.backwardColumns(k, x, 0, p.Width)
	} else {
		shared := *x
		team.Chunks(p.Width, share(p.Width, 8, team), func(_, lo, hi int) { p.backwardColumns(k, &shared, lo, hi) })
	}
	p.backwardTop(k, x)
}

// share returns one thread's part of n, as a multiple of unit.
func share(n, unit int, team *par.Team) int {
	return (n + unit*team.Size() - 1) / (unit * team.Size()) * unit
}

func (p *Panel[T]) forwardTop(k *dense.Kernels[T], x *Vectors[T]) {
	cut, top := strips{p.Width, k.TileCols}, p.triangle(x.triangle(Lower))
	for lo, hi := range cut.downward {
		strip, corner := top.strip(lo, hi)
		if x.interleaved() {
			y, square := x.unknowns(p.Start+lo), dense.Block[T]{Data: x.Square, Stride: hi - lo}
			unpackCorner(corner, square, hi-lo)
			k.SubProduct(x.Count, hi-lo, lo, y, x.unknowns(p.Start), strip.View())
			k.SolveUnit(x.Count, hi-lo, 0, y, y, square.View())
			continue
		}
		for v := range x.Count {
			y := x.vector(v, p.Start+lo, p.Start+hi)
			k.SubMulVec(y, strip, x.vector(v, p.Start, p.Start+lo))
			solveCorner(corner, y)
		}
	}
}

// forwardRows takes the panel's part from the rows lo:hi below it.
func (p *Panel[T]) forwardRows(k *dense.Kernels[T], x *Vectors[T], lo, hi int) {
	end, below := p.Start+p.Width, p.rectangle(x.triangle(Lower))
	for i := lo; i < hi; i += k.TileRows {
		slab := k.Slab(below, i)
		if x.interleaved() {
			k.SubProductAhead(x.Count, slab.Stride, p.Width, x.unknowns(end+i), x.unknowns(p.Start), slab.View(),
				following(slab, slab.Stride*p.Width, k.TileRows*p.Width))
			continue
		}
		for v := range x.Count {
			k.SubMulVec(x.vector(v, end+i, end+i+slab.Stride), slab, x.vector(v, p.Start, end))
		}
	}
}

// following returns up to n elements of the factors' storage, from the given distance past a slab's start.
func following[T dense.Float](slab dense.Block[T], distance, n int) []T {
	return slab.Data[min(distance, cap(slab.Data)):min(distance+n, cap(slab.Data))]
}

// divide applies D⁻¹.
func (p *Panel[T]) divide(x *Vectors[T]) {
	coupling := p.coupling()
	if x.Count == 1 && !x.interleaved() && len(coupling) == 0 {
		values := x.Data[p.Start:][:len(p.Inverse)]
		for j, inverse := range p.Inverse {
			values[j] *= inverse
		}
		return
	}
	if x.interleaved() && len(coupling) == 0 {
		for j, inverse := range p.Inverse {
			values := x.unknowns(p.Start + j).Data[:x.Count]
			for v := range values {
				values[v] *= inverse
			}
		}
		return
	}
	for v := range x.Count {
		at := p.Start*x.Down + v*x.Across
		for j := 0; j < len(p.Inverse); j, at = j+1, at+x.Down {
			if len(coupling) == 0 || coupling[j] == 0 {
				x.Data[at] *= p.Inverse[j]
				continue
			}
			first, second := x.Data[at], x.Data[at+x.Down]
			x.Data[at] = p.Inverse[j]*first + coupling[j]*second
			x.Data[at+x.Down] = coupling[j]*first + p.Inverse[j+1]*second
			j, at = j+1, at+x.Down
		}
	}
}

// backwardColumns takes the solved unknowns below the panel from its pivots lo:hi.
func (p *Panel[T]) backwardColumns(k *dense.Kernels[T], x *Vectors[T], lo, hi int) {
	end, below := p.Start+p.Width, p.rectangle(x.triangle(Upper))
	for i := 0; i < below.Rows; i += k.TileRows {
		slab := k.Slab(below, i).From(0, lo)
		if x.interleaved() {
			k.SubProductAhead(x.Count, hi-lo, slab.Stride, x.unknowns(p.Start+lo), x.unknowns(end+i), slab.Transposed(),
				following(slab, slab.Stride*p.Width, k.TileRows*(hi-lo)))
			continue
		}
		for v := range x.Count {
			k.SubMulVecT(x.vector(v, p.Start+lo, p.Start+hi), slab, x.vector(v, end+i, end+i+slab.Stride))
		}
	}
}

func (p *Panel[T]) backwardTop(k *dense.Kernels[T], x *Vectors[T]) {
	cut, top := strips{p.Width, k.TileCols}, p.triangle(x.triangle(Upper))
	for lo, hi := range cut.upward {
		strip, corner := top.strip(lo, hi)
		n, first := hi-lo, p.Start+lo
		if x.interleaved() {
			for j := n - 2; j >= 0; j-- {
				k.SubMulVec(x.unknowns(first + j).Data[:x.Count], x.unknowns(first+j+1), cornerColumn(corner, n, j))
			}
			k.SubProduct(x.Count, lo, n, x.unknowns(p.Start), x.unknowns(first), strip.Transposed())
			continue
		}
		for v := range x.Count {
			y := x.vector(v, first, first+n)
			solveCornerTransposed(corner, y)
			k.SubMulVecT(x.vector(v, p.Start, first), strip, y)
		}
	}
}
