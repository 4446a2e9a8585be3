package multifrontal

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// stiffen changes a few entries near a row, by enough to change the scaling now and then.
func stiffen(rng *rand.Rand, a *sparse.CSR, row int, symmetric bool) {
	cols, vals := a.Row(row)
	k := rng.IntN(len(cols))
	if !symmetric && vals[k] != 0 && rng.IntN(2) == 0 {
		vals[k] *= 1.01
		return
	}
	for _, j := range cols[k:] {
		if diagonal := a.Find(int(j), int(j)); diagonal >= 0 {
			a.Val[diagonal] *= 1 + 3*rng.Float64()
		}
	}
}

func TestSparingUnchangedSubtreesChangesNoBit(t *testing.T) {
	tied := model.Box(40, 12, 2)
	t.Run("sheet", func(t *testing.T) { checkSparing[float64](t, model.Sheet(model.Cube(60)), 1) })
	t.Run("sheet in float32", func(t *testing.T) { checkSparing[float32](t, model.Sheet(model.Cube(60)), 7) })
	t.Run("tied", func(t *testing.T) { checkSparing[float64](t, model.Tied(tied, 0), 2) })
	t.Run("convection", func(t *testing.T) { checkSparing[float64](t, model.Convection(model.Box(90, 50, 2), 2), 3) })
}

func checkSparing[T dense.Float](t *testing.T, p *model.Problem, threads int) {
	a, b := modeltest.Assemble(t, p)
	rng, team := rand.New(rand.NewPCG(1, 2)), par.NewTeam(threads)
	an := analyze(t, prepare(a))
	kept := NewFactors[T](an)
	defer kept.Free()
	place, mostSpared := 0, 0.0
	for step := range 12 {
		if step%5 != 4 {
			place = (place + rng.IntN(1+step/7*a.Rows) + 50) % a.Rows
			stiffen(rng, a, place, p.Symmetric)
		}
		m, whole := prepare(a), NewFactors[T](an)
		got, want := slices.Clone(b), slices.Clone(b)
		must.Do(errors.Join(whole.Compute(m, nil, nil), whole.Solve(nil, want)))
		m.MayKeep = step != 9
		must.Do(errors.Join(kept.Compute(m, team, nil), kept.Solve(team, got)))
		summary := kept.Summary()
		if step%5 != 4 {
			mostSpared = max(mostSpared, summary.Spared)
		}
		if summary.Spared = whole.Summary().Spared; !slices.Equal(got, want) || summary != whole.Summary() {
			t.Fatalf("step %d gives other bits than a whole factorization: %+v, for %+v", step, summary, whole.Summary())
		}
		whole.Free()
	}
	if mostSpared < 0.5 {
		t.Errorf("a change in one place spared only %.0f%% of the work", 100*mostSpared)
	}
}

func TestACancelledFactorizationLeavesNothingToSpare(t *testing.T) {
	a, b := modeltest.Assemble(t, model.Sheet(model.Cube(60)))
	rng, cancelled := rand.New(rand.NewPCG(3, 4)), errors.New("cancelled")
	f := NewFactors[float64](analyze(t, prepare(a)))
	defer f.Free()
	compute := func(poll func(float64) error) error {
		m := prepare(a)
		m.MayKeep = true
		return f.Compute(m, nil, poll)
	}
	must.Do(compute(nil))
	before, want := slices.Clone(a.Val), slices.Clone(b)
	must.Do(f.Solve(nil, want))
	for row := 0; row < a.Rows; row += 100 {
		stiffen(rng, a, row, true)
	}
	if err := compute(func(done float64) error { return map[bool]error{true: cancelled}[done > 0.3] }); !errors.Is(err, cancelled) {
		t.Fatalf("the factorization ended with %v", err)
	}
	copy(a.Val, before)
	must.Do(errors.Join(compute(nil), f.Solve(nil, b)))
	if !slices.Equal(b, want) {
		t.Error("the first values give other bits after the cancelled ones")
	}
}
