package front

import (
	"errors"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

const (
	panelWidth = 192 // the most pivots in a panel: the depth of the update's product
	// A panel cut short by a bad pivot is kept only if it is this wide.
	leastPanelWidth = 16
	// Below this many multiply-adds, sharing a step costs more than it gains.
	parallelWork = 200_000
	leastScratch = 1 << 14
)

// ErrOverflow means that a front came to hold a NaN or an infinity.
var ErrOverflow = errors.New("the factorization overflowed")

// Eliminator holds one thread's scratch space. Free it after use.
type Eliminator[T dense.Float] struct {
	Kernels *dense.Kernels[T]
	// Poll, if not nil, is called before each panel. An error from it ends the elimination.
	Poll func() error

	front *Front[T]
	out   *Factored[T]
	team  *par.Team

	panel    Panel[T]
	tops     [2][]T             // the panel's triangles while it is made, as Eliminator.strip has them
	products [2]dense.Packed[T] // L D and U D, below the panel's diagonal block
	scratch  []T
	search   search[T]
}

// Eliminate factors as many of the front's summed unknowns as have a stable pivot, and appends the
// panels to out. From row and column out.Eliminated on, the front is then the Schur complement.
// The matrix must have been scaled so that its largest entries are near 1.
//
// Most fronts need no pivoting, so each panel is first tried in the given order, at full speed, and
// tested afterwards. Only where that fails are pivots searched for, one by one.
func (e *Eliminator[T]) Eliminate(f *Front[T], out *Factored[T], team *par.Team) error {
	e.front, e.out, e.team = f, out, team
	out.Size = f.Size
	isRoot := f.Summed+f.Border == f.Size
	e.search.begin(f.Summed)
	for e.search.candidatesFrom(out.Eliminated) {
		if e.Poll != nil {
			if err := e.Poll(); err != nil {
				return err
			}
		}
		before := out.Eliminated
		found, err := e.panelInOrder()
		if !found && err == nil {
			err = e.panelBySearch()
		}
		if err != nil {
			return err
		}
		e.update()
		// Within a panel an entry is rounded one way in its row and another in its column, which can
		// leave no pivot in what is only rounding error. The last front cannot delay, so it tries afresh.
		if isRoot && out.Eliminated > before && !e.search.candidatesFrom(out.Eliminated) {
			e.search.limit = f.Summed
		}
	}
	if isRoot && out.Eliminated < f.Summed {
		return ErrOverflow // the largest entry of a finite matrix always gives a pivot
	}
	return nil
}

// panelEnd returns the end of the panel that starts at a column. It makes the panels up to limit
// about equally wide, and ends each where a group does.
func (s *Shape) panelEnd(start, limit int) int {
	panels := (limit - start + panelWidth - 1) / panelWidth
	return s.alignDown(min(limit, start+(limit-start)/panels+s.group-1))
}

// ScratchElements returns about how much scratch space eliminating a front touches, for each triangle.
func ScratchElements(size, summed int) int { return size * min(summed, panelWidth) }

// reserve returns scratch space for a panel's products, and extra elements after them.
func (e *Eliminator[T]) reserve(below, width, extra int) ([]T, error) {
	each, triangles := roundUp(below*width, cacheLine[T]()), len(e.front.Triangles)
	if need := triangles*each + extra; need > len(e.scratch) {
		e.Free()
		var err error
		if e.scratch, err = mem.Scratch[T](max(2*need, leastScratch)); err != nil {
			return nil, err
		}
	}
	for triangle := range triangles {
		e.products[triangle] = dense.Packed[T]{Data: e.scratch[triangle*each:], Rows: below, Depth: width}
	}
	return e.scratch[triangles*each:], nil
}

// teamFor returns the team if a step of so many multiply-adds is worth sharing.
func (e *Eliminator[T]) teamFor(work int) *par.Team {
	if work < parallelWork {
		return nil
	}
	return e.team
}

// Free releases the scratch space.
func (e *Eliminator[T]) Free() {
	mem.Free(e.scratch)
	e.scratch = nil
}
