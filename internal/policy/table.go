package policy

import (
	"math"

	"github.com/fei-go/fei-go/internal/matrix/mixed"
)

// Costs, in nanoseconds of one core, fitted to the benchmark problems and to models from finite-element codes. Only their
// ratios matter. They ignore the thread count, so that it cannot change the choice or the answer.
const (
	setUpPerEntry         = 45.0 // of multigrid, with the inspection for free bodies
	setUpPerRow           = 900.0
	iterationPerByte      = 0.07 // that the product and the preconditioner read
	iterationPerRow       = 30.0
	orthogonalizingPerRow = 40.0 // in GMRES
	entryBytes            = 12
	triangleBytes         = 24 // an entry of incomplete factors, which are read at half the speed

	incompletePerEntry = 30.0   // of ILU(0), or of the matrix that sweeps read; ILU(k) takes about (1 + k)³ times that
	thresholdPerEntry  = 1000.0 // that a threshold factorization may keep, if it drops none for being small

	analysisPerEntry     = 12.0
	analysisPerNode      = 4500.0
	factorPerEntry       = 3.0
	factorPerRow         = 250.0
	factorPerFlop        = 0.014
	factorPerFactorEntry = 7.5
	solvePerFactorEntry  = 0.4 // for each of many loads

	unbounded = math.MaxFloat64
)

// families has, for each kind of problem, what multigrid takes on a well-shaped model: cycles for each digit, the
// bytes of a cycle for each entry of the matrix, and the cost of the set-up over that for a definite matrix. Last comes
// the factor by which a Forecast overrates the flops.
var families = [...]struct{ iterations, cycleBytes, setUps, overrated float64 }{
	mixed.None:   {1.8, 22, 1, 1},
	mixed.Stokes: {4, 22, 1.6, 2},
	mixed.Darcy:  {3, 30, 1.6, 4},
	mixed.Oseen:  {10, 45, 2, 1.4},
	mixed.Mortar: {3, 22, 1.5, 2},
}

// Choosing a method.
const (
	// SmallSystem is the size up to which Auto always factors: that is quick, and tells for certain whether the matrix is singular.
	SmallSystem = 10_000
	// One load on factors of up to quietEntries takes about a millisecond, and in a loop of such solves the host's own work
	// comes between. A thread that has to be woken, and then spins, takes more from the host than it saves.
	quietEntries = 3_000_000
	// With less of the diagonal than this of one sign, more is amiss than constraints would explain, and multigrid fails.
	definiteShare = 0.8
	// The rows of a stiffness add up to 0, or to more with a mass. In K - ω²M they add up to less, all but those of the
	// vertices of quadratic elements. The edges of a mesh point either way, so a third of their sums fall far below 0.
	waveShare, edgeShare = 0.6, 0.15
	// Between bricks far fewer do, or none, and only their gradients show edges. Those are sought if the variance of the
	// scaled spectrum is above this. Edge elements have 0.45 or more, and diffusion on well-shaped ones 0.1 to 0.2.
	edgeVariance = 0.3
	// Factors are certain, and serve later loads too, so an iteration must promise to be this many times as quick.
	iterationMargin = 1.2
	// The clusters of a Forecast cut through elements of high order, and so overrate the flops by this much for each order.
	overratedPerOrder = 0.7
	// adviceMargin is the multiple of our own choice's time that a deck's method may take.
	adviceMargin = 2
	// A deck's iteration is first judged after adviceIterations. That trial is lost if ours takes over, so with its set-up it
	// may cost trialShare of our own choice, or freeTrial, a millisecond, which nobody misses.
	adviceIterations, trialShare, freeTrial = 4, 0.5, 1e6

	// Stored zeros must be read even to be left out, so a band stays in place while it is fairly wide.
	storedHalfBand = 200
	// On a mesh of half-band w, nested dissection takes about 3 w operations an entry, and a band w² a row at nearly
	// four times the rate. Under sparseHalfBand, the sparse method's cost for each row outweighs both.
	halfBandPerEntry, sparseHalfBand = 11, 80
)

// The time of a step by each way of factoring on one rank, in nanoseconds: new values, and three substitutions. Entries and
// flops are of the factors, and stored entries of A.
var (
	bandRates    = rates{perRow: 25, perStored: 0.5, perEntry: 0.8, perFlop: 0.03}
	bandLURates  = rates{perRow: 110, perStored: 1.5, perEntry: 0.7, perFlop: 0.035}
	columnsRates = rates{perRow: 15, perStored: 0.7, perEntry: 5, perFlop: 0.42}
	copyRates    = rates{perRow: 20, perStored: 2} // of sparse columns into rows, with their survey
	frontsRates  = rates{fixed: 10_000, perRow: 200, perStored: 2, perEntry: 3.5, perFlop: 0.02}
)

// Factoring without fronts.
const (
	// LightEntries is the most entries of a matrix that is ordered in more than one way, or that Markowitz's method is tried on.
	LightEntries = 500_000
	// A band is taken at once if no ordering could be more than so many times as quick.
	bandMargin = 1.5
	// A graph of more than RenumberedEdges is not searched for a band. It seldom has one that beats the fronts.
	RenumberedEdges = 16_000
	// Factors in place need no copy and no ordering, so a renumbered copy must be this many times as quick.
	scatterMargin = 3
	// With more than one decoupled equation in so many, a band leaves them out.
	EquationsPerDecoupled = 16
	// SharedSubstitution is the entries, times the vectors, that pay for waking a thread.
	SharedSubstitution = 400_000
	// Markowitz's method suits rows of up to markowitzRow entries on average, and may visit markowitzVisits for each.
	markowitzRow, markowitzVisits = 12, 400
	// Where more than meshMirrored of the entries have mirrors the fronts add little fill, so it may visit only meshVisits.
	meshMirrored, meshVisits = 0.6, 40
	// It chooses among the entries that reach PivotThreshold of the largest in their column.
	PivotThreshold = 0.2
	// Pivots are kept for new values while no scaled entry grows past KeptGrowth, or GrowthDrift times what it did at first.
	KeptGrowth  = 1e3
	GrowthDrift = 16
	// A matching's scaling is kept while its entries, which were within a factor of 2 of 1, stay within ScalingDrift.
	ScalingDrift = 4
	// A scaled pivot under DoubtfulPivot may be rounding error, and leaves the matrix to the fronts.
	DoubtfulPivot = 1e-12
)

// Iterating.
const (
	// Multigrid's cycles for each digit, where they are not those of its family.
	structureIterations = 5   // linear elements without hints: the coarse levels lack their rotations
	iterationsPerOrder  = 1.1 // elements of higher order
	foundRotations      = 2   // times that, if their vertices are aggregated without coordinates
	hopelessIterations  = 100 // a matrix that it does not suit: tried only where factors would cost even more
	// The variance of the scaled spectrum is about 0.12 for each order, and twice that in a solid. Where it is much more,
	// as along fibres or in rubber, the elements have soft modes of their own, which neither smoother nor vertices reach.
	lockedVariance, lockedIterations = 0.22, 6

	probeDigits = 7 // that the probe for singularity takes

	// An iteration is judged after trialIterations, and then every forecastInterval. Krylov methods often speed up after
	// a plateau, so the forecast is never more than mostGrowth times the iterations made.
	trialIterations, forecastInterval, mostGrowth = 10, 2, 6
	// On a flow that convects, GMRES gains little until it has carried the error through the domain.
	usualRestart, flowRestart = 50, 150
	// Up to MostLanes iterations share each pass over a matrix. Each but the first adds spareLaneCost of an iteration.
	MostLanes, spareLaneCost = 4, 0.45
	// lostShare is that of a factorization's cost by which an iteration may promise to exceed it. With mostGrowth, one that
	// stalls has then lost about as much. A deck's that has lost this share of our own choice must promise to beat it.
	lostShare = 0.2
	// GuessReduction is what an iteration does at least to the residual of its guess, unless the caller sets the test.
	// Otherwise a field that changes by less than the tolerance in each step would never move.
	GuessReduction = 1e-3
	// SpareIterations cost about as much as new coarse levels: 10 to 14 on the benchmark problems.
	SpareIterations = 12
	// Old coarse levels are worth a try on any model while one place has changed by no more than slightContrast against another.
	slightContrast = 1.7
	// ProlongatorContrast is how far two diagonal entries may move apart while the finest prolongator serves. Random losses of 76%
	// cost it at most one iteration on the benchmark problems.
	ProlongatorContrast = 6
	// Once convection has made the next level FlowGrowth times as large as the diagonal suggests, the old smoother leaves
	// enough for two more steps to pay.
	FlowGrowth = 1.1
)

// New values, where the automatic choice factors.
const (
	substitutionPerEntry = 0.4 // of the factors, each time that it is read
	// A change of the elements' moduli converges at about 0.6 times the Change, and yielding, which spares some modes, at 2.
	usualRatePerChange = 1
	// A rate under tellingRate may be that of rounding, whatever the change. A poor one is trusted less after each factorization
	// that it has caused, so that one freak does not end all reuse.
	tellingRate, forgiveness = 0.01, 0.8
	// MostCorrections bounds one iteration with earlier factors, and so the basis of GMRES.
	MostCorrections = 30
	// Past CorrectedCondition, the rounding error in the probe's residual could hide that no vector solves for it.
	CorrectedCondition = 1e11
	// Float32 saves singleSaving of a factorization, and adds about singleRefinements corrections to each load. Past
	// singleCondition, it could not tell the matrix from a singular one.
	singleSaving, singleRefinements, singleCondition = 0.42, 2.5, 5e5
)

// lastResortFill is that of the last iteration in the chain: the strongest that still takes little memory.
var lastResortFill = Fill{FillRatio: 2, DropTolerance: 1e-4}

// Accepting the answer of a factorization.
const (
	// A solution is refined until its row-wise backward error is under TargetError, or stops halving. It is refused if
	// that is then above AcceptableError.
	TargetError     = 5e-15
	AcceptableError = 1e-12
	MostRefinements = 30
	// SensitivityLimit is the share of the solution by which the rounding of its load may move it: one sure digit.
	SensitivityLimit = 0.1
	// BalanceTolerance is the share of the load that a singular matrix may leave out of balance.
	BalanceTolerance = 1e-8
	// Newton's last loads are differences of forces as large as his first, and carry their rounding error. So the balance
	// of a load is judged against this share of the largest earlier one, if that is more.
	EarlierLoadShare = 1e-4
	// Where x may be off by more than IllConditioned, it is worth the cost of some more substitutions to refine it in
	// double-double and to measure that error. Past WarningError, an engineer would want to know.
	IllConditioned = 1e-7
	WarningError   = 1e-3
	// Among up to FewEquations, rounding errors hardly average out, so the estimate has no margin for an unlucky probe. A
	// second step of that takes microseconds.
	FewEquations = 256
	// StiffLink is the share of a row's diagonal under which the rest of the row is blamed on a penalty or a link.
	StiffLink = 1e-6
	// GrowthLimit bounds the scaled pivots of factors made without pivoting. Past it, they are too far from the matrix
	// to show whether that is singular.
	GrowthLimit = 1e6
)

// Eliminating constraints. Each is a share of the terms that were added up.
const (
	// A weight of a constraint, or an entry of the matrix, is only rounding error up to these.
	CancelledWeight = 256 * epsilon
	CancelledEntry  = 4 * epsilon
	// A constraint follows from the others if they leave no more of it than DependentWeight: about √ε, from where
	// its multiplier would make the matrix singular.
	DependentWeight = 1e-8
	// Its value may then be off by BalanceTolerance of its own unknowns, or by RoundedValue of the largest of all.
	RoundedValue = 1e-13
)

// Singular, or nearly. There is one definition: the matrix Â, scaled to entries near 1, is singular if it takes some
// vector of length 1 to rounding error, of the size NullForce, and the energy of that motion is no more than
// RoundingEnergy. The rest say how closely each method can see that.
const (
	epsilon = 0x1p-52

	// RoundingEnergy is the share of |v|ᵀ|A||v| that rounding the entries may give to a mechanism v. Free bodies on regular
	// meshes, where every element repeats one error, reach about half of it.
	RoundingEnergy = 0.75 * epsilon
	// Entries that cancel show their own rounding error, which counts ShownError times. Those that do not may be off by
	// HiddenError. However well they cancel, LeastExposure of the terms count: factors cannot resolve a softer motion.
	ShownError    = 2
	HiddenError   = 16 * epsilon
	LeastExposure = 1.0 / 128
	// LeastTerms is what |v|ᵀ|Â||v| counts as at least. For dependent constraints it is itself rounding error.
	LeastTerms = 0.01
	// PerturbedPivot stands for a null pivot under "singular proceed". It is small enough for one solve to give a mode.
	PerturbedPivot = 1e-13

	// NullPivot is the size, in units of ε, up to which a pivot and its row are rounding error, and are dropped.
	NullPivot = 4
	// The same for MUMPS, as a size. It looks at no 2×2 pivot, so it may keep one whose eigenvalue is a rounding error
	// squared. That shows as a condition past hiddenNullPivot, and the next factors drop pivots more freely.
	MUMPSNullPivot   = 1e-15
	MUMPSHiddenPivot = 1e-12
	hiddenNullPivot  = 1e22
	// TrustedCondition bounds the condition, times the growth of the pivots, up to which factors made in place show
	// that a matrix is regular. It keeps a margin from 1/NullForce for their cruder scaling.
	TrustedCondition = 1e13

	// RigidForce is ‖D⁻¹A v‖ / ‖v‖ up to which a rigid motion is free, with the sizes of the rows in D. The coordinates
	// that make v are rounded too.
	RigidForce = 1e-13
	// An iteration brings only the energy xᵀÂ x of a null vector down to rounding error, as that is of second order
	// in the error of x. Its force Â x stays larger, and more so in the other scaling in which findings are made.
	IteratedEnergy  = 16 * epsilon
	IteratedForce   = 1e-11
	IteratedFinding = 1e-9
	// CoarseEnergy is the energy under which multigrid takes a motion for free. Rounding its prolongators to float32
	// alone gives it some 1e-15.
	CoarseEnergy = 3e-14
	// FloatingShift is the share by which a preconditioner enlarges the diagonal of a singular matrix: about what float32 resolves.
	FloatingShift = 1e-7
)

// NullForce returns the singular value under which a scaled matrix of the given ∞-norm is singular, in a precision.
func NullForce(norm, epsilon float64) float64 { return 4 * epsilon * min(max(norm, 4), 64) }
