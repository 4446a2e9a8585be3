package amg

import (
	"math"

	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/precond"
	"github.com/fei-go/fei-go/internal/precond/amg/kernel"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// levelSettings tell how a level is treated.
type levelSettings struct {
	degree    int     // of the smoother; even
	rough     float64 // where the part of the spectrum of D⁻¹SAS begins that the next level cannot represent
	threshold float64 // the least size of a strong link, relative to the diagonal
}

var (
	fineSettings      = levelSettings{degree: 2, rough: 0.35, threshold: 0.005}
	highOrderSettings = levelSettings{degree: 2, rough: 0.2, threshold: 0.005}
	// Coarse levels cost little, so they can afford more smoothing and smaller aggregates.
	coarseSettings = levelSettings{degree: 4, rough: 0.35, threshold: 0.01}
)

// build makes what depends on the values, and reports whether it has kept the coarse levels. Collective.
func (h *Hierarchy) build(team *par.Team, rows *survey.Rows, mayLag precond.MayLag) (lags bool, err error) {
	s := &stage{rows: rows}
	defer s.memory.free()
	fine, contrast, err := h.startFine(team, rows, s)
	if err != nil {
		return false, err
	}
	if mayLag != nil && mayLag(contrast) && fine.down != nil {
		return true, h.renewFine(team, fine, s)
	}
	fine.widen(&s.memory)
	if err = agree(fine.Comm, &s.memory); err != nil {
		return false, err
	}
	if fine.down != nil {
		fine.down.drift.forgetCoarse()
	}
	if !h.options.Symmetric { // a flow can turn while the diagonal stays
		fine.dropTransfer()
	}
	h.freeCoarse()
	h.sizes, h.leastEigenvalue = []levelSize{sizeOf(s.a)}, 1
	h.sizes[0].unknowns = h.blocking.matrix.Global()
	if err = h.buildFrom(team, fine, s, &h.coarseMemory); err == nil {
		h.leastEigenvalue = comm.Reduce(fine.Comm, h.leastEigenvalue, comm.Min)
		h.roundTo16(team)
		h.countWork()
		if fine.convective && fine.down != nil {
			fine.down.response, fine.down.steps = fine.response(team), fine.steps
		}
	}
	return false, err
}

// renewFine gives the finest level its new matrix, and nothing else. Collective.
func (h *Hierarchy) renewFine(team *par.Team, fine *level, s *stage) error {
	if fine.convective {
		s.rowSizes = alloc[float32](&s.memory, fine.owned)
	}
	if err := agree(fine.Comm, &s.memory); err != nil {
		return err
	}
	fine.convert(team, s)
	// largest bounds the sum of a row, so single entries hardly reach the range while it is under twice that.
	if held := fine.range16(); comm.Any(fine.Comm, held > 0 && fine.largest > 2*held) {
		fine.widen(&s.memory)
		if err := agree(fine.Comm, &s.memory); err != nil {
			return err
		}
		fine.convert(team, s)
	}
	if fine.convective {
		fine.dampRows(team, s.rowSizes)
	}
	h.roundTo16(team)
	if fine.convective {
		fine.followFlow(team)
		h.countWork()
	}
	return nil
}

// roundTo16 rounds a scalar finest level to 16 bits, if no motion is soft enough to feel it.
func (h *Hierarchy) roundTo16(team *par.Team) {
	if slices, scalar := h.levels[0].matrix.(*kernel.Slices); scalar && slices.Range() == 0 && h.isStiff() {
		slices.RoundTo16(team, h.levels[0].largest)
	}
}

// isStiff reports whether every motion has far more energy than rounding to 16 bits would add. The errors of a
// row add up to some 5e-5 of the largest entry, and a smooth motion gains the square of that.
func (h *Hierarchy) isStiff() bool {
	const margin = 100
	rounding := 5e-5 * float64(h.levels[0].largest)
	return h.leastEigenvalue >= margin*rounding*rounding
}

// buildFrom completes the last level so far, and makes the others in the given arena. It uses up the stage. Collective.
func (h *Hierarchy) buildFrom(team *par.Team, l *level, s *stage, memory *arena) (err error) {
	defer func() { s.memory.free() }()
	for err == nil {
		if err = h.complete(team, l, s, h.settingsOf(l)); err != nil || l.down == nil {
			break
		}
		if h.stopped() {
			return ErrStopped
		}
		finer := s
		s = &stage{}
		err = l.descend(team, finer.a, s, memory)
		finer.memory.freeOn(team)
		if err != nil {
			break
		}
		h.sizes = append(h.sizes, sizeOf(s.a))
		if s.a.Global()*s.a.size <= h.limitsBelow(l).coarsest {
			err = h.coarsest.factor(team, s.a, h.options.Symmetric)
			h.leastEigenvalue = min(h.leastEigenvalue, h.coarsest.leastEigenvalue)
			return err
		}
		if l, err = newLevel(team, s.a, memory); err != nil {
			break
		}
		h.levels = append(h.levels, l)
		h.leastEigenvalue = min(h.leastEigenvalue, scaleCoarse(team, s.a, l.scale, s.modes))
		if len(h.levels) == 2 && h.lacksRotations() {
			err = h.findRotations(team, s)
		}
	}
	return err
}

func (h *Hierarchy) settingsOf(l *level) levelSettings {
	switch {
	case !l.finest:
		return coarseSettings
	case h.order > 1:
		return highOrderSettings
	}
	return fineSettings
}

func (h *Hierarchy) stopped() bool { return h.Stop != nil && h.Stop() }

// complete gives a scaled level its matrix, its smoother and, unless it has kept one, its transfer.
func (h *Hierarchy) complete(team *par.Team, l *level, s *stage, settings levelSettings) error {
	var temporary arena
	defer temporary.free()
	if l.down == nil {
		s.links = alloc[strength](&temporary, s.a.Entries())
	}
	if !h.options.Symmetric {
		s.rowSizes = alloc[float32](&temporary, l.owned)
	}
	if err := agree(l.Comm, &temporary); err != nil {
		return err
	}
	l.convert(team, s)
	if err := l.chooseSmoother(team, s.rowSizes, h.options.Symmetric, settings); err != nil || l.down != nil {
		return err
	}
	if h.stopped() {
		return ErrStopped
	}
	if l.finest {
		if err := h.fineGeometry(team, s, &temporary); err != nil {
			return err
		}
	}
	if l.finest && h.order > 1 {
		if err := h.tryVertices(team, l, s, &temporary); err != nil || l.down != nil {
			return err
		}
	}
	return l.coarsen(team, s, settings.threshold, h.limitsBelow(l), &temporary)
}

// tryVertices coarsens the finest level to the vertices of its elements, if they can be found. Collective.
func (h *Hierarchy) tryVertices(team *par.Team, l *level, s *stage, temporary *arena) (err error) {
	b, free := h.blocking, alloc[float64](temporary, len(l.scale))
	if err := agree(l.Comm, temporary); err != nil {
		return err
	}
	copy(free, l.scale)
	for _, equation := range h.unaggregated {
		free[b.slot[equation]] = 0
	}
	share(l.nodeMap, free, l.size)
	if h.interpolation == nil {
		supported := func(node int) bool { return !s.rows.Balanced[b.nodes[node].First] }
		if h.interpolation, err = findInterpolation(team, s.a, h.order, free, supported, &h.vertexMemory); err != nil {
			h.vertexMemory.free()
			return err
		}
	}
	if h.interpolation == nil {
		h.order = 1
		return nil
	}
	return l.coarsenToVertices(team, h.interpolation, s.geometry, free, h.limitsBelow(l))
}

// limitsBelow returns those for the level after l.
func (h *Hierarchy) limitsBelow(l *level) limits {
	if h.order == 1 {
		return h.limits
	}
	return h.limits.forHighOrder(h.blocking.Layout, h.blocking.size, l.finest)
}

// startFine puts the caller's matrix in the first stage and returns the finest level, scaled, with the contrast of adaptTransfer.
func (h *Hierarchy) startFine(team *par.Team, rows *survey.Rows, s *stage) (l *level, contrast float64, err error) {
	b := h.blocking
	if s.a = h.pattern; s.a == nil {
		if s.a, err = b.scalarOperator(team, &s.memory); err != nil {
			return nil, 0, err
		}
	}
	if h.levels == nil {
		if l, err = newLevel(team, s.a, &h.fineMemory); err != nil {
			return nil, 0, err
		}
		h.levels, l.finest = []*level{l}, true
	}
	l = h.levels[0]
	var before []float64
	if l.down != nil {
		before = alloc[float64](&s.memory, len(l.scale))
		copy(before, l.scale)
	}
	if err := agree(l.Comm, &s.memory); err != nil {
		return nil, 0, err
	}
	if h.decoupled, h.unaggregated, err = scaleFine(team, b, rows, l.scale, h.options.Symmetric); err != nil {
		return nil, 0, err
	}
	if contrast = math.Inf(1); l.down != nil {
		contrast, err = l.adaptTransfer(team, before, &s.memory)
	}
	if math.IsInf(contrast, 1) {
		l.dropTransfer()
	}
	return l, contrast, err
}

func (h *Hierarchy) fineGeometry(team *par.Team, s *stage, memory *arena) (err error) {
	b := h.blocking
	if s.modes, err = fineModes(team, b, h.options, h.where, memory); err != nil {
		return err
	}
	// The smoother alone settles these unknowns, and in scaled terms they would swamp their aggregates.
	for _, equation := range h.unaggregated {
		clear(s.modes.unknown(int(b.slot[equation])))
	}
	s.where = h.where
	return nil
}

func sizeOf(a *operator) levelSize {
	return levelSize{a.Global() * a.size, comm.Reduce(a.Comm, a.Entries()*a.size*a.size, comm.Sum), activeRanks(a.Layout)}
}
