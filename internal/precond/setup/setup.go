// Package setup makes a preconditioner for a matrix without its constraints, and keeps what new values can reuse.
package setup

import (
	"fmt"
	"hash/maphash"

	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/precond"
	"github.com/fei-go/fei-go/internal/precond/constraint"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// None stands for no preconditioner.
var None = precond.Method{New: func(p *precond.Problem) (precond.Inverse, error) { return krylov.Plain(p.Rows), nil }}

// Inverse is a preconditioner for the matrix without its constraints, and the way back to those. The zero value is empty.
type Inverse struct {
	policy.Preconditioning
	Reduction *constraint.Reduction
	Lag       policy.Lag

	kept      precond.Lasting
	structure uint64 // a digest of all that an Update takes to be unchanged
}

// Free empties it.
func (s *Inverse) Free() {
	if s.kept != nil {
		s.kept.Free()
	}
	*s = Inverse{}
}

// Make sets a method up for the present values, of a model that may float, and reports whether it had to start afresh.
// pattern identifies that of the matrix. Collective.
func (s *Inverse) Make(method precond.Method, p precond.Problem, pattern uint64, floats bool) (fresh bool, err error) {
	given := p.A
	reduction, err := constraint.Reduce(p.Team, given, p.Rows, p.Symmetric, p.Split)
	if err != nil {
		return false, err
	}
	defer reduction.Free()
	if !method.ByBlocks {
		if err = reduction.SeparateSaddle(p.Team, p.Symmetric); err != nil {
			return false, err
		}
	}
	if reduction.Multipliers+reduction.Penalties+reduction.Saddle > 0 && p.Preconditioner != policy.NoPreconditioner {
		p.Logf("constraints: %d multipliers and %d penalties eliminated, %d equations left to a Schur complement",
			reduction.Multipliers, reduction.Penalties, reduction.Saddle)
	}

	structure := digest(&p, pattern, reduction)
	fresh = comm.Any(given.Comm, p.Preconditioning != s.Preconditioning || structure != s.structure)
	if fresh {
		s.Free()
		p.MakeRoom()
	}
	if p.A = reduction.Matrix; reduction.Changed() {
		p.Finder = nil
	}
	if floats {
		p.A, err = stiffened(p.A)
		if p.A != nil {
			defer mem.Free(p.A.Local.Val)
		}
		err = status.Agree(given.Comm, err)
	}
	if err == nil {
		p.Derived = p.A != given
		reduction.Inner, err = s.build(method, &p)
	}
	if err = status.Agree(given.Comm, err); err != nil {
		s.Free()
		return fresh, err
	}
	if description, describes := s.kept.(fmt.Stringer); describes {
		p.Logf("%v", description)
	}
	s.Preconditioning, s.structure, s.Reduction = p.Preconditioning, structure, reduction
	return fresh, nil
}

// build updates the preconditioner that is kept, if there is one.
func (s *Inverse) build(method precond.Method, p *precond.Problem) (made precond.Inverse, err error) {
	if s.kept != nil {
		lags, err := s.kept.Update(p, func(contrast float64) bool {
			allowed := s.Lag.Allows(contrast)
			if !allowed {
				p.MakeRoom()
			}
			return allowed
		})
		s.Lag.Begin(lags)
		return s.kept, err
	}
	if made, err = method.New(p); err == nil {
		s.kept, _ = made.(precond.Lasting)
	}
	return made, err
}

// stiffened returns a with values of its own and a slightly larger diagonal. Without that, the
// preconditioner of a floating model would blow rounding error up into rigid motion.
func stiffened(a *dist.Matrix) (*dist.Matrix, error) {
	values, err := mem.Alloc[float64](a.Local.Entries())
	if err != nil {
		return nil, err
	}
	copy(values, a.Local.Val)
	for i := range a.Owned() {
		if k := a.Local.Find(i, a.First()+i); k >= 0 {
			values[k] *= 1 + policy.FloatingShift
		}
	}
	matrix, local := *a, *a.Local
	matrix.Local, local.Val = &local, values
	return &matrix, nil
}

var digestSeed = maphash.MakeSeed()

// digest identifies the pattern of the reduced matrix, its symmetry, its blocks and the hints.
func digest(p *precond.Problem, pattern uint64, r *constraint.Reduction) uint64 {
	var h maphash.Hash
	h.SetSeed(digestSeed)
	maphash.WriteComparable(&h, pattern)
	maphash.WriteComparable(&h, p.Symmetric)
	maphash.WriteComparable(&h, p.Split.Kind)
	arrays := [][]byte{mem.Bytes(p.Split.Roles), mem.Bytes(p.Hints.Node), mem.Bytes(p.Hints.Coordinates)}
	for _, vector := range p.Hints.NearNull {
		arrays = append(arrays, mem.Bytes(vector))
	}
	if local := r.Matrix.Local; r.Changed() {
		arrays = append(arrays, mem.Bytes(local.Start), mem.Bytes(local.Col[:local.Entries()]))
	}
	for _, array := range arrays {
		maphash.WriteComparable(&h, maphash.Bytes(digestSeed, array))
	}
	return h.Sum64()
}

// Indefinite reports whether CG would meet a symmetric matrix that is plainly not positive definite.
func (s *Inverse) Indefinite(positiveDiagonal bool) bool {
	if s.Preconditioner == policy.NoPreconditioner {
		return !positiveDiagonal
	}
	return s.Reduction.Saddle > 0 || s.Reduction.Negated
}

// CycleBytes is 0 unless the preconditioner is precond.Counted.
func (s *Inverse) CycleBytes() int64 {
	if counted, can := s.kept.(precond.Counted); can {
		return counted.CycleBytes()
	}
	return 0
}

// Lend puts the preconditioner into the settings of a solve. One that lags gets no more iterations than it is worth.
func (s *Inverse) Lend(settings *krylov.Settings) {
	if blocks, triangular := s.kept.(precond.Triangular); triangular {
		s.Reduction.Inner = blocks
		if settings.Method == krylov.CG || settings.Method == krylov.MINRES {
			s.Reduction.Inner = blocks.Diagonal()
		}
	}
	settings.Preconditioner = s.Reduction
	if s.Preconditioner == policy.NoPreconditioner {
		settings.Preconditioner = s.Reduction.Inner
	} else if s.Reduction.Multipliers > 0 {
		settings.Project = s.Reduction.Project
	}
	if s.Lag.Active {
		settings.MaxIterations = min(settings.MaxIterations, s.Lag.MostIterations())
	}
}
