package factor

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/internal/factor/multifrontal"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/testkit/memtest"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// network is a pattern of nodes with a few equations each, and a way to give it regular values.
type network struct {
	n                   int
	links               [][2]int
	rowOf               []int // moves the strong entries off the diagonal
	symmetric, decouple bool
}

func randomNetwork(random *rand.Rand) network {
	perNode, reach := 1+random.IntN(6)*random.IntN(2), []int{1, 2, 1000}[random.IntN(3)]
	nodes := 1 + random.IntN(120/perNode)
	w := network{n: nodes * perNode, symmetric: random.IntN(3) == 0, decouple: random.IntN(2) == 0}
	name := random.Perm(nodes)
	if random.IntN(2) == 0 {
		slices.Sort(name)
	}
	for v := 1; v < nodes; v++ {
		for range 1 + random.IntN(8)/7 {
			u := v - 1 - random.IntN(min(v, reach))
			for k := range perNode * perNode {
				w.links = append(w.links, [2]int{name[u]*perNode + k/perNode, name[v]*perNode + k%perNode})
			}
		}
	}
	if w.rowOf = random.Perm(w.n); w.symmetric || random.IntN(2) == 0 {
		slices.Sort(w.rowOf)
	}
	return w
}

// values returns a matrix with a dominant diagonal, before its rows move. With decouple, a fifth of its equations have
// only stored zeros beside that.
func (w network) values(random *rand.Rand) *sparse.CSR {
	var entries []sparse.Triplet
	add := func(i, j int, v float64) {
		entries = append(entries, sparse.Triplet{Row: int32(w.rowOf[i]), Col: int32(j), Val: v})
	}
	for i := range w.n {
		add(i, i, 0.5+random.Float64())
	}
	for _, link := range w.links {
		i, j, above, below := link[0], link[1], random.NormFloat64(), random.NormFloat64()
		if w.symmetric {
			below = above
		}
		if w.decouple && (i%5 == 0 || j%5 == 0) {
			above, below = 0, 0
		}
		add(i, j, above)
		add(j, i, below)
		add(i, i, math.Abs(above))
		add(j, j, math.Abs(below))
	}
	return must.Get(sparse.FromTriplets(w.n, w.n, entries))
}

func request(a *sparse.CSR) *Request {
	whole := dist.NewSerial(a)
	traits := survey.Take(whole, nil)
	return &Request{A: whole, Survey: traits, Factoring: policy.Factoring{Symmetric: traits.Symmetric}}
}

func factorWith(d *direct, r *Request) (Facts, error) {
	if _, err := d.Analyze(r); err != nil {
		return Facts{}, err
	}
	return d.Factor(r)
}

// checkAgainstDense factors a, and compares both substitutions and the determinant with gonum's.
func checkAgainstDense(t *testing.T, d *direct, a *sparse.CSR, random *rand.Rand) Facts {
	t.Helper()
	facts, n := must.Get(factorWith(d, request(a))), a.Rows
	full, b := mat.NewDense(n, n, nil), make([]float64, n)
	for i := range n {
		cols, vals := a.Row(i)
		for k, j := range cols {
			full.Set(i, int(j), vals[k])
		}
		b[i] = random.NormFloat64()
	}
	var lu mat.LU
	lu.Factorize(full)
	if log, sign := lu.LogDet(); float64(facts.Sign) != sign || math.Abs(facts.LogDeterminant-log) > 1e-9 {
		t.Errorf("the determinant is %d exp(%g), not %g exp(%g)", facts.Sign, facts.LogDeterminant, sign, log)
	}
	for transposed, f := range []Factorization{d, Transposed(d)} {
		var want mat.VecDense
		x := slices.Clone(b)
		if lu.SolveVecTo(&want, transposed == 1, mat.NewVecDense(n, b)) != nil || f.Solve(nil, x) != nil {
			t.Fatal("a solve has failed")
		}
		if off := modeltest.Error(x, want.RawVector().Data); !(off < 1e-10) {
			t.Errorf("transposed %d: x is off by %g", transposed, off)
		}
	}
	return facts
}

func TestLightMethodsAgreeWithDenseLU(t *testing.T) {
	methods := map[string]int{}
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		var d direct
		w := randomNetwork(random)
		for step := range 3 {
			w.decouple = w.decouple && step < 2 // the zeros come to life
			a := w.values(random)
			facts := checkAgainstDense(t, &d, a, random)
			if w.symmetric && !facts.Definite || t.Failed() {
				t.Fatalf("seed %d, step %d: %T gives %+v", seed, step, d.light, facts)
			}
			if x := [][]float64{make([]float64, w.n)}; facts.Light {
				methods[fmt.Sprintf("%T %d", d.light, d.kind)]++
				if testing.AllocsPerRun(1, func() { _ = d.Solve(nil, x...) }) > 0 {
					t.Fatalf("seed %d: %T allocates to substitute", seed, d.light)
				}
			}
			a.Free()
		}
		d.Free()
	}
	if len(methods) < 4 { // a profile; columns with and without symmetry, and by search
		t.Errorf("the methods that ran are %v", methods)
	}
}

func TestSmallMeshesTakeABandInAnyNumbering(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, problem := range []*model.Problem{model.Sheet(model.Cube(7)), model.Solid(model.Cube(3)), model.Convection(model.Cube(4), 2)} {
		given, _ := modeltest.Assemble(t, problem)
		for _, name := range [][]int{nil, random.Perm(given.Rows)} {
			var entries []sparse.Triplet
			for i := range given.Rows {
				cols, vals := given.Row(i)
				for k, j := range cols {
					if entries = append(entries, sparse.Triplet{Row: int32(i), Col: j, Val: vals[k]}); name != nil {
						entries[len(entries)-1] = sparse.Triplet{Row: int32(name[i]), Col: int32(name[j]), Val: vals[k]}
					}
				}
			}
			var d direct
			a := must.Get(sparse.FromTriplets(given.Rows, given.Rows, entries))
			facts := checkAgainstDense(t, &d, a, random)
			if _, isBand := d.light.(*lightBand); !facts.Light || !isBand {
				t.Errorf("%d equations, shuffled %v: %T", a.Rows, name != nil, d.light)
			}
			d.Free()
			a.Free()
		}
	}
}

func TestPivotsAreSoughtAgainWhenTheyFail(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var d direct
	defer d.Free()
	for _, small := range []float64{1, 1e-9, 0, 1} {
		large := 1 + 1e-9 - small
		a := must.Get(sparse.FromTriplets(3, 3, []sparse.Triplet{
			{Row: 0, Col: 1, Val: small}, {Row: 0, Col: 2, Val: large}, {Row: 1, Col: 2, Val: small},
			{Row: 1, Col: 0, Val: 2 * large}, {Row: 2, Col: 0, Val: small}, {Row: 2, Col: 1, Val: 3 * large},
		}))
		if facts := checkAgainstDense(t, &d, a, random); !facts.Light || facts.Growth > 10 {
			t.Errorf("with entries of %g: %+v", small, facts)
		}
	}
}

func TestFrontsTakeOverAtADoubtfulPivot(t *testing.T) {
	var d direct
	defer d.Free()
	for k, c := range []struct {
		coupling       float64
		light          bool
		negative, null int
	}{{0.5, true, 0, 0}, {1, false, 0, 1}, {2, false, 1, 0}, {0.5, false, 0, 0}, {0.5, true, 0, 0}} {
		facts := must.Get(factorWith(&d, request(modeltest.FromRows([]float64{1, c.coupling}, []float64{c.coupling, 1}))))
		if facts.Light != c.light || facts.Negative != c.negative || facts.Null != c.null {
			t.Errorf("step %d: %+v", k, facts)
		}
	}
}

func TestLightMethodsSurviveAnyRefusalOfMemory(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		a := randomNetwork(random).values(random)
		for refused, asked := 0, 1; refused < asked; refused++ {
			asked = 0
			before, end := mem.Mapped(), memtest.StartTrial(func() bool { asked++; return asked == refused+1 })
			var d direct
			_, err := factorWith(&d, request(a))
			if err == nil {
				x := slices.Repeat([]float64{1}, a.Rows)
				if err = d.Solve(nil, x); err == nil && slices.ContainsFunc(x, math.IsNaN) {
					t.Errorf("seed %d: %T reads what it has not written", seed, d.light)
				}
			}
			if d.Free(); mem.Mapped() != before || err != nil && asked <= refused {
				t.Errorf("seed %d, refusal %d: %d bytes are left after %v", seed, refused, mem.Mapped()-before, err)
			}
			end()
		}
	}
}

func TestFrontsThatTakeOverCountTheCopiesOfTheMatrix(t *testing.T) {
	var d direct
	defer d.Free()
	r := request(modeltest.FromRows([]float64{1, 2}, []float64{2, 1}))
	r.MemoryLimit = 1 << 30
	must.Get(d.Analyze(r))
	r.Copies = r.MemoryLimit
	if _, err := d.Factor(r); err == nil {
		t.Error("they have passed the limit")
	}
}

func TestTheSearchForPivotsKeepsToTheMemoryLimit(t *testing.T) {
	const n, limit = 20_000, 12 << 20
	random := rand.New(rand.NewPCG(1, 0))
	var entries []sparse.Triplet
	for i, j := range random.Perm(n) { // a random pattern fills in whatever the pivots
		entries = append(entries, sparse.Triplet{Row: int32(i), Col: int32(j), Val: 5})
		for range 4 {
			entries = append(entries, sparse.Triplet{Row: int32(i), Col: random.Int32N(n), Val: random.Float64()})
		}
	}
	a := must.Get(sparse.FromTriplets(n, n, entries))
	defer a.Free()
	r := request(a)
	r.MemoryLimit = limit
	const first = 3 // the arrays that it starts with, which grow only far past the limit
	arrays := 0
	defer memtest.StartTrial(func() bool { arrays++; return false })()
	if found := must.Get(searchColumns(r, new(multifrontal.Matching))); found != nil || arrays != first {
		t.Errorf("it has found %T, with %d arrays", found, arrays)
	}
}
