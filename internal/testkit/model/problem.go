// Package model generates finite-element problems for tests and benchmarks. The same settings always
// give the same problem. Each is clamped on one side and carries a random load.
package model

import "math/rand/v2"

// Problem is a mesh with its element matrices, constraints and load. Unknown d of node n is equation
// n*PerNode+d. Lagrange multipliers follow the last node, PerNode for each tie.
type Problem struct {
	Dimension   int
	Coordinates []float64 // Dimension values for each node
	PerNode     int       // unknowns at each node

	NodesPerElement int
	Connectivity    []int32 // NodesPerElement nodes for each element
	Symmetric       bool

	Fixed []int32   // the equations whose unknown is 0, ascending
	Load  []float64 // the right-hand side; 0 on fixed equations and multipliers

	// Each tie makes the unknowns of two free nodes equal; a node is in one tie at most. Ties are
	// springs of stiffness Penalty, or Lagrange constraints u[tie[0]] - u[tie[1]] = 0 if that is 0.
	Ties    [][2]int32
	Penalty float64

	kernel  kernel
	modulus []float64                // of each element
	relieve func(e int, k []float64) // unless nil, turns an element's matrix into its tangent
}

// A kernel fills k, by rows, with the matrix of an element that has the given corners.
type kernel func(corners [][3]float64, modulus float64, k []float64)

// Nodes returns the number of nodes.
func (p *Problem) Nodes() int { return len(p.Coordinates) / p.Dimension }

// Elements returns the number of elements.
func (p *Problem) Elements() int { return len(p.Connectivity) / p.NodesPerElement }

// Equations returns the number of equations, multipliers included.
func (p *Problem) Equations() int { return p.Nodes()*p.PerNode + p.Multipliers() }

// Multipliers returns the number of Lagrange multipliers.
func (p *Problem) Multipliers() int {
	if p.Penalty != 0 {
		return 0
	}
	return len(p.Ties) * p.PerNode
}

// ElementSize returns the number of equations of an element.
func (p *Problem) ElementSize() int { return p.NodesPerElement * p.PerNode }

// ElementNodes returns the nodes of element e, without copying them.
func (p *Problem) ElementNodes(e int) []int32 {
	return p.Connectivity[e*p.NodesPerElement : (e+1)*p.NodesPerElement]
}

// ElementEquations returns the equations of element e, in the order of its matrix.
func (p *Problem) ElementEquations(e int) []int32 {
	equations := make([]int32, 0, p.ElementSize())
	for _, node := range p.ElementNodes(e) {
		for d := range p.PerNode {
			equations = append(equations, node*int32(p.PerNode)+int32(d))
		}
	}
	return equations
}

// ElementMatrix fills k, of length ElementSize squared, with the matrix of element e by rows.
func (p *Problem) ElementMatrix(e int, k []float64) {
	p.elementMatrix(e, make([][3]float64, p.NodesPerElement), k)
}

func (p *Problem) elementMatrix(e int, corners [][3]float64, k []float64) {
	for a, node := range p.ElementNodes(e) {
		copy(corners[a][:p.Dimension], p.Coordinates[int(node)*p.Dimension:])
	}
	p.kernel(corners, p.modulus[e], k)
	if p.relieve != nil {
		p.relieve(e, k)
	}
}

// EquationNodes returns the node of each equation, and -1 for a multiplier.
func (p *Problem) EquationNodes() []int32 {
	nodes := make([]int32, p.Equations())
	for i := range nodes {
		nodes[i] = -1
		if node := i / p.PerNode; node < p.Nodes() {
			nodes[i] = int32(node)
		}
	}
	return nodes
}

// Softened returns the problem after a step of a nonlinear analysis: the pattern is the same, and each
// element has lost a random part of its modulus, up to the given share.
func (p *Problem) Softened(share float64) *Problem {
	next, random := *p, rand.New(rand.NewPCG(0, softeningStream))
	next.modulus = make([]float64, len(p.modulus))
	for e, modulus := range p.modulus {
		next.modulus[e] = modulus * (1 - share*random.Float64())
	}
	return &next
}

// clampAndLoad fixes the nodes on the plane x = 0 and loads all others at random.
func (p *Problem) clampAndLoad(random *rand.Rand) {
	p.Load = make([]float64, p.Equations())
	for i := range p.Nodes() * p.PerNode {
		if p.Coordinates[i/p.PerNode*p.Dimension] == 0 {
			p.Fixed = append(p.Fixed, int32(i))
		} else {
			p.Load[i] = 2*random.Float64() - 1
		}
	}
}
