package compressed

import "github.com/fei-go/fei-go/internal/kernel/dense"

//go:generate go run ./gen -out avx2_amd64.s -stubs avx2_amd64.go -pkg compressed

// rankPadding is the room that rank needs after its keys, and after its ranks.
const rankPadding = 32

// kernels are the assembly routines. Neither takes an empty list.
var kernels struct {
	// rank counts, for each of n keys that are not negative, those that are less. It returns the sum of the counts.
	rank func(keys, ranks *int32, n int) int32
	// gather32 and gather64 do gather, and with each value prefetch the one that ahead names.
	gather32 func(to, from []float64, origins, ahead []int32)
	gather64 func(to, from []float64, origins, ahead []int64)
}

func haveKernels() bool { return kernels.rank != nil && dense.UseAVX2 }
