package soe

import (
	"fmt"
	"math"
	"testing"
)

// fullBand returns a definite system whose elements fill a band.
func fullBand(b *testing.B, kind Kind, n, width int) *System {
	s, diagonal := quiet(b, kind), make([]int32, n)
	for j, entries := 0, 0; j < n; j++ {
		entries += 1 + min(j, width)
		diagonal[j] = int32(entries)
	}
	if kind == Band {
		check(s.SetBand(n, width, width))
	} else {
		check(s.SetProfile(diagonal))
	}
	s.a.layout.each(func(i, j, place int) {
		if s.a.values[place] = float64((i+j)*(i*j%7)%11)/11 - 0.5; i == j {
			s.a.values[place], s.b[i] = float64(width+1), math.Sin(float64(i))
		}
	})
	return s
}

func BenchmarkFactorAndSolve(b *testing.B) {
	for _, kind := range []Kind{Band, Profile} {
		for _, width := range []int{13, 53, 103, 203, 403} {
			b.Run(fmt.Sprint(kind, width), func(b *testing.B) {
				s, best := fullBand(b, kind, 20000, width), math.Inf(1)
				for b.Loop() {
					s.a.stamp++
					must(s.Solve())
					best = min(best, must(s.Property("totalTime")))
				}
				b.ReportMetric(1e3*best, "best-ms")
			})
		}
	}
}
