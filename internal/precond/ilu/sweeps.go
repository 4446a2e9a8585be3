package ilu

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/precond"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// sweeps makes several steps of Jacobi's method from z = 0, as Aztec's AZ_Jacobi does. For a positive definite A,
// an odd number of them is positive definite too; an even number only if the method converges.
type sweeps struct {
	count            int
	jacobi           *Jacobi
	a                dist.Matrix // with entries of its own
	residual, update []float64
}

func newSweeps(p *precond.Problem) (precond.Inverse, error) {
	given := p.A.Local
	local, err := sparse.NewCSR(given.Rows, given.Cols, given.Entries())
	if err != nil {
		return nil, err
	}
	work, err := mem.Alloc[float64](2 * given.Rows)
	if err != nil {
		local.Free()
		return nil, err
	}
	copy(local.Start, given.Start)
	copy(local.Col, given.Col)
	s := &sweeps{count: p.Sweeps, a: *p.A, residual: work[:given.Rows], update: work[given.Rows:]}
	s.a.Local = local
	_, err = s.Update(p, nil)
	return s, err
}

// Update implements precond.Lasting.
func (s *sweeps) Update(p *precond.Problem, _ precond.MayLag) (lags bool, err error) {
	copy(s.a.Local.Val, p.A.Local.Val)
	s.jacobi = NewJacobi(p.A, p.Hints.Node, p.Team)
	return false, nil
}

// Apply repeats z += D⁻¹ (r - A z). Collective.
func (s *sweeps) Apply(team *par.Team, z, r []float64) {
	s.jacobi.Apply(team, z, r)
	for range s.count - 1 {
		s.a.Residual(team, s.residual, r, z)
		s.jacobi.Apply(team, s.update, s.residual)
		team.Chunks(len(s.update), rowChunk, func(_, lo, hi int) { floats.Add(z[lo:hi], s.update[lo:hi]) })
	}
}

// Free implements precond.Lasting.
func (s *sweeps) Free() {
	s.a.Local.Free()
	mem.Free(s.residual)
}
