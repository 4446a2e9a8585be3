package factor

import (
	"errors"
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/factor/band"
	"github.com/fei-go/fei-go/internal/factor/multifrontal"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// banded is band LU or skyline LDLᵀ, on one rank. Its LU is of Aᵀ, whose columns are the rows at hand.
type banded struct {
	symmetric   bool
	permutation permutation
	factors     band.Factors
	held        int64
	space       []float64   // for solveBy
	copies      [][]float64 // its parts
}

// Analyze takes the reverse Cuthill-McKee order, unless the given one is as good or cheap enough.
func (e *banded) Analyze(r *Request) (plan Plan, err error) {
	a := r.A.Local
	plan.Fresh = r.NewPattern || e.factors == nil
	if plan.Fresh {
		e.Free()
		e.factors = e.permutation.plan(a, e.symmetric)
		if !isNarrow(e.factors, a.Entries()) {
			better, err := cuthillMcKee(a)
			if err != nil {
				e.Free()
				return plan, err
			}
			if factors := better.plan(a, e.symmetric); factors.Entries() < e.factors.Entries() {
				e.permutation, e.factors = better, factors
			}
		}
	}
	plan.Cost, plan.Held = bandCost(e.factors), e.held
	return plan, nil
}

// isNarrow reports whether factoring takes less time than looking for a better order would, in a
// matrix of the given number of entries.
func isNarrow(f band.Factors, entries int) bool {
	entries += 1000 // the fixed costs of an analysis
	return f.Flops() <= 1000*float64(entries) && f.Entries() <= 20*entries
}

func bandCost(f band.Factors) multifrontal.Cost {
	return multifrontal.Cost{Entries: int64(f.Entries()), Flops: f.Flops(), Bytes: int64(f.Bytes())}
}

func (e *banded) Factor(r *Request) (Facts, error) {
	m, err := e.permutation, e.eliminate(r)
	if pivot, bad := errors.AsType[*band.PivotError](err); bad {
		return Facts{}, status.Errorf(status.Inaccurate, "the pivot of equation %d is %g", m.equation(pivot.Equation), pivot.Pivot)
	} else if err != nil {
		return Facts{}, err
	}
	if e.symmetric {
		scaling, _ := r.Survey.Scaling(r.A, r.Team)
		for k, pivot := range e.factors.Pivots() {
			i := m.equation(k)
			if growth := math.Abs(pivot) * scaling.Row[i] * scaling.Row[i]; growth > policy.GrowthLimit {
				return Facts{}, status.Errorf(status.Inaccurate, "the matrix needs pivoting: the pivot of equation %d grew %.0e times", i, growth)
			}
		}
	}
	return describeBand(e.factors, e.symmetric), nil
}

func (e *banded) eliminate(r *Request) error {
	err := e.factors.Factor(r.Team, &permutedRows{e.permutation, r.A.Local, r.Survey.Diagonal, e.symmetric}, r.Poll)
	if err == nil {
		e.held = int64(e.factors.Bytes())
	}
	return err
}

func describeBand(f band.Factors, symmetric bool) Facts {
	return describe(bandCost(f), f.Pivots(), symmetric)
}

// describe sums up factors that have only 1×1 pivots.
func describe(cost multifrontal.Cost, pivots []float64, symmetric bool) Facts {
	s := multifrontal.Summary{Entries: cost.Entries, Flops: cost.Flops}
	product := 1.0
	for _, pivot := range pivots {
		if pivot < 0 {
			s.Negative++
		}
		// A logarithm is slow, so it is taken only when the product would leave the range.
		if next := product * math.Abs(pivot); next > 0x1p-900 && next < 0x1p900 {
			product = next
		} else {
			s.LogDeterminant, product = s.LogDeterminant+math.Log(product), math.Abs(pivot)
		}
	}
	s.LogDeterminant += math.Log(product)
	s.Sign, s.Definite = 1-2*(s.Negative%2), symmetric && s.Negative == 0
	return Facts{Summary: s, Unpivoted: symmetric && !s.Definite}
}

func (e *banded) Solve(team *par.Team, vectors ...[]float64) error {
	return e.solveBy(band.Factors.SolveTransposed, team, vectors)
}

func (e *banded) SolveTransposed(team *par.Team, vectors ...[]float64) error {
	return e.solveBy(band.Factors.Solve, team, vectors)
}

type substitution = func(band.Factors, ...[]float64)

// solveBy shares the vectors among the threads, if that is worth waking them.
func (e *banded) solveBy(substitute substitution, team *par.Team, vectors [][]float64) error {
	if err := e.makeRoom(len(vectors)); err != nil {
		return err
	}
	if team == nil || len(vectors) == 1 || len(vectors)*e.factors.Entries() < policy.SharedSubstitution {
		e.solveSome(substitute, vectors, 0)
		return nil
	}
	team.Chunks(len(vectors), (len(vectors)+team.Size()-1)/team.Size(), func(_, lo, hi int) { e.solveSome(substitute, vectors[lo:hi], lo) })
	return nil
}

// solveSome calls substitute, if need be on copies that are renumbered and padded. It uses those from the given one on.
func (e *banded) solveSome(substitute substitution, vectors [][]float64, first int) {
	if !e.needsCopies() {
		substitute(e.factors, vectors...)
		return
	}
	copies := e.copies[first:][:len(vectors)]
	for v, x := range vectors {
		e.permutation.gather(copies[v], x)
		clear(copies[v][len(x):])
	}
	substitute(e.factors, copies...)
	for v, x := range vectors {
		e.permutation.scatter(x, copies[v])
	}
}

// needsCopies reports whether the factors cannot take a vector as it is.
func (e *banded) needsCopies() bool {
	return e.permutation.order != nil || e.factors.Padded() > len(e.factors.Pivots())
}

// makeRoom sees that there is space for the copies of so many vectors.
func (e *banded) makeRoom(vectors int) (err error) {
	if padded := e.factors.Padded(); vectors > len(e.copies) && e.needsCopies() {
		mem.Free(e.space)
		e.space, err = mem.Scratch[float64](vectors * padded)
		e.copies = slices.AppendSeq(make([][]float64, 0, vectors), slices.Chunk(e.space, padded))
	}
	return err
}

func (e *banded) Free() {
	if e.factors != nil {
		e.factors.Close()
	}
	mem.Free(e.space)
	*e = banded{symmetric: e.symmetric}
}
