package amg

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/amg/kernel"
	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/fault"
	"github.com/fei-go/fei-go/internal/par"
)

// modes are the vectors of low energy that the next level must represent.
type modes struct {
	kernel.Shape
	values []float64 // a panel for each node seen: its column p holds every mode's value at unknown p
}

func newModes(shape kernel.Shape, nodes int, memory *arena) modes {
	return modes{shape, alloc[float64](memory, nodes*shape.Panel())}
}

func (m modes) node(i int) []float64 { return m.values[i*m.Panel():][:m.Panel()] }

func (m modes) unknown(slot int) []float64 { return m.values[slot*m.Lanes():][:m.Modes] }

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
		for first := 0; numbered && first+o.Dimension <= len(o.Coordinates); first += o.Dimension {
			kept.Coordinates = append(kept.Coordinates, o.Coordinates[first:first+kept.Dimension]...)
		}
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

// position returns where the node of an equation lies, if that is known.
func (o Options) position(equation int32) (x [3]float64, known bool) {
	if o.Dimension == 0 || o.Node == nil || o.Node[equation] < 0 {
		return x, false
	}
	copy(x[:], o.Coordinates[int(o.Node[equation])*o.Dimension:][:o.Dimension])
	return x, true
}

// centre returns the mean of the coordinates. Rotations about it lose the fewest digits. Collective.
func (o Options) centre(c comm.Comm) (x [3]float64) {
	sums := make([]float64, 4)
	for rest := o.Coordinates; len(rest) > 0; rest = rest[o.Dimension:] {
		for axis, v := range rest[:o.Dimension] {
			sums[axis] += v
		}
		sums[3]++
	}
	c.AllReduce(sums, comm.Sum)
	for axis := range x {
		x[axis] = sums[axis] / max(1, sums[3])
	}
	return x
}

// body tells how the unknowns of a node move with a rigid body. The first are displacements along
// the axes. A node of 6 or more in space goes on with rotations; any other unknown has a constant
// mode of its own.
type body struct{ size, axes int }

func newBody(size, dimension int) body {
	axes := min(size, dimension)
	if axes < 2 || axes == 2 && size == kernel.MaxBlock {
		axes = 0
	}
	return body{size, axes}
}

func (b body) modes() int {
	switch {
	case b.axes == 2:
		return b.size + 1
	case b.axes == 3 && b.size < 6:
		return b.size + 3
	}
	return b.size
}

// motion sets the value of each mode at one unknown of a node at x.
func (b body) motion(values []float64, component int, x [3]float64) {
	firstRotation := b.size
	if b.axes == 3 && b.size >= 6 {
		firstRotation = 3
	}
	// The unknowns past the size of a split node fall on the rotations, where there are any.
	values[component%len(values)] = 1
	switch {
	case component >= b.axes:
	case b.axes == 2:
		values[firstRotation] = [2]float64{-x[1], x[0]}[component]
	default:
		next, last := (component+1)%3, (component+2)%3
		values[firstRotation+next], values[firstRotation+last] = x[last], -x[next]
	}
}

// fineModes returns the caller's vectors, or else the motions of a rigid body. Collective.
func fineModes(team *par.Team, b *blocking, o Options, memory *arena) (modes, error) {
	rigid := newBody(b.size, o.Dimension)
	shape := kernel.Shape{Size: b.size, Modes: len(o.NearNull)}
	if shape.Modes == 0 {
		shape.Modes = rigid.modes()
	}
	m := newModes(shape, b.seen(), memory)
	if err := agree(b.Comm, memory); err != nil {
		return m, err
	}
	centre := o.centre(b.Comm)
	team.Chunks(len(b.component), 8*nodeChunk, func(_, lo, hi int) {
		for e := lo; e < hi; e++ {
			values := m.unknown(int(b.slot[e]))
			for k, vector := range o.NearNull {
				values[k] = vector[e]
			}
			if len(o.NearNull) > 0 {
				continue
			}
			x, known := o.position(int32(e))
			if known {
				x = [3]float64{x[0] - centre[0], x[1] - centre[1], x[2] - centre[2]}
			}
			rigid.motion(values, int(b.component[e]), x)
		}
	})
	return m, nil
}
