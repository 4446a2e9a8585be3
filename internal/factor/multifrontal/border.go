package multifrontal

import (
	"cmp"
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/factor/front"
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Border is the rest of a larger matrix [A B; C D]. Its rows and columns ride along at the end of each front that they
// touch, and are never pivots. So factoring A is a partial factorization of the whole, and leaves -C A⁻¹B in the roots.
type Border struct {
	Right, Below *sparse.CSR // B and Cᵀ
	Update       []float64   // gets -C A⁻¹B, by rows
	Computed     bool        // it has
}

// borderSize is that of a border's entries after scaling. They are then too small to sway the choice of a pivot, which must
// come from A whatever they are, and their products are still far from underflow.
const borderSize = 0x1p-128

// scaledBorder is a Border with the scaling of its own rows and columns.
type scaledBorder struct {
	*Border
	row, col []float64
}

// SetBorder precedes the analysis, and is for factors in float64. Unless the whole matrix is symmetric, A must have been
// prepared as unsymmetric.
func (m *Matrix) SetBorder(b *Border) {
	if m.signs != nil { // they need not suit the border
		m.signs, m.symmetric = nil, false
	}
	m.decoupled = slices.Clone(m.decoupled)
	scale := func(side *sparse.CSR, inner []float64) []float64 {
		largest := make([]float64, side.Cols)
		for i := range side.Rows {
			cols, vals := side.Row(i)
			m.decoupled[i] = m.decoupled[i] && len(cols) == 0
			for k, j := range cols {
				largest[j] = max(largest[j], math.Abs(vals[k])*inner[i])
			}
		}
		for j, size := range largest {
			largest[j] = borderSize / dense.NearestPowerOfTwo(cmp.Or(size, 1))
		}
		return largest
	}
	m.border = &scaledBorder{b, scale(b.Below, m.Col), scale(b.Right, m.Row)}
	if m.symmetric {
		m.border.row = m.border.col
	}
}

// addBorder lengthens each contribution block by the rows of the border that its subtree touches. Their positions follow A's.
func (an *Analysis) addBorder(b *Border) error {
	an.border = b.Right.Cols
	set, end := positionSet{words: make([]uint64, an.positions()/64+1)}, int32(len(an.cols.perm))
	touched, total := make([][]int32, len(an.supernodes)), len(an.contributionRows)
	for s := range an.supernodes {
		node, count := &an.supernodes[s], 0
		add := func(positions []int32, offset int32) {
			for _, position := range positions {
				if !set.has(offset + position) {
					set.add(offset + position)
					count++
				}
			}
		}
		for _, child := range an.children(node) {
			add(touched[child], 0)
		}
		for pivot := node.first; pivot < node.first+node.pivots; pivot++ {
			right, _ := b.Right.Row(int(an.rows.perm[pivot]))
			below, _ := b.Below.Row(int(an.cols.perm[pivot]))
			add(right, end)
			add(below, end)
		}
		if err := mem.Grow("planning the fronts", 4*int64(count)); err != nil {
			return err
		}
		touched[s], total = make([]int32, count), total+count
		set.drain(touched[s])
	}

	release, err := mem.Reserve("planning the fronts", 8*int64(total))
	if err != nil {
		return err
	}
	defer release()
	rows, places := make([]int32, 0, total), make([]int32, 0, total)
	for s := range an.supernodes { // a parent comes later, and so still has its old size
		node, start := &an.supernodes[s], len(rows)
		rows, places = append(append(rows, an.rowsBelow(node)...), touched[s]...), append(places, an.places(node)...)
		for _, position := range touched[s] {
			place := 0
			if node.parent != nobody {
				place, _ = slices.BinarySearch(touched[node.parent], position)
				place += an.supernodes[node.parent].pivots + an.supernodes[node.parent].contribution
			}
			places = append(places, int32(place))
		}
		node.contributionStart, node.contribution = start, len(rows)-start
	}
	an.contributionRows, an.relativeIndices = rows, places
	return nil
}

// positions returns their number, with the border's.
func (an *Analysis) positions() int { return len(an.cols.perm) + an.border }

// endsInBorder reports whether it is a root with a contribution block.
func (node *supernode) endsInBorder() bool { return node.parent == nobody && node.contribution > 0 }

// findBorderSources is findSources for the border.
func (c *computation[T]) findBorderSources(m *Matrix) {
	b, positions := m.border, make([]int32, c.border)
	for k := range positions {
		positions[k] = int32(len(c.cols.perm) + k)
	}
	right := source{b.Right, c.rows.perm, positions, m.Row, b.col}
	c.borderSources = []source{front.Lower: {b.Below, c.cols.perm, positions, m.Col, b.row}, front.Upper: right}
	if m.symmetric {
		c.borderSources = []source{front.Lower: right}
	}
}

// collectBorder adds up what the roots have left, in their order.
func (c *computation[T]) collectBorder(b *scaledBorder) {
	clear(b.Update)
	for s := range c.supernodes {
		node, f := &c.supernodes[s], c.pending[s]
		if !node.endsInBorder() {
			continue
		}
		rows := c.rowsBelow(node)
		for p, position := range rows {
			i := int(position) - len(c.cols.perm)
			for q, position := range rows {
				j := int(position) - len(c.cols.perm)
				b.Update[i*c.border+j] += float64(*f.At(f.Summed+p, f.Summed+q)) / b.row[i] / b.col[j]
			}
		}
	}
	b.Computed = true
}
