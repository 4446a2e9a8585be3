package factor

import (
	"errors"
	"math"

	"github.com/fei-go/fei-go/internal/factor/band"
	"github.com/fei-go/fei-go/internal/factor/columns"
	"github.com/fei-go/fei-go/internal/factor/multifrontal"
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// lightBand is a band or a profile, as a light method.
type lightBand struct {
	banded
	work policy.Work
}

func newLightBand(r *Request, m permutation) *lightBand {
	a := r.A.Local
	f := m.plan(a, r.Symmetric)
	return &lightBand{banded{symmetric: r.Symmetric, permutation: m, factors: f}, bandWork(f, a.Rows, a.Entries(), r.Symmetric)}
}

func bandWork(f band.Factors, equations, stored int, symmetric bool) policy.Work {
	size := policy.FactorSize{Flops: f.Flops(), Entries: float64(f.Entries())}
	return policy.Work{Equations: equations, Stored: stored, Symmetric: symmetric, FactorSize: size}
}

func (e *lightBand) cost() (multifrontal.Cost, int64) {
	cost, n := bandCost(e.factors), int64(e.work.Equations)
	dense := n * n
	if e.symmetric {
		dense = n * (n + 1) / 2
	}
	cost.Entries = min(cost.Entries, dense) // a tiny matrix's tiles are mostly padding
	return cost, e.held
}

func (e *lightBand) suits(r *Request) bool {
	m := e.permutation
	return r.stillDecouples(m.order[len(m.order)-m.decoupled:])
}

// stillDecouples reports whether the given equations are decoupled in their rows and columns.
func (r *Request) stillDecouples(equations []int32) bool {
	if len(equations) == 0 {
		return true
	}
	decoupled := multifrontal.FindDecoupled(r.A.Local, r.Survey)
	for _, i := range equations {
		if !decoupled[i] {
			return false
		}
	}
	return true
}

func (e *lightBand) factor(r *Request) (*Facts, error) {
	err := e.eliminate(r)
	if _, badPivot := errors.AsType[*band.PivotError](err); badPivot {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	cost, _ := e.cost()
	facts := describe(cost, e.factors.Pivots(), e.symmetric)
	return r.unlessDoubtful(&facts, e.factors.Pivots(), &e.permutation), nil
}

// unlessDoubtful completes the facts of factors whose pivots lie on the diagonal, in the given order. It returns
// nil if one is near rounding error, has grown too much, or is negative where a symmetric matrix had no pivoting.
func (r *Request) unlessDoubtful(facts *Facts, pivots []float64, m *permutation) *Facts {
	scaling, _ := r.Survey.Scaling(r.A, r.Team)
	facts.Scaling, facts.Growth = &scaling, 1
	for k, pivot := range pivots {
		scale := scaling.Row[m.equation(k)]
		size := math.Abs(pivot) * scale * scale
		if !(size > policy.DoubtfulPivot) {
			return nil
		}
		if size > facts.Growth {
			facts.Growth = size
		}
	}
	if facts.Unpivoted || facts.Growth > policy.GrowthLimit {
		return nil
	}
	return facts
}

// lightColumns is sparse columns, as a light method.
type lightColumns struct {
	factors   *columns.Factors
	size      multifrontal.Cost
	decoupled []int32
	odd       bool // the pivots lie off the diagonal by an odd permutation

	matching   *multifrontal.Matching // nil if they lie on it
	budget     int                    // of a search
	current    bool                   // they were searched for in the present values
	mostGrowth float64                // with which they are kept
}

func (e *lightColumns) adopt(f *columns.Factors) {
	e.factors, e.size = f, multifrontal.Cost{Entries: int64(f.Entries()), Flops: f.Flops(), Bytes: int64(f.Bytes())}
}

// orderColumns plans to pivot on the diagonal.
func orderColumns(r *Request, o *multifrontal.Ordering) (light, error) {
	f, err := columns.OnDiagonal(r.A.Local, r.Symmetric, o.Graph, o.VertexOf, o.Tree)
	if err != nil {
		return nil, err
	}
	e := &lightColumns{mostGrowth: policy.KeptGrowth}
	e.adopt(f)
	e.decoupled, _ = f.Orders()
	for _, weight := range o.Graph.Weight {
		e.decoupled = e.decoupled[weight:]
	}
	return e, nil
}

// searchColumns finds pivots by Markowitz's method. It returns nil if that does not suit.
func searchColumns(r *Request, matching *multifrontal.Matching) (light, error) {
	a := r.A.Local
	e := &lightColumns{matching: matching, mostGrowth: policy.KeptGrowth}
	if e.budget = policy.MarkowitzBudget(a.Rows, a.Entries(), mirroredShare(a)); e.budget == 0 {
		return nil, nil
	}
	matching.Fit(r.A, false, r.Team)
	if found, err := e.search(r); !found {
		return nil, err
	}
	return e, nil
}

// mirroredShare returns the share of the entries off the diagonal whose mirrors are stored, in a sample of the rows.
func mirroredShare(a *sparse.CSR) float64 {
	const samples = 32
	entries, mirrored := 0, 0
	for k := range uint64(samples) {
		i := int(dense.Scramble(k) % uint64(a.Rows))
		cols, _ := a.Row(i)
		for _, j := range cols[:min(len(cols), samples)] {
			if int(j) == i {
				continue
			}
			if entries++; a.Find(int(j), i) >= 0 {
				mirrored++
			}
		}
	}
	return float64(mirrored) / float64(max(1, entries))
}

// search replaces the factors, if it finds pivots. Zeros that have once come to life keep their places.
func (e *lightColumns) search(r *Request) (found bool, err error) {
	fits := func(bytes int64) bool { return r.admitOrdering(bytes) == nil }
	f, err := columns.ByMarkowitz(r.A.Local, &e.matching.Scaling, e.factors != nil, e.budget, fits)
	if f == nil {
		return false, err
	}
	e.Free()
	e.adopt(f)
	rows, cols := f.Orders()
	e.odd, e.current = order.IsOdd(rows) != order.IsOdd(cols), true
	return true, nil
}

func (e *lightColumns) cost() (multifrontal.Cost, int64) { return e.size, e.size.Bytes }

func (e *lightColumns) suits(r *Request) bool {
	e.current = false // the values of the search may never have been factored
	return r.stillDecouples(e.decoupled)
}

func (e *lightColumns) factor(r *Request) (*Facts, error) {
	if r.Poll != nil {
		if err := r.Poll(0); err != nil {
			return nil, err
		}
	}
	if !r.Symmetric {
		return e.factorLU(r)
	}
	if !e.factors.Cholesky(r.A.Local) {
		return nil, nil
	}
	facts := describe(e.size, e.factors.Pivots(), true)
	equations, _ := e.factors.Orders()
	return r.unlessDoubtful(&facts, e.factors.Pivots(), &permutation{order: equations}), nil
}

// factorLU keeps the pivots while they are stable.
func (e *lightColumns) factorLU(r *Request) (*Facts, error) {
	scaling, _ := r.Survey.Scaling(r.A, r.Team)
	if e.matching != nil {
		if !e.current {
			e.matching.Fit(r.A, false, r.Team)
		}
		scaling = e.matching.Scaling
	}
	growth, stable := e.factors.LU(r.A.Local, &scaling, e.growthLimit())
	if !stable && e.matching != nil && !e.current {
		if found, err := e.search(r); !found {
			return nil, err
		}
		growth, stable = e.factors.LU(r.A.Local, &scaling, e.growthLimit())
	}
	if e.current {
		e.mostGrowth = min(policy.GrowthLimit, max(policy.KeptGrowth, policy.GrowthDrift*growth))
	}
	if !stable {
		return nil, nil
	}
	facts := describe(e.size, e.factors.Pivots(), false)
	if facts.Scaling, facts.Growth = &scaling, max(1, growth); e.odd {
		facts.Sign = -facts.Sign
	}
	return &facts, nil
}

func (e *lightColumns) growthLimit() float64 {
	if e.current { // another search would find the same pivots
		return policy.GrowthLimit
	}
	return e.mostGrowth
}

func (e *lightColumns) Solve(_ *par.Team, vectors ...[]float64) error {
	for _, b := range vectors {
		e.factors.Solve(b)
	}
	return nil
}

func (e *lightColumns) SolveTransposed(_ *par.Team, vectors ...[]float64) error {
	for _, b := range vectors {
		e.factors.SolveTransposed(b)
	}
	return nil
}

func (e *lightColumns) Free() {
	if e.factors != nil {
		e.factors.Free()
	}
}
