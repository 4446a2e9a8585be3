package assemble

import (
	"math/rand/v2"
	"testing"

	"github.com/fei-go/fei-go/internal/testkit/cputest"
	"github.com/fei-go/fei-go/internal/testkit/memtest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// randomBatch has rows from first-1 up to first+rows, of which the two outermost are no row of the matrix.
func randomBatch(random *rand.Rand, first, rows, cols, widest int) (b Batch) {
	for range random.IntN(30) {
		m, n := 1+random.IntN(4), 1+random.IntN(widest)
		b.Shapes = append(b.Shapes, [2]int32{int32(m), int32(n)})
		for range m {
			b.Rows = append(b.Rows, int32(first-1+random.IntN(rows+2)))
		}
		for range n {
			b.Cols = append(b.Cols, int32(random.IntN(cols)))
		}
		for range m * n {
			b.Values = append(b.Values, random.NormFloat64())
		}
	}
	return b
}

// Rows fill up as the batches come, and are packed now and then. Memory is refused at random, and what is left of the
// batch is then tried again, as the C layer does. The sums must have the bits of those made in turn.
func TestRandomBatchesMatchMaps(t *testing.T) {
	cputest.WithAndWithoutVectors(t, func(t *testing.T) {
		const rows, first = 9, 3
		refusals := 0
		for seed, cols := range []int{1, 2, 7, 8, 9, 17, 30, 33, 64, 65, 128, 129, 260, 700} {
			random, scarce := rand.New(rand.NewPCG(uint64(seed), 1)), false
			end := memtest.StartTrial(func() bool { return scarce && random.IntN(2) == 0 })
			a, want := must.Get(New(rows, cols)), make([]map[int32]float64, rows)
			for i := range want {
				want[i] = map[int32]float64{}
			}
			for range 40 {
				b := randomBatch(random, first, rows, cols, 1+random.IntN(40))
				b.EachRow(len(b.Rows), func(row int32, cols []int32, values []float64) {
					for k := 0; k < len(cols) && row >= first && row < first+rows; k++ {
						want[row-first][cols[k]] += values[k]
					}
				})
				for scarce = true; scarce; {
					summed, err := a.SumBatch(b, first)
					b.Drop(summed)
					if scarce = err != nil; scarce {
						refusals++
					}
				}
				if len(b.Shapes)+len(b.Rows)+len(b.Cols)+len(b.Values) > 0 {
					t.Fatalf("%v is left", b)
				}
				if i, j := random.IntN(rows), int32(random.IntN(cols)); random.IntN(2) == 0 {
					want[i][j] = 7
					must.Do(a.Put(&Block{Rows: []int32{int32(i)}, Cols: []int32{j}, Flat: []float64{7}}))
				}
				if random.IntN(4) == 0 {
					must.Get(a.Pack())
				}
			}
			for i := range rows {
				cols, vals := a.Row(i)
				expectRow(t, cols, vals, want[i])
			}
			a.Free()
			end()
		}
		if refusals == 0 {
			t.Error("no memory was refused")
		}
	})
}

func TestABatchOfZerosIsNoChange(t *testing.T) {
	a := newRows(t, 1, 1)
	for _, value := range []float64{1, 0, 2} {
		_, before := a.Stamps()
		must.Get(a.SumBatch(Batch{Shapes: [][2]int32{{2, 1}}, Rows: []int32{0, 0}, Cols: []int32{0}, Values: []float64{0, value}}, 0))
		must.Get(a.Pack())
		if _, after := a.Stamps(); (after > before) != (value != 0) {
			t.Errorf("adding %g took the stamp from %d to %d", value, before, after)
		}
	}
}
