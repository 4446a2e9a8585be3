// Package front eliminates unknowns from a dense frontal matrix, and solves with the result.
//
// Every factorization has the form L D Uᵀ, with L and U unit lower triangular. For a symmetric
// front U is L and D may have 2×2 blocks; where D is positive, this is Cholesky's factorization
// without square roots. The factors come in panels, stored as the kernels read them.
//
// Pivots pass the threshold tests of Duff and Reid, "The multifrontal solution of indefinite sparse symmetric linear equations",
// 1983. For the bound on L, see Ashcraft, Grimes and Lewis, "Accurate symmetric indefinite linear equation solvers", 1998.
package front

import (
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Shape is the layout of a front's triangles. A triangle is stored in groups of columns, each a
// rectangle from its first column's diagonal down, and each column starts on a cache line. Imaginary
// leading rows and columns make a group begin right after the summed unknowns.
type Shape struct {
	Size   int
	Summed int // the leading unknowns that may be eliminated

	group, lead, height int
}

// NewShape returns the layout of a front of the given size.
func NewShape[T dense.Float](size, summed int) Shape {
	group := cacheLine[T]()
	lead := -summed & (group - 1)
	return Shape{size, summed, group, lead, roundUp(lead+size, group)}
}

// Elements returns the length of one triangle.
func (s *Shape) Elements() int { return s.height * (s.height + s.group) / 2 }

// GroupStart returns where the group of column j starts in a triangle, for j up to Size.
func (s *Shape) GroupStart(j int) int {
	top := (s.lead + j) &^ (s.group - 1)
	return top * (2*s.height - top + s.group) / 2
}

// column returns origin and stride such that entry (i, j) is at origin+i, and the same entry of the
// group's next column is stride further on.
func (s *Shape) column(j int) (origin, stride int) {
	top := (s.lead + j) &^ (s.group - 1)
	stride = s.height - top
	return s.GroupStart(j) + (s.lead+j-top)*stride + s.lead - top, stride
}

// NextGroup returns the first column after j that begins a group.
func (s *Shape) NextGroup(j int) int { return (s.lead+j)&^(s.group-1) + s.group - s.lead }

// alignDown returns the last column up to j that begins a group. It may be negative.
func (s *Shape) alignDown(j int) int { return s.NextGroup(j) - s.group }

// The triangles of a front.
const (
	Lower = 0 // the lower triangle and the diagonal
	Upper = 1 // the upper triangle, transposed; absent from a symmetric front
)

// Front is a dense matrix whose leading unknowns are ready to be eliminated.
type Front[T dense.Float] struct {
	Shape
	Triangles [][]T
	// OwnPages says that the triangles' memory serves nothing else, and so can go back to the system as
	// their columns are used up.
	OwnPages bool
	// Border counts the last rows of a root, which are outside the matrix that is factored.
	Border int
}

// Discard declares that the columns before j will not be read again.
func (f *Front[T]) Discard(j int) {
	if f.OwnPages {
		for _, triangle := range f.Triangles {
			mem.Discard(triangle[:f.GroupStart(j)])
		}
	}
}

// CopyContribution returns the rows and columns after the summed ones as a front of their own, or nil if memory is short.
// The caller must free its triangles.
func (f *Front[T]) CopyContribution() *Front[T] {
	block := &Front[T]{Shape: NewShape[T](f.Size-f.Summed, 0)}
	for _, triangle := range f.Triangles {
		values, err := mem.Scratch[T](block.Elements())
		if err != nil {
			mem.Free(block.Triangles...)
			return nil
		}
		copy(values, triangle[f.GroupStart(f.Summed):])
		block.Triangles = append(block.Triangles, values)
	}
	return block
}

// Symmetric reports whether the front has only a lower triangle.
func (f *Front[T]) Symmetric() bool { return len(f.Triangles) == 1 }

// Column returns column j of a triangle, indexed by row. Only rows from j on belong to it.
func (f *Front[T]) Column(triangle, j int) []T {
	origin, _ := f.column(j)
	return f.Triangles[triangle][origin : origin+f.Size]
}

// block returns a triangle from entry (i, j) on, as far as the end of j's group.
func (f *Front[T]) block(triangle, i, j int) dense.Block[T] {
	origin, stride := f.column(j)
	return dense.Block[T]{Data: f.Triangles[triangle][origin+i:], Stride: stride}
}

// opposite returns the triangle that holds the transposes of the entries on the given one.
func (f *Front[T]) opposite(triangle int) int { return len(f.Triangles) - 1 - triangle }

// At returns the address of entry (i, j) of the whole matrix.
func (f *Front[T]) At(i, j int) *T {
	if i >= j {
		return &f.Column(Lower, j)[i]
	}
	return &f.Column(f.opposite(Lower), i)[j]
}

// cacheLine returns the number of elements in a cache line.
func cacheLine[T dense.Float]() int { return 64 / mem.SizeOf[T]() }

func roundUp(n, powerOfTwo int) int { return (n + powerOfTwo - 1) &^ (powerOfTwo - 1) }
