package soe_test

import (
	"math"
	"testing"

	"github.com/fei-go/fei-go/core/soe"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// Waves have an indefinite matrix with large fronts, whose second values are factored in float32.
func TestADeterminantDoesNotSufferFromFloat32ThatNobodyAskedFor(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	a, b := modeltest.Assemble(t, model.Poisson(model.Cube(26)))
	start := make([]int32, a.Rows+1)
	for i := range start {
		start[i] = int32(a.Start[i])
	}
	solveAll := func(kind soe.Kind, shifts ...float64) (precision string, log float64) {
		s := must.Get(soe.New(kind))
		defer s.Close()
		must.Do(s.SetSparse(start, a.Col[:a.Entries()]))
		must.Do(s.SetB(b, 1))
		for _, shift := range shifts {
			s.ZeroA()
			for i := range a.Rows {
				cols, values := a.Row(i)
				for k, j := range cols {
					if int(j) < i {
						must.Do(s.AddA([]float64{0, values[k], values[k], 0}, []int32{j, int32(i)}, 1))
					}
				}
				must.Do(s.AddA([]float64{a.At(i, i)}, []int32{int32(i)}, 0.99+shift*math.Sin(float64(i))))
			}
			must.Get(s.Solve())
		}
		_, log, err := s.LogDeterminant()
		must.Do(err)
		return must.Get(s.PropertyText("precision")), log
	}
	precision, got := solveAll(soe.Auto, 0, 0.03)
	if _, want := solveAll(soe.Sparse, 0.03); precision != "mixed" || !(math.Abs(got-want) < 1e-9) {
		t.Errorf("the logarithm is %.15g after a solve in %s precision, not %.15g", got, precision, want)
	}
}
