package amg

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/testkit/commtest"
	"github.com/fei-go/fei-go/internal/testkit/memtest"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// factored solves the vertices of a small problem directly, where deep aggregates them.
var factored = limits{coarsest: 100, perRank: 100, nodes: 100_000, solidVertices: 100_000}

func uniform(g model.Grid) model.Grid {
	g.Contrast = 1
	return g
}

func (s system) withoutHints() system {
	s.options.Hints = mesh.Hints{}
	return s
}

func inclusions(x [3]float64) float64 {
	if math.Sin(9*x[0])*math.Sin(9*x[1])*math.Sin(9*x[2]) > 0.3 {
		return 1e4
	}
	return 1
}

func TestHighOrderModelsConverge(t *testing.T) {
	tetrahedron := model.Tetrahedron10
	for _, c := range []struct {
		name                 string
		problem              *model.Problem
		factored, aggregated int // the most cycles
	}{
		{"tetrahedra", tetrahedron.Solid(uniform(model.Box(12, 4, 4))), 18, 19},
		{"bricks of 20", model.Brick20.Solid(uniform(model.Box(10, 4, 4))), 16, 18},
		{"bricks of 27", model.Brick27.Solid(uniform(model.Box(6, 4, 4))), 13, 15},
		{"stiff inclusions", tetrahedron.Solid(model.Cube(6)).WithModulus(inclusions), 48, 110},
		{"thin wall", tetrahedron.Solid(uniform(flattened(model.Box(10, 10, 1), 4))), 170, 280},
		{"triangles", model.Triangle6.Solid(model.Box(30, 10, 1)), 18, 19},
		{"quadrilaterals of 8", model.Quadrilateral8.Solid(model.Box(30, 10, 1)), 15, 16},
		{"shell", model.Triangle6.Shell(uniform(flattened(model.Box(10, 10, 1), 3))), 42, 50},
		{"cubic tetrahedra", tetrahedron.OfOrder(3).Solid(uniform(model.Box(6, 2, 2))), 32, 33},
		{"quartic diffusion", tetrahedron.OfOrder(4).Poisson(model.Cube(4)), 34, 34},
		{"fibres", tetrahedron.Fibres(uniform(model.Cube(7)), 1e4), 170, 230},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.name != "tetrahedra" {
				skipIfShort(t)
			}
			whole := assembled(t, c.problem)
			commtest.Run(3, func(rank *commtest.Rank) {
				s := whole.part(rank)
				direct, blind, placed := s.withoutHints().cycles(t, factored), s.withoutHints().cycles(t, deep), s.cycles(t, deep)
				if rank.Rank() == 0 && (direct > c.factored || max(blind, placed) > c.aggregated) {
					t.Errorf("%d cycles with the vertices factored, %d with them aggregated, %d with coordinates too", direct, blind, placed)
				}
			})
		})
	}
}

// Below the vertices, a level may be factored that would otherwise be large enough to stay on several ranks.
func TestALargeCoarsestLevelMovesToOneRank(t *testing.T) {
	whole := assembled(t, model.Tetrahedron10.Solid(uniform(model.Box(12, 4, 4))))
	commtest.Run(3, func(rank *commtest.Rank) {
		if cycles := whole.part(rank).cycles(t, limits{coarsest: 10, perRank: 10, nodes: 100_000}); cycles > 19 {
			t.Errorf("%d cycles", cycles)
		}
	})
}

func TestAPartitionMayCutThroughNodes(t *testing.T) {
	whole := assembled(t, model.Tetrahedron10.Solid(uniform(model.Box(12, 4, 4)))).withoutHints()
	commtest.Run(4, func(rank *commtest.Rank) {
		s := whole.part(rank)
		if cycles := s.cycles(t, factored); cycles > 30 || rank.Rank() == 2 && s.a.First()%3 == 0 {
			t.Errorf("%d cycles, from equation %d", cycles, s.a.First())
		}
	})
}

// Each node lies where its parents put it, so that linear fields are interpolated exactly.
func TestVerticesAreFoundFromTheGraph(t *testing.T) {
	cubic := func(e model.Element) model.Element { return e.OfOrder(3) }
	for _, e := range []model.Element{
		model.Triangle6, model.Quadrilateral8, model.Quadrilateral9, model.Tetrahedron10, model.Brick20, model.Brick27,
		cubic(model.Triangle6), cubic(model.Quadrilateral8), cubic(model.Quadrilateral9), cubic(model.Tetrahedron10), cubic(model.Brick20),
	} {
		g := model.Box(5, 4, 4)
		g.Lengths[1] /= 2
		p := e.Solid(g)
		p.Fixed = nil
		s := assembled(t, p)
		h := must.Get(New(s.a, s.rows(), s.withoutHints().options, nil))
		defer h.Free()
		w, vertices := h.interpolation, e.OfOrder(1).Poisson(g).Nodes()
		if w == nil || w.vertices < vertices || 2*w.vertices > w.Rows() {
			t.Fatalf("%+v has %d vertices: %v", e, vertices, h)
		}
		position := func(node int32) []float64 { return p.Coordinates[h.blocking.nodes[node].First:][:e.Dimension] }
		for i := range w.Rows() {
			x := make([]float64, e.Dimension)
			for n, parent := range w.Row(i) {
				floats.AddScaled(x, float64(w.weights[w.Start[i]+n]), position(parent))
			}
			if !floats.EqualApprox(x, position(int32(i)), 1e-6) {
				t.Errorf("%+v: the node at %v is put at %v", e, position(int32(i)), x)
				break
			}
		}
	}
}

func TestLinearElementsAreLeftAlone(t *testing.T) {
	for _, p := range []*model.Problem{
		model.Solid(model.Cube(4)), model.Solid(model.Box(30, 1, 1)), model.Solid(model.Box(30, 2, 1)), model.Solid(model.Box(30, 2, 2)),
		model.Poisson(model.Box(9, 9, 1)), model.Poisson(model.Box(9, 9, 2)), model.Tetrahedra(model.Box(9, 1, 1)), model.Tetrahedra(model.Cube(3)),
		model.Sheet(model.Box(30, 1, 1)), model.Sheet(model.Box(30, 2, 1)), model.Frame(model.Cube(3)), model.Discontinuous(model.Cube(3)),
	} {
		s := assembled(t, p)
		h := must.Get(New(s.a, s.rows(), s.options, nil))
		if h.interpolation != nil {
			t.Errorf("%d elements of %d nodes are taken for order %d", p.Elements(), p.NodesPerElement, h.order)
		}
		h.Free()
	}
}

func TestDiscontinuousElementsAreNoWorseWithCoordinates(t *testing.T) {
	s := assembled(t, model.Discontinuous(uniform(model.Cube(5))))
	if blind, placed := s.withoutHints().cycles(t, deep), s.cycles(t, deep); blind > 22 || placed > blind+1 {
		t.Errorf("%d cycles without coordinates, and %d with them", blind, placed)
	}
}

// Codes store the same model in many ways.
func TestStorageDoesNotHideTheVertices(t *testing.T) {
	skipIfShort(t)
	g := uniform(model.Box(8, 4, 4))
	g.Jitter = 0
	for _, e := range []model.Element{model.Tetrahedron10, model.Brick20, model.Brick27} {
		p := e.Solid(g)
		s := assembled(t, p).withoutHints()
		n, want := len(s.b), s.cycles(t, factored)
		for name, c := range map[string]struct {
			equations int
			number    func(i int32) int32
			least     float64
		}{
			"zeros dropped": {n, func(i int32) int32 { return i }, 1e-13},
			"by field":      {n, func(i int32) int32 { return i%3*int32(n/3) + i/3 }, 0},
			"supports taken out": {n - len(p.Fixed), func(i int32) int32 {
				if before, fixed := slices.BinarySearch(p.Fixed, i); !fixed {
					return i - int32(before)
				}
				return -1
			}, 0},
		} {
			stored := s.rebuilt(t, c.equations, func(entries []sparse.Triplet) (kept []sparse.Triplet) {
				for _, entry := range entries {
					entry.Row, entry.Col = c.number(entry.Row), c.number(entry.Col)
					if entry.Row >= 0 && entry.Col >= 0 && math.Abs(entry.Val) >= c.least {
						kept = append(kept, entry)
					}
				}
				return kept
			})
			h := must.Get(newWithin(factored, stored.a, stored.rows(), stored.options, nil))
			if got := stored.cyclesWith(t, h); got > want+3 || h.blocking.size != 3 || h.interpolation == nil {
				t.Errorf("%+v, %s: %d cycles against %d; %v", e, name, got, want, h)
			}
			h.Free()
		}
	}
}

func TestTheForecastComesTrue(t *testing.T) {
	for _, c := range []struct {
		problem     *model.Problem
		size, order int
	}{
		{model.Solid(model.Cube(6)), 3, 1}, {model.Poisson(model.Cube(9)), 1, 1}, {model.Frame(model.Cube(4)), 6, 1},
		{model.Discontinuous(model.Cube(3)), 1, 1}, {model.Tetrahedron10.Solid(model.Cube(6)), 3, 2},
		{model.Tetrahedron10.OfOrder(4).Poisson(model.Cube(4)), 1, 4}, {model.Triangle6.OfOrder(4).Solid(model.Cube(9)), 2, 4},
	} {
		s := assembled(t, c.problem).withoutHints()
		before, f := mem.Mapped(), Foresee(s.a, Options{})
		h := must.Get(New(s.a, s.rows(), s.options, nil))
		name := fmt.Sprintf("%+v for %v", f, h)
		if f.NodeSize != c.size || f.Order != c.order || h.blocking.size != c.size || h.order != c.order {
			t.Errorf("%s: want node size %d and order %d", name, c.size, c.order)
		}
		if ratio := float64(f.VertexUnknowns) / float64(h.sizes[1].unknowns); c.order > 1 && (ratio < 0.4 || ratio > 2 || !f.Factored) {
			t.Errorf("%s: the vertices are far off", name)
		}
		// It makes 4 passes or more, over entries of 2 or 4 bytes.
		if bytes := float64(h.CycleBytes()) / float64(s.a.Local.Entries()); bytes < 4*2 || bytes > 20*4 {
			t.Errorf("%s: a cycle reads %g bytes an entry", name, bytes)
		}
		h.Free()
		if mem.Mapped() != before {
			t.Errorf("%s: memory remains", name)
		}
	}
}

func TestVerticesFollowNewValues(t *testing.T) {
	skipIfShort(t)
	p := model.Tetrahedron10.Solid(model.Cube(4))
	first := assembled(t, p)
	for _, next := range []*model.Problem{p.Softened(0.2), p.Softened(0.6), p.WithModulus(inclusions)} {
		whole := assembled(t, next)
		for _, limits := range []limits{factored, deep} {
			commtest.Run(2, func(rank *commtest.Rank) {
				old, s := first.part(rank).withoutHints(), whole.part(rank).withoutHints()
				h := must.Get(newWithin(limits, old.a, old.rows(), old.options, nil))
				defer h.Free()
				must.Get(h.Refresh(s.a, s.rows(), nil, func(contrast float64) bool { return contrast < 2 }))
				if got, fresh := s.cyclesWith(t, h), s.cycles(t, limits); got > fresh+2 {
					t.Errorf("%d cycles, against %d from scratch", got, fresh)
				}
			})
		}
	}
}

func TestEachAllocationForTheVerticesMayFail(t *testing.T) {
	skipIfShort(t)
	whole := assembled(t, model.Tetrahedron10.OfOrder(3).Solid(model.Box(4, 2, 2))).withoutHints()
	before := mem.Mapped()
	for failing, done := 0, false; !done; failing++ {
		asked := 0
		end := memtest.StartTrial(func() bool { asked++; return asked == failing+1 })
		commtest.Run(2, func(rank *commtest.Rank) {
			s := whole.part(rank)
			h, err := newWithin(factored, s.a, s.rows(), s.options, nil)
			if err == nil {
				z := [][]float64{make([]float64, len(s.b)), make([]float64, len(s.b))}
				h.ApplyAll(nil, z, [][]float64{s.b, s.b})
				if h.interpolation == nil || !floats.Same(z[0], z[1]) {
					t.Errorf("allocation %d failed, and the result is wrong: %v", failing, h)
				}
				h.Free()
			} else if !errors.Is(err, fault.Memory) {
				t.Errorf("allocation %d failed with %v", failing, err)
			}
		})
		end()
		done = asked <= failing
		if mem.Mapped() != before {
			t.Fatalf("allocation %d failed, and %d bytes remain", failing, mem.Mapped()-before)
		}
	}
}
