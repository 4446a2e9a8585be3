// Package mem holds large arrays outside the Go heap. A refused mapping is an error where a refused
// make would end the host, the collector keeps no headroom for it, and freeing returns it at once,
// but for a few megabytes that are kept for reuse.
package mem

import (
	"math"
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/fei-go/fei-go/internal/sys/fault"
)

// Plain lists the element types that hold no pointer and so may live outside the heap.
type Plain interface {
	~bool | ~int8 | ~uint8 | ~int16 | ~uint16 | ~int32 | ~uint32 | ~int | ~int64 | ~uint64 | ~float32 | ~float64
}

// Record is a Plain type or a struct of them: its bytes mean the same on another rank. Go cannot state that as a constraint.
type Record any

// heapLimit is the size in bytes under which an array comes from the heap.
const heapLimit = 64 << 10

// Alloc returns n zeroed elements, which the caller must Free. Pages never touched cost nothing.
func Alloc[T Plain](n int) ([]T, error) { return allocate[T](n, true) }

// Scratch is Alloc for an array that is written before it is read: its contents are undefined.
func Scratch[T Plain](n int) ([]T, error) { return allocate[T](n, false) }

func allocate[T Plain](n int, zeroed bool) ([]T, error) {
	size := SizeOf[T]()
	if n < 0 || n > (math.MaxInt-hugePage)/size {
		return nil, fault.Shortage(math.MaxInt64, "cannot allocate %d elements of %d bytes", n, size)
	}
	var bytes []byte
	var used bool
	var err error
	switch {
	case substitute() != nil && n > 0:
		bytes, err = substitute().Take(n*size, zeroed)
	case n*size < heapLimit:
		return make([]T, n), nil
	default:
		bytes, used, err = pages.take(n * size)
	}
	if err != nil {
		return nil, err
	}
	if used && zeroed {
		clear(bytes)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&bytes[0])), n), nil
}

// Free releases arrays from Alloc, each given once, by a slice that starts at its first element. It
// leaves heap slices and nil alone.
func Free[T Plain](arrays ...[]T) {
	for _, a := range arrays {
		if cap(a) > 0 && (substitute() == nil || !substitute().Give(address(a))) {
			pages.give(address(a))
		}
	}
}

// Discard gives the whole huge pages within part of an array back to the system. The contents of
// that part are then undefined.
func Discard[T Plain](part []T) { advise(Bytes(part), hugePage, unix.MADV_DONTNEED) }

// DiscardClosely is Discard for the whole pages of any size. It is slower, as it splits a huge one.
func DiscardClosely[T Plain](part []T) { advise(Bytes(part), unix.Getpagesize(), unix.MADV_DONTNEED) }

// Populate faults in the pages of part of an array, and leaves its contents as they are. It also reads
// each, since a hypervisor that shadows the page tables takes a fault of its own at the first access.
func Populate[T Plain](part []T) {
	bytes, page := Bytes(part), unix.Getpagesize()
	advise(bytes, page, unix.MADV_POPULATE_WRITE)
	var seen byte
	for i := 0; i < len(bytes); i += page {
		seen |= bytes[i]
	}
	runtime.KeepAlive(seen)
}

// advise gives advice, which the system may refuse, on the whole pages of a size within some bytes.
func advise(bytes []byte, page, advice int) {
	if skip := int(-address(bytes)) & (page - 1); len(bytes) >= skip+page {
		_ = unix.Madvise(bytes[skip:][:(len(bytes)-skip)&^(page-1)], advice)
	}
}

// Mapped returns the bytes allocated outside the heap and not yet freed.
func Mapped() (bytes int64) {
	if s := substitute(); s != nil {
		bytes = s.Mapped()
	}
	pages.Lock()
	defer pages.Unlock()
	return bytes + pages.liveBytes
}

// SizeOf returns the bytes in one T.
func SizeOf[T Record]() int {
	var element T
	return int(unsafe.Sizeof(element))
}

// Bytes returns the memory of a, without copying it.
func Bytes[T Record](a []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(a))), len(a)*SizeOf[T]())
}

// Overlap reports whether two slices share an element.
func Overlap[T Plain](a, b []T) bool {
	end := func(x []T) uintptr { return address(x) + uintptr(len(x)*SizeOf[T]()) }
	return max(address(a), address(b)) < min(end(a), end(b))
}

func address[T Plain](a []T) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(a))) }
