package diagnosis

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// Factors are those of a singular matrix, or the iteration that stands in for them.
type Factors struct {
	Team  *par.Team
	Solve func(b []float64) error // in place; an error is the same on all ranks
	// Purge is given instead of Solve by an iteration. It replaces y by its share of the null space, if it has one.
	Purge     func(y []float64) (bool, error)
	Scaling   *survey.Scaling
	Symmetric bool                // A is
	Noise     func(k int) float64 // a fixed random number near ±1
	Zero      float64             // the largest ‖Â y‖₂ of a null vector of length 1
	Vectors   int                 // how many a finding may have
}

// search looks for null vectors that are 0 outside some of the equations.
type search struct {
	*Diagnosis
	Factors
	within func(i int) bool
	known  [][]float64 // what an earlier search has found
	basis  [][]float64 // orthonormal, and scaled
	err    error
}

// AddFactors completes the diagnosis with the null space.
func (d *Diagnosis) AddFactors(f Factors) error {
	f.Symmetric = f.Symmetric && !comm.Any(d.a.Comm, !slices.Equal(f.Scaling.Row, f.Scaling.Col)) // from here on, Â is
	// Parts share no entries, so a null vector's share of one is a null vector. As a rule, so is its
	// share of the multipliers.
	announced := comm.Any(d.a.Comm, len(d.hints.Multipliers) > 0)
	isMultiplier := func(i int) bool { return d.rows.Diagonal[i] == 0 && (!announced || d.isAnnounced(i)) }
	constraints := d.search(f, nil, isMultiplier)
	known, moves := constraints.basis, func(int) bool { return true }
	if len(known) == f.Vectors { // there may be more, which must not pass for motions
		known, moves = nil, func(i int) bool { return !isMultiplier(i) }
	}
	parts := d.search(f, known, func(i int) bool { return moves(i) && d.unsupported.Floats(i) })
	mechanisms := d.search(f, known, func(i int) bool { return moves(i) && !d.unsupported.Floats(i) })
	for _, motions := range []*search{parts, mechanisms} {
		motions.handOver(constraints)
	}

	d.defects = slices.Clone(d.empty)
	if d.unsupported != nil {
		parts.add(func([]float64, bool) status.Finding { return d.partFinding() })
	}
	if count := len(mechanisms.basis); count > 0 {
		mechanisms.add(func(y []float64, _ bool) status.Finding { return d.mechanismFinding(count, y) })
	}
	if count := len(constraints.basis); count > 0 {
		constraints.add(func(y []float64, loaded bool) status.Finding {
			if loaded {
				return d.constraintFinding(status.Conflicting, count, y)
			}
			return d.constraintFinding(status.Dependent, count, y)
		})
	}
	return errors.Join(constraints.err, parts.err, mechanisms.err)
}

func (d *Diagnosis) search(f Factors, known [][]float64, within func(i int) bool) *search {
	s := &search{Diagnosis: d, Factors: f, known: known, within: func(i int) bool { return !d.rows.Empty(i) && within(i) }}
	for len(s.basis) < f.Vectors {
		y, offset := make([]float64, d.a.Owned()), len(s.basis)*d.a.Global()+d.a.First()
		for i := range y {
			y[i] = f.Noise(offset + i)
		}
		if !s.refine(y) {
			break
		}
		s.basis = append(s.basis, y)
	}
	return s
}

// handOver gives a narrower search the vectors that it has missed: those that lie within its equations
// but for an error that it could not remove. Neither basis is then orthonormal.
func (s *search) handOver(narrower *search) {
	const strayShare = 1e-4
	s.basis = slices.DeleteFunc(s.reduceToEchelon(s.basis), func(y []float64) bool {
		stray := 0.0
		for i, v := range y { // its largest entry is 1
			if !narrower.within(i) {
				stray = max(stray, math.Abs(v))
			}
		}
		if comm.Reduce(s.a.Comm, stray, comm.Max) > strayShare || len(narrower.basis) == s.Vectors {
			return false
		}
		narrower.basis = append(narrower.basis, y)
		return true
	})
}

// add makes a defect of what the search has found. describe is given the first vector, or one that
// the load works along.
func (s *search) add(describe func(y []float64, loaded bool) status.Finding) {
	vectors := s.reduceToEchelon(s.basis)
	s.known, s.basis = nil, nil
	for _, y := range vectors {
		s.unscale(y)
	}
	var first []float64
	if len(vectors) > 0 {
		first = vectors[0]
	}
	s.defects = append(s.defects, &defect{describe(first, false), vectors, func(b []float64, _ float64) (status.Finding, bool) {
		candidates := vectors
		if len(vectors) == s.Vectors && s.Solve != nil { // there may be more, and these are then mixtures of them all
			candidates = append(s.drivenBy(b), vectors...)
		}
		for _, y := range candidates {
			if s.worksAlong(b, y) {
				return describe(y, true), true
			}
		}
		return status.Finding{}, false
	}})
}

// unscale drops the rounding error, which a multiplier's units could make look large. But it may belong to a soft motion whose
// other entries remain, and those alone would leave a force. So it stays where it is negligible, and that leaves far less.
func (s *search) unscale(y []float64) {
	s.normalize(y)
	whole := floats.MulTo(make([]float64, len(y)), y, s.Scaling.Col)
	for i, v := range y {
		if y[i] = whole[i]; math.Abs(v) < s.Zero {
			y[i] = 0
		}
	}
	largest := func(x []float64) float64 { return comm.Reduce(s.a.Comm, floats.Norm(x, math.Inf(1)), comm.Max) }
	work := floats.SubTo(make([]float64, len(y)), whole, y)
	force := func(x []float64) float64 {
		s.a.MulVec(s.Team, work, x)
		return largest(work)
	}
	if largest(work) < negligible*largest(y) && 16*force(whole) < force(y) {
		copy(y, whole)
	}
	s.normalize(y)
}

// drivenBy returns the null vector that a load picks out, if any. It shows in the solution where a
// zero pivot was kept, and in the residual where one was dropped.
func (s *search) drivenBy(b []float64) [][]float64 {
	y, residual := slices.Clone(b), make([]float64, len(b))
	if s.Solve(y) != nil {
		return nil
	}
	s.a.Residual(s.Team, residual, b, y)
	for i := range y {
		y[i] = y[i]/s.Scaling.Col[i] + residual[i]*s.Scaling.Row[i]
	}
	if !s.refine(y) {
		return nil
	}
	s.unscale(y)
	return [][]float64{y}
}

// worksAlong reports whether yᵀb is more than the rounding of its terms.
func (s *search) worksAlong(b, y []float64) bool {
	top := 0.0
	for i, v := range y {
		top = max(top, math.Abs(v)/s.Scaling.Col[i])
	}
	top = comm.Reduce(s.a.Comm, top, comm.Max)
	var work, size float64
	for i, v := range y {
		if math.Abs(v)/s.Scaling.Col[i] > negligible*top {
			work, size = work+v*b[i], size+math.Abs(v*b[i])
		}
	}
	return math.Abs(comm.Reduce(s.a.Comm, work, comm.Sum)) > max(1e-9, 1e3*s.Zero)*comm.Reduce(s.a.Comm, size, comm.Sum)
}
