package amg

import (
	"errors"

	"github.com/fei-go/fei-go/internal/precond"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// Method is multigrid, as the driver sets it up.
var Method = precond.Method{
	Bytes: func(p *precond.Problem) int64 { return Bytes(p.A, optionsOf(p)) },
	New: func(p *precond.Problem) (precond.Inverse, error) {
		h, err := New(p.A, p.Sums(), optionsOf(p), p.Team)
		return h, withStatus(p, err)
	},
}

func optionsOf(p *precond.Problem) Options {
	return Options{Hints: p.Hints, Finder: p.Finder, Symmetric: p.Symmetric, Stop: p.Cancelled}
}

// Update implements precond.Lasting.
func (h *Hierarchy) Update(p *precond.Problem, mayLag precond.MayLag) (lags bool, err error) {
	h.Stop = p.Cancelled
	if lags, err = h.Refresh(p.A, p.Sums(), p.Team, mayLag); lags {
		p.Logf("the values have changed little, so the coarse levels are kept")
	}
	return lags, withStatus(p, err)
}

func withStatus(p *precond.Problem, err error) error {
	switch {
	case errors.Is(err, ErrStopped):
		return status.ErrCancelled
	case errors.Is(err, fault.Argument):
		return p.Unfit(err)
	}
	return err
}
