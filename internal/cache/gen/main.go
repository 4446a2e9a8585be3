// Command gen writes the prefetch loop of package cache.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func main() {
	const lineBytes = 64
	build.TEXT("prefetch", build.NOSPLIT, "func(data []byte)")
	build.Pragma("noescape")
	line := build.Load(build.Param("data").Base(), build.GP64())
	end := build.Load(build.Param("data").Len(), build.GP64())
	build.ADDQ(line, end)
	build.ANDQ(operand.I8(-lineBytes), line)
	build.Label("next")
	build.PREFETCHT0(operand.Mem{Base: line})
	build.ADDQ(operand.U8(lineBytes), line)
	build.CMPQ(line, end)
	build.JB(operand.LabelRef("next"))
	build.RET()
	build.Generate()
}
