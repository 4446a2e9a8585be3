package survey

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/testkit/cputest"
)

// randomRows has whole numbers, whose sums are exact in any order, in rows of any length. Mirrored entries differ by a factor.
func randomRows(seed uint64, n int, mirror float64) (full [][]float64, a *dist.Matrix) {
	rng := rand.New(rand.NewPCG(seed, 1))
	for i := range n {
		full = append(full, make([]float64, n))
		for j := range i + 1 {
			if rng.IntN(n) < min(i%30, j%30) {
				full[i][j] = float64(rng.IntN(19) - 9)
				full[j][i] = mirror * full[i][j]
			}
		}
	}
	rows := &sparse.CSR{Rows: n, Cols: n, Start: []int{0}}
	for _, row := range full {
		for j, v := range row {
			if v != 0 {
				rows.Col, rows.Val = append(rows.Col, int32(j)), append(rows.Val, v)
			}
		}
		rows.Start = append(rows.Start, len(rows.Col))
	}
	return full, dist.NewSerial(rows)
}

func TestSumsMatchADenseMatrix(t *testing.T) {
	digests := map[[2]float64]uint64{} // ranks may differ in their kernels
	cputest.WithAndWithoutVectors(t, func(t *testing.T) {
		for n := 20; n < 140; n += 7 {
			for _, mirror := range []float64{1, -1, 2} {
				full, a := randomRows(uint64(n), n, mirror)
				r, roots, largest, scale := SumRows(a, nil), 0, 0.0, make([]float64, n)
				for i := range scale {
					scale[i] = dense.TwoTo(i % 5)
				}
				scaling := Scaling{Row: scale, Col: scale}
				most := scaling.Measure(a, nil)
				for i, row := range full {
					coupling, scaled := floats.Norm(row, 1)-math.Abs(row[i]), floats.MulTo(make([]float64, n), row, scale)
					if r.Diagonal[i] != row[i] || r.Coupling[i] != coupling || r.Balanced[i] != (floats.Sum(row) == 0) ||
						scaling.ScaledRowSum[i] != scale[i]*floats.Norm(scaled, 1) {
						t.Fatalf("%d rows: the sums of row %d are wrong", n, i)
					}
					if largest = max(largest, scale[i]*floats.Norm(scaled, math.Inf(1))); coupling > 0 && floats.Norm(row[:i], 1) == 0 {
						roots++
					}
				}
				key := [2]float64{float64(n), mirror}
				if other, seen := digests[key]; r.Roots != roots || most != largest || (r.digest == 0) != (mirror == 1) || seen && other != r.digest {
					t.Errorf("%d rows, mirrored by %g: %d roots, the largest size %g, the digest %x", n, mirror, r.Roots, most, r.digest)
				}
				digests[key] = r.digest
			}
		}
	})
}

func TestInverseRootAgreesWithARoot(t *testing.T) {
	for exponent := -1074; exponent < 1023; exponent++ {
		for _, fraction := range []float64{1, 1.01, 1.5, 1.99} {
			if x := math.Ldexp(fraction, exponent); inverseRoot(x) != dense.NearestPowerOfTwo(1/math.Sqrt(x)) {
				t.Fatalf("%g gives %g", x, inverseRoot(x))
			}
		}
	}
}

// A round number has few bits, and its hash must still tell where it stands.
func TestEntriesWithoutMirrorsDoNotCancel(t *testing.T) {
	cputest.WithAndWithoutVectors(t, func(t *testing.T) {
		const n = 20
		for _, value := range []float64{2, -2, 1, 0.5, 2 + 0x1p-21} {
			for col := 1; col < n; col++ {
				for row := 1; row < n; row++ {
					a := &sparse.CSR{Rows: n, Cols: n, Start: []int{0}, Col: []int32{int32(col), 0}, Val: []float64{value, value}}
					for i := range n {
						a.Start = append(a.Start, 1+min(1, (i+1)/(row+1)))
					}
					if got := Take(dist.NewSerial(a), nil).Symmetric; got != (row == col) {
						t.Fatalf("%g at (0, %d) and (%d, 0): symmetric is %v", value, col, row, got)
					}
				}
			}
		}
	})
}

func TestNoTwoEntriesHashLikeTwoOthers(t *testing.T) {
	for _, value := range []float64{1, 2, -1, 0.1} {
		var hashes, sums []uint64
		for row := range 32 {
			for col := range row {
				hash := entryHash(row, col, value)
				for _, other := range hashes {
					sums = append(sums, hash+other)
				}
				hashes = append(hashes, hash)
			}
		}
		slices.Sort(sums)
		if alike := len(sums) - len(slices.Compact(sums)); alike > 0 {
			t.Errorf("%g: %d of %d sums repeat", value, alike, len(sums))
		}
	}
}
