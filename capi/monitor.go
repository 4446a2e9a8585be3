package main

// #include <stdlib.h>
// #include "entry.h"
import "C"

import (
	"sync/atomic"
	"unsafe"

	"github.com/fei-go/fei-go/core"
)

// newMonitor wraps the caller's monitor, which may be NULL. A wish to stop may come with a line of
// the log, so it is kept in cancelled for the next poll.
func newMonitor(monitor C.fei_go_monitor, context C.c_context, cancelled *atomic.Bool) core.Monitor {
	if monitor == nil {
		return core.Monitor{}
	}
	call := func(line *C.char) bool {
		if C.entry_call_monitor(monitor, context, line) != 0 {
			cancelled.Store(true)
		}
		return cancelled.Load()
	}
	return core.Monitor{
		Log: func(line string) {
			text := C.CString(line)
			defer C.free(unsafe.Pointer(text))
			call(text)
		},
		Cancelled: func() bool { return call(nil) },
	}
}
