package multifrontal

import (
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// firstChunk is the length of a stack's first chunk.
const firstChunk = 1 << 14

// stack hands out arrays and takes them back in reverse order. It grows by chunks, so that an array
// never moves.
type stack[T dense.Float] struct {
	chunks [][]T
	top    mark
}

// mark is a height of a stack.
type mark struct{ chunk, used int }

// push returns n elements with any contents.
func (s *stack[T]) push(n int) ([]T, error) {
	for ; ; s.top = (mark{s.top.chunk + 1, 0}) {
		if s.top.used == 0 && (s.top.chunk == len(s.chunks) || len(s.chunks[s.top.chunk]) < n) {
			length := max(2*n, firstChunk, s.elements())
			s.shrink() // chunks that are too short would only be passed over
			chunk, err := mem.Scratch[T](length)
			if err != nil {
				return nil, err
			}
			s.chunks = append(s.chunks, chunk)
		}
		if room := s.chunks[s.top.chunk][s.top.used:]; n <= len(room) {
			s.top.used += n
			return room[:n], nil
		}
	}
}

func (s *stack[T]) elements() (total int) {
	for _, chunk := range s.chunks {
		total += len(chunk)
	}
	return total
}

// shrink frees the chunks that hold nothing.
func (s *stack[T]) shrink() {
	inUse := s.top.chunk + min(s.top.used, 1)
	mem.Free(s.chunks[inUse:]...)
	s.chunks = slices.Delete(s.chunks, inUse, len(s.chunks))
}

func (s *stack[T]) free() {
	mem.Free(s.chunks...)
	*s = stack[T]{}
}
