package core_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// randomCall makes some call on a chain of n equations, and returns all that it has shown.
func randomCall(s *core.System, n int, rng *rand.Rand) string {
	random := func(count int) (values []float64) {
		for range count {
			values = append(values, float64(rng.IntN(4))/3)
		}
		return values
	}
	i := rng.Int32N(int32(n - 2))
	pair, two, b, x := []int32{i, i + 1 + rng.Int32N(2)}, random(2), random(2*n), make([]float64, 2*n)
	spring, tie := []float64{1, -1, -0.5 - two[0]*1.5, 2}, core.Constraint{Equations: pair, Weights: []float64{1, -1}, Value: two[0]}
	parameters := []string{"solver auto", "solver lu", "solver gmres", "solver band", "singular allow"}
	solve := func() any { return errors.Join(errorOf(s.Solve()), s.Solution(x)) }
	calls := []func() any{
		solve, solve, solve, solve, solve, solve,
		func() any { return errors.Join(errorOf(s.SolveAll()), s.Solution(x)) },
		func() any { return errorOf(s.Factor()) },
		func() any { return errorOf(s.SolveFor(0, 1, b[:n], x[:n])) },
		func() any { return errorOf(s.SolveFor(0, 2, b, x)) },
		func() any { return errorOf(s.SolveFor(0, 2, b[:n], x)) },
		func() any { return errorOf(s.SolveFor(core.Transposed, 1, b[:n], x[:n])) },
		func() any { return errorOf(s.Schur(pair, x[:4])) },
		func() any { return s.Multiply(b[:n], x[:n]) },
		func() any { return s.ApplyPreconditioner(b[:n], x[:n]) },
		func() any { return s.Residual(x[:n]) },
		func() any { return s.Reactions(x[:n]) },
		func() any { return s.RHSValues(pair, x[:2]) },
		func() any { return fmt.Sprint(s.Row(int(i))) },
		func() any { return fmt.Sprint(s.Property("ownedEntries")) },
		func() any { return s.LoadComplete() },
		func() any { return s.Fix([]int32{0}, two[:1]) },
		func() any { return s.Fix([]int32{0, i % 3}, two) },
		func() any { return s.MoveToRHS(pair[:1], [][]int32{pair[1:]}, [][]float64{two[:1]}) },
		func() any { return s.ConstrainByPenalty(int(i%2), tie, 3*two[1]) },
		func() any { return s.SumElement(pair, spring, two) },
		func() any { return s.SumElement(pair, nil, two) },
		func() any { return errorOf(s.SumBlocks([][2]int32{{2, 2}}, pair, pair, spring)) },
		func() any { return s.SumRobin(pair[:1], []float64{1}, []float64{1}, two[:1]) },
		func() any { return s.PutIntoRHS(pair, two) },
		func() any { return s.ResetRHS(two[0]) },
		func() any { return s.PutInitialGuess(pair, two) },
		func() any { return s.SetRHSIDs(int(i%2), 2) },
		func() any { return s.SelectRHS(int(i % 3)) },
		func() any { return s.SetNearNullVectors(b[:n]) },
		func() any { return s.SetParameters(parameters[int(i)%len(parameters)]) },
		func() any {
			m := must.Get(s.CopyOutMatrix(1))
			defer m.Close()
			return errors.Join(errorOf(s.Solve()), s.SumInMatrix(0.5, m))
		},
		func() any {
			must.Do(s.ResetMatrix(0))
			addSprings(s, 0, n-1, 1)
			return s.Fix(pair[:1], two[:1])
		},
	}
	k := rng.IntN(len(calls))
	return fmt.Sprintf("call %d: %v, %v, given %v", k, calls[k](), x, b)
}

func TestNoCallSeesTheConditionsThatASolveLeavesInTheMatrix(t *testing.T) {
	const n, scripts, calls = 9, 40, 60
	mapped := mem.Mapped()
	for seed := range uint64(scripts) {
		s, twin := newChain(t, n), newChain(t, n)
		s.SetMonitor(silent)
		rng, twinRNG := rand.New(rand.NewPCG(seed, 4)), rand.New(rand.NewPCG(seed, 4))
		for step := range calls {
			twin.SetMonitor(silent) // which takes them out
			if got, want := randomCall(s, n, rng), randomCall(twin, n, twinRNG); got != want {
				t.Fatalf("seed %d, step %d:\n%s, not\n%s", seed, step, got, want)
			}
		}
		s.Close()
		twin.Close()
	}
	if leaked := mem.Mapped() - mapped; leaked != 0 {
		t.Errorf("%d bytes have leaked", leaked)
	}
}
