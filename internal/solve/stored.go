package solve

import (
	"cmp"
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/band"
	"github.com/fei-go/fei-go/internal/dense"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/par"
	"github.com/fei-go/fei-go/internal/survey"
)

// trustedCondition bounds the condition number, times the growth of the pivots, of a matrix that is
// taken to be far from singular.
const trustedCondition = 1e13

// Stored is a matrix on one rank, in storage of the caller's whose structure never changes.
type Stored struct {
	Band   InPlace // nil, unless the storage is a band.General or a band.Profile
	Values uint64  // as in System

	// Rows gives the matrix in compressed rows. It is called only if they are needed.
	Rows func() (System, error)
}

// InPlace is storage that is factored and multiplied as it lies.
type InPlace interface {
	operator
	Order() int
	Diagonal(j int) float64
	Column(j int, scratch []float64) (first int, values []float64)
	AddRowSums(team *par.Team, plain, scaled, scale []float64)
}

// StoredSolver is a Solver for a Stored matrix. Copying a band into compressed rows would take as long
// as factoring it, so the band is first factored and checked where it lies. That way gives only plain
// successes: at the least doubt the Solver takes over, to give its verdict and its explanation.
type StoredSolver struct {
	general Solver

	engine  inPlaceEngine
	survey  *survey.Survey // with only what the checker reads
	scaling survey.Scaling
	checker checker
	growth  float64

	tried, sound bool // of the present values
	values       uint64
}

// inPlaceEngine is as much of a Factorization as the checker uses.
type inPlaceEngine struct{ banded }

func (e *inPlaceEngine) Solve(team *par.Team, vectors ...[]float64) error {
	return e.solveBy(e.factors.Solve, team, vectors)
}

// Solve solves A x = b. Where it finds no answer, x is 0 or the best iterate.
func (s *StoredSolver) Solve(a Stored, b, x []float64, options Options) Report {
	if a.Values != s.values {
		s.tried, s.values = false, a.Values
	}
	clear(x)
	reason := ""
	if method := s.inPlaceMethod(a.Band, options.Method); method != "" && !options.EstimateCondition {
		report := s.solveInPlace(a.Band, method, b, x, options)
		if report.Status == Solved || report.Status == Cancelled {
			return report
		}
		if clear(x); options.Fallback {
			options.Method, reason = Direct, string(method)+" gave way to the sparse factorization, as "+report.Message
		}
	}
	report := s.solveRows(a, b, x, options)
	if reason != "" && report.Reason != "" {
		reason += "; "
	}
	report.Reason = reason + report.Reason
	return report
}

// inPlaceMethod returns the method that goes with the storage, if that is the one to use.
func (s *StoredSolver) inPlaceMethod(a InPlace, asked Method) Method {
	var own Method
	switch a := a.(type) {
	case band.General:
		if own = Band; s.engine.factors == nil {
			s.engine.factors = band.NewLU(dense.Best[float64](), a.N, a.Lower, a.Upper)
		}
	case band.Profile:
		if own, s.engine.symmetric = Skyline, true; s.engine.factors == nil {
			s.engine.factors = band.NewLDLT(dense.Best[float64](), a.Order(), a.Top)
		}
	default:
		return ""
	}
	const narrowFlopsPerRow = 200 * 200
	if a.Order() > 0 && (asked == own || asked == Auto && s.engine.factors.Flops() <= narrowFlopsPerRow*float64(a.Order())) {
		return own
	}
	return ""
}

func (s *StoredSolver) solveRows(a Stored, b, x []float64, options Options) Report {
	system, err := a.Rows()
	if err != nil {
		return Report{Status: statusOf(err), Message: err.Error()}
	}
	return s.general.Solve(system, [][]float64{b}, [][]float64{x}, options)
}

func (s *StoredSolver) solveInPlace(a InPlace, method Method, b, x []float64, options Options) Report {
	j := s.general.bareJob(System{A: &dist.Matrix{Layout: dist.Serial(a.Order())}}, [][]float64{b}, [][]float64{x}, options)
	j.report.Method = method
	j.fail(s.factorAndCheck(j, a))
	j.report.describeFactors(&s.checker.facts, s.engine.symmetric)
	j.report.Analyses, j.report.Factorizations = s.general.analyses, s.general.factorizations
	return j.report
}

func (s *StoredSolver) factorAndCheck(j *job, a InPlace) (err error) {
	if !s.tried {
		var release func()
		if release, err = reserveHeap("setting up the solve", a.Order(), 0); err != nil {
			return err
		}
		defer release()
		j.timed(&j.report.FactorTime, func() { err = s.factor(j, a) })
		// What stopped the work may be gone next time; what is wrong with the matrix will not be.
		s.tried, s.sound = statusOf(err) != Cancelled && statusOf(err) != OutOfMemory, err == nil
		if err != nil {
			return err
		}
	}
	if s.sound {
		j.survey = s.survey
		j.timed(&j.report.SolveTime, func() { err = s.checker.solve(j, a, false) })
		s.sound = !s.checker.singular && s.checker.condition*s.growth < trustedCondition
	}
	if !s.sound {
		return failed(Inaccurate, "its factors cannot show that the matrix is regular")
	}
	return err
}

func (s *StoredSolver) factor(j *job, a InPlace) error {
	f := s.engine.factors
	if err := checkMemory("the factorization", int64(f.Bytes()), s.engine.held, j.MemoryLimit); err != nil {
		return err
	}
	if j.Cancelled != nil && j.Cancelled() {
		return errCancelled
	}
	if err := s.surveyAndFactor(j, a); err != nil {
		return err
	}
	if s.engine.held == 0 {
		s.general.analyses++
	}
	s.general.factorizations++
	s.engine.held, s.growth = int64(f.Bytes()), 1
	if s.engine.symmetric {
		_, growth := largestPivot(f, func(k int) float64 { return s.scaling.Row[k] * s.scaling.Col[k] })
		s.growth = max(1, growth)
	}
	s.checker.reset(&s.engine, Facts{summarizeBand(f, s.engine.symmetric), &s.scaling}, false)
	return nil
}

// surveyAndFactor does the two side by side if the band is too narrow for threads to share its elimination.
func (s *StoredSolver) surveyAndFactor(j *job, a InPlace) error {
	const sharedFlopsPerRow = 30_000
	f, poll := s.engine.factors, j.progress("factorization")
	prepare, err := f.Reserve()
	if err != nil {
		return err
	}
	if f.Flops() >= sharedFlopsPerRow*float64(a.Order()) || a.Order() < 2000 {
		prepare(j.team)
		if err = s.takeSurvey(j.team, a); err != nil {
			return err
		}
		return f.Factor(j.team, a.Column, poll)
	}
	var surveyed error
	j.team.For(2, func(worker, task int) {
		switch {
		case task == 1:
			prepare(nil)
			surveyed = s.takeSurvey(nil, a)
		case worker == 0:
			err = f.Factor(nil, a.Column, poll)
		default: // only the caller's goroutine may poll
			err = f.Factor(nil, a.Column, nil)
		}
	})
	return cmp.Or(surveyed, err)
}

// takeSurvey scales the columns by the diagonal, and then each row to a sum near 1. Any scaling under
// which a matrix is well conditioned proves that it is not singular.
func (s *StoredSolver) takeSurvey(team *par.Team, a InPlace) error {
	if s.survey == nil {
		vector := func() []float64 { return make([]float64, a.Order()) }
		s.survey = &survey.Survey{Rows: &survey.Rows{Diagonal: vector(), Coupling: vector()}}
		s.scaling = survey.Scaling{Row: vector(), Col: vector(), ScaledRowSum: vector()}
	}
	v, scaling := s.survey, &s.scaling
	team.Chunks(a.Order(), 2048, func(_, lo, hi int) {
		for i := lo; i < hi; i++ { // nothing but loads, so that many are under way at once
			v.Diagonal[i] = a.Diagonal(i)
		}
		for i := lo; i < hi; i++ {
			if scaling.Col[i], v.Coupling[i], scaling.ScaledRowSum[i] = 1, 0, 0; v.Diagonal[i] != 0 {
				scaling.Col[i] = survey.PowerOfTwo(1 / math.Sqrt(math.Abs(v.Diagonal[i])))
			}
		}
	})
	a.AddRowSums(team, v.Coupling, scaling.ScaledRowSum, scaling.Col)
	if slices.ContainsFunc(v.Coupling, notFinite) || slices.ContainsFunc(scaling.ScaledRowSum, notFinite) {
		return failed(NotFinite, "the matrix is not finite")
	}
	for i, sum := range scaling.ScaledRowSum {
		v.Coupling[i] -= math.Abs(v.Diagonal[i])
		scaling.Row[i] = survey.PowerOfTwo(1 / sum)
		scaling.ScaledRowSum[i] *= scaling.Row[i]
	}
	return nil
}

// Close releases what the StoredSolver keeps.
func (s *StoredSolver) Close() {
	s.general.Close()
	s.engine.Free()
	s.checker.free()
	*s = StoredSolver{}
}
