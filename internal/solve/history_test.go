package solve

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/testkit/commtest"
	"github.com/fei-go/fei-go/internal/testkit/memtest"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
)

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// redraw gives a system values of another kind in the same symmetric pattern, and returns them in full.
func redraw(rng *rand.Rand, system *modeltest.System) *mat.Dense {
	n, symmetric := len(system.B), rng.IntN(2) == 0
	diagonal, zeros, mirror := oneOf(rng, 0, 1, 40.0, -40), oneOf(rng, 0, 0, 0.3), oneOf(rng, 1, 1e-9)
	a := mat.NewDense(n, n, nil)
	for i, row := range system.Rows {
		a.Set(i, i, diagonal*(1+rng.Float64()))
		for j := range i {
			if _, stored := row[int32(j)]; !stored || rng.Float64() < zeros {
				continue
			}
			lower, upper := rng.NormFloat64(), mirror*rng.NormFloat64()
			if symmetric {
				upper = lower
			} else if rng.IntN(2) == 0 {
				lower, upper = upper, lower
			}
			a.Set(i, j, lower)
			a.Set(j, i, upper)
		}
	}
	for range rng.IntN(3) { // Dirichlet equations
		i := rng.IntN(n)
		a.SetRow(i, make([]float64, n))
		a.SetCol(i, make([]float64, n))
		a.Set(i, i, 1)
	}
	for i, row := range system.Rows {
		system.B[i] = rng.NormFloat64()
		for j := range row {
			row[j] = a.At(i, int(j))
		}
	}
	return a
}

func drawOptions(rng *rand.Rand) Options {
	options := Defaults()
	options.Method = oneOf(rng, policy.Auto, policy.Direct, policy.Direct, policy.Cholesky, policy.LDLT, policy.LU, policy.Band, policy.Skyline, policy.CG, policy.MINRES, policy.GMRES, policy.BiCGStab)
	options.Preconditioner = oneOf(rng, policy.AutoPreconditioner, policy.ILU, policy.IC, policy.Jacobi, policy.NoPreconditioner)
	options.Precision, options.Threads, options.MaxIterations = oneOf(rng, policy.AutoPrecision, policy.Mixed), 1, 60
	options.Fallback = options.Method != policy.Direct || rng.IntN(2) == 0
	return options
}

// Whatever a Solver has kept from other values and options, it solves a well-conditioned system.
func TestHistoryDoesNotChangeTheAnswer(t *testing.T) {
	const histories, steps = 120, 12
	before := mem.Mapped()
	for seed := range uint64(histories) {
		onlyFronts(t, seed%2 == 1)
		endTrial := memtest.StartTrial(func() bool { return false }) // so that a use of freed memory shows
		commtest.Run(1+int(seed%3), func(c *commtest.Rank) {
			rng := rand.New(rand.NewPCG(seed, 0))
			n := 3 + rng.IntN(25)
			system := modeltest.Chain(n)
			for range 2 * n {
				system.Penalize(1, 0, map[int]float64{rng.IntN(n): 1, rng.IntN(n): -1})
			}
			var s Solver
			defer s.Close()
			var a *mat.Dense
			var values uint64
			for step := range steps {
				if step == 0 || rng.IntN(3) > 0 {
					a = redraw(rng, system)
					values++
				}
				share, options := system.Share(c), drawOptions(rng)
				r := s.Solve(System{A: share.A, Values: values}, [][]float64{share.B}, [][]float64{share.X}, options)
				x := share.Whole()
				if c.Rank() > 0 || mat.Cond(a, 1) > 1e4 {
					continue
				}
				logarithm, sign := mat.LogDet(a)
				if r.Status != status.Solved || modeltest.Error(x, system.Exact()) > 1e-5 ||
					r.Sign != 0 && (r.Sign != int(sign) || math.Abs(r.LogDeterminant-logarithm) > 0.01) {
					t.Errorf("seed %d, step %d: error %g, determinant %g exp(%g)\n%+v\n%+v",
						seed, step, modeltest.Error(x, system.Exact()), sign, logarithm, options, r)
				}
			}
		})
		endTrial()
	}
	if left := mem.Mapped() - before; left != 0 {
		t.Errorf("%d bytes were not freed", left)
	}
}
