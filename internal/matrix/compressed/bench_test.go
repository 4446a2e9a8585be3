package compressed

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fei-go/fei-go/internal/matrix/assemble"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// plate returns the arrays of two layers of bricks, with three unknowns at a node.
func plate(side int, form Form, shuffled bool) Arrays[int32] {
	a, random := Arrays[int32]{Form: form, Start: []int32{0}}, rand.New(rand.NewPCG(1, 1))
	for i := range 9 * side * side {
		x, y, z := i/3%side, i/3/side%side, i/3/side/side
		for k := range 81 {
			u, v, w := x+k/3%3-1, y+k/9%3-1, z+k/27-1
			if j := 3*(u+side*(v+side*w)) + k%3; min(u, v, w) >= 0 && max(u, v) < side && w < 3 && (!form.Lower || j <= i) && (!form.Upper || j >= i) {
				a.Indices = append(a.Indices, int32(j))
			}
		}
		if line := a.Indices[a.Start[i]:]; shuffled {
			random.Shuffle(len(line), func(p, q int) { line[p], line[q] = line[q], line[p] })
		}
		a.Start = append(a.Start, int32(len(a.Indices)))
	}
	a.Values = slices.Repeat([]float64{1}, len(a.Indices))
	return a
}

func BenchmarkPlate(b *testing.B) {
	for _, c := range []struct {
		name     string
		form     Form
		shuffled bool
	}{{"rows", Form{}, false}, {"shuffled", Form{}, true}, {"lower", Form{Lower: true}, false}, {"upper", Form{Upper: true}, false},
		{"columns", Form{ByColumns: true}, false}, {"shuffled lower", Form{Lower: true}, true}} {
		b.Run(c.name, func(b *testing.B) {
			a := plate(161, c.form, c.shuffled)
			n := len(a.Start) - 1
			for threads := 1; threads <= 2; threads++ {
				var rows *assemble.Rows
				memo, team := new(Memo), par.NewTeam(threads)
				b.Run(fmt.Sprint("first ", threads), func(b *testing.B) {
					for b.Loop() {
						b.StopTimer()
						memo.Free()
						rows.Free()
						rows = must.Get(assemble.New(n, n))
						b.StartTimer()
						must.Get(Put(memo, rows, dist.Serial(n), a, team))
					}
				})
				b.Run(fmt.Sprint("later ", threads), func(b *testing.B) {
					for b.Loop() {
						must.Get(Put(memo, rows, dist.Serial(n), a, team))
					}
				})
				memo.Free()
				rows.Free()
			}
		})
	}
}
