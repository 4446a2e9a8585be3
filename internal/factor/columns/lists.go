package columns

import (
	"slices"

	"github.com/fei-go/fei-go/internal/sys/mem"
)

// lists are the rows or the columns of a matrix that fills in. One that outgrows its room moves to the end.
type lists struct {
	spans  []span
	index  []int32
	value  []float64 // if valued
	valued bool
	used   int32
}

type span struct{ start, length, room int32 }

// spareRoom is what each list gets beyond its need.
const spareRoom = 4

// layOut makes empty lists, with the room that their spans ask for.
func (l *lists) layOut() error {
	for k := range l.spans {
		s := &l.spans[k]
		s.start, s.room = l.used, s.room+spareRoom
		l.used += s.room
	}
	return l.resize(4 * int(l.used))
}

func (l *lists) resize(size int) (err error) {
	if l.index, err = resized(l.index, size); err == nil && l.valued {
		l.value, err = resized(l.value, size)
	}
	return err
}

func resized[T mem.Plain](old []T, size int) ([]T, error) {
	larger, err := mem.Scratch[T](size)
	copy(larger, old)
	mem.Free(old)
	return larger, err
}

func (l *lists) free() {
	mem.Free(l.index)
	mem.Free(l.value)
}

func (l *lists) indices(k int32) []int32 {
	s := l.spans[k]
	return l.index[s.start : s.start+s.length]
}

func (l *lists) values(k int32) []float64 {
	s := l.spans[k]
	return l.value[s.start : s.start+s.length]
}

// reserve makes room for more entries in list k. Every list may then lie elsewhere.
func (l *lists) reserve(k, more int32) error {
	if s := &l.spans[k]; s.length+more > s.room {
		return l.move(k, s.length+more)
	}
	return nil
}

func (l *lists) move(k, need int32) error {
	room := need + need/2 + spareRoom
	if end := int(l.used + room); end > len(l.index) {
		if err := l.resize(2 * end); err != nil {
			return err
		}
	}
	copy(l.index[l.used:], l.indices(k))
	if l.valued {
		copy(l.value[l.used:], l.values(k))
	}
	l.spans[k].start, l.spans[k].room, l.used = l.used, room, l.used+room
	return nil
}

// push appends an index to list k, which has the room, and returns its place.
func (l *lists) push(k, index int32) (place int32) {
	s := &l.spans[k]
	place = s.start + s.length
	l.index[place] = index
	s.length++
	return place
}

// take removes an entry from list k, and returns its value.
func (l *lists) take(k, index int32) float64 {
	e := slices.Index(l.indices(k), index)
	value := l.values(k)[e]
	l.remove(k, e)
	return value
}

// remove puts the last entry of list k in the place of its entry e.
func (l *lists) remove(k int32, e int) {
	s := &l.spans[k]
	s.length--
	to, last := int(s.start)+e, s.start+s.length
	l.index[to], l.value[to] = l.index[last], l.value[last]
}

func (l *lists) entries() (count int) {
	for _, s := range l.spans {
		count += int(s.length)
	}
	return count
}

// renumber compresses the lists, in the given order, with the position of each index in its place.
func (l *lists) renumber(order, position, start, to []int32) {
	start[0] = 0
	for k, list := range order {
		indices := l.indices(list)
		for e, index := range indices {
			to[int(start[k])+e] = position[index]
		}
		start[k+1] = start[k] + int32(len(indices))
	}
}

// queue sorts rows or columns by their numbers of entries.
type queue struct {
	first []int32 // by count
	links []link
}

// link is a member of a queue. Its count is none once it is removed.
type link struct{ count, next, previous int32 }

func newQueue(n int) queue { return queue{slices.Repeat([]int32{none}, n+1), make([]link, n)} }

func (q *queue) insert(k, count int32) {
	next := q.first[count]
	q.links[k], q.first[count] = link{count, next, none}, k
	if next != none {
		q.links[next].previous = k
	}
}

// unlink takes a member out, to be inserted again.
func (q *queue) unlink(k int32) {
	l := q.links[k]
	if l.next != none {
		q.links[l.next].previous = l.previous
	}
	if l.previous != none {
		q.links[l.previous].next = l.next
	} else {
		q.first[l.count] = l.next
	}
}

// park hides a member until it is inserted again.
func (q *queue) park(k int32) {
	q.unlink(k)
	q.links[k].next, q.links[k].previous = k, k
}

func (q *queue) remove(k int32) {
	q.unlink(k)
	q.links[k].count = none
}
