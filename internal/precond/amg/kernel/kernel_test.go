package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/testkit/cputest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// eachKernelSet runs a test with this processor's kernels and with the portable ones.
func eachKernelSet(t *testing.T, test func(t *testing.T, random *rand.Rand)) {
	native := vector
	defer func() { vector = native }()
	cputest.WithAndWithoutVectors(t, func(t *testing.T) {
		if !dense.UseAVX2 {
			vector = vectorKernels{}
		}
		test(t, rand.New(rand.NewPCG(1, 2)))
	})
}

// Small whole numbers make every product exact, in any order and precision.
func numbers[T float32 | float64](random *rand.Rand, n int) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = T(random.IntN(9) - 4)
	}
	return values
}

func widen[T float32 | float64](values []T) (wide []float64) {
	for _, v := range values {
		wide = append(wide, float64(v))
	}
	return wide
}

// randomPattern has rows of 0 to 20 entries. If banded, they lie on a few diagonals, with gaps.
func randomPattern(random *rand.Rand, rows, cols int, banded bool) Pattern {
	p := Pattern{Start: []int{0}}
	for i := range rows {
		row := random.Perm(cols)[:random.IntN(21)]
		if banded {
			row = slices.DeleteFunc([]int{i - 9, i - 1, i, i + 1, i + 9}, func(j int) bool { return j < 0 || j >= cols || random.IntN(9) == 0 })
		}
		for _, j := range row {
			p.Col = append(p.Col, int32(j))
		}
		p.Start = append(p.Start, len(p.Col))
	}
	return p
}

func checkProduct(t *testing.T, random *rand.Rand, m Matrix, p Pattern, cols, height, width int) {
	t.Helper()
	defer m.Free()
	dense := mat.NewDense(p.Rows()*height, cols*width, nil)
	for i := range p.Rows() {
		blocks := numbers[float32](random, len(p.Row(i))*height*width)
		m.Set(i, p.Row(i), blocks)
		for k, v := range blocks {
			dense.Set(i*height+k%height, int(p.Row(i)[k/(height*width)])*width+k/height%width, float64(v))
		}
	}
	x := numbers[float32](random, cols*width)
	var want mat.VecDense
	want.MulVec(dense, mat.NewVecDense(len(x), widen(x)))
	for _, lo := range []int{0, Window} {
		n := (p.Rows() - lo) * height
		y := slices.Repeat([]float32{99}, n+Slack+1)
		m.Multiply(y, x, lo, p.Rows())
		if !slices.Equal(widen(y[:n]), want.RawVector().Data[lo*height:]) || y[n+Slack] != 99 {
			t.Errorf("%T of %d×%d blocks: wrong product from row %d", m, height, width, lo)
		}
		other, y2 := make([]float32, n+Slack), make([]float32, n+Slack)
		m.MultiplyTwo(other, make([]float32, len(x)), y2, x, lo, p.Rows())
		if !slices.Equal(y2[:n], y[:n]) || slices.Min(other[:n]) != 0 || slices.Max(other[:n]) != 0 {
			t.Errorf("%T of %d×%d blocks: wrong products of two from row %d", m, height, width, lo)
		}
	}
}

func TestBlocksMultiplyAsADenseMatrix(t *testing.T) {
	eachKernelSet(t, func(t *testing.T, random *rand.Rand) {
		for shape := range MaxBlock * MaxBlock {
			height, width, p := 1+shape/MaxBlock, 1+shape%MaxBlock, randomPattern(random, Window+3, 23, false)
			m, err := NewBlocks(p, height, width)
			if err != nil {
				t.Fatal(err)
			}
			checkProduct(t, random, m, p, 23, height, width)
		}
	})
}

func TestSlicesMultiplyAsADenseMatrix(t *testing.T) {
	eachKernelSet(t, func(t *testing.T, random *rand.Rand) {
		for rows := 65; rows < 83; rows++ {
			banded := rows >= 74
			p := randomPattern(random, rows, rows, banded)
			m, err := NewSlices(nil, p, rows)
			if err != nil {
				t.Fatal(err)
			}
			if banded && len(m.index) > len(m.val)/2 || 2*len(m.index) > 3*p.Entries() {
				t.Errorf("%d rows: %d indices for %d values", rows, len(m.index), len(m.val))
			}
			checkProduct(t, random, m, p, rows, 1, 1)
		}
	})
}

func TestAxpbypczIgnoresWhatItDoesNotKeep(t *testing.T) {
	eachKernelSet(t, func(t *testing.T, random *rand.Rand) {
		for n := range 20 {
			x, y, z := numbers[float32](random, n), numbers[float32](random, n), slices.Repeat([]float32{float32(math.NaN())}, n)
			Axpbypcz(z, x, y, 0, 2, 3)
			Axpbypcz(z, x, y, -2, 1, 1)
			for i := range z {
				if want := -3*x[i] - 5*y[i]; z[i] != want {
					t.Errorf("value %d of %d is %g, want %g", i, n, z[i], want)
				}
			}
		}
	})
}

func TestPanelProductsMatchDenseOnes(t *testing.T) {
	eachKernelSet(t, func(t *testing.T, random *rand.Rand) {
		for shape := range MaxBlock * MaxBlock {
			s := Shape{1 + shape/MaxBlock, 1 + shape%MaxBlock}
			places, left := []int32{1, 0, 1}, numbers[float64](random, 3*s.Panel())
			row := Row{[]int32{2, 0, 1}, numbers[float64](random, 3*s.Size*s.Size), s.Size, 3 * s.Size}
			blocks := numbers[float32](random, 3*s.Size*s.Modes)
			panel := func(values []float64, n, width int) *mat.Dense { // transposed
				return mat.NewDense(width, s.Lanes(), values[n*width*s.Lanes():][:width*s.Lanes()]).Slice(0, width, 0, s.Modes).(*mat.Dense)
			}
			block := func(n int) mat.Matrix {
				return mat.NewDense(s.Size, 3*s.Size, row.Val).Slice(0, s.Size, n*s.Size, (n+1)*s.Size)
			}
			check := func(name string, width int, run func(sums []float64), factors func(n int) (mat.Matrix, int)) {
				got := numbers[float64](random, 2*width*s.Lanes())
				want := slices.Clone(got)
				run(got)
				for n, place := range places {
					var product mat.Dense
					right, which := factors(n)
					product.Mul(right, panel(left, which, s.Size))
					sum := panel(want, int(place), width)
					sum.Add(sum, &product)
				}
				if !mat.Equal(panel(got, 0, 2*width), panel(want, 0, 2*width)) {
					t.Errorf("%s is wrong for %+v", name, s)
				}
			}
			check("Spread", s.Size, func(sums []float64) { s.Spread(sums, places, left, row) },
				func(n int) (mat.Matrix, int) { return block(n).T(), 0 })
			check("Collect", s.Size, func(sums []float64) { s.Collect(sums, places, left, row) },
				func(n int) (mat.Matrix, int) { return block(n), int(row.Col[n]) })
			check("Spread32", s.Modes, func(sums []float64) { s.Spread32(sums, places, left, blocks) },
				func(n int) (mat.Matrix, int) {
					return mat.NewDense(s.Modes, s.Size, widen(blocks)[n*s.Size*s.Modes:][:s.Size*s.Modes]), 0
				})
		}
	})
}

func checkScatter[T float32 | float64](t *testing.T, random *rand.Rand) {
	const cols = 90
	p, s := randomPattern(random, 30, cols, false), Scatter{Sums: make([]float64, cols)}
	val, want := numbers[T](random, p.Entries()), make([]float64, cols)
	for _, count := range []int{0, 3, 12} {
		rows, factors := make([]int32, count), numbers[float64](random, count)
		for n := range rows {
			rows[n] = random.Int32N(30)
			for k, j := range p.Row(int(rows[n])) {
				want[j] += factors[n] * float64(val[p.Start[rows[n]]+k])
			}
		}
		Add(&s, rows, factors, p, val)
		for j, sum := range s.Sums {
			if sum != want[j] || sum != 0 && !slices.Contains(s.Touched, int32(j)) {
				t.Errorf("%T: sum %d is %g, want %g, in a list %v", val, j, sum, want[j], s.Touched)
			}
		}
	}
}

func TestScatterListsEveryNonzeroSum(t *testing.T) {
	eachKernelSet(t, func(t *testing.T, random *rand.Rand) {
		checkScatter[float32](t, random)
		checkScatter[float64](t, random)
	})
}

func TestScaleRowMatchesItsDefinition(t *testing.T) {
	eachKernelSet(t, func(t *testing.T, random *rand.Rand) {
		for n := range 14 {
			cols, values, scale, stride := make([]int32, n), numbers[float64](random, n), numbers[float64](random, 30), 1+n%3
			for k := range cols {
				cols[k] = random.Int32N(30)
			}
			scaled, grades := make([]float32, n*stride+1), make([]uint8, n+1)
			sum := ScaleRow(scaled, stride, grades, cols, values, scale, 0.25)
			want, wantGrades := make([]float32, len(scaled)), make([]uint8, len(grades))
			for k, j := range cols {
				v := values[k] * scale[j] / 4
				if want[k*stride], sum = float32(v), sum-float32(math.Abs(v)); v != 0 {
					wantGrades[k] = uint8(127 + math.Ilogb(v*v))
				}
			}
			if sum != 0 || !slices.Equal(scaled, want) || !slices.Equal(grades, wantGrades) {
				t.Errorf("%d entries: %v and %v, want %v and %v; the sum is off by %g", n, scaled, grades, want, wantGrades, sum)
			}
		}
	})
}

func TestRoundedSlicesKeepFourDigits(t *testing.T) {
	const rows = 77
	eachKernelSet(t, func(t *testing.T, random *rand.Rand) {
		for _, banded := range []bool{false, true} {
			p := randomPattern(random, rows, rows, banded)
			m := must.Get(NewSlices(nil, p, rows))
			x, want, got := numbers[float32](random, rows), make([]float32, rows+Slack), make([]float32, rows+Slack)
			for i := range rows {
				m.Set(i, p.Row(i), numbers[float32](random, len(p.Row(i))))
			}
			m.Multiply(want, x, 0, rows)
			m.RoundTo16(nil, 4)
			m.Multiply(got, x, 0, rows)
			if m.val != nil || !floats.EqualApprox(widen(got), widen(want), 2e-3) {
				t.Errorf("the product is %v, want %v", got, want)
			}
			must.Do(m.Widen())
			checkProduct(t, random, m, p, rows, 1, 1)
		}
	})
}

func TestDraftsGiveRoundedSlicesNewValues(t *testing.T) {
	const rows = 3*Window + 5
	eachKernelSet(t, func(t *testing.T, random *rand.Rand) {
		for _, banded := range []bool{false, true} {
			p := randomPattern(random, rows, rows, banded)
			m, plain := must.Get(NewSlices(nil, p, rows)), must.Get(NewSlices(nil, p, rows))
			m.RoundTo16(nil, 2)
			var draft Slices
			for lo := 0; lo < rows; lo += 2 * Window {
				m.Draft(&draft, lo, min(lo+2*Window, rows))
				for i := lo; i < min(lo+2*Window, rows); i++ {
					values := numbers[float32](random, len(p.Row(i)))
					draft.Set(i, p.Row(i), values)
					for k, v := range values {
						values[k] = min(max(v, -m.Range()), m.Range())
					}
					plain.Set(i, p.Row(i), values)
				}
				m.Commit(&draft)
			}
			x, want, got := numbers[float32](random, rows), make([]float32, rows+Slack), make([]float32, rows+Slack)
			plain.Multiply(want, x, 0, rows)
			if m.Multiply(got, x, 0, rows); !floats.EqualApprox(widen(got), widen(want), 2e-3) {
				t.Errorf("the product is %v, want %v", got, want)
			}
		}
	})
}

func TestTimesAndDot(t *testing.T) {
	eachKernelSet(t, func(t *testing.T, random *rand.Rand) {
		for n := 1; n < 20; n++ {
			x, y, z := numbers[float32](random, n), numbers[float32](random, n), make([]float32, n)
			Times(z, x, y)
			if want := floats.MulTo(make([]float64, n), widen(x), widen(y)); !slices.Equal(widen(z), want) || Dot(x, y) != floats.Sum(want) {
				t.Errorf("%v times %v gave %v, and the sum %g", x, y, z, Dot(x, y))
			}
		}
	})
}

func TestGroupsListOnlyStrongLinksAndLoseNoTerm(t *testing.T) {
	eachKernelSet(t, func(t *testing.T, _ *rand.Rand) {
		g := Groups{Of: []int32{2, 0, -1, 1, 0, 2}, Mode: []float64{1, 2, 0, 4, 8, 16}, Strong: 200, Number: make([]int, 4)}
		for _, c := range []struct {
			own   int32
			links []uint8
			cols  []int32
			sums  []float64
		}{
			{2, []uint8{0, 200, 255, 199, 3, 9}, []int32{2, 0}, []float64{1 + 4 + 16, 2 + 8}},
			{1, []uint8{255, 255, 0, 0, 0, 0}, []int32{1, 2, 0}, []float64{4, 1 + 16, 2 + 8}},
			{0, make([]uint8, 6), []int32{0}, []float64{31}},
		} {
			cols, sums := g.Sum(c.own, []int32{0, 1, 2, 3, 4, 5}, c.links, []float64{1, 1, 1, 1, 1, 1})
			if !slices.Equal(cols, c.cols) || !slices.Equal(sums, c.sums) {
				t.Errorf("%+v: got %v, %v", c, cols, sums)
			}
		}
	})
}
