package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lookAhead is how many bytes ahead a matrix's values are prefetched.
const lookAhead = 2048

// multiply emits the product of block rows with a vector. A column of a block is one vector load,
// whose spare lanes hold the next column; the next row's store overwrites what they add up to.
func multiply(name string, height, width int) {
	function(name, "func(y, x, val []float32, col []int32, start []int)")
	y, x, val, col, start, rows := base("y"), base("x"), base("val"), base("col"), base("start"), length("start")
	vector := build.YMM
	if height <= 4 {
		vector = build.XMM
	}
	blockBytes := 4 * height * width
	seek(val, start, blockBytes)
	seek(col, start, 4)
	build.DECQ(rows)
	repeat("row", rows, func() {
		sums := make([]reg.VecVirtual, width)
		for c := range sums {
			sums[c] = vector()
			build.VXORPS(sums[c], sums[c], sums[c])
		}
		repeat("block", step(start), func() {
			for line := 0; line < blockBytes; line += 64 {
				build.PREFETCHT0(at(val, lookAhead+line))
			}
			factors := element(x, col, 4*width)
			for c, sum := range sums {
				factor := vector()
				build.VBROADCASTSS(at(factors, 4*c), factor)
				build.VFMADD231PS(at(val, 4*height*c), factor, sum)
			}
			advance(val, blockBytes)
			advance(col, 4)
		})
		for _, sum := range sums[1:] {
			build.VADDPS(sum, sums[0], sums[0])
		}
		build.VMOVUPS(sums[0], at(y, 0))
		advance(y, 4*height)
	})
	finish()
}

// multiplyScalars emits the product of scalar rows with a vector.
func multiplyScalars() {
	function("multiplyScalarsAVX", "func(y, x, val []float32, col []int32, start []int)")
	y, x, val, col, start, rows := base("y"), base("x"), base("val"), base("col"), base("start"), length("start")
	seek(val, start, 4)
	seek(col, start, 4)
	build.DECQ(rows)
	repeat("row", rows, func() {
		sum, factors, entries, eights := build.YMM(), build.YMM(), step(start), build.GP64()
		build.VXORPS(sum, sum, sum)
		build.MOVQ(entries, eights)
		build.SHRQ(operand.U8(3), eights)
		build.JZ(operand.LabelRef("rest"))
		repeat("eight", eights, func() {
			gather(factors, x, col)
			build.VFMADD231PS(at(val, 0), factors, sum)
			advance(val, 32)
			advance(col, 32)
		})
		build.VEXTRACTF128(operand.U8(1), sum, factors.AsX())
		build.VADDPS(factors.AsX(), sum.AsX(), sum.AsX())
		build.VHADDPS(sum.AsX(), sum.AsX(), sum.AsX())
		build.VHADDPS(sum.AsX(), sum.AsX(), sum.AsX())
		build.ANDQ(operand.U8(7), entries)
		build.Label("rest")
		repeat("one", entries, func() {
			j := build.GP64()
			build.MOVLQSX(at(col, 0), j)
			build.VMOVSS(at(val, 0), factors.AsX())
			build.VFMADD231SS(indexed(x, j, 4), factors.AsX(), sum.AsX())
			advance(val, 4)
			advance(col, 4)
		})
		build.VMOVSS(sum.AsX(), at(y, 0))
		advance(y, 4)
	})
	finish()
}

// multiplySlices emits the product of slices of 8 scalar rows with a vector.
func multiplySlices() {
	function("multiplySlicesAVX", "func(y, x, val []float32, index []int32, termStart, indexStart []int)")
	y, x, val, index := base("y"), base("x"), base("val"), base("index")
	termStart, indexStart, slices := base("termStart"), base("indexStart"), length("termStart")
	seek(val, termStart, 32)
	seek(index, indexStart, 4)
	build.DECQ(slices)
	repeat("slice", slices, func() {
		sum, factors := build.YMM(), build.YMM()
		addTerm := func(indexBytes int) {
			build.PREFETCHT0(at(val, lookAhead))
			build.VFMADD231PS(at(val, 0), factors, sum)
			advance(val, 32)
			advance(index, indexBytes)
		}
		build.VXORPS(sum, sum, sum)
		terms := step(termStart)
		build.CMPQ(terms, step(indexStart))
		build.JNE(operand.LabelRef("scattered"))
		repeat("diagonal", terms, func() {
			j := build.GP64()
			build.MOVLQSX(at(index, 0), j)
			build.VMOVUPS(indexed(x, j, 4), factors)
			addTerm(4)
		})
		build.JMP(operand.LabelRef("store"))
		build.Label("scattered")
		repeat("term", terms, func() {
			build.PREFETCHT0(at(index, lookAhead))
			gather(factors, x, index)
			addTerm(32)
		})
		build.Label("store")
		build.VMOVUPS(sum, at(y, 0))
		advance(y, 32)
	})
	finish()
}

// gather loads x at 8 indices. Broadcasts and blends beat the gather instruction on many processors.
func gather(result reg.VecVirtual, x, index reg.Register) {
	for lane := range 8 {
		j, value := build.GP64(), result
		if lane > 0 {
			value = build.YMM()
		}
		build.MOVLQSX(at(index, 4*lane), j)
		build.VBROADCASTSS(indexed(x, j, 4), value)
		if lane > 0 {
			build.VBLENDPS(operand.U8(1<<lane), value, result, result)
		}
	}
}

// combine emits z = keep z + a x + b y, for a length that is a multiple of 8.
func combine() {
	function("combineAVX", "func(z, x, y []float32, keep, a, b float32)")
	z, x, y, count := base("z"), base("x"), base("y"), length("z")
	broadcast := func(name string) reg.VecVirtual {
		v := build.YMM()
		build.VBROADCASTSS(build.Load(build.Param(name), build.XMM()), v)
		return v
	}
	keep, a, b, kept := broadcast("keep"), broadcast("a"), broadcast("b"), build.YMM()
	const notEqual = 4
	build.VXORPS(kept, kept, kept)
	build.VCMPPS(operand.U8(notEqual), keep, kept, kept)
	build.SHRQ(operand.U8(3), count)
	repeat("next", count, func() {
		sum := build.YMM()
		build.VANDPS(at(z, 0), kept, sum)
		build.VMULPS(keep, sum, sum)
		build.VFMADD231PS(at(x, 0), a, sum)
		build.VFMADD231PS(at(y, 0), b, sum)
		build.VMOVUPS(sum, at(z, 0))
		for _, pointer := range []reg.Register{x, y, z} {
			advance(pointer, 32)
		}
	})
	finish()
}
