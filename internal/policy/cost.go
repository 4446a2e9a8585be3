package policy

import (
	"cmp"
	"math"

	"github.com/fei-go/fei-go/internal/matrix/mixed"
)

// sharedCost returns the cost of a pass over the matrix that all ranks share.
func (t *Traits) sharedCost(perEntry, perRow float64) float64 {
	return (perEntry*t.Entries + perRow*float64(t.Equations)) / float64(t.Ranks)
}

// iterationCost returns that of one iteration on one vector.
func (t *Traits) iterationCost(it Iteration) float64 {
	cycle := t.usualCycle(it.Preconditioning)
	if t.CycleBytes > 0 && t.Preconditioned && it.Preconditioner == AMG {
		cycle = t.CycleBytes / t.Entries
	}
	cost := t.sharedCost(iterationPerByte*(entryBytes+cycle), iterationPerRow)
	switch t.KrylovMethod(it) {
	case BiCGStab:
		return 2 * cost
	case GMRES:
		return cost + t.sharedCost(0, orthogonalizingPerRow)
	}
	return cost
}

// usualCycle returns the bytes that one application of a preconditioner reads, for each entry of the matrix.
func (t *Traits) usualCycle(m Preconditioning) float64 {
	switch m.Preconditioner {
	case AMG:
		return families[t.Mixed.Kind].cycleBytes
	case ILU, IC:
		return triangleBytes * max(m.FillRatio, 1+float64(m.FillLevel))
	}
	return entryBytes * float64(max(0, m.Sweeps-1))
}

// setUpCost returns that of making a preconditioner.
func (t *Traits) setUpCost(m Preconditioning) float64 {
	switch {
	case m.Preconditioner == AMG:
		return families[t.Mixed.Kind].setUps * t.sharedCost(setUpPerEntry, setUpPerRow)
	case m.FillRatio > 0:
		return t.sharedCost(thresholdPerEntry*m.FillRatio, 0)
	case m.Preconditioner == ILU, m.Preconditioner == IC, m.Sweeps > 1:
		return t.sharedCost(incompletePerEntry*math.Pow(1+float64(m.FillLevel), 3), 0)
	}
	return 0
}

// directCost returns what is left to pay for solving with a factorization on one rank. A result above rival may be only
// a lower bound. Any other is not known before an analysis or a Forecast.
func (t *Traits) directCost(rival float64) (cost float64, known bool) {
	triangles, n, size := 2.0, float64(t.Equations), t.Analysis
	if t.Symmetric || t.Mixed.Kind == mixed.Stokes || t.Mixed.Kind == mixed.Darcy { // which are symmetric but for signs
		triangles = 1
	}
	cost = triangles * (factorPerEntry*t.Entries + factorPerRow*n)
	if size.Entries == 0 {
		cost += analysisPerEntry*t.Entries + analysisPerNode*n/t.nodeSize()
		if t.Forecast.Entries == 0 {
			return cost, cost > rival
		}
		overrated := max(families[t.Mixed.Kind].overrated, overratedPerOrder*float64(t.Model.Order))
		size = FactorSize{triangles * t.Forecast.Flops / overrated, triangles * t.Forecast.Entries / math.Sqrt(overrated)}
	}
	return cost + factorPerFlop*size.Flops + (factorPerFactorEntry+solvePerFactorEntry*float64(t.Loads-1))*size.Entries, true
}

// multigrid is the iteration of the automatic choice.
var multigrid = Iteration{Auto, Preconditioning{Preconditioner: AMG}}

func (p *planner) digits() float64 { return max(1, -math.Log10(p.Tolerance)) }

// multigridCost returns the cost of solving for all the loads, and of the set-up and the probe if they are yet to come.
func (p *planner) multigridCost(iterations float64, setUp bool) float64 {
	each := iterations * p.iterationCost(multigrid)
	if !setUp {
		return passes(p.Loads) * each
	}
	probe := (passes(p.Loads+1) - passes(p.Loads)) * probeDigits / p.digits()
	return p.setUpCost(multigrid.Preconditioning) + (passes(p.Loads)+probe)*each
}

// iterativeCost returns what is left to pay for solving with multigrid.
func (p *planner) iterativeCost() float64 {
	return p.multigridCost(cmp.Or(float64(p.iterations), p.iterationsPerDigit()*p.digits()), !p.Preconditioned)
}

// passes returns what one iteration on each of so many vectors costs, in iterations on one.
func passes(vectors int) float64 {
	groups := (vectors + MostLanes - 1) / MostLanes
	return float64(groups) + spareLaneCost*float64(vectors-groups)
}

// beatsSparse reports whether the band is narrow enough to be quicker than the sparse factorization.
func (b StoredBand) beatsSparse() bool {
	n, halfBand := float64(b.Equations), float64(storedHalfBand)
	if b.Entries > 0 {
		halfBand = max(sparseHalfBand, halfBandPerEntry*float64(b.Entries)/n)
	}
	if b.Method == Band {
		n *= 2
	}
	return !b.Scattered && b.Flops <= n*halfBand*halfBand
}
