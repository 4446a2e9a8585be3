package solve

import (
	"cmp"
	"math"

	"github.com/fei-go/fei-go/internal/comm"
)

// The costs are in nanoseconds, as measured on two cores. Only their ratios matter, and they ignore
// the thread count, so that it cannot change the choice or the answer.
const (
	setUpPerEntry     = 12.0 // of multigrid
	iterationPerEntry = 1.5
	iterationPerRow   = 12.0

	analysisPerEntry = 10.0
	analysisPerRow   = 1000.0
	factorPerEntry   = 10.0
	factorPerFlop    = 0.01
	solvePerEntry    = 0.3 // of the factors, for each of many right-hand sides

	usualIterations = 20 // for eight digits
)

// entries returns the number of stored entries on all ranks. Collective.
func (j *job) entries() float64 { return float64(comm.Reduce(j.A.Comm, j.A.Local.Entries(), comm.Sum)) }

// iterationCost returns the cost of an iteration with multigrid, which all ranks share. Collective.
func (j *job) iterationCost() float64 {
	return (iterationPerEntry*j.entries() + iterationPerRow*float64(j.A.Global())) / float64(j.A.Comm.Size())
}

// multigridCost returns the cost of solving for all right-hand sides. Collective.
func (j *job) multigridCost(iterations float64, setUp bool) float64 {
	cost := float64(len(j.b)) * iterations * j.iterationCost()
	if setUp {
		cost += setUpPerEntry * j.entries() / float64(j.A.Comm.Size())
	}
	return cost
}

// iterativeCost returns what is left to pay for solving with multigrid. Collective.
func (s *Solver) iterativeCost(j *job) float64 {
	digits := max(1, -math.Log10(j.Tolerance))
	iterations := cmp.Or(float64(s.experience.iterations), usualIterations*digits/8)
	return j.multigridCost(iterations, s.iterative.preconditioner.epoch != j.epoch)
}

// directCost returns what is left to pay for solving with a factorization on one rank. A result above
// enough may be only a lower bound. Collective.
func (s *Solver) directCost(j *job, enough float64) float64 {
	sides, n := 1.0, float64(j.A.Global())
	if !j.survey.Symmetric {
		sides = 2
	}
	cost := sides * factorPerEntry * j.entries()
	flops, factorEntries := s.direct.plan.Flops, float64(s.direct.plan.Entries)
	if s.direct.analyzed.pattern != j.epoch.pattern {
		if cost += analysisPerEntry*j.entries() + analysisPerRow*n; cost > enough {
			return cost
		}
		flops = s.experience.fill.flops(j, enough/(sides*factorPerFlop))
		flops, factorEntries = sides*flops, sides*0.6*math.Sqrt(flops*n)
	}
	return cost + factorPerFlop*flops + solvePerEntry*factorEntries*float64(len(j.b))
}

// mostlyIndefinite reports whether over a fifth of the diagonal is zero or has the rarer sign: more
// than constraints would explain. Collective.
func (j *job) mostlyIndefinite() bool {
	if j.survey.PositiveDiagonal {
		return false
	}
	var signs [2]float64
	for _, d := range j.survey.Diagonal {
		if d > 0 {
			signs[0]++
		} else if d < 0 {
			signs[1]++
		}
	}
	j.A.Comm.AllReduce(signs[:], comm.Sum)
	return max(signs[0], signs[1]) < 0.8*float64(j.A.Global())
}
