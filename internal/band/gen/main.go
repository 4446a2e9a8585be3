// Command gen writes the AVX2 parts of the routines in column.go. Each takes n entries, a positive
// multiple of four.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("!noasm")
	subColumn()
	addSizes()
	sumSizes()
	largest()
	scale()
	swap()
	transpose("moveTransposedVector", true)
	transpose("copyTransposedVector", false)
	prefetch()
	build.Generate()
}

func subColumn() {
	function("subColumnVector", "func(n int, r, a *float64, x float64)")
	r, a, x := argument("r"), argument("a"), broadcast("x")
	loop(func(at place) {
		sum := load(at(r))
		build.VFNMADD231PD(at(a), x, sum)
		build.VMOVUPD(sum, at(r))
	})
	leave()
}

func addSizes() {
	function("addSizesVector", "func(n int, plain, scaled, a *float64, factor float64)")
	plain, scaled, a, factor, sign := argument("plain"), argument("scaled"), argument("a"), broadcast("factor"), signBits()
	loop(func(at place) {
		size, sum := build.YMM(), build.YMM()
		build.VANDNPD(at(a), sign, size)
		build.VADDPD(at(plain), size, sum)
		build.VMOVUPD(sum, at(plain))
		build.VFMADD213PD(at(scaled), factor, size)
		build.VMOVUPD(size, at(scaled))
	})
	leave()
}

func sumSizes() {
	function("sumSizesVector", "func(n int, a, factors *float64) (plain, scaled float64)")
	a, factors, plain, scaled, sign := argument("a"), argument("factors"), zero(), zero(), signBits()
	loop(func(at place) {
		size := build.YMM()
		build.VANDNPD(at(a), sign, size)
		build.VADDPD(size, plain, plain)
		build.VMULPD(at(factors), size, size)
		build.VADDPD(size, scaled, scaled)
	})
	fold(build.VADDPD, plain, 0)
	fold(build.VADDPD, scaled, 1)
	leave()
}

func largest() {
	function("largestVector", "func(n int, a *float64) float64")
	a, best, sign := argument("a"), zero(), signBits()
	loop(func(at place) {
		size := build.YMM()
		build.VANDNPD(at(a), sign, size)
		build.VMAXPD(best, size, best) // passes over a NaN
	})
	fold(build.VMAXPD, best, 0)
	leave()
}

func scale() {
	function("scaleVector", "func(n int, a *float64, factor float64)")
	a, factor := argument("a"), broadcast("factor")
	loop(func(at place) {
		product := build.YMM()
		build.VMULPD(at(a), factor, product)
		build.VMOVUPD(product, at(a))
	})
	leave()
}

func swap() {
	function("swapVector", "func(n int, a, b *float64)")
	a, b := argument("a"), argument("b")
	loop(func(at place) {
		fromA, fromB := load(at(a)), load(at(b))
		build.VMOVUPD(fromB, at(a))
		build.VMOVUPD(fromA, at(b))
	})
	leave()
}

func prefetch() {
	function("prefetchVector", "func(n int, a *float64)")
	a, n := argument("a"), argument("n")
	build.Label("line")
	build.PREFETCHT0(operand.Mem{Base: a})
	build.ADDQ(operand.U8(64), a)
	build.SUBQ(operand.U8(8), n)
	build.JGE(operand.LabelRef("line"))
	build.RET()
}

// transpose takes four columns of n rows, and may zero them.
func transpose(name string, move bool) {
	function(name, "func(n int, to *float64, toStride int, a, b, c, d *float64)")
	to, toStride, nothing := argument("to"), argument("toStride"), zero()
	columns := [4]reg.Register{argument("a"), argument("b"), argument("c"), argument("d")}
	loop(func(at place) {
		var pairs [4]reg.VecVirtual // of columns 0 and 1: even rows, odd rows; then of 2 and 3
		for j := 0; j < 4; j += 2 {
			left, right := load(at(columns[j])), load(at(columns[j+1]))
			if move {
				build.VMOVUPD(nothing, at(columns[j]))
				build.VMOVUPD(nothing, at(columns[j+1]))
			}
			pairs[j], pairs[j+1] = build.YMM(), build.YMM()
			build.VUNPCKLPD(right, left, pairs[j])
			build.VUNPCKHPD(right, left, pairs[j+1])
		}
		for i := range 4 {
			row, halves := build.YMM(), [2]operand.U8{0x20, 0x31}
			build.VPERM2F128(halves[i/2], pairs[2+i%2], pairs[i%2], row)
			build.VMOVUPD(row, operand.Mem{Base: to})
			build.LEAQ(operand.Mem{Base: to, Index: toStride, Scale: 8}, to)
		}
	})
	leave()
}

// place gives the four entries in hand of an array.
type place func(array reg.Register) operand.Mem

func loop(body func(at place)) {
	i, n := build.GP64(), argument("n")
	build.XORQ(i, i)
	build.Label("next")
	body(func(array reg.Register) operand.Mem { return operand.Mem{Base: array, Index: i, Scale: 8} })
	build.ADDQ(operand.U8(4), i)
	build.CMPQ(i, n)
	build.JL(operand.LabelRef("next"))
}

func function(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func leave() {
	build.VZEROUPPER()
	build.RET()
}

func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func load(from operand.Mem) reg.VecVirtual {
	v := build.YMM()
	build.VMOVUPD(from, v)
	return v
}

func broadcast(name string) reg.VecVirtual {
	v := build.YMM()
	parameter, _ := build.Param(name).Resolve()
	build.VBROADCASTSD(parameter.Addr, v)
	return v
}

func zero() reg.VecVirtual {
	v := build.YMM()
	build.VXORPD(v, v, v)
	return v
}

func signBits() reg.VecVirtual {
	v := build.YMM()
	build.VPCMPEQQ(v, v, v)
	build.VPSLLQ(operand.U8(63), v, v)
	return v
}

// fold combines the lanes of v into the given result.
func fold(combine func(...operand.Op), v reg.VecVirtual, result int) {
	other := build.XMM()
	build.VEXTRACTF128(operand.U8(1), v, other)
	combine(other, v.AsX(), v.AsX())
	build.VUNPCKHPD(v.AsX(), v.AsX(), other)
	combine(other, v.AsX(), v.AsX())
	slot, _ := build.ReturnIndex(result).Resolve()
	build.VMOVSD(v.AsX(), slot.Addr)
}
