package assemble

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Stash is a log of sums that belong to other ranks. A record is a key, such as a row, with a list of
// indices and their values. The zero value is empty; Clear it after use.
type Stash struct {
	indices []int32 // for each record: the rank, the key, the length and the list
	values  []float64
}

const recordHeader = 3

// Empty reports whether nothing is stashed.
func (s *Stash) Empty() bool { return len(s.indices) == 0 }

// Clear drops the records.
func (s *Stash) Clear() {
	mem.Free(s.indices)
	mem.Free(s.values)
	*s = Stash{}
}

// MakeRoom must come before adding that many records of n entries each.
func (s *Stash) MakeRoom(records, n int) error {
	return s.reserve(records*(recordHeader+n), records*n)
}

// MakeRoomForRows must come before adding the rows of a batch.
func (s *Stash) MakeRoomForRows(b Batch) error {
	return s.reserve(recordHeader*len(b.Rows)+len(b.Values), len(b.Values))
}

// MakeRoomFor must come before AddScaled.
func (s *Stash) MakeRoomFor(other *Stash) error {
	return s.reserve(len(other.indices), len(other.values))
}

func (s *Stash) reserve(indices, values int) error {
	if err := reserve(&s.indices, indices); err != nil {
		return err
	}
	return reserve(&s.values, values)
}

func reserve[T mem.Plain](list *[]T, more int) error {
	if len(*list)+more <= cap(*list) {
		return nil
	}
	larger, err := mem.Alloc[T](2*len(*list) + more)
	if err != nil {
		return err
	}
	larger = append(larger[:0], *list...)
	mem.Free(*list)
	*list = larger
	return nil
}

// Add stashes one record for the given rank.
func (s *Stash) Add(rank int, key int32, indices []int32, values []float64) {
	s.indices = append(append(s.indices, int32(rank), key, int32(len(indices))), indices...)
	s.values = append(s.values, values[:len(indices)]...)
}

// AddScaled stashes other's records too, times factor.
func (s *Stash) AddScaled(factor float64, other *Stash) {
	before := len(s.values)
	s.indices, s.values = append(s.indices, other.indices...), append(s.values, other.values...)
	floats.Scale(factor, s.values[before:])
}

// Replace keeps only other's records, times factor. other may be s.
func (s *Stash) Replace(factor float64, other *Stash) {
	s.indices, s.values = append(s.indices[:0], other.indices...), append(s.values[:0], other.values...)
	floats.Scale(factor, s.values)
}

// Each calls visit for each record in turn, until it fails.
func (s *Stash) Each(visit func(rank int, key int32, indices []int32, values []float64) error) error {
	for indices, values := s.indices, s.values; len(indices) > 0; {
		n := int(indices[2])
		if err := visit(int(indices[0]), indices[1], indices[recordHeader:][:n], values[:n]); err != nil {
			return err
		}
		indices, values = indices[recordHeader+n:], values[n:]
	}
	return nil
}

// Send returns the records that all ranks have stashed for this one, in rank order. It clears nothing, so
// that a receiver that fails loses nothing. Collective.
func (s *Stash) Send(c comm.Comm) (*Stash, error) {
	indexCounts, valueCounts := make([]int, c.Size()), make([]int, c.Size())
	_ = s.Each(func(rank int, _ int32, list []int32, _ []float64) error {
		indexCounts[rank] += recordHeader + len(list)
		valueCounts[rank] += len(list)
		return nil
	})
	release, err := reserveTraffic(c, indexCounts, valueCounts)
	defer release()
	if err != nil {
		return nil, err
	}

	indices, values := make([][]int32, c.Size()), make([][]float64, c.Size())
	for rank := range indices {
		indices[rank], values[rank] = make([]int32, 0, indexCounts[rank]), make([]float64, 0, valueCounts[rank])
	}
	_ = s.Each(func(rank int, key int32, list []int32, vals []float64) error {
		indices[rank] = append(append(indices[rank], int32(c.Rank()), key, int32(len(list))), list...)
		values[rank] = append(values[rank], vals...)
		return nil
	})
	return &Stash{indices: slices.Concat(comm.Deliver(c, indices)...), values: slices.Concat(comm.Deliver(c, values)...)}, nil
}

// reserveTraffic sees that the heap has room for one copy of what leaves, and two of what arrives. Collective.
func reserveTraffic(c comm.Comm, indexCounts, valueCounts []int) (release func(), err error) {
	leaving, arriving := make([]int64, c.Size()), make([]int64, c.Size())
	for rank := range leaving {
		leaving[rank] = int64(4*indexCounts[rank] + 8*valueCounts[rank])
	}
	c.AllToAll(mem.Bytes(leaving), mem.Bytes(arriving))
	var bytes int64
	for rank := range leaving {
		bytes += leaving[rank] + 2*arriving[rank]
	}
	release, err = mem.Reserve("delivering the sums for other ranks", bytes)
	return release, comm.Agree(c, err)
}
