package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fei-go/fei-go/internal/testkit/model"
)

var (
	feiGo    = &driver{name: "fei-go", sources: []string{"phases.c", "fei_go.c"}, libraries: []string{"-lfei_go"}}
	feiGoMPI = &driver{name: "fei-go-mpi", sources: feiGo.sources, libraries: feiGo.libraries, mpi: true}
	cholmod  = &driver{name: "cholmod", sources: []string{"phases.c", "compressed.c", "cholmod.c"}, libraries: []string{"-lcholmod"}}
	umfpack  = &driver{name: "umfpack", sources: []string{"phases.c", "compressed.c", "umfpack.c"}, libraries: []string{"-lumfpack"}}
	mumps    = &driver{name: "mumps", sources: []string{"phases.c", "compressed.c", "mumps.c"}, libraries: []string{"-ldmumps", "-lmetis"}, mpi: true}

	feiGoAssembly = &driver{name: "fei-go-assembly", sources: []string{"fei_go_assembly.c"}, libraries: feiGo.libraries}
	petscAssembly = &driver{name: "petsc-assembly", sources: []string{"petsc_assembly.c"}, mpi: true, petsc: true}
)

func init() {
	small := suite{
		solvers: smallDirectSolvers, phases: []string{"first", "changed", "again", "again", "again"}, check: checkDirect, repeats: 1,
		columns: []column{{"first solve", "first", "", 1}, {"new values", "changed", "", 1}, {"another b", "again", "", 1.5}},
		details: []string{"first", "changed", "again", "backward error"},
	}
	published := small
	small.name, small.title, small.problems = "direct/small", "Small systems", smallProblems
	published.name, published.title, published.problems = "direct/real", "Real matrices", realMatrices

	suites = append(suites, &suite{
		name: "direct/large", title: "Direct solves", problems: directProblems, solvers: largeDirectSolvers,
		phases: []string{"first", "changed", "again", "again", "again", "block"}, check: checkDirect, repeats: 2,
		columns: []column{
			{"first solve", "first", "", 0.6}, {"new values", "changed", "", 0.7}, {"another b", "again", "", 0.7},
			{"32 at once", "block", "", 0.7}, {"peak memory", "memory", "", 0.95},
		},
		details: []string{"first", "changed", "again", "block", "memory", "backward error"},
	}, &suite{
		name: "direct/assembly", title: "Assembly, a row a call", problems: directProblems, elements: true,
		solvers: func(*workload, options) []solver {
			return []solver{{name: "fei-go", driver: feiGoAssembly}, {name: "MatSetValues", rival: true, driver: petscAssembly}}
		},
		check: checkAssembly, repeats: 3, columns: []column{{"assembly", "assembly", "", 0.8}}, details: []string{"assembly"},
	}, orderingSuite, &small, &published)
}

func directProblems(o options) []problem {
	return []problem{
		{name: "solid", mesh: func() *model.Problem { return model.Solid(o.cube(32)) }},
		{name: "plate", mesh: func() *model.Problem { return model.Solid(model.Box(o.cells(160), o.cells(160), 2)) }},
		{name: "Poisson", mesh: func() *model.Problem { return model.Poisson(o.cube(50)) }},
		{name: "tied solid", mesh: func() *model.Problem { return model.Tied(o.cube(28), 0) }},
		{name: "convection", mesh: func() *model.Problem { return model.Convection(o.cube(45), peclet) }},
		{name: "tetrahedra", mesh: func() *model.Problem { return model.Tetrahedra(o.cube(30)) }},
		{name: "2D sheet", mesh: func() *model.Problem { return model.Sheet(o.cube(400)) }},
	}
}

const peclet = 2

// smallProblems have about 100, 1,000 and 10,000 equations, whatever -size says.
func smallProblems(options) (problems []problem) {
	add := func(name string, generate func(model.Grid) *model.Problem, cells ...int) {
		for _, n := range cells {
			problems = append(problems, problem{
				name: fmt.Sprintf("%s %d", name, n), mesh: func() *model.Problem { return generate(model.Cube(n)) },
			})
		}
	}
	add("2D sheet", model.Sheet, 7, 21, 69)
	add("solid", model.Solid, 3, 6, 13)
	add("frame", model.Frame, 2, 5, 10)
	add("convection", func(g model.Grid) *model.Problem { return model.Convection(g, peclet) }, 4, 9, 20)
	return problems
}

func realMatrices(o options) (problems []problem) {
	for kind, files := range [][]string{
		definite:    {"s3rmt3m3.mtx.gz", "bcsstk15.hb.gz", "bcsstk14.mtx.gz", "bcsstk20.mtx", "In_nos5.mtx"},
		indefinite:  {"bratu3d.mtx.gz", "tuma2.mtx.gz", "reorientation_1.mtx"},
		unsymmetric: {"e05r0000.mtx", "bayer10.mtx.gz", "fidap036.hb.gz", "orsirr_1.mtx", "west0479.mtx", "In_fs_183_4.mtx"},
	} {
		for _, file := range files {
			path := filepath.Join(o.matrices, file)
			if _, err := os.Stat(path); err != nil {
				log.Printf("skipped: %v", err)
				continue
			}
			name, _, _ := strings.Cut(strings.TrimPrefix(file, "In_"), ".")
			problems = append(problems, problem{name: name, file: path, kind: matrixKind(kind)})
		}
	}
	return problems
}

// ours returns fei-go on threads, with the given parameters and then those of the command line.
func ours(o options, parameters ...string) solver {
	return solver{name: "fei-go", driver: feiGo, settings: slices.Concat([]string{fmt.Sprint("threads ", o.cores)}, parameters, o.parameters)}
}

func mumpsSolver(w *workload, name string, ranks int, settings ...string) solver {
	if w.kind == definite {
		settings = append(settings, "definite")
	}
	if w.perNode > 1 {
		settings = append(settings, fmt.Sprint("15=", -w.perNode)) // analysis by blocks
	}
	return solver{name: name, rival: true, driver: mumps, ranks: ranks, settings: settings}
}

func largeDirectSolvers(w *workload, o options) []solver {
	solvers := []solver{ours(o, "solver direct")}
	if w.kind == definite {
		solvers = append(solvers, solver{name: "CHOLMOD", rival: true, driver: cholmod, settings: []string{"metis"}})
	}
	if w.kind == definite && w.dimension == 2 {
		solvers = append(solvers, solver{name: "CHOLMOD, AMD", rival: true, driver: cholmod, settings: []string{"amd"}})
	}
	return append(solvers,
		mumpsSolver(w, "MUMPS, ranks", o.cores, "metis"),
		mumpsSolver(w, "MUMPS, threads", 1, "metis"),
		solver{name: "UMFPACK", rival: true, outsider: true, driver: umfpack, settings: []string{"metis"}})
}

// smallDirectSolvers tries each peer with both kinds of ordering, and on one thread too.
func smallDirectSolvers(w *workload, o options) []solver {
	peers := []solver{
		mumpsSolver(w, "MUMPS", 1), mumpsSolver(w, "MUMPS, METIS", 1, "metis"),
		{name: "UMFPACK", rival: true, driver: umfpack},
	}
	if w.kind == definite {
		peers = append(peers, solver{name: "CHOLMOD", rival: true, driver: cholmod},
			solver{name: "CHOLMOD, METIS", rival: true, driver: cholmod, settings: []string{"metis"}})
	}
	solvers := []solver{ours(o, "solver direct")}
	for _, peer := range peers {
		solvers = append(solvers, peer)
		peer.name, peer.serial = peer.name+", 1 thread", true
		solvers = append(solvers, peer)
	}
	return solvers
}
