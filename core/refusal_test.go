package core_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

func errorOf[T any](_ T, err error) error { return err }

func expectRefusal(t *testing.T, err, kind error, words string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %q, not %q with %q", err, kind, words)
	}
}

// portrait prints all that a caller can see of a system.
func portrait(s *core.System) string {
	must.Get(s.Solve())
	return fmt.Sprint(mat.Formatted(must.Get(s.Matrix())), owned(s, s.Solution), owned(s, s.Reactions),
		must.Get(s.Property("ownedEntries")), must.Get(s.Property("factorizations")), must.Get(s.PropertyText("method")))
}

func TestBadInputChangesNothing(t *testing.T) {
	s, larger := newChain(t, 4), newChain(t, 5)
	must.Do(s.SumIntoRHS([]int32{3}, []float64{1}))
	closed := must.Get(s.CopyOutMatrix(1))
	closed.Close()
	before := portrait(s)

	good, late, two, nan := []int32{3, 1}, []int32{1, 4}, []float64{5, 6}, []float64{1, math.NaN()}
	table := [][]float64{two, two}
	tie := core.Constraint{Equations: good, Weights: two}
	long := core.Constraint{Equations: make([]int32, 1025), Weights: append(make([]float64, 1024), 1)}
	for _, c := range []struct {
		err, kind error
		words     string
	}{
		{s.SumElement(late, []float64{1, 2, 3, 4}, two), core.ErrRange, "eqns[1] is 4"},
		{s.SumElement(good, []float64{1, 2, 3}, two), core.ErrArgument, "length 3"},
		{s.SumElement(good, []float64{1, 2, 3, 4}, two[:1]), core.ErrArgument, "load has length 1"},
		{errorOf(s.SumBlocks([][2]int32{{1, 2}, {1, 0}}, good, good, two)), core.ErrArgument, "shapes[1] is 1 by 0"},
		{errorOf(s.SumBlocks([][2]int32{{2, 2}}, good, good, two)), core.ErrArgument, "2 values left"},
		{errorOf(s.SumBlocks([][2]int32{{1, 2}}, good, good, two)), core.ErrArgument, "rows has length 2, not 1"},
		{s.SumBlock(good, good, two), core.ErrArgument, "length 2, not 4"},
		{s.SumIntoMatrix(late, good, table), core.ErrRange, "rows[1] is 4"},
		{s.SumIntoMatrix(good, []int32{3, -1}, table), core.ErrRange, "cols[1] is -1"},
		{s.SumIntoMatrix(good, good, [][]float64{two, nil}), core.ErrArgument, "values[1]"},
		{s.PutIntoMatrix(good, late, table), core.ErrRange, "cols[1] is 4"},
		{s.SumIntoRHS(late, two), core.ErrRange, "is 4"},
		{s.PutIntoRHS(late, two), core.ErrRange, "is 4"},
		{s.RHSValues(late, two), core.ErrRange, "is 4"},
		{s.PutInitialGuess(good, nan), core.ErrArgument, "NaN"},
		{s.Fix(late, two), core.ErrRange, "is 4"},
		{s.Fix(good, nan), core.ErrArgument, "values[1] is NaN"},
		{s.MoveToRHS(good, [][]int32{{2, 2}, late}, table), core.ErrRange, "row 1: columns[1] is 4"},
		{s.ConstrainByMultiplier(4, tie), core.ErrRange, "multiplier is 4"},
		{s.ConstrainByMultiplier(1, tie), core.ErrArgument, "own multiplier"},
		{s.ConstrainByPenalty(0, tie, -2), core.ErrArgument, "-2"},
		{s.ConstrainByPenalty(0, core.Constraint{Equations: good, Weights: []float64{0, 0}}, 0), core.ErrArgument, "weights are 0"},
		{s.ConstrainByPenalty(0, long, 1), core.ErrLimit, "1025"},
		{s.SetStructure(func(i int) []int32 { return []int32{0, int32(i + 1)} }), core.ErrRange, "row 3: columns[1] is 4"},
		{errorOf(s.SetSize(-1)), core.ErrArgument, "-1"},
		{errorOf(s.SetSize(math.MaxInt32)), core.ErrLimit, "2147483647"},
		{s.SetOffsets([]int32{1, 5}), core.ErrArgument, "is 1"},
		{s.SetOffsets([]int32{0, -5}), core.ErrArgument, "-5"},
		{s.SetOffsets([]int32{0, 2, 4}), core.ErrArgument, "length 3"},
		{s.SetRHSIDs(8, 9, 8), core.ErrArgument, "ID 8"},
		{s.SetRHSIDs(make([]int, core.MaxRHS+1)...), core.ErrLimit, "65537"},
		{s.SelectRHS(12), core.ErrRange, "ID 12"},
		{s.Reset(math.Inf(1)), core.ErrArgument, "+Inf"},
		{s.CopyInMatrix(1, must.Get(larger.Matrix())), core.ErrArgument, "5 of 5"},
		{s.CopyInMatrix(1, closed), core.ErrClosed, "matrix"},
		{s.SumInMatrix(1, nil), core.ErrArgument, "nil"},
		{s.SumInRHS(math.NaN(), must.Get(s.RHS())), core.ErrArgument, "NaN"},
		{s.CopyInRHS(1, must.Get(larger.RHS())), core.ErrArgument, "5 of 5"},
		{s.MarkIncomplete(8, ""), core.ErrArgument, "parts is 8"},
		{s.Residual(two), core.ErrArgument, "length 2"},
		{errorOf(s.SolutionAt(4)), core.ErrRange, "is 4"},
		{errorOf(s.Property("speed")), core.ErrRange, `"speed"`},
		{s.SetParameters("solver gmres", "tolerance -1"), core.ErrParameter, "tolerance -1"},
		{s.SetParameters(strings.Repeat("x", core.MaxString+1)), core.ErrLimit, "4096"},
		{s.PutCoordinates(4, 1, nil, nil), core.ErrArgument, "dimension is 4"},
		{s.PutCoordinates(1, 2, good, two), core.ErrRange, "first_eqns[0] is 3"},
		{s.SetNodes(0, []int32{3, 2}), core.ErrArgument, "sizes[1] is 2"},
		{s.SetFields([]int32{0, 1}), core.ErrArgument, "length 2"},
		{s.SetNearNullVectors(two), core.ErrArgument, "length 2"},
		{s.AnnounceMultipliers(late), core.ErrRange, "is 4"},
		{s.WriteSystem(""), core.ErrArgument, "empty"},
	} {
		expectRefusal(t, c.err, c.kind, c.words)
	}
	if after := portrait(s); after != before {
		t.Errorf("the system was\n%s\nand is\n%s", before, after)
	}
}

func TestCallsOutOfOrder(t *testing.T) {
	s := must.Get(core.NewOn(nil))
	expect := func(kind error, words string) {
		for _, err := range []error{
			s.SumElement(nil, nil, nil), s.SumIntoMatrix(nil, nil, nil), s.SumIntoRHS(nil, nil), s.Fix(nil, nil),
			s.ResetMatrix(0), s.LoadComplete(), s.Residual(nil), s.Solution(nil), s.WriteSystem("unwritten"),
			errorOf(s.Solve()), errorOf(s.Matrix()), errorOf(s.CopyOutRHS(1)), errorOf(s.SolutionAt(0)),
		} {
			expectRefusal(t, err, kind, words)
		}
	}
	expect(core.ErrState, "no size")
	s.Close()
	expect(core.ErrClosed, "closed")
	expectRefusal(t, errorOf(s.SetSize(3)), core.ErrClosed, "closed")
}

func TestLoansEndWithWhatWasLent(t *testing.T) {
	s, lender := newChain(t, 3), newChain(t, 3)
	m, v := must.Get(lender.Matrix()), must.Get(lender.RHS())
	m.Close()
	v.Close()
	must.Do(errors.Join(s.SumInMatrix(1, m), s.SumInRHS(1, v), lender.SetRHSIDs(1)))
	expectRefusal(t, s.SumInRHS(1, v), core.ErrClosed, "vector")
	lender.Close()
	expectRefusal(t, s.SumInMatrix(1, m), core.ErrClosed, "matrix")
}

func TestAFaultOnOneRankComesBackOnAll(t *testing.T) {
	onRanks([]int{2, 0, 2}, func(s *core.System, rank int) {
		pick := func(others, last func() error) error { return []func() error{others, others, last}[rank]() }
		solve := func() error { return errorOf(s.Solve()) }
		_, n, _ := s.Size()

		expectRefusal(t, s.Residual(make([]float64, n+rank/2)), core.ErrArgument, "on rank 2: values has length 3")
		expectRefusal(t, errorOf(s.SetSize(1-rank)), core.ErrArgument, "on rank 2")
		expectRefusal(t, errorOf(s.SetSize(core.MaxEquations/2)), core.ErrLimit, "limit")
		expectRefusal(t, s.SetOffsets([]int32{0, 2, int32(2 + rank/2), 4}), core.ErrArgument, "disagree")
		expectRefusal(t, pick(solve, s.LoadComplete), core.ErrState, "completing the load while another is solving")

		must.Do(s.SetParameters([]string{"solver lu", "solver lu", "solver cg"}[rank]))
		expectRefusal(t, solve(), core.ErrParameter, "different")
		must.Do(s.SetParameters("solver auto"))

		// Rank 2 sums into a right-hand side that the owner lacks. Once it has it, nothing is lost.
		if rank == 2 {
			must.Do(s.SetRHSIDs(5))
			addSprings(s, 0, 3, 1)
			must.Do(errors.Join(s.SumIntoRHS([]int32{1}, []float64{1}), s.Fix([]int32{0}, []float64{2})))
			expectRefusal(t, s.PutIntoRHS([]int32{1}, []float64{1}), core.ErrRange, "rank 0 owns")
		}
		expectRefusal(t, s.LoadComplete(), core.ErrRange, "ID 5")
		must.Do(s.SetRHSIDs(5))
		expectSolution(t, s, 1e-13, 2, 3, 3, 3)

		must.Do(errors.Join(s.SetRHSIDs(5, 6), s.SelectRHS(5+rank/2)))
		expectRefusal(t, solve(), core.ErrState, "different right-hand side")
	})
}
