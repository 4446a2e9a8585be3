package ilu

import (
	"errors"

	"github.com/fei-go/fei-go/internal/precond"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Method is an incomplete factorization, as the driver sets it up.
var Method = precond.Method{
	Bytes: func(p *precond.Problem) int64 {
		const mostGuessed = 10 // a generous limit on fill is seldom reached
		fill := min(max(1+float64(p.FillLevel), p.FillRatio), mostGuessed)
		return int64(12*float64(p.A.Local.Entries())*fill) + int64(48+8*min(p.Team.Size(), mostFactoring))*int64(p.A.Owned())
	},
	New: func(p *precond.Problem) (precond.Inverse, error) {
		f, err := New(p.A, Options{Level: p.FillLevel, Fill: p.FillRatio, Drop: p.DropTolerance, Cholesky: p.Definite}, p.Team)
		return f, withStatus(p, err)
	},
}

// JacobiMethod is the same for block Jacobi.
var JacobiMethod = precond.Method{
	Bytes: func(p *precond.Problem) int64 {
		if p.Sweeps <= 1 {
			count, entries := countBlocks(p.A.Owned(), p.Hints.Node)
			return int64(count*mem.SizeOf[block]() + 8*entries)
		}
		return 12*int64(p.A.Local.Entries()) + 24*int64(p.A.Owned())
	},
	New: func(p *precond.Problem) (precond.Inverse, error) {
		if p.Sweeps > 1 {
			return newSweeps(p)
		}
		return NewJacobi(p.A, p.Hints.Node, p.Team), nil
	},
}

// Update implements precond.Lasting.
func (f *Factors) Update(p *precond.Problem, _ precond.MayLag) (lags bool, err error) {
	return false, withStatus(p, f.Refresh(p.A, p.Team))
}

func withStatus(p *precond.Problem, err error) error {
	if errors.Is(err, ErrIndefinite) {
		return p.Unfit(err)
	}
	return err
}
