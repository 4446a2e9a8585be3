package order

import (
	"github.com/fei-go/fei-go/internal/par"
	"github.com/fei-go/fei-go/internal/sparse"
)

// FillReducing orders g for a sparse factorization, and names the method that it chose.
func FillReducing(g *sparse.Graph, _ *par.Team) (tree *Tree, method string) {
	return NewTree(g, MinimumDegree(g)), "minimum degree"
}
