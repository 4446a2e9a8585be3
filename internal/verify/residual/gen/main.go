// Command gen writes package residual's AVX2 kernels. Each has a twin in Go, which states what it does.
package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fei-go/fei-go/internal/kernel/emit"
)

func main() {
	build.ConstraintExpr("!noasm")
	sign := build.ConstData("sign", operand.U64(1<<63))
	infinity := build.ConstData("infinity", operand.U64(math.Float64bits(math.Inf(1))))

	emit.Function("sizesVector", "func(n int, b, x, diagonal, coupling, col *float64) (mostA, mostB, mostX, mostScaledX float64)")
	sizes(newPass(sign, infinity, "b", "x", "diagonal", "coupling", "col"))

	emit.Function("errorsVector", "func(n int, r, b, diagonal, coupling, row, scaledSum *float64, x, scaledX, unit float64) "+
		"(largest, rowwise, squaredR, squaredB float64)")
	errors(newPass(sign, infinity, "r", "b", "diagonal", "coupling", "row", "scaledSum"))

	emit.Function("energyVector", "func(n int, x, b, diagonal, row, col, scaledSum *float64, shrink float64) (work, terms float64)")
	energy(newPass(sign, infinity, "x", "b", "diagonal", "row", "col", "scaledSum"))

	emit.Function("largestVector", "func(n int, x, among *float64) float64")
	largest(newPass(sign, infinity, "x", "among"))

	emit.Function("squaresVector", "func(n int, x, scale *float64) float64")
	squares(newPass(sign, infinity, "x", "scale"))
	build.Generate()
}

// pass goes once through some arrays of n values, a positive multiple of four.
type pass struct {
	arrays         map[string]reg.Register
	i              reg.Register
	sign, infinity reg.VecVirtual
}

func newPass(sign, infinity operand.Mem, arrays ...string) *pass {
	p := &pass{map[string]reg.Register{}, build.GP64(), emit.Broadcast(sign), emit.Broadcast(infinity)}
	for _, name := range arrays {
		p.arrays[name] = emit.Argument(name)
	}
	return p
}

func (p *pass) loop(body func()) {
	build.XORQ(p.i, p.i)
	build.Label("next")
	body()
	build.ADDQ(operand.U8(4), p.i)
	build.CMPQ(p.i, emit.Parameter("n"))
	build.JL(operand.LabelRef("next"))
}

func (p *pass) at(array string) operand.Mem { return emit.Indexed(p.arrays[array], p.i, 8) }

func (p *pass) size(array string) reg.VecVirtual { return result(build.VANDNPD, p.at(array), p.sign) }

func (p *pass) rowSum() reg.VecVirtual {
	return result(build.VADDPD, p.at("coupling"), p.size("diagonal"))
}

// raise is the twin of dense.Larger. With a NaN, a minimum or a maximum gives the operand named first here.
func (p *pass) raise(most, size reg.VecVirtual) {
	build.VMAXPD(result(build.VMINPD, p.infinity, size), most, most)
}

func result(instruction func(...operand.Op), a, b operand.Op) reg.VecVirtual {
	v := build.YMM()
	instruction(a, b, v)
	return v
}

// answer makes a result of the lanes of v.
func answer(index int, combine func(...operand.Op), v reg.VecVirtual) {
	emit.Fold(combine, v)
	build.Store(v.AsX(), build.ReturnIndex(index))
}

// sizes is the twin of (*Rows).Sizes.
func sizes(p *pass) {
	most := []reg.VecVirtual{emit.Zero(), emit.Zero(), emit.Zero(), emit.Zero()}
	p.loop(func() {
		x := p.size("x")
		for k, size := range []reg.VecVirtual{p.rowSum(), p.size("b"), x, result(build.VDIVPD, p.at("col"), x)} {
			p.raise(most[k], size)
		}
	})
	for k, v := range most {
		answer(k, build.VMAXPD, v)
	}
	emit.Leave()
}

// errors is the twin of (*Rows).Errors.
func errors(p *pass) {
	given := func(name string) reg.VecVirtual { return emit.Broadcast(emit.Parameter(name)) }
	x, scaledX, unit := given("x"), given("scaledX"), given("unit")
	largest, rowwise, squares := emit.Zero(), emit.Zero(), []reg.VecVirtual{emit.Zero(), emit.Zero()}
	compare := func(r, b reg.VecVirtual, sum operand.Op, x reg.VecVirtual) {
		bound := result(build.VADDPD, b, result(build.VMULPD, sum, x))
		build.VMAXPD(rowwise, result(build.VDIVPD, bound, r), rowwise) // passes over 0 / 0
	}
	p.loop(func() {
		r, b := p.size("r"), p.size("b")
		p.raise(largest, r)
		for k, size := range []reg.VecVirtual{r, b} {
			v := result(build.VMULPD, unit, size)
			build.VFMADD231PD(v, v, squares[k])
		}
		compare(r, b, p.rowSum(), x)
		compare(result(build.VMULPD, p.at("row"), r), result(build.VMULPD, p.at("row"), b), p.at("scaledSum"), scaledX)
	})
	answer(0, build.VMAXPD, largest)
	answer(1, build.VMAXPD, rowwise)
	answer(2, build.VADDPD, squares[0])
	answer(3, build.VADDPD, squares[1])
	emit.Leave()
}

// energy is the twin of (*Rows).Energy.
func energy(p *pass) {
	times := func(a, b operand.Op) reg.VecVirtual { return result(build.VMULPD, a, b) }
	shrink, work, terms := emit.Broadcast(emit.Parameter("shrink")), emit.Zero(), emit.Zero()
	p.loop(func() {
		row, x := build.YMM(), build.YMM()
		build.VMOVUPD(p.at("row"), row)
		build.VMOVUPD(p.at("x"), x)
		x = times(shrink, result(build.VDIVPD, p.at("col"), x))
		build.VFMADD231PD(x, times(shrink, times(p.at("b"), row)), work)
		own := times(p.at("col"), times(row, p.size("diagonal")))
		build.VFMADD231PD(times(x, x), result(build.VSUBPD, own, p.size("scaledSum")), terms)
	})
	answer(0, build.VADDPD, work)
	answer(1, build.VADDPD, terms)
	emit.Leave()
}

// largest is the twin of Largest.
func largest(p *pass) {
	const unequal = operand.U8(4) // true of a NaN
	most, zero := emit.Zero(), emit.Zero()
	p.loop(func() {
		counts := build.YMM()
		build.VCMPPD(unequal, p.at("among"), zero, counts)
		p.raise(most, result(build.VANDPD, counts, p.size("x")))
	})
	answer(0, build.VMAXPD, most)
	emit.Leave()
}

// squares is the twin of Squares.
func squares(p *pass) {
	sum := emit.Zero()
	p.loop(func() {
		v := result(build.VDIVPD, p.at("scale"), p.size("x"))
		build.VFMADD231PD(v, v, sum)
	})
	answer(0, build.VADDPD, sum)
	emit.Leave()
}
