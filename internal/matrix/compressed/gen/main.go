// Command gen writes the x86 kernels of package compressed. Their contract is in origins.go.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/fei-go/fei-go/internal/kernel/emit"
)

func main() {
	gather("gather32Ahead", "int32", 4, build.MOVLQSX)
	gather("gather64Ahead", "int64", 8, build.MOVQ)
	build.Generate()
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
