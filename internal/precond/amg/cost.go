package amg

import (
	"math"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/precond/amg/kernel"
	"github.com/fei-go/fei-go/internal/sys/comm"
)

// Forecast is what New will probably make of a matrix.
type Forecast struct {
	NodeSize int
	Order    int // of the elements; 1 also if their vertices cannot be found
	// VertexUnknowns are those of the second level over all ranks, to some 20%, if Order is above 1.
	VertexUnknowns int
	// Factored tells that the second level is solved directly, so that coordinates are of no use.
	Factored bool
}

// Foresee reads a sample of the rows, and at most one pass of the pattern, unless the finder knows its nodes. It is the
// same on all ranks. Collective.
func Foresee(a *dist.Matrix, options Options) Forecast {
	elements := options.Finder.Find(a, options.Node)
	f := Forecast{NodeSize: elements.Size, Order: elements.Order}
	if f.Order > 1 {
		f.VertexUnknowns = int(elements.VertexShare * float64(a.Global()))
		f.Factored = f.VertexUnknowns <= defaultLimits.forHighOrder(a.Layout, f.NodeSize, true).coarsest
	}
	return f
}

// Bytes estimates the most memory that New takes on this rank, beyond the matrix. A mesh of very flat
// elements coarsens slowly and can take twice as much. Collective.
func Bytes(a *dist.Matrix, options Options) int64 {
	f := Foresee(a, options)
	size, modes := f.NodeSize, min(len(options.NearNull), kernel.MaxBlock)
	if modes == 0 {
		modes = mesh.NewRigidBody(size, options.Dimension).Modes
	}
	const (
		perEntry   = 5        // the float32 copy, and a share of the coarse levels
		perBlock   = 5        // a column index and a strength
		perUnknown = 80       // vectors and maps
		perMode    = 100      // of an unknown: the transfers and the rest of the coarse levels
		fixed      = 20 << 20 // the coarsest factors, and scratch
	)
	entries := int64(a.Local.Entries())
	bytes := entries*perEntry + entries/int64(size*size)*perBlock + int64(a.Owned())*perUnknown + fixed
	if !f.Factored {
		return bytes + int64(a.Owned())*int64(perMode*modes)
	}
	bytes += int64(a.Owned()) * perMode
	if a.First() == 0 && a.Owned() > 0 { // nested dissection of a cube, with its fronts and its matrix
		// The factors of tetrahedra, whose nodes have 27 neighbours, have this constant. Bricks have more, and shells fewer.
		perVertex := 12 * min(2, float64(entries)/float64(a.Owned()*size*27))
		vertices := float64(f.VertexUnknowns / size)
		factors := 8 * perVertex * math.Pow(vertices, 4.0/3) * float64(size*size)
		if !options.Symmetric {
			factors *= 2
		}
		bytes += int64(factors)
	}
	return bytes
}

// CycleBytes implements precond.Counted.
func (h *Hierarchy) CycleBytes() int64 { return h.cycleBytes }

// countWork is collective.
func (h *Hierarchy) countWork() {
	bytes := h.coarsest.bytes()
	for _, l := range h.levels {
		bytes += int64((2*len(l.steps) - 1) * l.matrix.Bytes())
		if l.down != nil {
			bytes += int64(l.matrix.Bytes() + l.down.restrict.Bytes() + l.down.prolong.Bytes())
		}
	}
	h.cycleBytes = comm.Reduce(h.blocking.Comm, bytes, comm.Sum)
}
