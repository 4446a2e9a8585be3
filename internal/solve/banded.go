package solve

import (
	"errors"
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/band"
	"github.com/fei-go/fei-go/internal/dense"
	"github.com/fei-go/fei-go/internal/direct"
	"github.com/fei-go/fei-go/internal/mem"
	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/par"
	"github.com/fei-go/fei-go/internal/sparse"
)

// growthLimit bounds the scaled pivots of a skyline. Past it, the factors are too far from the matrix
// to show whether that is singular.
const growthLimit = 1e6

// bandFactors is a band.LU or a band.LDLT.
type bandFactors interface {
	Reserve() (prepare func(*par.Team), err error)
	Factor(team *par.Team, a band.Columns, poll band.Poll) error
	Solve(vectors ...[]float64)
	Pivots() []float64
	Padded() int
	Entries() int
	Bytes() int
	Flops() float64
	Close()
}

// banded is band LU or skyline LDLᵀ, on one rank. Its LU is of Aᵀ, whose columns are the rows at hand.
type banded struct {
	symmetric bool
	numbering numbering
	factors   bandFactors
	held      int64
	space     []float64 // for solveBy
}

// numbering is a matrix's equations in some order.
type numbering struct {
	order, position []int32 // both nil for the order given
}

func (m numbering) equation(k int) int {
	if m.order == nil {
		return k
	}
	return int(m.order[k])
}

func (m numbering) place(equation int32) int {
	if m.position == nil {
		return int(equation)
	}
	return int(m.position[equation])
}

// extent returns the first and last column of row k, with its diagonal.
func (m numbering) extent(a *sparse.CSR, k int) (first, last int) {
	cols, _ := a.Row(m.equation(k))
	first, last = k, k
	if m.order == nil && len(cols) > 0 {
		return min(k, int(cols[0])), max(k, int(cols[len(cols)-1]))
	}
	for _, j := range cols {
		first, last = min(first, m.place(j)), max(last, m.place(j))
	}
	return first, last
}

// plan returns empty factors for the matrix in this order.
func (m numbering) plan(a *sparse.CSR, symmetric bool) bandFactors {
	if symmetric {
		return band.NewLDLT(dense.Best[float64](), a.Rows, func(k int) int {
			first, _ := m.extent(a, k)
			return first
		})
	}
	left, right := 0, 0
	for k := range a.Rows {
		first, last := m.extent(a, k)
		left, right = max(left, k-first), max(right, last-k)
	}
	return band.NewLU(dense.Best[float64](), a.Rows, right, left)
}

// Analyze takes the reverse Cuthill-McKee order, unless the given one is as good or cheap enough.
func (e *banded) Analyze(r *Request) (plan Plan, err error) {
	a := r.A.Local
	if plan.Fresh = r.NewPattern || e.factors == nil; plan.Fresh {
		e.Free()
		if e.factors = e.numbering.plan(a, e.symmetric); !isNarrow(e.factors, a.Entries()) {
			better, err := cuthillMcKee(a)
			if err != nil {
				e.Free()
				return plan, err
			}
			if factors := better.plan(a, e.symmetric); factors.Entries() < e.factors.Entries() {
				e.numbering, e.factors = better, factors
			}
		}
	}
	plan.Cost, plan.Held = bandCost(e.factors), e.held
	return plan, nil
}

// isNarrow reports whether factoring takes less time than looking for a better order would, in a
// matrix of the given number of entries.
func isNarrow(f bandFactors, entries int) bool {
	entries += 1000 // the fixed costs of an analysis
	return f.Flops() <= 1000*float64(entries) && f.Entries() <= 20*entries
}

func bandCost(f bandFactors) direct.Cost {
	return direct.Cost{Entries: int64(f.Entries()), Flops: f.Flops(), Bytes: int64(f.Bytes())}
}

func cuthillMcKee(a *sparse.CSR) (numbering, error) {
	t, err := a.Transpose()
	if err != nil {
		return numbering{}, err
	}
	defer t.Free()
	adjacent, err := mem.Alloc[int32](2 * a.Entries())
	if err != nil {
		return numbering{}, err
	}
	defer mem.Free(adjacent)
	g := &sparse.Graph{Start: make([]int, a.Rows+1), Adj: adjacent[:0], Weight: slices.Repeat([]int32{1}, a.Rows)}
	listedBy := slices.Repeat([]int32{-1}, a.Rows)
	for v := range int32(a.Rows) {
		listedBy[v] = v
		for _, m := range [2]*sparse.CSR{a, t} {
			cols, _ := m.Row(int(v))
			for _, u := range cols {
				if listedBy[u] != v {
					listedBy[u], g.Adj = v, append(g.Adj, u)
				}
			}
		}
		g.Start[v+1] = len(g.Adj)
	}
	m := numbering{order.ReverseCuthillMcKee(g), listedBy}
	for k, v := range m.order {
		m.position[v] = int32(k)
	}
	return m, nil
}

func (e *banded) Factor(r *Request) (Facts, error) {
	a, m := r.A.Local, e.numbering
	err := e.factors.Factor(r.Team, func(k int, scratch []float64) (int, []float64) {
		first, last := m.extent(a, k)
		if e.symmetric {
			last = k
		}
		row := scratch[:last+1-first]
		clear(row)
		cols, vals := a.Row(m.equation(k))
		for c, j := range cols {
			if place := m.place(j); place <= last {
				row[place-first] = vals[c]
			}
		}
		return first, row
	}, r.Poll)
	if pivot, bad := errors.AsType[*band.PivotError](err); bad {
		return Facts{}, failed(Inaccurate, "the pivot of equation %d is %g", m.equation(pivot.Equation), pivot.Pivot)
	} else if err != nil {
		return Facts{}, err
	}
	e.held = int64(e.factors.Bytes())
	if e.symmetric {
		scaling, _ := r.Survey.Scaling(r.A, r.Team)
		scale := scaling.Row
		if k, growth := largestPivot(e.factors, func(k int) float64 { return scale[m.equation(k)] * scale[m.equation(k)] }); growth > growthLimit {
			return Facts{}, failed(Inaccurate, "the matrix needs pivoting: the pivot of equation %d grew %.0e times", m.equation(k), growth)
		}
	}
	return Facts{Summary: summarizeBand(e.factors, e.symmetric)}, nil
}

// largestPivot returns the step with the largest scaled pivot, and its size.
func largestPivot(f bandFactors, scale func(k int) float64) (step int, size float64) {
	for k, pivot := range f.Pivots() {
		if scaled := math.Abs(pivot) * scale(k); scaled > size {
			step, size = k, scaled
		}
	}
	return step, size
}

func summarizeBand(f bandFactors, symmetric bool) direct.Summary {
	s := direct.Summary{Entries: int64(f.Entries()), Flops: f.Flops()}
	product := 1.0
	for _, pivot := range f.Pivots() {
		if pivot < 0 {
			s.Negative++
		}
		// A logarithm is slow, so it is taken only when the product would leave the range.
		if next := product * math.Abs(pivot); next > 0x1p-900 && next < 0x1p900 {
			product = next
		} else {
			s.LogDeterminant, product = s.LogDeterminant+math.Log(product), math.Abs(pivot)
		}
	}
	s.LogDeterminant += math.Log(product)
	s.Sign, s.Definite = 1-2*(s.Negative%2), symmetric && s.Negative == 0
	return s
}

func (e *banded) Solve(team *par.Team, vectors ...[]float64) error {
	if lu, transposed := e.factors.(*band.LU); transposed {
		return e.solveBy(lu.SolveTransposed, team, vectors)
	}
	return e.solveBy(e.factors.Solve, team, vectors)
}

func (e *banded) SolveTransposed(team *par.Team, x []float64) error {
	return e.solveBy(e.factors.Solve, team, [][]float64{x})
}

// solveBy shares the vectors among the threads. It calls substitute on copies, renumbered and padded.
func (e *banded) solveBy(substitute func(...[]float64), team *par.Team, vectors [][]float64) (err error) {
	padded := e.factors.Padded()
	if need := padded * len(vectors); need > len(e.space) {
		mem.Free(e.space)
		if e.space, err = mem.Alloc[float64](need); err != nil {
			return err
		}
	}
	copies := make([][]float64, len(vectors))
	team.Chunks(len(vectors), max(1, (len(vectors)+team.Size()-1)/team.Size()), func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			x, work := vectors[v], e.space[v*padded:][:padded]
			for k := range x {
				work[k] = x[e.numbering.equation(k)]
			}
			clear(work[len(x):])
			copies[v] = work
		}
		substitute(copies[lo:hi]...)
		for v := lo; v < hi; v++ {
			for k, value := range copies[v][:len(vectors[v])] {
				vectors[v][e.numbering.equation(k)] = value
			}
		}
	})
	return nil
}

func (e *banded) Free() {
	if e.factors != nil {
		e.factors.Close()
	}
	mem.Free(e.space)
	*e = banded{symmetric: e.symmetric}
}
