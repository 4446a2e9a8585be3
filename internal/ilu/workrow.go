package ilu

// workRow is a row under elimination, whose pattern grows.
type workRow struct {
	row     int32
	value   []float64
	heldBy  []int32 // by column: 1 + the last row that had an entry there
	pending []int32 // the columns left of the diagonal that are still to be eliminated, as a heap
	above   []int32 // the columns right of the diagonal
}

func newWorkRow(n int) *workRow {
	return &workRow{value: make([]float64, n), heldBy: make([]int32, n)}
}

func (w *workRow) begin(row int32) { w.row, w.above = row, w.above[:0] }

// touch gives the row an entry in column j with the given value, unless it has one.
func (w *workRow) touch(j int32, value float64) {
	if w.heldBy[j] != w.row+1 {
		w.insert(j, value)
	}
}

func (w *workRow) insert(j int32, value float64) {
	w.heldBy[j], w.value[j] = w.row+1, value
	switch {
	case j > w.row:
		w.above = append(w.above, j)
	case j < w.row:
		w.pending = append(w.pending, j)
		for k := len(w.pending) - 1; k > 0 && w.pending[(k-1)/2] > j; k = (k - 1) / 2 {
			w.pending[k], w.pending[(k-1)/2] = w.pending[(k-1)/2], j
		}
	}
}

// nextPivot takes the lowest column that is still to be eliminated.
func (w *workRow) nextPivot() (j int32, found bool) {
	last := len(w.pending) - 1
	if last < 0 {
		return 0, false
	}
	j, w.pending[0] = w.pending[0], w.pending[last]
	heap := w.pending[:last]
	for k, child := 0, 1; child < last; k, child = child, 2*child+1 {
		if child+1 < last && heap[child+1] < heap[child] {
			child++
		}
		if heap[k] < heap[child] {
			break
		}
		heap[k], heap[child] = heap[child], heap[k]
	}
	w.pending = heap
	return j, true
}
