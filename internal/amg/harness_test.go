package amg

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/model"
	"github.com/fei-go/fei-go/internal/par"
)

// deep gives small problems several levels.
var deep = limits{coarsest: 100, perRank: 100}

// system is one rank's share of a problem.
type system struct {
	a       *dist.Matrix
	b       []float64
	options Options
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// shareOf gives each rank an equal run of the nodes, and the last one the multipliers.
func shareOf(t testing.TB, c comm.Comm, p *model.Problem) system {
	lo, hi := p.Nodes()*c.Rank()/c.Size()*p.PerNode, p.Nodes()*(c.Rank()+1)/c.Size()*p.PerNode
	if c.Rank() == c.Size()-1 {
		hi = p.Equations()
	}
	rows, b, err := p.AssembleRows(lo, hi)
	t.Cleanup(must(rows, err).Free)
	options := Options{Node: p.EquationNodes()[lo:hi], Coordinates: p.Coordinates, Dimension: p.Dimension, Symmetric: p.Symmetric}
	return system{dist.NewMatrix(dist.NewLayout(c, hi-lo), rows), b, options}
}

func (s system) dot(x, y []float64) float64 {
	return comm.Reduce(s.a.Comm, floats.Dot(x, y), comm.Sum)
}

const (
	tolerance = 1e-8
	never     = 1000
)

// solve returns the solution and the number of cycles that it took, or never.
func (s system) solve(team *par.Team, h *Hierarchy) ([]float64, int) {
	if s.options.Symmetric {
		return s.conjugateGradients(team, h)
	}
	return s.conjugateResiduals(team, h)
}

func (s system) conjugateGradients(team *par.Team, h *Hierarchy) ([]float64, int) {
	n := len(s.b)
	x, r, z, p, q := make([]float64, n), slices.Clone(s.b), make([]float64, n), make([]float64, n), make([]float64, n)
	goal, previous := tolerance*tolerance*s.dot(r, r), math.Inf(1)
	for cycles := range never {
		if s.dot(r, r) <= goal {
			return x, cycles
		}
		h.Apply(team, z, r)
		rz := s.dot(r, z)
		floats.AddScaledTo(p, z, rz/previous, p)
		s.a.MulVec(team, q, p)
		step := rz / s.dot(p, q)
		floats.AddScaled(x, step, p)
		floats.AddScaled(r, -step, q)
		previous = rz
	}
	return x, never
}

// conjugateResiduals takes the steps of flexible GMRES.
func (s system) conjugateResiduals(team *par.Team, h *Hierarchy) ([]float64, int) {
	x, r := make([]float64, len(s.b)), slices.Clone(s.b)
	goal := tolerance * tolerance * s.dot(r, r)
	var directions, images [][]float64
	for cycles := range 150 {
		if s.dot(r, r) <= goal {
			return x, cycles
		}
		p, q := make([]float64, len(r)), make([]float64, len(r))
		h.Apply(team, p, r)
		s.a.MulVec(team, q, p)
		for k, image := range images {
			overlap := s.dot(q, image)
			floats.AddScaled(q, -overlap, image)
			floats.AddScaled(p, -overlap, directions[k])
		}
		shrink := 1 / math.Sqrt(s.dot(q, q))
		floats.Scale(shrink, p)
		floats.Scale(shrink, q)
		step := s.dot(r, q)
		floats.AddScaled(x, step, p)
		floats.AddScaled(r, -step, q)
		directions, images = append(directions, p), append(images, q)
	}
	return x, never
}
