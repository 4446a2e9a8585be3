package tests

import (
	"testing"

	"github.com/fei-go/fei-go/core"
)

// With no load every method converges at once, even one too weak to tell whether the truss stands.
func TestNoIterationMissesAMechanism(t *testing.T) {
	preconditioners := []string{"amg", "ilu", "jacobi", "none"}
	for seed := range uint64(400) {
		p := randomTruss(seed)
		freedoms := nullity(p.dense(t))
		if freedoms < 0 {
			continue
		}
		w, preconditioner := iterating[int(seed)%len(iterating)], preconditioners[int(seed)/len(iterating)%4]
		o, want := w.solve(t, p, "preconditioner "+preconditioner, "fallback on"), core.Solved
		if freedoms > 0 {
			want = core.Singular
		}
		if o.status != want || (len(o.findings) > 0) != (freedoms > 0) {
			t.Errorf("truss %d, %s, %s: the null space has dimension %d: %v", seed, w, preconditioner, freedoms, o)
		}
	}
}
