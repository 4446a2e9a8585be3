package order

import (
	"math"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
)

// Matching pairs rows with columns so that the product of the paired entries is largest.
//
// RowScale[i]·|A[i][j]|·ColScale[j] is 1 on the matched entries and at most 1 elsewhere. Where that
// would need scales beyond 1e±150, the scales only bring the largest entry of each row and column to 1.
type Matching struct {
	Column             []int32 // by row: its column, or -1 if the matrix is structurally singular
	RowScale, ColScale []float64
	Rank               int // the number of matched rows, which no other matching exceeds
}

// Match returns a maximum-product matching of the finite, non-zero entries of a, by shortest
// augmenting paths (Duff and Koster). If some row stays unmatched, the product need not be the largest.
func Match(a *sparse.CSR) Matching {
	m := &matcher{
		a: a, column: filled(a.Rows, none), row: filled(a.Cols, none),
		rowLog: make([]float64, a.Rows), colLog: make([]float64, a.Cols),
	}
	m.matchGreedily(startingScales(a))
	rank := 0
	for i := range int32(a.Rows) {
		if m.column[i] != none || m.augment(i) {
			rank++
		}
	}
	rowScale, colScale := m.scales(rank)
	return Matching{Column: m.column, RowScale: rowScale, ColScale: colScale, Rank: rank}
}

// matcher keeps the slack -log|A[i][j]| - rowLog[i] - colLog[j] at 0 on matched entries and at or
// above 0 on the others, which proves the matching the best of its rows and columns.
type matcher struct {
	a              *sparse.CSR
	column, row    []int32
	rowLog, colLog []float64

	logs     []float64 // by entry: log|A[i][j]|, once a search has needed its row
	logged   []bool
	distance []float64 // by column: from the search's root; -Inf once no search may enter
	from     []int32   // by column: the row before it on its shortest path
	reached  []int32
	settled  []sparse.HeapEntry[float64]
	queue    sparse.MinHeap[float64]
	deadEnds [][]int32 // the columns that each failed search reached
}

// tie is the slack that counts as none.
const tie = 1e-14

// magnitude returns |value|, or 0 for one that cannot be matched.
func magnitude(value float64) float64 {
	if s := math.Abs(value); dense.Finite(s) {
		return s
	}
	return 0
}

// startingScales returns column scales under which a positive definite block has its largest
// entries on the diagonal, and a multiplier's row and column have theirs at the same unknown.
// Any positive scales would be correct; these leave little to search for.
func startingScales(a *sparse.CSR) []float64 {
	scale, largest := make([]float64, a.Cols), make([]float64, a.Cols)
	complete := a.Cols <= a.Rows
	for j := range min(a.Rows, a.Cols) {
		if d := magnitude(a.At(j, j)); d > 0 {
			scale[j] = 1 / math.Sqrt(d)
		} else {
			complete = false
		}
	}
	if complete {
		return scale
	}
	for i := range a.Rows {
		cols, vals := a.Row(i)
		rowMax := 0.0
		for k, j := range cols {
			if s := magnitude(vals[k]) * scale[j]; s > rowMax {
				rowMax = s
			}
		}
		if rowMax == 0 {
			rowMax = 1
		}
		for k, j := range cols {
			if scale[j] == 0 {
				largest[j] = max(largest[j], magnitude(vals[k])/rowMax)
			}
		}
	}
	for j, s := range largest {
		if scale[j] == 0 {
			scale[j] = 1
			if s > 1/largestScale && s < largestScale {
				scale[j] = 1 / s
			}
		}
	}
	return scale
}

// matchGreedily gives each row the column of its largest scaled entry, if that is free. The
// diagonal wins ties.
func (m *matcher) matchGreedily(colScale []float64) {
	for j, s := range colScale {
		m.colLog[j] = math.Log(s)
	}
	for i := range m.a.Rows {
		cols, vals := m.a.Row(i)
		largest := 0.0
		for k, j := range cols {
			if s := magnitude(vals[k]) * colScale[j]; s > largest {
				largest = s
			}
		}
		if largest < 1e-300 || largest > 1e300 { // the products may have left the range of float64
			m.rowLog[i] = -m.largestLog(i)
			continue
		}
		m.rowLog[i] = -math.Log(largest)
		if i < m.a.Cols && magnitude(m.a.At(i, i))*colScale[i] >= largest*(1-tie) && m.row[i] == none {
			m.column[i], m.row[i] = int32(i), int32(i)
			continue
		}
		for k, j := range cols {
			if m.row[j] == none && magnitude(vals[k])*colScale[j] >= largest*(1-tie) {
				m.column[i], m.row[j] = j, int32(i)
				break
			}
		}
	}
}

// rowLogs returns the columns of row i and the logarithms of its entries' sizes.
func (m *matcher) rowLogs(i int) ([]int32, []float64) {
	cols, vals := m.a.Row(i)
	if m.logs == nil {
		m.logs, m.logged = make([]float64, m.a.Entries()), make([]bool, m.a.Rows)
	}
	logs := m.logs[m.a.Start[i]:][:len(vals)]
	if !m.logged[i] {
		m.logged[i] = true
		for k, value := range vals {
			logs[k] = logMagnitude(value)
		}
	}
	return cols, logs
}

// logMagnitude returns log(magnitude(value)). It lifts a subnormal first, as math.Log misreads those on amd64.
func logMagnitude(value float64) float64 {
	size := magnitude(value)
	if size < 0x1p-1022 {
		return math.Log(size*0x1p64) - 64*math.Ln2
	}
	return math.Log(size)
}

// largestLog returns the logarithm of the largest entry of row i under the column scales, or 0 if
// the row has none.
func (m *matcher) largestLog(i int) float64 {
	largest := math.Inf(-1)
	cols, logs := m.rowLogs(i)
	for k, j := range cols {
		largest = max(largest, logs[k]+m.colLog[j])
	}
	if math.IsInf(largest, -1) {
		return 0
	}
	return largest
}

// augment matches the root row along the path of least slack, and reports whether there was one.
func (m *matcher) augment(root int32) bool {
	end, length := m.shortestPath(root)
	if end == none {
		// No later path can leave these columns either, so no later search need enter them.
		m.deadEnds = append(m.deadEnds, append([]int32(nil), m.reached...))
		return false
	}
	m.rowLog[root] += length
	for _, s := range m.settled {
		m.colLog[s.Index] -= length - s.Key
		m.rowLog[m.row[s.Index]] += length - s.Key
	}
	for j := end; j != none; {
		i := m.from[j]
		m.row[j], m.column[i], j = i, j, m.column[i]
	}
	for _, j := range m.reached {
		m.distance[j] = math.Inf(1)
	}
	return true
}

// shortestPath finds the nearest unmatched column, by Dijkstra's algorithm on alternating paths.
func (m *matcher) shortestPath(root int32) (end int32, length float64) {
	if m.distance == nil {
		m.distance, m.from = make([]float64, m.a.Cols), make([]int32, m.a.Cols)
		fill(m.distance, math.Inf(1))
	}
	m.reached, m.settled, m.queue = m.reached[:0], m.settled[:0], m.queue[:0]
	end, length = none, math.Inf(1)
	settle := func(j int32, distance float64) {
		m.settled = append(m.settled, sparse.HeapEntry[float64]{Key: distance, Index: j})
		m.distance[j] = math.Inf(-1)
	}
	for i, soFar, scanned := root, 0.0, 0; ; scanned++ {
		cols, logs := m.rowLogs(int(i))
		for k, j := range cols {
			slack := -logs[k] - m.rowLog[i] - m.colLog[j]
			if slack < tie {
				slack = 0
			}
			d := soFar + slack
			if d >= length || d >= m.distance[j] {
				continue
			}
			if math.IsInf(m.distance[j], 1) {
				m.reached = append(m.reached, j)
			}
			m.distance[j], m.from[j] = d, i
			switch {
			case m.row[j] == none:
				end, length = j, d
			case slack == 0: // ties are searched breadth first, which keeps the search local
				settle(j, d)
			default:
				m.queue.Push(d, j)
			}
		}
		for scanned == len(m.settled) && len(m.queue) > 0 && m.queue[0].Key < length {
			if d, j := m.queue.Pop(); d == m.distance[j] {
				settle(j, d)
			}
		}
		if scanned == len(m.settled) || length <= soFar {
			return end, length
		}
		i, soFar = m.row[m.settled[scanned].Index], m.settled[scanned].Key
	}
}
