// Command gen writes the AVX2 kernel of package assemble. Its contract is in batch.go.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fei-go/fei-go/internal/kernel/emit"
)

const (
	lanes     = 8
	widest    = 2 * lanes // narrowBlock in batch.go
	longest   = 128       // in a longer row, a search beats a scan
	rowsAhead = 8         // how early a row is prefetched
)

// kernel holds the registers that last from one block to the next.
type kernel struct {
	row, cols, values reg.Register // each moves along its list
	width, left       reg.GPVirtual
	start, col, val   reg.Register
	places            operand.Mem
}

func main() {
	emit.Function("sumStoredAVX", "func(shapes [][2]int32, rows, cols []int32, values []float64, first int, start []int, col []int32, val []float64) (summed int)")
	k := kernel{
		row: emit.Base("rows"), cols: emit.Base("cols"), values: emit.Base("values"), width: build.GP64(), left: build.GP64(),
		start: emit.Base("start"), col: emit.Base("col"), val: emit.Base("val"), places: build.AllocLocal(4 * widest),
	}
	shape, owned, lastRow := emit.Base("shapes"), build.AllocLocal(8), build.AllocLocal(8)
	rows := emit.Length("start")
	build.DECQ(rows)
	build.MOVQ(rows, owned)
	rows = emit.Length("rows")
	build.LEAQ(emit.Indexed(k.row, rows, 4).Offset(-4*2*rowsAhead), rows)
	build.MOVQ(rows, lastRow)
	numbers := build.GLOBL("numbers", build.RODATA|build.NOPTR)
	for lane := range widest {
		build.DATA(4*lane, operand.U32(lane))
	}

	emit.CountDown("block", emit.Length("shapes"), func() {
		build.MOVLQSX(emit.At(shape, 0), k.left)
		build.MOVLQSX(emit.At(shape, 4), k.width)
		build.CMPQ(k.width, operand.U8(lanes))
		build.JGT(operand.LabelRef("two"))
		k.block("one", 1, emit.At(shape, 4), numbers, owned, lastRow)
		build.JMP(operand.LabelRef("next"))
		build.Label("two")
		build.CMPQ(k.width, operand.U8(widest))
		build.JGT(operand.LabelRef("stop"))
		k.block("two", 2, emit.At(shape, 4), numbers, owned, lastRow)
		build.Label("next")
		build.LEAQ(emit.Indexed(k.cols, k.width, 4), k.cols)
		emit.Advance(shape, 8)
	})
	build.Label("stop")
	build.SUBQ(emit.Base("rows"), k.row)
	build.SHRQ(operand.U8(2), k.row)
	build.Store(k.row, build.Return("summed"))
	emit.Leave()
	build.Generate()
}

// block sums the rows of a block whose columns fill so many vectors.
func (k kernel) block(name string, vectors int, width, numbers, owned, lastRow operand.Mem) {
	var cols, used []reg.VecVirtual
	for v := range vectors {
		cols, used = append(cols, build.YMM()), append(used, build.YMM())
		build.VPBROADCASTD(width, used[v])
		build.VPCMPGTD(numbers.Offset(4*lanes*v), used[v], used[v])
		build.VPMASKMOVD(emit.At(k.cols, 4*lanes*v), used[v], cols[v])
	}
	emit.CountDown(name+"_row", k.left, func() {
		k.prefetch(name+"_fetched", owned, lastRow)
		at, end := k.bounds(0, owned, name+"_passed")
		k.locate(name+"_scan", cols, used, at, end)
		k.add(name+"_add", end)
		build.Label(name + "_passed")
		build.LEAQ(emit.Indexed(k.values, k.width, 8), k.values)
		emit.Advance(k.row, 4)
	})
}

// local returns the local number of the row that is so many ahead.
func (k kernel) local(ahead int) reg.GPVirtual {
	i := build.GP64()
	build.MOVLQSX(emit.At(k.row, 4*ahead), i)
	build.SUBQ(emit.Parameter("first"), i)
	return i
}

// bounds returns where that row starts and ends, or jumps if it is another rank's.
func (k kernel) bounds(ahead int, owned operand.Mem, otherwise string) (at, end reg.GPVirtual) {
	at, end = k.local(ahead), build.GP64()
	build.CMPQ(at, owned)
	build.JAE(operand.LabelRef(otherwise))
	build.MOVQ(emit.Indexed(k.start, at, 8).Offset(8), end)
	build.MOVQ(emit.Indexed(k.start, at, 8), at)
	return at, end
}

// prefetch asks for the bounds of a row far ahead, and for the two ends of a nearer one.
func (k kernel) prefetch(done string, owned, lastRow operand.Mem) {
	build.CMPQ(k.row, lastRow)
	build.JAE(operand.LabelRef(done))
	build.PREFETCHT0(emit.Indexed(k.start, k.local(2*rowsAhead), 8))
	at, end := k.bounds(rowsAhead, owned, done)
	build.PREFETCHT0(emit.Indexed(k.col, at, 4))
	build.PREFETCHT0(emit.Indexed(k.col, end, 4).Offset(-4))
	build.PREFETCHT0(emit.Indexed(k.val, at, 8))
	build.PREFETCHT0(emit.Indexed(k.val, end, 8).Offset(-8))
	build.ADDQ(end, at)
	build.PREFETCHT0(emit.Indexed(k.val, at, 4))
	build.Label(done)
}

// locate stores the place of each column, counted back from the row's end, or stops if one is missing. A lane is
// all ones, which is -1, from the entry that has its column on, and those are added up.
func (k kernel) locate(label string, cols, used []reg.VecVirtual, at, end reg.GPVirtual) {
	build.SUBQ(end, at)
	build.JZ(operand.LabelRef("stop"))
	build.CMPQ(at, operand.I32(-longest))
	build.JLT(operand.LabelRef("stop"))
	stored, entry, equal := build.GP64(), build.YMM(), build.YMM()
	build.LEAQ(emit.Indexed(k.col, end, 4), stored)
	var found, places []reg.VecVirtual
	for range cols {
		found, places = append(found, emit.Zero()), append(places, emit.Zero())
	}
	build.Label(label)
	build.VPBROADCASTD(emit.Indexed(stored, at, 4), entry)
	for v := range cols {
		build.VPCMPEQD(entry, cols[v], equal)
		build.VPOR(equal, found[v], found[v])
		build.VPADDD(found[v], places[v], places[v])
	}
	build.INCQ(at)
	build.JNZ(operand.LabelRef(label))
	for v := range cols {
		build.VPTEST(used[v], found[v])
		build.JCC(operand.LabelRef("stop"))
		build.VMOVDQU(places[v], k.places.Offset(4*lanes*v))
	}
}

// add takes the values one by one, since a column may repeat.
func (k kernel) add(label string, end reg.GPVirtual) {
	j, place, sum := build.GP64(), build.GP64(), build.XMM()
	build.LEAQ(emit.Indexed(k.val, end, 8), end)
	build.XORL(j.As32(), j.As32())
	build.Label(label)
	build.MOVLQSX(k.places.Idx(j, 4), place)
	build.VMOVSD(emit.Indexed(end, place, 8), sum)
	build.VADDSD(emit.Indexed(k.values, j, 8), sum, sum)
	build.VMOVSD(sum, emit.Indexed(end, place, 8))
	build.INCQ(j)
	build.CMPQ(j, k.width)
	build.JLT(operand.LabelRef(label))
}
