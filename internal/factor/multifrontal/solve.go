package multifrontal

import (
	"math"

	"github.com/fei-go/fei-go/internal/factor/front"
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

const (
	// vectorsPerSweep right-hand sides are solved in one reading of the factors.
	vectorsPerSweep = 32
	// From this many on they are interleaved, and solved by matrix products.
	leastInterleaved = 4
	// transferEntries of them at a time, which fit the L1 cache, are put in order and back.
	transferEntries = 4096
)

// sweep is one solve of a few vectors. Each front has its own short vectors, which pass up the tree
// as the fronts did and then down again, so that no two threads write to one place.
type sweep[T dense.Float] struct {
	*factors[T]
	vectors  [][]float64
	norms    []float64 // each vector is divided by its own on the way in, to stay within T's range
	width    int       // elements for each unknown
	space    []T
	squares  []T              // by worker, for interleaved vectors
	permuted front.Vectors[T] // by position: first b, then the result of the forward sweep, then x

	in, out    end // the rows and the columns, unless transposed
	transposed bool
}

// end gives the position and the scale of each row, or of each column.
type end struct {
	position []int32
	scale    []float64
}

func (f *factors[T]) Solve(team *par.Team, vectors ...[]float64) error {
	return f.solve(team, vectors, false)
}

func (f *factors[T]) SolveTransposed(team *par.Team, vectors ...[]float64) error {
	return f.solve(team, vectors, true)
}

func (f *factors[T]) solve(team *par.Team, vectors [][]float64, transposed bool) error {
	f.planSweeps(team.Size())
	if f.sweep.offsets == nil {
		f.layOutSweeps()
	}
	defer func() {
		f.present.vectors = nil
		if len(vectors) >= leastInterleaved && len(f.sweepSpace)*mem.SizeOf[T]() > keptBytes {
			f.freeSweepSpace()
		}
	}()
	for k := 0; k < len(vectors); k += vectorsPerSweep {
		some := vectors[k:min(k+vectorsPerSweep, len(vectors))]
		s, err := f.newSweep(some, transposed)
		if err != nil {
			return err
		}
		s.run(team)
		for _, x := range some {
			for k, i := range f.decoupled {
				x[i] *= f.decoupledInverse[k]
			}
		}
	}
	return nil
}

func (f *factors[T]) newSweep(vectors [][]float64, transposed bool) (*sweep[T], error) {
	s := &f.present
	s.factors, s.vectors, s.norms, s.width, s.transposed = f, vectors, s.norms[:0], len(vectors), transposed
	s.in, s.out = end{f.rows.inverse, f.scaling.Row}, end{f.cols.inverse, f.scaling.Col}
	if transposed {
		s.in, s.out = s.out, s.in
	}
	if s.width >= leastInterleaved {
		s.width, s.squares = (s.width+7)&^7, make([]T, front.CornerSpace*f.sweepPlan.threads)
	}
	if need := s.width * f.sweep.length(f.sweepPlan.threads); need > len(f.sweepSpace) {
		f.freeSweepSpace()
		var err error
		if f.sweepSpace, err = mem.Alloc[T](need); err != nil {
			return nil, err
		}
	}
	s.space = f.sweepSpace
	s.point(&s.permuted, 0, f.sweep.kept)
	for _, b := range vectors {
		s.norms = append(s.norms, s.scaledNorm(b))
	}
	return s, nil
}

// run takes the vectors up the tree and down again.
func (s *sweep[T]) run(team *par.Team) {
	n, rows := len(s.cols.inverse), transferEntries/len(s.vectors)
	if team = s.sweepPlan.team(team); team != nil {
		team.Chunks(n, rows, s.load)
		s.sweepPlan.upward(team, s.forward, nil)
		s.sweepPlan.downward(team, s.backward)
		team.Chunks(n, rows, s.store)
		return
	}
	for lo := 0; lo < n; lo += rows {
		s.load(0, lo, min(n, lo+rows))
	}
	for node := range int32(len(s.fronts)) {
		s.forward(hand{}, node)
	}
	for node := int32(len(s.fronts)) - 1; node >= 0; node-- {
		s.backward(hand{}, node)
	}
	for lo := 0; lo < n; lo += rows {
		s.store(0, lo, min(n, lo+rows))
	}
}

func (f *factors[T]) freeSweepSpace() {
	mem.Free(f.sweepSpace)
	f.sweepSpace = nil
}

// scaledNorm returns a power of two near the largest scaled entry of b, or 1 in float64, whose range
// needs no help.
func (s *sweep[T]) scaledNorm(b []float64) float64 {
	if mem.SizeOf[T]() == 8 {
		return 1
	}
	largest := 0.0
	for _, i := range s.rows.perm {
		if size := math.Abs(b[i] * s.in.scale[i]); size > largest {
			largest = size
		}
	}
	return dense.NearestPowerOfTwo(largest)
}

// point makes x the vectors of the given length that start at an offset of the layout.
func (s *sweep[T]) point(x *front.Vectors[T], offset, length int) {
	x.Data, x.Down, x.Across, x.Count = s.space[offset*s.width:][:length*s.width], 1, length, len(s.vectors)
	x.Transposed = s.transposed
	if x.Count >= leastInterleaved {
		x.Down, x.Across = s.width, 1
	}
}

// local makes x a front's vectors, as the given worker sees them, and returns it.
func (s *sweep[T]) local(x *front.Vectors[T], worker int, node int32) *front.Vectors[T] {
	offset := s.sweep.offsets[node].local
	if !s.sweepPlan.shared[node] {
		offset += s.sweep.stackStart(worker, s.supernodes[node].deep)
	}
	s.point(x, offset, s.fronts[node].Size)
	if s.squares != nil {
		x.Square = s.squares[worker*front.CornerSpace:]
	}
	return x
}

// load scales the entries lo:hi of the right-hand sides, and puts them in the order of elimination.
func (s *sweep[T]) load(_, lo, hi int) {
	positionOf, scale, down := s.in.position[lo:hi], s.in.scale[lo:hi], s.permuted.Down
	for v, vector := range s.vectors {
		b, permuted, at, factor := vector[lo:hi], s.permuted.Data, v*s.permuted.Across, 1/s.norms[v]
		for i, position := range positionOf {
			if position != nobody {
				permuted[at+int(position)*down] = T(b[i] * scale[i] * factor)
			}
		}
	}
}

// store is the reverse of load, for the solutions.
func (s *sweep[T]) store(_, lo, hi int) {
	positionOf, scale, down := s.out.position[lo:hi], s.out.scale[lo:hi], s.permuted.Down
	for v, vector := range s.vectors {
		x, permuted, at, factor := vector[lo:hi], s.permuted.Data, v*s.permuted.Across, s.norms[v]
		for j, position := range positionOf {
			if position != nobody {
				x[j] = float64(permuted[at+int(position)*down]) * scale[j] * factor
			}
		}
	}
}

func (s *sweep[T]) forward(h hand, index int32) {
	var own, other front.Vectors[T]
	node, factored, x := &s.supernodes[index], &s.fronts[index], s.local(&own, h.worker, index)
	delayed := factored.Size - node.pivots - node.contribution
	clear(x.Data)
	x.Copy(delayed, &s.permuted, node.first, node.pivots)
	next := 0
	for _, child := range s.children(node) {
		from, done, late := s.local(&other, h.worker, child), s.fronts[child].Eliminated, s.delayedBy(child)
		x.Copy(next, from, done, late)
		x.AddAt(s.kernels, delayed, s.places(&s.supernodes[child]), from, done+late)
		next += late
	}
	factored.Forward(s.kernels, x, h.team)
	s.permuted.Copy(s.sweep.offsets[index].kept, x, 0, factored.Eliminated)
}

func (s *sweep[T]) backward(h hand, index int32) {
	var own, other front.Vectors[T]
	node, factored, x := &s.supernodes[index], &s.fronts[index], s.local(&own, h.worker, index)
	delayed := factored.Size - node.pivots - node.contribution
	if node.endsInBorder() { // which is held at zero
		clear(x.Data)
	}
	x.Copy(0, &s.permuted, s.sweep.offsets[index].kept, factored.Eliminated)
	factored.Backward(s.kernels, x, h.team)
	next := 0
	for _, child := range s.children(node) {
		to, done, late := s.local(&other, h.worker, child), s.fronts[child].Eliminated, s.delayedBy(child)
		to.Copy(done, x, next, late)
		to.TakeFrom(done+late, x, delayed, s.places(&s.supernodes[child]))
		next += late
	}
	s.permuted.Copy(node.first, x, delayed, node.pivots)
}
