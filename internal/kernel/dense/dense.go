// Package dense holds the dense kernels of the direct solvers, for float64 and float32.
//
// A CPU supplies a tile size and a few routines on one tile (simd.go). The exported methods cut
// their work into tiles, check the bounds, and use the portable twin of any routine that the CPU
// lacks. An entry's bits depend on the kernel set, never on how the work was cut among threads.
package dense

//go:generate go run ./gen -out kernels_amd64.s -stubs kernels_amd64.go -pkg dense

import (
	"slices"

	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Float is a precision.
type Float interface{ float32 | float64 }

// Block is a matrix stored by columns: entry (i, j) is Data[i+j*Stride].
type Block[T Float] struct {
	Data   []T
	Stride int
}

// From returns the block that starts at entry (i, j).
func (b Block[T]) From(i, j int) Block[T] { return Block[T]{b.Data[i+j*b.Stride:], b.Stride} }

// View returns the block as a View.
func (b Block[T]) View() View[T] { return View[T]{b.Data, 1, b.Stride} }

// Transposed returns a View of the block's transpose.
func (b Block[T]) Transposed() View[T] { return View[T]{b.Data, b.Stride, 1} }

// View is a matrix with any strides that are not negative: entry (i, j) is Data[i*Down+j*Across].
type View[T Float] struct {
	Data         []T
	Down, Across int
}

// From returns the view that starts at entry (i, j).
func (v View[T]) From(i, j int) View[T] {
	return View[T]{v.Data[i*v.Down+j*v.Across:], v.Down, v.Across}
}

// Kernels is the set of routines for one instruction set.
type Kernels[T Float] struct {
	Name               string
	TileRows, TileCols int // TileCols divides TileRows and 8

	simd[T]
}

var (
	doubles = append(simdDoubles(), portable[float64]())
	singles = append(simdSingles(), portable[float32]())
)

// UseAVX2 tells other packages' kernels that the CPU has AVX2 and FMA, and the build assembly. Only tests change it.
var UseAVX2 = slices.ContainsFunc(doubles, func(k *Kernels[float64]) bool { return k.Name == "AVX2" })

// UseAVX512 is the same for AVX-512, and follows it.
func UseAVX512() bool { return UseAVX2 && doubles[0].Name == "AVX-512" }

// Available returns the kernel sets that this CPU can run, fastest first. The last is portable Go.
func Available[T Float]() []*Kernels[T] {
	if sets, isDouble := any(&doubles).(*[]*Kernels[T]); isDouble {
		return *sets
	}
	return *any(&singles).(*[]*Kernels[T])
}

// Best returns the fastest kernel set that this CPU can run.
func Best[T Float]() *Kernels[T] { return Available[T]()[0] }

// Epsilon returns the distance from 1 to the next number of type T.
func Epsilon[T Float]() T {
	if mem.SizeOf[T]() == 8 {
		return 0x1p-52
	}
	return 0x1p-23
}
