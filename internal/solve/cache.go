package solve

import (
	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/matrix/mixed"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/precond/setup"
	"github.com/fei-go/fei-go/internal/verify"
)

// cache is all that a Solver keeps between calls. Each part lasts while the pattern does or while the values do, and
// forgetPattern and forgetValues alone say which. It changes alike on all ranks.
type cache struct {
	seen    stamps
	pattern uint64 // counts the changes on any rank

	survey     *survey.Survey
	split      *mixed.Split  // made for the first call that may iterate
	shape      policy.Traits // those that the survey gives
	forecast   policy.FactorSize
	model      policy.Model
	nodes      mesh.Finder
	experience policy.Experience
	opinion    *Report // of solver auto, on whether the matrix is singular
	triangle   []verify.Warning

	transpose surveyed // once a solve has needed it
	turned    bool     // the split, the opinion and the preconditioner are of that

	// The largest load that a singular matrix has had, with its largest coupling then. These outlast the pattern.
	earlierLoad, earlierCoupling float64

	methods
	inPlace inPlace
}

// stamps are the caller's, at the last survey.
type stamps struct {
	pattern, values    uint64
	dimension, vectors int // of the hints; a new kind is worth a new preconditioner
	fields             bool
}

// methods are a factorization and a preconditioner, of which at most one is held at a time.
type methods struct {
	factors   factors
	iteration iteration

	analyses, factorizations int
}

// factors is a direct method, as far as it has got.
type factors struct {
	policy.Factoring
	engine   factor.Factorization
	plan     *factor.Plan // of this pattern
	factored bool         // these values

	judge, judgeOfTranspose verify.Factored
	earlier                 earlier // while they are of earlier values
}

// iteration is a preconditioner, with the Krylov method's work space.
type iteration struct {
	solver     krylov.Solver
	second     krylov.Solver // for a probe beside it; kept while the preconditioner lags, as more new values will then follow
	inverse    setup.Inverse
	bytes      int64              // of both
	current    bool               // for these values and hints
	inspection *verify.Inspection // of these values
	undecided  probeMeans         // that could not tell whether they are singular
}

func (c *cache) forgetPattern() {
	c.pattern++
	c.model, c.nodes = policy.Model{}, mesh.Finder{}
	c.forecast, c.experience, c.factors.plan = policy.FactorSize{}, policy.Experience{}, nil
}

func (c *cache) forgetValues() {
	c.survey, c.split, c.opinion, c.factors.factored = nil, nil, nil, false
	c.transpose.free()
	c.experience.ForgetValues()
	c.iteration.forgetValues()
}

func (t *iteration) forgetValues() {
	t.inspection.Free()
	t.solver.Forget()
	t.second.Forget()
	t.inspection, t.undecided, t.current = nil, probeMeans{}, false
}

// freeWork makes room for a set-up.
func (t *iteration) freeWork() {
	t.solver.Free()
	t.second.Free()
}

func (t *iteration) free() {
	t.forgetValues()
	t.freeWork()
	t.inverse.Free()
	t.bytes = 0
}

func (f *factors) free() {
	if f.engine != nil {
		f.engine.Free()
	}
	f.judge.Free()
	f.judgeOfTranspose.Free()
	f.earlier.free()
	*f = factors{}
}

func (m *methods) free() {
	m.factors.free()
	m.iteration.free()
}

func (c *cache) free() {
	c.methods.free()
	c.inPlace.free()
	c.transpose.free()
}
