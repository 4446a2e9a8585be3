// Command gen writes the AVX2 kernels of package dist.
package main

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fei-go/fei-go/internal/kernel/emit"
)

// lookAhead is how many bytes ahead the values are prefetched. A kernel reads a few short rows side
// by side, which the processor does not see as one stream.
const lookAhead = 4096

func main() {
	for rows := 1; rows <= 3; rows++ {
		same("sameAVX", rows, 1)
		same("sameTwoAVX", rows, 2)
	}
	fourShifted("fourShiftedAVX", 1)
	fourShifted("fourShiftedTwoAVX", 2)
	residual()
	sign := build.ConstData("sign", operand.U64(1<<63))
	preciseResidual(sign)
	scaledSizes(sign)
	build.Generate()
}

// kernel holds the registers of a rowsProduct, which is at column k.
type kernel struct {
	cols, k, left, ahead reg.Register
	y, x, rows           []reg.Register
}

func newKernel(name string, rows, vectors int) kernel {
	emit.Function(name, "func("+[]string{"y, x", "y, x, y2, x2"}[vectors-1]+", values []float64, cols []int32, stride, first int)")
	p := kernel{cols: emit.Base("cols")}
	first := emit.Argument("first")
	build.SHLQ(operand.U8(3), first)
	for v, suffix := range []string{"", "2"}[:vectors] {
		p.y, p.x = append(p.y, emit.Base("y"+suffix)), append(p.x, emit.Base("x"+suffix))
		build.SUBQ(first, p.x[v])
	}
	p.rows = emit.Rows(emit.Base("values"), emit.Argument("stride"), rows)
	p.k, p.left, p.ahead = build.GP64(), emit.Length("cols"), emit.Base("values")
	build.XORQ(p.k, p.k)
	return p
}

func (p kernel) value(row, offset int) operand.Mem {
	return operand.Mem{Base: p.rows[row], Index: p.k, Scale: 8, Disp: 8 * offset}
}

// factors returns the place of a column in each x.
func (p kernel) factors(offset int) (places []operand.Mem) {
	j := build.GP64()
	build.MOVLQSX(operand.Mem{Base: p.cols, Index: p.k, Scale: 4, Disp: 4 * offset}, j)
	for _, x := range p.x {
		places = append(places, emit.Indexed(x, j, 8))
	}
	return places
}

// each emits a loop that runs body on every whole group of the columns that are left.
func (p kernel) each(label string, group int, body func()) {
	build.JMP(operand.LabelRef(label + "_test"))
	build.Label(label)
	bytes := 8 * group * len(p.rows)
	emit.Prefetch(emit.At(p.ahead, lookAhead), bytes)
	build.ADDQ(operand.U8(bytes), p.ahead)
	body()
	build.ADDQ(operand.U8(group), p.k)
	build.SUBQ(operand.U8(group), p.left)
	build.Label(label + "_test")
	build.CMPQ(p.left, operand.U8(group))
	build.JGE(operand.LabelRef(label))
}

func zeros(count int) []reg.VecVirtual {
	sums := make([]reg.VecVirtual, count)
	for i := range sums {
		sums[i] = emit.Zero()
	}
	return sums
}

// same gathers 4 values of each x at a time, for all the rows.
func same(name string, rows, vectors int) {
	p, sums := newKernel(fmt.Sprint(name, rows), rows, vectors), zeros(vectors*rows)
	p.each("four", 4, func() {
		factors := make([]reg.VecVirtual, vectors)
		for lane := range 4 {
			for v, place := range p.factors(lane) {
				next := build.YMM()
				build.VBROADCASTSD(place, next)
				if lane == 0 {
					factors[v] = next
				} else {
					build.VBLENDPD(operand.U8(1<<lane), next, factors[v], factors[v])
				}
			}
		}
		for k, sum := range sums {
			build.VFMADD231PD(p.value(k%rows, 0), factors[k/rows], sum)
		}
	})
	for _, sum := range sums {
		upper := build.XMM()
		build.VEXTRACTF128(operand.U8(1), sum, upper)
		build.VADDPD(upper, sum.AsX(), sum.AsX())
		build.VHADDPD(sum.AsX(), sum.AsX(), sum.AsX())
	}
	p.each("one", 1, func() {
		for v, place := range p.factors(0) {
			factor := build.XMM()
			build.VMOVSD(place, factor)
			for row, sum := range sums[v*rows:][:rows] {
				build.VFMADD231SD(p.value(row, 0), factor, sum.AsX())
			}
		}
	})
	for k, sum := range sums {
		build.VMOVSD(sum.AsX(), emit.At(p.y[k/rows], 8*(k%rows)))
	}
	emit.Leave()
}

// fourShifted gives each row a lane, so that x needs no gathering; the values are transposed instead.
// It takes as many fours as y has.
func fourShifted(name string, vectors int) {
	p, fours := newKernel(name, 4, vectors), emit.Length("y")
	build.SHRQ(operand.U8(2), fours)
	emit.CountDown("four", fours, func() {
		p.fourRows()
		bytes := emit.Argument("stride")
		build.SHLQ(operand.U8(5), bytes)
		for _, row := range p.rows {
			build.ADDQ(bytes, row)
		}
		build.MOVQ(p.rows[0], p.ahead)
		for _, pointer := range slices.Concat(p.x, p.y) {
			emit.Advance(pointer, 32)
		}
		build.ADDQ(p.k, p.left)
		build.XORQ(p.k, p.k)
	})
	emit.Leave()
}

func (p kernel) fourRows() {
	sums := zeros(2 * len(p.x))
	loadPairs := func(offset int) (even, odd reg.VecVirtual) {
		even, odd = build.YMM(), build.YMM()
		for row, pairs := range []reg.VecVirtual{even, odd} {
			build.VMOVUPD(p.value(row, offset), pairs.AsX())
			build.VINSERTF128(operand.U8(1), p.value(row+2, offset), pairs, pairs)
		}
		return even, odd
	}
	column := build.YMM()
	addColumn := func(offset int) {
		for v, factors := range p.factors(offset) {
			build.VFMADD231PD(factors, column, sums[2*v+offset])
		}
	}
	p.each("two", 2, func() {
		even, odd := loadPairs(0)
		build.VUNPCKLPD(odd, even, column)
		addColumn(0)
		build.VUNPCKHPD(odd, even, column)
		addColumn(1)
	})
	p.each("last", 1, func() {
		even, odd := loadPairs(-1)
		build.VUNPCKHPD(odd, even, column)
		addColumn(0)
	})
	for v, y := range p.y {
		build.VADDPD(sums[2*v+1], sums[2*v], sums[2*v])
		build.VMOVUPD(sums[2*v], emit.At(y, 0))
	}
}
