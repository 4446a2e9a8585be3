package comm

import (
	"fmt"
	"slices"

	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Reduce combines one value over the ranks. Integers are exact up to 2⁵³.
func Reduce[T ~int | ~int64 | ~float64](c Comm, value T, op Op) T {
	if c.Size() == 1 {
		return value
	}
	values := []float64{float64(value)}
	c.AllReduce(values, op)
	return T(values[0])
}

// Any reports whether the condition holds on some rank.
func Any(c Comm, condition bool) bool {
	if c.Size() == 1 {
		return condition
	}
	return First(c, condition) >= 0
}

// First returns the lowest rank on which the condition holds, or -1.
func First(c Comm, condition bool) int {
	rank := c.Size()
	if condition {
		rank = c.Rank()
	}
	if lowest := Reduce(c, rank, Min); lowest < c.Size() {
		return lowest
	}
	return -1
}

// Gather returns every rank's values, which are of one length, in rank order.
func Gather[T mem.Record](c Comm, values ...T) []T {
	all := make([]T, len(values)*c.Size())
	c.AllGather(mem.Bytes(values), mem.Bytes(all))
	return all
}

// Deliver sends outgoing[r] to each rank r, this one included, and returns what each rank sent here.
// The receivers need not know the lengths. It suits set-up work; repeated traffic uses a halo.
func Deliver[T mem.Record](c Comm, outgoing [][]T) [][]T {
	sendCounts, recvCounts := make([]int, c.Size()), make([]int, c.Size())
	for r, values := range outgoing {
		sendCounts[r] = len(values)
	}
	c.AllToAll(mem.Bytes(sendCounts), mem.Bytes(recvCounts))

	incoming := make([][]T, c.Size())
	var sends, receives []Message
	for r := range incoming {
		if r == c.Rank() {
			incoming[r] = outgoing[r]
			continue
		}
		if sendCounts[r] > 0 {
			sends = append(sends, Message{r, mem.Bytes(outgoing[r])})
		}
		if recvCounts[r] > 0 {
			incoming[r] = make([]T, recvCounts[r])
			receives = append(receives, Message{r, mem.Bytes(incoming[r])})
		}
	}
	c.Exchange(sends, receives, nil)
	return incoming
}

// Join is Gather for a few values of any length.
func Join[T mem.Record](c Comm, values []T) []T {
	return slices.Concat(Deliver(c, slices.Repeat([][]T{values}, c.Size()))...)
}

// Broadcast returns root's values, which should be few, on every rank.
func Broadcast[T mem.Record](c Comm, root int, values []T) []T {
	if c.Rank() != root {
		values = nil
	}
	return Join(c, values)
}

// Agree returns nil if no rank has an error, and otherwise the lowest such rank's error on all of
// them. Call it between a step that can fail on one rank and the next communication.
func Agree(c Comm, err error) error {
	if c.Size() == 1 {
		return err
	}
	culprit := First(c, err != nil)
	if culprit < 0 {
		return nil
	}
	type class struct {
		kind  fault.Kind
		bytes int64
	}
	var message []byte
	if c.Rank() == culprit {
		message = fmt.Appendf(nil, "on rank %d: %s", culprit, err.Error())
	}
	message = Broadcast(c, culprit, message)
	theirs := Gather(c, class{fault.KindOf(err), fault.BytesNeeded(err)})[culprit]
	if theirs.kind == fault.Memory {
		return fault.Shortage(theirs.bytes, "%s", message)
	}
	return fault.New(theirs.kind, "%s", message)
}
