package amg

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/amg/kernel"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/par"
)

// stage is a level's matrix and modes in float64, which last only until the next level is made.
type stage struct {
	a      *operator
	modes  modes
	where  positions
	memory arena
}

// descend completes level l, whose scale is set, from its stage. It returns the next stage, whose
// matrix is nil if there is nothing to coarsen. The caller frees it, even after an error. Collective.
func (h *Hierarchy) descend(team *par.Team, l *level, s *stage) (*stage, error) {
	next := &stage{}
	degree, theta := int(tune("degree", 2)), tune("theta", 0.005)
	if l != h.levels[0] {
		degree, theta = int(tune("cdegree", 4)), tune("ctheta", 0.01)
	}
	theta *= math.Sqrt(float64(l.size))
	g := graph{s.a, alloc[strength](&s.memory, s.a.Entries()), strengthOf(float32(theta * theta))}
	t := &tentative{fine: s.modes, group: alloc[int32](&s.memory, s.a.seen())}
	if err := agree(l.Comm, &s.memory); err != nil {
		return next, err
	}
	l.convert(team, s.a, g.links)
	if err := l.chooseSmoother(team, s.a, h.options.Symmetric, degree); err != nil {
		return next, err
	}
	if s.where != nil {
		share(l.numbering, s.where, 3)
	}
	g.weakenLong(team, s.where)
	if !h.group(team, g, t) {
		return next, nil
	}
	k := s.modes.Modes
	t.inverses = alloc[float64](&s.memory, t.coarse.seen()*k*k)
	coarseModes := newModes(kernel.Shape{Size: k, Modes: k}, t.coarse.seen(), &s.memory)
	l.coarse, l.modes, l.transfer = t.coarse, k, alloc[float32](&h.valueMemory, t.coarse.seen()*k)
	if err := agree(l.Comm, &s.memory, &h.valueMemory); err != nil {
		return next, err
	}
	t.factor(team, l.numbering, l.scale, coarseModes)

	p, r, err := h.transfers(team, l, g, t, &s.memory)
	if err != nil {
		return next, err
	}
	product := galerkin{a: s.a, scale: l.scale, p: p, r: r, coarse: t.coarse}
	if next.a, err = product.product(team, h.patternArena(k, &next.memory), &next.memory); err != nil {
		return next, err
	}
	l.prolong, l.restrict = p, r
	next.modes = newModes(coarseModes.Shape, next.a.seen(), &next.memory)
	if s.where != nil {
		next.where = alloc[float32](&next.memory, 3*next.a.seen())
	}
	if err := agree(l.Comm, &h.valueMemory, &next.memory); err != nil {
		return next, err
	}
	copy(next.modes.values, coarseModes.values[:t.coarse.Owned()*coarseModes.Panel()])
	if s.where != nil {
		s.where.centroids(t.group[:l.Owned()], t.coarse, next.where)
	}
	return next, nil
}

// group aggregates the nodes, decides which ranks own the aggregates, and tells the neighbours.
// It reports whether there are any. Collective.
func (h *Hierarchy) group(team *par.Team, g graph, t *tentative) bool {
	made := dist.NewLayout(g.Comm, g.aggregate(team, t.fine, t.group))
	if made.Global() == 0 {
		return false
	}
	unknowns := made.Global() * t.fine.Modes
	ranks := unknowns / h.limits.perRank
	if 3*made.Global() > 2*g.Global() { // the links run between ranks, where aggregates cannot follow
		ranks = min(ranks, activeRanks(made)/2)
	}
	if unknowns <= h.limits.coarsest {
		ranks = 1
	}
	for i, aggregate := range t.group[:g.Owned()] {
		if aggregate == excluded {
			clear(t.fine.node(i))
		} else {
			t.group[i] += int32(made.First())
		}
	}
	share(g.numbering, t.group, 1)
	share(g.numbering, t.fine.values, t.fine.Panel())
	needed := slices.Clone(t.group[g.Owned():])
	for aggregate := range made.Owned() {
		needed = append(needed, int32(made.First()+aggregate))
	}
	t.coarse = newNumbering(onFewerRanks(made, max(1, ranks)), needed)
	team.Chunks(len(t.group), equationChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			if t.group[i] != excluded {
				t.group[i] = t.coarse.local(t.group[i])
			}
		}
	})
	return true
}

// transfers returns the prolongator and the restriction. Collective.
func (h *Hierarchy) transfers(team *par.Team, l *level, g graph, t *tentative, temporary *arena) (p, r *kernel.Blocks, err error) {
	memory := &h.valueMemory
	if p, err = l.smooth(team, g, t, l.weight, memory, temporary); err != nil {
		return nil, nil, err
	}
	test := p
	if l.convective && tune("gal", 0) == 0 {
		if test, err = l.smooth(team, g, t, 0, temporary, temporary); err != nil {
			return nil, nil, err
		}
	}
	r, err = transpose(team, test, t.coarse, memory)
	return p, r, err
}

// patternArena returns where the pattern of a level belongs. The cycle borrows it if the nodes have
// several unknowns, and otherwise has a layout of its own.
func (h *Hierarchy) patternArena(size int, temporary *arena) *arena {
	if size == 1 {
		return temporary
	}
	return &h.valueMemory
}
