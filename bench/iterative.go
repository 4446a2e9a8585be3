package main

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/fei-go/fei-go/internal/testkit/model"
)

var petsc = &driver{name: "petsc", sources: []string{"phases.c", "petsc.c"}, mpi: true, petsc: true}

const oursOnRanks = "fei-go, ranks"

var ourTolerance = fmt.Sprint("tolerance ", tolerance)

func init() {
	suites = append(suites, &suite{
		name: "iterative", title: "Iterative solves", problems: iterativeProblems, solvers: iterativeSolvers,
		phases: []string{"first", "changed", "again", "frozen", "softened"}, check: checkAndChoose, repeats: 1,
		columns: []column{
			{"first solve, threads", "first", "", 0.6}, {"first solve, ranks", "first", oursOnRanks, 0.75},
			{"new values, 20%", "changed", "", 0.7}, {"new values, 70%", "frozen or softened", "", 0.6},
			{"another b", "again", "", 0.7}, {"peak memory", "memory", "", 0.9},
		},
		details: []string{"first", "changed", "again", "frozen", "softened", "memory", "iterations", "residual"},
	}, &suite{
		name: "auto", title: "The automatic choice, against fei-go's best setting", problems: allProblems, solvers: ourSettings,
		phases: []string{"first"}, check: checkEither, repeats: 1, ownRivals: true,
		columns: []column{{"first solve", "first", "", 1.25}}, details: []string{"first", "memory", "iterations", "residual"},
	}, &suite{
		name: "growth", title: "Ten times the unknowns", problems: growthProblems,
		solvers: func(_ *workload, o options) []solver { return []solver{ours(o, ourTolerance)} },
		phases:  []string{"first"}, check: checkIterative, repeats: 1, ownRivals: true,
		columns: []column{{"time", "first", "", 13}, {"peak memory", "memory", "", 11}},
		details: []string{"first", "memory", "iterations", "residual"},
	})
}

// checkAndChoose also credits a solver with the quicker of its two ways to solve the softened system.
func checkAndChoose(w *workload, r *result) error {
	run := r.runs[len(r.runs)-1]
	run["frozen or softened"] = min(run["softened"], cmp.Or(run["frozen"], math.Inf(1)))
	return checkIterative(w, r)
}

func iterativeProblems(o options) []problem {
	partitioned := o.cube(50)
	partitioned.Slabs = o.cores
	return []problem{
		{name: "large Poisson", mesh: func() *model.Problem { return model.Poisson(o.cube(100)) }},
		{name: "large solid", mesh: func() *model.Problem { return model.Solid(o.cube(60)) }},
		{name: "large convection", mesh: func() *model.Problem { return model.Convection(o.cube(100), peclet) }},
		{name: "large tetrahedra", mesh: func() *model.Problem { return model.Tetrahedra(partitioned) }},
		{name: "large tied solid", mesh: func() *model.Problem { return model.Tied(o.cube(40), 0) }},
	}
}

func allProblems(o options) []problem { return append(directProblems(o), iterativeProblems(o)...) }

func growthProblems(o options) []problem {
	return []problem{
		{name: "Poisson 0.5M", mesh: func() *model.Problem { return model.Poisson(o.cube(78)) }},
		{name: "Poisson 5M", mesh: func() *model.Problem { return model.Poisson(o.cube(169)) }, baseline: "Poisson 0.5M"},
		{name: "solid 0.5M", mesh: func() *model.Problem { return model.Solid(o.cube(54)) }},
		{name: "solid 5M", mesh: func() *model.Problem { return model.Solid(o.cube(118)) }, baseline: "solid 0.5M"},
	}
}

// ourSettings sets auto against each setting that a user might pick for the problem.
func ourSettings(w *workload, o options) []solver {
	settings := map[matrixKind][]string{
		definite:    {"solver cg; preconditioner amg", "solver cg; preconditioner ic", "solver cg; preconditioner jacobi"},
		indefinite:  {"solver gmres; preconditioner amg", "solver cg; preconditioner amg"},
		unsymmetric: {"solver bicgstab; preconditioner ilu", "solver bicgstab; preconditioner amg", "solver gmres; preconditioner amg"},
	}[w.kind]
	solvers := []solver{ours(o, ourTolerance)}
	for _, setting := range append(settings, "solver direct; precision double", "solver direct; precision mixed") {
		s := ours(o, append(strings.Split(setting, "; "), ourTolerance, "fallback off")...)
		s.name, s.rival = strings.NewReplacer("solver ", "", "; preconditioner", " +", "; precision", ",").Replace(setting), true
		solvers = append(solvers, s)
	}
	return solvers
}

// PETSc's options for each preconditioner.
const (
	boomerAMG = "-pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_interp_type ext+i " +
		"-pc_hypre_boomeramg_P_max 4 -pc_hypre_boomeramg_strong_threshold 0.5 -pc_hypre_boomeramg_no_CF 1 " +
		"-pc_hypre_boomeramg_relax_type_down l1-Gauss-Seidel -pc_hypre_boomeramg_relax_type_up backward-l1-Gauss-Seidel"
	aggressive = " -pc_hypre_boomeramg_agg_nl 1"
	ml         = "-pc_type ml -pc_ml_maxCoarseSize 500 -pc_ml_reuse_interpolation 1"
	gamg       = "-pc_type gamg -pc_gamg_coarse_eq_limit 500 -pc_gamg_reuse_interpolation 1"
	chebyshev  = " -mg_levels_ksp_type chebyshev -mg_levels_pc_type jacobi"
	sor        = " -mg_levels_ksp_type richardson -mg_levels_ksp_max_it 1 -mg_levels_pc_type sor"
)

// schur wraps a preconditioner of the stiffness in one for the system with multipliers.
func schur(stiffness string) string {
	return "-pc_type fieldsplit -pc_fieldsplit_type schur -pc_fieldsplit_schur_fact_type upper " +
		"-pc_fieldsplit_schur_precondition selfp -fieldsplit_l_ksp_type preonly -fieldsplit_l_pc_type jacobi " +
		"-fieldsplit_u_ksp_type preonly" + strings.ReplaceAll(" "+stiffness, " -", " -fieldsplit_u_")
}

func iterativeSolvers(w *workload, o options) []solver {
	onRanks := ours(o, ourTolerance, "threads 1")
	onRanks.name, onRanks.driver, onRanks.ranks = oursOnRanks, feiGoMPI, o.cores
	solvers := []solver{ours(o, ourTolerance), onRanks}

	add := func(name, method, preconditioner string) {
		settings := fmt.Sprint("-ksp_type ", method, " -ksp_norm_type unpreconditioned -ksp_max_it 1000 -ksp_rtol ", tolerance, " ", preconditioner)
		if !strings.Contains(preconditioner, "hypre") {
			settings += " -rigid_body_modes"
		}
		solvers = append(solvers, solver{
			name: name, rival: true, outsider: name == "BoomerAMG" || name == "IC(0)", driver: petsc, ranks: o.cores, settings: strings.Fields(settings),
		})
	}
	const gmres = "gmres -ksp_gmres_restart 100"
	switch w.kind {
	case definite:
		add("ML", "cg", ml+chebyshev)
		add("BoomerAMG, aggressive", "cg", boomerAMG+aggressive)
		add("BoomerAMG", "cg", boomerAMG)
		add("GAMG", "cg", gamg+chebyshev)
		add("IC(0)", "cg", "-pc_type bjacobi -sub_pc_type icc")
	case unsymmetric:
		add("ILU(0)", "bcgs", "-pc_type bjacobi -sub_pc_type ilu")
		add("BoomerAMG, aggressive", "bcgs", boomerAMG+aggressive)
		add("BoomerAMG", "bcgs", boomerAMG)
		add("ML", "bcgs", ml+sor+" -pc_ml_DampingFactor 0")
		add("GAMG", "bcgs", gamg+sor+" -pc_gamg_agg_nsmooths 0")
	case indefinite:
		add("ML, Schur", gmres, schur(ml+chebyshev))
		add("BoomerAMG, aggressive, Schur", gmres, schur(boomerAMG+aggressive))
		add("GAMG, Schur", gmres, schur(gamg+chebyshev))
	}
	return solvers
}
