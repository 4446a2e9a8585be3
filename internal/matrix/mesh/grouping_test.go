package mesh_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/testkit/commtest"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// stored returns a problem's matrix without its zeros, and with the unknowns of each half ordered by field if asked.
func stored(t *testing.T, p *model.Problem, byField bool) *sparse.CSR {
	a, _ := modeltest.Assemble(t, p)
	number := func(e int) int32 {
		node, first, nodes := e/p.PerNode, 0, p.Nodes()/2
		if !byField {
			return int32(e)
		} else if node >= nodes {
			first, nodes = nodes, p.Nodes()-nodes
		}
		return int32(first*p.PerNode + e%p.PerNode*nodes + node - first)
	}
	var entries []sparse.Triplet
	for i := range a.Rows {
		cols, vals := a.Row(i)
		for k, j := range cols {
			if math.Abs(vals[k]) > 1e-13 {
				entries = append(entries, sparse.Triplet{Row: number(i), Col: number(int(j)), Val: vals[k]})
			}
		}
	}
	result := must.Get(sparse.FromTriplets(a.Rows, a.Rows, entries))
	t.Cleanup(result.Free)
	return result
}

func TestNodesAreFoundHoweverTheyAreStored(t *testing.T) {
	regular := func(g model.Grid) model.Grid {
		g.Jitter, g.Contrast = 0, 1
		return g
	}
	for name, p := range map[string]*model.Problem{
		"solid":            model.Solid(regular(model.Cube(7))),
		"sheet":            model.Sheet(regular(model.Cube(20))),
		"bricks of 20":     model.Brick20.Solid(regular(model.Cube(4))),
		"shell":            model.Triangle6.Shell(regular(model.Box(8, 8, 1))),
		"cubic triangles":  model.Triangle6.OfOrder(3).Solid(model.Cube(8)),
		"diffusion":        model.Poisson(model.Cube(9)),
		"thin plate":       model.Poisson(model.Box(11, 11, 5)),
		"bar":              model.Poisson(model.Box(299, 1, 1)),
		"quartic elements": model.Tetrahedron10.OfOrder(4).Poisson(model.Cube(3)),
		"discontinuous":    model.Discontinuous(model.Cube(4)),
	} {
		for _, byField := range []bool{false, true} {
			whole := stored(t, p, byField)
			commtest.Run(2, func(c *commtest.Rank) {
				nodes := (p.Nodes() + c.Rank()) / 2
				g := mesh.Group(c, modeltest.Spread(dist.NewLayout(c, nodes*p.PerNode), whole), nil)
				stride := 1
				if byField && p.PerNode > 1 {
					stride = nodes
				}
				last := mesh.Node{First: int32(nodes*p.PerNode - 1 - (p.PerNode-1)*stride), Count: int32(p.PerNode)}
				if g.Size != p.PerNode || g.Stride != stride || g.At(nodes*p.PerNode-1) != last {
					t.Errorf("%s, by field %v: size %d and stride %d, want %d and %d", name, byField, g.Size, g.Stride, p.PerNode, stride)
				}
			})
		}
	}
}

func TestTheOrderShowsThoughFewRowsLieInsideARank(t *testing.T) {
	a, _ := modeltest.Assemble(t, model.Triangle6.Poisson(model.Box(24, 24, 1)))
	for seed := range uint64(4) {
		number := rand.New(rand.NewPCG(seed, 0)).Perm(a.Rows)
		shuffled := must.Get(sparse.FromEntries(a.Rows, a.Rows, func(visit func(row, col int32, value float64)) {
			for i := range a.Rows {
				cols, vals := a.Row(i)
				for k, j := range cols {
					visit(int32(number[i]), int32(number[j]), vals[k])
				}
			}
		}))
		commtest.Run(2, func(c *commtest.Rank) {
			part := modeltest.Spread(dist.NewLayout(c, (a.Rows+c.Rank())/2), shuffled)
			if order, _ := mesh.Group(c, part, nil).Order(c, part); order != 2 {
				t.Errorf("seed %d: order %d", seed, order)
			}
		})
		shuffled.Free()
	}
}

func TestAFinderKeepsItsNodesUntilSomeRankRenumbersThem(t *testing.T) {
	p := model.Solid(model.Cube(3))
	whole, _ := modeltest.Assemble(t, p)
	commtest.Run(2, func(c *commtest.Rank) {
		a := modeltest.Spread(dist.NewLayout(c, whole.Rows/2), whole)
		numbers := p.EquationNodes()[:a.Owned()]
		var f mesh.Finder
		first := f.Find(a, numbers)
		if again := f.Find(a, slices.Clone(numbers)); first.Size != 3 || again != first {
			t.Errorf("nodes of %d, found again: %v", first.Size, again != first)
		}
		for e := 0; e < len(numbers) && c.Rank() == 1; e++ {
			numbers[e] = int32(e / 6)
		}
		if size := f.Find(a, numbers).Size; size != 6 {
			t.Errorf("rank %d: nodes of %d after renumbering", c.Rank(), size)
		}
	})
}
