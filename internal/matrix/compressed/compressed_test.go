package compressed

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fei-go/fei-go/internal/matrix/assemble"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/rank"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/testkit/cputest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// randomArrays has lines of up to longest entries. Unless they are sorted, they have repeats.
func randomArrays[I Index](random *rand.Rand, n, longest int, form Form, sorted bool) Arrays[I] {
	a := Arrays[I]{Form: form, Start: []I{I(form.Base)}}
	for i := range n {
		line, isRepetitive := make([]I, random.IntN(longest+1)), i%3 == 0
		for k := range line {
			j := random.IntN(n)
			if isRepetitive && random.IntN(2) == 0 {
				j = (i + random.IntN(9)) % n
			}
			if form.Lower {
				j %= i + 1
			} else if form.Upper {
				j = i + j%(n-i)
			}
			line[k] = I(j + form.Base)
		}
		if i%5 > 2 && !form.Lower && !form.Upper { // the lines of a node
			line = slices.Clone(a.Indices[int(a.Start[i-1])-form.Base:])
		}
		if sorted {
			slices.Sort(line)
			line = slices.Compact(line)
		}
		a.Indices = append(a.Indices, line...)
		a.Start = append(a.Start, I(len(a.Indices)+form.Base))
	}
	return a
}

// Package core tests each form. These sizes take several threads, bands and digits, and rows on both sides of rank.Longest.
func TestLargeArraysGiveTheSumsInTheirOrder(t *testing.T) {
	cputest.WithAndWithoutVectors(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 1))
		expectSums(t, random, randomArrays[int32](random, 1, rank.Longest, Form{}, false))
		expectSums(t, random, randomArrays[int32](random, 257, rank.Longest, Form{}, false))
		expectSums(t, random, randomArrays[int64](random, 600, rank.Longest+1, Form{Base: 1}, false))
		expectSums(t, random, randomArrays[int32](random, 1500, 60, Form{}, false))
		expectSums(t, random, randomArrays[int64](random, 2500, 60, Form{ByColumns: true}, false))
		expectSums(t, random, randomArrays[int32](random, 300, 60, Form{ByColumns: true, Base: 1}, true))
		expectSums(t, random, randomArrays[int64](random, 100, 2*rank.Longest, Form{Upper: true}, false))
		expectSums(t, random, randomArrays[int32](random, 4500, 60, Form{Lower: true}, false))
		expectSums(t, random, randomArrays[int32](random, 2500, 60, Form{Upper: true, Base: 1}, true))
	})
}

func expectSums[I Index](t *testing.T, random *rand.Rand, a Arrays[I]) {
	n := len(a.Start) - 1
	rows, memo := must.Get(assemble.New(n, n)), new(Memo)
	for step := range 2 {
		want := make([]map[int32]float64, n)
		for i := range want {
			want[i] = map[int32]float64{}
		}
		a.Values = nil
		for line := range n {
			for _, index := range a.Indices[int(a.Start[line])-a.Base : int(a.Start[line+1])-a.Base] {
				i, j, value := int32(line), int32(int(index)-a.Base), random.NormFloat64()
				if a.ByColumns {
					i, j = j, i
				}
				a.Values, want[i][j] = append(a.Values, value), want[i][j]+value
				if a.Lower || a.Upper {
					want[j][i] = want[i][j]
				}
			}
		}
		if newPattern := must.Get(Put(memo, rows, dist.Serial(n), a, par.NewTeam(3))); newPattern != (step == 0) {
			t.Errorf("size %d, step %d: a new pattern: %t", n, step, newPattern)
		}
		for i := range n {
			cols, vals := rows.Row(i)
			if !slices.Equal(cols, slices.Sorted(maps.Keys(want[i]))) || !slices.EqualFunc(cols, vals, func(j int32, v float64) bool { return v == want[i][j] }) {
				t.Fatalf("size %d, step %d: row %d holds %v in %v, not %v", n, step, i, vals, cols, want[i])
			}
		}
	}
	memo.Free()
	rows.Free()
}
