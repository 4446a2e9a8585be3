package multifrontal

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/order"
	"github.com/fei-go/fei-go/internal/sys/par"
)

const (
	weakLimit = 0.01 // the scaled size under which an entry makes a poor pivot
	soundTie  = 0.2  // an entry of this size leaves its square on a weak diagonal, which is then enough
)

const nobody = -1

// pairing gives each equation with a weak diagonal, such as a Lagrange multiplier, a partner to
// which it is strongly tied. With or after its partner it makes a stable pivot, and so is not delayed.
type pairing struct {
	weak     []bool
	partner  []int32
	unpaired int // weak equations with no partner
}

// pairWeakEquations returns nil if no equation is weak.
func pairWeakEquations(m *Matrix, team *par.Team) *pairing {
	p := &pairing{weak: make([]bool, m.a.Rows)}
	p.unpaired = int(team.Sum(m.a.Rows, itemsPerTask, func(lo, hi int) (count float64) {
		for i := int32(lo); i < int32(hi); i++ {
			if !m.decoupled[i] && m.size(i, i) < weakLimit {
				p.weak[i] = true
				count++
			}
		}
		return count
	}))
	if p.unpaired == 0 {
		return nil
	}
	p.partner = nobodies(m.a.Rows)
	// Taking the edges of the matching's cycles in turn leaves out at most one equation of each.
	visited := make([]bool, len(m.matched))
	for start := range int32(len(m.matched)) {
		for i := start; i != nobody && !visited[i]; i = m.matched[i] {
			visited[i] = true
			if j := m.matched[i]; j != nobody && (p.weak[i] || p.weak[j]) && p.tie(m, i, j) >= weakLimit {
				p.join(i, j)
			}
		}
	}
	for i := range int32(m.a.Rows) {
		if p.weak[i] {
			p.joinStrongest(m, i)
		}
	}
	return p
}

func (p *pairing) areFree(m *Matrix, i, j int32) bool {
	return i != j && p.partner[i] == nobody && p.partner[j] == nobody && !m.decoupled[j]
}

// tie returns how strongly two equations are tied, or 0 unless both are free to pair.
func (p *pairing) tie(m *Matrix, i, j int32) float64 {
	if !p.areFree(m, i, j) {
		return 0
	}
	return math.Sqrt(m.size(i, j) * m.size(j, i))
}

func (p *pairing) joinStrongest(m *Matrix, i int32) {
	best, strongest := int32(nobody), weakLimit
	cols, vals := m.a.Row(int(i))
	for k, j := range cols {
		tie := math.Abs(vals[k]) * m.Row[i] * m.Col[j]
		if !m.symmetric { // looking up the mirror is slow
			tie = p.tie(m, i, j)
		}
		if tie > strongest && p.areFree(m, i, j) {
			best, strongest = j, tie
		}
	}
	if best != nobody {
		p.join(i, best)
	}
}

func (p *pairing) join(i, j int32) {
	p.partner[i], p.partner[j] = j, i
	for _, member := range [2]int32{i, j} {
		if p.weak[member] {
			p.unpaired--
		}
	}
}

// merge joins the vertices of partners that are both weak, and so need a 2×2 pivot, and renumbers vertexOf.
// A vertex that has taken in another stays where it is, so groups do not chain.
func (p *pairing) merge(g *sparse.Graph, vertexOf []int32) *sparse.Graph {
	host := nobodies(g.Vertices())
	for i, j := range p.partner {
		if j == nobody || !p.weak[i] || !p.weak[j] || host[vertexOf[i]] != nobody {
			continue
		}
		if host[vertexOf[j]] == nobody {
			host[vertexOf[j]] = vertexOf[j]
		}
		host[vertexOf[i]] = host[vertexOf[j]]
	}
	return order.Merge(g, host, vertexOf)
}

// postpone moves each other weak equation behind a sound one that is tied to it. It takes the
// earliest that is free: a partner fixed before the ordering would widen the separators.
func (p *pairing) postpone(m *Matrix, vertices, vertexOf []int32) {
	position := order.Inverse(vertices, nil)
	place := func(i int32) int32 { return position[vertexOf[i]] }
	_, waiting := order.Buckets(len(p.weak), len(vertices), nil, func(i int) int32 {
		if j := p.partner[i]; !p.weak[i] || j != nobody && p.weak[j] {
			return nobody
		}
		return place(int32(i))
	})
	after, taken, moved := nobodies(len(vertices)), make([]bool, len(p.weak)), false
	for _, i := range waiting {
		cols, vals := m.a.Row(int(i))
		partner := int32(nobody)
		for k, j := range cols {
			if !taken[j] && !p.weak[j] && !m.decoupled[j] && math.Abs(vals[k])*m.Row[i]*m.Col[j] >= soundTie &&
				(partner == nobody || place(j) < place(partner)) {
				partner = j
			}
		}
		if partner == nobody {
			partner = p.partner[i]
		}
		if partner != nobody {
			taken[partner] = true
			if place(partner) > place(i) {
				after[place(i)], moved = max(after[place(i)], place(partner)), true
			}
		}
	}
	if !moved {
		return
	}
	_, sorted := order.Buckets(len(vertices), 2*len(vertices), nil, func(k int) int32 { return max(2*int32(k), 2*after[k]+1) })
	for k, old := range sorted {
		sorted[k] = vertices[old]
	}
	copy(vertices, sorted)
}

// matchedRows returns the row to put against each column, so that the diagonal is the matching.
// Rows and columns that the matching left out take each other in order.
func matchedRows(m *Matrix) []int32 {
	rowOf := nobodies(m.a.Rows)
	var spare []int32
	for i, j := range m.matched {
		switch {
		case m.decoupled[i]:
			rowOf[i] = int32(i)
		case j == nobody:
			spare = append(spare, int32(i))
		default:
			rowOf[j] = int32(i)
		}
	}
	for j := range rowOf {
		if rowOf[j] == nobody {
			rowOf[j], spare = spare[0], spare[1:]
		}
	}
	return rowOf
}

// permutedPattern returns the pattern whose row j is row rowOf[j] of a. Free it after use.
func permutedPattern(a *sparse.CSR, rowOf []int32) (*sparse.CSR, error) {
	permuted, err := sparse.NewCSR(a.Rows, a.Cols, a.Entries())
	if err != nil {
		return nil, err
	}
	for j, i := range rowOf {
		cols, _ := a.Row(int(i))
		permuted.Start[j+1] = permuted.Start[j] + copy(permuted.Col[permuted.Start[j]:], cols)
	}
	return permuted, nil
}

func nobodies(n int) []int32 { return slices.Repeat([]int32{nobody}, n) }
