package solve

import (
	"math"
	"slices"
	"testing"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// drift returns an unsymmetric chain whose columns add up to the given leak.
func drift(n int, leak float64) *sparse.CSR {
	var entries []sparse.Triplet
	for i := range int32(n) {
		entries = append(entries, sparse.Triplet{Row: i, Col: i, Val: leak})
		if i > 0 {
			up, down := 1+0.01*math.Sin(float64(i)), 1.0
			entries = append(entries, sparse.Triplet{Row: i, Col: i - 1, Val: -up}, sparse.Triplet{Row: i - 1, Col: i - 1, Val: up},
				sparse.Triplet{Row: i - 1, Col: i, Val: -down}, sparse.Triplet{Row: i, Col: i, Val: down})
		}
	}
	return must.Get(sparse.FromTriplets(n, n, entries))
}

func TestDoubtedLightFactorsLeaveNoTrace(t *testing.T) {
	const n = 3000
	refused := 0
	for leak := 1e-12; leak > 1e-16; leak /= 2 {
		a := drift(n, leak)
		for _, loads := range []int{1, 3} {
			var s Solver
			var b, x [][]float64
			for range loads {
				b, x = append(b, slices.Repeat([]float64{1}, n)), append(x, make([]float64, n))
			}
			report := s.Solve(System{A: dist.NewSerial(a)}, b, x, directOptions())
			s.Close()
			if report.Factorizations != 1 || report.Analyses != 1 {
				t.Errorf("leak %g: %d factorizations and %d analyses", leak, report.Factorizations, report.Analyses)
			}
			if report.Status == status.Inconsistent {
				if refused++; slices.ContainsFunc(x[0], func(v float64) bool { return v != 0 }) {
					t.Errorf("leak %g, %d loads: the guess is lost", leak, loads)
				}
			}
		}
		a.Free()
	}
	if refused == 0 {
		t.Error("no matrix was singular")
	}
}

func TestPivotsOfACancelledSolveBringNoScalingAlong(t *testing.T) {
	var s Solver
	defer s.Close()
	solve := func(scale float64, values uint64, cancelled bool) Report {
		a := modeltest.FromRows([]float64{0, 3 * scale, scale}, []float64{scale, 0, 2 * scale}, []float64{5 * scale, scale, 0})
		options := directOptions(func(o *Options) { o.Cancelled = func() bool { return cancelled } })
		return s.Solve(System{A: dist.NewSerial(a), Values: values}, [][]float64{{1, 1, 1}}, [][]float64{make([]float64, 3)}, options)
	}
	if report := solve(1, 1, true); report.Status != status.Cancelled {
		t.Fatalf("%+v", report)
	}
	if report := solve(1e-6, 2, false); report.Status != status.Solved {
		t.Fatalf("%+v", report)
	}
	if scaling := s.factors.judge.Facts().Scaling; !(scaling.Row[0]*scaling.Col[1]*3e-6 > 0.1) {
		t.Errorf("the scaling %+v is that of the first values", scaling)
	}
}
