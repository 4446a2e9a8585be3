package amg

import (
	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/par"
)

// policy is how a level is treated.
type policy struct {
	degree    int     // of the smoother
	threshold float64 // the least size of a strong link, relative to the diagonal
}

// Coarse levels cost little, so they can afford more smoothing and smaller aggregates.
var finePolicy, coarsePolicy = policy{degree: 2, threshold: 0.005}, policy{degree: 4, threshold: 0.01}

// build makes everything that depends on the values. Collective.
func (h *Hierarchy) build(team *par.Team) error {
	h.freeCoarse()
	s := &stage{}
	defer func() { s.memory.free() }()
	l, err := h.startFine(team, s)
	for policy := finePolicy; err == nil; policy = coarsePolicy {
		if err = h.complete(team, l, s, policy); err != nil || l.down == nil {
			break
		}
		finer := s
		s = &stage{}
		err = l.descend(team, finer.a, s, &h.coarseMemory)
		if finer.memory.free(); err != nil {
			break
		}
		h.sizes = append(h.sizes, sizeOf(s.a))
		if s.a.Global()*s.a.size <= h.limits.coarsest {
			return h.coarsest.factor(team, s.a, h.options.Symmetric)
		}
		if l, err = newLevel(team, s.a, &h.coarseMemory); err == nil {
			h.levels = append(h.levels, l)
			scaleCoarse(team, s.a, l.scale, s.modes)
		}
	}
	return err
}

// complete gives a scaled level its matrix, its smoother and, unless it has kept one, its transfer.
func (h *Hierarchy) complete(team *par.Team, l *level, s *stage, policy policy) error {
	var temporary arena
	defer temporary.free()
	if l.down == nil {
		s.links = alloc[strength](&temporary, s.a.Entries())
	}
	if err := agree(l.Comm, &temporary); err != nil {
		return err
	}
	l.convert(team, s.a, s.links)
	if err := l.chooseSmoother(team, s.a, h.options.Symmetric, policy.degree); err != nil || l.down != nil {
		return err
	}
	if l.finest {
		if err := h.fineGeometry(team, s, &temporary); err != nil {
			return err
		}
	}
	return l.coarsen(team, s, policy.threshold, h.limits, &temporary)
}

// startFine puts the caller's matrix in the first stage and returns the finest level, scaled.
func (h *Hierarchy) startFine(team *par.Team, s *stage) (l *level, err error) {
	b := h.blocking
	if s.a = h.pattern; s.a == nil {
		if s.a, err = b.scalarOperator(team, &s.memory); err != nil {
			return nil, err
		}
	}
	if h.levels == nil {
		if l, err = newLevel(team, s.a, &h.fineMemory); err != nil {
			return nil, err
		}
		h.levels, l.finest = []*level{l}, true
	}
	l = h.levels[0]
	h.sizes = []levelSize{sizeOf(s.a)}
	h.sizes[0].unknowns = b.matrix.Global()
	before := alloc[float64](&s.memory, len(l.scale))
	if err := agree(l.Comm, &s.memory); err != nil {
		return nil, err
	}
	if l.down != nil {
		copy(before, l.scale)
	}
	if h.loners, h.held, err = scaleFine(team, b, l.scale, h.options.Symmetric); err != nil {
		return nil, err
	}
	if l.down != nil && (!h.options.Symmetric || !l.adaptTransfer(team, before)) {
		l.down.free()
		l.down = nil
	}
	return l, nil
}

func (h *Hierarchy) fineGeometry(team *par.Team, s *stage, memory *arena) (err error) {
	b := h.blocking
	if s.modes, err = fineModes(team, b, h.options, h.where, memory); err != nil {
		return err
	}
	// The smoother alone settles the held unknowns, and in scaled terms they would swamp their aggregates.
	for _, equation := range h.held {
		clear(s.modes.unknown(int(b.slot[equation])))
	}
	s.where = h.where
	return nil
}

func sizeOf(a *operator) levelSize {
	return levelSize{a.Global() * a.size, comm.Reduce(a.Comm, a.Entries()*a.size*a.size, comm.Sum), activeRanks(a.Layout)}
}
