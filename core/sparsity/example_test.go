package sparsity_test

import (
	"os"

	"github.com/fei-go/fei-go/core/sparsity"
)

// A builder collects the couplings of a chain of three elements, when no row length is known.
func Example() {
	var builder sparsity.Builder
	defer builder.Close()
	if err := builder.Reinit(4, 4); err != nil {
		panic(err)
	}
	for _, element := range [][]int32{{0, 1}, {1, 2}, {2, 3}} {
		for _, i := range element {
			if err := builder.AddEntries(int(i), element); err != nil {
				panic(err)
			}
		}
	}
	var pattern sparsity.Pattern
	defer pattern.Close()
	if err := pattern.CopyFromBuilder(&builder); err != nil {
		panic(err)
	}
	if err := pattern.Print(os.Stdout); err != nil {
		panic(err)
	}
	// Output:
	// [0,0,1]
	// [1,1,0,2]
	// [2,2,1,3]
	// [3,3,2]
}
