package factor

import (
	"github.com/fei-go/fei-go/internal/factor/band"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// permutation is a matrix's equations in some order.
type permutation struct {
	order, position []int32 // both nil for the order given
	decoupled       int     // so many come last, and their stored zeros are ignored
	ascending       bool    // the others keep the order given
}

func (m *permutation) equation(k int) int {
	if m.order == nil {
		return k
	}
	return int(m.order[k])
}

func (m *permutation) place(equation int32) int {
	if m.position == nil {
		return int(equation)
	}
	return int(m.position[equation])
}

// gather sets to to x, in this order.
func (m *permutation) gather(to, x []float64) {
	if m.order == nil {
		copy(to, x)
	}
	for k, i := range m.order {
		to[k] = x[i]
	}
}

// scatter is the inverse of gather.
func (m *permutation) scatter(x, from []float64) {
	if m.order == nil {
		copy(x, from)
	}
	for k, i := range m.order {
		x[i] = from[k]
	}
}

// extent returns the first and last column of row k, with its diagonal.
func (m *permutation) extent(a *sparse.CSR, k int) (first, last int) {
	cols, _ := a.Row(m.equation(k))
	coupled := a.Rows - m.decoupled
	if k >= coupled {
		return k, k
	}
	if m.order == nil || m.ascending {
		for len(cols) > 0 && m.place(cols[0]) >= coupled {
			cols = cols[1:]
		}
		for len(cols) > 0 && m.place(cols[len(cols)-1]) >= coupled {
			cols = cols[:len(cols)-1]
		}
		if len(cols) == 0 {
			return k, k
		}
		return min(k, m.place(cols[0])), max(k, m.place(cols[len(cols)-1]))
	}
	first, last = k, k
	for _, j := range cols {
		if place := int(m.position[j]); place < coupled {
			first, last = min(first, place), max(last, place)
		}
	}
	return first, last
}

// top returns the first column of row k, with less work than extent.
func (m *permutation) top(a *sparse.CSR, k int) int {
	cols, _ := a.Row(m.equation(k))
	if len(cols) == 0 || k >= a.Rows-m.decoupled {
		return k
	}
	if m.order == nil {
		return min(k, int(cols[0]))
	}
	first := int32(k)
	for _, j := range cols {
		if first = min(first, m.position[j]); m.ascending && int(first) < k {
			break
		}
	}
	return int(first)
}

// permutedRows gives the rows of a matrix in some order as band.Columns: whole, or up to the diagonal.
type permutedRows struct {
	permutation
	a         *sparse.CSR
	diagonal  []float64
	symmetric bool
}

func (m *permutedRows) Column(k int, scratch []float64) (int, []float64) {
	first, last := m.extent(m.a, k)
	if m.symmetric {
		last = k
	}
	row := scratch[:last+1-first]
	clear(row)
	cols, vals := m.a.Row(m.equation(k))
	for c, j := range cols {
		if at := m.place(j) - first; uint(at) < uint(len(row)) {
			row[at] = vals[c]
		}
	}
	return first, row
}

func (m *permutedRows) Spread(to []float64, stride, k int) {
	i := m.equation(k)
	cols, vals := m.a.Row(i)
	switch position := m.position; {
	case position == nil:
		for c := 0; c < len(cols) && int(cols[c]) < i; c++ {
			to[stride*int(cols[c])] = vals[c]
		}
	case k >= len(position)-m.decoupled:
	case m.ascending:
		for c := 0; c < len(cols) && int(cols[c]) < i; c++ {
			to[stride*min(int(position[cols[c]]), k)] = vals[c]
		}
	default: // later entries land on the diagonal, which saves a branch that cannot be predicted
		for c, v := range vals[:len(cols)] {
			past := int(position[cols[c]]) - k
			to[stride*(k+past&(past>>63))] = v // the compiler would branch for min
		}
	}
	to[stride*k] = m.diagonal[i]
}

// plan returns empty factors for the matrix in this order.
func (m *permutation) plan(a *sparse.CSR, symmetric bool) band.Factors {
	if symmetric {
		return band.PlanLDLT(a.Rows, func(k int) int { return m.top(a, k) })
	}
	left, right := 0, 0
	for k := range a.Rows {
		first, last := m.extent(a, k)
		left, right = max(left, k-first), max(right, last-k)
	}
	return band.PlanLU(a.Rows, right, left)
}

func reserveCuthillMcKee(equations, entries int) (release func(), err error) {
	const heapPerEquation, heapPerEntry = 60, 16 // of the graph, and of the search
	return mem.Reserve("ordering the band", heapPerEquation*int64(equations)+heapPerEntry*int64(entries))
}

func cuthillMcKee(a *sparse.CSR) (permutation, error) {
	release, err := reserveCuthillMcKee(a.Rows, a.Entries())
	if err != nil {
		return permutation{}, err
	}
	defer release()
	m := permutation{order: order.ReverseCuthillMcKee(order.Adjacency(a))}
	m.position = order.Inverse(m.order, nil)
	return m, nil
}

// decoupledLast returns the order given, but for the marked equations, if they are enough to pay for moving them.
func decoupledLast(marked []bool) (m permutation) {
	for _, isDecoupled := range marked {
		if isDecoupled {
			m.decoupled++
		}
	}
	n := len(marked)
	if m.decoupled <= n/policy.EquationsPerDecoupled {
		return permutation{}
	}
	both := make([]int32, 2*n)
	m.order, m.position, m.ascending = both[:n], both[n:], true
	coupled, decoupled := int32(0), int32(n-m.decoupled)
	for i, isDecoupled := range marked {
		next := &coupled
		if isDecoupled {
			next = &decoupled
		}
		m.order[*next], m.position[i] = int32(i), *next
		*next++
	}
	return m
}

// byNodes returns the reverse Cuthill-McKee order of a graph from order.Compress.
func byNodes(g *sparse.Graph, vertexOf []int32) permutation {
	n := len(vertexOf)
	m := permutation{order: make([]int32, n), position: make([]int32, n), decoupled: n}
	order.Expand(g, vertexOf, order.ReverseCuthillMcKee(g), m.order, m.position)
	for _, weight := range g.Weight {
		m.decoupled -= int(weight)
	}
	return m
}
