package core_test

import (
	"errors"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/core"
)

// Three springs in a row, held at one end and pulled at the other.
func Example() {
	s, err := core.New(4)
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()

	spring := []float64{100, -100, -100, 100}
	x, reactions := make([]float64, 4), make([]float64, 4)
	err = errors.Join(
		s.SumElement([]int32{0, 1}, spring, nil),
		s.SumElement([]int32{1, 2}, spring, nil),
		s.SumElement([]int32{2, 3}, spring, []float64{0, 5}),
		s.Fix([]int32{0}, []float64{0}),
	)
	if err == nil {
		_, err = s.Solve()
	}
	if err = errors.Join(err, s.Solution(x), s.Reactions(reactions)); err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("x = %.2f, and the support exerts %.0f\n", x, reactions[0])
	// Output: x = [0.00 0.05 0.10 0.15], and the support exerts -5
}

// Two grounded springs are tied together. The multiplier, equation 2, is the force in the tie.
func ExampleSystem_ConstrainByMultiplier() {
	s, err := core.New(3)
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()

	err = errors.Join(
		s.SumElement([]int32{0, 1}, []float64{1, 0, 0, 3}, []float64{8, 0}),
		s.ConstrainByMultiplier(2, core.Constraint{Equations: []int32{0, 1}, Weights: []float64{1, -1}}),
	)
	if err == nil {
		_, err = s.Solve()
	}
	x := make([]float64, 3)
	err = errors.Join(err, s.Solution(x))
	fmt.Printf("%.1f %v\n", x, err)
	// Output: [2.0 2.0 6.0] <nil>
}

// A model with no support has no one answer, and the error says so.
func ExampleSolveError() {
	s, err := core.New(2)
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()
	s.SetMonitor(core.Monitor{Log: func(string) {}})

	if err = s.SumElement([]int32{0, 1}, []float64{1, -1, -1, 1}, []float64{-1, 1}); err == nil {
		_, err = s.Solve()
	}
	if failure, ok := errors.AsType[*core.SolveError](err); ok {
		fmt.Println(failure.Status == core.Singular)
	}
	// Output: true
}

// The matrix is a gonum matrix, and shows the Dirichlet conditions.
func ExampleSystem_Matrix() {
	s, err := core.New(3)
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()

	spring := []float64{2, -2, -2, 2}
	a, err := s.Matrix()
	err = errors.Join(err, s.SumElement([]int32{0, 1}, spring, nil), s.SumElement([]int32{1, 2}, spring, nil),
		s.Fix([]int32{0}, []float64{0}))
	if err == nil {
		fmt.Println(mat.Formatted(a))
	}
	// Output:
	// ⎡ 1   0   0⎤
	// ⎢ 0   4  -2⎥
	// ⎣ 0  -2   2⎦
}
