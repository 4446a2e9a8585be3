package floating

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/par"
)

// parts are the sets of equations that nonzeros connect, over all ranks.
type parts struct {
	layout dist.Layout
	of     []int32 // by owned equation: its part, or -1 if its row has nothing off the diagonal
	labels []int32 // by part: its lowest global equation
}

// forest is a union-find structure over places.
type forest []int32

func (f forest) root(p int32) int32 {
	for f[p] != p {
		f[p] = f[f[p]]
		p = f[p]
	}
	return p
}

func (f forest) join(p, q int) {
	if f[p] != f[q] {
		a, b := f.root(int32(p)), f.root(int32(q))
		f[max(a, b)] = min(a, b)
	}
}

// findParts is collective.
func findParts(team *par.Team, a *dist.Matrix, rows *krylov.Rows) *parts {
	f := connect(team, a, rows)
	label := spreadLabels(a, f)
	p := &parts{layout: a.Layout, of: make([]int32, a.Owned())}
	numbers := map[int32]int32{}
	for i, last := 0, int32(-1); i < a.Owned(); i++ {
		if p.of[i] = -1; rows.Coupling[i] == 0 {
			continue
		}
		if own := label[f.root(int32(i))]; last < 0 || own != p.labels[last] {
			var known bool
			if last, known = numbers[own]; !known {
				last = int32(len(p.labels))
				numbers[own], p.labels = last, append(p.labels, own)
			}
		}
		p.of[i] = last
	}
	return p
}

// connect joins the owned equations and the ghosts. Two entries of each row usually show that all
// hang together, which saves reading the rest.
func connect(team *par.Team, a *dist.Matrix, rows *krylov.Rows) forest {
	n := a.Owned()
	f := make(forest, n+len(a.Halo.Ghosts))
	for p := range f {
		f[p] = int32(p)
	}
	ends := make([][2]int32, n)
	team.Chunks(n, rowChunk, func(_, lo, hi int) {
		first := int32(a.First())
		for i := lo; i < hi; i++ {
			cols, vals := a.OwnedRow(i)
			for len(vals) > 0 && vals[0] == 0 {
				cols, vals = cols[1:], vals[1:]
			}
			for len(vals) > 0 && vals[len(vals)-1] == 0 {
				vals = vals[:len(vals)-1]
			}
			if ends[i] = [2]int32{int32(i), int32(i)}; len(vals) > 0 {
				ends[i] = [2]int32{cols[0] - first, cols[len(vals)-1] - first}
			}
		}
	})
	for i, end := range ends {
		f.join(i, int(end[0]))
		f.join(i, int(end[1]))
	}
	for _, row := range a.Border {
		a.GhostEntries(row, func(entry, g int) {
			if a.Local.Val[entry] != 0 {
				f.join(row.Row, n+g)
			}
		})
	}
	if f.joinsAll(rows) {
		return f
	}
	for i := range n {
		cols, vals := a.OwnedRow(i)
		for k, j := range cols {
			if vals[k] != 0 {
				f.join(i, int(j)-a.First())
			}
		}
	}
	return f
}

// joinsAll reports whether the coupled rows are in one set.
func (f forest) joinsAll(rows *krylov.Rows) bool {
	only := int32(-1)
	for i, coupling := range rows.Coupling {
		if coupling == 0 {
			continue
		}
		root := f.root(int32(i))
		if only >= 0 && root != only {
			return false
		}
		only = root
	}
	return true
}

// spreadLabels returns, by root, the lowest global equation of its part. Collective.
func spreadLabels(a *dist.Matrix, f forest) []int32 {
	n := a.Owned()
	label := make([]int32, len(f))
	for p := range label {
		if label[p] = math.MaxInt32; p < n {
			label[p] = int32(a.First() + p)
		}
	}
	if a.Comm.Size() == 1 {
		return label
	}
	mine := make([]int32, len(f))
	for changed := true; comm.Any(a.Comm, changed); {
		changed = false
		lower := func(p int, to []int32) {
			if root := f.root(int32(p)); to[0] < label[root] {
				label[root], changed = to[0], true
			}
		}
		for p := range mine {
			mine[p] = label[f.root(int32(p))]
		}
		dist.Return(a.Halo, mine[n:], 1, lower)
		dist.Fill(a.Halo, mine[:n], mine[n:], 1, nil)
		for p := n; p < len(f); p++ {
			lower(p, mine[p:])
		}
	}
	return label
}

// sum returns, by part, the width sums that add builds up over its equations on all ranks. Collective.
func (p *parts) sum(width int, add func(i int, sums []float64)) [][]float64 {
	sums := make([][]float64, len(p.labels))
	for part := range sums {
		sums[part] = make([]float64, width)
	}
	for i, part := range p.of {
		if part >= 0 {
			add(i, sums[part])
		}
	}

	// The owner of a part's label adds up what it is sent, and answers in the same places.
	c := p.layout.Comm
	outgoing := make([][]float64, c.Size())
	for part, label := range p.labels {
		owner := p.layout.Owner(int(label))
		outgoing[owner] = append(append(outgoing[owner], float64(label)), sums[part]...)
	}
	incoming, totals := comm.Deliver(c, outgoing), map[float64][]float64{}
	eachRecord := func(visit func(label float64, values []float64)) {
		for _, message := range incoming {
			for ; len(message) > 0; message = message[1+width:] {
				visit(message[0], message[1:1+width])
			}
		}
	}
	eachRecord(func(label float64, values []float64) {
		if total := totals[label]; total != nil {
			floats.Add(total, values)
		} else {
			totals[label] = values
		}
	})
	eachRecord(func(label float64, values []float64) { copy(values, totals[label]) })
	answers := comm.Deliver(c, incoming)
	for part, label := range p.labels {
		owner := p.layout.Owner(int(label))
		sums[part], answers[owner] = answers[owner][1:1+width], answers[owner][1+width:]
	}
	return sums
}
