package main

// #include "entry.h"
import "C"

import (
	"slices"
	"sync"
	"unsafe"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/fault"
)

func lscSumElement(l *lsc, n C.int, eqns C.c_ints, matrix, load C.c_reals) error {
	list := ints("eqns", eqns, count("n", n))
	var k, f []float64
	if matrix != nil {
		k = reals("matrix", matrix, len(list)*len(list))
	}
	if load != nil {
		f = reals("load", load, len(list))
	}
	return l.SumElement(list, k, f)
}

// rowLists recycles the lists of a call's rows, so that assembly allocates nothing.
var rowLists = sync.Pool{New: func() any { return new([][]float64) }}

// writeMatrix sums or puts a table of values.
func writeMatrix(write func(rows, cols []int32, values [][]float64) error,
	numRows C.int, rows C.c_ints, numCols C.int, cols C.c_ints, values C.c_real_table) error {
	r, c := ints("rows", rows, count("num_rows", numRows)), ints("cols", cols, count("num_cols", numCols))
	list := rowLists.Get().(*[][]float64)
	defer func() {
		clear(*list)
		rowLists.Put(list)
	}()
	*list = evenTable[float64]("values", unsafe.Pointer(values), len(r), len(c)).appendTo((*list)[:0])
	return write(r, c, *list)
}

func lscSumIntoSystemMatrix(l *lsc, numRows C.int, rows C.c_ints, numCols C.int, cols C.c_ints, values C.c_real_table) error {
	return writeMatrix(l.SumIntoMatrix, numRows, rows, numCols, cols, values)
}

func lscSumIntoSystemMatrixBlock(l *lsc, numRows C.int, rows C.c_ints, numCols C.int, cols C.c_ints,
	numBlockRows C.int, blockRows C.c_ints, numBlockCols C.int, blockCols C.c_ints, values C.c_real_table) error {
	ints("blk_rows", blockRows, count("num_blk_rows", numBlockRows))
	ints("blk_cols", blockCols, count("num_blk_cols", numBlockCols))
	return writeMatrix(l.SumIntoMatrix, numRows, rows, numCols, cols, values)
}

func lscPutIntoSystemMatrix(l *lsc, numRows C.int, rows C.c_ints, numCols C.int, cols C.c_ints, values C.c_real_table) error {
	return writeMatrix(l.PutIntoMatrix, numRows, rows, numCols, cols, values)
}

func lscSumIntoRHSVector(l *lsc, n C.int, values C.c_reals, eqns C.c_ints) error {
	return l.SumIntoRHS(ints("eqns", eqns, count("n", n)), reals("values", values, int(n)))
}

func lscPutIntoRHSVector(l *lsc, n C.int, values C.c_reals, eqns C.c_ints) error {
	return l.PutIntoRHS(ints("eqns", eqns, count("n", n)), reals("values", values, int(n)))
}

func lscMatrixLoadComplete(h *C.fei_go_lsc) error {
	return together(h, func(*lsc) {}, (*lsc).LoadComplete)
}

func lscResetMatrix(l *lsc, s C.double) error { return l.ResetMatrix(float64(s)) }

func lscResetRHSVector(l *lsc, s C.double) error { return l.ResetRHS(float64(s)) }

func lscResetAllRHSVectors(l *lsc, s C.double) error { return l.ResetAllRHS(float64(s)) }

func lscResetMatrixAndVector(l *lsc, s C.double) error { return l.Reset(float64(s)) }

func lscEnforceOtherBC(l *lsc, eqns C.c_ints, alpha, beta, gamma C.c_reals, length C.int) error {
	n := count("len", length)
	return l.SumRobin(ints("eqns", eqns, n), reals("alpha", alpha, n), reals("beta", beta, n), reals("gamma", gamma, n))
}

func lscEnforceEssentialBC(l *lsc, eqns C.c_ints, alpha, gamma C.c_reals, n C.int) error {
	list := ints("eqns", eqns, count("len", n))
	alphas, gammas := reals("alpha", alpha, len(list)), reals("gamma", gamma, len(list))
	values := slices.Grow(make([]float64, 0, 64), len(list))[:len(list)] // a few stay off the heap
	for k, a := range alphas {
		values[k] = gammas[k] / a
		if !dense.Finite(a) || !dense.Finite(values[k]) {
			return fault.New(fault.Argument, "alpha[%d] is %g and gamma[%d] is %g, which give equation %d no value",
				k, a, k, gammas[k], list[k])
		}
	}
	return l.Fix(list, values)
}

func lscEnforceRemoteEssBCs(l *lsc, n C.int, eqns C.c_ints, cols C.c_int_table, colLengths C.c_ints, values C.c_real_table) error {
	rows, lengths := ints("eqns", eqns, count("num_eqns", n)), ints("col_lengths", colLengths, int(n))
	return l.MoveToRHS(rows,
		raggedTable[int32]("col_indices", unsafe.Pointer(cols), "col_lengths", lengths).appendTo(nil),
		raggedTable[float64]("values", unsafe.Pointer(values), "col_lengths", lengths).appendTo(nil))
}

func constraint(n C.int, eqns C.c_ints, weights C.c_reals, g C.double) core.Constraint {
	return core.Constraint{Equations: ints("eqns", eqns, count("n", n)), Weights: reals("weights", weights, int(n)), Value: float64(g)}
}

func lscConstrainByMultiplier(l *lsc, multiplier, n C.int, eqns C.c_ints, weights C.c_reals, g C.double) error {
	return l.ConstrainByMultiplier(int(multiplier), constraint(n, eqns, weights, g))
}

func lscConstrainByPenalty(l *lsc, id, n C.int, eqns C.c_ints, weights C.c_reals, g, penalty C.double) error {
	return l.ConstrainByPenalty(int(id), constraint(n, eqns, weights, g), float64(penalty))
}
