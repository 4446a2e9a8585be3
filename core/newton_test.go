package core_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

var silent = core.Monitor{Log: func(string) {}}

// tangent is a free body's matrix with its supports, as it stands at one step.
type tangent struct {
	sparse.CSR
	fixed []int32
	tied  bool
}

func (k tangent) load(s *core.System) {
	first, owned, _ := s.Size()
	must.Do(s.ResetMatrix(0))
	for i := first; i < first+owned; i++ {
		cols, values := k.Row(i)
		must.Do(s.SumBlock([]int32{int32(i)}, cols, values))
	}
	if first == 0 {
		must.Do(s.Fix(k.fixed, make([]float64, len(k.fixed))))
	}
	if tie := (core.Constraint{Equations: []int32{5000, 7001}, Weights: []float64{1, -1}}); first == 0 && k.tied {
		must.Do(s.ConstrainByPenalty(1, tie, 1e-4*k.At(5000, 5000)))
	}
}

// changed returns the tangent after some event.
func (k tangent) changed(rng *rand.Rand) tangent {
	k.Val = slices.Clone(k.Val)
	stiffen := func(share float64, lo, hi int) {
		for i := lo; i < hi; i++ {
			k.Val[k.Find(i, i)] *= 1 + share*rng.Float64()
		}
	}
	switch rng.IntN(12) {
	case 0:
		k.Val[k.Find(5000, 5000)] = math.NaN()
	case 1:
		k.fixed = nil
	case 2:
		k.fixed = k.fixed[1+rng.IntN(3):]
	case 3:
		k.tied = true
	case 4: // it buckles
		stiffen(-6e-5, 0, k.Rows)
	case 5: // it is no longer symmetric
		for place := 0; place < len(k.Val); place += 7 {
			k.Val[place] *= 1 + 1e-8
		}
	case 6, 7:
		stiffen(0.5, 9000, 9100)
	default:
		stiffen(math.Pow(10, -6-9*rng.Float64()), 0, k.Rows)
	}
	return k
}

// interfere may make some other call, which need not succeed.
func interfere(s *core.System, rng *rand.Rand, b []float64) {
	x := make([]float64, len(b))
	solveWith := func(parameter, restored string) {
		must.Do(s.SetParameters(parameter))
		_, _ = s.SolveFor(0, 1, b, x)
		must.Do(s.SetParameters(restored))
	}
	switch rng.IntN(16) {
	case 0:
		_, _ = s.Factor()
	case 1:
		_ = s.ApplyPreconditioner(b, x)
	case 2:
		_, _ = s.Schur([]int32{6000, 6001}, make([]float64, 4))
	case 3:
		_, _ = s.SolveFor(core.Transposed, 1, b, x)
	case 4:
		solveWith("memoryLimit 1", "memoryLimit 0")
	case 5:
		solveWith("solver lu", "solver auto")
	case 6:
		solveWith("precision mixed", "precision auto")
	case 7, 8:
		first, _, _ := s.Size()
		polls := 1 + rng.IntN(3)
		s.SetMonitor(core.Monitor{Log: silent.Log, Cancelled: func() bool { polls--; return first == 0 && polls <= 0 }})
		_, _ = s.SolveFor(0, 1, b, x)
		s.SetMonitor(silent)
	}
}

type verdict struct {
	x                       []float64
	status, negative, error float64
}

func verdictOf(s *core.System, b []float64) verdict {
	x := make([]float64, len(b))
	_, err := s.SolveFor(0, 1, b, x)
	if _, failed := errors.AsType[*core.SolveError](err); !failed {
		must.Do(err)
	}
	return verdict{x, must.Get(s.Property("status")), must.Get(s.Property("negativePivots")), must.Get(s.Property("errorEstimate"))}
}

func freshVerdict(like *core.System, k tangent, b []float64) verdict {
	s := must.Get(like.Clone())
	defer s.Close()
	s.SetMonitor(silent)
	must.Get(s.SetSize(len(b)))
	must.Do(s.SetParameters("solver direct"))
	k.load(s)
	return verdictOf(s, b)
}

func TestEventsInASequenceLeaveTheVerdictOfAFreshSolve(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	const seed, steps, ranks = 1, 12, 2
	p := model.Solid(model.Box(34, 34, 2))
	held := p.Fixed
	p.Fixed = nil
	a, _ := modeltest.Assemble(t, p)
	sizes, mapped := make([]int, ranks), mem.Mapped()
	for i := range a.Rows {
		sizes[i%ranks]++
	}
	onRanks(sizes, func(s *core.System, _ int) {
		first, owned, _ := s.Size()
		rng, b, reused := rand.New(rand.NewPCG(seed, 2)), p.Load[first:][:owned], false
		for step := range steps {
			k := tangent{CSR: *a, fixed: held}.changed(rng)
			k.load(s)
			interfere(s, rng, b)
			got, want := verdictOf(s, b), freshVerdict(s, k, b)
			reused = reused || must.Get(s.PropertyText("preconditioner")) == "factors"
			miss := modeltest.Error(got.x, want.x)
			if got.status != want.status || got.status == 0 && (!(miss <= got.error+want.error) || got.negative >= 0 && want.negative >= 0 && got.negative != want.negative) {
				t.Errorf("step %d: status %g for %g, %g negative pivots for %g, error %g for at most %g: %s", step, got.status, want.status,
					got.negative, want.negative, miss, got.error+want.error, must.Get(s.PropertyText("reason")))
			}
		}
		if !reused {
			t.Error("earlier factors were never used")
		}
	})
	if leaked := mem.Mapped() - mapped; leaked != 0 {
		t.Errorf("%d bytes have leaked", leaked)
	}
}
