package compressed

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/rank"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Sorting each short row by comparisons would take a fifth of a solve, in branches that cannot be foreseen. With vectors, a short
// row is sorted by counting the columns below each. Otherwise a band of rows, which stays in cache, is sorted as a whole by a
// radix sort on its columns, and then dealt out to its rows again.
const bandRows, digitBits = 256, 11

// sorter is one thread's scratch space.
type sorter[I Index] struct {
	keys    []uint64 // two lists, of a column over its place in the band
	rows    []uint8  // by that place
	origins []I      // likewise

	short        rank.Row
	shortOrigins [rank.Longest]I

	repeats int
	err     error
}

func (s *sorter[I]) free() {
	mem.Free(s.keys)
	mem.Free(s.rows)
	mem.Free(s.origins)
	s.keys, s.rows, s.origins = nil, nil, nil
}

func (s *sorter[I]) makeRoom(entries int) (err error) {
	if entries <= len(s.origins) {
		return nil
	}
	if entries > math.MaxUint32 {
		return fault.New(fault.Limit, "%d rows that are not sorted hold %d entries, which is past the limit: sort them", bandRows, entries)
	}
	s.free()
	entries += entries / 4
	if s.keys, err = mem.Scratch[uint64](2 * entries); err == nil {
		if s.rows, err = mem.Scratch[uint8](entries); err == nil {
			s.origins, err = mem.Scratch[I](entries)
		}
	}
	return err
}

// sortRows has each band sorted, and merges the repeats. Those keep their order, so that mirrored sums are equal to the bit.
func (r *arrangement[I]) sortRows(team *par.Team, sort func(s *sorter[I], lo, hi int)) (err error) {
	sorters, repeats := make([]sorter[I], team.Size()), 0
	team.Chunks(r.matrix.Rows, bandRows, func(worker, lo, hi int) { sort(&sorters[worker], lo, hi) })
	for k := range sorters {
		repeats, err = repeats+sorters[k].repeats, cmp.Or(err, sorters[k].err)
		sorters[k].free()
	}
	if err != nil {
		return err
	}
	return r.mergeRepeats(repeats)
}

// canRank reports whether a band's rows can be sorted by rank.
func canRank(start []int) bool {
	for i, end := range start[1:] {
		if end-start[i] > rank.Longest {
			return false
		}
	}
	return rank.Quick()
}

// sortLines makes a band of rows from the same lines.
func (s *sorter[I]) sortLines(r *arrangement[I], a *Arrays[I], lo, hi int) {
	start, cols, origins := r.matrix.Start[lo:hi+1], r.matrix.Col, r.origins.first
	if at := start[0]; !canRank(start) {
		copyLine(cols[at:], origins[at:], a.Indices[at:start[hi-lo]], I(a.Base), I(at))
		s.sortRows(r, lo, hi)
		return
	}
	for i := lo; i < hi; i++ {
		s.repeats += a.sortLine(cols[start[i-lo]:], origins[start[i-lo]:], i, &s.short)
	}
}

// sortLine writes the columns of short line i in order, with their origins, and returns how many are repeats.
func (a *Arrays[I]) sortLine(cols []int32, origins []I, i int, row *rank.Row) int {
	indices, at := a.line(i)
	rebase(row.Cols[:len(indices)], indices, I(a.Base))
	ranks, repeats := row.Ranks(len(indices))
	deal(cols, origins, ranks, row.Cols[:], I(at))
	return repeats
}

// deal writes each column of a line, which begins at the given origin, at its rank.
//
//go:noinline
func deal[I Index](cols []int32, origins []I, ranks, line []int32, origin I) {
	origins, line = origins[:len(cols)], line[:len(ranks)]
	for k, place := range ranks {
		cols[place], origins[place] = line[k], origin+I(k)
	}
}

// sortRows sorts a band in place.
func (s *sorter[I]) sortRows(r *arrangement[I], lo, hi int) {
	start, cols, origins := r.matrix.Start[lo:hi+1], r.matrix.Col, r.origins.first
	repeats, sorted := countRepeats(start, cols)
	switch {
	case sorted:
	case canRank(start):
		for i, end := range start[1:] {
			s.sortShortRow(cols[start[i]:end], origins[start[i]:end])
		}
	case s.err == nil:
		if s.err = s.makeRoom(start[hi-lo] - start[0]); s.err == nil {
			s.radixSort(start, cols, origins)
			repeats, _ = countRepeats(start, cols)
		}
	}
	s.repeats += repeats
}

func (s *sorter[I]) sortShortRow(cols []int32, origins []I) {
	copy(s.short.Cols[:], cols)
	copy(s.shortOrigins[:], origins)
	ranks, repeats := s.short.Ranks(len(cols))
	for k, place := range ranks {
		cols[place], origins[place] = s.short.Cols[k], s.shortOrigins[k]
	}
	s.repeats += repeats
}

// countRepeats gives up at the first row that is not sorted.
func countRepeats(start []int, cols []int32) (repeats int, sorted bool) {
	for i, end := range start[1:] {
		before := int32(-1)
		for _, col := range cols[start[i]:end] {
			if col < before {
				return 0, false
			}
			if col == before {
				repeats++
			}
			before = col
		}
	}
	return repeats, true
}

func (s *sorter[I]) radixSort(start []int, cols []int32, origins []I) {
	first, end := start[0], start[len(start)-1]
	cols, origins = cols[first:end], origins[first:end]
	keys, least := s.keys[:len(cols)], slices.Min(cols)
	var next [bandRows]int
	var used uint32 // the bits in which the columns differ
	for i := range start[1:] {
		next[i] = start[i] - first
		for k := next[i]; k < start[i+1]-first; k++ {
			keys[k], s.rows[k], used = uint64(cols[k]-least)<<32|uint64(k), uint8(i), used|uint32(cols[k]-least)
		}
	}
	copy(s.origins, origins)

	other := s.keys[len(cols):][:len(cols)]
	for shift := 0; shift < bits.Len32(used); shift += digitBits {
		sortByDigit(other, keys, 32+uint(shift))
		keys, other = other, keys
	}
	for _, key := range keys {
		place := &next[s.rows[uint32(key)]]
		cols[*place], origins[*place] = int32(key>>32)+least, s.origins[uint32(key)]
		*place++
	}
}

// sortByDigit is a stable counting sort.
func sortByDigit(to, from []uint64, shift uint) {
	var next [1 << digitBits]uint32
	digit := func(key uint64) uint64 { return key >> (shift & 63) % (1 << digitBits) }
	for _, key := range from {
		next[digit(key)]++
	}
	total := uint32(0)
	for d, count := range next {
		next[d], total = total, total+count
	}
	for _, key := range from {
		to[next[digit(key)]] = key
		next[digit(key)]++
	}
}
