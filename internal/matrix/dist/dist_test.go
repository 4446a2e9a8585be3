package dist

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/testkit/commtest"
	"github.com/fei-go/fei-go/internal/testkit/cputest"
)

// unevenOffsets cuts n equations at random, so that some ranks get none.
func unevenOffsets(random *rand.Rand, n, ranks int) []int {
	offsets := []int{0, n}
	for len(offsets) <= ranks {
		offsets = append(offsets, random.IntN(n+1))
		if len(offsets) <= ranks && random.IntN(3) == 0 {
			offsets = append(offsets, offsets[len(offsets)-1])
		}
	}
	slices.Sort(offsets)
	return offsets
}

// linkedPattern returns runs of equal rows, of shifted rows and of unrelated ones, some of them empty.
func linkedPattern(random *rand.Rand, n int) (rows [][]int32) {
	for len(rows) < n {
		var cols []int32
		for range random.IntN(14) {
			cols = append(cols, random.Int32N(int32(n)))
		}
		slices.Sort(cols)
		cols = slices.Compact(cols)
		shift := random.Int32N(2)
		for range 1 + random.IntN(11) {
			rows = append(rows, slices.DeleteFunc(slices.Clone(cols), func(j int32) bool { return int(j) >= n }))
			for k := range cols {
				cols[k] += shift
			}
		}
	}
	return rows[:n]
}

func rowsOf(pattern [][]int32, lo, hi int, value func(i, j int) float64) *sparse.CSR {
	a := &sparse.CSR{Rows: hi - lo, Cols: len(pattern), Start: []int{0}}
	for i := lo; i < hi; i++ {
		for _, j := range pattern[i] {
			a.Col, a.Val = append(a.Col, j), append(a.Val, value(i, int(j)))
		}
		a.Start = append(a.Start, len(a.Col))
	}
	return a
}

func wave(i, j int) float64 { return math.Sin(float64(3*i + 7*j + 1)) }

func TestResidualMatchesADenseProduct(t *testing.T) {
	defer func(native rowsProducts) { products = native }(products)
	cputest.WithAndWithoutVectors(t, func(t *testing.T) {
		if !dense.UseAVX2 {
			products = portableProducts
		}
		for seed := range uint64(60) {
			random := rand.New(rand.NewPCG(seed, 0))
			n, ranks := 1+random.IntN(150), 1+random.IntN(6)
			pattern, offsets := linkedPattern(random, n), unevenOffsets(random, n, ranks)
			model, x, b := mat.NewDense(n, n, nil), make([]float64, n), make([]float64, n)
			for i, cols := range pattern {
				x[i], b[i] = random.NormFloat64(), random.NormFloat64()
				for _, j := range cols {
					model.Set(i, int(j), wave(i, int(j)))
				}
			}
			var product mat.VecDense
			product.MulVec(model, mat.NewVecDense(n, x))
			commtest.Run(ranks, func(c *commtest.Rank) {
				lo, hi := offsets[c.Rank()], offsets[c.Rank()+1]
				a, r := NewMatrix(NewLayout(c, hi-lo), rowsOf(pattern, lo, hi, wave)), make([]float64, hi-lo)
				for _, factor := range []float64{1, 2} { // the values may change between products
					a.Residual(nil, r, b[lo:hi], x[lo:hi])
					for i, got := range r {
						if want := b[lo+i] - factor*product.AtVec(lo+i); !(math.Abs(got-want) < 1e-13) {
							t.Errorf("seed %d: r[%d] = %g, want %g", seed, lo+i, got, want)
						}
					}
					for k := range a.Local.Val {
						a.Local.Val[k] *= 2
					}
				}
			})
		}
	})
}

// With b the rounded product, the residual is all rounding error, and a plain sum gets no digit of it.
func TestPreciseResidualMatchesExactArithmetic(t *testing.T) {
	defer func(native rowsProducts) { products = native }(products)
	for _, products = range []rowsProducts{products, portableProducts} {
		const n = 200
		pattern := linkedPattern(rand.New(rand.NewPCG(1, 0)), n)
		a := NewSerial(rowsOf(pattern, 0, n, wave))
		x, b, r, sizes := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
		for j := range x {
			x[j] = dense.Noise(j)
		}
		a.MulVec(nil, b, x)
		a.PreciseResidual(nil, r, sizes, b, x)
		for i, cols := range pattern {
			exact, size := new(big.Rat).SetFloat64(b[i]), 0.0
			for _, j := range cols {
				term := new(big.Rat).SetFloat64(wave(i, int(j)))
				exact.Sub(exact, term.Mul(term, new(big.Rat).SetFloat64(x[j])))
				size += math.Abs(wave(i, int(j)) * x[j])
			}
			if want, _ := exact.Float64(); !(math.Abs(r[i]-want) < 1e-29 && math.Abs(sizes[i]-size) < 1e-14) {
				t.Errorf("row %d: %g of size %g, want %g of size %g", i, r[i], sizes[i], want, size)
			}
		}
	}
}

func TestProductHasTheSameBitsOnAnyThreads(t *testing.T) {
	const n = 5 * rowChunk
	pattern, x := linkedPattern(rand.New(rand.NewPCG(1, 0)), n), make([]float64, n)
	for i := range x {
		x[i] = wave(i, i)
	}
	want, got := make([]float64, n), make([]float64, n)
	NewSerial(rowsOf(pattern, 0, n, wave)).MulVec(nil, want, x)
	NewSerial(rowsOf(pattern, 0, n, wave)).MulVec(par.NewTeam(3), got, x)
	if !slices.Equal(got, want) {
		t.Error("3 threads differ from 1")
	}
}

func TestOwnerSkipsEmptyRanks(t *testing.T) {
	l := Layout{Offsets: []int{0, 0, 2, 2, 3, 3}}
	if got := []int{l.Owner(0), l.Owner(1), l.Owner(2)}; !slices.Equal(got, []int{1, 1, 3}) {
		t.Errorf("owners %v, want [1 1 3]", got)
	}
}

// onRing gives each of 4 ranks 3 entries, and as ghosts the entries on either side of its own.
func onRing(body func(h *Halo, first int)) {
	commtest.Run(4, func(c *commtest.Rank) {
		l := NewLayout(c, 3)
		ghosts := []int32{int32(l.First()+11) % 12, int32(l.First()+3) % 12}
		slices.Sort(ghosts)
		body(NewHalo(l, ghosts), l.First())
	})
}

func TestFillAndReturnAreReverses(t *testing.T) {
	onRing(func(h *Halo, first int) {
		owned, ghost := []int{first, -first, first + 1, -first - 1, first + 2, -first - 2}, make([]int, 4)
		Fill(h, owned, ghost, 2, nil)
		if a, b := int(h.Ghosts[0]), int(h.Ghosts[1]); !slices.Equal(ghost, []int{a, -a, b, -b}) {
			t.Errorf("ghosts %v got %v", h.Ghosts, ghost)
		}
		returned := make([]int, 6)
		Return(h, ghost, 2, func(i int, values []int) { copy(returned[2*i:], values) })
		if owned[2], owned[3] = 0, 0; !slices.Equal(returned, owned) {
			t.Errorf("%v came back, want %v", returned, owned)
		}
	})
}

func TestRowsOfAnyLengthTravelBothWays(t *testing.T) {
	row := func(global int) []int { return slices.Repeat([]int{global}, global%4) }
	onRing(func(h *Halo, first int) {
		rows := FillRows(h, func(i int) []int { return row(first + i) })
		for g, global := range h.Ghosts {
			if !slices.Equal(rows[g], row(int(global))) {
				t.Errorf("ghost %d got %v", global, rows[g])
			}
		}
		var merged []int
		ReturnRows(h, func(g int) []int { return rows[g] }, func(i int, values []int) {
			if merged = append(merged, i); !slices.Equal(values, row(first+i)) {
				t.Errorf("entry %d got %v back", first+i, values)
			}
		})
		if slices.Sort(merged); !slices.Equal(merged, []int{0, 2}) {
			t.Errorf("entries %v came back, want [0 2]", merged)
		}
	})
}

func TestSeveralVectorsGetTheBitsOfOne(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		n, ranks, count := 1+random.IntN(150), 1+random.IntN(4), random.IntN(6)
		pattern, offsets := linkedPattern(random, n), unevenOffsets(random, n, ranks)
		commtest.Run(ranks, func(c *commtest.Rank) {
			lo, hi := offsets[c.Rank()], offsets[c.Rank()+1]
			a, y, x := NewMatrix(NewLayout(c, hi-lo), rowsOf(pattern, lo, hi, wave)), make([][]float64, count), make([][]float64, count)
			for k := range x {
				y[k] = make([]float64, hi-lo)
				for i := lo; i < hi; i++ {
					x[k] = append(x[k], wave(k, i))
				}
			}
			a.MulVecs(nil, y, x)
			want := make([]float64, hi-lo)
			for k := range x {
				a.MulVec(nil, want, x[k])
				if !slices.Equal(y[k], want) {
					t.Errorf("seed %d: vector %d of %d differs", seed, k, count)
				}
			}
		})
	}
}
