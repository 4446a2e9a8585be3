package solve

import (
	"math"

	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/dense"
)

// The probe judges the scaled matrix, and some scaling makes even a triangular one with a tiny diagonal
// well conditioned. In the caller's units the answer may then be nothing but magnified rounding error.

const (
	// loadRounding is the relative error of a load, with what a substitution adds to it.
	loadRounding = 0x1p-50
	// sensitivityLimit is the share of the solution by which that error may move it.
	sensitivityLimit = 0.1
	// sensitivityDraws is the most sets of random errors that are tried on one load.
	sensitivityDraws = 3
	// conditionMargin allows for a condition estimate that has fallen short, as it too rests on one random load.
	conditionMargin = 100
)

// sensitivity returns the share of a solution by which rounding its load moves it, the largest among
// the iterates, or 0 if their bound rules out the limit. It uses up their residuals. Collective.
func (c *checker) sensitivity(j *job, iterates []*iterate) (most float64, err error) {
	for _, it := range iterates {
		bound := loadRounding * conditionMargin * c.condition * c.largestCol * it.scaledSize
		if c.singular || !dense.Finite(it.size) || bound <= sensitivityLimit*it.size {
			continue
		}
		// Random errors may cancel where the true ones do not, so only a move far under the limit is trusted at once.
		for draw := range sensitivityDraws {
			moved, err := c.movedByRounding(j, it, draw)
			if err != nil {
				return 0, err
			}
			if most = max(most, moved); moved*probeMargin <= sensitivityLimit || moved > sensitivityLimit {
				break
			}
		}
	}
	return most, nil
}

// movedByRounding returns the share of a solution by which one draw of errors in its load moves it. Collective.
func (c *checker) movedByRounding(j *job, it *iterate, draw int) (float64, error) {
	first := draw<<32 + j.A.First()
	for i, b := range it.b {
		it.r[i] = loadRounding * noise(first+i) * b
	}
	if err := c.substitute(j, it.r); err != nil {
		return 0, err
	}
	moved := 0.0
	for _, v := range it.r {
		moved = dense.Larger(moved, math.Abs(v))
	}
	return ratio(comm.Reduce(j.A.Comm, moved, comm.Max), it.size), nil
}
