package core_test

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/core"
)

// denseSystem is the contract written the plain way: one dense matrix for all ranks.
type denseSystem struct {
	offsets []int32
	n       int
	denseMatrix
	b, heldB, x map[int]*mat.VecDense
	rhs         int
}

type denseMatrix struct {
	a, heldA    *mat.Dense
	fixed       map[int32]float64
	stated      map[[2]int32]float64 // by equation and rank, since the last delivery
	moved       map[[2]int32]float64 // by row and column
	constraints map[constraintName]denseConstraint
	pending     map[constraintName]denseConstraint
}

type constraintName struct {
	byPenalty bool
	id        int
}

type denseConstraint struct {
	core.Constraint
	penalty float64
	rank    int
}

var rhsIDs = []int{-1, 7}

func newDenseSystem(offsets []int32) *denseSystem {
	n := int(offsets[len(offsets)-1])
	vectors := func() map[int]*mat.VecDense {
		return map[int]*mat.VecDense{rhsIDs[0]: mat.NewVecDense(n, nil), rhsIDs[1]: mat.NewVecDense(n, nil)}
	}
	return &denseSystem{offsets, n, newDenseMatrix(n), vectors(), vectors(), vectors(), rhsIDs[0]}
}

func newDenseMatrix(n int) denseMatrix {
	return denseMatrix{mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), map[int32]float64{}, map[[2]int32]float64{},
		map[[2]int32]float64{}, map[constraintName]denseConstraint{}, map[constraintName]denseConstraint{}}
}

func (m denseMatrix) times(factor float64) denseMatrix {
	var a, held mat.Dense
	a.Scale(factor, m.a)
	held.Scale(factor, m.heldA)
	return denseMatrix{&a, &held, maps.Clone(m.fixed), maps.Clone(m.stated), maps.Clone(m.moved),
		maps.Clone(m.constraints), maps.Clone(m.pending)}
}

func (d *denseSystem) owner(equation int32) int {
	return slices.IndexFunc(d.offsets, func(offset int32) bool { return offset > equation }) - 1
}

func (d *denseSystem) sumMatrix(rank int, rows, cols []int32, values []float64) {
	for i, row := range rows {
		target := d.a
		if d.owner(row) != rank {
			target = d.heldA
		}
		for j, col := range cols {
			target.Set(int(row), int(col), target.At(int(row), int(col))+values[i*len(cols)+j])
		}
	}
}

func (d *denseSystem) sumRHS(rank int, eqns []int32, values []float64) {
	for k, i := range eqns {
		target := d.b[d.rhs]
		if d.owner(i) != rank {
			target = d.heldB[d.rhs]
		}
		target.SetVec(int(i), target.AtVec(int(i))+values[k])
	}
}

func (d *denseSystem) constrain(name constraintName, c denseConstraint) {
	if earlier, stated := d.pending[name]; !stated || earlier.rank <= c.rank {
		d.pending[name] = c
	}
}

func (d *denseSystem) deliver() {
	d.a.Add(d.a, d.heldA)
	d.heldA.Zero()
	for id, b := range d.b {
		b.AddVec(b, d.heldB[id])
		d.heldB[id].Zero()
	}
	for i := range int32(d.n) {
		for rank := range len(d.offsets) - 1 {
			if value, stated := d.stated[[2]int32{i, int32(rank)}]; stated {
				d.fixed[i] = value
			}
		}
		if value, stated := d.stated[[2]int32{i, int32(d.owner(i))}]; stated {
			d.fixed[i] = value
		}
	}
	maps.Copy(d.constraints, d.pending)
	clear(d.stated)
	clear(d.pending)
}

// constrained returns A and one b with the constraints, but without the Dirichlet conditions.
func (d *denseSystem) constrained(id int) (*mat.Dense, *mat.VecDense) {
	a, b := mat.DenseCopyOf(d.a), mat.VecDenseCopyOf(d.b[id])
	for name, c := range d.constraints {
		w := mat.NewVecDense(d.n, nil)
		for k, i := range c.Equations {
			w.SetVec(int(i), w.AtVec(int(i))+c.Weights[k])
		}
		if name.byPenalty {
			a.RankOne(a, c.penalty, w, w)
			b.AddScaledVec(b, c.penalty*c.Value, w)
			continue
		}
		unit := mat.NewVecDense(d.n, nil)
		if unit.SetVec(name.id, 1); len(c.Equations) == 0 {
			a.RankOne(a, 1, unit, unit)
			continue
		}
		a.RankOne(a, 1, unit, w)
		a.RankOne(a, 1, w, unit)
		b.AddScaledVec(b, c.Value, unit)
	}
	return a, b
}

// solved returns the system that a solve sees.
func (d *denseSystem) solved(id int) (*mat.Dense, *mat.VecDense) {
	a, b := d.constrained(id)
	for i := range d.n {
		for j := range d.n {
			value, known := d.fixed[int32(j)]
			if !known {
				value, known = d.moved[[2]int32{int32(i), int32(j)}]
			}
			if known {
				b.SetVec(i, b.AtVec(i)-a.At(i, j)*value)
				a.Set(i, j, 0)
			}
		}
		if value, fixed := d.fixed[int32(i)]; fixed {
			a.SetRow(i, make([]float64, d.n))
			a.Set(i, i, 1)
			b.SetVec(i, value)
		}
	}
	return a, b
}

func (d *denseSystem) residual() []float64 {
	a, b := d.solved(d.rhs)
	var r mat.VecDense
	r.MulVec(a, d.x[d.rhs])
	r.SubVec(b, &r)
	return r.RawVector().Data
}

func (d *denseSystem) reactions() []float64 {
	a, b := d.constrained(d.rhs)
	r := make([]float64, d.n)
	for i := range d.fixed {
		r[i] = mat.Dot(a.RowView(int(i)), d.x[d.rhs]) - b.AtVec(int(i))
	}
	return r
}

// solve sets x for the given IDs, unless the matrix is too near singular for a sharp test.
func (d *denseSystem) solve(ids ...int) bool {
	for _, id := range ids {
		a, b := d.solved(id)
		if condition := mat.Cond(a, 2); math.IsNaN(condition) || condition > 1e4 || d.x[id].SolveVec(a, b) != nil {
			return false
		}
	}
	return true
}
