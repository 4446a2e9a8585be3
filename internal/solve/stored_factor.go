package solve

import (
	"cmp"

	"github.com/fei-go/fei-go/internal/band"
	"github.com/fei-go/fei-go/internal/mem"
	"github.com/fei-go/fei-go/internal/par"
	"github.com/fei-go/fei-go/internal/survey"
)

// trustedCondition bounds the condition number, times the growth of the pivots, of a matrix that is
// taken to be far from singular.
const trustedCondition = 1e13

// Under threadedOrder equations, a narrow band is solved before another thread could wake.
const threadedOrder = 2000

// inPlace is the factorization of a matrix where it lies, and what it takes to check its answers.
type inPlace struct {
	plans   []inPlacePlan
	plan    int // the one that the engine has
	engine  inPlaceEngine
	survey  bandSurvey
	checker checker
	growth  float64

	counted      bool // the plan, as an analysis
	tried, sound bool // of the present values
	values       uint64
}

// inPlaceEngine is as much of a Factorization as the checker uses. Its LU is of A itself.
type inPlaceEngine struct{ banded }

func (e *inPlaceEngine) Solve(team *par.Team, vectors ...[]float64) error {
	return e.solveBy(e.factors.Solve, team, vectors)
}

// release frees the arrays, and keeps the plans.
func (p *inPlace) release() {
	p.engine.Free()
	p.checker.free()
	p.survey.free()
}

// prepare allocates and pages in all that a solve needs, unless the band is wide or memory is short.
func (p *inPlace) prepare(j *job, a band.Matrix) {
	if !p.wants(j, a, 0) {
		return
	}
	f, n := p.plans[0].factors, a.Order()
	// The matrix has yet to touch its own pages, which are at most twice as many.
	if bytes := int64(f.Bytes()); f.Shared() || checkMemory("", bytes, 0, j.MemoryLimit) != nil || mem.Check("", 3*bytes) != nil {
		return
	}
	p.adopt(0)
	pageIn, err := f.Reserve()
	if err == nil {
		p.checker.space, err = mem.Scratch[float64](3 * n) // the probe, x and its residual
	}
	if cmp.Or(err, p.engine.makeRoom(2), p.survey.reserve(n)) != nil {
		p.release()
		return
	}
	pageIn(nil)
	mem.Populate(p.checker.space)
	mem.Populate(p.engine.space)
	p.engine.held = int64(f.Bytes())
}

// solve factors, unless that is done, and solves. It counts its work with the Solver's.
func (p *inPlace) solve(j *job, a band.Matrix, counts *Solver) (err error) {
	// A narrow LU gains little from a second thread, and loses much if that is slow to wake.
	if (a.Order() < threadedOrder || !p.engine.symmetric) && !p.engine.factors.Shared() {
		j.team = nil
	}
	if !p.tried {
		j.timed(&j.report.FactorTime, func() { err = p.factor(j, a) })
		// What stopped the work may be gone next time; what is wrong with the matrix will not be.
		p.tried, p.sound = statusOf(err) != Cancelled && statusOf(err) != OutOfMemory, err == nil
		if err != nil {
			return err
		}
		if counts.factorizations++; !p.counted {
			p.counted = true
			counts.analyses++
		}
	}
	if p.sound {
		j.survey = &survey.Survey{Rows: &p.survey.rows}
		j.timed(&j.report.SolveTime, func() { err = p.checker.solve(j, a, false) })
		p.sound = !p.checker.singular && p.growth <= growthLimit && p.checker.condition*p.growth < trustedCondition
	}
	if !p.sound {
		return failed(Inaccurate, "its factors cannot show that the matrix is regular")
	}
	return err
}

func (p *inPlace) factor(j *job, a band.Matrix) error {
	release, err := reserveHeap("setting up the solve", a.Order(), 0)
	if err != nil {
		return err
	}
	defer release()
	f := p.engine.factors
	if err = checkMemory("the factorization", int64(f.Bytes()), p.engine.held, j.MemoryLimit); err != nil {
		return err
	}
	if j.Cancelled != nil && j.Cancelled() {
		return errCancelled
	}
	if err = p.surveyAndFactor(j, a); err != nil {
		return err
	}
	var facts Facts
	p.engine.held, p.growth = int64(f.Bytes()), 1
	j.team.For(2, func(_, task int) {
		if task == 0 {
			facts = describeBand(f, p.engine.symmetric)
		} else if p.engine.symmetric {
			p.growth = p.survey.growth(f.Pivots())
		}
	})
	facts.Scaling = &p.survey.scaling
	p.checker.reset(&p.engine, facts, false)
	return nil
}

// surveyAndFactor does the two side by side if the band is too narrow for threads to share its elimination.
func (p *inPlace) surveyAndFactor(j *job, a band.Matrix) error {
	f, columns, poll := p.engine.factors, p.plans[p.plan].columns, j.progress("factorization")
	prepare, err := f.Reserve()
	if err != nil {
		return err
	}
	if f.Shared() || j.team == nil {
		prepare(j.team)
		if err = p.survey.take(j.team, a); err != nil {
			return err
		}
		return f.Factor(j.team, columns, poll)
	}
	var surveyed error
	j.team.For(2, func(worker, task int) {
		switch {
		case task == 1:
			prepare(nil)
			surveyed = p.survey.take(nil, a)
		case worker == 0:
			err = f.Factor(nil, columns, poll)
		default: // only the caller's goroutine may poll
			err = f.Factor(nil, columns, nil)
		}
	})
	return cmp.Or(surveyed, err)
}
