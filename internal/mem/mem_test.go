package mem

import (
	"errors"
	"testing"

	"github.com/fei-go/fei-go/internal/fault"
)

func TestLargeArraysAreMappedZeroedAndFreed(t *testing.T) {
	before := Mapped()
	a, err := Alloc[float64](1 << 20)
	if err != nil || len(a) != 1<<20 || a[0] != 0 || a[len(a)-1] != 0 {
		t.Fatalf("got %d elements, error %v", len(a), err)
	}
	if got := Mapped() - before; got != 8<<20 {
		t.Errorf("%d bytes mapped, want %d", got, 8<<20)
	}
	Free(a[:0], nil, make([]float64, 3))
	if got := Mapped(); got != before {
		t.Errorf("%d bytes still mapped", got-before)
	}
}

func TestImpossibleSizesAreErrors(t *testing.T) {
	for _, n := range []int{-1, 1 << 50, 1 << 62} {
		if _, err := Alloc[float64](n); !errors.Is(err, fault.Memory) {
			t.Errorf("Alloc(%d) gives %v", n, err)
		}
	}
}
