package band

import (
	"cmp"
	"errors"
	"runtime"
	"sync/atomic"

	"github.com/fei-go/fei-go/internal/dense"
	"github.com/fei-go/fei-go/internal/mem"
	"github.com/fei-go/fei-go/internal/par"
)

type block = dense.Block[float64]

// LDLT is the factorization L D Lᵀ of a symmetric profile, without pivoting.
//
// L is cut into slabs of one tile's rows. A slab is stored by columns, from the first that any of
// its rows uses through its diagonal block. The identity pads the last slab.
type LDLT struct {
	kernels *dense.Kernels[float64]
	n       int
	height  int   // of a slab
	first   []int // each slab's first column
	start   []int // its place in l; one more at the end
	longest int   // the most columns of any slab
	flops   float64

	l, pivots, inverses []float64
}

// NewLDLT plans the factorization of a profile of order n, whose column j starts at row top(j).
// Close it after use.
func NewLDLT(kernels *dense.Kernels[float64], n int, top func(j int) int) *LDLT {
	f := &LDLT{kernels: kernels, n: n, height: kernels.TileRows, start: []int{0}}
	for row := 0; row < n; row += f.height {
		f.addSlab(top, row, min(n, row+f.height), row+f.height)
	}
	return f
}

// addSlab appends a slab for the matrix's rows lo:hi, which ends before the given column.
func (f *LDLT) addSlab(top func(j int) int, lo, hi, end int) {
	first := end
	for j := lo; j < hi; j++ {
		first = min(first, top(j))
		f.flops += float64(j-top(j)) * float64(j-top(j))
	}
	f.first = append(f.first, first)
	f.start = append(f.start, f.Entries()+(end-first)*f.height)
	f.longest = max(f.longest, end-first)
}

// Entries returns the number of values in L, padding included.
func (f *LDLT) Entries() int { return f.start[len(f.start)-1] }

// Bytes returns the memory that the factorization takes on one thread.
func (f *LDLT) Bytes() int { return 8 * (f.Entries() + 2*f.Padded() + f.longest*(f.height+4)) }

// Flops returns about how many operations the factorization takes.
func (f *LDLT) Flops() float64 { return f.flops }

// Pivots returns D.
func (f *LDLT) Pivots() []float64 { return f.pivots[:f.n] }

// Close releases the factors.
func (f *LDLT) Close() {
	mem.Free(f.l, f.pivots, f.inverses)
	f.l, f.pivots, f.inverses = nil, nil, nil
}

// Factor factors the profile. It returns a *PivotError if a pivot is zero or not finite.
func (f *LDLT) Factor(team *par.Team, a Columns, poll Poll) error {
	return f.sweep(team, poll, func(s *slabWork) { s.factor(a) })
}

// sweep calls work for each slab. A slab needs the one above only for its last columns, so the
// threads follow one another down the matrix.
func (f *LDLT) sweep(team *par.Team, poll Poll, work func(*slabWork)) error {
	prepare, err := f.Reserve()
	if err != nil {
		return err
	}
	prepare(team)
	if f.flops < threadedFlopsPerRow*float64(f.n) {
		team = nil
	}
	each := roundUp(f.longest*(f.height+4), 8)
	scratch, err := mem.Alloc[float64](each * team.Size())
	if err != nil {
		return err
	}
	defer mem.Free(scratch)
	var shared progress
	team.For(len(f.first), func(worker, slab int) {
		failure := errPanic // unless this call returns: nobody may wait for its slab
		defer func() { shared.stop(failure) }()
		if worker == 0 && poll != nil && shared.failure.Load() == nil {
			shared.stop(poll(float64(slab) / float64(len(f.first))))
		}
		if own := scratch[worker*each:][:each]; shared.failure.Load() == nil {
			work(&slabWork{f, &shared, slab, block{Data: own, Stride: f.height}, own[f.longest*f.height:]})
		}
		failure = nil
	})
	if failure := shared.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// Under threadedFlopsPerRow, handing a slab to another core costs more than it saves.
const threadedFlopsPerRow = 64 * 64

var errPanic = errors.New("a thread has failed")

// Reserve is as for LU.
func (f *LDLT) Reserve() (prepare func(*par.Team), err error) {
	if f.l != nil {
		return func(*par.Team) {}, nil
	}
	var errs [3]error
	f.l, errs[0] = mem.Alloc[float64](f.Entries())
	f.pivots, errs[1] = mem.Alloc[float64](f.Padded())
	f.inverses, errs[2] = mem.Alloc[float64](f.Padded())
	if err = cmp.Or(errs[:]...); err != nil {
		f.Close()
		return nil, err
	}
	return func(team *par.Team) { pageIn(team, f.l) }, nil
}

// Padded returns the length of the vectors that Solve takes.
func (f *LDLT) Padded() int { return roundUp(f.n, f.height) }

func (f *LDLT) interiorSlabs() int { return f.Padded() / f.height }

// slab returns a slab of L from the given column on.
func (f *LDLT) slab(slab, column int) block {
	return block{Data: f.l[f.start[slab]+(column-f.first[slab])*f.height : f.start[slab+1]], Stride: f.height}
}

// progress is what the threads of a sweep share.
type progress struct {
	finished atomic.Int64 // slabs, which finish in order
	failure  atomic.Pointer[error]
}

// stop ends the sweep with err, unless that is nil.
func (p *progress) stop(err error) {
	if err != nil {
		first := err
		p.failure.CompareAndSwap(nil, &first)
	}
}

// await waits until the given number of slabs are finished. It reports false if they never will be.
func (p *progress) await(slabs int) bool {
	for spins := 1; p.finished.Load() < int64(slabs); spins++ {
		if p.failure.Load() != nil {
			return false
		}
		if spins%4096 == 0 {
			runtime.Gosched()
		}
	}
	return true
}

// slabWork finds one slab of L, by way of W = L D.
type slabWork struct {
	*LDLT
	*progress
	index   int
	w       block     // starts at the slab's first column
	scratch []float64 // for four Columns
}

func (s *slabWork) factor(a Columns) {
	row := s.index * s.height
	s.load(a, row, min(s.n, row+s.height), row+s.height)
	for i := max(0, s.n-row); i < s.height; i++ {
		s.wFrom(row + i).Data[i] = 1
	}
	// All that can be done is done before waiting for the slab just above.
	first := s.first[s.index]
	late := max(first, row-s.height)
	if !s.eliminate(first, late) {
		return
	}
	for j := row; j < row+s.height; j += s.kernels.TileCols {
		s.updateDiagonal(j, first, late)
	}
	if !s.eliminate(late, row) || !s.await(s.index) {
		return
	}
	for j := row; j < row+s.height; j += s.kernels.TileCols {
		s.updateDiagonal(j, late, j)
		if err := s.factorDiagonal(j); err != nil {
			s.stop(err)
			return
		}
	}
	s.finished.Add(1)
}

func (s *slabWork) wFrom(column int) block { return s.w.From(0, column-s.first[s.index]) }

// load sets W, up to the given column, to rows lo:hi of the matrix: the mirrors of its columns.
func (s *slabWork) load(a Columns, lo, hi, end int) {
	clear(s.w.Data[:(end-s.first[s.index])*s.height])
	for i := lo; i < hi; i += 4 {
		// Four rows go in together where all of them have entries, and one by one elsewhere.
		var tops [4]int
		var rows, common [4][]float64
		from, to := 0, s.n
		for k := range rows {
			if tops[k] = s.n; i+k < hi {
				top, values := a(i+k, s.scratch[k*s.longest:][:s.longest])
				tops[k], rows[k] = min(top, s.n), values[:min(len(values), max(0, s.n-top))]
			}
			from, to = max(from, tops[k]), min(to, tops[k]+len(rows[k]))
		}
		for k, row := range rows {
			if len(row) == 0 {
				continue
			}
			before, after := len(row), len(row)
			if from < to {
				before, after = from-tops[k], to-tops[k]
			}
			into := s.wFrom(tops[k]).Data[i+k-lo:]
			spread(into, s.height, row[:before])
			for j := after; j < len(row); j++ {
				into[j*s.height] = row[j]
			}
			common[k] = row[before:after]
		}
		if from < to {
			transpose(s.wFrom(from).From(i-lo, 0), &common, false)
		}
	}
}

// eliminate solves W Lᵀ = A for the columns lo:hi, with the slabs above, and stores them in L.
func (s *slabWork) eliminate(lo, hi int) bool {
	first, step := s.first[s.index], s.kernels.TileCols
	for j := lo; j < hi; {
		above := j / s.height
		if !s.await(above + 1) {
			return false
		}
		from, begin := max(first, s.first[above]), j
		for ; j < (above+1)*s.height; j += step - j%step {
			rows := s.slab(above, from).From(j-above*s.height, 0)
			s.kernels.SolveUnit(s.height, step-j%step, j-from, s.wFrom(from), s.wFrom(j), rows.View())
		}
		s.store(begin, j)
	}
	return true
}

// store sets the columns lo:hi of the slab of L to W D⁻¹.
func (s *slabWork) store(lo, hi int) {
	s.kernels.ScaleColumns(s.height, s.slab(s.index, lo).Data, s.wFrom(lo).Data, s.inverses[lo:hi], 0)
}

// updateDiagonal subtracts the columns lo:hi of W Lᵀ from one tile's columns of the diagonal block.
func (s *slabWork) updateDiagonal(j, lo, hi int) {
	within := j % s.height
	s.kernels.SubProduct(s.height-within, s.kernels.TileCols, hi-lo,
		s.wFrom(j).From(within, 0), s.wFrom(lo).From(within, 0), s.slab(s.index, lo).From(within, 0).View())
}

// factorDiagonal finds one tile's columns of the diagonal block, from j on. What it leaves above
// the diagonal means nothing, and is never used.
func (s *slabWork) factorDiagonal(j int) error {
	const most = 8 // columns of any tile
	step, within := s.kernels.TileCols, j%s.height
	tile := s.wFrom(j).From(within, 0)
	var w, l [most * most]float64
	for q := range step {
		copy(w[q*most:][:step], tile.Data[q*s.height:])
	}
	for q := range step {
		pivot := w[q*most+q]
		inverse, err := invert(j+q, pivot)
		if err != nil {
			return err
		}
		s.pivots[j+q], s.inverses[j+q] = pivot, inverse
		for k := q + 1; k < step; k++ {
			factor := w[q*most+k] * inverse
			l[q*most+k] = factor
			for i := k; i < step; i++ {
				w[k*most+i] -= factor * w[q*most+i]
			}
		}
	}
	corner := s.slab(s.index, j).From(within, 0)
	for q := range step {
		copy(corner.Data[q*s.height:][:step], l[q*most:])
	}
	s.kernels.SolveUnit(s.height-within, step, 0, tile, tile, corner.View())
	s.store(j, j+step)
	return nil
}

// Solve replaces each vector b by A⁻¹ b. The vectors have the length Padded, and are 0 past n.
func (f *LDLT) Solve(vectors ...[]float64) {
	h := f.height
	for slab, first := range f.first {
		row := slab * h
		for _, x := range vectors {
			f.kernels.SubMulVec(x[row:row+h], f.slab(slab, first), x[first:row])
			solveLower(x[row:row+h], f.slab(slab, row).View())
		}
	}
	for _, x := range vectors {
		for i, inverse := range f.inverses {
			x[i] *= inverse
		}
	}
	for slab := len(f.first) - 1; slab >= 0; slab-- {
		row, first := slab*h, f.first[slab]
		for _, x := range vectors {
			solveUpper(x[row:row+h], f.slab(slab, row).Transposed())
			f.kernels.SubMulVecT(x[first:row], f.slab(slab, first), x[row:row+h])
		}
	}
}
