package factor

import (
	"cmp"
	"errors"
	"slices"

	"github.com/fei-go/fei-go/internal/factor/band"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// A narrow band whose factors take less than threadedBytes is solved in a few milliseconds. A second
// thread saves little of that, and loses as much again if it is slow to wake.
const threadedBytes = 16 << 20

// InPlace factors a band.Matrix where it lies, on one rank, and surveys it in the same pass. It reads no matrix from a Request.
type InPlace struct {
	banded // unlike that, its LU is of A itself
	a      band.Matrix
	plans  []inPlacePlan
	plan   *inPlacePlan // the one that has the factors
	survey bandSurvey

	// Growth is the size of the largest scaled pivot, or 1 if that is more.
	Growth float64
}

type inPlacePlan struct {
	policy.StoredBand
	factors  band.Factors
	columns  band.Stored
	halfBand int // of sparse storage, whose columns are built in scratch
}

// NewInPlace plans what the storage allows. Sparse storage has two plans, the first for symmetric values.
func NewInPlace(a band.Matrix) *InPlace {
	p, n := &InPlace{a: a}, a.Order()
	add := func(method policy.Method, f band.Factors, columns band.Stored, entries int) {
		p.plans = append(p.plans, inPlacePlan{policy.StoredBand{Method: method, Equations: n, Flops: f.Flops(), Entries: entries}, f, columns, 0})
	}
	switch a := a.(type) {
	case *band.General:
		add(policy.Band, band.PlanLU(n, a.Lower, a.Upper), a, 0)
	case *band.Profile:
		add(policy.Skyline, band.PlanLDLT(n, a.Top), a, 0)
	case *band.Sparse:
		add(policy.Skyline, band.PlanLDLT(n, a.Top), a.Upper(), max(1, len(a.Values)))
		add(policy.Band, band.PlanLU(n, a.Bandwidth, a.Bandwidth), a, max(1, len(a.Values)))
		p.plans[1].halfBand = a.Bandwidth
		scattered := isScattered(a, p.plans[0].factors)
		p.plans[0].Scattered, p.plans[1].Scattered = scattered, scattered
	}
	return p
}

// isScattered reports whether a small matrix has a much lower profile in reverse Cuthill-McKee order.
func isScattered(a *band.Sparse, given band.Factors) bool {
	work := bandWork(given, a.Order(), len(a.Values), true)
	if !work.MayBeScattered() {
		return false
	}
	release, err := reserveCuthillMcKee(a.Order(), len(a.Values))
	defer release()
	if err != nil {
		return false
	}
	g := a.Graph()
	vertices := order.ReverseCuthillMcKee(g)
	position := order.Inverse(vertices, nil)
	renumbered := band.PlanLDLT(a.Order(), func(k int) int {
		top := k
		for _, u := range g.Neighbours(int(vertices[k])) {
			top = min(top, int(position[u]))
		}
		return top
	})
	return work.IsScattered(bandWork(renumbered, a.Order(), len(a.Values), true))
}

// Quickest describes the best plan that any values could have.
func (p *InPlace) Quickest() policy.StoredBand { return p.plans[0].StoredBand }

// Choose takes the plan that goes with the present values, describes it, and reports whether it is a new one.
func (p *InPlace) Choose(team *par.Team) (b policy.StoredBand, fresh bool) {
	plan := &p.plans[0]
	if columns, isSparse := p.a.(*band.Sparse); isSparse && !columns.Symmetric(team) {
		plan = &p.plans[1]
	}
	return plan.StoredBand, p.adopt(plan)
}

func (p *InPlace) adopt(plan *inPlacePlan) (fresh bool) {
	if p.factors == plan.factors {
		return false
	}
	p.banded.Free()
	p.plan, p.factors, p.symmetric = plan, plan.factors, plan.Method == policy.Skyline
	return true
}

// Reserve allocates and pages in all that the quickest plan needs, unless the band is wide or memory is short.
func (p *InPlace) Reserve(memoryLimit int64) (done bool) {
	f := p.plans[0].factors
	// The matrix has yet to touch its own pages, which are at most twice as many.
	if bytes := int64(f.Bytes()); f.Shared() || mem.Fits("", bytes, 0, memoryLimit) != nil || mem.Check("", 3*bytes) != nil {
		return false
	}
	p.adopt(&p.plans[0])
	if f.Reserve(nil) != nil || p.makeRoom(2) != nil || p.survey.reserve(p.a.Order()) != nil {
		p.Free()
		return false
	}
	mem.Populate(p.space)
	p.held = int64(f.Bytes())
	return true
}

// Threaded reports whether a solve by the chosen plan is worth waking threads for.
func (p *InPlace) Threaded() bool { return p.factors.Shared() || p.factors.Bytes() >= threadedBytes }

// Rows returns the sums that Factor has made.
func (p *InPlace) Rows() *survey.Rows { return &p.survey.rows }

// Triangular reports whether a matrix that is not symmetric has only zeros on one side of its diagonal.
func (p *InPlace) Triangular() bool {
	if p.symmetric {
		return false
	}
	var above, below bool
	scratch, nonzero := make([]float64, 2*p.plan.halfBand+1), func(v float64) bool { return v != 0 }
	for j := 0; j < p.a.Order() && (!above || !below); j++ {
		first, values := p.plan.columns.Column(j, scratch)
		above, below = above || slices.ContainsFunc(values[:j-first], nonzero), below || slices.ContainsFunc(values[j-first+1:], nonzero)
	}
	return above != below
}

// Analyze follows Choose.
func (p *InPlace) Analyze(*Request) (Plan, error) {
	return Plan{Cost: bandCost(p.factors), Held: p.held}, nil
}

// Factor has the survey follow the elimination, so that it finds the columns in the cache.
func (p *InPlace) Factor(r *Request) (Facts, error) {
	n, team := p.a.Order(), r.Team
	if !p.factors.Shared() {
		team = nil
	}
	if err := p.survey.begin(n); err != nil {
		return Facts{}, err
	}
	err := p.factors.Factor(team, p.plan.columns, func(done float64) error {
		p.survey.advance(p.plan.columns, int(done*float64(n)))
		if r.Poll == nil {
			return nil
		}
		return r.Poll(done)
	})
	if !errors.Is(err, status.ErrCancelled) {
		err = cmp.Or(p.survey.finish(p.plan.columns), err)
	}
	if err != nil {
		return Facts{}, err
	}
	facts := describeBand(p.factors, p.symmetric)
	facts.Scaling, p.held, p.Growth = &p.survey.scaling, int64(p.factors.Bytes()), 1
	if facts.Unpivoted { // a definite matrix's pivots are no larger than its diagonal
		p.Growth = p.survey.growth(p.factors.Pivots())
	}
	return facts, nil
}

// Solve implements Factorization.
func (p *InPlace) Solve(team *par.Team, vectors ...[]float64) error {
	return p.solveBy(band.Factors.Solve, team, vectors)
}

// SolveTransposed implements Factorization.
func (p *InPlace) SolveTransposed(team *par.Team, vectors ...[]float64) error {
	return p.banded.Solve(team, vectors...)
}

// Free releases the arrays, and keeps the plans.
func (p *InPlace) Free() {
	p.banded.Free()
	p.survey.free()
}
