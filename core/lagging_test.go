package core_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fei-go/fei-go/core"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

// damaged is a model whose elements have kept a share of their stiffness.
type damaged struct {
	*model.Problem
	shares []float64
	fixed  []int32
	skew   float64 // makes it unsymmetric
	crack  []int   // a layer of elements that cuts it in two
}

// newDamaged returns a whole model, and a load on the supported side of its crack.
func newDamaged(p model.Problem) (d damaged, load []float64) {
	d = damaged{Problem: &p, shares: slices.Repeat([]float64{1}, p.Elements()), fixed: p.Fixed}
	p.Fixed, load = nil, make([]float64, p.Equations())
	for _, i := range d.fixed {
		load[i] = 1
	}
	for range 4 {
		for _, e := range d.crack {
			for _, i := range p.ElementEquations(e) {
				load[i] = 1
			}
		}
		d.crack = nil
		for e := range p.Elements() {
			loaded := 0.0
			for _, i := range p.ElementEquations(e) {
				loaded += load[i]
			}
			if 0 < loaded && int(loaded) < p.ElementSize() {
				d.crack = append(d.crack, e)
			}
		}
	}
	return d, load
}

func (d damaged) load(s *core.System) {
	must.Do(s.ResetMatrix(0))
	if first, _, _ := s.Size(); first > 0 {
		return
	}
	k := make([]float64, d.ElementSize()*d.ElementSize())
	for e, share := range d.shares {
		d.ElementMatrix(e, k)
		for i := range k {
			k[i] *= share
		}
		k[0], k[1] = k[0]*(1+d.skew), k[1]-k[0]*d.skew
		must.Do(s.SumElement(d.ElementEquations(e), k, nil))
	}
	must.Do(s.Fix(d.fixed, make([]float64, len(d.fixed))))
}

// changed returns the model after some event.
func (d damaged) changed(rng *rand.Rand) (_ damaged, event string) {
	d.shares = slices.Clone(d.shares)
	weaken := func(most float64) {
		for e := range d.shares {
			d.shares[e] *= 1 - most*rng.Float64()
		}
	}
	switch n := len(d.shares); rng.IntN(12) {
	case 0, 1: // it leaves no row empty, and the diagonal within a factor of 2
		for _, e := range d.crack {
			d.shares[e] = 0
		}
		return d, "cracked through"
	case 2:
		d.fixed = d.fixed[:len(d.fixed)/2]
		return d, "fewer supports"
	case 3:
		d.skew = 0.01
		return d, "unsymmetric"
	case 4:
		d.shares[n/2] = math.NaN()
		return d, "not finite"
	case 5:
		for e := range d.shares {
			d.shares[e] *= 1e9
		}
		return d, "other units"
	case 6, 7:
		weaken(0.7)
		return d, "much weaker"
	}
	weaken(0.2)
	return d, "weaker"
}

func TestMultigridWithNewValuesGivesTheVerdictOfAFreshSolve(t *testing.T) {
	followDamage(t, model.Sheet(model.Cube(36)), "solver cg", 2, 7)
	followDamage(t, model.Convection(model.Cube(15), 2), "solver gmres", 1, 11)
}

func followDamage(t *testing.T, p *model.Problem, solver string, ranks int, seed uint64) {
	const steps = 8
	sizes, mapped := make([]int, ranks), mem.Mapped()
	for i := range p.Equations() {
		sizes[i%ranks]++
	}
	whole, load := newDamaged(*p)
	onRanks(sizes, func(s *core.System, rank int) {
		first, owned, _ := s.Size()
		rng, b, lagged := rand.New(rand.NewPCG(seed, 3)), load[first:][:owned], false
		must.Do(s.SetParameters(solver, "preconditioner amg", "tolerance 1e-10", "outputLevel 2"))
		s.SetMonitor(core.Monitor{Log: func(line string) { lagged = lagged || strings.Contains(line, "coarse levels are kept") }})
		for step := range steps {
			d, event := whole.changed(rng)
			d.load(s)
			switch x := make([]float64, owned); rng.IntN(10) { // these need not succeed
			case 0:
				_, _ = s.Factor()
			case 1:
				_ = s.ApplyPreconditioner(b, x)
			case 2:
				_, _ = s.SolveFor(core.Transposed, 1, b, x)
			}
			fresh := must.Get(s.Clone())
			fresh.SetMonitor(silent)
			must.Get(fresh.SetSize(owned))
			d.load(fresh)
			got, want := verdictOf(s, b), verdictOf(fresh, b)
			fresh.Close()
			if miss := modeltest.Error(got.x, want.x); got.status != want.status || got.status == 0 && !(miss <= got.error+want.error) {
				t.Errorf("%s, step %d, %s: status %g for %g, error %g for at most %g", solver, step, event, got.status, want.status, miss, got.error+want.error)
			}
		}
		if rank == 0 && !lagged {
			t.Errorf("%s: the coarse levels were never kept", solver)
		}
	})
	if leaked := mem.Mapped() - mapped; leaked != 0 {
		t.Errorf("%d bytes have leaked", leaked)
	}
}
