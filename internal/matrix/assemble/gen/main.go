// Command gen writes the AVX2 kernels of package assemble. Their contracts are in batch.go.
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

// numbers count the lanes of the widest block.
var numbers operand.Mem

func main() {
	numbers = build.GLOBL("numbers", build.RODATA|build.NOPTR)
	for lane := range widest {
		build.DATA(4*lane, operand.U32(lane))
	}
	sumStored()
	scan()
	build.Generate()
}

// loadColumns returns so many vectors of a block's columns, and a mask of the lanes that its width fills.
func loadColumns(from reg.Register, width operand.Op, vectors int) (cols, used []reg.VecVirtual) {
	for v := range vectors {
		cols, used = append(cols, build.YMM()), append(used, build.YMM())
		build.VPBROADCASTD(width, used[v])
		build.VPCMPGTD(numbers.Offset(4*lanes*v), used[v], used[v])
		build.VPMASKMOVD(emit.At(from, 4*lanes*v), used[v], cols[v])
	}
	return cols, used
}

// compare goes through the entries from end[at] up to end, where at is not positive. It returns which columns it has found,
// and their places, counted back from the end: a lane is all ones, or -1, from the entry that has its column on, and
// those are added up.
func compare(label string, cols []reg.VecVirtual, end, at reg.Register) (found, places []reg.VecVirtual) {
	for range cols {
		found, places = append(found, emit.Zero()), append(places, emit.Zero())
	}
	build.TESTQ(at, at)
	build.JZ(operand.LabelRef(label + "_done"))
	build.Label(label)
	entry, equal := build.YMM(), build.YMM()
	build.VPBROADCASTD(emit.Indexed(end, at, 4), entry)
	for v := range cols {
		build.VPCMPEQD(entry, cols[v], equal)
		build.VPOR(equal, found[v], found[v])
		build.VPADDD(found[v], places[v], places[v])
	}
	build.INCQ(at)
	build.JNZ(operand.LabelRef(label))
	build.Label(label + "_done")
	return found, places
}

func scan() {
	emit.Function("scanAVX", "func(places *int32, stored, cols []int32) (missing int)")
	to, from, left, end, length := emit.Argument("places"), emit.Base("cols"), emit.Length("cols"), emit.Base("stored"), emit.Length("stored")
	missing, lengths := build.GP64(), build.YMM()
	build.XORQ(missing, missing)
	build.LEAQ(emit.Indexed(end, length, 4), end)
	build.VMOVQ(length, lengths.AsX())
	build.VPBROADCASTD(lengths.AsX(), lengths)
	build.NEGQ(length)
	group := func(label string, vectors int) {
		width, at := build.XMM(), build.GP64()
		build.VMOVQ(left, width)
		cols, used := loadColumns(from, width, vectors)
		build.MOVQ(length, at)
		found, places := compare(label, cols, end, at)
		for v := range vectors {
			build.VPADDD(lengths, places[v], places[v])
			build.VMOVDQU(places[v], emit.At(to, 4*lanes*v))
			lacking := build.GP64()
			build.VPANDN(used[v], found[v], found[v])
			build.VMOVMSKPS(found[v], lacking.As32())
			build.POPCNTL(lacking.As32(), lacking.As32())
			build.ADDQ(lacking, missing)
		}
	}
	build.Label("next")
	build.CMPQ(left, operand.U8(lanes))
	build.JLE(operand.LabelRef("last"))
	group("two", 2)
	emit.Advance(from, 4*widest)
	emit.Advance(to, 4*widest)
	build.SUBQ(operand.U8(widest), left)
	build.JGT(operand.LabelRef("next"))
	build.JMP(operand.LabelRef("done"))
	build.Label("last")
	group("one", 1)
	build.Label("done")
	build.Store(missing, build.Return("missing"))
	emit.Leave()
}

func sumStored() {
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

	emit.CountDown("block", emit.Length("shapes"), func() {
		build.MOVLQSX(emit.At(shape, 0), k.left)
		build.MOVLQSX(emit.At(shape, 4), k.width)
		build.CMPQ(k.width, operand.U8(lanes))
		build.JGT(operand.LabelRef("two"))
		k.block("one", 1, emit.At(shape, 4), owned, lastRow)
		build.JMP(operand.LabelRef("next"))
		build.Label("two")
		build.CMPQ(k.width, operand.U8(widest))
		build.JGT(operand.LabelRef("stop"))
		k.block("two", 2, emit.At(shape, 4), owned, lastRow)
		build.Label("next")
		build.LEAQ(emit.Indexed(k.cols, k.width, 4), k.cols)
		emit.Advance(shape, 8)
	})
	build.Label("stop")
	build.SUBQ(emit.Base("rows"), k.row)
	build.SHRQ(operand.U8(2), k.row)
	build.Store(k.row, build.Return("summed"))
	emit.Leave()
}

// block sums the rows of a block whose columns fill so many vectors.
func (k kernel) block(name string, vectors int, width, owned, lastRow operand.Mem) {
	cols, used := loadColumns(k.cols, width, vectors)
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

// locate stores the place of each column, counted back from the row's end, or stops if one is missing.
func (k kernel) locate(label string, cols, used []reg.VecVirtual, at, end reg.GPVirtual) {
	build.SUBQ(end, at)
	build.CMPQ(at, operand.I32(-longest))
	build.JLT(operand.LabelRef("stop"))
	stored := build.GP64()
	build.LEAQ(emit.Indexed(k.col, end, 4), stored)
	found, places := compare(label, cols, stored, at)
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
