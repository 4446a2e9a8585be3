package main

// #include <stdlib.h>
// #include "entry.h"
import "C"

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/comm"
)

// lsc is what a fei_go_lsc stands for.
type lsc struct {
	*core.System

	cancelled atomic.Bool // whether the monitor has asked to end the solve in hand

	mu         sync.Mutex // guards the rest
	numbering  numbering
	hasLookup  bool
	lentMatrix unsafe.Pointer
	lent       map[*core.Vector]unsafe.Pointer
}

var lscs = handles[*lsc]{"fei_go_lsc"}

// withLSC is guard for a call on a system.
func withLSC(h *C.fei_go_lsc, body func(l *lsc) error) C.int {
	return guard(func() error { return body(lscs.get(unsafe.Pointer(h))) })
}

// agree reads the arguments of a collective call, and returns an error on all ranks if one refuses its own.
func (l *lsc) agree(read func()) error { return comm.Agree(l.Ranks(), refusal(read)) }

// createLSC sets *out to a new system on the ranks of c, which it closes in the end, or now if it fails.
// Collective.
func createLSC(c comm.Comm, out **C.fei_go_lsc) error {
	err := comm.Agree(c, refusal(func() { result("out", out) }))
	var system *core.System
	if err == nil {
		system, err = core.NewOn(c, hostEnvironment("FEI_GO_PARAMETERS"))
	}
	if err != nil {
		c.Close()
		return err
	}
	*out = (*C.fei_go_lsc)(lscs.create(&lsc{System: system}))
	return nil
}

// hostEnvironment sees what the host has set since the library was loaded, which os.Getenv does not.
func hostEnvironment(variable string) string {
	name := C.CString(variable)
	defer C.free(unsafe.Pointer(name))
	return C.GoString(C.getenv(name))
}

//export lscCreate
func lscCreate(out **C.fei_go_lsc) C.int {
	return guard(func() error { return createLSC(comm.Self, out) })
}

//export lscClone
func lscClone(h *C.fei_go_lsc, out **C.fei_go_lsc) C.int {
	return withLSC(h, func(l *lsc) error {
		if err := l.agree(func() { result("out", out) }); err != nil {
			return err
		}
		system, err := l.Clone()
		if err == nil {
			*out = (*C.fei_go_lsc)(lscs.create(&lsc{System: system}))
		}
		return err
	})
}

//export lscDestroy
func lscDestroy(h *C.fei_go_lsc) C.int {
	return guard(func() error {
		l := lscs.destroy(unsafe.Pointer(h))
		l.recallLoans()
		l.Close()
		return nil
	})
}

//export lscParameters
func lscParameters(h *C.fei_go_lsc, n C.int, strings C.c_strings) C.int {
	return withLSC(h, func(l *lsc) error {
		return l.SetParameters(texts("strings", strings, count("count", n))...)
	})
}

//export lscSetMonitor
func lscSetMonitor(h *C.fei_go_lsc, monitor C.fei_go_monitor, context C.c_context) C.int {
	return withLSC(h, func(l *lsc) error {
		if monitor == nil {
			l.SetMonitor(core.Monitor{})
			return nil
		}
		// A wish to stop may come with a line of the log, so it is kept for the next poll.
		call := func(line *C.char) bool {
			if C.entry_call_monitor(monitor, context, line) != 0 {
				l.cancelled.Store(true)
			}
			return l.cancelled.Load()
		}
		l.SetMonitor(core.Monitor{
			Log: func(line string) {
				text := C.CString(line)
				defer C.free(unsafe.Pointer(text))
				call(text)
			},
			Cancelled: func() bool { return call(nil) },
		})
		return nil
	})
}

//export lscSetLookup
func lscSetLookup(h *C.fei_go_lsc, table C.c_lookup) C.int {
	return withLSC(h, func(l *lsc) error {
		var lookup core.Lookup
		if table != nil {
			lookup.Node = question(table.get_associated_node_number, C.c_context(table.context))
			lookup.Field = question(table.get_associated_field_id, C.c_context(table.context))
		}
		l.SetLookup(lookup)
		l.mu.Lock()
		defer l.mu.Unlock()
		l.hasLookup = lookup.Node != nil
		return nil
	})
}

func question(ask *[0]byte, context C.c_context) func(eqn int) int {
	if ask == nil {
		return nil
	}
	return func(eqn int) int { return int(C.entry_call_lookup(ask, context, C.int(eqn))) }
}
