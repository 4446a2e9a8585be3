package solve

import (
	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/verify"
)

// A transposed solve is judged as any other, on the rows of Aᵀ, and iterates on those. Only the factors are always A's.

// surveyed is a matrix with its survey.
type surveyed struct {
	a      *dist.Matrix
	survey *survey.Survey
}

// free is for one that owns its rows.
func (s *surveyed) free() {
	if s.a != nil {
		s.a.Local.Free()
	}
	*s = surveyed{}
}

// orient follows the survey of A, and puts Aᵀ in the system if that is asked for and makes a difference. Collective.
func (c *call) orient() error {
	kept, s := c.cache, &c.system
	c.given = surveyed{s.A, s.Survey}
	if turned := c.Transposed && !s.Survey.Symmetric; turned != kept.turned {
		kept.turned, kept.split, kept.opinion = turned, nil, nil
		kept.iteration.free()
		kept.nodes = mesh.Finder{}
	}
	if !kept.turned {
		return nil
	}
	if kept.transpose.a == nil {
		if err := c.transposeRows(); err != nil {
			return err
		}
	}
	s.A, s.Survey = kept.transpose.a, kept.transpose.survey
	return s.CheckFinite()
}

// transposeRows is collective.
func (c *call) transposeRows() (err error) {
	if err = c.reserveHeap(); err != nil {
		return err
	}
	if err = c.admitTranspose(); err != nil {
		return err
	}
	t := &c.cache.transpose
	c.timed(&c.SolveTime, func() {
		if t.a, err = c.given.a.Transpose(); err == nil {
			t.survey = survey.Take(t.a, c.system.Team)
		}
	})
	return err
}

func surveyedBytes(a *dist.Matrix) int64 { return a.Local.Bytes() + 8*survey.Vectors*int64(a.Owned()) }

// admitTranspose refuses a copy that does not fit. Factors that leave it no room go first, and so are planned anew beside it.
// Collective.
func (c *call) admitTranspose() error {
	const what = "transposing the matrix"
	a, f := c.given.a, &c.factors
	alone := need{bytes: surveyedBytes(a), beside: 8 * survey.Vectors * int64(a.Owned())}
	withFactors := alone
	if f.plan != nil {
		withFactors.beside += f.plan.Resident() + 8*int64(verify.FactoredVectors(len(c.x))*a.Owned())
	}
	if comm.Any(a.Comm, c.fits(a.Comm, what, withFactors) != nil || f.plan == nil) {
		f.free()
		return status.Agree(a.Comm, c.fits(a.Comm, what, alone))
	}
	return nil
}

// judge returns that of the factors, for the system in hand.
func (c *call) judge() *verify.Factored {
	if c.cache.turned {
		return &c.factors.judgeOfTranspose
	}
	return &c.factors.judge
}

// turnFactors hands A's factors to the judge of Aᵀ, if that is wanted and lacks them. Collective.
func (c *call) turnFactors() {
	f := &c.factors
	if !c.cache.turned || f.judgeOfTranspose.Facts().Scaling != nil {
		return
	}
	facts := *f.judge.Facts()
	facts.Scaling = &survey.Scaling{Row: facts.Scaling.Col, Col: facts.Scaling.Row}
	c.timed(&c.SolveTime, func() { facts.Scaling.Measure(c.system.A, c.system.Team) })
	f.judgeOfTranspose.Reset(factor.Transposed(f.engine), facts, f.Single)
}
