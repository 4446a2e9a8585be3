package policy

import "github.com/fei-go/fei-go/internal/matrix/mixed"

// Traits are all that the policy knows of a system. They are the same on all ranks.
type Traits struct {
	Stored StoredBand

	// Surveyed says that the fields from here to HasOpinion are known.
	Surveyed                bool
	Equations, Ranks, Loads int // with no load, the caller wants factors
	Entries                 float64
	Symmetric               bool
	CommonerSign            int          // the diagonal entries that have it
	Hinted                  bool         // with coordinates or near-null vectors
	Mixed                   mixed.Census // known if the method may iterate
	Model                   Model        // known if the choice may be ours

	Analysis       FactorSize // of this pattern, if there is one
	Forecast       FactorSize // of one triangle, once that step is taken
	Factored       Factoring  // how the factors at hand were made, if these values have any
	Earlier        EarlierFactors
	Preconditioned bool    // these values have a preconditioner
	CycleBytes     float64 // that one application of it reads on all ranks, if it can tell
	Indefinite     bool    // as the diagonal shows, or the preconditioner if there has been one
	HasOpinion     bool    // an earlier solve has taken NoLoad steps on them

	SetsUp bool // the caller wants the inverse with which one load would begin, and no answer
	Turned bool // the system is Aᵀ, which differs from A

	KnowsMUMPS, HasMUMPS bool
	Experience
}

// StoredBand describes factoring a matrix where it lies.
type StoredBand struct {
	Method    Method // Band or Skyline; "" if the storage allows neither
	Equations int
	Flops     float64
	Entries   int  // of sparse storage; 0 for a band or a profile
	Scattered bool // another numbering has a much lower profile
}

// FactorSize is what an analysis has counted, or a forecast guessed.
type FactorSize struct{ Flops, Entries float64 }

// Experience is what earlier attempts have taught, so that what has failed is not tried again. It goes with the
// pattern: the zero value is that of a new one.
type Experience struct {
	singleTooCoarse, doubleTooLarge bool
	iterations                      int // that the last successful iteration took

	ofSequence
	ofRequest
	ofValues
}

// ofRequest holds while the caller asks for the same iteration.
type ofRequest struct {
	request      request
	firstPlace   int // in the fallback chain
	needsFactors bool
	overruled    bool // it is a deck's, and too slow
}

// request is all that decides whether an iteration succeeds, but for the matrix and the load.
type request struct {
	iteration                Iteration
	tolerance                float64
	maxIterations            int
	fallback, free, advisory bool
}

// ofValues holds until the values change.
type ofValues struct {
	symmetricFailed, mumpsFailed, nullPivotHidden, factorsTooLarge bool
	lightFailed, reuseFailed, singlePays                           bool

	wanted Factoring // what the last direct solve began with
	spent  float64   // the cost of the iterations so far
	served int       // the loads that they have solved for
	loads  int       // that any method has
}

// ForgetValues keeps what holds for new values in the same pattern. Where the choice is free, they are trusted to
// behave like the last.
func (e *Experience) ForgetValues() {
	e.lastLoads, e.ofValues = e.loads, ofValues{}
	if !e.request.free && !e.overruled {
		e.ofRequest = ofRequest{}
	}
}
