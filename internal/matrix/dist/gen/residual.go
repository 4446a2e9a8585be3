package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fei-go/fei-go/internal/kernel/emit"
)

// sameLink is dist's same.
const sameLink = 1

// rowWalk goes through all the rows of a matrix. Its columns and values point at the next entry.
type rowWalk struct{ i, start, cols, values, x reg.Register }

func newRowWalk() rowWalk {
	w := rowWalk{build.GP64(), emit.Base("start"), emit.Base("cols"), emit.Base("values"), emit.Base("x")}
	build.XORQ(w.i, w.i)
	return w
}

// length returns that of the present row.
func (w rowWalk) length() reg.Register {
	n := build.GP64()
	build.MOVQ(emit.Indexed(w.start, w.i, 8).Offset(8), n)
	build.SUBQ(emit.Indexed(w.start, w.i, 8), n)
	return n
}

// factor returns the place in x of a coming column.
func (w rowWalk) factor(offset int) operand.Mem {
	j := build.GP64()
	build.MOVLQSX(emit.At(w.cols, 4*offset), j)
	return emit.Indexed(w.x, j, 8)
}

func (w rowWalk) fourFactors() reg.VecVirtual {
	factors := emit.Broadcast(w.factor(0))
	for lane := 1; lane < 4; lane++ {
		build.VBLENDPD(operand.U8(1<<lane), emit.Broadcast(w.factor(lane)), factors, factors)
	}
	return factors
}

// each emits a loop that runs body on so many groups of entries, and uses the count up.
func (w rowWalk) each(label string, count reg.Register, group int, body func()) {
	emit.Repeat(label, count, func() {
		body()
		emit.Advance(w.cols, 4*group)
		emit.Advance(w.values, 8*group)
	})
}

// split divides a length into fours, and leaves the rest in it.
func split(length reg.Register) (fours reg.Register) {
	fours = build.GP64()
	build.MOVQ(length, fours)
	build.SHRQ(operand.U8(2), fours)
	build.ANDQ(operand.U8(3), length)
	return fours
}

// next moves on by so many rows, and back to the label "row" unless that was the last.
func (w rowWalk) next(rows int) {
	build.ADDQ(operand.U8(uint8(rows)), w.i)
	build.CMPQ(w.i, emit.Length("r"))
	build.JL(operand.LabelRef("row"))
}

// residual takes up to three rows with the same columns at a time.
func residual() {
	emit.Function("residualAVX", "func(r, b, x, values []float64, cols []int32, start []int, links []uint8)")
	w, links := newRowWalk(), emit.Base("links")
	build.Label("row")
	length := w.length()
	for rows := 1; rows <= 3; rows++ {
		more := fmt.Sprint("more", rows)
		if rows < 3 {
			build.CMPB(emit.Indexed(links, w.i, 1).Offset(rows), operand.U8(sameLink))
			build.JEQ(operand.LabelRef(more))
		}
		w.subtractRows(rows, length)
		if rows < 3 {
			build.Label(more)
		}
	}
}

func (w rowWalk) subtractRows(rows int, length reg.Register) {
	stride, sums := build.GP64(), zeros(rows)
	build.LEAQ(operand.Mem{Base: length, Index: length, Scale: 1}, stride)
	build.SHLQ(operand.U8(2), stride)
	value := func(row int) operand.Mem {
		if row == 0 {
			return emit.At(w.values, 0)
		}
		return emit.Indexed(w.values, stride, uint8(row))
	}
	ahead := build.GP64()
	build.LEAQ(emit.At(w.values, lookAhead), ahead)
	w.each(fmt.Sprint("four", rows), split(length), 4, func() {
		if rows == 3 { // a solid's, which may be too large for the caches
			emit.Prefetch(emit.At(ahead, 0), 32*rows)
			emit.Advance(ahead, 32*rows)
		}
		factors := w.fourFactors()
		for row, sum := range sums {
			build.VFMADD231PD(value(row), factors, sum)
		}
	})
	for _, sum := range sums {
		other := build.XMM()
		build.VEXTRACTF128(operand.U8(1), sum, other)
		build.VADDPD(other, sum.AsX(), sum.AsX())
		build.VUNPCKHPD(sum.AsX(), sum.AsX(), other)
		build.VADDSD(other, sum.AsX(), sum.AsX())
	}
	w.each(fmt.Sprint("one", rows), length, 1, func() {
		factor := build.XMM()
		build.VMOVSD(w.factor(0), factor)
		for row, sum := range sums {
			build.VFMADD231SD(value(row), factor, sum.AsX())
		}
	})
	r, b := emit.Base("r"), emit.Base("b")
	for row, sum := range sums {
		load := build.XMM()
		build.VMOVSD(emit.Indexed(b, w.i, 8).Offset(8*row), load)
		build.VSUBSD(sum.AsX(), load, load)
		build.VMOVSD(load, emit.Indexed(r, w.i, 8).Offset(8*row))
	}
	if rows > 1 {
		build.LEAQ(value(rows-1), w.values)
		build.SHRQ(operand.U8(1), stride)
		build.LEAQ(emit.Indexed(w.cols, stride, uint8(rows-1)), w.cols)
	}
	w.next(rows)
	emit.Leave()
}

// doubleDouble is dist's DoubleDouble in each lane, with a sum of sizes.
type doubleDouble struct{ high, low, size reg.Register }

type instruction = func(...operand.Op)

// like returns the result of an instruction, in a register as wide as the sum's.
func (s doubleDouble) like(do instruction, operands ...operand.Op) reg.Register {
	var to reg.Register = build.XMM()
	if s.high.Size() == 32 {
		to = build.YMM()
	}
	do(append(operands, to)...)
	return to
}

// add adds a term, and its rounding error, by Knuth's two-sum.
func (s doubleDouble) add(term, lost, size reg.Register) {
	high := s.like(build.VADDPD, term, s.high)
	taken := s.like(build.VSUBPD, s.high, high)
	rest := s.like(build.VADDPD, s.like(build.VSUBPD, s.like(build.VSUBPD, taken, high), s.high), s.like(build.VSUBPD, taken, term))
	build.VADDPD(s.like(build.VADDPD, lost, rest), s.low, s.low)
	build.VMOVAPD(high, s.high)
	build.VADDPD(size, s.size, s.size)
}

func (s doubleDouble) addProduct(a, x, sign reg.Register) {
	product := s.like(build.VMULPD, a, x)
	build.VFMSUB213PD(product, a, x)
	s.add(product, x, s.like(build.VANDNPD, product, sign))
}

// preciseResidual sums A x in four lanes, then in one, and takes it from b last.
func preciseResidual(signBit operand.Mem) {
	emit.Function("preciseResidualAVX", "func(r, sizes, b, x, values []float64, cols []int32, start []int)")
	w, sign := newRowWalk(), emit.Broadcast(signBit)
	build.Label("row")
	length, high, low, size := w.length(), emit.Zero(), emit.Zero(), emit.Zero()
	wide, sum, fours := doubleDouble{high, low, size}, doubleDouble{high.AsX(), low.AsX(), size.AsX()}, split(length)
	build.TESTQ(fours, fours)
	build.JZ(operand.LabelRef("short"))
	w.each("four", fours, 4, func() { wide.addProduct(wide.like(build.VMOVUPD, emit.At(w.values, 0)), w.fourFactors(), sign) })
	upper := func(v reg.Register) reg.Register {
		half := build.XMM()
		build.VEXTRACTF128(operand.U8(1), v, half)
		return half
	}
	sum.add(upper(high), upper(low), upper(size))
	second := func(v reg.Register) reg.Register { return sum.like(build.VUNPCKHPD, v, v) }
	sum.add(second(sum.high), second(sum.low), second(sum.size))
	build.Label("short")
	w.each("one", length, 1, func() {
		sum.addProduct(sum.like(build.VMOVSD, emit.At(w.values, 0)), sum.like(build.VMOVSD, w.factor(0)), sign.AsX())
	})
	at := func(vector string) operand.Mem { return emit.Indexed(emit.Base(vector), w.i, 8) }
	none := emit.Zero().AsX()
	build.VMOVSD(sum.size, at("sizes"))
	sum.add(sum.like(build.VXORPD, sign.AsX(), sum.like(build.VMOVSD, at("b"))), none, none)
	build.VMOVSD(sum.like(build.VSUBPD, sum.like(build.VADDPD, sum.high, sum.low), none), at("r"))
	w.next(1)
	emit.Leave()
}

// scaledSizes has the sums in r, the factors of the rows in b, and those of the columns in x.
func scaledSizes(signBit operand.Mem) {
	emit.Function("scaledSizesAVX", "func(r, b, x, values []float64, cols []int32, start []int) float64")
	w, sign, largest := newRowWalk(), emit.Broadcast(signBit), emit.Zero()
	build.Label("row")
	length, sum, size := w.length(), emit.Zero(), build.YMM()
	factor := emit.Broadcast(emit.Indexed(emit.Base("b"), w.i, 8))
	add := func(size, columns reg.VecVirtual) {
		build.VANDNPD(size, sign, size)
		build.VMULPD(factor, size, size)
		build.VMULPD(columns, size, size)
		build.VADDPD(size, sum, sum)
		build.VMAXPD(largest, size, largest)
	}
	w.each("four", split(length), 4, func() {
		build.VMOVUPD(emit.At(w.values, 0), size)
		add(size, w.fourFactors())
	})
	w.each("one", length, 1, func() {
		one, spread := emit.Broadcast(emit.At(w.values, 0)), emit.Broadcast(w.factor(0))
		build.VBLENDPD(operand.U8(1), one, emit.Zero(), one)
		add(one, spread)
	})
	emit.Fold(build.VADDPD, sum)
	build.VMOVSD(sum.AsX(), emit.Indexed(emit.Base("r"), w.i, 8))
	w.next(1)
	emit.Fold(build.VMAXPD, largest)
	build.Store(largest.AsX(), build.ReturnIndex(0))
	emit.Leave()
}
