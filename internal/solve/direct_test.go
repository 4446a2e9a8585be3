package solve

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/reader"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/testkit/commtest"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

func times(a *sparse.CSR, x []float64) []float64 {
	y := make([]float64, a.Rows)
	for i := range y {
		cols, vals := a.Row(i)
		for k, j := range cols {
			y[i] += vals[k] * x[j]
		}
	}
	return y
}

func backwardError(a *sparse.CSR, b, x []float64) float64 {
	var r, normA, normX, normB float64
	for i, product := range times(a, x) {
		_, vals := a.Row(i)
		sum := 0.0
		for _, v := range vals {
			sum += math.Abs(v)
		}
		r, normA = max(r, math.Abs(b[i]-product)), max(normA, sum)
		normX, normB = max(normX, math.Abs(x[i])), max(normB, math.Abs(b[i]))
	}
	return r / (normA*normX + normB)
}

func directOptions(changes ...func(*Options)) Options {
	options := Defaults()
	options.Method = policy.Direct
	for _, change := range changes {
		change(&options)
	}
	return options
}

// onlyFronts keeps small matrices from the light methods, or lets them go there again, until the test ends.
func onlyFronts(t *testing.T, only bool) {
	factor.OnlyFronts = only
	t.Cleanup(func() { factor.OnlyFronts = false })
}

// inBothWays runs a test as the policy chooses, and then with fronts alone.
func inBothWays(t *testing.T, test func(*testing.T)) {
	for _, only := range []bool{false, true} {
		onlyFronts(t, only)
		t.Run(fmt.Sprint("fronts only ", only), test)
	}
}

func inMixedPrecision(o *Options) { o.Precision = policy.Mixed }

func solveOnce(a *sparse.CSR, b []float64, options Options) ([]float64, Report) {
	var s Solver
	defer s.Close()
	x := make([]float64, len(b))
	return x, s.Solve(System{A: dist.NewSerial(a)}, [][]float64{b}, [][]float64{x}, options)
}

// solveOnRanks gives rank r the rows cuts[r]:cuts[r+1], and checks that the ranks agree.
func solveOnRanks(t *testing.T, a *sparse.CSR, b []float64, cuts []int, options Options) ([]float64, Report) {
	x, reports := make([]float64, len(b)), make([]Report, len(cuts)-1)
	commtest.Run(len(reports), func(c *commtest.Rank) {
		lo, hi := cuts[c.Rank()], cuts[c.Rank()+1]
		var s Solver
		defer s.Close()
		system := System{A: modeltest.Spread(dist.Layout{Comm: c, Offsets: cuts}, a)}
		reports[c.Rank()] = s.Solve(system, [][]float64{b[lo:hi]}, [][]float64{x[lo:hi]}, options)
	})
	for r, report := range reports {
		if report.Status != reports[0].Status || report.Message != reports[0].Message || report.Method != reports[0].Method {
			t.Errorf("rank %d reports %+v, but rank 0 %+v", r, report, reports[0])
		}
	}
	return x, reports[0]
}

func TestRealMatricesDirectly(t *testing.T) {
	for name, want := range map[string]policy.Method{
		"s3rmt3m3.mtx.gz": policy.Cholesky, "bcsstk15.hb.gz": policy.Cholesky, "bcsstk14.mtx.gz": policy.Cholesky, "bcsstk20.mtx": policy.Cholesky,
		"In_nos5.mtx": policy.Cholesky, "bratu3d.mtx.gz": policy.LDLT, "tuma2.mtx.gz": policy.LDLT, "reorientation_1.mtx": policy.LDLT,
		"e05r0000.mtx": policy.LDLT, "bayer10.mtx.gz": policy.LU, "fidap036.hb.gz": policy.LU, "orsirr_1.mtx": policy.LU, "west0479.mtx": policy.LU,
		"In_fs_183_4.mtx": policy.LU, "fidapm05.mtx": "", "zenios.mtx": "",
	} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && name == "bratu3d.mtx.gz" {
				t.Skip("large")
			}
			a := realMatrix(t, name)
			b := times(a, slices.Repeat([]float64{1}, a.Rows))
			for k, options := range []Options{directOptions(), directOptions(), directOptions(inMixedPrecision)} {
				if onlyFronts(t, k > 0); k == 1 && a.Rows > 2000 { // these have fronts anyway, in one precision at least
					continue
				}
				x, report := solveOnce(a, b, options)
				if want == "" && report.Status != status.Singular || want != "" && (report.Status != status.Solved || report.Method != want) {
					t.Errorf("precision %s: %+v", options.Precision, report)
				}
				if got := backwardError(a, b, x); !(got < 1e-14) {
					t.Errorf("precision %s: backward error %g", options.Precision, got)
				}
			}
		})
	}
}

func realMatrix(t testing.TB, name string) *sparse.CSR {
	file, err := reader.ReadFile(must.SharedPath(t, "matrices", name))
	if err != nil {
		t.Fatal(err)
	}
	a, err := file.CSR()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(a.Free)
	return a
}

func TestModelsOnAnyThreadsAndRanks(t *testing.T) {
	for name, c := range map[string]struct {
		problem *model.Problem
		method  policy.Method
	}{
		"solid":      {model.Solid(model.Cube(8)), policy.Cholesky},
		"tied":       {model.Tied(model.Cube(7), 0), policy.LDLT},
		"convection": {model.Convection(model.Cube(12), 2), policy.LU},
		"tetrahedra": {model.Tetrahedra(model.Cube(7)), policy.Cholesky},
	} {
		t.Run(name, func(t *testing.T) {
			a, b := modeltest.Assemble(t, c.problem)
			for _, precision := range []policy.Precision{policy.Double, policy.Mixed} {
				options := directOptions(func(o *Options) { o.Threads, o.Precision = 1, precision })
				x, report := solveOnce(a, b, options)
				if report.Status != status.Solved || report.Method != c.method || report.Precision != precision || !(backwardError(a, b, x) < 1e-14) {
					t.Fatalf("backward error %g: %+v", backwardError(a, b, x), report)
				}
				for _, options.Threads = range []int{2, 5} {
					if again, _ := solveOnce(a, b, options); !slices.Equal(x, again) {
						t.Errorf("%d threads change the %s solution", options.Threads, precision)
					}
				}
				x, report = solveOnRanks(t, a, b, []int{0, 0, a.Rows / 5, a.Rows / 5, a.Rows}, options)
				if report.Status != status.Solved || report.Method != c.method || !(backwardError(a, b, x) < 1e-14) {
					t.Errorf("on 4 ranks, backward error %g: %+v", backwardError(a, b, x), report)
				}
			}
		})
	}
}

func TestFloatingModelsAreSingularAtAnyScale(t *testing.T) {
	uniform := model.Cube(6)
	uniform.Jitter = 0
	for name, p := range map[string]*model.Problem{
		"solid": model.Solid(model.Cube(7)), "uniform": model.Solid(uniform), "beam": model.Solid(model.Box(60, 1, 1)),
		"heat": model.Poisson(model.Cube(12)), "convection": model.Convection(model.Cube(10), 2),
		"frame": model.Frame(model.Cube(4)), "tied": model.Tied(model.Cube(5), 0),
	} {
		p.Fixed = nil
		a, unbalanced := modeltest.Assemble(t, p)
		for _, scale := range []float64{1e-20, 1e20, 1e20} {
			for k := range a.Val {
				a.Val[k] *= scale
			}
			b := times(a, unbalanced)
			for _, options := range []Options{directOptions(), directOptions(inMixedPrecision)} {
				if x, report := solveOnce(a, b, options); report.Status != status.Singular || !(backwardError(a, b, x) < 1e-13) || !(report.Residual < 1e-9) {
					t.Errorf("%s, balanced: %+v", name, report)
				}
				if x, report := solveOnce(a, unbalanced, options); report.Status != status.Inconsistent || slices.Max(x) != 0 {
					t.Errorf("%s, unbalanced: %+v", name, report)
				}
			}
		}
	}
}

// bending returns the stiffness of a cantilever of n unit elements, whose condition grows as n⁴.
func bending(t *testing.T, n int) *sparse.CSR {
	element := [4][4]float64{{12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}}
	var entries []sparse.Triplet
	for e := range int32(n) {
		for i := range int32(4) {
			for j := range int32(4) {
				if row, col := 2*e+i-2, 2*e+j-2; row >= 0 && col >= 0 {
					entries = append(entries, sparse.Triplet{Row: row, Col: col, Val: element[i][j]})
				}
			}
		}
	}
	a, err := sparse.FromTriplets(2*n, 2*n, entries)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestSlenderBeamIsNotSingular(t *testing.T) { inBothWays(t, testSlenderBeamIsNotSingular) }

func testSlenderBeamIsNotSingular(t *testing.T) {
	const n = 1000
	b := make([]float64, 2*n)
	b[2*n-2] = 3
	for _, options := range []Options{directOptions(), directOptions(inMixedPrecision)} {
		x, report := solveOnce(bending(t, n), b, options)
		if tip := x[2*n-2] / (n * n * n); report.Status != status.Solved || report.Precision != policy.Double || math.Abs(tip-1) > 1e-3 {
			t.Errorf("tip deflection is %v of beam theory's: %+v", tip, report)
		}
	}
}

func TestPivotGrowthIsAvoided(t *testing.T) { inBothWays(t, testPivotGrowthIsAvoided) }

func testPivotGrowthIsAvoided(t *testing.T) {
	const n = 60
	rows := make([][]float64, n)
	want := make([]float64, n)
	for i := range rows {
		rows[i] = append(slices.Repeat([]float64{-1}, i), make([]float64, n-i)...)
		rows[i][i], rows[i][n-1], want[i] = 1, 1, math.Sin(float64(i))
	}
	a := modeltest.FromRows(rows...)
	x, report := solveOnce(a, times(a, want), directOptions())
	for i := range x {
		if report.Status != status.Solved || math.Abs(x[i]-want[i]) > 1e-12 {
			t.Fatalf("x[%d] is %v, want %v: %+v", i, x[i], want[i], report)
		}
	}
}

func TestForcedMethods(t *testing.T) { inBothWays(t, testForcedMethods) }

func testForcedMethods(t *testing.T) {
	indefinite, unsymmetric := modeltest.FromRows([]float64{1, 2}, []float64{2, 1}), modeltest.FromRows([]float64{4, 1}, []float64{2, 3})
	for _, c := range []struct {
		a            *sparse.CSR
		asked, gives policy.Method
	}{
		{indefinite, policy.Cholesky, policy.LDLT}, {indefinite, policy.LDLT, policy.LDLT}, {indefinite, policy.LU, policy.LU}, {unsymmetric, policy.Cholesky, policy.LU}, {unsymmetric, policy.LDLT, policy.LU},
	} {
		b, options := times(c.a, []float64{1, 2}), directOptions(func(o *Options) { o.Method = c.asked })
		x, report := solveOnce(c.a, b, options)
		if report.Status != status.Solved || report.Method != c.gives || math.Abs(x[1]-2) > 1e-14 || (c.asked != c.gives) != (report.Reason != "") {
			t.Errorf("solver %s: x = %v, %+v", c.asked, x, report)
		}
		options.Fallback = false
		if x, report = solveOnce(c.a, b, options); c.asked != c.gives && (report.Status != status.WrongMethod || x[1] != 0) {
			t.Errorf("solver %s with no fallback: x = %v, %+v", c.asked, x, report)
		}
	}
}

func TestWorkIsReused(t *testing.T) { inBothWays(t, testWorkIsReused) }

func testWorkIsReused(t *testing.T) {
	a, b := modeltest.Assemble(t, model.Solid(model.Cube(3)))
	var s Solver
	defer s.Close()
	system := System{A: dist.NewSerial(a)}
	expect := func(count, analyses, factorizations int) {
		t.Helper()
		var rhs, x [][]float64
		for k := range count {
			rhs, x = append(rhs, slices.Concat(b[k:], b[:k])), append(x, make([]float64, len(b)))
		}
		report := s.Solve(system, rhs, x, directOptions())
		if report.Status != status.Solved || report.Analyses != analyses || report.Factorizations != factorizations {
			t.Errorf("want %d analyses and %d factorizations: %+v", analyses, factorizations, report)
		}
		for k := range x {
			if got := backwardError(a, rhs[k], x[k]); !(got < 1e-14) {
				t.Errorf("right-hand side %d of %d: backward error %g", k, count, got)
			}
		}
	}
	expect(1, 1, 1)
	expect(37, 1, 1)
	a.Val[a.Find(100, 100)] *= -2
	system.Values++
	expect(3, 1, 2)
	a.Val[a.Find(100, 101)] *= 2
	system.Values++
	expect(5, 1, 3)
	system.Pattern++
	expect(1, 2, 4)
}

func TestFailuresHaveTheirStatusOnEveryRank(t *testing.T) {
	inBothWays(t, testFailuresHaveTheirStatusOnEveryRank)
}

func testFailuresHaveTheirStatusOnEveryRank(t *testing.T) {
	a, b := modeltest.Assemble(t, model.Solid(model.Cube(4)))
	last := a.Rows - 1
	for _, c := range []struct {
		spoil   *float64
		change  func(*Options)
		code    status.Code
		message string
	}{
		{&a.Val[a.Find(last, last-1)], nil, status.NotFinite, fmt.Sprintf("row %d, column %d", last, last-1)},
		{&b[last], nil, status.NotFinite, fmt.Sprint("equation ", last)},
		{new(float64), func(o *Options) { o.MemoryLimit, o.Precision = 100_000, policy.Double }, status.OutOfMemory, "memoryLimit"},
		{new(float64), func(o *Options) { o.Cancelled = func() bool { return true } }, status.Cancelled, "cancelled"},
		{new(float64), func(o *Options) { o.Method = policy.MUMPS }, status.Unavailable, "libmumps-dev"},
	} {
		good, options := *c.spoil, directOptions()
		if *c.spoil = math.NaN(); c.change != nil {
			c.change(&options)
		}
		for _, cuts := range [][]int{{0, a.Rows}, {0, 7, 7, a.Rows}} {
			if _, report := solveOnRanks(t, a, b, cuts, options); report.Status != c.code || !strings.Contains(report.Message, c.message) {
				t.Errorf("want status %d and %q: %+v", c.code, c.message, report)
			}
		}
		*c.spoil = good
	}
}

func TestFloat32FactorsServeWhereFloat64OnesDoNotFit(t *testing.T) {
	onlyFronts(t, true)
	a, b := modeltest.Assemble(t, model.Solid(model.Cube(8)))
	_, roomy := solveOnce(a, b, directOptions())
	options := directOptions(func(o *Options) { o.MemoryLimit = 10 * roomy.FactorEntries })
	var s Solver
	defer s.Close()
	for range 2 {
		x := make([]float64, len(b))
		report := s.Solve(System{A: dist.NewSerial(a)}, [][]float64{b}, [][]float64{x}, options)
		if roomy.Precision != policy.Double || report.Status != status.Solved || report.Precision != policy.Mixed || report.Factorizations != 1 || !(backwardError(a, b, x) < 1e-14) {
			t.Errorf("backward error %g: %+v", backwardError(a, b, x), report)
		}
	}
}
