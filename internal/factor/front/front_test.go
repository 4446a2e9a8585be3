package front

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/par"
)

type family struct {
	name      string
	symmetric bool
	diagonal  func(rng *rand.Rand, n int) float64
}

var families = []family{
	{"definite", true, func(_ *rand.Rand, n int) float64 { return math.Sqrt(float64(n)) + 1 }},
	{"indefinite", true, func(rng *rand.Rand, _ int) float64 { return rng.Float64() - 0.5 }},
	{"zero diagonal", true, func(*rand.Rand, int) float64 { return 0 }},
	{"dominant", false, func(_ *rand.Rand, n int) float64 { return math.Sqrt(float64(n)) + 1 }},
	{"general", false, func(rng *rand.Rand, _ int) float64 { return float64(rng.IntN(2)) }},
}

// matrix returns a random matrix of the family. Some rows and columns are weak among the summed
// unknowns, so that their pivots must be delayed.
func (f family) matrix(rng *rand.Rand, n, summed int) *mat.Dense {
	a := mat.NewDense(n, n, nil)
	weak := make([]bool, n)
	for i := range n {
		a.Set(i, i, f.diagonal(rng, n))
		weak[i] = a.At(i, i) == 0 && i < min(summed, (n-summed)/2) && rng.IntN(3) == 0
		for j := range i {
			size := 1.0
			if i < summed && (weak[i] || weak[j]) {
				size = 1e-5
			}
			a.Set(i, j, size*(rng.Float64()-0.5))
			a.Set(j, i, size*(rng.Float64()-0.5))
			if f.symmetric {
				a.Set(j, i, a.At(i, j))
			}
		}
	}
	return a
}

func newFront[T dense.Float](n, summed int, symmetric bool, entry func(i, j int) T) *Front[T] {
	f := &Front[T]{Shape: NewShape[T](n, summed)}
	f.Triangles = [][]T{make([]T, f.Elements())}
	if !symmetric {
		f.Triangles = append(f.Triangles, make([]T, f.Elements()))
	}
	for j := range n {
		for i := range n {
			*f.At(i, j) = entry(i, j)
		}
	}
	return f
}

// twoFronts factors a as a front with the given summed unknowns, and then its Schur complement.
func twoFronts[T dense.Float](t *testing.T, k *dense.Kernels[T], a *mat.Dense, summed int, symmetric bool, team *par.Team) (child, root Factored[T]) {
	n, _ := a.Dims()
	e := Eliminator[T]{Kernels: k}
	defer e.Free()
	f := newFront(n, summed, symmetric, func(i, j int) T { return T(a.At(i, j)) })
	child.Reset(make([]T, Storage[T](f.Shape, len(f.Triangles))))
	if err := e.Eliminate(f, &child, team); err != nil {
		t.Fatal(err)
	}
	done := child.Eliminated
	rest := newFront(n-done, n-done, symmetric, func(i, j int) T { return *f.At(done+i, done+j) })
	if err := e.Eliminate(rest, &root, team); err != nil {
		t.Fatal(err)
	}
	return child, root
}

func solveTwoFronts[T dense.Float](k *dense.Kernels[T], child, root *Factored[T], b *mat.Dense, interleave bool, team *par.Team) *mat.Dense {
	n, count := b.Dims()
	x := &Vectors[T]{View: dense.View[T]{Data: make([]T, (n+1)*(count+1)), Down: 1, Across: n}, Count: count, Square: make([]T, CornerSpace)}
	if interleave {
		x.Down, x.Across = count+1, 1
	}
	for i := range n {
		for v := range count {
			x.Data[i*x.Down+v*x.Across] = T(b.At(i, v))
		}
	}
	tail := &Vectors[T]{View: x.From(child.Eliminated, 0), Count: count, Square: make([]T, CornerSpace)}
	child.Forward(k, x, team)
	root.Forward(k, tail, team)
	root.Backward(k, tail, team)
	child.Backward(k, x, team)
	solution := mat.NewDense(n, count, nil)
	solution.Apply(func(i, v int, _ float64) float64 { return float64(x.Data[i*x.Down+v*x.Across]) }, solution)
	return solution
}

func TestEliminationAgainstDenseModel(t *testing.T) {
	t.Run("float64", testElimination[float64])
	t.Run("float32", testElimination[float32])
}

func testElimination[T dense.Float](t *testing.T) {
	sizes := []int{2, 3, 7, 8, 9, 17, 25, 40, 49, 65, 97, 130}
	if !testing.Short() {
		sizes = append(sizes, 260, 430)
	}
	for _, k := range dense.Available[T]() {
		for _, kind := range families {
			t.Run(k.Name+"/"+kind.name, func(t *testing.T) {
				rng, delayed := rand.New(rand.NewPCG(3, 4)), 0
				for _, n := range sizes {
					summed := 1 + rng.IntN(n)
					delayed += checkElimination(t, k, kind, rng, n, summed)
				}
				if kind.name == "zero diagonal" && delayed == 0 {
					t.Error("no pivot was delayed")
				}
			})
		}
	}
}

func checkElimination[T dense.Float](t *testing.T, k *dense.Kernels[T], kind family, rng *rand.Rand, n, summed int) (delayed int) {
	a, epsilon := kind.matrix(rng, n, summed), float64(dense.Epsilon[T]())
	b := mat.NewDense(n, 1+rng.IntN(30), nil)
	b.Apply(func(int, int, float64) float64 { return rng.Float64() }, b)
	child, root := twoFronts(t, k, a, summed, kind.symmetric, nil)
	team := par.NewTeam(3)
	sharedChild, sharedRoot := twoFronts(t, k, a, summed, kind.symmetric, team)
	for _, interleave := range []bool{false, true} {
		x := solveTwoFronts(k, &child, &root, b, interleave, nil)
		var r mat.Dense
		r.Mul(a, x)
		r.Sub(b, &r)
		if backward := mat.Norm(&r, 1) / (mat.Norm(a, 1) * mat.Norm(x, 1)); !(backward < 2000*epsilon) {
			t.Errorf("size %d, %d summed: backward error %g", n, summed, backward)
		}
		if !mat.Equal(x, solveTwoFronts(k, &sharedChild, &sharedRoot, b, interleave, team)) {
			t.Errorf("size %d, %d summed: threads change the solution", n, summed)
		}
	}

	var tally Tally
	for _, p := range slices.Concat(child.Panels, root.Panels) {
		Add(&tally, &p)
	}
	logDeterminant, sign := mat.LogDet(a)
	if math.Abs(tally.LogDeterminant-logDeterminant) > math.Sqrt(epsilon)*float64(n) || (sign < 0) != (tally.Flips != (tally.Negative%2 == 1)) {
		t.Errorf("size %d: %+v, want a determinant of %v exp(%v)", n, tally, sign, logDeterminant)
	}
	if kind.symmetric && n < 100 {
		var eigen mat.EigenSym
		eigen.Factorize(mat.NewSymDense(n, a.RawMatrix().Data), false)
		if negative, _ := slices.BinarySearch(eigen.Values(nil), 0); negative != tally.Negative {
			t.Errorf("size %d: %d negative pivots, want %d", n, tally.Negative, negative)
		}
	}
	return summed - child.Eliminated
}

// As a 2×2 pivot the first two unknowns would pass, with an eigenvalue of -1e-30.
func TestNullPivotIsNotHiddenInABlock(t *testing.T) {
	a := mat.NewDense(3, 3, []float64{0, 1e-15, 0, 1e-15, 1, 0, 0, 0, 1})
	child, root := twoFronts(t, dense.Best[float64](), a, 2, true, nil)
	var tally Tally
	for _, p := range slices.Concat(child.Panels, root.Panels) {
		Add(&tally, &p)
	}
	if tally.Null != 1 || tally.Negative != 0 || tally.Blocks != 0 {
		t.Errorf("%+v", tally)
	}
}

func TestNaNIsAnOverflow(t *testing.T) {
	for _, symmetric := range []bool{true, false} {
		f := newFront(40, 40, symmetric, func(i, j int) float64 { return 1 / float64(1+10*(i-j)*(i-j)) })
		*f.At(30, 3) = math.NaN()
		e := Eliminator[float64]{Kernels: dense.Best[float64]()}
		if err := e.Eliminate(f, &Factored[float64]{}, nil); err != ErrOverflow { //nolint:errorlint // it is not wrapped
			t.Errorf("symmetric %v: got %v", symmetric, err)
		}
	}
}
