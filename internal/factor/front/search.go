package front

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
)

// searchWidth is the number of pivots that a search gathers before the front is updated.
const searchWidth = 32

// search is the state of pivoting within one front.
//
// Candidates stand before limit. One that fails is moved behind it, and gets another turn once the
// rest have had theirs, provided that some pivot was found meanwhile.
type search[T dense.Float] struct {
	limit, summed int
	passStart     int // the number of pivots when the candidates were last renewed

	// The panel so far, by columns indexed by the front's rows: L and U, and L D and U D.
	factors, products [2]dense.Block[T]
	inverse, coupling []T
	row               []T // one row of a product
}

func (s *search[T]) begin(summed int) { s.limit, s.summed, s.passStart = summed, summed, 0 }

// candidatesFrom reports whether any candidate is left to be the pivot at place next.
func (s *search[T]) candidatesFrom(next int) bool {
	if next >= s.limit && next > s.passStart {
		s.limit, s.passStart = s.summed, next
	}
	return next < s.limit
}

// panelBySearch makes a panel by threshold pivoting. Each candidate is brought up to date with the
// panel's earlier pivots when its turn comes, so the front itself is only permuted.
func (e *Eliminator[T]) panelBySearch() error {
	f, s, p := e.front, &e.search, &e.panel
	*p = Panel[T]{Start: e.out.Eliminated, searched: new(pivoting[T])}
	end := f.NextGroup(p.Start + searchWidth - 1)
	if err := e.reserveSearch(end - p.Start + 2); err != nil {
		return err
	}
	pivot := e.generalPivot
	if f.Symmetric() {
		pivot = e.symmetricPivot
	}
	for next := p.Start; next < end && s.candidatesFrom(next); next = p.Start + p.Width {
		if !pivot(next) {
			s.limit--
			e.swapBoth(next, s.limit)
		}
	}
	return e.storeSearched()
}

func (e *Eliminator[T]) reserveSearch(width int) error {
	f, s := e.front, &e.search
	stride := roundUp(f.Size, cacheLine[T]())
	space, err := e.reserve(f.Size, width, (2*len(f.Triangles)*stride+3)*width)
	if err != nil {
		return err
	}
	take := func(n int) (array []T) {
		array, space = space[:n], space[n:]
		return array
	}
	for triangle := range f.Triangles {
		s.factors[triangle] = dense.Block[T]{Data: take(stride * width), Stride: stride}
		s.products[triangle] = dense.Block[T]{Data: take(stride * width), Stride: stride}
	}
	s.inverse, s.coupling, s.row = take(width), take(width), take(width)
	clear(s.coupling)
	return nil
}

// current returns column j of the Schur complement (or row j, for the upper triangle), indexed by place.
// It is kept as the column of the products that comes the given number after the panel's last.
func (e *Eliminator[T]) current(triangle, j, after int) []T {
	f, s, width := e.front, &e.search, e.panel.Width
	next, opposite := e.panel.Start+width, f.opposite(triangle)
	vector := s.products[triangle].From(0, width+after).Data[:f.Size]
	for i := next; i < j; i++ {
		vector[i] = f.Column(opposite, i)[j]
	}
	copy(vector[j:], f.Column(triangle, j)[j:])
	vector[j] = *f.At(j, j)
	for t := range width {
		s.row[t] = s.products[opposite].Data[j+t*s.products[opposite].Stride]
	}
	e.Kernels.SubMulVec(vector[next:], s.factors[triangle].From(next, 0), s.row[:width])
	return vector
}

// largest returns the largest size in vector[lo:hi], leaving out two places, and where it is. A NaN
// counts as largest.
func largest[T dense.Float](vector []T, lo, hi, skip, skipToo int) (size T, place int) {
	place = -1
	for i := lo; i < hi; i++ {
		if v := dense.Abs(vector[i]); !atMost(v, size) && i != skip && i != skipToo {
			size, place = v, i
			if math.IsNaN(float64(v)) {
				break
			}
		}
	}
	return size, place
}

// appendPivot ends the panel with the 1×1 pivot whose vectors are current, or a null one for 0.
func (e *Eliminator[T]) appendPivot(inverse T) {
	s, p := &e.search, &e.panel
	next := p.Start + p.Width
	for triangle := range e.front.Triangles {
		l := s.factors[triangle].From(0, p.Width).Data[next+1 : e.front.Size]
		for i, w := range s.products[triangle].From(0, p.Width).Data[next+1 : e.front.Size] {
			l[i] = w * inverse
		}
	}
	s.inverse[p.Width] = inverse
	p.Width++
}

// storeSearched moves the panel from the search's columns into its storage.
func (e *Eliminator[T]) storeSearched() error {
	f, k, s, p := e.front, e.Kernels, &e.search, &e.panel
	elements, err := e.out.propose(p, len(f.Triangles))
	if err != nil {
		return err
	}
	copy(p.Inverse, s.inverse)
	if coupling := s.coupling[:p.Width]; slices.ContainsFunc(coupling, func(entry T) bool { return entry != 0 }) {
		p.searched.coupling = slices.Clone(coupling)
	}
	end, cut := p.Start+p.Width, strips{p.Width, k.TileCols}
	for triangle := range f.Triangles {
		for lo, hi := range cut.downward {
			p.triangle(triangle).setStrip(lo, hi, s.factors[triangle].From(p.Start+lo, 0))
		}
		e.products[triangle].Rows, e.products[triangle].Depth = f.Size-end, p.Width
		k.Pack(p.rectangle(triangle), s.factors[triangle].From(end, 0).View())
		k.Pack(e.products[triangle], s.products[triangle].From(end, 0).View())
	}
	if f.Symmetric() {
		p.searched.swaps[Upper] = p.searched.swaps[Lower]
	}
	e.out.accept(p, elements)
	return nil
}
