package core

import (
	"sync"
	"sync/atomic"
)

// turn is a lock with a rank among locks, so that two can be taken without deadlock.
type turn struct {
	sync.Mutex
	order uint64
}

var turns atomic.Uint64

// lockBoth takes two locks, which may be one, and returns the function that releases them.
func lockBoth(a, b *turn) (unlock func()) {
	if a.order > b.order {
		a, b = b, a
	}
	a.Lock()
	if a == b {
		return a.Unlock
	}
	b.Lock()
	return func() {
		b.Unlock()
		a.Unlock()
	}
}
