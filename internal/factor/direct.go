package factor

import (
	"slices"

	"github.com/fei-go/fei-go/internal/factor/multifrontal"
	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// OnlyFronts keeps the light methods out of use. Only tests change it.
var OnlyFronts bool

// direct is the library's own sparse factorization, on one rank: by a light method where that is quicker and sure, and
// otherwise by fronts.
type direct struct {
	fronts frontal
	light  light      // nil if none suits
	kind   matrixKind // that it was chosen for

	isLight    bool // the present factors are
	frontsWon  bool // for this pattern
	indefinite bool // the last values were, so the next are likely to be
}

// light is a factorization without fronts.
type light interface {
	cost() (cost multifrontal.Cost, held int64)
	// suits reports whether the equations that it takes for decoupled still are.
	suits(r *Request) bool
	// factor returns no facts, and no error, if a pivot is doubtful.
	factor(r *Request) (*Facts, error)
	Solve(team *par.Team, vectors ...[]float64) error
	SolveTransposed(team *par.Team, vectors ...[]float64) error
	Free()
}

// matrixKind is what the values tell of the pivots that a matrix needs.
type matrixKind int

const (
	unknown     matrixKind = iota
	needsFronts            // 2×2 pivots, a border, or a verdict
	definite               // perhaps
	strong                 // LU may pivot on the diagonal
	weak                   // it must search
)

func (r *Request) kind() matrixKind {
	if OnlyFronts || r.Fronts || r.Single || r.Border != nil || r.A.Owned() == 0 || r.Symmetric && !r.Survey.PositiveDiagonal {
		return needsFronts
	}
	switch _, balanced := r.Survey.Scaling(r.A, r.Team); {
	case r.Symmetric && balanced:
		return definite
	case r.Symmetric:
		return needsFronts
	case balanced && !slices.Contains(r.Survey.Diagonal, 0):
		return strong
	}
	return weak
}

// Analyze counts as fresh the first for a pattern, and one that replaces another. A change of method is part of factoring.
func (d *direct) Analyze(r *Request) (plan Plan, err error) {
	if r.NewPattern {
		d.Free()
	}
	isFirst, hadFronts := d.light == nil && d.fronts.analysis == nil, d.fronts.analysis != nil
	kind, outdated := r.kind(), false
	var ordering *multifrontal.Ordering
	if d.isLight = kind != needsFronts && !d.frontsWon && (kind != definite || !d.indefinite); d.isLight {
		if outdated = kind == d.kind && !d.light.suits(r); outdated || kind != d.kind {
			d.freeLight()
			if ordering, err = d.choose(r, kind); err != nil {
				return plan, err
			}
		}
		if d.light != nil {
			plan.Cost, plan.Held = d.light.cost()
		}
		if d.light != nil && mem.FitsBeside(r.Copies+r.Beside(), "", plan.Bytes, plan.Held, r.MemoryLimit) == nil {
			d.kind, plan.Fresh = kind, isFirst || outdated
			return plan, nil
		}
		d.freeLight()
		d.frontsWon = true
	}
	plan, err = d.turnToFronts(r, ordering)
	plan.Fresh = isFirst || outdated || plan.Fresh && hadFronts
	return plan, err
}

// choose finds the quickest light method, if any beats the fronts. It returns the ordering that it has made to learn that
// none does.
func (d *direct) choose(r *Request, kind matrixKind) (o *multifrontal.Ordering, err error) {
	if kind == weak {
		d.light, err = searchColumns(r, &d.fronts.matching)
		return nil, err
	}
	a, decoupled := r.A.Local, multifrontal.FindDecoupled(r.A.Local, r.Survey)
	band := newLightBand(r, decoupledLast(decoupled))
	if band.work.BandIsNarrow() {
		d.light = band
		return nil, nil
	}
	release, mayOrder := r.reserveOrderings()
	if !mayOrder {
		return nil, nil
	}
	defer release()
	o = new(multifrontal.Ordering)
	o.Graph, o.VertexOf = order.Compress(a, decoupled, r.Team)
	if len(o.Graph.Adj) <= policy.RenumberedEdges {
		if other := newLightBand(r, byNodes(o.Graph, o.VertexOf)); other.work.InBand() < band.work.InBand() {
			band = other
		}
	}
	if band.work.BandIsNarrow() {
		d.light = band
		return nil, nil
	}
	o.Tree, o.Method = order.FillReducing(o.Graph, r.Team, order.Wishes{})
	sparse := band.work.WithTriangle(policy.FactorSize{Flops: o.Tree.Flops, Entries: float64(o.Tree.Entries)})
	switch inColumns, inFronts := sparse.InColumns(), sparse.InFronts(); {
	case band.work.InBand() <= min(inColumns, inFronts):
		d.light = band
	case inColumns <= inFronts:
		d.light, err = orderColumns(r, o)
	}
	return o, err
}

// PredictLight returns the cost of the light method that a direct solve would take, and the name of its ordering: "" if
// it would take the fronts.
func PredictLight(r *Request) (cost multifrontal.Cost, ordering string, err error) {
	var d direct
	defer d.Free()
	kind := r.kind()
	if kind == needsFronts {
		return cost, "", nil
	}
	o, err := d.choose(r, kind)
	if err != nil || d.light == nil {
		return cost, "", err
	}
	cost, _ = d.light.cost()
	switch _, isBand := d.light.(*lightBand); {
	case isBand:
		return cost, "band", nil
	case kind == weak:
		return cost, "Markowitz", nil
	}
	return cost, o.Method, nil
}

// reserveOrderings reports whether the matrix is small enough to be ordered in several ways. If memory is short, the fronts
// may still do with less.
func (r *Request) reserveOrderings() (release func(), allowed bool) {
	a := r.A.Local
	if a.Entries() > policy.LightEntries || r.admitOrdering(multifrontal.OrderingBytes(a, nil)) != nil {
		return nil, false
	}
	release, err := mem.Reserve("ordering the equations", multifrontal.OrderingBytes(a, r.Team))
	return release, err == nil
}

func (d *direct) Factor(r *Request) (Facts, error) {
	if d.isLight {
		facts, err := d.light.factor(r)
		if err != nil {
			return Facts{}, err
		}
		if facts != nil {
			d.fronts.freeFactors()
			facts.Light = true
			return *facts, nil
		}
		if err = d.handOver(r); err != nil {
			return Facts{}, err
		}
	}
	facts, err := d.fronts.Factor(r)
	d.indefinite = d.light != nil && err == nil && r.Symmetric && !facts.Definite
	return facts, err
}

// turnToFronts analyzes them. The light method is kept for later values, unless memory is limited.
func (d *direct) turnToFronts(r *Request, ordering *multifrontal.Ordering) (Plan, error) {
	if d.isLight = false; r.MemoryLimit > 0 {
		d.freeLight()
	}
	return d.fronts.analyze(r, ordering)
}

// handOver does so for values that the light method has refused.
func (d *direct) handOver(r *Request) error {
	plan, err := d.turnToFronts(r, nil)
	if err != nil {
		return err
	}
	return mem.FitsBeside(r.Copies+r.Beside()+plan.Beside, "the factorization", plan.Bytes, plan.Held, r.MemoryLimit)
}

func (d *direct) Solve(team *par.Team, vectors ...[]float64) error {
	if d.isLight {
		return d.light.Solve(team, vectors...)
	}
	return d.fronts.Solve(team, vectors...)
}

func (d *direct) SolveTransposed(team *par.Team, vectors ...[]float64) error {
	if d.isLight {
		return d.light.SolveTransposed(team, vectors...)
	}
	return d.fronts.SolveTransposed(team, vectors...)
}

func (d *direct) freeLight() {
	if d.light != nil {
		d.light.Free()
	}
	d.light, d.kind = nil, unknown
}

func (d *direct) Free() {
	d.freeLight()
	d.fronts.Free()
	*d = direct{}
}
