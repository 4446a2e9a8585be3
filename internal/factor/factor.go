// Package factor puts the direct methods behind one interface, on one rank or on many.
package factor

import (
	"github.com/fei-go/fei-go/internal/factor/multifrontal"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Factorization is a direct method. It only factors and substitutes: reuse, refinement and the
// verdict on the answer are the same for all. Every call is collective. An error need only be
// returned on one rank, provided that all of them return.
type Factorization interface {
	// Analyze prepares to factor new values, and keeps its last analysis if it can.
	Analyze(r *Request) (Plan, error)
	// Factor follows Analyze, with the same request. It may return policy.ErrPlanOutgrown.
	Factor(r *Request) (Facts, error)
	// Solve replaces the owned part of each right-hand side by that of its solution.
	Solve(team *par.Team, vectors ...[]float64) error
	// SolveTransposed is Solve for Aᵀ x = b.
	SolveTransposed(team *par.Team, vectors ...[]float64) error
	Free()
}

// Transposed returns the factors of Aᵀ, which are those of A.
func Transposed(f Factorization) Factorization { return transposed{f} }

type transposed struct{ Factorization }

func (t transposed) Solve(team *par.Team, vectors ...[]float64) error {
	return t.Factorization.SolveTransposed(team, vectors...)
}

func (t transposed) SolveTransposed(team *par.Team, vectors ...[]float64) error {
	return t.Factorization.Solve(team, vectors...)
}

// Request is a finite matrix to factor.
type Request struct {
	A          *dist.Matrix
	Survey     *survey.Survey
	NewPattern bool    // since the last Analyze
	Border     *Border // nil but for a partial factorization
	policy.Factoring

	Team        *par.Team
	MemoryLimit int64
	Copies      int64 // of that, the bytes that are taken by copies of A. Beside and a Plan leave them out
	Vectors     int   // of the length of A, that the solve holds beside the factors
	gathered    int64 // the bytes of A, if it is a copy
	// Poll logs progress, and returns an error to be passed on if the caller has cancelled. It is nil
	// on all ranks or on none.
	Poll func(done float64) error
}

// Beside returns the bytes that the solve holds beside the engine's.
func (r *Request) Beside() int64 { return 8*int64(r.Vectors)*int64(r.A.Owned()) + r.gathered }

// Plan is the result of an analysis.
type Plan struct {
	multifrontal.Cost       // Bytes is for this rank
	Fresh             bool  // the analysis was made anew
	Held              int64 // of Bytes, those already allocated
	Beside            int64 // what else the engine holds on this rank, in any precision
	Kept              int64 // what it may keep for the next factorization, having found room for that too
}

// Resident bounds what the engine holds on this rank once it has factored.
func (p *Plan) Resident() int64 { return p.Bytes + p.Beside + p.Kept }

// Facts describe a factorization, alike on all ranks.
type Facts struct {
	multifrontal.Summary
	// Scaling is the method's own, for the owned rows, if it has a better one than the survey's.
	Scaling *survey.Scaling
	// Unpivoted factors of an indefinite matrix may be far from it, however small their pivots.
	Unpivoted bool
	// Light factors are made without fronts, and good only for a plain success. Growth is then the size of their largest
	// scaled entry, or 1 if that is more.
	Light  bool
	Growth float64
}

// MUMPSProvider is a comm.Comm that can also run MUMPS on its ranks.
type MUMPSProvider interface {
	// NewMUMPS is collective. Its error is of kind fault.Unavailable, and says what to install.
	NewMUMPS() (Factorization, error)
}

// New returns an engine of policy.Factoring for the given ranks. Collective.
func New(method policy.Method, ranks comm.Comm) (Factorization, error) {
	if method == policy.MUMPS {
		provider, provides := ranks.(MUMPSProvider)
		if !provides {
			return nil, fault.New(fault.Unavailable, "solver mumps needs a system made by fei_go_lsc_create_mpi, "+
				"and the library built where MUMPS is installed (Debian: libmumps-dev)")
		}
		return provider.NewMUMPS()
	}
	var engine Factorization = &direct{}
	if method != policy.Direct {
		engine = &banded{symmetric: method == policy.Skyline}
	}
	if ranks.Size() > 1 {
		engine = &gathered{engine: engine}
	}
	return engine, nil
}
