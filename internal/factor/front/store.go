package front

import (
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Factored is what elimination leaves of a front.
type Factored[T dense.Float] struct {
	Size       int
	Eliminated int // the other summed unknowns are delayed
	Panels     []Panel[T]

	room   []T   // what is left of the storage given to Reset
	spills [][]T // further storage, needed only for delayed pivots
}

// Storage returns the elements that a front's panels take if no pivot is delayed.
func Storage[T dense.Float](shape Shape, triangles int) (elements int) {
	for start := 0; start < shape.Summed; {
		p := Panel[T]{Start: start, Width: shape.panelEnd(start, shape.Summed) - start}
		elements += p.layOut(nil, shape.Size, triangles)
		start += p.Width
	}
	return elements + shape.Summed/searchWidth*triangles*cacheLine[T]() // a search makes more panels to align
}

// Reset forgets the panels, and gives the storage for the next ones.
func (f *Factored[T]) Reset(storage []T) {
	mem.Free(f.spills...)
	*f = Factored[T]{Panels: f.Panels[:0], room: storage}
}

// propose finds storage for a panel. Unless the panel is then accepted, the next one reuses it.
func (f *Factored[T]) propose(p *Panel[T], triangles int) (elements int, err error) {
	elements = p.layOut(nil, f.Size, triangles)
	if elements > len(f.room) {
		if f.room, err = mem.Scratch[T](elements); err != nil {
			return 0, err
		}
		f.spills = append(f.spills, f.room)
	}
	p.layOut(f.room, f.Size, triangles)
	return elements, nil
}

func (f *Factored[T]) accept(p *Panel[T], elements int) {
	f.room = f.room[elements:]
	f.Panels = append(f.Panels, *p)
	f.Eliminated += p.Width
}
