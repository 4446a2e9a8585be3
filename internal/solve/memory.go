package solve

import (
	"cmp"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/verify"
)

// reserveHeap comes before each step that makes arrays on the Go heap. One reservation serves the whole call. Collective.
func (c *call) reserveHeap() error {
	if c.releaseHeap != nil {
		return nil
	}
	a := c.system.A
	release, err := survey.ReserveHeap("setting up the solve", a.Owned(), a.Local.Entries())
	if err = status.Agree(a.Comm, err); err != nil {
		release()
		return err
	}
	c.releaseHeap = release
	return nil
}

// manyRows is the number from which a collection, or paging a few vectors in again, costs little beside a set-up.
const manyRows = 200_000

// returnGarbage keeps what the work so far has dropped from staying resident during the next step of a large solve.
// Unless memoryLimit is near, that step need not wait.
func (c *call) returnGarbage(next func()) {
	switch {
	case c.nearLimit:
		mem.Trim()
		next()
	case c.system.A.Owned() >= manyRows:
		c.system.Team.Beside(mem.Trim, next)
	default:
		next()
	}
}

// need is the memory that a step takes on this rank.
type need struct {
	bytes, held int64 // of the method; those allocated already
	beside      int64 // what the rest of the solve holds meanwhile
}

// copies returns the bytes of the copies of the matrix that any method finds in place.
func (c *call) copies() int64 {
	if t := &c.cache.transpose; t.a != nil {
		return c.Copies + surveyedBytes(t.a)
	}
	return c.Copies
}

// fits refuses, on this rank, work that needs too much memory. Collective.
func (c *call) fits(ranks comm.Comm, what string, n need) error {
	return cmp.Or(mem.FitsBeside(n.beside+c.copies(), what, n.bytes, n.held, c.MemoryLimit), comm.CheckNodeMemory(ranks, what, n.bytes-n.held))
}

// HasRoom reports whether memoryLimit lets the method of the last solve take so many loads, with further bytes beside it.
// Collective.
func (s *Solver) HasRoom(a *dist.Matrix, loads int, further int64, options Options) bool {
	method, vectors := s.iteration.bytes, survey.Vectors+verify.InspectionVectors
	if plan := s.factors.plan; plan != nil && s.factors.factored {
		method, vectors = plan.Resident(), survey.Vectors+verify.FactoredVectors(loads)
	}
	bytes := method + 8*int64(vectors*a.Owned()) + options.Copies + further
	return !comm.Any(a.Comm, options.MemoryLimit > 0 && bytes > max(options.MemoryLimit, mem.SurelyThere))
}

// mayBegin is fits, and also refuses work that the caller has cancelled. It leaves no garbage where memoryLimit has no
// room for any. Collective.
func (c *call) mayBegin(ranks comm.Comm, what string, n need) error {
	if err := c.fits(ranks, what, n); err != nil {
		return err
	}
	if c.cancelled() {
		return status.ErrCancelled
	}
	c.nearLimit = c.MemoryLimit > mem.SurelyThere && 2*(n.bytes+n.beside+c.copies()) > c.MemoryLimit
	if c.nearLimit {
		mem.Trim()
	}
	return nil
}
