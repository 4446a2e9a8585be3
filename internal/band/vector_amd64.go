//go:build !noasm

package band

import "golang.org/x/sys/cpu"

var useVectors = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// vectorPart returns how many of n entries the assembly takes.
func vectorPart(n int) int {
	if useVectors {
		return n &^ 3
	}
	return 0
}
