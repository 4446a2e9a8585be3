// Package columns factors matrices whose factors have few entries in a column, so that dense blocks would not pay.
//
// The pivots and the structure are chosen once: on the diagonal, in a fill-reducing order (symbolic.go), or anywhere, by
// the values (markowitz.go). Each set of values is then factored column by column, with no search (numeric.go).
//
//   - Liu, "A compact row storage scheme for Cholesky factors using elimination trees", 1986
//   - Markowitz, "The elimination form of the inverse and its application to linear programming", 1957
//   - Gilbert and Peierls, "Sparse partial pivoting in time proportional to arithmetic operations", 1988
package columns

import (
	"cmp"

	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Factors is P A Q = L U D, where L and U have unit diagonals. Free it after use.
type Factors struct {
	rows, cols    []int32 // of each pivot, in A
	position      []int32 // of each row of A
	lower, upper  triangle
	pivots        []float64
	inverses      []float64
	work, weights []float64
	cursors       []int32 // one for each column

	source source  // nil for a symmetric matrix, whose rows are its columns
	zeros  []int32 // the places in A of the entries that the structure leaves out

	indices []int32 // the two arrays that hold the others
	values  []float64
}

// triangle is L or U by columns, without the diagonal. Each entry also names its column, so that a substitution is one
// loop: short inner ones would end in a mispredicted branch each.
type triangle struct {
	start    []int32
	row, col []int32
	value    []float64
}

func (t *triangle) column(k int32) ([]int32, []float64) {
	lo, hi := t.start[k], t.start[k+1]
	return t.row[lo:hi], t.value[lo:hi]
}

// newFactors makes room for a matrix of order n, with so many entries in the triangles.
func newFactors(n, lower, upper int) (*Factors, error) {
	indices, err1 := mem.Scratch[int32](6*n + 2 + 2*(lower+upper))
	values, err2 := mem.Scratch[float64](4*n + lower + upper)
	f := &Factors{indices: indices, values: values}
	if err := cmp.Or(err1, err2); err != nil {
		f.Free()
		return nil, err
	}
	f.rows, f.cols, f.position, f.cursors = cut(&indices, n), cut(&indices, n), cut(&indices, n), cut(&indices, n)
	f.pivots, f.inverses, f.work, f.weights = cut(&values, n), cut(&values, n), cut(&values, n), cut(&values, n)
	f.lower = triangle{cut(&indices, n+1), cut(&indices, lower), cut(&indices, lower), cut(&values, lower)}
	f.upper = triangle{cut(&indices, n+1), cut(&indices, upper), cut(&indices, upper), cut(&values, upper)}
	return f, nil
}

// cut takes the first n elements off an array.
func cut[T any](array *[]T, n int) (part []T) {
	part, *array = (*array)[:n:n], (*array)[n:]
	return part
}

// Free releases the arrays.
func (f *Factors) Free() {
	mem.Free(f.indices, f.source)
	mem.Free(f.values)
	*f = Factors{}
}

// Bytes returns their size.
func (f *Factors) Bytes() int { return 4*(len(f.indices)+len(f.source)+len(f.zeros)) + 8*len(f.values) }

// Entries returns the number in L and D, and in U unless the matrix is symmetric.
func (f *Factors) Entries() int {
	if f.source == nil {
		return len(f.pivots) + len(f.lower.row)
	}
	return len(f.pivots) + len(f.lower.row) + len(f.upper.row)
}

// Pivots returns D.
func (f *Factors) Pivots() []float64 { return f.pivots }

// Orders returns the row and the column of A that each pivot lies in.
func (f *Factors) Orders() (rows, cols []int32) { return f.rows, f.cols }

// Solve replaces b by A⁻¹ b.
func (f *Factors) Solve(b []float64) {
	x := f.work[:len(f.rows)]
	for k, i := range f.rows {
		x[k] = b[i]
	}
	forward(x, f.lower.row, f.lower.col, f.lower.value)
	backward(x, f.upper.row, f.upper.col, f.upper.value)
	inverses := f.inverses[:len(x)]
	for k, j := range f.cols[:len(x)] {
		b[j] = x[k] * inverses[k]
	}
}

// SolveTransposed replaces b by A⁻ᵀ b.
func (f *Factors) SolveTransposed(b []float64) {
	x := f.work
	for k, j := range f.cols {
		x[k] = b[j] * f.inverses[k]
	}
	forward(x, f.upper.col, f.upper.row, f.upper.value)
	backward(x, f.lower.col, f.lower.row, f.lower.value)
	for k, i := range f.rows {
		b[i] = x[k]
	}
}

func forward(x []float64, to, from []int32, values []float64) {
	to, from = to[:len(values)], from[:len(values)]
	for e, v := range values {
		x[to[e]] -= v * x[from[e]]
	}
}

func backward(x []float64, to, from []int32, values []float64) {
	to, from = to[:len(values)], from[:len(values)]
	for e := len(values) - 1; e >= 0; e-- {
		x[to[e]] -= values[e] * x[from[e]]
	}
}
