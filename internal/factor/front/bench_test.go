package front

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// BenchmarkUpdateAgainstOpenBLAS takes turns at one panel's update of a large front, and at OpenBLAS's
// dgemm of the same size and depth with the same instruction set. It needs Debian's libopenblas-dev.
func BenchmarkUpdateAgainstOpenBLAS(b *testing.B) {
	const rest, runs = 3000, 5
	peer := filepath.Join(b.TempDir(), "dgemm")
	if out, err := exec.Command("cc", "-O2", "testdata/dgemm.c", "-o", peer, "-lopenblas").CombinedOutput(); err != nil {
		b.Skipf("cannot build against OpenBLAS: %v\n%s", err, out)
	}
	for _, k := range dense.Available[float64]() {
		core, known := map[string]string{"AVX-512": "SkylakeX", "AVX2": "Haswell"}[k.Name]
		for threads := 1; known && threads <= 2; threads++ {
			b.Run(fmt.Sprintf("%s/threads=%d", k.Name, threads), func(b *testing.B) {
				e := Eliminator[float64]{Kernels: k}
				defer e.Free()
				var out Factored[float64]
				defer out.Reset(nil)
				if err := e.Eliminate(mappedFront(b, rest+panelWidth, panelWidth), &out, par.NewTeam(threads)); err != nil {
					b.Fatal(err)
				}
				var ours, theirs float64
				for b.Loop() {
					for range runs {
						start := time.Now()
						e.update()
						ours = max(ours, rest*(rest+1)*panelWidth/float64(time.Since(start)))
					}
					dgemm := exec.Command(peer, fmt.Sprint(rest), fmt.Sprint(panelWidth), fmt.Sprint(runs))
					dgemm.Env = append(os.Environ(), "OPENBLAS_CORETYPE="+core, fmt.Sprint("OPENBLAS_NUM_THREADS=", threads))
					theirs = max(theirs, printedNumber(b, dgemm))
				}
				b.ReportMetric(ours, "GFlop/s")
				b.ReportMetric(theirs, "OpenBLAS-GFlop/s")
				b.ReportMetric(100*ours/theirs, "%-of-OpenBLAS")
			})
		}
	}
}

func printedNumber(b *testing.B, command *exec.Cmd) float64 {
	out, err := command.Output()
	if err != nil {
		b.Fatal(err)
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
	if err != nil {
		b.Fatal(err)
	}
	return number
}

// BenchmarkEliminate times whole fronts, of typical shapes, on one thread.
func BenchmarkEliminate(b *testing.B) {
	for _, shape := range [][2]int{{40, 8}, {100, 24}, {250, 48}, {600, 150}, {1500, 400}, {4000, 1500}} {
		n, summed := shape[0], shape[1]
		b.Run(fmt.Sprint(summed, "of", n), func(b *testing.B) {
			e := Eliminator[float64]{Kernels: dense.Best[float64]()}
			defer e.Free()
			f := mappedFront(b, n, summed)
			storage := mapped(b, Storage[float64](f.Shape, 1))
			var out Factored[float64]
			for b.Loop() {
				out.Reset(storage)
				if err := e.Eliminate(f, &out, nil); err != nil {
					b.Fatal(err)
				}
			}
			flops := (math.Pow(float64(n), 3) - math.Pow(float64(n-summed), 3)) / 3
			b.ReportMetric(flops*float64(b.N)/float64(b.Elapsed()), "GFlop/s")
		})
	}
}

// mappedFront returns a front so close to the identity that it can be eliminated again and again.
func mappedFront(b *testing.B, n, summed int) *Front[float64] {
	f := newFront(n, summed, true, func(i, j int) float64 {
		if i == j {
			return 1
		}
		return 1e-9 * math.Sin(float64(i*j))
	})
	f.Triangles[Lower] = append(mapped(b, f.Elements())[:0], f.Triangles[Lower]...)
	return f
}

func mapped(b *testing.B, n int) []float64 {
	array, err := mem.Alloc[float64](n)
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { mem.Free(array) })
	return array
}
