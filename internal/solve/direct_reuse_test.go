package solve

import (
	"testing"

	"github.com/fei-go/fei-go/internal/dist"
)

// The first matrix makes the analysis move its rows, which a symmetric factorization cannot follow.
func TestMovedRowsAreNotKeptForASymmetricMatrix(t *testing.T) {
	const tiny = 1e-9
	cyclic := fromRows(t, []float64{0, 1, tiny}, []float64{tiny, 0, 2}, []float64{3, tiny, 0})
	symmetric := fromRows(t, []float64{0, 1, 3}, []float64{1, 0, 2}, []float64{3, 2, 0})
	options := directOptions(func(o *Options) { o.Fallback = false })
	var s Solver
	defer s.Close()
	b, x := []float64{1, 2, 3}, make([]float64, 3)
	if r := s.Solve(System{A: dist.NewSerial(cyclic)}, [][]float64{b}, [][]float64{x}, options); r.Status != Solved {
		t.Fatal(r.Message)
	}
	r := s.Solve(System{A: dist.NewSerial(symmetric), Values: 1}, [][]float64{b}, [][]float64{x}, options)
	if r.Status != Solved || r.Method != LDLT || r.Iterations != 0 || backwardError(symmetric, b, x) > 1e-15 {
		t.Errorf("x = %v, with %+v", x, r)
	}
}
