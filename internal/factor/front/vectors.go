package front

import (
	"iter"

	"github.com/fei-go/fei-go/internal/kernel/dense"
)

// Vectors is a front's part of several right-hand sides: entry i of vector v is Data[i*Down+v*Across].
// Either each vector is contiguous, which suits a few, or each unknown's values are, which suits many.
type Vectors[T dense.Float] struct {
	dense.View[T]
	Count      int
	Square     []T  // CornerSpace elements of scratch space, if they are interleaved
	Transposed bool // they are solved with Aᵀ
}

// triangle returns the triangle of the factors that takes the part of the given one.
func (x *Vectors[T]) triangle(triangle int) int {
	if x.Transposed {
		return Upper - triangle
	}
	return triangle
}

func (x *Vectors[T]) interleaved() bool { return x.Down > 1 }

// vector returns entries lo:hi of one contiguous vector.
func (x *Vectors[T]) vector(v, lo, hi int) []T { return x.Data[v*x.Across+lo : v*x.Across+hi] }

// unknowns returns interleaved vectors as a matrix with a column for each unknown from i on.
func (x *Vectors[T]) unknowns(i int) dense.Block[T] {
	return dense.Block[T]{Data: x.Data[i*x.Down:], Stride: x.Down}
}

func (x *Vectors[T]) swap(s Swap) {
	for v := range x.Count {
		exchange(&x.Data[int(s.A)*x.Down+v*x.Across], &x.Data[int(s.B)*x.Down+v*x.Across])
	}
}

// Copy sets n entries, from i on, to those of from that start at j.
func (x *Vectors[T]) Copy(i int, from *Vectors[T], j, n int) {
	if x.interleaved() || x.Count == 1 {
		copy(x.Data[i*x.Down:], from.Data[j*x.Down:][:n*x.Down])
		return
	}
	for v := range x.Count {
		copy(x.vector(v, i, i+n), from.vector(v, j, j+n))
	}
}

// AddAt adds entry j+k of from to entry i+places[k], for each k.
func (x *Vectors[T]) AddAt(kernels *dense.Kernels[T], i int, places []int32, from *Vectors[T], j int) {
	if x.interleaved() {
		for k, n := range runs(places) {
			kernels.Add(x.unknowns(i+int(places[k])).Data, from.unknowns(j + k).Data[:n*x.Down])
		}
		return
	}
	for v := range x.Count {
		target := x.vector(v, i, x.Across)
		for k, value := range from.vector(v, j, j+len(places)) {
			target[places[k]] += value
		}
	}
}

// TakeFrom sets entry i+k to entry j+places[k] of from, for each k.
func (x *Vectors[T]) TakeFrom(i int, from *Vectors[T], j int, places []int32) {
	if x.interleaved() {
		for k, n := range runs(places) {
			x.Copy(i+k, from, j+int(places[k]), n)
		}
		return
	}
	for v := range x.Count {
		target, source := x.vector(v, i, i+len(places)), from.vector(v, j, from.Across)
		for k := range target {
			target[k] = source[places[k]]
		}
	}
}

// runs yields the start and the length of each run of consecutive places.
func runs(places []int32) iter.Seq2[int, int] {
	return func(yield func(start, length int) bool) {
		start := 0
		for end := 1; end <= len(places); end++ {
			if end < len(places) && places[end] == places[end-1]+1 {
				continue
			}
			if !yield(start, end-start) {
				return
			}
			start = end
		}
	}
}
