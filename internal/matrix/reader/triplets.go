package reader

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
)

const ifEntry = "; if it is an entry, move it to the end"

func (t *table) triplets(f File) (*Matrix, error) {
	list, err := t.entryList(f.Layout)
	if err != nil {
		return nil, err
	}
	// In a matrix that has its first row or column, the least index is the base.
	base, err := list.base(f, list.least == 1 && !list.hasSize || list.reachesSize())
	if err != nil {
		return nil, err
	}
	n := max(list.lastRow, list.lastCol) + 1 - base
	m, err := list.matrix(base, cmp.Or(list.rows, n), cmp.Or(list.cols, n))
	if err != nil {
		return nil, err
	}
	if t.calculix && base == 1 && f.Symmetric == nil && m.isUpperByColumns() {
		return m.fromCalculiX()
	}
	return m, m.settleSymmetry(f.Symmetric)
}

func (t *table) sparseVectors(f File, length int) (*Matrix, error) {
	if count := len(t.rows) - 1; count > 0 && slices.Equal(t.row(0), []float64{float64(length), float64(count)}) {
		return nil, t.errorf(0, "it could declare a vector of length %d with %d entries. If so, remove it"+ifEntry, length, count)
	}
	list, err := t.entryList(f.Layout)
	if err != nil {
		return nil, err
	}
	base, err := list.base(f, list.lastRow == length || list.reachesSize())
	if err != nil {
		return nil, err
	}
	return list.matrix(base, cmp.Or(list.rows, length), cmp.Or(list.cols, max(1, list.lastCol+1-base)))
}

// An entryList is a table whose lines are "row column value" or "row value", with whole indices.
type entryList struct {
	*table
	hasSize                 bool // the first line is "rows columns entries"
	rows, cols              int  // as it says
	least, lastRow, lastCol int  // of the indices
}

var notRowFirst = regexp.MustCompile(`(?i)^\W*((j|col\w*|val\w*|data)\W+\w+|\w+\W+(val\w*|data))\W+\w+\W*$`)

// entryList refuses a first line that could be either a header or an entry. The layout settles only a weak
// likeness, as the user may have given it for another reason.
func (t *table) entryList(layout Layout) (*entryList, error) {
	l := &entryList{table: t, least: maxIndex}
	first := t.row(0)
	if notRowFirst.Match(t.heading) || slices.Equal(first, []float64{0, 1, 2}) { // as pandas names columns
		return nil, t.errorf(0, `the columns' names, on or above this line, may not mean "row column value". `+
			"Put the columns in that order, and remove the names"+ifEntry)
	}
	i, j := int(first[0]), int(first[1])
	var repeated, fractional bool
	for k := 1; k < len(t.rows); k++ {
		l.note(t.row(k))
		repeated = repeated || slices.Equal(t.row(k)[:2], first[:2])
		fractional = fractional || math.Mod(t.row(k)[len(first)-1], 1) != 0
	}
	// A size line bounds all indices and counts the other lines. It is no entry if its place is outside
	// the matrix, or is taken by another in a file whose values are not all whole.
	if len(first) == 3 && min(i, j) > 0 && i >= l.lastRow && j >= l.lastCol && isWhole(first[2], 1, maxIndex) {
		doubt := fmt.Sprintf("it could declare a %d by %d matrix of %d entries, and %d follow. If so, put %q above it",
			i, j, int(first[2]), len(t.rows)-1, exampleBanner)
		switch counted := int(first[2]) == len(t.rows)-1; {
		case counted && (repeated && fractional || !repeated && l.least == 0):
			l.hasSize, l.rows, l.cols = true, i, j
			return l, nil
		case counted:
			return nil, t.errorf(0, "%s"+ifEntry, doubt)
		case layout == "":
			return nil, t.errorf(0, "%s; if it is an entry, pass --layout sparse", doubt)
		}
	}
	l.note(first)
	return l, nil
}

func (l *entryList) note(entry []float64) {
	l.least, l.lastRow = min(l.least, int(entry[0])), max(l.lastRow, int(entry[0]))
	if len(entry) == 3 {
		l.least, l.lastCol = min(l.least, int(entry[1])), max(l.lastCol, int(entry[1]))
	}
}

func (l *entryList) reachesSize() bool {
	return l.hasSize && (l.lastRow == l.rows || l.lastCol == l.cols)
}

// base returns the first index, given whether the contents show that it is 1 if there is no 0.
func (l *entryList) base(f File, fromOne bool) (int, error) {
	switch {
	case f.Base != nil:
		return *f.Base, nil
	case l.least == 0:
		return 0, nil
	case fromOne:
		return 1, nil
	}
	return 0, refusal("its least index is %d, so it may count from 0 or from 1: pass --base 0 or --base 1", l.least)
}

func (l *entryList) matrix(base, rows, cols int) (*Matrix, error) {
	m := &Matrix{Rows: rows, Cols: cols, Format: fmt.Sprintf("triplets that count from %d", base)}
	for k := range l.table.rows {
		if k == 0 && l.hasSize {
			continue
		}
		entry := l.row(k)
		i, j := int(entry[0]), base
		if len(entry) == 3 {
			j = int(entry[1])
		}
		if min(i, j) < base || i-base >= rows || j-base >= cols {
			return nil, l.errorf(k, "entry (%d, %d) lies outside a %d by %d matrix that counts from %d", i, j, rows, cols, base)
		}
		m.put(i-base, j-base, entry[len(entry)-1])
	}
	return m, nil
}
