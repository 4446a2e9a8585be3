// Package amg is smoothed-aggregation algebraic multigrid, as a preconditioner for Krylov methods.
//
// Each level groups its nodes into aggregates, on which the modes of low energy (the motions of a
// rigid body) span the next level. The set-up works in float64 and the cycle in float32.
package amg

import (
	"fmt"
	"strings"

	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/fault"
	"github.com/fei-go/fei-go/internal/par"
)

// Options describe the model behind the owned equations. All are optional, and New copies them.
type Options struct {
	// Node is, for each equation, the local number of its mesh node, or -1; a node's equations are
	// consecutive. Without it, nodes are found from the pattern.
	Node []int32
	// Coordinates has Dimension values for each node of Node.
	Coordinates []float64
	Dimension   int
	// NearNull holds vectors of low energy, which replace those made from coordinates. The first 8 are used.
	NearNull [][]float64
	// Symmetric tells that the matrix is. It must be the same on all ranks.
	Symmetric bool
}

// limits set the shape of a hierarchy.
type limits struct {
	coarsest int // the most unknowns that are solved directly
	perRank  int // the fewest coarse unknowns that are worth a rank
}

var defaultLimits = limits{coarsest: 500, perRank: 2000}

// Hierarchy is a multigrid preconditioner. It reads its matrix only during New and Refresh.
type Hierarchy struct {
	options  Options
	limits   limits
	blocking *blocking
	pattern  *operator // of the finest level, if it has blocks
	entries  int       // of the caller's matrix

	loners   []loner
	levels   []*level
	coarsest coarsest
	sizes    []levelSize

	// What depends on the pattern alone, and what depends on the values.
	patternMemory, valueMemory arena
}

// levelSize describes a level over all ranks.
type levelSize struct{ unknowns, entries, ranks int }

// New builds the hierarchy of a. An error is of kind fault.Memory if that is what lacks, and comes
// back on all ranks. Collective.
func New(a *dist.Matrix, options Options, team *par.Team) (*Hierarchy, error) {
	return newWithin(defaultLimits, a, options, team)
}

func newWithin(limits limits, a *dist.Matrix, options Options, team *par.Team) (*Hierarchy, error) {
	h := &Hierarchy{limits: limits, entries: a.Local.Entries()}
	var err error
	if h.options, err = options.checked(a); err == nil {
		if h.blocking, err = newBlocking(a, h.options.Node, &h.patternMemory); err == nil {
			err = h.build(team)
		}
	}
	if err != nil {
		h.Free()
		return nil, err
	}
	return h, nil
}

// Refresh adapts the hierarchy to new values in the same pattern. After an error it can only be
// refreshed again or freed. Collective.
func (h *Hierarchy) Refresh(a *dist.Matrix, team *par.Team) error {
	if comm.Any(a.Comm, h.blocking == nil || a.Owned() != len(h.blocking.component) || a.Local.Entries() != h.entries) {
		return fault.New(fault.Argument, "multigrid: the matrix does not have the pattern of the hierarchy")
	}
	h.blocking.matrix = a
	return h.build(team)
}

// build makes everything that depends on the values.
func (h *Hierarchy) build(team *par.Team) error {
	h.valueMemory.free()
	h.coarsest.free()
	h.sizes = nil
	s := &stage{}
	defer func() { s.memory.free() }()
	l, err := h.startFine(team, s)
	for err == nil {
		var next *stage
		next, err = h.descend(team, l, s)
		s.memory.free()
		if s = next; err != nil || s.a == nil {
			break
		}
		h.sizes = append(h.sizes, sizeOf(s.a))
		if s.a.Global()*s.a.size <= h.limits.coarsest {
			return h.coarsest.factor(team, s.a, h.options.Symmetric)
		}
		if l, err = newLevel(team, s.a, &h.valueMemory); err == nil {
			h.levels = append(h.levels, l)
			scaleCoarse(team, s.a, l.scale, s.modes)
		}
	}
	return err
}

// startFine fills the first stage and returns the finest level, scaled.
func (h *Hierarchy) startFine(team *par.Team, s *stage) (l *level, err error) {
	b := h.blocking
	if s.a = h.pattern; b.size == 1 {
		s.a, err = b.operator(team, &s.memory)
	} else if s.a == nil {
		s.a, err = b.operator(team, &h.patternMemory)
		h.pattern = s.a
	}
	if err != nil {
		return nil, err
	}
	if h.levels != nil {
		l = h.levels[0]
		l.prolong, l.restrict = nil, nil
		clear(l.scale)
	} else if l, err = newLevel(team, s.a, &h.patternMemory); err != nil {
		return nil, err
	}
	h.levels, h.sizes = []*level{l}, []levelSize{sizeOf(s.a)}
	h.sizes[0].unknowns = b.matrix.Global()
	if s.where, err = finePositions(b, h.options, &s.memory); err != nil {
		return nil, err
	}
	if s.modes, err = fineModes(team, b, h.options, &s.memory); err == nil {
		h.loners, err = scaleFine(team, b, l.scale, s.modes, h.options.Symmetric)
	}
	return l, err
}

func sizeOf(a *operator) levelSize {
	return levelSize{a.Global() * a.size, comm.Reduce(a.Comm, a.Entries()*a.size*a.size, comm.Sum), activeRanks(a.Layout)}
}

// Free releases the hierarchy. It accepts nil, and involves no other rank.
func (h *Hierarchy) Free() {
	if h != nil {
		h.patternMemory.free()
		h.valueMemory.free()
		h.coarsest.free()
		h.blocking, h.pattern, h.levels = nil, nil, nil
	}
}

// String describes the levels in one line, which is the same on all ranks.
func (h *Hierarchy) String() string {
	var unknowns, ranks []string
	entries := 0
	for _, size := range h.sizes {
		unknowns, ranks = append(unknowns, fmt.Sprint(size.unknowns)), append(ranks, fmt.Sprint(size.ranks))
		entries += size.entries
	}
	line := "multigrid levels of " + strings.Join(unknowns, ", ") + " unknowns"
	if len(h.levels) == 0 {
		return line
	}
	fine := h.levels[0]
	if fine.Comm.Size() > 1 {
		line += " on " + strings.Join(ranks, ", ") + " ranks"
	}
	return fmt.Sprintf("%s; node size %d, modes %d, operator complexity %.2f",
		line, fine.size, fine.modes, float64(entries)/float64(max(1, h.sizes[0].entries)))
}

// Bytes estimates the most memory that New takes on this rank, beyond the matrix. It involves no other rank.
func Bytes(a *dist.Matrix, options Options) int64 {
	if len(options.Node) != a.Owned() {
		options.Node = nil
	}
	census := takeCensus(a, options.Node)
	size := census.blockSize()
	k := min(len(options.NearNull), 8)
	if k == 0 {
		k = newBody(size, options.Dimension).modes()
	}
	n, entries := int64(a.Owned()), int64(a.Local.Entries())
	return entries*(5+8/int64(size*size)) + n*int64(80+100*k) + 20<<20
}
