package core

import (
	"sync"
	"sync/atomic"

	"github.com/fei-go/fei-go/bc"
)

// orderedMutex has a place among all others, so that two can be taken without deadlock.
//
// A solve leaves the conditions written into A, for the next one. Lock takes them out again, so no other call ever sees them.
type orderedMutex struct {
	sync.Mutex
	order uint64
	held  *bc.Plan // nil unless they are there
}

func (m *orderedMutex) Lock() {
	m.Mutex.Lock()
	m.releaseConditions()
}

// lockBesideMatrix is Lock for a call that neither reads A's values, nor changes A, its conditions or the model.
func (m *orderedMutex) lockBesideMatrix() { m.Mutex.Lock() }

func (m *orderedMutex) releaseConditions() {
	if m.held != nil {
		m.held.Release()
		m.held = nil
	}
}

var mutexes atomic.Uint64

// lockBoth takes two locks, which may be one, and returns the function that releases them.
func lockBoth(a, b *orderedMutex) (unlock func()) {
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
