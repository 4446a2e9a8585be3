package solve

import (
	"cmp"

	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/status"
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

// fits refuses, on this rank, work that needs too much memory. Collective.
func (c *call) fits(ranks comm.Comm, what string, n need) error {
	return cmp.Or(mem.FitsBeside(n.beside, what, n.bytes, n.held, c.MemoryLimit), comm.CheckNodeMemory(ranks, what, n.bytes-n.held))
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
	c.nearLimit = c.MemoryLimit > mem.SurelyThere && 2*(n.bytes+n.beside) > c.MemoryLimit
	if c.nearLimit {
		mem.Trim()
	}
	return nil
}
