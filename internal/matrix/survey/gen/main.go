// Command gen writes package survey's AVX-512 kernel. Its twin in Go states what it does.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/kernel/emit"
)

// lookAhead is how many entries ahead the rows are prefetched.
const lookAhead = 512

func result(instruction func(...operand.Op), operands ...operand.Op) reg.VecVirtual {
	v := build.ZMM()
	instruction(append(operands, v)...)
	return v
}

func constant(value uint64) reg.VecVirtual {
	r := build.GP64()
	build.MOVQ(operand.U64(value), r)
	return result(build.VPBROADCASTQ, r)
}

func folded(shift operand.U8, v reg.VecVirtual) reg.VecVirtual {
	return result(build.VPXORQ, v, result(build.VPSRLQ, shift, v))
}

// entryHash is the twin of that.
func entryHash(row, col, value, one, golden reg.VecVirtual) reg.VecVirtual {
	pair := result(build.VPSLLQ, operand.U8(32), result(build.VPXORQ, row, col))
	least := result(build.VPMINUQ, row, col)
	build.VPTERNLOGQ(operand.U8(0xfe), result(build.VPADDQ, least, least), one, pair) // or
	factor := result(build.VPMINUQ, value, one)
	build.VPTERNLOGQ(operand.U8(0xf6), result(build.VPSRLQ, operand.U8(32), value), value, factor) // or, with their xor
	return folded(32, result(build.VPMULLQ, factor, folded(29, result(build.VPMULLQ, golden, pair))))
}

// halves adds the even quarters of a, and then of b, to the odd ones.
func halves(a, b reg.VecVirtual) reg.VecVirtual {
	return result(build.VADDPD, result(build.VSHUFF64X2, operand.U8(0x88), b, a), result(build.VSHUFF64X2, operand.U8(0xdd), b, a))
}

// pairs adds the even lanes of a and of b, in turn, to the odd ones.
func pairs(a, b reg.VecVirtual) reg.VecVirtual {
	return result(build.VADDPD, result(build.VUNPCKLPD, b, a), result(build.VUNPCKHPD, b, a))
}

// main writes the twin of sumUp. It takes 8 entries at a time, and tells the parts of a row apart by masks.
func main() {
	build.ConstraintExpr("!noasm")
	emit.Function("sumUpVector", "func(sums *float64, first int, start []int, cols []int32, values []float64, digests *[8]uint64)")
	sums, start, cols, values := emit.Argument("sums"), emit.Base("start"), emit.Base("cols"), emit.Base("values")
	one, golden, size := constant(1), constant(dense.Hash64(1)), constant(1<<63-1)
	row, digest, rows := result(build.VPBROADCASTQ, emit.Argument("first")), constant(0), emit.Length("start")
	build.DECQ(rows)
	emit.CountDown("row", rows, func() {
		var diagonal, right, total, left reg.VecVirtual
		for _, sum := range []*reg.VecVirtual{&diagonal, &right, &total, &left} {
			*sum = result(build.VPXORQ, one, one)
		}
		k, rest, bits := build.GP64(), build.GP64(), build.GP64()
		build.MOVQ(emit.At(start, 0), k)
		build.MOVQ(emit.At(start, 8), rest)
		build.SUBQ(k, rest)

		build.Label("entries")
		build.MOVQ(operand.U32(8), bits)
		build.CMPQ(rest, bits)
		build.CMOVQLT(rest, bits)
		all := build.GP64()
		build.MOVQ(operand.U32(0xff), all)
		build.BZHIQ(bits, all, bits)
		build.KMOVW(bits.As32(), reg.K1)
		build.PREFETCHT0(emit.Indexed(cols, k, 4).Offset(4 * lookAhead))
		build.PREFETCHT0(emit.Indexed(values, k, 8).Offset(8 * lookAhead))
		col, value := build.ZMM(), build.ZMM()
		build.VPMOVZXDQ_Z(emit.Indexed(cols, k, 4), reg.K1, col)
		build.VMOVUPD_Z(emit.Indexed(values, k, 8), reg.K1, value)
		const equal, less, greater = operand.U8(0), operand.U8(1), operand.U8(6)
		build.VPCMPQ(equal, row, col, reg.K1)
		build.VPCMPQ(less, row, col, reg.K2)
		build.VPCMPQ(greater, row, col, reg.K3)
		sizes, hash := result(build.VPANDQ, size, value), entryHash(row, col, value, one, golden)
		build.VADDPD(value, total, total)
		build.VADDPD(value, diagonal, reg.K1, diagonal)
		build.VADDPD(sizes, left, reg.K2, left)
		build.VADDPD(sizes, right, reg.K3, right)
		build.VPADDQ(hash, digest, reg.K2, digest)
		build.VPSUBQ(hash, digest, reg.K3, digest)
		build.ADDQ(operand.U8(8), k)
		build.SUBQ(operand.U8(8), rest)
		build.JG(operand.LabelRef("entries"))

		four := halves(pairs(diagonal, total), pairs(left, right))
		build.VMOVUPD(halves(four, four).AsY(), emit.At(sums, 0))
		build.VPADDQ(one, row, row)
		emit.Advance(sums, 32)
		emit.Advance(start, 8)
	})
	build.VMOVDQU64(digest, emit.At(emit.Argument("digests"), 0))
	emit.Leave()
	build.Generate()
}
