package compressed

import (
	"hash/maphash"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// What a thread takes at a time.
const linesAtOnce, entriesAtOnce = 1024, 1 << 16

// Index is the type of a caller's indices.
type Index interface{ int32 | int64 }

// Form says how arrays are to be read. The zero value is whole rows, counted from 0.
type Form struct {
	Base         int  // the number of the first equation, and of the first entry
	Upper, Lower bool // one triangle stands for a symmetric matrix
	ByColumns    bool
}

func (f Form) mirrored() bool { return f.Upper || f.Lower }

// inColumns reports whether each line holds entries of the column of its number.
func (f Form) inColumns() bool { return f.mirrored() || f.ByColumns }

// nouns name a line, and an index in it.
func (f Form) nouns() (line, index string) {
	if f.ByColumns {
		return "column", "row"
	}
	return "row", "column"
}

// Arrays hold one line, which is a row or a column, for each owned equation.
type Arrays[I Index] struct {
	Form
	Start, Indices []I
	Values         []float64
}

// line returns the indices of local line i, and the place of the first.
func (a *Arrays[I]) line(i int) (indices []I, at int) {
	at = int(a.Start[i]) - a.Base
	return a.Indices[at : int(a.Start[i+1])-a.Base], at
}

// checkStart refuses lines that do not follow each other within the arrays, and cuts the arrays to those lines. Like all
// the messages, it counts equations as the caller does.
func (a *Arrays[I]) checkStart(l dist.Layout) error {
	line, _ := a.nouns()
	n, first := l.Owned(), l.First()+a.Base
	if len(a.Start) != n+1 {
		return fault.New(fault.Argument, "start has length %d, not the number of owned equations plus 1, %d", len(a.Start), n+1)
	}
	if int(a.Start[0]) != a.Base {
		return fault.New(fault.Argument, "%s %d: start[0] is %d, but the flags say that the arrays count from %d", line, first, a.Start[0], a.Base)
	}
	room := min(len(a.Indices), len(a.Values))
	if !slices.IsSorted(a.Start) {
		i := 0
		for a.Start[i+1] >= a.Start[i] {
			i++
		}
		return fault.New(fault.Argument, "%s %d: start[%d] is %d, below the %d before it", line, first+i, i+1, a.Start[i+1], a.Start[i])
	}
	entries := int(a.Start[n]) - a.Base
	if entries > room {
		i := slices.IndexFunc(a.Start, func(end I) bool { return int(end)-a.Base > room })
		return fault.New(fault.Argument, "%s %d: start[%d] is %d, but there are only %d indices with values", line, first+i-1, i, a.Start[i], room)
	}
	a.Indices, a.Values = a.Indices[:entries], a.Values[:entries]
	return nil
}

// checkIndices refuses the first entry outside the matrix or its triangle, and reports whether all the lines ascend.
func (a *Arrays[I]) checkIndices(l dist.Layout, team *par.Team) (ascending bool, err error) {
	type verdict struct {
		unsorted bool
		err      error
	}
	verdicts := make([]verdict, l.Owned()/linesAtOnce+1)
	first, last := l.First()+a.Base, l.Global()-1+a.Base
	team.Chunks(l.Owned(), linesAtOnce, func(_, lo, hi int) {
		var v verdict
		for i := lo; i < hi && v.err == nil; i++ {
			least, most := a.Base, last
			if a.mirrored() && a.Upper == a.ByColumns {
				most = first + i
			} else if a.mirrored() {
				least = first + i
			}
			indices, at := a.line(i)
			stray, ascends := checkLine(indices, least, most)
			if v.unsorted = v.unsorted || !ascends; stray >= 0 {
				v.err = a.refuseIndex(first+i, at+stray, last)
			}
		}
		verdicts[lo/linesAtOnce] = v
	})
	if k := slices.IndexFunc(verdicts, func(v verdict) bool { return v.err != nil }); k >= 0 {
		return false, verdicts[k].err
	}
	return !slices.Contains(verdicts, verdict{unsorted: true}), nil
}

// checkLine returns the place of the first index outside [least, most], or -1. No branch depends on their order.
//
//go:noinline
func checkLine[I Index](indices []I, least, most int) (stray int, ascends bool) {
	before, gaps := -1, 0
	for k, index := range indices {
		j := int(index) - least
		if uint(j) > uint(most-least) {
			return k, false
		}
		before, gaps = j, gaps|(j-before-1)
	}
	return -1, gaps >= 0
}

func (a *Arrays[I]) refuseIndex(equation, at, last int) error {
	line, index := a.nouns()
	j := int(a.Indices[at])
	if j < a.Base || j > last {
		return fault.New(fault.Range, "%s %d: indices[%d] is %d, but the %ss run from %d to %d", line, equation, at, j, index, a.Base, last)
	}
	side, triangle := "above", "lower"
	if a.Upper {
		side, triangle = "below", "upper"
	}
	return fault.New(fault.Argument, "%s %d: indices[%d] is %d, which lies %s the diagonal, but the flags say that this is the %s triangle",
		line, equation, at, j, side, triangle)
}

var digestSeed = maphash.MakeSeed()

// digest identifies all but the values.
func (a *Arrays[I]) digest(team *par.Team) uint64 {
	var h maphash.Hash
	h.SetSeed(digestSeed)
	maphash.WriteComparable(&h, a.Form)
	maphash.WriteComparable(&h, mem.SizeOf[I]())
	for _, array := range [][]I{a.Start, a.Indices} {
		parts := make([]uint64, len(array)/entriesAtOnce+1)
		team.Chunks(len(array), entriesAtOnce, func(_, lo, hi int) {
			parts[lo/entriesAtOnce] = maphash.Bytes(digestSeed, mem.Bytes(array[lo:hi]))
		})
		_, _ = h.Write(mem.Bytes(parts)) // it never fails
	}
	return h.Sum64()
}
