package solve

import (
	"errors"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/testkit/commtest"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// The first matrix makes the analysis move its rows, which a symmetric factorization cannot follow.
func TestMovedRowsAreNotKeptForASymmetricMatrix(t *testing.T) {
	onlyFronts(t, true)
	const tiny = 1e-9
	cyclic := modeltest.FromRows([]float64{0, 1, tiny}, []float64{tiny, 0, 2}, []float64{3, tiny, 0})
	symmetric := modeltest.FromRows([]float64{0, 1, 3}, []float64{1, 0, 2}, []float64{3, 2, 0})
	options := directOptions(func(o *Options) { o.Fallback = false })
	var s Solver
	defer s.Close()
	b, x := []float64{1, 2, 3}, make([]float64, 3)
	if r := s.Solve(System{A: dist.NewSerial(cyclic)}, [][]float64{b}, [][]float64{x}, options); r.Status != status.Solved {
		t.Fatal(r.Message)
	}
	r := s.Solve(System{A: dist.NewSerial(symmetric), Values: 1}, [][]float64{b}, [][]float64{x}, options)
	if r.Status != status.Solved || r.Method != policy.LDLT || r.Iterations != 0 || backwardError(symmetric, b, x) > 1e-15 {
		t.Errorf("x = %v, with %+v", x, r)
	}
}

// withMUMPS is a group of ranks whose MUMPS needs no memory, and multiplies each solution by gain.
type withMUMPS struct {
	comm.Comm
	gain   float64
	starts int
}

func (c *withMUMPS) NewMUMPS() (factor.Factorization, error) {
	if c.starts++; c.starts > 20 {
		return nil, errors.New("started over and over")
	}
	return &mockMUMPS{must.Get(factor.New(policy.Direct, c.Comm)), c.gain}, nil
}

type mockMUMPS struct {
	factor.Factorization
	gain float64
}

func (m *mockMUMPS) Analyze(r *factor.Request) (factor.Plan, error) {
	r.MemoryLimit = 0
	plan, err := m.Factorization.Analyze(r)
	plan.Bytes = 0
	return plan, err
}

func (m *mockMUMPS) Solve(team *par.Team, vectors ...[]float64) error {
	err := m.Factorization.Solve(team, vectors...)
	for _, x := range vectors {
		floats.Scale(m.gain, x)
	}
	return err
}

// solveTwiceWithoutRoom returns the second report, and how often MUMPS was started.
func solveTwiceWithoutRoom(gain float64) (report Report, starts int) {
	chain := modeltest.Chain(200)
	chain.Penalize(1, 1, map[int]float64{0: 1})
	commtest.Run(2, func(rank *commtest.Rank) {
		c := &withMUMPS{Comm: rank, gain: gain}
		share, options := chain.Share(c), directOptions(func(o *Options) { o.MemoryLimit = 1500 })
		var s Solver
		defer s.Close()
		for range 2 {
			if r := s.Solve(System{A: share.A}, [][]float64{share.B}, [][]float64{share.X}, options); c.Rank() == 0 {
				report, starts = r, c.starts
			}
		}
	})
	return report, starts
}

func TestFactorsThatTookOverAreReused(t *testing.T) {
	if r, _ := solveTwiceWithoutRoom(1); r.Status != status.Solved || r.Method != policy.MUMPS || r.Factorizations != 1 {
		t.Errorf("after MUMPS took over: %+v", r)
	}

	needsPivoting := System{A: dist.NewSerial(modeltest.FromRows([]float64{0, 1}, []float64{1, 0}))}
	var s Solver
	defer s.Close()
	solve := func(fallback bool) Report {
		options := directOptions(func(o *Options) { o.Method, o.Fallback = policy.Skyline, fallback })
		return s.Solve(needsPivoting, [][]float64{{1, 2}}, [][]float64{{0, 0}}, options)
	}
	if first, second := solve(true), solve(true); second.Status != status.Solved || second.Method != policy.LDLT || second.Reason == "" ||
		second.Factorizations != first.Factorizations {
		t.Errorf("after the skyline gave way: %+v, and then %+v", first, second)
	}
	if r := solve(false); r.Status != status.Inaccurate {
		t.Errorf("with no fallback: %+v", r)
	}
}

func TestMUMPSAndTheGatheredSolverDoNotTakeTurnsForEver(t *testing.T) {
	r, starts := solveTwiceWithoutRoom(0.1)
	if r.Status != status.OutOfMemory || starts > 2 || !strings.Contains(r.Message, "allows 1.5 kB") {
		t.Errorf("MUMPS was started %d times: %+v", starts, r)
	}
}
