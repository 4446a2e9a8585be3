package amg

import (
	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/internal/par"
)

// coarsest solves the last level directly, on the one rank that owns it.
type coarsest struct {
	lu *mat.LU
}

func (c *coarsest) factor(_ *par.Team, a *operator, _ bool) error {
	n := a.Owned() * a.size
	if n == 0 {
		return nil
	}
	m := mat.NewDense(n, n, nil)
	for i := range n {
		row := a.row(i/a.size, nil)
		for k, j := range row.Col {
			for col := range a.size {
				m.Set(i, int(j)*a.size+col, entry(row, k, i%a.size, col))
			}
		}
		m.Set(i, i, m.At(i, i)+negligible)
	}
	c.lu = new(mat.LU)
	c.lu.Factorize(m)
	return nil
}

func (c *coarsest) solve(_ *par.Team, x []float32) {
	if len(x) == 0 {
		return
	}
	b := mat.NewVecDense(len(x), nil)
	for i, v := range x {
		b.SetVec(i, float64(v))
	}
	_ = c.lu.SolveVecTo(b, false, b) // only warns of a poor condition
	for i := range x {
		x[i] = float32(b.AtVec(i))
	}
}

func (c *coarsest) free() { c.lu = nil }
