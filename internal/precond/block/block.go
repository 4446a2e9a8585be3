// Package block preconditions a mixed problem by the upper triangle of its block factorization,
//
//	[ A  G ]      [ A  G ]
//	[ D -C ]  by  [ 0 -S ],   S = C + D A⁻¹G,
//
// with a multigrid cycle for A, and for S what suits the problem. With exact blocks GMRES would take two iterations:
// Murphy, Golub and Wathen, "A note on preconditioning for indefinite linear systems", 2000.
package block

import (
	"fmt"

	"github.com/fei-go/fei-go/internal/matrix/mixed"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/precond"
	"github.com/fei-go/fei-go/internal/precond/amg"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Method is the preconditioner, as the driver sets it up.
var Method = precond.Method{
	ByBlocks: true,
	Bytes: func(p *precond.Problem) int64 {
		const perEquation = 120 // for the numbering of the blocks, and their vectors
		perEntry := int64(14)   // for a copy of each block, and their products
		if p.Split.Kind == mixed.Oseen {
			perEntry += 8
		}
		return productBytes(p) + amg.Method.Bytes(p) + perEntry*int64(p.A.Local.Entries()) + perEquation*int64(p.A.Owned())
	},
	New: func(p *precond.Problem) (precond.Inverse, error) {
		b := &preconditioner{}
		if _, err := b.Update(p, nil); err != nil {
			b.Free()
			return nil, err
		}
		return b, nil
	},
}

// productBytes estimates the products that stand for the pressures' Schur complement, with their cycles. A row of one is
// about as long as the pressure's own, up to the 125 neighbours of neighbours on a mesh of bricks.
func productBytes(p *precond.Problem) (bytes int64) {
	const longestRow, perEntry = 125, 50
	for i, role := range p.Split.Roles {
		if cols, _ := p.A.Local.Row(i); role == mixed.Pressure {
			bytes += perEntry * int64(min(len(cols), longestRow))
		}
	}
	return bytes
}

// preconditioner works on the matrix times sign, whose main block has a positive diagonal.
type preconditioner struct {
	kind      mixed.Kind
	sign      float64
	main      mainBlock
	pressures *pressures // nil if there are none
	ties      *ties      // likewise
}

// Update implements precond.Lasting. Only the multigrid of the main block costs enough to be kept.
func (b *preconditioner) Update(p *precond.Problem, mayLag precond.MayLag) (lags bool, err error) {
	b.freeSchur()
	b.kind, b.sign = p.Split.Kind, 1
	if p.Split.Negated {
		b.sign = -1
	}
	rows, roles := p.Sums(), p.Split.Roles
	isTie := func(i int) bool {
		return (roles[i] == mixed.Tie || roles[i] == mixed.Constraint) && rows.Coupling[i] != 0
	}
	b.main.choose(newPart(p.A, func(i int) bool { return roles[i] != mixed.Pressure && !isTie(i) }), rows)

	var springs *sparse.CSR
	if own := newPart(p.A, isTie); own.Global() > 0 {
		b.ties = &ties{part: own}
		if springs, err = b.ties.setUp(p, &b.main, b.sign, rows); err != nil {
			return false, err
		}
	}
	lags, err = b.main.setUp(p, b.sign, springs, mayLag)
	if own := newPart(p.A, func(i int) bool { return roles[i] == mixed.Pressure }); err == nil && own.Global() > 0 {
		b.pressures = &pressures{part: own}
		if err = b.pressures.setUp(p, &b.main, b.sign); err == nil && b.ties != nil {
			b.ties.holdPressures(p.A, b.pressures)
		}
	}
	return lags, err
}

// Apply implements precond.Inverse.
func (b *preconditioner) Apply(team *par.Team, z, r []float64) {
	b.ApplyAll(team, [][]float64{z}, [][]float64{r})
}

// ApplyAll substitutes back, for several vectors at once.
func (b *preconditioner) ApplyAll(team *par.Team, z, r [][]float64) {
	p := b.pressures
	if p != nil {
		p.gather(team, r)
		p.solve(team, &b.main, true)
		p.scatter(team, z, -b.sign)
	}
	b.main.gather(team, r)
	if p != nil {
		p.gradient.addProducts(team, b.main.r, 1, p.z)
	}
	if t := b.ties; t != nil {
		t.gather(team, r)
		t.solve(true)
		t.scatter(team, z, -b.sign)
		t.force.addProducts(team, b.main.r, 2, t.z) // once for the multipliers, and once for the springs
	}
	b.main.solve(team)
	b.main.scatter(team, z, b.sign)
}

// Diagonal implements precond.Triangular.
func (b *preconditioner) Diagonal() precond.Inverse { return diagonal{b} }

// diagonal is the preconditioner diag(A, S).
type diagonal struct{ *preconditioner }

func (b diagonal) Apply(team *par.Team, z, r []float64) {
	b.ApplyAll(team, [][]float64{z}, [][]float64{r})
}

func (b diagonal) ApplyAll(team *par.Team, z, r [][]float64) {
	if p := b.pressures; p != nil {
		p.gather(team, r)
		p.solve(team, &b.main, false)
		p.scatter(team, z, 1)
	}
	if t := b.ties; t != nil {
		t.gather(team, r)
		t.solve(false)
		t.scatter(team, z, 1)
	}
	b.main.gather(team, r)
	b.main.solve(team)
	b.main.scatter(team, z, 1)
}

// Free implements precond.Lasting.
func (b *preconditioner) Free() {
	b.freeSchur()
	b.main.free()
}

func (b *preconditioner) freeSchur() {
	b.pressures.free()
	b.ties.free()
	b.pressures, b.ties = nil, nil
}

// String describes the blocks in one line, which is the same on all ranks.
func (b *preconditioner) String() string {
	line := fmt.Sprintf("a mixed problem of the %v kind, with", b.kind)
	if b.pressures != nil {
		line += fmt.Sprintf(" %d pressures,", b.pressures.Global())
	}
	if b.ties != nil {
		line += fmt.Sprintf(" %d multipliers,", b.ties.Global())
	}
	return fmt.Sprintf("%s and on its main block %v", line, b.main.cycle)
}
