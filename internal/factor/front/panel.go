package front

import (
	"math"

	"github.com/fei-go/fei-go/internal/kernel/dense"
)

// Panel is a run of consecutive pivots of one front. A large factorization has very many, so the record is small.
type Panel[T dense.Float] struct {
	Start, Width int

	// Inverse is the diagonal of D⁻¹, with 0 for a null pivot.
	Inverse []T

	storage    []T
	top, below [2]int32     // by triangle: where its trapezoid's parts are in storage
	rows       int32        // below the pivots
	searched   *pivoting[T] // nil if the pivots were taken in order
}

// pivoting is what a search for pivots adds to a panel.
type pivoting[T dense.Float] struct {
	// coupling, unless empty, has D⁻¹'s off-diagonal entry at the first pivot of each 2×2 block, and 0 elsewhere.
	coupling []T
	// swaps lists the exchanges of rows, and of columns, made after the earlier panels.
	swaps [2][]Swap
}

func (p *Panel[T]) coupling() []T {
	if p.searched == nil {
		return nil
	}
	return p.searched.coupling
}

func (p *Panel[T]) swaps(triangle int) []Swap {
	if p.searched == nil {
		return nil
	}
	return p.searched.swaps[triangle]
}

// Swap is an exchange of two places in a front.
type Swap struct{ A, B int32 }

// A panel's columns of L, or of U, are a trapezoid: a unit lower triangle with a rectangle below it. The two are the same
// for a symmetric front.

// triangle returns the entries under the diagonal, in strips of TileCols rows, the first perhaps fewer.
func (p *Panel[T]) triangle(triangle int) packedTriangle[T] {
	return p.storage[p.top[triangle]:][:strictlyLower(p.Width)]
}

// rectangle returns the rows below the pivots.
func (p *Panel[T]) rectangle(triangle int) dense.Packed[T] {
	return dense.Packed[T]{Data: p.storage[p.below[triangle]:][:int(p.rows)*p.Width], Rows: int(p.rows), Depth: p.Width}
}

// packedTriangle stores each strip by columns: first those left of its corner, and then the corner.
type packedTriangle[T dense.Float] []T

// strictlyLower returns the entries under the diagonal of a square.
func strictlyLower(n int) int { return n * (n - 1) / 2 }

// strip returns the rows lo:hi: their first lo columns, and their corner.
func (t packedTriangle[T]) strip(lo, hi int) (left dense.Block[T], corner []T) {
	all := t[strictlyLower(lo):strictlyLower(hi)]
	return dense.Block[T]{Data: all, Stride: hi - lo}, all[lo*(hi-lo):]
}

// setStrip fills the rows lo:hi from a matrix of those rows.
func (t packedTriangle[T]) setStrip(lo, hi int, from dense.Block[T]) {
	left, corner := t.strip(lo, hi)
	if n := hi - lo; from.Stride == n {
		copy(left.Data, from.Data[:lo*n])
	} else {
		for j := range lo {
			copy(left.Data[j*n:], from.Data[j*from.Stride:][:n])
		}
	}
	packCorner(corner, from.From(0, lo), hi-lo)
}

// strips cuts the rows of a triangle of the given width.
type strips struct{ width, height int }

// first returns the height of the first strip.
func (s strips) first() int { return (s.width-1)&(s.height-1) + 1 }

// downward yields the rows lo:hi of each strip.
func (s strips) downward(yield func(lo, hi int) bool) {
	for lo, hi := 0, s.first(); lo < s.width && yield(lo, hi); {
		lo, hi = hi, hi+s.height
	}
}

// upward yields the same from the last strip back.
func (s strips) upward(yield func(lo, hi int) bool) {
	for hi := s.width; hi > 0 && yield(max(0, hi-s.height), hi); {
		hi -= s.height
	}
}

// layOut points the panel's arrays into storage, and returns the elements that they take. With no
// storage it only counts.
func (p *Panel[T]) layOut(storage []T, size, triangles int) (used int) {
	p.rows, used = int32(size-p.Start-p.Width), p.Width
	for triangle := range triangles {
		below := roundUp(used+strictlyLower(p.Width), cacheLine[T]())
		p.top[triangle], p.below[triangle], used = int32(used), int32(below), below+int(p.rows)*p.Width
	}
	p.top[Upper], p.below[Upper] = p.top[triangles-1], p.below[triangles-1]
	if storage != nil {
		p.storage, p.Inverse = storage[:used], storage[:p.Width]
	}
	return roundUp(used, cacheLine[T]())
}

// Tally sums up the pivots of a factorization.
type Tally struct {
	Negative, Null int     // eigenvalues of D
	Blocks         int     // 2×2 pivots
	LogDeterminant float64 // of the size of the product of the pivots that are not null
	Flips          bool    // whether the exchanges, and any scaling, change the determinant's sign
}

// Merge adds the pivots that another has counted.
func (t *Tally) Merge(u Tally) {
	*t = Tally{t.Negative + u.Negative, t.Null + u.Null, t.Blocks + u.Blocks, t.LogDeterminant + u.LogDeterminant, t.Flips != u.Flips}
}

// Add counts the pivots of a panel.
func Add[T dense.Float](t *Tally, p *Panel[T]) {
	t.Flips = t.Flips != ((len(p.swaps(Lower))+len(p.swaps(Upper)))%2 == 1)
	coupling := p.coupling()
	fraction, exponent := 1.0, 0 // of the product of the inverses
	for j := 0; j < p.Width; j++ {
		inverse := float64(p.Inverse[j])
		if len(coupling) > 0 && coupling[j] != 0 {
			determinant := inverse*float64(p.Inverse[j+1]) - float64(coupling[j])*float64(coupling[j])
			if determinant > 0 && inverse < 0 {
				t.Negative += 2
			}
			inverse = determinant
			t.Blocks++
			j++
		}
		switch {
		case inverse == 0:
			t.Null++
			continue
		case inverse < 0:
			t.Negative++
		}
		fraction *= math.Abs(inverse)
		if fraction > 1e100 || fraction < 1e-100 {
			var shift int
			fraction, shift = math.Frexp(fraction)
			exponent += shift
		}
	}
	t.LogDeterminant -= math.Log(fraction) + float64(exponent)*math.Ln2
}
