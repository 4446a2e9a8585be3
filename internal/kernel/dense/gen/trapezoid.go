package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fei-go/fei-go/internal/kernel/emit"
)

// The substitutions with a trapezoid, for float64 and AVX-512. They work on 8 rows at a time, under the mask K1.

const (
	trapezoidSignature = "func(width, rows int, top, below []T, x *T)"
	slabRows           = 8 * tileVectors
)

func copyOf(r reg.Register) reg.GPVirtual {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func times(a, b reg.Register) reg.GPVirtual {
	c := copyOf(a)
	build.IMULQ(b, c)
	return c
}

func shifted(r reg.Register, bits uint8) reg.GPVirtual {
	c := copyOf(r)
	build.SHLQ(operand.U8(bits), c)
	return c
}

// maskRows sets K1 to the first so many rows, which are at most a slab's.
func maskRows(rows reg.Register) {
	bits := build.GP64()
	build.MOVQ(operand.I32(-1), bits)
	build.BZHIQ(rows, bits, bits)
	build.KMOVW(bits.As32(), reg.K1)
}

// eachVectorBelow emits body for every 8 rows of the rectangle. It gets their place in a column, the bytes between the
// columns, and their part of x.
func eachVectorBelow(column reg.Register, body func(a, stride, y reg.Register)) {
	slab, y, rows, width := emit.Base("below"), emit.Argument("x"), emit.Argument("rows"), emit.Argument("width")
	build.LEAQ(emit.Indexed(y, width, 8), y)
	build.TESTQ(rows, rows)
	build.JZ(operand.LabelRef("slabsDone"))
	build.Label("slab")
	height := build.GP64()
	build.MOVQ(operand.U32(slabRows), height)
	build.CMPQ(rows, height)
	build.CMOVQLT(rows, height)
	stride, a := shifted(height, 3), copyOf(slab)
	if column != nil {
		build.ADDQ(times(stride, column), a)
	}
	build.Label("vector")
	maskRows(height)
	body(a, stride, y)
	emit.Advance(a, 64)
	emit.Advance(y, 64)
	build.SUBQ(operand.U8(8), height)
	build.JG(operand.LabelRef("vector"))
	build.IMULQ(emit.Parameter("width"), stride)
	build.ADDQ(stride, slab)
	build.SUBQ(operand.U8(slabRows), rows)
	build.JG(operand.LabelRef("slab"))
	build.Label("slabsDone")
}

// subColumns sets Z0 to 8 rows of y - A x for so many columns, and moves a past them. It uses count up.
func (t target) subColumns(label string, a, stride, count, y, ahead reg.Register) {
	const ways = 4 // independent sums, to hide the latency of adding
	for way := range ways {
		t.zero(t.vector(way))
	}
	x := emit.Argument("x")
	columns := func(n int) {
		emit.Prefetch(emit.At(ahead, 0), 64*n)
		for way := range n {
			t.broadcast(emit.At(x, 8*way), reg.Z4)
			t.mulAdd(emit.At(a, 0), reg.Z4, reg.K1, t.vector(way))
			build.ADDQ(stride, a)
		}
		emit.Advance(x, 8*n)
		emit.Advance(ahead, 64*n)
	}
	groups := copyOf(count)
	build.SHRQ(operand.U8(2), groups)
	build.ANDQ(operand.U8(ways-1), count)
	repeat(label+"Group", groups, func() { columns(ways) })
	repeat(label+"Rest", count, func() { columns(1) })
	t.add(reg.Z1, reg.Z0, reg.Z0)
	t.add(reg.Z3, reg.Z2, reg.Z2)
	t.add(reg.Z2, reg.Z0, reg.Z0)
	build.VMOVUPD_Z(emit.At(y, 0), reg.K1, reg.Z1)
	t.sub(reg.Z0, reg.Z1, reg.Z0)
}

func (t target) forward() {
	t.function("forward", trapezoidSignature)
	a, y, ahead := emit.Base("top"), emit.Argument("x"), emit.Base("top")
	emit.Advance(ahead, streamAhead)
	lo, n := build.GP64(), emit.Argument("width")
	build.XORQ(lo, lo)
	build.DECQ(n)
	build.ANDQ(operand.U8(7), n)
	build.INCQ(n)

	build.Label("strip")
	maskRows(n)
	stride := shifted(n, 3)
	t.subColumns("strip", a, stride, copyOf(lo), y, ahead)
	build.ADDQ(n, lo)
	build.KMOVW(reg.K1, reg.K2)
	lane := build.GP64()
	build.XORQ(lane, lane)
	build.DECQ(n)
	build.SUBQ(operand.U8(8), a) // to where the column's row 0 would be
	repeat("corner", n, func() {
		build.KSHIFTLW(operand.U8(1), reg.K2, reg.K2)
		build.KANDW(reg.K1, reg.K2, reg.K2)
		build.VPBROADCASTQ(lane, reg.Z1)
		build.VPERMPD(reg.Z0, reg.Z1, reg.Z1)
		build.VFNMADD231PD(emit.At(a, 0), reg.Z1, reg.K2, reg.Z0)
		build.LEAQ(emit.Indexed(a, n, 8).Offset(-8), a)
		build.INCQ(lane)
	})
	t.move(reg.Z0, reg.K1, emit.At(y, 0))
	build.ADDQ(stride, a)
	build.ADDQ(stride, y)
	emit.Prefetch(emit.At(ahead, 0), 64*8)
	build.LEAQ(emit.Indexed(ahead, stride, 8), ahead)
	build.MOVQ(operand.U32(8), n)
	build.CMPQ(lo, emit.Parameter("width"))
	build.JL(operand.LabelRef("strip"))

	build.MOVQ(emit.Base("below"), ahead)
	emit.Advance(ahead, streamAhead)
	eachVectorBelow(nil, func(a, stride, y reg.Register) {
		t.subColumns("below", copyOf(a), stride, emit.Argument("width"), y, ahead)
		t.move(reg.Z0, reg.K1, emit.At(y, 0))
	})
	emit.Leave()
}

// deal is one of the three stages of a transposition. It gives the lanes of a and b whose number has a 0 in the stage's
// bit to even, and the others to odd.
func deal(stage int, a, b, even, odd reg.VecPhysical) {
	if stage == 0 {
		build.VUNPCKLPD(b, a, even)
		build.VUNPCKHPD(b, a, odd)
		return
	}
	build.VSHUFF64X2(operand.U8(0x88), b, a, even)
	build.VSHUFF64X2(operand.U8(0xdd), b, a, odd)
}

// eachColumn emits body for the first n of 8 columns.
func eachColumn(label string, n reg.Register, body func(j int)) {
	for j := range 8 {
		if j > 0 {
			build.CMPQ(n, operand.U8(uint8(j)))
			build.JEQ(operand.LabelRef(label + "Done"))
		}
		body(j)
	}
	build.Label(label + "Done")
}

// backward takes the strips from the last. Column j of a strip's is summed in Z[j].
func (t target) backward() {
	t.function("backward", trapezoidSignature)
	lo, n, ahead := emit.Argument("width"), build.GP64(), emit.Base("top")
	prefetch := func() { // the factors that lie before these, as they are solved with next
		build.SUBQ(operand.U32(64*8), ahead)
		emit.Prefetch(emit.At(ahead, 0), 64*8)
	}

	build.Label("strip")
	build.MOVQ(operand.U32(8), n)
	build.CMPQ(lo, n)
	build.CMOVQLT(lo, n)
	build.SUBQ(n, lo)
	for j := range 8 {
		t.zero(t.vector(j))
	}
	eachVectorBelow(lo, func(a, stride, y reg.Register) {
		prefetch()
		build.VMOVUPD_Z(emit.At(y, 0), reg.K1, reg.Z8)
		column := copyOf(a)
		eachColumn("below", n, func(j int) {
			t.mulAdd(emit.At(column, 0), reg.Z8, reg.K1, t.vector(j))
			build.ADDQ(stride, column)
		})
	})

	strip, end, hi, x := emit.Base("top"), emit.Argument("width"), copyOf(lo), emit.Argument("x")
	build.LEAQ(emit.Indexed(strip, emit.Length("top"), 8), strip)
	build.ADDQ(n, hi)
	build.JMP(operand.LabelRef("laterTest"))
	build.Label("later")
	prefetch()
	build.SUBQ(shifted(end, 6), strip)
	emit.Advance(strip, 8*(64-28)) // its corner is no square
	build.SUBQ(operand.U8(8), end)
	t.move(emit.Indexed(x, end, 8), reg.Z8)
	tile := shifted(lo, 6)
	build.ADDQ(strip, tile)
	eachColumn("tile", n, func(j int) { t.mulAdd(emit.At(tile, 64*j), reg.Z8, t.vector(j)) })
	build.Label("laterTest")
	build.CMPQ(end, hi)
	build.JG(operand.LabelRef("later"))

	for stage := range 3 {
		for j := range 4 >> stage {
			deal(stage, t.vector(2*j), t.vector(2*j+1), reg.Z8, reg.Z9)
			t.add(reg.Z8, reg.Z9, t.vector(j))
		}
	}
	maskRows(n)
	build.VMOVUPD_Z(emit.Indexed(x, lo, 8), reg.K1, reg.Z16)
	build.VSUBPD_Z(reg.Z0, reg.Z16, reg.K1, reg.Z16)
	prefetch()
	t.backwardCorner(strip, n)
	t.move(reg.Z16, reg.K1, emit.Indexed(x, lo, 8))
	build.TESTQ(lo, lo)
	build.JNZ(operand.LabelRef("strip"))
	emit.Leave()
}

// backwardCorner solves for Z16 with the transpose of the n × n corner that ends at a.
func (t target) backwardCorner(a, n reg.Register) {
	entries := times(n, n)
	build.SUBQ(n, entries)
	build.SUBQ(shifted(entries, 2), a)
	for j := range 7 {
		build.KSHIFTLW(operand.U8(uint8(j+1)), reg.K1, reg.K2)
		build.KANDW(reg.K1, reg.K2, reg.K2)
		build.VMOVUPD_Z(emit.At(a, -8), reg.K2, t.vector(j)) // from where the column's row 0 would be
		build.LEAQ(emit.Indexed(a, n, 8).Offset(-8*(j+2)), a)
	}
	t.zero(reg.Z7)
	for stage := range 3 { // the rows end up in Z8 to Z15
		from, to := stage%2*8, 8-stage%2*8
		for j := range 4 {
			deal(stage, t.vector(from+2*j), t.vector(from+2*j+1), t.vector(to+j), t.vector(to+4+j))
		}
	}
	lane := build.GP64()
	for i := 7; i > 0; i-- {
		done := fmt.Sprint("row", i)
		build.CMPQ(n, operand.U8(uint8(i)))
		build.JLE(operand.LabelRef(done))
		build.MOVQ(operand.U32(i), lane)
		build.VPBROADCASTQ(lane, reg.Z0)
		build.VPERMPD(reg.Z16, reg.Z0, reg.Z0)
		build.VFNMADD231PD(t.vector(8+i), reg.Z0, reg.Z16)
		build.Label(done)
	}
}
