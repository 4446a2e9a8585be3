package amg

import (
	"slices"

	"github.com/fei-go/fei-go/internal/amg/kernel"
	"github.com/fei-go/fei-go/internal/par"
)

// convert stores the scaled matrix and the inverses of its diagonal blocks in float32, and grades
// the links unless that is nil.
func (l *level) convert(team *par.Team, a *operator, links []strength) {
	type scratch struct {
		row    []float64
		blocks []float32
		grades []strength
	}
	scratches := make([]own[scratch], team.Size())
	area := a.size * a.size
	team.Chunks(a.owned, nodeChunk, func(worker, lo, hi int) {
		s := &scratches[worker].value
		for i := lo; i < hi; i++ {
			a.prefetch(i + 2)
			row := a.row(i, &s.row)
			grades := resize(&s.grades, len(row.Col))
			if links != nil {
				grades = links[a.Start[i]:a.Start[i+1]]
			}
			blocks := resize(&s.blocks, len(row.Col)*area)
			switch a.size {
			case 1:
				scaleScalars(blocks, grades, row, l.scale, i)
			default:
				scaleBlocks(blocks, grades, row, l.scale, i, a.size)
			}
			l.matrix.Set(i, row.Col, blocks)
			if n := slices.Index(row.Col, int32(i)); n >= 0 {
				grades[n] = 0
				invertBlock(l.inverse[i*area:][:area], blocks[n*area:][:area], a.size)
			} else {
				clear(l.inverse[i*area:][:area])
			}
		}
	})
}

func scaleScalars(scaled []float32, grades []strength, row kernel.Row, scale []float64, i int) {
	own, values := scale[i], row.Val[:len(row.Col)]
	scaled, grades = scaled[:len(values)], grades[:len(values)]
	for n, j := range row.Col {
		v := float32(own * values[n] * scale[j])
		scaled[n], grades[n] = v, strengthOf(v*v)
	}
}

func scaleBlocks(blocks []float32, grades []strength, row kernel.Row, scale []float64, i, size int) {
	own := scale[i*size:][:size]
	for n, j := range row.Col {
		block, other, values := blocks[n*size*size:], scale[int(j)*size:][:size], row.Val[n*row.BlockStride:]
		var norm float32
		for r, left := range own {
			for c, v := range values[r*row.RowStride:][:len(other)] {
				scaled := float32(left * v * other[c])
				block[c*size+r] = scaled
				norm += scaled * scaled
			}
		}
		grades[n] = strengthOf(norm)
	}
}

// invertBlock inverts a scaled diagonal block, apart from its zero rows and columns. If float32
// cannot hold the inverse well, that of the diagonal stands in.
func invertBlock(inverse, block []float32, size int) {
	const smallestPivot = 1e-5
	if size == 1 {
		inverse[0] = block[0] // 1, -1 or 0
		return
	}
	var storage [kernel.MaxBlock * kernel.MaxBlock]float64
	m := storage[:len(block)]
	for k, v := range block {
		m[k] = float64(v)
	}
	for p := range size {
		pivotRow := m[p*size:][:size]
		pivot := pivotRow[p]
		if block[p*size+p] == 0 {
			continue
		}
		if pivot*float64(block[p*size+p]) < smallestPivot {
			clear(inverse)
			for k := 0; k < len(block); k += size + 1 {
				inverse[k] = block[k]
			}
			return
		}
		pivotRow[p], pivot = 1, 1/pivot
		for c := range pivotRow {
			pivotRow[c] *= pivot
		}
		for r := range size {
			if factor := m[r*size+p]; r != p {
				m[r*size+p] = 0
				for c, v := range pivotRow {
					m[r*size+c] -= factor * v
				}
			}
		}
	}
	for k, v := range m {
		inverse[k] = float32(v)
	}
}
