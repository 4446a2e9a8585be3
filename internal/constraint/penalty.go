package constraint

import (
	"cmp"
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/par"
)

// heavy is the ratio to the model's own stiffness from which a penalty is eliminated.
const heavy = 100

// penaltyCandidates returns the rows that hold one heavy penalty P w wᵀ. Such a row is, but for the
// model's own stiffness, the constraint wᵀu = 0, and its own unknown is the slave.
func penaltyCandidates(team *par.Team, a *dist.Matrix, rows *krylov.Rows) []candidate {
	found := make([][]candidate, a.Owned()/rowChunk+1)
	team.Chunks(a.Owned(), rowChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			if rows.Diagonal[i] <= heavy*rows.Typical || rows.Coupling[i] == 0 {
				continue
			}
			self := int32(a.First() + i)
			terms := heavyPart(nonzeros(a, i), rows.Typical)
			slave := slices.IndexFunc(terms, func(t term) bool { return t.col == self })
			if slave >= 0 && math.Abs(terms[0].val) <= rows.Diagonal[i]/weakestSlave && rankOne(a, terms, slave) {
				// A slave has no penalty but its own, so it has fewer heavy terms than a shared master.
				priority := float64(mostTerms+1-len(terms))*0x1p32 + float64(self)
				found[lo/rowChunk] = append(found[lo/rowChunk], candidate{terms, slave, -1, priority})
			}
		}
	})
	return slices.Concat(found...)
}

// heavyPart returns the terms above the widest gap in magnitude, the largest first, or nil if no gap
// is heavy. Nothing counts as lighter than the typical stiffness.
func heavyPart(terms []term, typical float64) []term {
	slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(math.Abs(b.val), math.Abs(a.val)) })
	count, widest := 0, float64(heavy)
	for k, t := range terms[:min(len(terms), mostTerms)] {
		next := typical
		if k+1 < len(terms) {
			next = max(next, math.Abs(terms[k+1].val))
		}
		if gap := math.Abs(t.val) / next; gap >= widest {
			count, widest = k+1, gap
		}
	}
	return terms[:count]
}

// rankOne reports whether the masters are coupled to one another as P w wᵀ would couple them, as far
// as the owned rows show. A stiff inclusion fails this.
func rankOne(a *dist.Matrix, terms []term, slave int) bool {
	for p, j := range terms {
		row := int(j.col) - a.First()
		if p == slave || row < 0 || row >= a.Owned() {
			continue
		}
		for _, k := range terms {
			if a.Local.At(row, int(k.col))/(j.val/terms[slave].val*k.val) < 0.5 {
				return false
			}
		}
	}
	return true
}
