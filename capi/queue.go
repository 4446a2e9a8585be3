package main

// #include "queue.h"
import "C"

import (
	"sync/atomic"
	"unsafe"

	"github.com/fei-go/fei-go/internal/matrix/assemble"
)

func (l *lsc) closeQueue() {
	if q := l.queue.Swap(nil); q != nil {
		C.queue_close(q)
	}
}

// catchUp makes the queued sums. They are valid, so only memory can run out: those not made then stay
// queued, and the call in hand is refused.
func (l *lsc) catchUp() {
	if err := l.drain(); err != nil {
		panic(err)
	}
}

func (l *lsc) drain() error {
	q := l.queue.Load()
	if q == nil || atomic.LoadInt32((*int32)(&q.waiting)) == 0 {
		return nil
	}
	C.queue_lock(q)
	defer C.queue_unlock(q)
	if l.queue.Load() != q { // the system was destroyed meanwhile
		return nil
	}

	if err := l.SumIntoRHS(ints("", &q.load_eqns[0], int(q.num_loads)), reals("", &q.loads[0], int(q.num_loads))); err != nil {
		return err
	}
	q.num_loads = 0

	shapes := unsafe.Slice((*[2]int32)(unsafe.Pointer(&q.tables)), q.num_tables)
	rows, cols := ints("", &q.rows[0], int(q.num_rows)), ints("", &q.cols[0], int(q.num_cols))
	values := reals("", &q.values[0], int(q.num_values))
	summed, err := l.SumBlocks(shapes, rows, cols, values)
	if err == nil {
		q.num_tables, q.num_rows, q.num_cols, q.num_values = 0, 0, 0, 0
		atomic.StoreInt32((*int32)(&q.waiting), 0)
		return nil
	}
	rest := assemble.Batch{Shapes: shapes, Rows: rows, Cols: cols, Values: values}
	rest.Drop(summed)
	q.num_tables, q.num_values = C.int(copy(shapes, rest.Shapes)), C.int(copy(values, rest.Values))
	q.num_rows, q.num_cols = C.int(copy(rows, rest.Rows)), C.int(copy(cols, rest.Cols))
	return err
}
