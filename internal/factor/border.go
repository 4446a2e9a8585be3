package factor

import (
	"slices"

	"github.com/fei-go/fei-go/internal/factor/multifrontal"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Border asks for a partial factorization. Only the multifrontal engine makes one, on the rank that holds its factors; the
// others leave Computed unset.
type Border struct {
	multifrontal.Border
	Symmetric bool // the whole matrix is
}

// Gather brings the entries of B and Cᵀ, which have so many columns, to that rank. Free them after use. Collective.
func (b *Border) Gather(l dist.Layout, columns int, each func(visit func(below bool, e sparse.Triplet))) error {
	const heapPerEntry = (mem.Appended + 2) * 16 // as it leaves, arrives and is joined
	entries := int64(0)
	each(func(bool, sparse.Triplet) { entries++ })
	release, err := mem.Reserve("gathering the border", heapPerEntry*comm.Reduce(l.Comm, entries, comm.Sum))
	defer release()
	if err = comm.Agree(l.Comm, err); err != nil {
		return err
	}
	right, below := make([][]sparse.Triplet, l.Comm.Size()), make([][]sparse.Triplet, l.Comm.Size())
	each(func(isBelow bool, e sparse.Triplet) {
		if isBelow {
			below[root] = append(below[root], e)
		} else {
			right[root] = append(right[root], e)
		}
	})
	right, below = comm.Deliver(l.Comm, right), comm.Deliver(l.Comm, below)
	if l.Comm.Rank() == root {
		if b.Right, err = sparse.FromTriplets(l.Global(), columns, slices.Concat(right...)); err == nil {
			b.Below, err = sparse.FromTriplets(l.Global(), columns, slices.Concat(below...))
		}
	}
	return comm.Agree(l.Comm, err)
}

// Bytes returns their size on this rank.
func (b *Border) Bytes() int64 {
	if b.Right == nil {
		return 0
	}
	return b.Right.Bytes() + b.Below.Bytes()
}

// Free releases them.
func (b *Border) Free() {
	b.Right.Free()
	b.Below.Free()
}
