package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// guard fills the gaps around an operand. A kernel that reads one spoils its result.
var guard = math.NaN()

type operand[T Float] struct {
	Block[T]
	rows, cols int
}

func random[T Float](rng *rand.Rand, rows, cols, gap int) operand[T] {
	o := operand[T]{Block[T]{make([]T, (rows+gap)*cols+gap), rows + gap}, rows, cols}
	for k := range o.Data {
		o.Data[k] = T(guard)
		if k%o.Stride < rows && k/o.Stride < cols {
			o.Data[k] = T(rng.Float64() - 0.5)
		}
	}
	return o
}

func (o operand[T]) model() *mat.Dense {
	m := mat.NewDense(o.rows, o.cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return float64(o.Data[i+j*o.Stride]) }, m)
	return m
}

func (o operand[T]) expect(t *testing.T, want mat.Matrix) {
	t.Helper()
	for k, v := range o.Data {
		i, j := k%o.Stride, k/o.Stride
		if i >= o.rows || j >= o.cols {
			if !math.IsNaN(float64(v)) {
				t.Fatalf("%d×%d: wrote outside, at (%d, %d)", o.rows, o.cols, i, j)
			}
		} else if !(math.Abs(float64(v)-want.At(i, j)) <= 200*float64(Epsilon[T]())*(1+math.Abs(want.At(i, j)))) {
			t.Fatalf("%d×%d: entry (%d, %d) is %v, want %v", o.rows, o.cols, i, j, v, want.At(i, j))
		}
	}
}

func minusProduct(c *mat.Dense, a, b mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Mul(a, b)
	c.Sub(c, &product)
	return c
}

func TestKernels(t *testing.T) {
	t.Run("float64", testKernels[float64])
	t.Run("float32", testKernels[float32])
}

func testKernels[T Float](t *testing.T) {
	checks := map[string]func(*testing.T, *Kernels[T], *rand.Rand, int){
		"SubProduct": checkSubProduct[T], "SubPacked": checkSubPacked[T], "SolveUnit": checkSolveUnit[T],
		"ScaleColumns": checkScaleColumns[T], "SubMulVec": checkSubMulVec[T], "ScatterAdd": checkScatterAdd[T],
		"Add": checkAdd[T], "CombineRows": checkCombineRows[T], "Trapezoid": checkTrapezoid[T],
	}
	for _, k := range Available[T]() {
		for name, check := range checks {
			t.Run(k.Name+"/"+name, func(t *testing.T) {
				rng := rand.New(rand.NewPCG(1, 2))
				for m := 1; m <= 3*k.TileRows+1; m++ {
					for range 3 {
						check(t, k, rng, m)
					}
				}
			})
		}
	}
}

func checkSubProduct[T Float](t *testing.T, k *Kernels[T], rng *rand.Rand, m int) {
	n, depth := 1+rng.IntN(19), 1+rng.IntN(20)
	c, a := random[T](rng, m, n, 2), random[T](rng, m, depth, 1)
	b, bt := random[T](rng, n, depth, 3), random[T](rng, depth, n, 3)
	want := minusProduct(minusProduct(c.model(), a.model(), b.model().T()), a.model(), bt.model())
	k.SubProduct(m, n, depth, c.Block, a.Block, b.View())
	k.SubProduct(m, n, depth, c.Block, a.Block, bt.Transposed())
	c.expect(t, want)
}

func checkSubPacked[T Float](t *testing.T, k *Kernels[T], rng *rand.Rand, m int) {
	depth, lo := 1+rng.IntN(20), rng.IntN(m)
	j := rng.IntN(m) / k.TileCols * k.TileCols
	n := min(k.TileCols, m-j)
	a, bt, c := random[T](rng, m, depth, 1), random[T](rng, depth, m, 1), random[T](rng, m-lo, n, 2)
	want := minusProduct(c.model(), a.model().Slice(lo, m, 0, depth), bt.model().Slice(0, depth, j, j+n))
	left, right := Packed[T]{make([]T, m*depth), m, depth}, Packed[T]{make([]T, m*depth), m, depth}
	k.Pack(left, a.View())
	k.Pack(right, bt.Transposed())
	k.SubPacked(c.Block, left, lo, m, right, j, n)
	c.expect(t, want)
}

func checkSolveUnit[T Float](t *testing.T, k *Kernels[T], rng *rand.Rand, m int) {
	size := 1 + rng.IntN(20)
	l, source, w := random[T](rng, size, size, 1), random[T](rng, m, size, 2), random[T](rng, m, size, 3)
	unit := l.model()
	unit.Apply(func(i, j int, v float64) float64 {
		if i > j {
			return v
		}
		return float64(max(0, 1+i-j))
	}, unit)
	var want mat.Dense
	if err := want.Solve(unit, source.model().T()); err != nil {
		t.Fatal(err)
	}
	for j := 0; j < size; j += k.TileCols {
		k.SolveUnit(m, min(k.TileCols, size-j), j, w.Block, source.From(0, j), l.View().From(j, 0))
	}
	w.expect(t, want.T())
}

func checkScaleColumns[T Float](t *testing.T, k *Kernels[T], rng *rand.Rand, m int) {
	const floor = 0.125
	m = 1 + m%k.TileRows
	n := 1 + rng.IntN(9)
	l, w, factors := random[T](rng, m, n, 0), random[T](rng, m, n, 0), random[T](rng, n, 1, 0)
	flushed, scaled := w.model(), mat.NewDense(m, n, nil)
	flushed.Apply(func(_, _ int, v float64) float64 {
		if math.Abs(v) < floor {
			return 0
		}
		return v
	}, flushed)
	scaled.Apply(func(_, j int, v float64) float64 { return v * float64(factors.Data[j]) }, flushed)
	largest := k.ScaleColumns(m, l.Data, w.Data, factors.Data, floor)
	w.expect(t, flushed)
	l.expect(t, scaled)
	if want := max(slices.Max(l.Data), -slices.Min(l.Data)); largest != want {
		t.Fatalf("largest is %v, want %v", largest, want)
	}
}

func checkSubMulVec[T Float](t *testing.T, k *Kernels[T], rng *rand.Rand, m int) {
	n := 1 + rng.IntN(20)
	a, x, y := random[T](rng, m, n, 2), random[T](rng, n, 1, 2), random[T](rng, m, 1, 2)
	want := minusProduct(y.model(), a.model(), x.model())
	k.SubMulVec(y.Data[:m], a.Block, x.Data[:n])
	y.expect(t, want)
	want = minusProduct(x.model(), a.model().T(), y.model())
	k.SubMulVecT(x.Data[:n], a.Block, y.Data[:m])
	x.expect(t, want)
}

func checkTrapezoid[T Float](t *testing.T, k *Kernels[T], rng *rand.Rand, m int) {
	if !k.SolvesTrapezoids() {
		return
	}
	width := 1 + rng.IntN(min(m, 27))
	l, model := random[T](rng, m, width, 0), mat.NewTriDense(m, mat.Lower, nil)
	for i := range m {
		for j := range min(i, width) {
			model.SetTri(i, j, float64(l.Data[i+j*m]))
		}
		model.SetTri(i, i, 1)
	}
	var top []T
	for lo, hi := 0, (width-1)%k.TileCols+1; lo < width; lo, hi = hi, hi+k.TileCols {
		for j := range hi {
			top = append(top, l.From(0, j).Data[max(lo, j+1):hi]...)
		}
	}
	below := Packed[T]{make([]T, (m-width)*width), m - width, width}
	k.Pack(below, l.View().From(width, 0))
	for _, sweep := range []struct {
		solve func(width int, top, below, x []T)
		with  mat.Matrix
	}{{k.Forward, model}, {k.Backward, model.T()}} {
		x, want := random[T](rng, m, 1, 8), new(mat.Dense)
		if err := want.Solve(sweep.with, x.model()); err != nil {
			t.Fatal(err)
		}
		sweep.solve(0, top, below.Data, x.Data[:m]) // changes nothing
		sweep.solve(width, top, below.Data, x.Data[:m])
		x.expect(t, want)
	}
}

func checkScatterAdd[T Float](t *testing.T, k *Kernels[T], rng *rand.Rand, m int) {
	var s Scatter
	for _, place := range rng.Perm(m)[:1+rng.IntN(m)] {
		s.Places = append(s.Places, int32(place))
	}
	slices.Sort(s.Places)
	first := rng.IntN(len(s.Places))
	to, from := random[T](rng, m, 1, 2), random[T](rng, len(s.Places)-first, 1, 2)
	want := to.model()
	for i, place := range s.Places[first:] {
		want.Set(int(place), 0, want.At(int(place), 0)+float64(from.Data[i]))
	}
	k.Prepare(&s)
	k.ScatterAdd(to.Data, from.Data, &s, first)
	to.expect(t, want)
}

func checkAdd[T Float](t *testing.T, k *Kernels[T], rng *rand.Rand, m int) {
	x, y := random[T](rng, m, 1, 2), random[T](rng, m, 1, 2)
	want := y.model()
	want.Add(want, x.model())
	k.Add(y.Data, x.Data[:m])
	y.expect(t, want)
}

func checkCombineRows[T Float](t *testing.T, k *Kernels[T], rng *rand.Rand, m int) {
	const first = 5
	x, weights, sum := random[T](rng, 8, m, 0), random[T](rng, m, 1, 0), random[T](rng, 8, 1, 1)
	var indices []int32
	var chosen []T
	for i := range m {
		if rng.IntN(2) == 0 {
			weights.Data[i] = 0
			continue
		}
		indices, chosen = append(indices, int32(first+i)), append(chosen, weights.Data[i])
	}
	var want mat.Dense
	want.Mul(x.model(), weights.model())
	k.CombineRows((*[8]T)(sum.Data), chosen, indices, x.Data, first)
	sum.expect(t, &want)
}
