package columns

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// searchLength is the number of short rows and columns that offer a pivot before the best is taken (Zlatev, "On some
// pivotal strategies in Gaussian elimination by sparse technique", 1980).
const searchLength = 8

// ByMarkowitz plans factors of A by eliminating it: each pivot is large in its column, and of those has about the
// fewest others in its row and column. The structure leaves out the stored zeros, unless keepZeros is set. It
// returns nil if the matrix may be singular, once it has visited more entries than the budget allows, or once
// its memory no longer fits.
func ByMarkowitz(a *sparse.CSR, scaling *survey.Scaling, keepZeros bool, budget int, fits func(bytes int64) bool) (*Factors, error) {
	room := a.Entries() + spareRoom*a.Rows
	if !fits(peakBytes(a.Rows, room)) {
		return nil, nil
	}
	m := &markowitz{budget: budget}
	defer m.free()
	if err := m.load(a, scaling, keepZeros); err != nil {
		return nil, err
	}
	for range a.Rows {
		i, j := m.findPivot()
		if i == none || m.budget < 0 {
			return nil, nil
		}
		if err := m.eliminate(i, j); err != nil {
			return nil, err
		}
		if used := int(max(m.cols.used, m.rows.used)); used > room {
			if room = used + used/4; !fits(peakBytes(a.Rows, room)) {
				return nil, nil
			}
		}
	}
	return m.plan(a)
}

// peakBytes returns the memory of a search whose lists have room for so many entries. They are there twice while they move, and
// while the factors are made from them.
func peakBytes(equations, room int) int64 { return 150*int64(equations) + 2*16*int64(room) }

// markowitz is the part of a scaled matrix that is left to eliminate. A line that is eliminated stays in its lists
// as it then was: a column of L, or a row of U.
type markowitz struct {
	cols, rows         lists // only the columns have values; a row may list columns that are gone
	colQueue, rowQueue queue
	maxima             []float64 // by column: its largest size, or 0 until that is needed
	places             []int     // by row: the count of visits when it was last found in a column
	visits             int
	below, right       []int32   // the rows and the columns that the pivot touches
	multipliers        []float64 // of the rows below
	missing            []int32   // those of them, counted from 0, that a column lacks
	budget             int

	pivotRows, pivotCols, zeros []int32
}

func (m *markowitz) free() {
	m.cols.free()
	m.rows.free()
}

func (m *markowitz) load(a *sparse.CSR, scaling *survey.Scaling, keepZeros bool) error {
	n := a.Rows
	m.colQueue, m.rowQueue = newQueue(n), newQueue(n)
	m.maxima, m.places, m.missing = make([]float64, n), make([]int, n), make([]int32, n)
	m.pivotRows, m.pivotCols = make([]int32, 0, n), make([]int32, 0, n)
	m.cols.spans, m.rows.spans, m.cols.valued = make([]span, n), make([]span, n), true
	for i := range n {
		cols, _ := a.Row(i)
		m.rows.spans[i].room = int32(len(cols))
		for _, j := range cols {
			m.cols.spans[j].room++
		}
	}
	if err := m.cols.layOut(); err != nil {
		return err
	}
	if err := m.rows.layOut(); err != nil {
		return err
	}
	for i := range int32(n) {
		cols, vals := a.Row(int(i))
		for e, j := range cols {
			if vals[e] == 0 && !keepZeros {
				m.zeros = append(m.zeros, int32(a.Start[i]+e))
				continue
			}
			m.cols.value[m.cols.push(j, i)] = vals[e] * scaling.Row[i] * scaling.Col[j]
			m.rows.push(i, j)
		}
	}
	for k := int32(n - 1); k >= 0; k-- {
		m.colQueue.insert(k, m.cols.spans[k].length)
		m.rowQueue.insert(k, m.rows.spans[k].length)
	}
	return nil
}

// candidate is an entry that may become the pivot.
type candidate struct {
	row, col int32
	fill     int     // the most that it can cause
	share    float64 // of the largest entry in its column
}

// findPivot searches the columns and rows from the shortest up. It returns none if no entry will do.
func (m *markowitz) findPivot() (row, col int32) {
	best, offers := candidate{row: none, fill: math.MaxInt}, 0
	enough := func(leastFill int) bool {
		if best.row != none {
			offers++
		}
		return offers >= searchLength || best.fill <= leastFill || m.budget < 0
	}
	for count := 1; count <= len(m.places)-len(m.pivotRows); count++ {
		m.budget--
		for j := m.colQueue.first[count]; j != none; j = m.colQueue.links[j].next {
			if m.offerColumn(&best, j); enough((count - 1) * (count - 1)) {
				return best.row, best.col
			}
		}
		var next int32
		for i := m.rowQueue.first[count]; i != none; i = next {
			next = m.rowQueue.links[i].next
			if !m.offerRow(&best, i) {
				m.rowQueue.park(i) // or every search would try it again
				continue
			}
			if enough(count * (count - 1)) {
				return best.row, best.col
			}
		}
	}
	return best.row, best.col
}

// offerColumn lets the entries of column j replace the best.
func (m *markowitz) offerColumn(best *candidate, j int32) {
	rows, values := m.cols.indices(j), m.cols.values(j)
	m.budget--
	for e, i := range rows {
		if fill := (len(rows) - 1) * int(m.rowQueue.links[i].count-1); fill <= best.fill {
			best.consider(i, j, fill, values[e], m.largest(j))
		}
	}
}

// offerRow does so for row i. It returns false if it has tried them all, and none is large enough.
func (m *markowitz) offerRow(best *candidate, i int32) (usable bool) {
	cols := m.activeRow(i)
	for _, j := range cols {
		rows, values := m.cols.indices(j), m.cols.values(j)
		fill := (len(cols) - 1) * (len(rows) - 1)
		if fill >= best.fill || best.consider(i, j, fill, values[slices.Index(rows, i)], m.largest(j)) {
			usable = true
		}
	}
	return usable
}

func (m *markowitz) largest(j int32) float64 {
	if m.budget--; m.maxima[j] == 0 {
		most := uint64(0)
		for _, v := range m.cols.values(j) {
			most = max(most, size(v))
		}
		m.maxima[j] = math.Float64frombits(most)
	}
	return m.maxima[j]
}

// consider takes an entry if it is better, and reports whether it is large enough. One that is alone in its row changes
// no other, and so may be small.
func (c *candidate) consider(i, j int32, fill int, value, largest float64) bool {
	value = math.Abs(value)
	if !(value > policy.DoubtfulPivot) || fill > 0 && value < policy.PivotThreshold*largest {
		return false
	}
	if fill < c.fill || fill == c.fill && value > c.share*largest {
		*c = candidate{i, j, fill, value / largest}
	}
	return true
}

// activeRow drops from row i the columns that are gone, and returns the others.
func (m *markowitz) activeRow(i int32) []int32 {
	cols, kept := m.rows.indices(i), int32(0)
	if int(m.rowQueue.links[i].count) == len(cols) {
		return cols
	}
	for _, j := range cols {
		if cols[kept] = j; m.colQueue.links[j].count != none {
			kept++
		}
	}
	m.rows.spans[i].length = kept
	return cols[:kept]
}

// eliminate takes the pivot's row and column out, and subtracts their product from the rest.
func (m *markowitz) eliminate(row, col int32) error {
	m.pivotRows, m.pivotCols = append(m.pivotRows, row), append(m.pivotCols, col)
	m.colQueue.remove(col)
	m.rowQueue.remove(row)
	inverse := 1 / m.cols.take(col, row)
	m.below, m.right = append(m.below[:0], m.cols.indices(col)...), append(m.right[:0], m.activeRow(row)...) // lists may move
	m.multipliers = append(m.multipliers[:0], m.cols.values(col)...)
	for e, i := range m.below {
		m.multipliers[e] *= inverse
		m.rowQueue.unlink(i)
	}
	for _, j := range m.right {
		if times, missing := m.update(j, row); len(missing) > 0 {
			if err := m.fillIn(j, times, missing); err != nil {
				return err
			}
		}
		if count := m.cols.spans[j].length; count != m.colQueue.links[j].count {
			m.colQueue.unlink(j)
			m.colQueue.insert(j, count)
		}
	}
	for _, i := range m.below {
		m.rowQueue.insert(i, m.rowQueue.links[i].count-1)
	}
	return nil
}

// update takes the pivot's row out of column j, and subtracts so many times the multipliers from the entries that it has.
func (m *markowitz) update(j, row int32) (times float64, missing []int32) {
	rows, values, places, first := m.cols.indices(j), m.cols.values(j), m.places, m.visits+1
	m.visits, m.budget, m.maxima[j] = m.visits+len(rows), m.budget-len(rows)-len(m.below), 0
	locate(places, rows, first)
	at := places[row] - first
	times = values[at]
	missing = m.missing[:m.subtract(values, first, times)]
	m.cols.remove(j, at)
	return times, missing
}

// subtract does the arithmetic of update, and counts the missing rows. Inlined, its loop would run out of registers.
//
//go:noinline
func (m *markowitz) subtract(values []float64, first int, times float64) (count int) {
	places, multipliers := m.places, m.multipliers[:len(m.below)]
	for e, i := range m.below {
		if place := uint(places[i] - first); place < uint(len(values)) {
			values[place] -= times * multipliers[e]
		} else {
			m.missing[count] = int32(e)
			count++
		}
	}
	return count
}

// locate numbers the rows from first on.
//
//go:noinline
func locate(places []int, rows []int32, first int) {
	for ; len(rows) >= 4; rows, first = rows[4:], first+4 {
		places[rows[0]], places[rows[1]], places[rows[2]], places[rows[3]] = first, first+1, first+2, first+3
	}
	for e, i := range rows {
		places[i] = first + e
	}
}

// fillIn gives column j the entries that update has missed.
func (m *markowitz) fillIn(j int32, times float64, missing []int32) error {
	if err := m.cols.reserve(j, int32(len(missing))); err != nil {
		return err
	}
	for _, e := range missing {
		i := m.below[e]
		if s := m.rows.spans[i]; s.length == s.room {
			m.activeRow(i)
			if err := m.rows.reserve(i, spareRoom); err != nil {
				return err
			}
		}
		m.cols.value[m.cols.push(j, i)] = -times * m.multipliers[e]
		m.rows.push(i, j)
		m.rowQueue.links[i].count++
	}
	return nil
}

// plan returns empty factors with the pivots and the structure of the finished elimination.
func (m *markowitz) plan(a *sparse.CSR) (*Factors, error) {
	n, upper := a.Rows, m.rows.entries()
	f, err := newFactors(n, m.cols.entries(), upper)
	if err != nil {
		return nil, err
	}
	byRows, err := mem.Scratch[int32](n + 1 + upper)
	if err != nil {
		f.Free()
		return nil, err
	}
	defer mem.Free(byRows)
	copy(f.rows, m.pivotRows)
	copy(f.cols, m.pivotCols)
	colPosition := m.missing
	for k := range int32(n) {
		f.position[f.rows[k]], colPosition[f.cols[k]] = k, k
	}
	m.cols.renumber(f.cols, f.position, f.lower.start, f.lower.row)
	for k := range int32(n) {
		for e := f.lower.start[k]; e < f.lower.start[k+1]; e++ {
			f.lower.col[e] = k
		}
	}
	m.rows.renumber(f.rows, colPosition, byRows[:n+1], byRows[n+1:])
	f.upper.transpose(byRows[:n+1], byRows[n+1:], f.cursors)
	f.zeros = m.zeros
	if err = f.findSource(a); err != nil {
		f.Free()
		return nil, err
	}
	return f, nil
}
