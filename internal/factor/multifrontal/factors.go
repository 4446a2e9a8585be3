package multifrontal

import (
	"math"

	"github.com/fei-go/fei-go/internal/factor/front"
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// factors implements Factors in one precision.
type factors[T dense.Float] struct {
	*Analysis
	kernels *dense.Kernels[T]
	workers []worker[T]

	triangles int
	storage   []T
	shares    []span // of storage, by supernode
	fronts    []front.Factored[T]
	history   history[T]

	scaling          survey.Scaling
	decoupledInverse []float64 // of each diagonal entry that is decoupled; 0 for a zero
	summary          Summary
	sweepPlan        *schedule
	sweep            sweepLayout
	sweepSpace       []T
	present          sweep[T] // lies here, so that a solve allocates nothing
}

// span is the elements lo:hi.
type span struct{ lo, hi int }

func (f *factors[T]) Summary() Summary { return f.summary }

func (f *factors[T]) Bytes() int64 { return int64(len(f.storage) * mem.SizeOf[T]()) }

func (f *factors[T]) Free() {
	for s := range f.fronts {
		f.fronts[s].Reset(nil)
	}
	f.freeWorkers()
	f.history.free()
	mem.Free(f.storage, f.sweepSpace)
	*f = factors[T]{Analysis: f.Analysis, kernels: f.kernels}
}

// allocate sets aside each front's share of the factors, unless that is done. The shares lie in the order of their
// writing, so that one which is written late has no huge page in common with an early one.
func (f *factors[T]) allocate(triangles int) error {
	if f.triangles == triangles {
		return nil
	}
	shares, total := make([]span, len(f.supernodes)), 0
	sequence, _ := f.plan.sequence()
	for _, s := range sequence {
		node := &f.supernodes[s]
		shares[s] = span{total, total + front.Storage[T](front.NewShape[T](node.pivots+node.contribution, node.pivots), triangles)}
		total = shares[s].hi
	}
	storage, err := mem.Scratch[T](total)
	if err != nil {
		return err
	}
	f.triangles, f.storage, f.shares = triangles, storage, shares
	f.fronts = make([]front.Factored[T], len(f.supernodes))
	first := make([]front.Panel[T], len(f.fronts)) // most fronts have one panel
	for s := range f.fronts {
		f.fronts[s].Panels = first[s : s : s+1]
	}
	return nil
}

// delayedBy returns the number of pivots that a factored front passed to its parent.
func (f *factors[T]) delayedBy(s int32) int {
	return f.fronts[s].Size - f.fronts[s].Eliminated - f.supernodes[s].contribution
}

// summarize describes the factors of m.
func (f *factors[T]) summarize(m *Matrix, team *par.Team) Summary {
	const frontsPerTask = 512
	type part struct {
		front.Tally
		Cost
		delayed, scaleExponents int
	}
	parts := make([]part, len(f.fronts)/frontsPerTask+1)
	team.Chunks(len(f.fronts), frontsPerTask, func(_, lo, hi int) {
		var sum part
		for s := lo; s < hi; s++ {
			factored, node := &f.fronts[s], &f.supernodes[s]
			for p := range factored.Panels {
				front.Add(&sum.Tally, &factored.Panels[p])
			}
			sum.add(factored.Eliminated, factored.Size-factored.Eliminated, f.triangles)
			sum.delayed += f.delayedBy(int32(s))
			for position := node.first; position < node.first+node.pivots; position++ {
				rowScale := f.scaling.Row[f.rows.perm[position]]
				sum.scaleExponents += dense.Exponent(rowScale) + dense.Exponent(m.Col[f.cols.perm[position]])
				sum.Flips = sum.Flips != (rowScale < 0)
			}
		}
		parts[lo/frontsPerTask] = sum
	})
	var tally front.Tally
	var cost Cost
	var delayed, scaleExponents int
	front.Add(&tally, &front.Panel[float64]{Width: len(f.decoupled), Inverse: f.decoupledInverse})
	for _, p := range parts {
		tally.Merge(p.Tally)
		cost.Entries, cost.Flops, delayed, scaleExponents = cost.Entries+p.Entries, cost.Flops+p.Flops, delayed+p.delayed, scaleExponents+p.scaleExponents
	}
	summary := Summary{
		Entries: cost.Entries + int64(len(f.decoupled)), Flops: cost.Flops,
		Definite: m.symmetric && m.signs == nil && tally.Negative+tally.Null+tally.Blocks == 0,
		Negative: tally.Negative, Null: tally.Null, Delayed: delayed,
		Sign: 1, LogDeterminant: tally.LogDeterminant - float64(scaleExponents)*math.Ln2,
	}
	if (tally.Negative%2 == 1) != (tally.Flips != f.oddMatching) {
		summary.Sign = -1
	}
	if tally.Null > 0 {
		summary.Sign, summary.LogDeterminant = 0, math.Inf(-1)
	}
	return summary
}
