package solve

import (
	"math"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/testkit/commtest"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
)

// thinPart is just large enough for a choice, and thin enough to be factored.
var thinPart = model.Box(34, 34, 2)

// inTurn solves with each matrix of one pattern in turn, and returns the reports and the solutions.
func inTurn(ranks int, options Options, b []float64, matrices ...*sparse.CSR) (reports []Report, solutions [][]float64) {
	commtest.Run(ranks, func(rank *commtest.Rank) {
		c := comm.Comm(rank)
		layout := dist.NewLayout(c, len(b)*(c.Rank()+1)/ranks-len(b)*c.Rank()/ranks)
		var s Solver
		defer s.Close()
		for k, a := range matrices {
			share := modeltest.Share{A: modeltest.Spread(layout, a), B: b[layout.First():][:layout.Owned()], X: make([]float64, layout.Owned())}
			report := s.Solve(System{A: share.A, Values: uint64(k)}, [][]float64{share.B}, [][]float64{share.X}, options)
			if x := share.Whole(); c.Rank() == 0 {
				reports, solutions = append(reports, report), append(solutions, x)
			}
		}
	})
	return reports, solutions
}

func softenedBy(t *testing.T, p *model.Problem, shares ...float64) (matrices []*sparse.CSR) {
	for _, share := range shares {
		a, _ := modeltest.Assemble(t, p.Softened(share))
		matrices = append(matrices, a)
	}
	return matrices
}

func TestEarlierFactorsServeWhileValuesChangeLittle(t *testing.T) {
	for _, c := range []struct {
		name    string
		problem *model.Problem
		ranks   int
		method  policy.Method
		skew    float64
	}{
		{"plate", model.Solid(thinPart), 1, policy.CG, 0},
		{"plate on ranks", model.Solid(thinPart), 3, policy.CG, 0},
		{"tied plate", model.Tied(thinPart, 0), 1, policy.GMRES, 0},
		{"unsymmetric plate", model.Solid(thinPart), 2, policy.GMRES, 1e-8},
	} {
		matrices := softenedBy(t, c.problem, 0, 1e-3, 2e-3, 0.9, 0.9001)
		for _, a := range matrices {
			for k := 0; k < len(a.Val); k += 7 {
				a.Val[k] *= 1 + c.skew
			}
		}
		reports, solutions := inTurn(c.ranks, Defaults(), c.problem.Load, matrices...)
		named, want := inTurn(1, directOptions(), c.problem.Load, matrices...)
		for k, r := range reports {
			reused := k%3 != 0
			if r.Status != status.Solved || r.Factorizations != reports[0].Factorizations+k/3 || named[k].Factorizations != 1+k ||
				(r.Method == c.method) != reused || strings.Contains(r.Reason, "earlier values") != reused {
				t.Errorf("%s, values %d: %+v", c.name, k, r)
			}
			backward, miss := backwardError(matrices[k], c.problem.Load, solutions[k]), modeltest.Error(solutions[k], want[k])
			if backward > 2*policy.TargetError || miss > r.Error || r.Error > 100*named[k].Error {
				t.Errorf("%s, values %d: backward error %g, error %g, estimates %g and %g", c.name, k, backward, miss, r.Error, named[k].Error)
			}
		}
	}
}

// A little more mass on the diagonal hardly shows in the backward error, and yet moves a thin part.
func TestEarlierFactorsLeaveNoSmoothResidual(t *testing.T) {
	foil := thinPart
	foil.Lengths[2] /= 5
	p := model.Solid(foil)
	matrices := softenedBy(t, p, 0, 0, 0, 0)
	for k, share := range []float64{0, 2e-15, 1e-14, 3e-11} {
		for i, a := 0, matrices[k]; i < a.Rows; i++ {
			a.Val[a.Find(i, i)] *= 1 + share
		}
	}
	reports, solutions := inTurn(1, Defaults(), p.Load, matrices...)
	named, want := inTurn(1, directOptions(), p.Load, matrices...)
	for k, r := range reports {
		if miss := modeltest.Error(solutions[k], want[k]); r.Factorizations != 1 || miss > min(r.Error, named[k].Error) {
			t.Errorf("values %d: error %g, estimates %g and %g, after %d factorizations", k, miss, r.Error, named[k].Error, r.Factorizations)
		}
	}
}

func TestEarlierFactorsGiveTheSameBitsOnAnyTeam(t *testing.T) {
	p := model.Solid(thinPart)
	matrices, options := softenedBy(t, p, 0, 1e-3), Defaults()
	options.Threads = 1
	_, want := inTurn(1, options, p.Load, matrices...)
	options.Threads = 5
	if reports, got := inTurn(1, options, p.Load, matrices...); reports[1].Factorizations != 1 || !slices.Equal(got[1], want[1]) {
		t.Errorf("other bits, from %+v", reports[1])
	}
}

func TestKeptBlocksCountAgainstTheMemoryLimit(t *testing.T) {
	rows, b := modeltest.Assemble(t, model.Solid(thinPart))
	a, options := dist.NewSerial(rows), directOptions(func(o *Options) { o.MemoryLimit = 1 << 28 })
	var s Solver
	defer s.Close()
	var room, mapped [2]int64
	for k := range room {
		rows.Val[rows.Find(9000, 9000)] *= 1.1
		s.Solve(System{A: a, Values: uint64(k)}, [][]float64{b}, [][]float64{make([]float64, len(b))}, options)
		room[k] = int64(sort.Search(1<<28, func(further int) bool { return !s.HasRoom(a, 1, int64(further), options) }))
		mapped[k] = mem.Mapped()
	}
	if kept := mapped[1] - mapped[0]; kept <= 0 || room[0]-room[1] < kept {
		t.Errorf("%d bytes are kept, and the room has shrunk by %d", kept, room[0]-room[1])
	}
}

// onSprings returns a free body whose given unknowns are held by springs, of a share of their diagonal.
func onSprings(t *testing.T, free *model.Problem, held []int32, share float64) *sparse.CSR {
	a, _ := modeltest.Assemble(t, free)
	for _, i := range held {
		a.Val[a.Find(int(i), int(i))] *= 1 + share
	}
	return a
}

// The last springs to go change the values as little as any other. These leave a translation and two rotations.
func TestEarlierFactorsDoNotHideAMechanism(t *testing.T) {
	free := model.Solid(thinPart)
	edge := free.Fixed
	free.Fixed = nil
	acrossX := slices.DeleteFunc(slices.Clone(edge), func(i int32) bool { return i%3 == 0 })
	held, sliding, pushed := onSprings(t, free, edge, 1e-3), onSprings(t, free, acrossX, 1e-3), onSprings(t, free, acrossX, 1e-3)
	for _, i := range edge {
		if i%3 == 0 {
			pushed.Val[pushed.Find(int(i), int(i))] *= 1 - 1e-7
		}
	}
	balanced := times(sliding, free.Load)
	for _, c := range []struct {
		name     string
		a        *sparse.CSR
		b        []float64
		want     status.Code
		negative int
	}{
		{"loaded", sliding, free.Load, status.Inconsistent, 0},
		{"balanced", sliding, balanced, status.Singular, 0},
		{"unloaded", sliding, make([]float64, len(balanced)), status.Singular, 0},
		{"unstable", pushed, balanced, status.Solved, 3},
	} {
		reports, _ := inTurn(1, Defaults(), c.b, held, c.a)
		r := reports[1]
		if !strings.Contains(r.Reason, "no longer serve") || r.Status != c.want || r.Factorizations != 2 ||
			c.want == status.Solved && r.NegativePivots != c.negative || c.want != status.Solved && len(r.NullVectors) != 3 {
			t.Errorf("%s: status %d after %d factorizations, %d negative pivots, %d null vectors: %s", c.name, r.Status, r.Factorizations,
				r.NegativePivots, len(r.NullVectors), r.Reason)
		}
	}
}

// Waves have an indefinite matrix, which multigrid does not suit, and large fronts.
func TestASequenceIsFactoredInFloat32(t *testing.T) {
	p := model.Poisson(model.Cube(26))
	matrices := softenedBy(t, p, 0, 0.5)
	for _, a := range matrices {
		for i := range a.Rows {
			a.Val[a.Find(i, i)] *= 0.99 - 0.001*math.Sin(float64(i))
		}
	}
	reports, solutions := inTurn(1, Defaults(), p.Load, matrices...)
	first, second := reports[0], reports[1]
	if first.Precision != policy.Double || second.Precision != policy.Mixed || second.Status != status.Solved || second.Factorizations != 2 {
		t.Errorf("%+v, then %+v", first, second)
	}
	if backward := backwardError(matrices[1], p.Load, solutions[1]); backward > 2*policy.TargetError {
		t.Errorf("the backward error is %g", backward)
	}
}
