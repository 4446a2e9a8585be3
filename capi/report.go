package main

// #include "pattern.h"
import "C"

import (
	"errors"
	"unsafe"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/sys/fault"
)

func lscGetProperty(l *lsc, name C.c_string, value *C.double) error {
	return into[float64]("value", value)(l.Property(borrowedText("name", name)))
}

func soeGetProperty(e *equations, name C.c_string, value *C.double) error {
	return into[float64]("value", value)(e.Property(borrowedText("name", name)))
}

func lscGetPropertyText(l *lsc, name C.c_string, buffer *C.char, size C.int) error {
	return putProperty(buffer, size, l.PropertyText, name)
}

func soeGetPropertyText(e *equations, name C.c_string, buffer *C.char, size C.int) error {
	return putProperty(buffer, size, e.PropertyText, name)
}

// putProperty copies as much of a property as fits the size bytes at p, with a NUL.
func putProperty(p *C.char, size C.int, property func(string) (string, error), name C.c_string) error {
	words, err := property(text("name", name))
	if err != nil {
		return err
	}
	if size < 1 {
		refuseCount("size", int(size))
	}
	buffer := array[byte]("text", unsafe.Pointer(p), int(size))
	buffer[copy(buffer[:size-1], words)] = 0
	return nil
}

func lscGetFindings(l *lsc, findings *C.fei_go_finding, room C.int, n *C.int) error {
	return putFindings(findings, room, n, l.Findings())
}

func soeGetFindings(e *equations, findings *C.fei_go_finding, room C.int, n *C.int) error {
	return putFindings(findings, room, n, e.Findings())
}

func lscGetNullVector(l *lsc, index C.int, values *C.double, n C.int) error {
	return l.NullVector(int(index), reals("values", values, count("len", n)))
}

func soeGetNullVector(e *equations, index C.int, values *C.double, n C.int) error {
	return e.NullVector(int(index), reals("values", values, count("len", n)))
}

func putFindings(p *C.fei_go_finding, room C.int, n *C.int, findings []core.Finding) error {
	to := array[C.fei_go_finding]("findings", unsafe.Pointer(p), count("room", room))
	*result("count", n) = C.int(len(findings))
	for k, f := range findings[:min(len(findings), len(to))] {
		to[k] = C.fei_go_finding{
			kind: C.int(f.Kind), count: C.int(f.Count), size: C.int(f.Size), num_equations: C.int(len(f.Equations)),
			first_vector: C.int(f.FirstVector), num_vectors: C.int(f.Vectors), bytes: C.int64_t(f.Bytes),
			unbalanced: cBool(f.Unbalanced),
		}
		for i, equation := range f.Equations {
			to[k].equations[i], to[k].nodes[i], to[k].fields[i] = C.int(equation), -1, -1
		}
		for i, node := range f.Nodes {
			to[k].nodes[i], to[k].fields[i] = C.int(node), C.int(f.Fields[i])
		}
	}
	return nil
}

// unsolved gives a failed solve its code, for a call that has no status to report it in.
func unsolved(err error) error {
	if _, failed := errors.AsType[*core.SolveError](err); failed {
		return fault.New(fault.Unsolved, "%v", err)
	}
	return err
}
