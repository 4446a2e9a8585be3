package soe_test

import (
	"errors"
	"fmt"

	"github.com/fei-go/fei-go/core/soe"
)

// Three springs of stiffness 2 hang from a wall, whose location is -1, and the last is pulled.
func Example() {
	s, err := soe.New(soe.Profile)
	if err != nil {
		panic(err)
	}
	defer s.Close()
	spring := []float64{1, -1, -1, 1}
	if err := errors.Join(
		s.SetSize([]int32{0, 1, 3, 4}, []int32{1, 0, 2, 1}),
		s.AddA(spring, []int32{-1, 0}, 2),
		s.AddA(spring, []int32{0, 1}, 2),
		s.AddA(spring, []int32{1, 2}, 2),
		s.AddB([]float64{1}, []int32{2}, 1),
	); err != nil {
		panic(err)
	}
	if _, err := s.Solve(); err != nil {
		panic(err)
	}
	fmt.Println("A =", s.A())
	fmt.Printf("x = %.2f\n", s.X())
	// Output:
	// A = [4 -2 4 -2 2]
	// x = [0.50 1.00 1.50]
}
