package amg

import (
	"flag"
	"slices"
	"testing"

	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

var cells = flag.Int("cells", 0, "cells along each side in the benchmarks; 0 for each problem's own")

// BenchmarkMultigrid times each phase on as many threads as -cpu says, in time per unknown too.
func BenchmarkMultigrid(b *testing.B) {
	for _, problem := range []struct {
		name  string
		cells int
		make  func(model.Grid) *model.Problem
	}{
		{"poisson", 100, model.Poisson},
		{"solid", 60, model.Solid},
		{"tetrahedra", 60, model.Tetrahedra},
		{"quadratic", 24, model.Tetrahedron10.Solid},
		{"convection", 100, func(g model.Grid) *model.Problem { return model.Convection(g, 2) }},
	} {
		b.Run(problem.name, func(b *testing.B) {
			if *cells > 0 {
				problem.cells = *cells
			}
			benchmarkPhases(b, assembled(b, problem.make(model.Cube(problem.cells))))
		})
	}
}

func benchmarkPhases(b *testing.B, s system) {
	var h *Hierarchy
	rows := s.rows()
	defer func() { h.Free() }()
	phase := func(name string, work func(b *testing.B, team *par.Team)) {
		b.Run(name, func(b *testing.B) {
			team := par.NewTeam(par.Cores())
			if h == nil && name != "new" {
				h = must.Get(New(s.a, rows, s.options, team))
			}
			for b.Loop() {
				work(b, team)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(s.b)), "ns/unknown")
		})
	}
	z := make([]float64, len(s.b))
	phase("new", func(_ *testing.B, team *par.Team) {
		h.Free()
		h = must.Get(New(s.a, rows, s.options, team))
	})
	phase("refresh", func(b *testing.B, team *par.Team) {
		if _, err := h.Refresh(s.a, rows, team, nil); err != nil {
			b.Fatal(err)
		}
	})
	phase("cycle", func(_ *testing.B, team *par.Team) { h.Apply(team, z, s.b) })
	two, images := [][]float64{s.b, slices.Clone(s.b)}, [][]float64{z, slices.Clone(z)}
	phase("cycle of two", func(_ *testing.B, team *par.Team) { h.ApplyAll(team, images, two) })
	phase("product of two", func(_ *testing.B, team *par.Team) { s.a.MulVecs(team, images, two) })
	phase("product", func(_ *testing.B, team *par.Team) { s.a.MulVec(team, z, s.b) })
	phase("solve", func(b *testing.B, team *par.Team) {
		_, cycles := s.solve(team, h)
		b.ReportMetric(float64(cycles), "cycles")
	})
}
