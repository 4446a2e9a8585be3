// Package precond is what the driver asks of a preconditioner. Each is a package below this one, with a Method that package solve lists.
package precond

import (
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/matrix/mixed"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// Problem is a matrix to precondition.
type Problem struct {
	policy.Preconditioning
	A         *dist.Matrix
	Rows      *survey.Magnitudes // of the caller's matrix
	Derived   bool               // A is not that one
	Symmetric bool
	Split     *mixed.Split
	Hints     mesh.Hints
	Finder    *mesh.Finder // for the pattern of A, or nil
	Team      *par.Team

	Cancelled func() bool // on any rank. Collective
	Logf      func(format string, args ...any)
	MakeRoom  func() // frees what the driver has kept in the hope that the preconditioner lags
}

// Sums returns those of A's rows.
func (p *Problem) Sums() *survey.Rows {
	if p.Derived {
		return survey.SumRows(p.A, p.Team)
	}
	return p.Rows.Rows
}

// Inverse approximates that of a matrix.
type Inverse interface {
	// Apply sets z ≈ A⁻¹ r, and leaves r alone. Collective.
	Apply(team *par.Team, z, r []float64)
}

// Method is a kind of preconditioner.
type Method struct {
	// Bytes estimates the memory that New takes on this rank. It is nil if that is next to none. Collective.
	Bytes func(p *Problem) int64
	// New keeps no reference to the entries. Its error need only come on one rank. Collective.
	New func(p *Problem) (Inverse, error)
	// ByBlocks says that it takes a mixed problem as it is, and makes a Triangular. Any other method gets a matrix
	// in which a diagonal stands for the second block.
	ByBlocks bool
}

// Lasting is a preconditioner that keeps part of its set-up when only the values change.
type Lasting interface {
	Inverse
	// Update takes the new values. If it may lag, it keeps what only an iteration can show to serve, and says so. Collective.
	Update(p *Problem, mayLag MayLag) (lags bool, err error)
	Free()
}

// MayLag is asked with the factor by which the stiffness of one place has changed against another's, which
// may be infinite. Nil stands for never.
type MayLag func(contrast float64) bool

// Counted is a preconditioner that knows its cost.
type Counted interface {
	// CycleBytes is what one application reads on all ranks. It involves none of the others.
	CycleBytes() int64
}

// Triangular is a preconditioner that is not symmetric even if the matrix is, and so needs GMRES or BiCGStab.
type Triangular interface {
	Inverse
	// Diagonal returns its weaker form for MINRES, which is symmetric and positive definite.
	Diagonal() Inverse
}

// Unfit is the error of a Method that cannot serve a matrix.
func (p *Problem) Unfit(cause error) error {
	return status.Errorf(status.Breakdown, "the preconditioner %s does not fit the matrix: %v", p.Preconditioner, cause)
}
