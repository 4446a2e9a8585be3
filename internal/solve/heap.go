package solve

import (
	"github.com/fei-go/fei-go/internal/diagnosis"
	"github.com/fei-go/fei-go/internal/mem"
)

// What a solve takes from the Go heap, garbage included, to survey a matrix and set up a method. The
// ordering and the elimination of constraints reserve their own share.
const heapPerEquation, heapPerEntry = 200, 3

// task is a solve, as far as that decides whether something must be set up for it.
type task struct {
	version
	method         Method
	preconditioner Preconditioner
}

// reserveHeap sees that the memory is there for the arrays of a solve that lie on the Go heap, unless the
// last one has made them. release is called in any case. Collective.
func (s *Solver) reserveHeap(system System, options Options) (release func(), err error) {
	now := task{version{system.Pattern, system.Values}, options.Method, options.Preconditioner}
	release = func() {}
	if s.survey == nil || now != s.reservedFor {
		release, err = reserveHeap("setting up the solve", system.A.Owned(), system.A.Local.Entries())
	}
	if err = agree(system.A.Comm, err); err == nil {
		s.reservedFor = now
	}
	return release, err
}

func reserveHeap(what string, equations, entries int) (release func(), err error) {
	bytes := heapPerEquation*int64(equations) + heapPerEntry*int64(entries)
	if release, err = mem.Reserve(what, bytes); err != nil {
		err = found(diagnosis.Finding{Kind: diagnosis.Memory, Count: 1, Bytes: bytes}, OutOfMemory, "%v", err)
	}
	return release, err
}
