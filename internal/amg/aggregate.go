package amg

import (
	"slices"

	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/par"
)

const (
	excluded = -1 // a node that is in no aggregate, and left to the smoother
	free     = -2 // a node that has yet to find one
)

// graph is a level's nodes with the strength of their links.
type graph struct {
	*operator
	links  []strength
	strong strength // the least strength that counts as strong
}

func (g *graph) neighbours(i int) ([]int32, []strength) {
	return g.Row(i), g.links[g.Start[i]:g.Start[i+1]]
}

// aggregate groups this rank's nodes into the nodes of the next level, and returns how many groups
// there are. It sets the group of each owned node, or excluded.
func (g *graph) aggregate(team *par.Team, m modes, group []int32) int {
	group = group[:g.owned]
	g.exclude(team, m, group)
	count := g.seed(group)
	g.attach(team, group)
	return g.sweepUp(group, count)
}

// exclude marks the nodes where the modes vanish, and the hubs: a node linked to very many others
// would make the next level dense.
func (g *graph) exclude(team *par.Team, m modes, group []int32) {
	hub := max(500, 20*g.Entries()/max(1, g.owned))
	team.Chunks(len(group), 8*nodeChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			group[i] = excluded
			if len(g.Row(i)) <= hub && slices.ContainsFunc(m.node(i), func(v float64) bool { return v != 0 }) {
				group[i] = free
			}
		}
	})
}

// seed makes an aggregate of each node whose strong neighbours are all still free, with those neighbours.
func (g *graph) seed(group []int32) int {
	count := int32(0)
	for i := range group {
		if group[i] == free && g.canSeed(group, i) {
			g.claim(group, i, g.strong, count)
			count++
		}
	}
	return int(count)
}

func (g *graph) canSeed(group []int32, i int) bool {
	cols, links := g.neighbours(i)
	company := false
	for n, j := range cols {
		if links[n] >= g.strong && int(j) < len(group) {
			if group[j] >= 0 {
				return false
			}
			company = company || group[j] == free
		}
	}
	return company
}

// claim puts node i, and its free neighbours of at least the given strength, into an aggregate.
func (g *graph) claim(group []int32, i int, least strength, aggregate int32) {
	group[i] = aggregate
	cols, links := g.neighbours(i)
	for n, j := range cols {
		if links[n] >= least && int(j) < len(group) && group[j] == free {
			group[j] = aggregate
		}
	}
}

// attach adds each free node to the seeded aggregate to which it has the strongest link.
func (g *graph) attach(team *par.Team, group []int32) {
	seeded := slices.Clone(group)
	team.Chunks(len(group), nodeChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			if seeded[i] == free {
				group[i] = g.closest(seeded, i, g.strong)
			}
		}
	})
}

// closest returns the aggregate with the strongest link to node i, of at least the given strength, or free.
func (g *graph) closest(group []int32, i int, least strength) int32 {
	cols, links := g.neighbours(i)
	best, toBeat := int32(free), least-1
	for n, j := range cols {
		if links[n] > toBeat && int(j) < len(group) && group[j] >= 0 {
			best, toBeat = group[j], links[n]
		}
	}
	return best
}

// sweepUp places the nodes that have no strong link on this rank, by their weak ones.
func (g *graph) sweepUp(group []int32, count int) int {
	for i := range group {
		if group[i] != free {
			continue
		}
		if group[i] = g.closest(group, i, 1); group[i] != free {
			continue
		}
		group[i] = excluded
		cols, links := g.neighbours(i)
		for n, j := range cols {
			if links[n] > 0 && (int(j) >= len(group) || group[j] == free) {
				g.claim(group, i, 1, int32(count))
				count++
				break
			}
		}
	}
	return count
}

// activeRanks returns the number of ranks that own something.
func activeRanks(l dist.Layout) int { return len(slices.Compact(slices.Clone(l.Offsets))) - 1 }

// onFewerRanks returns a layout of the same numbers on at most the given number of ranks. Runs of
// neighbouring ranks hand what they have to the first of their run.
func onFewerRanks(l dist.Layout, ranks int) dist.Layout {
	run := (activeRanks(l) + ranks - 1) / ranks
	counts := make([]int, len(l.Offsets))
	leader, active := 0, 0
	for r := range l.Comm.Size() {
		if owned := l.Offsets[r+1] - l.Offsets[r]; owned > 0 {
			if active%run == 0 {
				leader = r
			}
			counts[leader+1] += owned
			active++
		}
	}
	accumulate(counts)
	return dist.Layout{Comm: l.Comm, Offsets: counts}
}
