package main

import (
	"os"
	"time"

	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// prepareMemory touches and frees about as much memory as a run on a large problem takes. A virtual machine
// gives pages that have lain free back to its host, and touching those again is many times slower. Without
// this, the first solver of a round would pay that, and the others would inherit its pages. With cold, it waits so that all pay.
func prepareMemory(w *workload, cold bool) error {
	const leastEquations, leastBytes, timesValues, piece = 15_000, 2 << 30, 5, 32 << 20
	if w.equations < leastEquations {
		return nil
	}
	if cold {
		time.Sleep(3 * time.Second) // Linux reports free pages after 2
		return nil
	}
	bytes := int64(leastBytes)
	if values, err := os.Stat(w.path("values")); err == nil {
		bytes = max(bytes, timesValues*values.Size())
	}
	pages, err := mem.Alloc[byte](int(min(bytes, mem.Available().Bytes/3*2)))
	if err != nil {
		return err
	}
	defer mem.Free(pages)
	par.NewTeam(par.Cores()).Chunks(len(pages), piece, func(_, lo, hi int) { mem.Populate(pages[lo:hi]) })
	return nil
}
