// Package amg is smoothed-aggregation algebraic multigrid, as a preconditioner for Krylov methods.
//
// Each level groups its nodes into aggregates, on which the modes of low energy (the motions of a
// rigid body) are the basis of the next level. The set-up works in float64 and the cycle in float32.
//
// See Vaněk, Mandel and Brezina, "Algebraic multigrid by smoothed aggregation for second and fourth order elliptic
// problems" (1996), and Adams, Brezina, Hu and Tuminaro, "Parallel multigrid smoothing: polynomial versus Gauss-Seidel" (2003).
package amg

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/precond"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// ErrStopped ends a set-up that the caller has stopped.
var ErrStopped = errors.New("multigrid: the set-up was stopped")

// limits set the shape of a hierarchy.
type limits struct {
	coarsest int // the most unknowns that are solved directly
	// Below elements of high order, the most nodes that are solved directly: their factors cost about what they save
	// in cycles. The vertices of a solid may be more, as aggregating those needs rotations and suffers from stiff inclusions.
	nodes, solidVertices int
	perRank              int // the fewest coarse unknowns that are worth a rank
}

var defaultLimits = limits{coarsest: 2500, nodes: 16_000, solidVertices: 40_000, perRank: 2000}

// Hierarchy is a multigrid preconditioner. It reads its matrix only during New and Refresh.
type Hierarchy struct {
	// Stop, if not nil, is asked between the steps of a refresh, as Options.Stop is in New.
	Stop func() bool

	options  Options // without Node and Coordinates, which blocking and where replace
	limits   limits
	blocking *blocking
	where    positions
	pattern  *operator // of the finest level, if it has blocks
	entries  int       // of the caller's matrix

	order         int            // of the elements, or 1 if their vertices cannot be found
	interpolation *interpolation // from those vertices, once they are

	decoupled       []decoupledRow
	unaggregated    []int32 // the equations that are decoupled or fixed by a penalty
	levels          []*level
	coarsest        coarsest
	cycleBytes      int64
	sizes           []levelSize
	leastEigenvalue float64 // about the least energy of a motion of length 1, in the scaled finest level

	patternMemory, vertexMemory, fineMemory, coarseMemory, vectorMemory arena
}

// levelSize describes a level over all ranks.
type levelSize struct{ unknowns, entries, ranks int }

// New builds the hierarchy of a, whose rows are summed. An error is of kind fault.Memory if that is what lacks, and comes
// back on all ranks. Collective.
func New(a *dist.Matrix, rows *survey.Rows, options Options, team *par.Team) (*Hierarchy, error) {
	return newWithin(defaultLimits, a, rows, options, team)
}

func newWithin(limits limits, a *dist.Matrix, rows *survey.Rows, options Options, team *par.Team) (*Hierarchy, error) {
	h := &Hierarchy{limits: limits, entries: a.Local.Entries(), Stop: options.Stop}
	err := h.findStructure(team, a, options)
	if err == nil {
		_, err = h.build(team, rows, nil)
	}
	if err != nil {
		h.Free()
		return nil, err
	}
	return h, nil
}

// findStructure makes what depends on the pattern alone.
func (h *Hierarchy) findStructure(team *par.Team, a *dist.Matrix, options Options) (err error) {
	finder, numbers := options.Finder, options.Node
	if options, err = options.agreed(a); err != nil {
		return err
	}
	h.options = options
	h.options.Node, h.options.Coordinates = nil, nil
	elements := finder.Find(a, numbers)
	h.order = elements.Order
	if h.blocking, err = newBlocking(team, a, elements.Grouping, &h.patternMemory); err != nil {
		return err
	}
	if h.where, err = finePositions(team, h.blocking, options, &h.patternMemory); err == nil && h.blocking.size > 1 {
		h.pattern, err = h.blocking.blockOperator(team, &h.patternMemory)
	}
	return err
}

// Refresh adapts the hierarchy to new values in the same pattern. It keeps the finest prolongator of a symmetric matrix while
// the diagonal stays nearly in proportion. If it may lag, it keeps the coarse levels too, and says so: whether they still serve,
// only the iteration can tell. After an error it can only be refreshed again or freed. Collective.
func (h *Hierarchy) Refresh(a *dist.Matrix, rows *survey.Rows, team *par.Team, mayLag precond.MayLag) (lags bool, err error) {
	if comm.Any(a.Comm, h.blocking == nil || a.Owned() != len(h.blocking.component) || a.Local.Entries() != h.entries) {
		return false, fault.New(fault.Argument, "multigrid: the matrix does not have the pattern of the hierarchy")
	}
	h.blocking.matrix = a
	if lags, err = h.build(team, rows, mayLag); err != nil {
		h.freeLevels()
	}
	return lags, err
}

// Free releases the hierarchy. It accepts nil, and involves no other rank.
func (h *Hierarchy) Free() {
	if h != nil {
		h.freeLevels()
		h.patternMemory.free()
		h.vertexMemory.free()
		h.blocking, h.pattern, h.interpolation = nil, nil, nil
	}
}

func (h *Hierarchy) freeLevels() {
	h.freeCoarse()
	for _, l := range h.levels {
		l.down.free()
	}
	h.fineMemory.free()
	h.levels = nil
}

// freeCoarse releases all but the finest level and its transfer.
func (h *Hierarchy) freeCoarse() {
	h.freeBelow(0)
	h.coarseMemory.free()
}

// freeBelow drops the levels after the given one, but for their arena.
func (h *Hierarchy) freeBelow(depth int) {
	h.freeVectors()
	for len(h.levels) > depth+1 {
		h.levels[depth+1].down.free()
		h.levels = slices.Delete(h.levels, depth+1, depth+2)
	}
	h.coarsest.free()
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
	if fine.down != nil {
		line += fmt.Sprintf("; node size %d, modes %d", fine.size, fine.down.modes.Modes)
	}
	return fmt.Sprintf("%s; operator complexity %.2f",
		line, float64(entries)/float64(max(1, h.sizes[0].entries)))
}
