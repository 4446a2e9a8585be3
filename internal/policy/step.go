package policy

import (
	"errors"

	"github.com/fei-go/fei-go/internal/sys/status"
)

// Action is a kind of Step.
type Action int

// The actions. The first three only add to the Traits, and have no Outcome unless they fail.
const (
	Survey        Action = iota // read the values
	Forecast                    // predict the size of the factors
	FindMUMPS                   // see whether it is installed
	FactorInPlace               // factor the StoredBand, and solve
	Factor                      // factor as Factoring says, and solve
	Iterate                     // solve as Iteration says
	Reuse                       // solve as Iteration says, with the EarlierFactors
	Refuse                      // fail with Refusal
	Stop                        // report the outcome numbered Answer
)

// Step is what to do next.
type Step struct {
	Action  Action
	Reasons Reasons
	NoLoad  bool // solve for b = 0, aside from the caller's method, only to learn whether the matrix is singular

	Options   Options // those given, unless a deck has been overruled
	Factoring Factoring
	Iteration Iteration
	MayYield  bool // the iteration goes on only while it is Worthwhile
	Made      int  // the iterations of the attempt that this one resumes
	Refusal   error
	Answer    int

	// Experience includes the outcomes so far. That of the Stop is for the next solve's Traits.
	Experience Experience
	place      int // of Iteration in the fallback chain
}

// Reasons says why a step is taken, a reason to a line. Most steps have one at most, which then takes no memory.
type Reasons string

// And returns these reasons, followed by more.
func (r Reasons) And(more Reasons) Reasons {
	if r == "" || more == "" {
		return r + more
	}
	return r + "\n" + more
}

func (s *Step) isAdvice() bool { return s.place == 0 && s.Options.followsAdvice() }

// Factoring is one way of factoring a matrix.
type Factoring struct {
	Engine    Method // Direct, for the multifrontal one, or Band, Skyline or MUMPS
	Symmetric bool   // one triangle will do
	Single    bool   // in float32
	Fronts    bool   // Direct must not take a lighter method
	// KnownSingular says that earlier factors have shown it, and have kept a pivot that they should have dropped.
	KnownSingular bool
}

// Name returns the method under which such factors are reported.
func (f Factoring) Name(asked Method, definite bool) Method {
	switch {
	case f.Engine != Direct:
		return f.Engine
	case !f.Symmetric:
		return LU
	case definite && asked != LDLT:
		return Cholesky
	}
	return LDLT
}

// Iteration is one way of iterating. Its Method may be Auto: see KrylovMethod.
type Iteration struct {
	Method Method
	Preconditioning
}

// Preconditioning is a preconditioner with its settings.
type Preconditioning struct {
	Preconditioner Preconditioner // not AutoPreconditioner
	Fill
	Sweeps   int  // of Jacobi
	Definite bool // an incomplete factorization must be a Cholesky one
}

// Outcome is how a Step has ended.
type Outcome struct {
	Step
	Err error // nil if the system is solved

	Condition  float64 // of the scaled matrix, as its factors show it
	Doubted    bool    // the factors are light ones, and have given no plain success
	SingleFits bool    // memory has lacked, but would do for float32 factors

	Iterations int
	Rate       float64 // by which each has reduced the residual, in a Reuse
	Defective  bool    // the matrix has turned out to be singular
	Unproven   bool    // but its null vectors have too much energy to rule out a sound model
	Undecided  bool    // the iteration has converged, but cannot tell whether it is
}

func (o *Outcome) status() status.Code { return status.Of(o.Err) }

// The failures that call for a step of their own.
var (
	// ErrPlanOutgrown comes on all ranks if pivoting took more memory than was planned. The next plan asks for more.
	ErrPlanOutgrown = errors.New("factoring again with more workspace, as pivoting has enlarged the fronts")
	// ErrOutdated ends an iteration whose preconditioner has kept too much of earlier values. The next is made anew.
	ErrOutdated = errors.New("the coarse levels of the earlier values no longer serve, and are made again")
	// ErrTooSlow ends an iteration that is not Worthwhile.
	ErrTooSlow = status.Errorf(status.Stagnation, "converged too slowly")
)
