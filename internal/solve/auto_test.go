package solve

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
)

// wholeModel solves a whole problem on one rank.
func wholeModel(t *testing.T, p *model.Problem) *subdomain {
	t.Helper()
	a, b := modeltest.Assemble(t, p)
	s := &subdomain{Share: modeltest.Share{A: dist.NewSerial(a), B: b, X: make([]float64, len(b))}}
	s.system = System{A: s.A, Hints: mesh.Hints{Node: p.EquationNodes(), Coordinates: p.Coordinates, Dimension: p.Dimension}}
	t.Cleanup(s.Close)
	return s
}

// manufacture replaces the load by that of a known solution: smooth, with a rough part.
func (s *subdomain) manufacture() []float64 {
	x, hints := make([]float64, len(s.B)), s.system.Hints
	for i, node := range hints.Node {
		along := hints.Coordinates[int(node)*hints.Dimension]
		x[i] = along * along * (1 + 1e-3*math.Sin(float64(i*i)))
	}
	s.B = times(s.A.Local, x)
	return x
}

func changed(g model.Grid, change func(g *model.Grid)) model.Grid {
	change(&g)
	return g
}

func TestHardModelsEndRightByDefault(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	for name, grid := range map[string]model.Grid{
		"slender beam":          model.Box(400, 2, 2),
		"thin plate":            changed(model.Box(42, 42, 1), func(g *model.Grid) { g.Lengths[2] /= 10 }),
		"nearly incompressible": changed(model.Cube(15), func(g *model.Grid) { g.PoissonRatio = 0.49999 }),
		"contrast":              changed(model.Cube(15), func(g *model.Grid) { g.Contrast = 1e6 }),
	} {
		s := wholeModel(t, model.Solid(grid))
		if len(s.B) <= policy.SmallSystem {
			t.Fatalf("%s is too small to need a choice", name)
		}
		if r := s.fromZero(directOptions()); r.Status != status.Solved {
			t.Fatalf("%s: %+v", name, r)
		}
		want := slices.Clone(s.X)
		multigrid := Defaults()
		multigrid.Preconditioner, multigrid.MaxIterations = policy.AMG, 100
		for _, options := range []Options{Defaults(), multigrid} {
			s.Close()
			r := s.fromZero(options)
			if miss := modeltest.Error(s.X, want); r.Status != status.Solved || miss > 1e-6 {
				t.Errorf("%s, preconditioner %s: error %g, %+v", name, options.Preconditioner, miss, r)
			}
		}
	}
}

func TestAutoChoosesByShapeAndUse(t *testing.T) {
	for _, test := range []struct {
		name    string
		problem *model.Problem
		want    policy.Method
		reason  string
	}{
		{"small", model.Poisson(model.Cube(10)), policy.Cholesky, "small"},
		{"slender", model.Solid(model.Box(900, 1, 1)), policy.Cholesky, "gain little"},
		{"bulky", model.Poisson(model.Cube(30)), policy.CG, "would take longer"},
		{"unsymmetric", model.Convection(model.Cube(24), 2), policy.BiCGStab, "would take longer"},
	} {
		var log []string
		options := Defaults()
		options.Log = func(line string) { log = append(log, line) }
		r := wholeModel(t, test.problem).fromZero(options)
		if r.Status != status.Solved || r.Method != test.want || !strings.Contains(r.Reason, test.reason) || !slices.Contains(log, r.Reason) {
			t.Errorf("%s: %+v, with the log %q", test.name, r, log)
		}
	}
}

func TestManyLoadsPayForAFactorization(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	s := wholeModel(t, model.Poisson(model.Cube(30)))
	var methods []policy.Method
	for range 40 {
		methods = append(methods, s.fromZero(Defaults()).Method)
	}
	if first := methods[1]; first != policy.CG || !slices.Equal(slices.Compact(methods), []policy.Method{policy.CG, policy.Cholesky}) {
		t.Errorf("one load after another: %v", methods)
	}

	s.Close()
	x := make([][]float64, 40)
	for k := range x {
		x[k] = make([]float64, len(s.B))
	}
	if r := s.Solve(s.system, slices.Repeat([][]float64{s.B}, len(x)), x, Defaults()); r.Status != status.Solved || r.Method != policy.Cholesky {
		t.Errorf("all at once: %+v", r)
	}
}

func TestWavesAreFactoredAtOnce(t *testing.T) {
	s := wholeModel(t, model.Poisson(model.Cube(30)))
	for i := range s.B { // vibration above many natural frequencies
		s.A.Local.Val[s.A.Local.Find(i, i)] *= 0.7
	}
	if r := s.fromZero(Defaults()); r.Status != status.Solved || r.Factorizations != 1 || !strings.Contains(r.Reason, "wave") {
		t.Errorf("%+v", r)
	}
}

func TestEdgeElementsAreFactoredAtOnce(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	system := modeltest.Medium{Cells: [3]int{18, 17, 16}, Size: 1, Inertia: 1e-2}.Maxwell(func(int) bool { return false })
	for _, ranks := range []int{1, 3} {
		if r, _ := solveSpread(t, system, ranks, Defaults()); r.Status != status.Solved || r.Factorizations != 1 || !strings.Contains(r.Reason, "edge") {
			t.Errorf("%d ranks: %+v", ranks, r)
		}
	}
}

func TestASlowDeckIsOverruledAndKeepsItsTest(t *testing.T) {
	s := wholeModel(t, model.Poisson(model.Cube(40)))
	options := forced(policy.GMRES, policy.Jacobi)
	options.Advisory, options.Fallback, options.Tolerance, options.SetsTest = true, true, 1e-7, true
	r := s.fromZero(options)
	if r.Status != status.Solved || r.Preconditioner != policy.AMG || !strings.Contains(r.Reason, "deck") || r.Residual > 1e-7 || r.Residual < 1e-10 {
		t.Errorf("first: %+v", r)
	}
	floats.Scale(2, s.A.Local.Val)
	s.system.Values++
	if again := s.fromZero(options); again.Preconditioner != policy.AMG || again.Factorizations != r.Factorizations+1 {
		t.Errorf("new values: %+v", again)
	}
	options.Fallback, options.MaxIterations = false, 40
	if r = s.fromZero(options); r.Status != status.IterationLimit || r.Preconditioner != policy.Jacobi {
		t.Errorf("fallback off: %+v", r)
	}
}

func TestAnIterationForADecksFactorsIsAccurateInAnyNorm(t *testing.T) {
	s := wholeModel(t, model.Poisson(model.Cube(40)))
	want := s.manufacture()
	floats.Scale(1e-12, s.B)
	floats.Scale(1e-12, want)
	options := Defaults()
	options.Method, options.Advisory, options.Reference, options.SetsTest = policy.Direct, true, krylov.Absolute, true
	r := s.fromZero(options)
	if miss := floats.Distance(s.X, want, 2) / floats.Norm(want, 2); r.Status != status.Solved || r.Preconditioner != policy.AMG || miss > 1e-8 {
		t.Errorf("error %g, %+v", miss, r)
	}
}

func TestADecksLimitDoesNotBindOurOwnChoice(t *testing.T) {
	s := wholeModel(t, model.Poisson(model.Cube(40)))
	options := forced(policy.CG, policy.Jacobi)
	options.Advisory, options.Fallback, options.MaxIterations = true, true, 3
	if r := s.fromZero(options); r.Status != status.Solved || r.Preconditioner != policy.AMG || !strings.Contains(r.Reason, "deck") {
		t.Errorf("%+v", r)
	}
}

func TestCrawlingIterationIsGivenUpOnce(t *testing.T) {
	s := wholeModel(t, model.Poisson(model.Cube(30)))
	for i := range len(s.B) / 2 { // half of it vibrates above many natural frequencies, too little to show in a sample
		s.A.Local.Val[s.A.Local.Find(i, i)] *= 0.7
	}
	if r := s.fromZero(Defaults()); r.Status != status.Solved || r.Method != policy.LDLT || !strings.Contains(r.Reason, "took over") {
		t.Errorf("first: %+v", r)
	}
	for i := range len(s.B) / 2 { // too much for the last factors to serve
		s.A.Local.Val[s.A.Local.Find(i, i)] *= -3
	}
	s.system.Values++
	if r := s.fromZero(Defaults()); r.Status != status.Solved || !strings.Contains(r.Reason, "failed here before") {
		t.Errorf("new values: %+v", r)
	}
}

func TestAutoIteratesWhereFactorsDoNotFit(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	s := wholeModel(t, model.Poisson(model.Cube(38)))
	want := s.manufacture()
	options := forced(policy.CG, policy.NoPreconditioner)
	options.Fallback, options.MaxIterations, options.MemoryLimit = true, 30, 65e6
	r := s.fromZero(options)
	if miss := modeltest.Error(s.X, want); r.Status != status.Solved || r.Preconditioner != policy.AMG || miss > 1e-8 {
		t.Errorf("error %g, %+v", miss, r)
	}
	options.MaxIterations = 2
	if r = s.fromZero(options); r.Status != status.IterationLimit || !strings.Contains(r.Reason, "memoryLimit") {
		t.Errorf("with no way out: %+v", r)
	}
}

func TestAutoFactorsTheLargeRealMatrices(t *testing.T) {
	for _, name := range []string{"bratu3d.mtx.gz", "tuma2.mtx.gz", "bayer10.mtx.gz"} { // the others are small systems
		a := realMatrix(t, name)
		options := Defaults()
		options.Cancelled = func() bool { return true } // once the choice is made
		if _, r := solveOnce(a, make([]float64, a.Rows), options); !strings.HasPrefix(r.Reason, "factoring") {
			t.Errorf("%s: %s", name, r.Reason)
		}
	}
}
