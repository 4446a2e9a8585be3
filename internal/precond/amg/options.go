package amg

import (
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/precond/amg/kernel"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
)

// Options describe the model behind the owned equations. All are optional. New keeps no reference to them.
type Options struct {
	mesh.Hints // of its near-null vectors, the first 8 are used
	// Finder serves the pattern of the matrix.
	Finder *mesh.Finder
	// Symmetric tells that the matrix is. It must be the same on all ranks.
	Symmetric bool
	// Stop is asked between the steps of the set-up, and must give all ranks the same answer.
	Stop func() bool
}

// agreed returns the options on which all ranks agree: a hint that one rank with equations lacks is
// dropped on all. Collective.
func (o Options) agreed(a *dist.Matrix) (Options, error) {
	if err := comm.Agree(a.Comm, o.check(a.Owned())); err != nil {
		return o, err
	}
	numbered := mesh.Numbered(o.Node)
	placed := numbered && len(o.Coordinates) > 0
	// A rank without nodes, or without equations, has no say in what it cannot know.
	type offer struct {
		numbered           bool
		dimension, vectors int
	}
	mine := offer{numbered: numbered, vectors: kernel.MaxBlock}
	if placed {
		mine.dimension = o.Dimension
	}
	if a.Owned() > 0 {
		mine.vectors = min(mine.vectors, len(o.NearNull))
	}
	all := offer{vectors: kernel.MaxBlock}
	for _, theirs := range comm.Gather(a.Comm, mine) {
		all.vectors = min(all.vectors, theirs.vectors)
		if theirs.numbered && !all.numbered {
			all.numbered, all.dimension = true, theirs.dimension
		} else if theirs.numbered && theirs.dimension != all.dimension {
			all.dimension = 0
		}
	}

	kept := Options{Hints: mesh.Hints{Dimension: all.dimension, NearNull: make([][]float64, all.vectors)}, Symmetric: o.Symmetric}
	for m := range min(len(o.NearNull), all.vectors) {
		kept.NearNull[m] = slices.Clone(o.NearNull[m])
	}
	if all.numbered && len(o.Node) > 0 {
		kept.Node = o.Node
	}
	if placed && all.dimension > 0 {
		kept.Coordinates = o.Coordinates[:len(o.Coordinates)/o.Dimension*o.Dimension]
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
		if k := dense.FirstNotFinite(o.Coordinates); k >= 0 {
			return fault.New(fault.Argument, "multigrid: node %d has the coordinate %g", k/o.Dimension, o.Coordinates[k])
		}
	}
	for m, vector := range o.NearNull {
		if len(vector) != equations {
			return fault.New(fault.Argument, "multigrid: near-null vector %d has %d values for %d equations", m, len(vector), equations)
		}
		if k := dense.FirstNotFinite(vector); k >= 0 {
			return fault.New(fault.Argument, "multigrid: value %d of near-null vector %d is %g", k, m, vector[k])
		}
	}
	return nil
}
