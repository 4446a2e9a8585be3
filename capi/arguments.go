package main

// #include <string.h>
// #include "entry.h"
import "C"

import (
	"fmt"
	"strings"
	"unsafe"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/sys/fault"
)

// These helpers view the caller's memory, without copying it, or refuse the call.

func refuse(kind fault.Kind, format string, args ...any) { panic(fault.New(kind, format, args...)) }

// count returns a length, which must not be negative.
func count[T C.int | C.int64_t](name string, n T) int {
	if n < 0 {
		refuseCount(name, int(n))
	}
	return int(n)
}

// result returns a pointer for a result, which must not be NULL.
func result[T any](name string, p *T) *T {
	if p == nil {
		refuseNull(name)
	}
	return p
}

// longestArray is more elements than any memory holds. Only a product of two counts can pass it.
const longestArray = 1 << 40

// array returns the n elements at p, which may be NULL only if n is 0.
func array[T any](name string, p unsafe.Pointer, n int) []T {
	if p == nil && n > 0 || n > longestArray {
		refuseArray(name, n)
	}
	return unsafe.Slice((*T)(p), n)
}

// The refusals stay out of line, so that the checks are inlined in the assembly calls.

//go:noinline
func refuseCount(name string, n int) { refuse(fault.Argument, "%s is %d", name, n) }

//go:noinline
func refuseNull(name string) { refuse(fault.Argument, "%s is NULL", name) }

//go:noinline
func refuseArray(name string, n int) {
	if n > longestArray {
		refuse(fault.Limit, "%s would have %d elements, which no memory holds", name, n)
	}
	refuseNull(name)
}

func ints(name string, p *C.int, n int) []int32 { return array[int32](name, unsafe.Pointer(p), n) }

func reals(name string, p *C.double, n int) []float64 {
	return array[float64](name, unsafe.Pointer(p), n)
}

// table is a C array of pointers to rows. Row i has lengths[i] elements, or width if lengths is nil.
type table[T any] struct {
	rows    []*T
	lengths []int32
	width   int
}

// evenTable returns the table of n rows at p, each of the given width.
func evenTable[T any](name string, p unsafe.Pointer, n, width int) table[T] {
	if n*width > longestArray {
		refuseArray(name, n*width)
	}
	t := table[T]{rows: array[*T](name, p, n), width: width}
	for i, row := range t.rows {
		if row == nil && width > 0 {
			refuseNull(fmt.Sprintf("%s[%d]", name, i))
		}
	}
	return t
}

// raggedTable returns the table at p whose rows have the given lengths.
func raggedTable[T any](name string, p unsafe.Pointer, lengthsName string, lengths []int32) table[T] {
	t := table[T]{rows: array[*T](name, p, len(lengths)), lengths: lengths}
	for i, length := range lengths {
		if length < 0 {
			refuseCount(fmt.Sprintf("%s[%d]", lengthsName, i), int(length))
		}
		if t.rows[i] == nil && length > 0 {
			refuseNull(fmt.Sprintf("%s[%d]", name, i))
		}
	}
	return t
}

func (t table[T]) row(i int) []T {
	if t.lengths != nil {
		return unsafe.Slice(t.rows[i], t.lengths[i])
	}
	return unsafe.Slice(t.rows[i], t.width)
}

// appendTo appends a slice for each row.
func (t table[T]) appendTo(rows [][]T) [][]T {
	for i := range t.rows {
		rows = append(rows, t.row(i))
	}
	return rows
}

// text returns a copy of a C string.
func text(name string, p *C.char) string { return strings.Clone(borrowedText(name, p)) }

// borrowedText returns a C string for the length of the call. It reads no more of it than the limit allows.
func borrowedText(name string, p *C.char) string {
	length := C.strnlen(result(name, p), core.MaxString+1)
	if length > core.MaxString {
		refuse(fault.Limit, "%s, %q..., is longer than %d bytes", name, C.GoStringN(p, 40), core.MaxString)
	}
	return unsafe.String((*byte)(unsafe.Pointer(p)), length)
}

// texts returns copies of n C strings.
func texts(name string, p **C.char, n int) []string {
	var list []string
	for i, s := range array[*C.char](name, unsafe.Pointer(p), n) {
		list = append(list, text(fmt.Sprintf("%s[%d]", name, i), s))
	}
	return list
}

// into returns a function that puts the number that a call returns, unless it fails, in the argument of this name.
func into[V int | float64, T C.int | C.int64_t | C.double](name string, to *T) func(V, error) error {
	return func(value V, err error) error {
		if err == nil {
			*result(name, to) = T(value)
		}
		return err
	}
}

func cBool(b bool) C.int {
	if b {
		return 1
	}
	return 0
}
