package kernel

import (
	"errors"
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

const (
	sliceRows  = 8   // the rows that are multiplied side by side
	sliceChunk = 256 // the slices that a thread lays out at a time

	// LaneStride is the distance between the values of a row of Slices.
	LaneStride = sliceRows
	// Window is the number of rows that may change places.
	Window = 8 * sliceRows
)

// Slices is a Matrix of scalars, cut into slices of 8 rows. A slice is a sum of terms, each of one
// entry from every row, or a zero. In a banded slice the entries of a term lie on a diagonal, as
// wherever a mesh is numbered along lines, and one index serves all 8. Other slices have an index
// for each entry.
//
// Rows of very uneven length, as elements of high order give, are sorted within windows so that few zeros are needed.
// See Kreutzer, Hager, Wellein, Fehske and Bishop, "A unified sparse matrix data format for efficient general sparse
// matrix-vector multiplication on modern processors with wide SIMD units" (2014).
type Slices struct {
	termStart, indexStart []int // by slice
	index                 []int32
	place                 []uint8   // by row: where it lies in its window; nil if they are not sorted
	val                   []float32 // 8 for each term
	short                 []int16   // in their place, after RoundTo16
	unit                  float32   // of those
	firstTerm             int       // that val holds: 0, but in a Draft
}

// NewSlices returns a zero matrix with the given pattern and number of columns.
func NewSlices(team *par.Team, p Pattern, cols int) (*Slices, error) {
	count := (p.Rows() + sliceRows - 1) / sliceRows
	m := &Slices{termStart: make([]int, count+1), indexStart: make([]int, count+1)}
	team.Chunks(count, sliceChunk, func(_, lo, hi int) {
		for s := lo; s < hi; s++ {
			dense.Prefetch(p.Col, p.Start[s*sliceRows]+512, p.Start[min((s+1)*sliceRows, p.Rows())]+512)
			longest := longestRow(p, s)
			terms := len(p.Row(longest))
			m.termStart[s+1], m.indexStart[s+1] = terms, terms*sliceRows
			if isBanded(p, cols, longest) {
				m.indexStart[s+1] = terms
			}
		}
	})
	indices := 0
	for _, length := range m.indexStart {
		indices += length
	}
	if 2*indices > 3*p.Entries() {
		m.sortRows(team, p)
	}
	for s := range count {
		m.termStart[s+1] += m.termStart[s]
		m.indexStart[s+1] += m.indexStart[s]
	}
	var indexErr, valErr error
	m.index, indexErr = mem.Alloc[int32](m.indexStart[count])
	m.val, valErr = mem.Alloc[float32](m.termStart[count] * sliceRows)
	if err := errors.Join(indexErr, valErr); err != nil {
		m.Free()
		return m, err
	}
	team.Chunks(count, sliceChunk, func(_, lo, hi int) { // whole windows
		for s := lo; s < hi; s++ {
			if ahead := (s + 4) * sliceRows; ahead < p.Rows() {
				dense.Prefetch(p.Col, p.Start[ahead], p.Start[ahead+1])
			}
			m.setIndices(p, s)
		}
	})
	return m, nil
}

// sortRows puts the longer rows of each window first, and gives each slice its lengths again.
func (m *Slices) sortRows(team *par.Team, p Pattern) {
	m.place = make([]uint8, p.Rows())
	team.Chunks(p.Rows(), sliceChunk*sliceRows, func(_, lo, hi int) {
		keys := make([]int, 0, Window)
		for first := lo; first < hi; first += Window {
			keys = keys[:0]
			for i := first; i < min(first+Window, hi); i++ {
				keys = append(keys, len(p.Row(i))*Window+i-first)
			}
			slices.Sort(keys)
			slices.Reverse(keys)
			for place, key := range keys {
				m.place[first+key%Window] = uint8(place)
				if s := (first + place) / sliceRows; place%sliceRows == 0 {
					m.termStart[s+1], m.indexStart[s+1] = key/Window, key/Window*sliceRows
				}
			}
		}
	})
}

// position returns where row i is stored.
func (m *Slices) position(i int) int {
	if m.place == nil {
		return i
	}
	return i&^(Window-1) + int(m.place[i])
}

// unsort puts the rows of a product, from lo on, in their own order.
func (m *Slices) unsort(y []float32, lo, hi int) {
	var sorted [Window]float32
	for first := lo; first < hi && m.place != nil; first += Window {
		places, window := m.place[first:min(first+Window, hi)], y[first-lo:]
		copy(sorted[:], window)
		for k, place := range places {
			window[k] = sorted[place%Window]
		}
	}
}

func longestRow(p Pattern, slice int) int {
	longest := slice * sliceRows
	for i := longest + 1; i < min((slice+1)*sliceRows, p.Rows()); i++ {
		if len(p.Row(i)) > len(p.Row(longest)) {
			longest = i
		}
	}
	return longest
}

// isBanded reports whether the diagonals through a slice's longest row hold all its entries, and
// stay inside the matrix.
func isBanded(p Pattern, cols, longest int) bool {
	model, lane := p.Row(longest), longest%sliceRows
	if len(model) == 0 || int(slices.Min(model)) < lane || int(slices.Max(model))-lane+sliceRows > cols {
		return false
	}
	for i := longest - lane; i < min(longest-lane+sliceRows, p.Rows()); i++ {
		row, shift, found := p.Row(i), int32(i-longest), 0
		if len(row) == len(model) {
			if !sparse.Shifted(row, model, shift) {
				return false
			}
			continue
		}
		for _, j := range model {
			if found < len(row) && row[found] == j+shift {
				found++
			}
		}
		if found < len(row) {
			return false
		}
	}
	return true
}

func (m *Slices) setIndices(p Pattern, s int) {
	index, _, banded := m.slice(s)
	if banded {
		longest := longestRow(p, s)
		for t, j := range p.Row(longest) {
			index[t] = j - int32(longest%sliceRows)
		}
		return
	}
	for i := s * sliceRows; i < min((s+1)*sliceRows, p.Rows()); i++ {
		at := m.position(i)
		index = m.index[m.indexStart[at/sliceRows]:]
		for t, j := range p.Row(i) {
			index[t*sliceRows+at%sliceRows] = j
		}
	}
}

func (m *Slices) slice(s int) (index []int32, val []float32, banded bool) {
	index = m.index[m.indexStart[s]:m.indexStart[s+1]]
	val = m.val[(m.termStart[s]-m.firstTerm)*sliceRows : (m.termStart[s+1]-m.firstTerm)*sliceRows]
	return index, val, len(index) < len(val)
}

// Lane returns the places of the values of row i, which has the given number of entries. They lie LaneStride
// apart. It returns nil if they do not, as where a row of a banded slice lacks some of its diagonals.
func (m *Slices) Lane(i, entries int) []float32 {
	i = m.position(i)
	index, val, banded := m.slice(i / sliceRows)
	if entries == 0 || banded && entries != len(index) {
		return nil
	}
	return val[i%sliceRows:]
}

// Set implements Matrix.
func (m *Slices) Set(i int, cols []int32, values []float32) {
	if lane := m.Lane(i, len(cols)); lane != nil {
		for t, v := range values[:len(cols)] {
			lane[t*LaneStride] = v
		}
		return
	}
	index, val, _ := m.slice(i / sliceRows)
	lane, t := i%sliceRows, 0
	for k, j := range cols {
		for index[t]+int32(lane) != j {
			t++
		}
		val[t*sliceRows+lane] = values[k]
	}
}

// Multiply implements Matrix.
func (m *Slices) Multiply(y, x []float32, lo, hi int) {
	first, end := lo/sliceRows, (hi+sliceRows-1)/sliceRows
	y = y[:(end-first)*sliceRows]
	termStart, indexStart := m.termStart[first:end+1], m.indexStart[first:end+1]
	switch {
	case m.short != nil && vector.multiplyShort != nil:
		vector.multiplyShort(y, x, m.short, m.index, termStart, indexStart, m.unit)
	case m.short != nil:
		multiplySlices(y, x, m.short, m.index, termStart, indexStart, m.unit)
	case vector.multiplySlices != nil:
		vector.multiplySlices(y, x, m.val, m.index, termStart, indexStart)
	default:
		multiplySlices(y, x, m.val, m.index, termStart, indexStart, 1)
	}
	m.unsort(y, lo, hi)
}

// MultiplyTwo implements Matrix.
func (m *Slices) MultiplyTwo(y, x, y2, x2 []float32, lo, hi int) {
	if vector.multiplySlicesTwo == nil {
		m.Multiply(y, x, lo, hi)
		m.Multiply(y2, x2, lo, hi)
		return
	}
	first, end := lo/sliceRows, (hi+sliceRows-1)/sliceRows
	y, y2 = y[:(end-first)*sliceRows], y2[:(end-first)*sliceRows]
	termStart, indexStart := m.termStart[first:end+1], m.indexStart[first:end+1]
	if m.short != nil {
		vector.multiplyShortTwo(y, x, y2, x2, m.short, m.index, termStart, indexStart, m.unit)
	} else {
		vector.multiplySlicesTwo(y, x, y2, x2, m.val, m.index, termStart, indexStart)
	}
	m.unsort(y, lo, hi)
	m.unsort(y2, lo, hi)
}

// Bytes implements Matrix.
func (m *Slices) Bytes() int { return 4*len(m.val) + 2*len(m.short) + 4*len(m.index) }

func multiplySlices[T float32 | int16](y, x []float32, values []T, indices []int32, termStart, indexStart []int, unit float32) {
	for s := range len(termStart) - 1 {
		index, val := indices[indexStart[s]:indexStart[s+1]], values[termStart[s]*sliceRows:termStart[s+1]*sliceRows]
		var sum [sliceRows]float32
		if len(index) == len(val) {
			for k, j := range index {
				sum[k%sliceRows] += float32(val[k]) * x[j]
			}
			index = nil
		}
		for t, j := range index {
			entries, factors := (*[sliceRows]T)(val[t*sliceRows:]), (*[sliceRows]float32)(x[j:])
			for lane := range sum {
				sum[lane] += float32(entries[lane]) * factors[lane]
			}
		}
		for lane, v := range sum {
			y[s*sliceRows+lane] = v * unit
		}
	}
}

// Free implements Matrix.
func (m *Slices) Free() {
	mem.Free(m.index)
	mem.Free(m.val)
	mem.Free(m.short)
	*m = Slices{}
}
