package multifrontal

import (
	"math/bits"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// positionSet is a set of bits that lists its members in order without reading its empty words.
type positionSet struct {
	words []uint64
	used  []int32 // the words that are not 0
}

func (p *positionSet) has(position int32) bool { return p.words[position>>6]>>(position&63)&1 != 0 }

func (p *positionSet) add(position int32) {
	word := &p.words[position>>6]
	if *word == 0 {
		p.used = append(p.used, position>>6)
	}
	*word |= 1 << (position & 63)
}

// drain empties the set into a list of its size.
func (p *positionSet) drain(list []int32) {
	slices.Sort(p.used)
	k := 0
	for _, w := range p.used {
		for word := p.words[w]; word != 0; word, k = word&(word-1), k+1 {
			list[k] = w<<6 + int32(bits.TrailingZeros64(word))
		}
		p.words[w] = 0
	}
	p.used = p.used[:0]
}

// findContributions is the symbolic factorization. The rows of a contribution block are the later ones among the
// children's, and among the neighbours of the pivots.
func (an *Analysis) findContributions(g *sparse.Graph, vertexOf, firstPosition []int32, team *par.Team) {
	sets := make([]*positionSet, team.Size())
	an.newSchedule(listing, team.Size(), nil).upward(team, func(h hand, s int32) {
		if sets[h.worker] == nil {
			sets[h.worker] = &positionSet{words: make([]uint64, len(an.cols.perm)/64+1)}
		}
		set, node := sets[h.worker], &an.supernodes[s]
		first, end := int32(node.first), int32(node.first+node.pivots)
		for _, child := range an.children(node) {
			for _, position := range an.rowsBelow(&an.supernodes[child]) {
				if position >= end {
					set.add(position)
				}
			}
		}
		for pivot := first; pivot < end; {
			v := vertexOf[an.cols.perm[pivot]]
			for _, u := range g.Neighbours(int(v)) {
				if position := firstPosition[u]; position >= end && !set.has(position) {
					for k := range g.Weight[u] {
						set.add(position + k)
					}
				}
			}
			pivot += g.Weight[v]
		}
		rows := an.rowsBelow(node)
		set.drain(rows)
		for _, child := range an.children(node) {
			places, below := an.places(&an.supernodes[child]), 0
			for k, position := range an.rowsBelow(&an.supernodes[child]) {
				if position < end {
					places[k] = position - first
					continue
				}
				if rows[below] != position {
					skipped, _ := slices.BinarySearch(rows[below:], position)
					below += skipped
				}
				places[k], below = int32(node.pivots+below), below+1
			}
		}
	}, nil)
}

func (an *Analysis) rowsBelow(node *supernode) []int32 {
	return an.contributionRows[node.contributionStart:][:node.contribution]
}
