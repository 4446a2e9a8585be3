package solve

import "github.com/fei-go/fei-go/internal/dist"

// System is the matrix of a solve, with what is known about it. The Solver reads it only during a
// call, and never changes it.
type System struct {
	A *dist.Matrix

	// The caller changes Pattern whenever A's pattern changes on this rank, and Values whenever its
	// pattern or values do. While they hold on all ranks, earlier work is reused.
	Pattern, Values uint64

	Hints Hints
}

// Hints describe the model behind the owned equations. Each may be absent, and none changes the answer.
type Hints struct {
	// Node is, for each equation, the local number of its mesh node, or -1; a node's equations are
	// consecutive. Coordinates has Dimension values for each node.
	Node        []int32
	Coordinates []float64
	Dimension   int

	// NearNull holds the caller's own low-energy vectors, which replace those made from coordinates.
	NearNull [][]float64

	// Multipliers lists the announced Lagrange multipliers, in local numbers.
	Multipliers []int32

	// Name, if not nil, words a global equation for a message, as in "equation 14 (node 4, field 0)".
	// It is called on the caller's goroutine only.
	Name func(equation int) string
}

// hintKinds says which hints there are. A new kind is worth a new preconditioner.
type hintKinds struct{ dimension, vectors int }

func (h *Hints) kinds() hintKinds { return hintKinds{h.Dimension, len(h.NearNull)} }
