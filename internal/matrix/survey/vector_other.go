//go:build noasm || !amd64

package survey

// Without assembly, this is not called.
var sumUpVector func(sums *float64, first int, start []int, cols []int32, values []float64, digests *[8]uint64)
