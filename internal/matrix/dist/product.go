package dist

//go:generate go run ./gen -out avx2_amd64.s -stubs avx2_amd64.go -pkg dist

import (
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// rowChunk is the number of rows that a thread takes at a time. Nodes of 2, 3, 4 or 6 rows fill it.
const rowChunk = 3072

// link tells how the owned columns of a row follow from those of the row before. A product reads the
// columns once for a whole run of linked rows, which saves up to a third of its memory traffic.
type link = uint8

const (
	unlinked link = iota
	same          // the rows of a node
	shifted       // each column is one further, as along a line of a regularly numbered mesh
)

// MulVec sets y = A x. The owned columns are multiplied while the ghosts travel. Collective.
func (a *Matrix) MulVec(team *par.Team, y, x []float64) {
	a.MulVecs(team, [][]float64{y}, [][]float64{x})
}

// MulVecs is MulVec for several vectors, in one pass over the matrix. Each gets the bits that it would alone. Collective.
func (a *Matrix) MulVecs(team *par.Team, y, x [][]float64) {
	if len(x) == 0 {
		return
	}
	for k := range x { // the kernels check no index
		_, _ = x[k][:a.Local.Rows], y[k][:a.Local.Rows]
	}
	if a.links == nil {
		a.linkRows(team)
	}
	for len(a.ghostValues) < len(x) {
		a.ghostValues = append(a.ghostValues, make([]float64, len(a.Halo.Ghosts)))
	}
	for k := 1; k < len(x); k++ {
		Fill(a.Halo, x[k], a.ghostValues[k], 1, nil)
	}
	Fill(a.Halo, x[0], a.ghostValues[0], 1, func() {
		team.Chunks(a.Local.Rows, rowChunk, func(_, lo, hi int) { a.multiplyOwned(y, x, lo, hi) })
	})
	team.Chunks(len(a.Border), rowChunk/4, func(_, lo, hi int) {
		for _, row := range a.Border[lo:hi] {
			for k := range x {
				y[k][row.Row] += a.ghostProduct(row, a.ghostValues[k])
			}
		}
	})
}

// ghostProduct multiplies the entries of a row in other ranks' columns by the ghosts' values.
func (a *Matrix) ghostProduct(row BorderRow, x []float64) (sum float64) {
	start, val, ghosts := a.Local.Start, a.Local.Val, a.Ghost[row.FirstGhost:]
	for _, values := range [2][]float64{val[start[row.Row]:row.Lo], val[row.Hi:start[row.Row+1]]} {
		if len(values) >= longRow {
			sum += compensatedDot(values, ghosts[:len(values)], x, 0)
		} else {
			for k, v := range values {
				sum += v * x[ghosts[k]]
			}
		}
		ghosts = ghosts[len(values):]
	}
	return sum
}

// Residual sets r = b - A x. Collective.
func (a *Matrix) Residual(team *par.Team, r, b, x []float64) {
	if a.isSmall(team) {
		m := a.Local
		products.residual(r[:m.Rows], b[:m.Rows], x[:m.Rows], m.Val[m.Start[0]:], m.Col[m.Start[0]:], m.Start, a.links)
		return
	}
	a.MulVec(team, r, x)
	team.Chunks(len(r), 8*rowChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			r[i] = b[i] - r[i]
		}
	})
}

// isSmall reports whether the matrix is on one rank, and its residual so quick that threads would gain little.
func (a *Matrix) isSmall(team *par.Team) bool {
	if a.links == nil {
		a.linkRows(team)
	}
	return a.small
}

func (a *Matrix) linkRows(team *par.Team) {
	const smallEntries = 1 << 20
	a.small = a.Comm.Size() == 1 && a.Local.Rows > 0 && a.Local.Entries() <= smallEntries
	for i := 0; a.small && i < a.Local.Rows; i++ {
		a.small = a.Local.Start[i+1]-a.Local.Start[i] < longRow
	}
	links := make([]link, a.Local.Rows+1) // a kernel looks one past the end
	team.Chunks(a.Local.Rows, rowChunk, func(_, lo, hi int) {
		for i := lo + 1; i < hi; i++ {
			if i%8 == 0 {
				dense.Prefetch(a.Local.Col, a.Local.Start[i]+512, a.Local.Start[min(i+8, hi)]+512)
			}
			links[i] = a.linkOf(i)
		}
	})
	a.links = links
}

// linkOf compares row i with the one before. Linked rows are of one length, and have their owned
// columns at the same places.
func (a *Matrix) linkOf(i int) link {
	before, _ := a.Local.Row(i - 1)
	cols, _ := a.Local.Row(i)
	if len(cols) == 0 || len(cols) != len(before) {
		return unlinked
	}
	shift := cols[0] - before[0]
	switch {
	case shift != 0 && shift != 1 || !sparse.Shifted(cols, before, shift):
		return unlinked
	case shift == 0:
		return same
	case len(a.Border) > 0:
		first, end := int32(a.First()), int32(a.First()+a.Local.Rows)
		if (cols[0] <= first || cols[len(cols)-1] >= end) && (slices.Contains(cols, first) || slices.Contains(cols, end)) {
			return unlinked
		}
	}
	return shifted
}

func (a *Matrix) multiplyOwned(y, x [][]float64, lo, hi int) {
	for i := lo; i < hi; {
		if end := a.endOfShortRows(i, hi); end > i {
			for k := 0; k < len(x); k += 2 {
				other := min(k+1, len(x)-1)
				a.multiplyShortRows(y[k][i:end], x[k], y[other][i:end], x[other], i)
			}
			i = end
			continue
		}
		kind, end := unlinked, i+1
		if end < hi {
			kind = a.links[end]
		}
		for kind != unlinked && end < hi && a.links[end] == kind {
			end++
		}
		// Only the first row of each node has its columns read, which the processor does not foresee.
		if ahead := end + 2*(end-i); kind == same && ahead < hi {
			dense.Prefetch(a.Local.Col, a.Local.Start[ahead], a.Local.Start[ahead+1])
		}
		for k := 1; k < len(x); k += 2 {
			a.multiplyRunTwice(y[k-1][i:end], x[k-1], y[k][i:end], x[k], i, kind)
		}
		if last := len(x) - 1; last%2 == 0 {
			a.multiplyRun(y[last][i:end], x[last], i, kind)
		}
		i = end
	}
}

// endOfShortRows returns the first row from i on that is worth the call of a kernel.
func (a *Matrix) endOfShortRows(i, hi int) int {
	const shortRow = 12
	if len(a.Border) > 0 {
		return i
	}
	for start := a.Local.Start; i < hi && start[i+1]-start[i] <= shortRow && (i+1 == hi || a.links[i+1] == unlinked); {
		i++
	}
	return i
}

// multiplyShortRows serves two vectors, which may be one, from row i on. The end of each row is a branch that the
// processor cannot foresee, and beside it the second sum is free.
func (a *Matrix) multiplyShortRows(y, x, y2, x2 []float64, i int) {
	cols, first, k := a.Local.Col, a.First(), a.Local.Start[i]
	values := a.Local.Val[:len(cols)]
	x2, y2 = x2[:len(x)], y2[:len(y)]
	for row, end := range a.Local.Start[i+1:][:len(y)] {
		var sum, sum2 float64
		for ; k < end; k++ {
			j := int(cols[k]) - first
			sum, sum2 = sum+values[k]*x[j], sum2+values[k]*x2[j]
		}
		y[row], y2[row] = sum, sum2
	}
}

// multiplyRun fills y with the products of linked rows, from row i on.
func (a *Matrix) multiplyRun(y, x []float64, i int, kind link) {
	cols, values := a.OwnedRow(i)
	first, stride := a.First(), a.Local.Start[i+1]-a.Local.Start[i]
	values = values[:(len(y)-1)*stride+len(cols)]
	switch {
	case len(cols) >= longRow:
		for row := range y {
			cols, values = a.OwnedRow(i + row)
			y[row] = compensatedDot(values, cols, x, first)
		}
	case kind != shifted:
		for row := 0; row < len(y); row += 3 {
			rows := min(3, len(y)-row)
			products.same[rows-1](y[row:][:rows], x, values[row*stride:], cols, stride, first)
		}
	case len(y) >= 4 && len(cols) >= 2:
		products.fourShifted(y[:len(y)&^3], x, values, cols, stride, first)
		if row := len(y) - 4; len(y)%4 != 0 { // the last four overlap those before
			products.fourShifted(y[row:], x, values[row*stride:], cols, stride, first-row)
		}
	default:
		for row := range y {
			products.same[0](y[row:][:1], x, values[row*stride:], cols, stride, first-row)
		}
	}
}

// multiplyRunTwice is multiplyRun for two vectors.
func (a *Matrix) multiplyRunTwice(y, x, y2, x2 []float64, i int, kind link) {
	cols, values := a.OwnedRow(i)
	if len(cols) >= longRow || kind == shifted && (len(y) < 4 || len(cols) < 2) || products.fourShiftedTwo == nil {
		a.multiplyRun(y, x, i, kind)
		a.multiplyRun(y2, x2, i, kind) // which finds the rows in the cache
		return
	}
	first, stride := a.First(), a.Local.Start[i+1]-a.Local.Start[i]
	values = values[:(len(y)-1)*stride+len(cols)]
	if kind == shifted {
		products.fourShiftedTwo(y[:len(y)&^3], x, y2, x2, values, cols, stride, first)
		if row := len(y) - 4; len(y)%4 != 0 {
			products.fourShiftedTwo(y[row:], x, y2[row:], x2, values[row*stride:], cols, stride, first-row)
		}
		return
	}
	for row := 0; row < len(y); row += 3 {
		rows := min(3, len(y)-row)
		products.sameTwo[rows-1](y[row:][:rows], x, y2[row:][:rows], x2, values[row*stride:], cols, stride, first)
	}
}

// rowsProduct multiplies a few linked rows, whose values lie stride apart, by x. For the first of
// them, column first is x[0].
type rowsProduct func(y, x, values []float64, cols []int32, stride, first int)

type rowsProductTwo func(y, x, y2, x2, values []float64, cols []int32, stride, first int)

type rowsProducts struct {
	same        [3]rowsProduct // for 1, 2 and 3 rows
	fourShifted rowsProduct    // for a multiple of 4 rows, and at least 2 columns
	// The same for two vectors, or all nil.
	sameTwo        [3]rowsProductTwo
	fourShiftedTwo rowsProductTwo

	// Residual and PreciseResidual for at least one whole row. The values and the columns begin with its own.
	residual        func(r, b, x, values []float64, cols []int32, start []int, links []link)
	preciseResidual func(r, sizes, b, x, values []float64, cols []int32, start []int)
	// The same for ScaledSizes, or nil.
	scaledSizes func(sums, row, col, values []float64, cols []int32, start []int) float64
}

var (
	portableProducts = rowsProducts{
		same: [3]rowsProduct{multiplySame, multiplySame, multiplySame}, fourShifted: multiplyShifted,
		residual: subtractRows, preciseResidual: subtractRowsPrecisely,
	}
	products = portableProducts
)

func subtractRows(r, b, x, values []float64, cols []int32, start []int, _ []link) {
	for i := range r {
		lo, hi := start[i]-start[0], start[i+1]-start[0]
		r[i] = b[i] - sparseDot(values[lo:], cols[lo:hi], x, 0)
	}
}

func multiplySame(y, x, values []float64, cols []int32, stride, first int) {
	for i := range y {
		y[i] = sparseDot(values[i*stride:], cols, x, first)
	}
}

func multiplyShifted(y, x, values []float64, cols []int32, stride, first int) {
	for i := range y {
		y[i] = sparseDot(values[i*stride:], cols, x, first-i)
	}
}

func sparseDot(values []float64, cols []int32, x []float64, first int) (sum float64) {
	values = values[:len(cols)]
	for k, j := range cols {
		sum += values[k] * x[int(j)-first]
	}
	return sum
}

// longRow is the length from which the rounding of a plain sum could pass for an error in x.
const longRow = 4096

// compensatedDot multiplies a row by x, whose first entry is for the given column. It carries the
// rounding error of each addition along (Knuth's two-sum), so that the total's does not grow with the length.
func compensatedDot(values []float64, cols []int32, x []float64, first int) float64 {
	var sum, lost float64
	for k, j := range cols {
		term := float64(values[k] * x[int(j)-first]) // rounded, so never fused into the sum
		next := sum + term
		taken := next - sum
		sum, lost = next, lost+(sum-(next-taken))+(term-taken)
	}
	return sum + lost
}
