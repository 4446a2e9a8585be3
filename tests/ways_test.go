package tests

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/core/soe"
	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/comm/commtest"
	"github.com/fei-go/fei-go/internal/inside"
	"github.com/fei-go/fei-go/internal/sparse"
)

// check panics, since a rank that only returned would leave the others waiting.
func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// problem is a model that one rank assembles.
type problem struct {
	n     int
	build func(s *core.System)
}

// way is a solver, reached through a LinearSystemCore on some ranks or, with none, through an SOE.
type way struct {
	solver string
	ranks  int
	kind   soe.Kind
}

var (
	factoring = []way{{"direct", 1, 0}, {"direct", 3, 0}, {"lu", 1, 0}, {"band", 1, 0}, {"band", 2, 0}, {"skyline", 1, 0}, {"auto", 2, 0}}
	storing   = []way{{"direct", 0, soe.Sparse}, {"band", 0, soe.Band}, {"skyline", 0, soe.Profile}}
	iterating = []way{{"cg", 1, 0}, {"cg", 3, 0}, {"minres", 2, 0}, {"gmres", 1, 0}, {"bicgstab", 1, 0}}
	everyWay  = slices.Concat(factoring, storing, iterating, []way{{"cg", 0, soe.Sparse}})
)

func (w way) String() string {
	if w.ranks == 0 {
		return fmt.Sprintf("%s in a %s SOE", w.solver, w.kind)
	}
	return fmt.Sprintf("%s on %d ranks", w.solver, w.ranks)
}

func (w way) iterates() bool {
	return slices.Contains([]string{"cg", "minres", "gmres", "bicgstab"}, w.solver)
}

// outcome is all that a solve tells, with whole vectors.
type outcome struct {
	status    core.Status
	message   string
	findings  []core.Finding
	negative  float64
	condition float64
	entries   float64

	x    []float64
	null [][]float64
}

func (o outcome) String() string {
	return fmt.Sprintf("status %d, %q, %+v", o.status, o.message, o.findings)
}

// solver is what the two interfaces have in common.
type solver interface {
	SetParameters(...string) error
	SetMonitor(core.Monitor)
	Solve() (core.Report, error)
	Findings() []core.Finding
	NullVector(int, []float64) error
	Property(string) (float64, error)
}

// run leaves an iteration no fallback, so that the outcome is its own.
func (w way) run(s solver, owned int, parameters []string) (o outcome) {
	s.SetMonitor(core.Monitor{Log: func(string) {}})
	if check(s.SetParameters("solver " + w.solver)); w.iterates() {
		check(s.SetParameters("fallback off"))
	}
	check(s.SetParameters(parameters...))
	_, err := s.Solve()
	if failure, failed := errors.AsType[*core.SolveError](err); failed {
		o.status, o.message, err = failure.Status, failure.Message, nil
	}
	check(err)
	o.findings, o.negative, o.condition = s.Findings(), must(s.Property("negativePivots")), must(s.Property("condition"))
	o.entries = must(s.Property("factorEntries"))
	for _, f := range o.findings {
		for k := range f.Vectors {
			o.null = append(o.null, make([]float64, owned))
			check(s.NullVector(f.FirstVector+k, o.null[len(o.null)-1]))
		}
	}
	return o
}

func (w way) solve(t *testing.T, p problem, parameters ...string) outcome {
	if w.ranks == 0 {
		return w.solveStored(t, p, parameters)
	}
	parts := make([]outcome, w.ranks)
	commtest.Run(w.ranks, func(c *commtest.Rank) {
		s, r := must(inside.NewOn(c)), c.Rank()
		defer s.Close()
		owned := p.n*(r+1)/w.ranks - p.n*r/w.ranks
		if must(s.SetSize(owned)); r == 0 {
			p.build(s)
		}
		parts[r] = w.run(s, owned, parameters)
		parts[r].x = make([]float64, owned)
		check(s.Solution(parts[r].x))
	})
	whole := parts[0]
	for r, part := range parts[1:] {
		if part.status != whole.status || part.message != whole.message || !reflect.DeepEqual(part.findings, whole.findings) {
			t.Fatalf("%v: rank %d has %v, but rank 0 %v", w, r+1, part, whole)
		}
		whole.x = append(whole.x, part.x...)
		for k := range whole.null {
			whole.null[k] = append(whole.null[k], part.null[k]...)
		}
	}
	return whole
}

func (w way) solveStored(t *testing.T, p problem, parameters []string) outcome {
	a, b := p.imposed(t)
	s := must(soe.New(w.kind))
	defer s.Close()
	columns := must(a.Transpose())
	defer columns.Free()
	start := make([]int32, p.n+1)
	for j := range start {
		start[j] = int32(columns.Start[j])
	}
	check(s.SetSize(start, columns.Col[:columns.Entries()]))
	for i := range int32(p.n) {
		cols, vals := a.Row(int(i))
		for k, j := range cols {
			if i == j {
				check(s.AddA(vals[k:k+1], []int32{i}, 1))
			} else {
				check(s.AddA([]float64{0, 0, vals[k], 0}, []int32{i, j}, 1))
			}
		}
	}
	check(s.SetB(b, 1))
	o := w.run(s, p.n, parameters)
	o.x = slices.Clone(s.X())
	return o
}

// imposed returns the system that is solved, with its conditions and constraints.
func (p problem) imposed(t *testing.T) (*sparse.CSR, []float64) {
	s := must(inside.NewOn(comm.Self))
	defer s.Close()
	must(s.SetSize(p.n))
	p.build(s)
	check(s.LoadComplete())
	var entries []sparse.Triplet
	b := make([]float64, p.n)
	for i := range int32(p.n) {
		cols, vals, err := s.Row(int(i))
		check(errors.Join(err, s.RHSValues([]int32{i}, b[i:i+1])))
		for k, j := range cols {
			entries = append(entries, sparse.Triplet{Row: i, Col: j, Val: vals[k]})
		}
	}
	a := must(sparse.FromTriplets(p.n, p.n, entries))
	t.Cleanup(a.Free)
	return a, b
}

func (p problem) dense(t *testing.T) *mat.Dense {
	a, _ := p.imposed(t)
	full := mat.NewDense(p.n, p.n, nil)
	for i := range p.n {
		cols, vals := a.Row(i)
		for k, j := range cols {
			full.Set(i, int(j), vals[k])
		}
	}
	return full
}

// inEach runs a test for each way, under its name.
func inEach(t *testing.T, name string, ways []way, test func(t *testing.T, w way)) {
	for _, w := range ways {
		t.Run(strings.TrimSpace(name+" "+w.String()), func(t *testing.T) { test(t, w) })
	}
}

func spring(s *core.System, i, j int32, k float64) {
	check(s.SumElement([]int32{i, j}, []float64{k, -k, -k, k}, nil))
}

// chain joins the equations from first on by springs of the given stiffnesses.
func chain(s *core.System, first int32, stiffnesses ...float64) {
	for e, k := range stiffnesses {
		spring(s, first+int32(e), first+int32(e)+1, k)
	}
}

func entry(s *core.System, i, j int32, value float64) {
	check(s.SumBlock([]int32{i}, []int32{j}, []float64{value}))
}

func load(s *core.System, i int32, f float64) { check(s.SumIntoRHS([]int32{i}, []float64{f})) }
func fix(s *core.System, i int32, u float64)  { check(s.Fix([]int32{i}, []float64{u})) }

func expectVector(t *testing.T, what string, got []float64, tolerance float64, want func(i int) float64) {
	t.Helper()
	for i, value := range got {
		if !(math.Abs(value-want(i)) <= tolerance) {
			t.Errorf("%s[%d] is %v, not %v", what, i, value, want(i))
			return
		}
	}
}
