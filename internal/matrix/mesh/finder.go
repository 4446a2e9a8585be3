package mesh

import (
	"hash/maphash"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Elements are the nodes of a matrix, with what Grouping.Order makes of them.
type Elements struct {
	*Grouping
	Order       int
	VertexShare float64
}

// Finder keeps the Elements of one pattern, for as long as the node numbers hold. The zero value is empty, and nil keeps nothing.
type Finder struct {
	found   Elements
	numbers uint64 // their digest
}

var numbersSeed = maphash.MakeSeed()

// Find ignores node numbers that do not fit the matrix, or name no node on any rank. The result must not be changed. Collective.
func (f *Finder) Find(a *dist.Matrix, numbers []int32) Elements {
	if f == nil {
		f = &Finder{}
	}
	digest := maphash.Bytes(numbersSeed, mem.Bytes(numbers))
	if !comm.Any(a.Comm, f.found.Grouping == nil || digest != f.numbers) {
		return f.found
	}
	fits := len(numbers) == a.Owned() && len(numbers) > 0
	if !comm.Any(a.Comm, fits && Numbered(numbers)) || !fits {
		numbers = nil
	}
	f.found.Grouping, f.numbers = Group(a.Comm, a, numbers), digest
	f.found.Order, f.found.VertexShare = f.found.Grouping.Order(a.Comm, a)
	return f.found
}

// Numbered reports whether some equation has a node.
func Numbered(numbers []int32) bool {
	return slices.ContainsFunc(numbers, func(node int32) bool { return node >= 0 })
}
