// Package cache lets a loop ask for memory before it needs it, where the processor cannot guess.
package cache

//go:generate go run ./gen -out prefetch_amd64.s -stubs prefetch_amd64.go -pkg cache

import "github.com/fei-go/fei-go/internal/mem"

// Prefetch starts to load a[lo:hi], or as much of it as exists. It changes nothing.
func Prefetch[T mem.Plain](a []T, lo, hi int) {
	if hi = min(hi, len(a)); 0 <= lo && lo < hi {
		prefetch(mem.Bytes(a[lo:hi]))
	}
}
