package soe

import (
	"slices"

	"github.com/fei-go/fei-go/internal/band"
	"github.com/fei-go/fei-go/internal/mem"
	"github.com/fei-go/fei-go/internal/sparse"
)

// What locate gives for an entry that has no place.
const (
	skipped = -1 // its row does not exist, or lies in the triangle that a profile leaves out
	outside = -2
)

// layout says where the entries of a matrix lie among its values.
type layout interface {
	kind() Kind
	length() int
	// locate sets the place of entry (rows[k], j) for each k.
	locate(places []int, rows []int32, j int)
	// each visits the entries of the matrix. It meets those of any one row by ascending column.
	each(visit func(i, j, place int))
	free()
}

// sparseLayout is compressed columns.
type sparseLayout struct {
	start, rows []int32
	sorted      bool
}

func (l *sparseLayout) kind() Kind  { return Sparse }
func (l *sparseLayout) length() int { return len(l.rows) }
func (l *sparseLayout) free()       { mem.Free(l.start, l.rows) }

func (l *sparseLayout) locate(places []int, rows []int32, j int) {
	stored, at := l.rows[l.start[j]:l.start[j+1]], -1
	for k, i := range rows {
		found := true
		switch {
		case i < 0 || int(i) >= len(l.start)-1:
			places[k] = skipped
			continue
		case at+1 < len(stored) && stored[at+1] == i: // the next equation of the same node
			at++
		case l.sorted:
			at, found = slices.BinarySearch(stored, i)
		default:
			at = slices.Index(stored, i)
			found = at >= 0
		}
		if places[k] = int(l.start[j]) + at; !found {
			places[k] = outside
		}
	}
}

func (l *sparseLayout) each(visit func(i, j, place int)) {
	for j := range len(l.start) - 1 {
		for place := l.start[j]; place < l.start[j+1]; place++ {
			visit(int(l.rows[place]), j, int(place))
		}
	}
}

// refill gives new values to the same matrix in compressed rows.
func (l *sparseLayout) refill(to *sparse.CSR, values []float64) {
	next := slices.Clone(to.Start)
	for place, i := range l.rows {
		to.Val[next[i]] = values[place]
		next[i]++
	}
}

// bandLayout is a band, whose Values are not set.
type bandLayout struct{ band.General }

func (l bandLayout) kind() Kind  { return Band }
func (l bandLayout) length() int { return l.N * l.Stride() }
func (l bandLayout) free()       {}

func (l bandLayout) locate(places []int, rows []int32, j int) {
	first, lo, hi := l.Span(j)
	locateInSpan(places, rows, l.N, first, lo, hi)
}

func (l bandLayout) each(visit func(i, j, place int)) {
	for j := range l.N {
		first, lo, hi := l.Span(j)
		for place := lo; place < hi; place++ {
			visit(first+place-lo, j, place)
		}
	}
}

// profileLayout is a profile, whose Values are not set.
type profileLayout struct{ band.Profile }

func (l profileLayout) kind() Kind { return Profile }
func (l profileLayout) free()      { mem.Free(l.End) }

func (l profileLayout) length() int {
	if len(l.End) == 0 {
		return 0
	}
	return int(l.End[len(l.End)-1])
}

func (l profileLayout) locate(places []int, rows []int32, j int) {
	first, lo, hi := l.Span(j)
	locateInSpan(places, rows, j+1, first, lo, hi)
}

func (l profileLayout) each(visit func(i, j, place int)) {
	for j := range l.End {
		first, lo, hi := l.Span(j)
		for place := lo; place < hi-1; place++ {
			visit(first+place-lo, j, place)
			visit(j, first+place-lo, place)
		}
		visit(j, j, hi-1)
	}
}

// locateInSpan is locate for a column stored at lo:hi from row first on. It skips rows from end on.
func locateInSpan(places []int, rows []int32, end, first, lo, hi int) {
	for k, i := range rows {
		switch place := lo + int(i) - first; {
		case i < 0 || int(i) >= end:
			places[k] = skipped
		case place < lo || place >= hi:
			places[k] = outside
		default:
			places[k] = place
		}
	}
}
