package main

import (
	"fmt"
	"io"
	"sync"
	"time"
)

// patience is how long work may take with nothing shown.
const patience = 2 * time.Second

// console is where a command reads and writes. It shows no progress until showProgress, so that short
// work is quiet.
type console struct {
	in       io.Reader
	out, log io.Writer

	mu      sync.Mutex // guards the rest
	showing bool
	latest  string // the last line of progress that was not shown
}

func (c *console) say(format string, args ...any) {
	_, _ = fmt.Fprintf(c.log, "fei-go: "+format+"\n", args...)
}

func (c *console) progress(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.showing {
		c.say("%s", line)
	} else {
		c.latest = line
	}
}

// showProgress begins with the step in hand, since the next may be long in coming.
func (c *console) showProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.showing && c.latest != "" {
		c.say("%s", c.latest)
	}
	c.showing = true
}
