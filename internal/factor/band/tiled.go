package band

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// tileSize is the number of values in a tile, which is square and has a vector for each row.
const tileSize = lanes * lanes

// tiledLDLT factors a low profile as Uᵀ D U, by quads of four columns.
//
// A quad of U is stored by rows, from the first tile that any of its columns uses through its
// diagonal tile, which is zero on and below the diagonal. The identity pads the last quad.
type tiledLDLT struct {
	n       int
	start   []int // each quad's place in u; one more at the end
	longest int   // the most values in a quad
	flops   float64

	pivots, inverses, u []float64 // in one array
	unscaled            []float64 // the rows of D U in the quad at hand
}

func newTiled(n int, top func(j int) int) *tiledLDLT {
	f := &tiledLDLT{n: n, start: make([]int, 1, n/lanes+2)}
	for column := 0; column < n; column += lanes {
		first := column
		for j := column; j < min(n, column+lanes); j++ {
			row := top(j)
			first, f.flops = min(first, row), f.flops+float64(j-row)*float64(j-row)
		}
		size := (column + lanes - first&^(lanes-1)) * lanes
		f.start, f.longest = append(f.start, f.Entries()+size), max(f.longest, size)
	}
	return f
}

func (f *tiledLDLT) quads() int { return len(f.start) - 1 }

func (f *tiledLDLT) Entries() int      { return f.start[f.quads()] }
func (f *tiledLDLT) Bytes() int        { return 8 * (2*lanes*f.quads() + f.Entries() + f.longest) }
func (f *tiledLDLT) Flops() float64    { return f.flops }
func (f *tiledLDLT) Padded() int       { return f.n }
func (f *tiledLDLT) Pivots() []float64 { return f.pivots[:f.n] }
func (f *tiledLDLT) Shared() bool      { return false }

// top returns the first row of a quad.
func (f *tiledLDLT) top(quad int) int { return lanes*(quad+1) - (f.start[quad+1]-f.start[quad])/lanes }

// origin returns the place such that entry (i, j) of U is u[origin(j) + lanes*i].
func (f *tiledLDLT) origin(j int) int { return f.start[j/lanes+1] - tileSize*(j/lanes+1) + j%lanes }

func (f *tiledLDLT) Close() {
	mem.Free(f.pivots)
	f.pivots, f.inverses, f.u, f.unscaled = nil, nil, nil, nil
}

func (f *tiledLDLT) Reserve(team *par.Team) (err error) {
	if f.pivots != nil {
		return nil
	}
	all, err := mem.Scratch[float64](f.Bytes() / 8)
	if err != nil {
		return err
	}
	n := lanes * f.quads()
	f.pivots, f.inverses, f.u, f.unscaled = all[:n], all[n:2*n], all[2*n:][:f.Entries()], all[2*n+f.Entries():]
	pageIn(team, all)
	return nil
}

// Factor copies a few quads of the matrix into their places, and eliminates them while they are in the cache.
func (f *tiledLDLT) Factor(team *par.Team, a Columns, poll Poll) error {
	const valuesAtOnce = 32 * tileSize
	err := f.Reserve(team)
	if err != nil {
		return err
	}
	for from, to := 0, 0; from < f.quads(); from = to {
		if err = poll.at(from, f.quads()); err != nil {
			return err
		}
		for to < f.quads() && f.start[to]-f.start[from] < valuesAtOnce {
			to++
		}
		f.load(a, from, to)
		f.eliminate(from, to)
		if err = checkPivots(f.pivots, f.inverses, lanes*from, lanes*to); err != nil {
			return err
		}
	}
	return nil
}

// load copies the quads from:to of the matrix.
func (f *tiledLDLT) load(a Columns, from, to int) {
	if profile, isProfile := a.(*Profile); isProfile {
		from += profile.copyQuads(f.u[f.start[from]:f.start[to]], lanes*from, min(f.n, lanes*to)) / lanes
	}
	clear(f.u[f.start[from]:f.start[to]])
	upper, isSparse := a.(Spreader)
	for j := lanes * from; j < lanes*to; j++ {
		switch origin := f.origin(j); {
		case j >= f.n:
			f.u[origin+lanes*j] = 1
		case isSparse:
			upper.Spread(f.u[origin:], lanes, j)
		default:
			first, values := a.Column(j, f.unscaled)
			spread(f.u[origin+lanes*first:], lanes, values)
		}
	}
}

// eliminate turns the quads from:to of the matrix into those of U. Down each column,
// (D U)ᵢⱼ = Aᵢⱼ - Σₖ Uₖᵢ (D U)ₖⱼ over k < i.
func (f *tiledLDLT) eliminate(from, to int) {
	if dense.UseAVX2 {
		eliminateQuadsVector(from, to, &f.start[0], &f.u[0], &f.unscaled[0], &f.pivots[0], &f.inverses[0])
		return
	}
	for j := lanes * from; j < lanes*to; j++ {
		top, column := f.top(j/lanes), f.u[f.origin(j):]
		for i := top; i <= j; i++ {
			sum, earlier := column[lanes*i], f.u[f.origin(i):]
			for k := max(top, f.top(i/lanes)); k < i; k++ {
				sum -= earlier[lanes*k] * f.unscaled[k-top]
			}
			if i < j {
				f.unscaled[i-top], column[lanes*i] = sum, sum*f.inverses[i]
			} else {
				f.pivots[j], f.inverses[j], column[lanes*j] = sum, 1/sum, 0
			}
		}
	}
}

// Solve takes all the vectors through each quad together. So U is read once, and while one vector
// waits for its last result the processor can work on the next.
func (f *tiledLDLT) Solve(vectors ...[]float64) {
	if len(vectors) == 0 {
		return
	}
	for _, x := range vectors {
		_ = x[:f.n:len(x)]
	}
	f.forward(vectors)
	for _, x := range vectors {
		floats.Mul(x[:f.n], f.inverses[:f.n])
	}
	f.backward(vectors)
}

func (f *tiledLDLT) SolveTransposed(vectors ...[]float64) { f.Solve(vectors...) }

// forward multiplies the vectors by U⁻ᵀ.
func (f *tiledLDLT) forward(vectors [][]float64) {
	done := vectorPart(f.n)
	if done > 0 {
		forwardQuadsVector(done/lanes, &f.start[0], &f.u[0], vectors)
	}
	for j := done; j < f.n; j++ {
		column := f.u[f.origin(j):]
		for _, x := range vectors {
			for i := f.top(j / lanes); i < j; i++ {
				x[j] -= column[lanes*i] * x[i]
			}
		}
	}
}

// backward multiplies the vectors by U⁻¹.
func (f *tiledLDLT) backward(vectors [][]float64) {
	left := vectorPart(f.n)
	for j := f.n - 1; j >= left; j-- {
		column := f.u[f.origin(j):]
		for _, x := range vectors {
			for i := f.top(j / lanes); i < j; i++ {
				x[i] -= column[lanes*i] * x[j]
			}
		}
	}
	if left > 0 {
		backwardQuadsVector(left/lanes, &f.start[0], &f.u[0], vectors)
	}
}
