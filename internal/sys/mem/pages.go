package mem

import (
	"math/bits"
	"runtime/debug"
	"slices"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/fei-go/fei-go/internal/sys/fault"
)

const (
	hugePage = 2 << 20

	// LargestSpare is the size in bytes up to which a freed mapping is kept for reuse, since faulting
	// pages in costs more than solving a small system. The latest are kept, to a total of spareLimit.
	LargestSpare = 8 << 20
	spareLimit   = 16 << 20
)

// mapping is a run of pages from the system, and the part of it that is handed out.
type mapping struct{ whole, usable []byte }

// pool holds the live mappings, by the address of their usable parts, and the spare ones.
type pool struct {
	sync.Mutex
	live                  map[uintptr]mapping
	spare                 []mapping
	liveBytes, spareBytes int64
}

var pages = pool{live: map[uintptr]mapping{}}

// take returns the given number of bytes, and whether they have been used before.
func (p *pool) take(bytes int) (memory []byte, used bool, err error) {
	size := sizeClass(bytes)
	p.Lock()
	defer p.Unlock()
	m, used := p.takeSpare(size)
	if !used {
		if err = CheckAddressSpace("an array", int64(size)); err != nil {
			return nil, false, err
		}
		if m, err = mapPages(size); err != nil {
			return nil, false, fault.Shortage(int64(bytes), "cannot allocate %d bytes: %v", bytes, err)
		}
	}
	p.live[address(m.usable)] = m
	p.liveBytes += int64(size)
	return m.usable[:bytes], used, nil
}

// sizeClass rounds a size that may become spare up to one of four in each power of two.
func sizeClass(bytes int) int {
	if bytes > LargestSpare {
		return bytes
	}
	step := 1 << (bits.Len(uint(bytes-1)) - 3)
	return (bytes + step - 1) &^ (step - 1)
}

func (p *pool) takeSpare(size int) (mapping, bool) {
	for k, m := range slices.Backward(p.spare) {
		if len(m.usable) == size {
			p.spare = slices.Delete(p.spare, k, k+1)
			p.spareBytes -= int64(size)
			return m, true
		}
	}
	return mapping{}, false
}

// mapPages maps the given number of bytes. If they can fill a huge page, they start on one.
func mapPages(bytes int) (mapping, error) {
	slack := 0
	if bytes >= hugePage {
		slack = hugePage
	}
	whole, err := unix.Mmap(-1, 0, bytes+slack, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil || slack == 0 {
		return mapping{whole, whole}, err
	}
	usable := whole[-address(whole)&(hugePage-1):][:bytes]
	// Only advice. The tail stays in small pages, so that it is not rounded up to a huge one.
	_ = unix.Madvise(usable[:bytes&^(hugePage-1)], unix.MADV_HUGEPAGE)
	return mapping{whole, usable}, nil
}

// Trim returns to the system the spare mappings, and the heap's garbage. It takes some milliseconds.
func Trim() {
	DropSpares()
	debug.FreeOSMemory()
}

// DropSpares returns the spare mappings to the system.
func DropSpares() {
	pages.Lock()
	spare := pages.spare
	pages.spare, pages.spareBytes = nil, 0
	pages.Unlock()
	unmap(spare)
}

// give takes back the mapping at an address, if there is one.
func (p *pool) give(first uintptr) { unmap(p.retire(first)) }

func unmap(mappings []mapping) {
	for _, m := range mappings {
		_ = unix.Munmap(m.whole) // cannot fail on a whole mapping
	}
}

// retire ends the life of a mapping, and returns those that should now go back to the system.
func (p *pool) retire(first uintptr) (surplus []mapping) {
	p.Lock()
	defer p.Unlock()
	m, isLive := p.live[first]
	if !isLive {
		return nil
	}
	delete(p.live, first)
	p.liveBytes -= int64(len(m.usable))
	if len(m.usable) > LargestSpare {
		return []mapping{m}
	}
	p.spare = append(p.spare, m)
	for p.spareBytes += int64(len(m.usable)); p.spareBytes > spareLimit; p.spare = p.spare[1:] {
		surplus = append(surplus, p.spare[0])
		p.spareBytes -= int64(len(p.spare[0].usable))
	}
	return surplus
}
