// Package rank sorts a short row by counting, for each column, those that are less (Knuth, The Art of Computer
// Programming, volume 3, section 5.2). With vectors that beats a sort whose branches cannot be foreseen.
package rank

import "github.com/fei-go/fei-go/internal/kernel/dense"

//go:generate go run ./gen -out avx2_amd64.s -stubs avx2_amd64.go -pkg rank

// Longest is the length of the longest row.
const Longest = 256

// padding is the room that count needs after its keys, and after its counts.
const padding = 32

// count counts, for each of n > 0 keys that are not negative, those that are less. It returns the sum of the counts.
var count = countPortably

// Quick reports whether count has vectors. Without them, any other sort is better.
func Quick() bool { return dense.UseAVX2 }

func countPortably(keys, counts *[Longest + padding]int32, n int) (sum int32) {
	for k, key := range keys[:n] {
		counts[k] = 0
		for _, other := range keys[:n] {
			counts[k] += int32(uint32(other-key) >> 31)
		}
		sum += counts[k]
	}
	return sum
}

// Row holds the columns that are to be ranked.
type Row struct{ Cols, ranks [Longest + padding]int32 }

// Ranks returns the places that a stable sort gives to the first n columns, and how many of them repeat an earlier one.
func (r *Row) Ranks(n int) (ranks []int32, repeats int) {
	ranks = r.ranks[:n:Longest]
	// Equal columns have the same count, so their sum falls short.
	if n > 0 && int(count(&r.Cols, &r.ranks, n)) < n*(n-1)/2 {
		var earlier [Longest]uint8
		for k, rank := range ranks {
			repeats += int(min(earlier[rank], 1))
			ranks[k] += int32(earlier[rank])
			earlier[rank]++
		}
	}
	return ranks, repeats
}
