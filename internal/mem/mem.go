// Package mem holds large arrays outside the Go heap. A refused mapping is an error where a refused
// make would end the host, the collector keeps no headroom for it, and freeing returns it at once.
package mem

import (
	"math"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/fei-go/fei-go/internal/fault"
)

// Plain lists the element types that hold no pointer and so may live outside the heap.
type Plain interface {
	~bool | ~int8 | ~uint8 | ~int16 | ~uint16 | ~int32 | ~uint32 | ~int | ~int64 | ~uint64 | ~float32 | ~float64
}

const (
	mapThreshold = 1 << 20 // smaller arrays come from the heap, which recycles them without page faults
	hugePage     = 2 << 20
)

// mappings holds each live mapping by the address of the array in it.
var mappings = struct {
	sync.Mutex
	byAddress map[uintptr][]byte
	bytes     int64
}{byAddress: map[uintptr][]byte{}}

// Alloc returns n zeroed elements, which the caller must Free. Pages never touched cost nothing.
func Alloc[T Plain](n int) ([]T, error) {
	size := SizeOf[T]()
	if n < 0 || n > (math.MaxInt-hugePage)/size {
		return nil, fault.New(fault.Memory, "cannot allocate %d elements of %d bytes", n, size)
	}
	if n*size < mapThreshold {
		return make([]T, n), nil
	}
	first, err := mapPages(n * size)
	if err != nil {
		return nil, err
	}
	return unsafe.Slice((*T)(first), n), nil
}

// mapPages maps the given number of bytes, starting on a huge page.
func mapPages(bytes int) (unsafe.Pointer, error) {
	mapping, err := unix.Mmap(-1, 0, bytes+hugePage, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return nil, fault.New(fault.Memory, "cannot allocate %d bytes: %v", bytes, err)
	}
	aligned := mapping[-address(mapping)&(hugePage-1):]
	// Only advice. The tail stays in small pages, so that it is not rounded up to a huge one.
	_ = unix.Madvise(aligned[:bytes&^(hugePage-1)], unix.MADV_HUGEPAGE)

	mappings.Lock()
	defer mappings.Unlock()
	mappings.byAddress[address(aligned)] = mapping
	mappings.bytes += int64(len(mapping) - hugePage)
	return unsafe.Pointer(&aligned[0]), nil
}

// Free releases arrays from Alloc, each given by a slice that starts at its first element. It
// leaves heap slices and nil alone.
func Free[T Plain](arrays ...[]T) {
	for _, a := range arrays {
		if cap(a) > 0 {
			unmap(address(a))
		}
	}
}

func unmap(first uintptr) {
	mappings.Lock()
	mapping, mapped := mappings.byAddress[first]
	if mapped {
		delete(mappings.byAddress, first)
		mappings.bytes -= int64(len(mapping) - hugePage)
	}
	mappings.Unlock()
	if mapped {
		_ = unix.Munmap(mapping) // cannot fail on a whole mapping
	}
}

// Discard gives the whole huge pages within part of an array back to the system. The contents of
// that part are then undefined.
func Discard[T Plain](part []T) {
	bytes := Bytes(part)
	if skip := int(-address(bytes) & (hugePage - 1)); len(bytes) >= skip+hugePage {
		_ = unix.Madvise(bytes[skip:][:(len(bytes)-skip)&^(hugePage-1)], unix.MADV_DONTNEED) // only advice
	}
}

// Mapped returns the bytes allocated outside the heap and not yet freed.
func Mapped() int64 {
	mappings.Lock()
	defer mappings.Unlock()
	return mappings.bytes
}

// SizeOf returns the bytes in one T.
func SizeOf[T Plain]() int {
	var element T
	return int(unsafe.Sizeof(element))
}

// Bytes returns the memory of a, without copying it.
func Bytes[T Plain](a []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(a))), len(a)*SizeOf[T]())
}

func address[T Plain](a []T) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(a))) }
