// Command gen writes the AVX2 kernels of package compressed. Their contracts are in kernels.go.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fei-go/fei-go/internal/kernel/emit"
)

func main() {
	rank()
	gather("gather32AVX", "int32", 4, build.MOVLQSX)
	gather("gather64AVX", "int64", 8, build.MOVQ)
	build.Generate()
}

// rank compares each key with a few vectors of keys at a time. A comparison that holds gives -1.
func rank() {
	const vectors = 4
	emit.Function("rankAVX", "func(keys, ranks *int32, n int) (sum int32)")
	keys, ranks, n := emit.Argument("keys"), emit.Argument("ranks"), emit.Argument("n")
	sum := emit.Zero()
	for v := range vectors { // no key is less than these
		build.VMOVDQU(sum, emit.Indexed(keys, n, 4).Offset(32*v))
	}
	first, k := build.GP64(), build.GP64()
	build.XORQ(first, first)
	build.Label("group")
	var group, counts []reg.VecVirtual
	for v := range vectors {
		group, counts = append(group, build.YMM()), append(counts, emit.Zero())
		build.VMOVDQU(emit.Indexed(keys, first, 4).Offset(32*v), group[v])
	}
	build.MOVQ(n, k)
	emit.CountDown("key", k, func() {
		key, less := build.YMM(), build.YMM()
		build.VPBROADCASTD(emit.Indexed(keys, k, 4).Offset(-4), key)
		for v := range vectors {
			build.VPCMPGTD(key, group[v], less)
			build.VPSUBD(less, counts[v], counts[v])
		}
	})
	for v := range vectors {
		build.VMOVDQU(counts[v], emit.Indexed(ranks, first, 4).Offset(32*v))
		build.VPADDD(counts[v], sum, sum)
	}
	build.ADDQ(operand.U8(8*vectors), first)
	build.CMPQ(first, n)
	build.JLT(operand.LabelRef("group"))

	half, total := build.XMM(), build.GP32()
	build.VEXTRACTI128(operand.U8(1), sum, half)
	build.VPADDD(sum.AsX(), half, half)
	build.VPHADDD(half, half, half)
	build.VPHADDD(half, half, half)
	build.VMOVD(half, total)
	build.Store(total, build.Return("sum"))
	emit.Leave()
}

func gather(name, index string, size uint8, load func(from, to operand.Op)) {
	emit.Function(name, "func(to, from []float64, origins, ahead []"+index+")")
	to, from, origins, ahead := emit.Base("to"), emit.Base("from"), emit.Base("origins"), emit.Base("ahead")
	given, n, k := emit.Length("from"), emit.Length("to"), build.GP64()
	build.XORQ(k, k)
	build.Label("next")
	origin, value := build.GP64(), build.GP64()
	load(emit.Indexed(ahead, k, size), origin)
	build.PREFETCHT0(emit.Indexed(from, origin, 8))
	load(emit.Indexed(origins, k, size), origin)
	build.XORL(value.As32(), value.As32())
	build.CMPQ(origin, given)
	build.JAE(operand.LabelRef("store"))
	build.MOVQ(emit.Indexed(from, origin, 8), value)
	build.Label("store")
	build.MOVQ(value, emit.Indexed(to, k, 8))
	build.INCQ(k)
	build.CMPQ(k, n)
	build.JLT(operand.LabelRef("next"))
	build.RET()
}
