package multifrontal

import (
	"slices"

	"github.com/fei-go/fei-go/internal/sys/mem"
)

// The factors' pages become resident only as they are written. While many are yet to come, the fronts hide under the final
// size, and so does whatever is kept to save page faults. For the last of a large factorization that is no longer so, and
// every page goes back to the system as soon as it is used up.

// largeFactors is the number of entries beside which a collection, and a few page faults, cost nothing.
const largeFactors = 5_000_000

func (f *factors[T]) large() bool { return int64(f.triangles)*f.oneTriangle.Entries > largeFactors }

// findLate marks the fronts that are factored last, with as many elements of the factors as the fronts take meanwhile. It
// returns nil if those are few.
func (c *computation[T]) findLate() (late []bool) {
	threads := c.plan.whole.threads
	wanted := c.triangles * c.frontElements * min(threads, 2)
	if c.large() {
		wanted += 2 * keptBytes / mem.SizeOf[T]() // for the stacks and the spare mappings
	} else if wanted*mem.SizeOf[T]() < keptBytes {
		return nil
	}
	late = make([]bool, len(c.supernodes))
	sequence, inTops := c.plan.sequence()
	for k, s := range slices.Backward(sequence) {
		if wanted <= 0 && (threads <= 2 || k < len(sequence)-inTops) { // many threads keep many fronts alive
			break
		}
		if late[s] = !c.isSpared(s); late[s] {
			wanted -= c.shares[s].hi - c.shares[s].lo
		}
	}
	return late
}

// makeRoomForFronts gives back the pages of the late fronts' factors, so that factoring again needs no more memory than the
// first time did. The storage that delayed pivots had taken goes too.
func (c *computation[T]) makeRoomForFronts() {
	for s := 0; c.large() && s < len(c.fronts); s++ {
		if !c.isSpared(int32(s)) {
			c.fronts[s].Reset(nil)
		}
	}
	c.late = c.findLate()
	var shares []span
	for s, late := range c.late {
		if late {
			shares = append(shares, c.shares[s])
		}
	}
	slices.SortFunc(shares, func(a, b span) int { return a.lo - b.lo })
	first := 0
	for k, share := range shares {
		if k+1 == len(shares) || shares[k+1].lo != share.hi {
			mem.Discard(c.storage[shares[first].lo:share.hi])
			first = k + 1
		}
	}
}

// Rest implements Factors.
func (f *factors[T]) Rest() {
	if f.large() {
		f.freeSweepSpace()
		mem.DropSpares()
	}
}

// beginThrift does so at the first late front of a large factorization.
func (c *computation[T]) beginThrift(s int32) {
	if c.large() && c.late[s] && !c.thrifty.Load() {
		c.thrifty.Store(true)
		c.trim() // it may have found no free core so far
		mem.DropSpares()
	}
}

// shed gives back what a worker has kept from the fronts below a large one.
func (c *computation[T]) shed(w *worker[T], s int32) {
	if c.thrifty.Load() && len(c.pending[s].pages)*mem.SizeOf[T]() >= ownPagesBytes {
		w.stacks[0].shrink()
		w.stacks[1].shrink()
		mem.DropSpares()
	}
}

// trimPivots gives back all the pivots' columns of a front that may wait long for its parent.
func (c *computation[T]) trimPivots(s int32) {
	if f := c.pending[s]; c.large() && (c.plan.shared[s] || f.OwnPages) {
		for _, triangle := range f.Triangles {
			mem.DiscardClosely(triangle[:f.GroupStart(c.fronts[s].Eliminated)])
		}
	}
}
