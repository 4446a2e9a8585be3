package verify

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/verify/residual"
)

// quality measures a residual r = b - A x. A solution that is not finite has infinite measures.
type quality struct {
	residual float64 // ‖r‖₂ / ‖b‖₂
	normwise float64 // ‖r‖∞ / (‖A‖∞ ‖x‖∞ + ‖b‖∞)
	// rowwise is the largest |rᵢ| / (‖aᵢ‖₁ ‖x‖∞ + |bᵢ|), in the given units or the scaled ones,
	// whichever is worse. So neither a penalty row nor a large multiplier hides an error elsewhere.
	rowwise float64
	// imbalance compares r with the loads alone, which is what matters where A is singular.
	imbalance float64
}

func (q quality) consistent() bool { return q.imbalance <= policy.BalanceTolerance }

func (q quality) worse(o quality) quality {
	return quality{max(q.residual, o.residual), max(q.normwise, o.normwise), max(q.rowwise, o.rowwise), max(q.imbalance, o.imbalance)}
}

// rowsAtOnce is the length of the pieces in which the threads measure a vector.
const rowsAtOnce = 4096

// sizes are the largest of their kinds in some rows of an iterate.
type sizes struct {
	residual.Sizes
	load float64
}

func (s sizes) Join(o sizes) sizes {
	return sizes{residual.Sizes{A: max(s.A, o.A), B: max(s.B, o.B), X: max(s.X, o.X), ScaledX: max(s.ScaledX, o.ScaledX)}, max(s.load, o.load)}
}

// misfit is how far those rows are from being solved.
type misfit struct {
	residual.Errors
	imbalance float64
	motion    energy
}

func (m misfit) Join(o misfit) misfit {
	return misfit{residual.Errors{
		Largest: max(m.Largest, o.Largest), Rowwise: dense.Larger(m.Rowwise, o.Rowwise),
		SquaredR: m.SquaredR + o.SquaredR, SquaredB: m.SquaredB + o.SquaredB,
	}, max(m.imbalance, o.imbalance), energy{m.motion.Work + o.motion.Work, m.motion.Terms + o.motion.Terms}}
}

// measure computes each active iterate's residual and its quality. Collective.
func (c *Factored) measure() {
	c.findResiduals(c.active)
	for k, whole := range overRows(c, &c.sizes, (*Factored).findAllSizes) {
		c.active[k].whole = whole
	}
	misfits := overRows(c, &c.misfits, (*Factored).findAllMisfits)
	for k, it := range c.active {
		size, miss := &it.whole, &misfits[k]
		it.size, it.scaledSize, it.motion = size.X, size.ScaledX, miss.motion
		it.now = quality{math.Sqrt(ratio(miss.SquaredR, miss.SquaredB)), backwardError(miss.Largest, size.A, size.X, size.B), miss.Rowwise, miss.imbalance}
		if !dense.Finite(size.X) || !dense.Finite(miss.Largest) {
			it.now = quality{math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)}
		}
	}
}

// backwardError is the normwise one of Rigal and Gaches, from the ∞-norms of r, A, x and b.
func backwardError(r, a, x, b float64) float64 { return ratio(r, a*x+b) }

func (c *Factored) findAllSizes(lo, hi int) {
	for task := lo; task < hi; task++ {
		_, rows := c.piece(task)
		c.sizes[task] = c.findSizes(&rows)
	}
}

func (c *Factored) findAllMisfits(lo, hi int) {
	for task := lo; task < hi; task++ {
		it, rows := c.piece(task)
		c.misfits[task] = c.findMisfit(&rows, it.whole)
	}
}

// overRows has find measure each piece into a list, and returns the measure of each active iterate, joined in order over
// the pieces and then the ranks. Collective.
func overRows[T interface{ Join(T) T }](c *Factored, list *[]T, find func(c *Factored, lo, hi int)) []T {
	count := len(c.active)
	tasks := count * max(1, (len(c.active[0].r)+rowsAtOnce-1)/rowsAtOnce)
	parts := slices.Grow((*list)[:0], tasks)[:tasks]
	*list = parts
	par.ChunksOf(c.Team, c, tasks, 1, find)
	fold := func(parts []T) []T {
		for k := count; k < len(parts); k++ {
			parts[k%count] = parts[k%count].Join(parts[k])
		}
		return parts[:count]
	}
	if c.Comm.Size() == 1 {
		return fold(parts)
	}
	return fold(comm.Gather(c.Comm, fold(parts)...))
}

func (c *Factored) findResiduals(iterates []*iterate) {
	if matrix, isSparse := c.A.(*dist.Matrix); isSparse && len(iterates) >= leastTogether && c.corrector == nil {
		var r, b, x [][]float64
		for _, it := range iterates {
			r, b, x = append(r, it.r), append(b, it.b), append(x, it.x)
		}
		matrix.Residuals(c.Team, r, b, x, c.space)
		return
	}
	for _, it := range iterates {
		c.A.Residual(c.Team, it.r, it.b, it.x)
	}
}

// piece returns the iterate and the rows of a task.
func (c *Factored) piece(task int) (*iterate, residual.Rows) {
	it, lo := c.active[task%len(c.active)], task/len(c.active)*rowsAtOnce
	scaling, hi := c.facts.Scaling, min(len(it.r), lo+rowsAtOnce)
	return it, residual.Rows{
		R: it.r[lo:hi], B: it.b[lo:hi], X: it.x[lo:hi], Diagonal: c.Rows.Diagonal[lo:hi], Coupling: c.Rows.Coupling[lo:hi],
		Row: scaling.Row[lo:hi], Col: scaling.Col[lo:hi], ScaledSum: scaling.ScaledRowSum[lo:hi],
	}
}

func (c *Factored) findSizes(rows *residual.Rows) sizes {
	most := sizes{Sizes: rows.Sizes()}
	if !c.singular {
		return most
	}
	// A row's b is a load only as far as the row is tied to others: a Dirichlet row's is none.
	for i, row := range rows.Row {
		ties := rows.ScaledSum[i] - math.Abs(rows.Diagonal[i])*row*rows.Col[i]
		most.load = dense.Larger(most.load, math.Abs(rows.B[i])*row*min(1, ties))
	}
	return most
}

func (c *Factored) findMisfit(rows *residual.Rows, whole sizes) misfit {
	const leastNormal = 0x1p-1022 // a smaller x is as close as it can be when it is off by the rounding error of this
	whole.X, whole.ScaledX = max(whole.X, leastNormal), max(whole.ScaledX, leastNormal/min(1, c.leastCol))
	miss := misfit{Errors: rows.Errors(whole.Sizes)}
	if !c.singular {
		miss.motion.Work, miss.motion.Terms = rows.Energy(whole.ScaledX)
		return miss
	}
	for i, row := range rows.Row {
		force := math.Abs(rows.R[i]) * row
		if c.facts.Null == 0 { // a tiny pivot has made x huge if the load drives it, and rounding may then hide the residual
			force = max(force, roundoff*rows.ScaledSum[i]*math.Abs(rows.X[i])/rows.Col[i])
		}
		miss.imbalance = dense.Larger(miss.imbalance, ratio(force, (math.Abs(rows.B[i])+c.LeastLoad)*row+whole.load))
	}
	return miss
}

// ratio is a / b, and 0 for 0 / 0.
func ratio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return a / b
}
