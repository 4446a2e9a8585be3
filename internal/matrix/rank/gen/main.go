// Command gen writes the AVX2 kernel of package rank. Its contract is in rank.go.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fei-go/fei-go/internal/kernel/emit"
)

// main compares each key with a few vectors of keys at a time. A comparison that holds gives -1.
func main() {
	const vectors = 4
	emit.Function("countAVX", "func(keys, counts *[288]int32, n int) (sum int32)")
	keys, ranks, n := emit.Argument("keys"), emit.Argument("counts"), emit.Argument("n")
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
	build.Generate()
}
