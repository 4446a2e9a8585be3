package rank

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRanksAreThoseOfAStableSort(t *testing.T) {
	random, chosen := rand.New(rand.NewPCG(1, 1)), count
	defer func() { count = chosen }()
	var row Row
	for trial := range 6 * (Longest + 1) {
		n, end := trial/6, []int32{1, 300, math.MaxInt32}[trial%3]
		if count = chosen; trial%2 == 0 {
			count = countPortably
		}
		order, distinct := make([]int, n), map[int32]bool{}
		for k := range order {
			order[k], row.Cols[k] = k, random.Int32N(end)
			distinct[row.Cols[k]] = true
		}
		slices.SortStableFunc(order, func(p, q int) int { return cmp.Compare(row.Cols[p], row.Cols[q]) })
		ranks, repeats := row.Ranks(n)
		for place, k := range order {
			if int(ranks[k]) != place || repeats != n-len(distinct) {
				t.Fatalf("%v has the ranks %v, with %d repeats", row.Cols[:n], ranks, repeats)
			}
		}
	}
}
