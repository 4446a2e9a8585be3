package solve

import (
	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/mixed"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/precond/amg"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/verify"
)

// traits tells the policy what is known so far.
func (c *call) traits() *policy.Traits {
	t := &c.known
	if c.system.Survey != nil {
		*t = c.cache.shape
		t.Symmetric = t.Symmetric && (c.border == nil || c.border.Symmetric)
	}
	t.Stored, t.Loads, t.Forecast, t.Experience = c.stored, len(c.x), c.cache.forecast, c.cache.experience
	if c.setUpOnly {
		t.Loads = 1
	}
	t.Preconditioned, t.KnowsMUMPS, t.HasMUMPS = c.iteration.current, c.knowsMUMPS, c.hasMUMPS
	t.Model, t.CycleBytes = c.cache.model, float64(c.iteration.inverse.CycleBytes())
	t.HasOpinion, t.Earlier, t.SetsUp, t.Turned = c.cache.opinion != nil, c.factors.earlier.EarlierFactors, c.setUpOnly, c.cache.turned
	if plan := c.factors.plan; plan != nil {
		t.Analysis = policy.FactorSize{Flops: plan.Flops, Entries: float64(plan.Entries)}
	}
	if c.factors.factored {
		t.Factored = c.factors.Factoring
	}
	return t
}

// takeSurvey gets the rows, reads their values if those have changed on any rank, and refuses a system that is not
// finite. Collective.
func (c *call) takeSurvey() error {
	rows, err := c.operator.Rows()
	if err != nil {
		return err
	}
	kept, a, hints := c.cache, rows.A, &rows.Hints
	c.system.A, c.system.Hints, c.border = a, rows.Hints, rows.Border
	now, before := stamps{rows.Pattern, rows.Values, hints.Dimension, len(hints.NearNull), hints.Fields != nil}, kept.seen
	anywhere := comm.ReduceRecord(a.Comm, struct{ NewPattern, NewValues, NewFields, NewHints, Hinted bool }{
		kept.survey == nil || now.pattern != before.pattern, now.values != before.values, now.fields != before.fields,
		now.dimension != before.dimension || now.vectors != before.vectors, len(hints.Coordinates)+len(hints.NearNull) > 0,
	}, comm.Max)
	kept.seen = now
	if anywhere.NewHints {
		kept.iteration.current = false
	}
	if anywhere.NewFields {
		kept.split = nil
		kept.iteration.forgetValues()
	}
	if anywhere.NewPattern {
		kept.forgetPattern()
	}
	if anywhere.NewPattern || anywhere.NewValues {
		if err = c.surveyNewValues(); err != nil {
			return err
		}
	}
	c.system.Survey, kept.shape.Hinted = kept.survey, anywhere.Hinted
	if kept.earlierLoad > 0 {
		_, coupling := c.system.LargestLoad()
		c.system.LeastLoad = policy.EarlierLoadShare * kept.earlierLoad * min(1, coupling/kept.earlierCoupling)
	}
	if err = c.system.CheckFinite(); err == nil {
		err = c.orient()
	}
	if err == nil && (c.Method.MayIterate() || c.Advisory) && !c.isSureToFactor() {
		c.findBlocks()
		if c.ChoosesFreely() || c.Advisory {
			c.sampleModel()
		}
	}
	return err
}

// isSureToFactor reports whether the automatic choice needs nothing more of the matrix, unless its factors fail.
func (c *call) isSureToFactor() bool {
	return c.ChoosesFreely() && !c.Advisory && c.system.A.Global() <= policy.SmallSystem
}

// findBlocks tells a mixed problem from others, unless that is done. Collective.
func (c *call) findBlocks() {
	kept, s := c.cache, &c.system
	if kept.split == nil {
		c.timed(&c.FactorTime, func() { kept.split = new(mixed.Find(s.Team, s.A, s.Survey, &s.Hints)) })
	}
	s.Split, kept.shape.Mixed = *kept.split, kept.split.Census
}

// sampleModel looks at the elements of a pattern once. Collective.
func (c *call) sampleModel() {
	kept, s := c.cache, &c.system
	if kept.model.Order == 0 && s.A.Global() > policy.SmallSystem && s.Split.Kind == mixed.None {
		c.timed(&c.FactorTime, func() {
			f := amg.Foresee(s.A, amg.Options{Hints: s.Hints, Finder: &kept.nodes})
			kept.model = policy.Model{NodeSize: f.NodeSize, Order: f.Order, VerticesFactored: f.Factored, Sample: s.Survey.Sample(s.A)}
			if s.Survey.Symmetric && kept.model.MayHaveEdges() {
				kept.model.Gradients = s.Survey.Gradients(s.A)
			}
		})
	}
}

// surveyNewValues is collective.
func (c *call) surveyNewValues() error {
	kept, a, again := c.cache, c.system.A, c.cache.survey != nil
	c.noteOutgoing()
	kept.forgetValues()
	if again {
		if a.Owned() >= manyRows { // the new survey takes its place
			kept.factors.judge.FreeWorkSpace()
		}
		c.returnGarbage(func() {})
	}
	if err := c.reserveHeap(); err != nil {
		return err
	}
	c.timed(&c.FactorTime, func() { kept.survey = survey.Take(a, c.system.Team) })
	c.system.Survey, kept.shape, kept.triangle = kept.survey, shapeOf(a, kept.survey), nil
	c.measureChange()
	if kept.survey.Finite && !kept.survey.Symmetric {
		kept.triangle = verify.WarnOfTriangle(a)
	}
	return nil
}

// shapeOf is collective.
func shapeOf(a *dist.Matrix, s *survey.Survey) policy.Traits {
	var count struct{ Entries, Positive, Negative int }
	count.Entries = a.Local.Entries()
	for _, d := range s.Diagonal {
		if d > 0 {
			count.Positive++
		} else if d < 0 {
			count.Negative++
		}
	}
	count = comm.ReduceRecord(a.Comm, count, comm.Sum)
	return policy.Traits{
		Surveyed: true, Equations: a.Global(), Ranks: a.Comm.Size(), Entries: float64(count.Entries), Symmetric: s.Symmetric,
		CommonerSign: max(count.Positive, count.Negative), Indefinite: !s.PositiveDiagonal,
	}
}

// forecastFactors is collective.
func (c *call) forecastFactors() {
	c.cache.forecast = factor.Forecast(c.system.A, c.system.Survey.Rows, c.system.Team)
}

// findMUMPS is collective.
func (c *call) findMUMPS() {
	ranks := c.system.A.Comm
	engine, err := factor.New(policy.MUMPS, ranks)
	if err == nil {
		engine.Free()
	}
	c.knowsMUMPS, c.hasMUMPS = true, !comm.Any(ranks, err != nil)
}
