package front

// The update is cut into blocks whose rows of L, and of U D, fit the L2 cache together.
const (
	updateRows = 192
	updateCols = 192
)

// update takes L D Uᵀ, for the panel just made, from the rest of the front, and discards the panel's columns.
func (e *Eliminator[T]) update() {
	p := &e.panel
	rest := e.front.Size - p.Start - p.Width
	if p.Width == 0 || rest == 0 {
		return
	}
	team := e.teamFor(rest * rest * (p.Width + 8) / 2)
	if team == nil {
		e.front.Discard(e.out.Eliminated)
		for left := 0; left < rest; left += updateCols {
			e.updateBlock(left, min(rest, left+updateCols), 0, rest)
		}
		return
	}
	// The leftmost blocks are the tallest, and go first. Narrow ones even out a small front, and short ones a large team.
	width, height := updateCols, rest
	for width > 24 && rest < 6*team.Size()*width {
		width /= 2
	}
	if rest < 4*team.Size()*width {
		height = updateRows * (1 + rest*rest/(16*team.Size()*width*updateRows))
	}
	type block struct{ left, top int }
	var blocks []block
	for left := 0; left < rest; left += width {
		for top := left - left%e.Kernels.TileRows; top < rest; top += height {
			blocks = append(blocks, block{left, top})
		}
	}
	team.For(1+len(blocks), func(_, k int) {
		if k == 0 {
			e.front.Discard(e.out.Eliminated)
			return
		}
		b := blocks[k-1]
		e.updateBlock(b.left, min(rest, b.left+width), b.top, min(rest, b.top+height))
	})
}

// updateBlock updates the columns left:right in the rows first:last, both counted from the end of the panel.
func (e *Eliminator[T]) updateBlock(left, right, first, last int) {
	f, k, p := e.front, e.Kernels, &e.panel
	origin := p.Start + p.Width
	for triangle := range f.Triangles {
		l, product := p.rectangle(triangle), e.products[f.opposite(triangle)]
		for top := max(first, left-left%k.TileRows); top < last; top += updateRows {
			bottom := min(last, top+updateRows)
			for j := left; j < min(right, bottom); {
				end := min(right, j&^(k.TileCols-1)+k.TileCols, f.NextGroup(origin+j)-origin)
				i := max(top, j)
				k.SubPacked(f.block(triangle, origin+i, origin+j), l, i, bottom, product, j, end-j)
				j = end
			}
		}
	}
}
