package amg

import (
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/precond/amg/kernel"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// convert stores the scaled matrix and the inverses of its diagonal blocks in float32. It grades the
// stage's links and sums the sizes in its rows, where the stage has room for those. Collective.
func (l *level) convert(team *par.Team, s *stage) {
	workers := make([]perThread[converter], team.Size())
	team.Chunks(s.a.owned, nodeChunk, func(worker, lo, hi int) {
		c := &workers[worker].value
		c.level, c.stage = l, s
		if c.slices, _ = l.matrix.(*kernel.Slices); l.range16() > 0 {
			c.slices.Draft(&c.draft, lo, hi)
			defer c.slices.Commit(&c.draft)
			c.slices = &c.draft
		}
		for i := lo; i < hi; i++ {
			grades := resize(&c.grades, len(s.a.Row(i)))
			if s.links != nil {
				grades = s.links[s.a.Start[i]:s.a.Start[i+1]]
			}
			var size float32
			if l.size == 1 {
				size = c.scalarRow(i, grades)
			} else {
				size = c.blockRow(i, grades)
			}
			c.largest = max(c.largest, size)
			if s.rowSizes != nil {
				s.rowSizes[i] = size
			}
		}
	})
	l.largest = 1
	for _, c := range workers {
		l.largest = max(l.largest, c.value.largest-1)
	}
	l.largest = float32(comm.Reduce(l.Comm, float64(l.largest), comm.Max))
}

// range16 returns the largest entry that the matrix holds if it is rounded to 16 bits, and else 0.
func (l *level) range16() float32 {
	if slices, scalar := l.matrix.(*kernel.Slices); scalar {
		return slices.Range()
	}
	return 0
}

// widen undoes that rounding, and leaves the matrix without values. It tells the arena if memory lacks.
func (l *level) widen(memory *arena) {
	if slices, scalar := l.matrix.(*kernel.Slices); scalar {
		memory.adopt(func() {}, slices.Widen())
	}
}

// converter is one thread's share of convert. Its methods return the largest sum, over the unknowns of the
// node, of the sizes of the entries that join it to the same unknown of any node.
type converter struct {
	level *level
	*stage
	largest  float32 // of those sums
	diagonal int     // its place in the last row

	slices *kernel.Slices // where scalar rows go
	draft  kernel.Slices

	row    []float64
	blocks []float32
	grades []strength
}

func (c *converter) scalarRow(i int, grades []strength) (size float32) {
	l, a := c.level, c.a
	cols, values := a.Row(i), a.val[a.Start[i]:a.Start[i+1]]
	lane, stride := c.slices.Lane(i, len(cols)), kernel.LaneStride
	inPlace := lane != nil
	if !inPlace {
		lane, stride = resize(&c.blocks, len(cols)), 1
	}
	size = kernel.ScaleRow(lane, stride, grades, cols, values, l.scale, l.scale[i])
	if !inPlace {
		c.slices.Set(i, cols, lane)
	}
	if uint(c.diagonal) >= uint(len(cols)) || cols[c.diagonal] != int32(i) {
		c.diagonal = slices.Index(cols, int32(i))
	}
	l.inverse[i] = 0
	if c.diagonal >= 0 {
		grades[c.diagonal], l.inverse[i] = 0, lane[c.diagonal*stride] // 1, -1 or 0
	}
	return size
}

func (c *converter) blockRow(i int, grades []strength) (size float32) {
	l, area := c.level, c.a.size*c.a.size
	c.a.prefetch(i + 2)
	row := c.a.row(i, &c.row)
	blocks, inverse := resize(&c.blocks, len(row.Col)*area), l.inverse[i*area:][:area]
	scaleBlocks(blocks, grades, row, l.scale, i, l.size)
	l.matrix.Set(i, row.Col, blocks)
	if n := slices.Index(row.Col, int32(i)); n >= 0 {
		grades[n] = 0
		invertBlock(inverse, blocks[n*area:][:area], l.size)
	} else {
		clear(inverse)
	}
	for k := 0; k < area && c.rowSizes != nil; k += l.size + 1 {
		var sum float32
		for place := k; place < len(blocks); place += area {
			sum += max(blocks[place], -blocks[place])
		}
		size = max(size, sum)
	}
	return size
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
	var storage [kernel.MaxBlock * kernel.MaxBlock]float64
	m := storage[:len(block)]
	for k, v := range block {
		m[k] = float64(v)
	}
	for k := 0; k < len(block); k += size + 1 {
		if block[k] == 0 {
			m[k] = 1
		}
	}
	usable := dense.Invert(m, size, func(k int, pivot float64) bool {
		diagonal := float64(block[k*size+k])
		return diagonal == 0 || !(pivot*diagonal < smallestPivot)
	})
	clear(inverse)
	for k := 0; usable && k < len(m); k++ {
		inverse[k] = float32(m[k])
	}
	for k := 0; k < len(block); k += size + 1 {
		if !usable || block[k] == 0 {
			inverse[k] = block[k]
		}
	}
}
