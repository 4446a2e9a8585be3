package amg

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/amg/kernel"
	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/fault"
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

// checked returns a copy of the options on which all ranks agree: a hint that one rank with equations
// lacks is dropped on all. Collective.
func (o Options) checked(a *dist.Matrix) (Options, error) {
	if err := comm.Agree(a.Comm, o.check(a.Owned())); err != nil {
		return o, err
	}
	numbered := slices.ContainsFunc(o.Node, func(node int32) bool { return node >= 0 })
	// The least dimension and number of vectors, and whether any rank has nodes.
	common := []float64{3, kernel.MaxBlock, 0}
	if numbered {
		common[0], common[2] = 0, -1
		if len(o.Coordinates) > 0 {
			common[0] = float64(o.Dimension)
		}
	}
	if a.Owned() > 0 {
		common[1] = min(common[1], float64(len(o.NearNull)))
	}
	a.Comm.AllReduce(common, comm.Min)

	kept := Options{Symmetric: o.Symmetric, NearNull: make([][]float64, int(common[1]))}
	for m := range min(len(o.NearNull), len(kept.NearNull)) {
		kept.NearNull[m] = slices.Clone(o.NearNull[m])
	}
	if common[2] < 0 && len(o.Node) > 0 {
		kept.Node = slices.Clone(o.Node)
	}
	if common[2] < 0 && common[0] > 0 {
		kept.Dimension = int(common[0])
		nodes := 0
		if numbered {
			nodes = len(o.Coordinates) / o.Dimension
		}
		kept.Coordinates = make([]float64, nodes*kept.Dimension)
		for node := range nodes {
			for axis := range kept.Dimension {
				kept.Coordinates[node*kept.Dimension+axis] = o.Coordinates[node*o.Dimension+axis]
			}
		}
		kept.centre(a.Comm)
	}
	return kept, nil
}

func (o Options) check(equations int) error {
	if len(o.Node) != 0 && len(o.Node) != equations {
		return fault.New(fault.Argument, "multigrid: %d node numbers for %d equations", len(o.Node), equations)
	}
	if len(o.Coordinates) > 0 && len(o.Node) > 0 {
		if o.Dimension < 1 || o.Dimension > 3 {
			return fault.New(fault.Argument, "multigrid: coordinates of dimension %d", o.Dimension)
		}
		if last, known := int(slices.Max(o.Node)), len(o.Coordinates)/o.Dimension; last >= known {
			return fault.New(fault.Argument, "multigrid: node %d has no coordinates; there are %d", last, known)
		}
		if k := slices.IndexFunc(o.Coordinates, notFinite); k >= 0 {
			return fault.New(fault.Argument, "multigrid: node %d has the coordinate %g", k/o.Dimension, o.Coordinates[k])
		}
	}
	for m, vector := range o.NearNull {
		if len(vector) != equations {
			return fault.New(fault.Argument, "multigrid: near-null vector %d has %d values for %d equations", m, len(vector), equations)
		}
		if k := slices.IndexFunc(vector, notFinite); k >= 0 {
			return fault.New(fault.Argument, "multigrid: value %d of near-null vector %d is %g", k, m, vector[k])
		}
	}
	return nil
}

func notFinite(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }

// position returns where the node of an equation lies, or nil if that is not known.
func (o *Options) position(equation int32) []float64 {
	if o.Dimension == 0 || o.Node == nil || o.Node[equation] < 0 {
		return nil
	}
	return o.Coordinates[int(o.Node[equation])*o.Dimension:][:o.Dimension]
}

// centre moves the origin to the mean of the coordinates, where rotations lose the fewest digits. Collective.
func (o *Options) centre(c comm.Comm) {
	sums := make([]float64, 4)
	for rest := o.Coordinates; len(rest) > 0; rest = rest[o.Dimension:] {
		for axis, v := range rest[:o.Dimension] {
			sums[axis] += v
		}
		sums[3]++
	}
	c.AllReduce(sums, comm.Sum)
	for rest := o.Coordinates; len(rest) > 0; rest = rest[o.Dimension:] {
		for axis := range o.Dimension {
			rest[axis] -= sums[axis] / sums[3]
		}
	}
}
