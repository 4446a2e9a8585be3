package tests

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/core"
)

// randomTruss has too few bars to be sure of standing, and ties that may repeat.
func randomTruss(seed uint64) problem {
	const nodes, ties = 12, 4
	return problem{2*nodes + ties, func(s *core.System) {
		random := rand.New(rand.NewPCG(seed, 0))
		unit := math.Pow(10, float64(random.IntN(25)-12))
		var points [nodes][2]float64
		for k := range points {
			points[k] = [2]float64{float64(k%4) + random.Float64()/2, float64(k/4) + random.Float64()/2}
		}
		for range 18 + random.IntN(22) {
			p := random.Int32N(nodes)
			bar(s, points[:], p, (p+1+random.Int32N(5))%nodes, unit*(0.1+random.Float64()))
		}
		for i := range random.Int32N(5) {
			fix(s, i, 0)
		}
		for k := range ties {
			i := 10 + random.Int32N(6)
			tie(s, 2*nodes+k, i, 10+(i-9+random.Int32N(2))%6, 0.1+random.Float64(), 0)
		}
	}}
}

// nullity counts the singular values at rounding level, after scaling. It is -1 if there is a doubtful one.
func nullity(a *mat.Dense) (count int) {
	n, _ := a.Dims()
	scale := make([]float64, n)
	for i := range scale { // the multipliers come last
		largest := math.Sqrt(math.Abs(a.At(i, i)))
		for j := 0; j < i && a.At(i, i) == 0; j++ {
			largest = max(largest, math.Abs(a.At(i, j))*scale[j])
		}
		scale[i] = 1 / cmp.Or(largest, 1)
	}
	a.Apply(func(i, j int, v float64) float64 { return v * scale[i] * scale[j] }, a)
	var svd mat.SVD
	svd.Factorize(a, mat.SVDNone)
	for _, value := range svd.Values(nil) {
		if value < 3e-15 {
			count++
		} else if value < 1e-9 {
			return -1
		}
	}
	return count
}

// The verdict must always be right. Rarely a pivot far under rounding error hides some of the null vectors.
func TestFindingsSpanTheNullSpace(t *testing.T) {
	singular, incomplete, ways := 0, 0, slices.Concat(factoring, storing)
	for seed := range uint64(1000) {
		p := randomTruss(seed)
		want := nullity(p.dense(t))
		if want < 0 {
			continue
		}
		singular += min(want, 1)
		w := ways[seed%uint64(len(ways))]
		t.Run(fmt.Sprint(seed, " ", w), func(t *testing.T) {
			o, found := w.solve(t, p), 0
			for _, f := range o.findings {
				if found += f.Vectors; f.Kind == core.FindingUntouched {
					found += f.Count
				}
			}
			if found > want || (found > 0) != (want > 0) || (o.status == core.Singular) != (want > 0) {
				t.Fatalf("the null space has dimension %d: %v", want, o)
			}
			if found < want {
				incomplete++
			}
			if len(o.null) > 0 {
				expectNullVectors(t, p, o.null)
			}
		})
	}
	if singular < 500 || incomplete > singular/100 {
		t.Errorf("of %d singular trusses, %d lack null vectors", singular, incomplete)
	}
}
