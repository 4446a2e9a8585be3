package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// column is a column of a panel in registers: 4 lanes in each, and perhaps 2 in the last.
type column []reg.VecVirtual

func lanes(modes int) int { return (modes + 1) &^ 1 }

func loadColumn(from operand.Mem, modes int) column {
	var c column
	for lane := 0; lane < modes; lane += 4 {
		part := build.YMM()
		if lanes(modes)-lane == 2 {
			part = build.XMM()
		}
		build.VMOVUPD(from.Offset(8*lane), part)
		c = append(c, part)
	}
	return c
}

func loadPanel(from reg.Register, size, modes int) []column {
	panel := make([]column, size)
	for p := range panel {
		panel[p] = loadColumn(at(from, 8*p*lanes(modes)), modes)
	}
	return panel
}

// addProduct adds left times a block of the given width to panel places[0] of sums, and advances
// places. entry broadcasts entry (p, q) of the block.
func addProduct(sums, places reg.Register, left []column, modes, width int, entry func(p, q int, to reg.VecVirtual)) {
	panel := element(sums, places, 8*lanes(modes)*width)
	for q := range width {
		target := at(panel, 8*q*lanes(modes))
		sum := loadColumn(target, modes)
		for p := range left {
			factor := build.YMM()
			entry(p, q, factor)
			for k, part := range left[p] {
				if part.Size() == factor.Size() {
					build.VFMADD231PD(part, factor, sum[k])
				} else {
					build.VFMADD231PD(part, factor.AsX(), sum[k])
				}
			}
		}
		for k, part := range sum {
			build.VMOVUPD(part, target.Offset(32*k))
		}
	}
	advance(places, 4)
}

// blockRow walks along the blocks of a Row.
type blockRow struct {
	rows        []reg.Register
	blockStride reg.Register
}

func newBlockRow(size int) blockRow {
	r := blockRow{[]reg.Register{base("right")}, build.Load(build.Param("blockStride"), build.GP64())}
	rowStride := build.Load(build.Param("rowStride"), build.GP64())
	for len(r.rows) < size {
		next := build.GP64()
		build.LEAQ(indexed(r.rows[len(r.rows)-1], rowStride, 8), next)
		r.rows = append(r.rows, next)
	}
	return r
}

func (r blockRow) entry(i, j int, to reg.VecVirtual) { build.VBROADCASTSD(at(r.rows[i], 8*j), to) }

func (r blockRow) next() {
	for _, row := range r.rows {
		build.LEAQ(indexed(row, r.blockStride, 8), row)
	}
}

func spread(name string, size, modes int) {
	function(name, "func(sums []float64, places []int32, left, right []float64, blockStride, rowStride int)")
	row, left := newBlockRow(size), loadPanel(base("left"), size, modes)
	sums, places := base("sums"), base("places")
	repeat("block", length("places"), func() {
		addProduct(sums, places, left, modes, size, row.entry)
		row.next()
	})
	finish()
}

func spread32(name string, size, modes int) {
	function(name, "func(sums []float64, places []int32, left []float64, right []float32)")
	right, left := base("right"), loadPanel(base("left"), size, modes)
	sums, places := base("sums"), base("places")
	repeat("block", length("places"), func() {
		addProduct(sums, places, left, modes, modes, func(p, q int, to reg.VecVirtual) {
			build.VBROADCASTSS(at(right, 4*(q*size+p)), to.AsX())
			build.VCVTPS2PD(to.AsX(), to)
		})
		advance(right, 4*size*modes)
	})
	finish()
}

func collect(name string, size, modes int) {
	function(name, "func(sums []float64, places []int32, left, right []float64, blockStride, rowStride int, cols []int32)")
	row := newBlockRow(size)
	sums, places, panels, cols := base("sums"), base("places"), base("left"), base("cols")
	repeat("block", length("places"), func() {
		left := loadPanel(element(panels, cols, 8*size*lanes(modes)), size, modes)
		addProduct(sums, places, left, modes, size, func(p, q int, to reg.VecVirtual) { row.entry(q, p, to) })
		advance(cols, 4)
		row.next()
	})
	finish()
}

// scatter emits the sum of multiples of scalar rows, whose values have the given number of bits.
func scatter(bits int) {
	function(fmt.Sprint("scatterAVX", bits),
		fmt.Sprintf("func(sums []float64, touched, rows []int32, factors []float64, start []int, col []int32, val []float%d) int", bits))
	sums, touched, rows, factors := base("sums"), base("touched"), base("rows"), base("factors")
	start, col, val, count, j := base("start"), base("col"), base("val"), build.GP64(), build.GP64()
	build.XORQ(count, count)
	left := length("rows")
	repeat("row", left, func() {
		const rowsAhead = 8
		ahead := build.GP64()
		build.CMPQ(left, operand.U8(rowsAhead))
		build.JLE(operand.LabelRef("fetched"))
		build.MOVLQSX(at(rows, 4*rowsAhead), ahead)
		build.MOVQ(indexed(start, ahead, 8), ahead)
		for entry := 0; entry < bits/2; entry += 16 { // rows of float64 are the long ones
			build.PREFETCHT0(indexed(col, ahead, 4).Offset(4 * entry))
			for line := 0; line < 2*bits; line += 64 {
				build.PREFETCHT0(indexed(val, ahead, uint8(bits/8)).Offset(entry*bits/8 + line))
			}
		}
		build.Label("fetched")
		k, end, factor, sum := build.GP64(), build.GP64(), build.XMM(), build.XMM()
		build.MOVLQSX(at(rows, 0), j)
		build.MOVQ(indexed(start, j, 8), k)
		build.MOVQ(indexed(start, j, 8).Offset(8), end)
		build.VMOVSD(at(factors, 0), factor)
		build.JMP(operand.LabelRef("test"))
		build.Label("entry")
		build.MOVLQSX(indexed(col, k, 4), j)
		build.CMPQ(indexed(sums, j, 8), operand.U8(0))
		build.JE(operand.LabelRef("list"))
		build.Label("add")
		if bits == 32 {
			build.VCVTSS2SD(indexed(val, k, 4), factor, sum)
		} else {
			build.VMOVSD(indexed(val, k, 8), sum)
		}
		build.VFMADD213SD(indexed(sums, j, 8), factor, sum)
		build.VMOVSD(sum, indexed(sums, j, 8))
		build.INCQ(k)
		build.Label("test")
		build.CMPQ(k, end)
		build.JL(operand.LabelRef("entry"))
		advance(rows, 4)
		advance(factors, 8)
	})
	build.Store(count, build.ReturnIndex(0))
	build.RET()
	build.Label("list")
	build.MOVL(j.As32(), indexed(touched, count, 4))
	build.INCQ(count)
	build.JMP(operand.LabelRef("add"))
}
