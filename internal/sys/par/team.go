// Package par runs loops on several threads. It starts every goroutine of the library, so that a
// panic in one comes back to the caller and never ends the host.
package par

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Team is a set of threads: the caller and size-1 helpers. Helpers exist only while there is work,
// so a Team needs no closing. A nil *Team is the caller alone.
//
// A Team runs one loop at a time; the body of a loop passes nil to whatever it calls.
type Team struct {
	size    int
	linger  time.Duration
	resting atomic.Bool // its idle helpers leave at once, as other threads need their cores
	current atomic.Pointer[loop]
	awake   []atomic.Bool // by worker: whether its goroutine is alive
}

type loop struct {
	count    int64
	body     func(worker, i int)
	next     atomic.Int64
	finished atomic.Int64
	failure  atomic.Pointer[any]
	done     chan struct{}
}

// Simulate takes the place of the threads in every loop, if it is set. It is for bench/simulate only.
var Simulate func(threads, count int, body func(worker, i int))

// NewTeam returns a team of the given number of threads.
func NewTeam(threads int) *Team {
	if threads <= 1 {
		return nil
	}
	t := &Team{size: threads, linger: linger, awake: make([]atomic.Bool, threads)}
	if threads > Cores() {
		t.linger = shortLinger
	}
	return t
}

// Size returns the number of threads.
func (t *Team) Size() int {
	if t == nil {
		return 1
	}
	return t.size
}

// For calls body for each i in [0, count), handing the indices out in ascending order. No two
// calls with the same worker, in [0, Size()), overlap, so it can select scratch space. Worker 0 is
// the calling goroutine. A panic in body is raised again in the caller, once all calls have ended.
func (t *Team) For(count int, body func(worker, i int)) {
	if t == nil || count <= 1 {
		for i := range count {
			body(0, i)
		}
		return
	}
	if Simulate != nil {
		Simulate(t.size, count, body)
		return
	}
	l := &loop{count: int64(count), body: body, done: make(chan struct{})}
	t.resting.Store(false)
	t.current.Store(l)
	for worker := 1; worker < min(t.size, count); worker++ {
		if t.awake[worker].CompareAndSwap(false, true) {
			go t.help(worker)
		}
	}
	l.work(0)
	if !spinUntil(func() bool { return l.finished.Load() == l.count }, t.linger) {
		<-l.done
	}
	t.current.Store(nil)
	if failure := l.failure.Load(); failure != nil {
		panic(*failure)
	}
}

// Chunks cuts [0, n) into pieces of the given length and calls body for each, as For does.
func (t *Team) Chunks(n, length int, body func(worker, lo, hi int)) {
	if 0 < n && n <= length {
		body(0, 0, n)
		return
	}
	t.For((n+length-1)/length, func(worker, i int) {
		body(worker, i*length, min(n, (i+1)*length))
	})
}

// ChunksOf is Chunks for a method of a value that is on the heap already. Without a team it allocates nothing, as a
// closure would.
func ChunksOf[T any](t *Team, of T, n, length int, method func(of T, lo, hi int)) {
	if t != nil && n > length {
		t.Chunks(n, length, func(_, lo, hi int) { method(of, lo, hi) })
		return
	}
	for lo := 0; lo < n; lo += length {
		method(of, lo, min(n, lo+length))
	}
}

// Sum adds up term over the pieces that Chunks makes, in their order. The result therefore has the
// same bits at any thread count.
func (t *Team) Sum(n, length int, term func(lo, hi int) float64) float64 {
	if 0 < n && n <= length {
		return term(0, n)
	}
	terms := make([]float64, (n+length-1)/length)
	t.Chunks(n, length, func(_, lo, hi int) { terms[lo/length] = term(lo, hi) })
	sum := 0.0
	for _, v := range terms {
		sum += v
	}
	return sum
}

func (t *Team) help(worker int) {
	hasWork := func() bool {
		l := t.current.Load()
		return l != nil && l.next.Load() < l.count
	}
	called := func() bool { return hasWork() || t.resting.Load() }
	for {
		for spinUntil(called, t.linger) && (hasWork() || !t.resting.Load()) {
			if l := t.current.Load(); l != nil {
				l.work(worker)
			}
		}
		// A loop that began just now saw this helper awake and started no other.
		t.awake[worker].Store(false)
		if !hasWork() || !t.awake[worker].CompareAndSwap(false, true) {
			return
		}
	}
}

func (l *loop) work(worker int) {
	for i := l.next.Add(1) - 1; i < l.count; i = l.next.Add(1) - 1 {
		l.call(worker, int(i))
	}
}

func (l *loop) call(worker, i int) {
	defer func() {
		if value := recover(); value != nil {
			failure := value
			l.failure.CompareAndSwap(nil, &failure)
		}
		if l.finished.Add(1) == l.count {
			close(l.done)
		}
	}()
	if l.failure.Load() == nil {
		l.body(worker, i)
	}
}

// Cores returns the number of threads that this process can run at once.
func Cores() int { return runtime.GOMAXPROCS(0) }
