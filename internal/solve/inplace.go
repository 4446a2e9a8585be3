package solve

import (
	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/factor/band"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/verify"
)

// inPlace is the factorization of a matrix where it lies. It stands beside the methods that work on the rows, and
// follows the band's own stamp, since the rows may never be made.
type inPlace struct {
	factors
	band     *factor.InPlace
	layout   dist.Layout
	chosen   policy.StoredBand // for these values
	values   uint64
	counted  bool // its plan, as an analysis
	doubted  bool // these values
	triangle []verify.Warning
}

func (p *inPlace) free() {
	p.factors.free()
	*p = inPlace{band: p.band, layout: p.layout}
}

// wanted plans for the caller's band, unless that is done, and reports whether any values would be factored in place.
func (p *inPlace) wanted(a band.Matrix, options *Options) bool {
	if a == nil {
		return false
	}
	if p.band == nil {
		p.band, p.layout = factor.NewInPlace(a), dist.Serial(a.Order())
	}
	return policy.FactorsInPlace(p.band.Quickest(), &options.Options)
}

// Prepare may precede the first Solve. If the band is narrow, it allocates what that will need, as
// taking new pages from the system would double its time. What fails here is left to Solve to report.
func (s *Solver) Prepare(a band.Matrix, options Options) {
	if p := &s.inPlace; p.wanted(a, &options) && p.band.Reserve(options.MemoryLimit) {
		p.engine = p.band
		p.judge.Reserve(a.Order())
	}
}

// chooseStored finds the trait Stored, and frees the factors in place if they will not be used.
func (c *call) chooseStored() {
	p := &c.cache.inPlace
	if a, values := c.operator.Band(); p.wanted(a, &c.Options) {
		if p.chosen.Method == "" || values != p.values {
			c.timed(&c.FactorTime, func() {
				chosen, fresh := p.band.Choose(c.system.Team)
				p.engine, p.chosen, p.values, p.counted, p.factored, p.doubted = p.band, chosen, values, p.counted && !fresh, false, false
			})
		}
		c.stored = p.chosen
	}
	if p.band != nil && !policy.FactorsInPlace(c.stored, &c.Options.Options) {
		p.free()
	}
}

// solveInPlace factors, unless that is done, and solves. After a failure x is zero again.
func (c *call) solveInPlace(a *attempt) (err error) {
	p, stored := &c.cache.inPlace, c.stored
	matrix := verify.Matrix{Layout: p.layout, Rows: p.band.Rows(), Symmetric: stored.Method == policy.Skyline}
	matrix.A, _ = c.operator.Band()
	if p.band.Threaded() {
		matrix.Team = c.system.Team
	}
	a.report.Method = stored.Method
	if !p.factored && !p.doubted {
		if err = c.factorInPlace(&matrix); err != nil {
			// What stopped the work may be gone next time; what is wrong with the matrix will not be.
			p.doubted = status.Of(err) != status.Cancelled && status.Of(err) != status.OutOfMemory
			return err
		}
	}
	if !p.doubted {
		a.report.describeFactors(p.judge.Facts(), matrix.Symmetric)
		if policy.SubstitutesAlone(len(c.x), p.judge.Facts().Entries) {
			matrix.Team = nil
		}
		c.timed(&c.SolveTime, func() { a.report.Accuracy, err = p.judge.Solve(matrix, c.system.B, c.x, &c.Options.Options) })
		p.doubted = !p.judge.ShowsRegular(p.band.Growth) || err == nil && a.report.Error > policy.WarningError
	}
	if p.doubted {
		err = verify.ErrDoubted
	}
	if err != nil {
		clear(c.x[0])
	}
	return err
}

func (c *call) factorInPlace(matrix *verify.Matrix) error {
	p, request := &c.cache.inPlace, &factor.Request{Team: matrix.Team, Poll: c.poll()}
	release, err := survey.ReserveHeap("setting up the solve", matrix.Owned(), 0)
	defer release()
	if err != nil {
		return err
	}
	plan, _ := p.band.Analyze(request)
	vectors := int64(survey.Vectors+verify.FactoredVectors(len(c.x))) * 8 * int64(matrix.Owned())
	if err = c.mayBegin(comm.Self, "the factorization", need{plan.Bytes, plan.Held, vectors}); err != nil {
		return err
	}
	if err = c.factorize(&p.factors, request, comm.Self); err != nil {
		return err
	}
	if !p.counted {
		p.counted = true
		c.analyses++
	}
	p.triangle = nil
	if p.band.Triangular() && c.takeSurvey() == nil { // rare enough to be worth the rows
		p.triangle = c.cache.triangle
	}
	return nil
}
