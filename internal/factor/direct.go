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

func (d *direct) Analyze(r *Request) (Plan, error) {
	if r.NewPattern {
		d.Free()
	}
	kind := r.kind()
	if d.isLight = false; kind == needsFronts || kind == definite && d.indefinite {
		return d.fronts.Analyze(r)
	}
	fresh := kind != d.kind || d.light != nil && !d.light.suits(r)
	if fresh {
		d.freeLight()
		if plan, ordered, err := d.choose(r, kind); ordered || err != nil {
			return plan, err
		}
	}
	if d.light != nil {
		plan := Plan{Fresh: fresh}
		plan.Cost, plan.Held = d.light.cost()
		if d.isLight = mem.FitsBeside(r.Beside(), "", plan.Bytes, plan.Held, r.MemoryLimit) == nil; d.isLight {
			return plan, nil
		}
		d.freeLight()
		d.kind = kind
	}
	return d.fronts.Analyze(r)
}

// choose finds the quickest light method, if any beats the fronts. If it has ordered the matrix to learn that none does,
// it analyzes the fronts too.
func (d *direct) choose(r *Request, kind matrixKind) (plan Plan, analyzed bool, err error) {
	a := r.A.Local
	if d.kind = kind; kind == weak {
		d.light, err = searchColumns(r, &d.fronts.matching)
		return plan, false, err
	}
	decoupled := multifrontal.FindDecoupled(a, r.Survey)
	band := newLightBand(r, decoupledLast(decoupled))
	if band.work.BandIsNarrow() {
		d.light = band
		return plan, false, nil
	}
	if a.Entries() > policy.LightEntries || r.admitOrdering(multifrontal.OrderingBytes(a, nil)) != nil {
		return plan, false, nil
	}
	release, err := mem.Reserve("ordering the equations", multifrontal.OrderingBytes(a, r.Team))
	defer release()
	if err != nil { // the fronts may do with less
		return plan, false, nil
	}
	var o multifrontal.Ordering
	o.Graph, o.VertexOf = order.Compress(a, decoupled, r.Team)
	if other := newLightBand(r, byNodes(o.Graph, o.VertexOf)); other.work.InBand() < band.work.InBand() {
		band = other
	}
	if d.light = band; band.work.BandIsNarrow() {
		return plan, false, nil
	}
	o.Tree, o.Method = order.FillReducing(o.Graph, r.Team, order.Wishes{})
	sparse := band.work.WithTriangle(policy.FactorSize{Flops: o.Tree.Flops, Entries: float64(o.Tree.Entries)})
	switch inColumns, inFronts := sparse.InColumns(), sparse.InFronts(); {
	case band.work.InBand() <= min(inColumns, inFronts):
	case inColumns <= inFronts:
		d.light, err = orderColumns(r, o)
	default:
		d.light = nil
		d.fronts.Free()
		plan, err = d.fronts.analyze(r, &o)
		return plan, true, err
	}
	return plan, false, err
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

// handOver analyzes the fronts for values that the light method has refused.
func (d *direct) handOver(r *Request) error {
	d.isLight = false
	plan, err := d.fronts.Analyze(r)
	if err != nil {
		return err
	}
	light, _ := d.light.cost()
	return mem.FitsBeside(r.Beside()+plan.Beside+light.Bytes, "the factorization", plan.Bytes, plan.Held, r.MemoryLimit)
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
