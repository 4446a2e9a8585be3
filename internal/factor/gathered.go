package factor

import (
	"math"
	"time"

	"github.com/fei-go/fei-go/internal/factor/multifrontal"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// root is the rank that holds a gathered system.
const root = 0

// gathered runs a one-rank engine on a distributed matrix. The root keeps the analysis and the
// factors, and the whole matrix only until it is factored.
type gathered struct {
	engine Factorization
	layout dist.Layout
	whole  *sparse.CSR
	serial *Request
}

func (g *gathered) isRoot() bool { return g.layout.Comm.Rank() == root }

func (g *gathered) Analyze(r *Request) (plan Plan, err error) {
	g.layout = r.A.Layout
	if err = g.gatherMatrix(r); err != nil {
		return plan, err
	}
	if g.isRoot() {
		var release func()
		release, err = survey.ReserveHeap("surveying the gathered matrix", g.whole.Rows, g.whole.Entries())
		defer release()
	}
	if g.isRoot() && err == nil {
		serial := *r
		serial.A, serial.gathered = dist.NewSerial(g.whole), g.whole.Bytes()
		serial.Survey = survey.Take(serial.A, r.Team)
		g.serial = &serial
		plan, err = g.engine.Analyze(g.serial)
		plan.Beside += serial.Beside()
	}
	known := comm.Broadcast(g.layout.Comm, root, []Plan{plan})[0]
	plan.Entries, plan.Flops, plan.Fresh = known.Entries, known.Flops, known.Fresh
	return plan, err
}

func (g *gathered) gatherMatrix(r *Request) (err error) {
	g.whole.Free()
	entries := dist.NewLayout(g.layout.Comm, r.A.Local.Entries())
	if g.isRoot() {
		err = mem.FitsBeside(r.Copies, "gathering the matrix on one rank", 12*int64(entries.Global()), 0, r.MemoryLimit)
	}
	if g.whole, err = gatherPattern(r.A, entries, err); err == nil {
		gather(entries, r.A.Local.Val[:entries.Owned()], g.whole.Val)
	}
	return err
}

// gatherPattern gives the root the whole of a, with values yet to come, and the others an empty matrix.
// It first agrees on an earlier error. Collective.
func gatherPattern(a *dist.Matrix, entries dist.Layout, err error) (*sparse.CSR, error) {
	whole := &sparse.CSR{Start: []int{0}}
	if a.Comm.Rank() == root && err == nil {
		whole, err = sparse.NewCSR(a.Global(), a.Global(), entries.Global())
	}
	if err = status.Agree(a.Comm, err); err != nil {
		return nil, err
	}
	ends := make([]int, a.Owned())
	for i := range ends {
		ends[i] = entries.First() + a.Local.Start[i+1]
	}
	gather(a.Layout, ends, whole.Start[1:])
	gather(entries, a.Local.Col[:entries.Owned()], whole.Col)
	return whole, nil
}

// OrderOnRoot orders the pattern for an engine that spreads its factors. Rank 0 gets the position at which each
// equation is eliminated, and the others nil. An error is the same on all ranks. Collective.
func (r *Request) OrderOnRoot() (positions []int32, err error) {
	whole, err := gatherPattern(r.A, dist.NewLayout(r.A.Comm, r.A.Local.Entries()), nil)
	defer whole.Free()
	if err == nil && r.A.Comm.Rank() == root {
		positions, err = multifrontal.InversePermutation(whole, r.Team)
	}
	return positions, status.Agree(r.A.Comm, err)
}

func (g *gathered) Factor(r *Request) (facts Facts, err error) {
	c := g.layout.Comm
	if g.isRoot() {
		facts, err = g.factorOnRoot(r.Poll)
	} else if r.Poll != nil {
		for more := true; more; { // an error comes back with the root's
			more, _ = g.pollTogether(r.Poll, 0)
		}
	}
	if err = status.Agree(c, err); err != nil {
		return facts, err
	}
	type plain struct {
		multifrontal.Summary
		Unpivoted, Light bool
		Growth           float64
	}
	known := comm.Broadcast(c, root, []plain{{facts.Summary, facts.Unpivoted, facts.Light, facts.Growth}})[0]
	facts.Summary, facts.Unpivoted, facts.Light, facts.Growth = known.Summary, known.Unpivoted, known.Light, known.Growth
	if comm.Any(c, facts.Scaling != nil) {
		facts.Scaling = g.scatterScaling(facts.Scaling)
	}
	return facts, nil
}

// factorOnRoot has the waiting ranks poll whenever the root does, so that any of them can cancel.
func (g *gathered) factorOnRoot(poll func(done float64) error) (Facts, error) {
	const pollEvery = 20 * time.Millisecond
	serial := g.serial
	defer g.whole.Free()
	g.serial, serial.Poll = nil, nil
	if poll == nil {
		return g.engine.Factor(serial)
	}
	polled := time.Now()
	serial.Poll = func(done float64) (err error) {
		if time.Since(polled) >= pollEvery {
			_, err = g.pollTogether(poll, done)
			polled = time.Now()
		}
		return err
	}
	facts, err := g.engine.Factor(serial)
	_, _ = g.pollTogether(poll, finished) // polls nothing
	return facts, err
}

// finished is past any fraction done.
const finished = math.MaxFloat64

// pollTogether polls on every rank with the root's fraction done, unless that is finished. Collective.
func (g *gathered) pollTogether(poll func(done float64) error, done float64) (more bool, err error) {
	c := g.layout.Comm
	if done = comm.Reduce(c, done, comm.Max); done == finished {
		return false, nil
	}
	return true, status.Agree(c, poll(done))
}

func (g *gathered) scatterScaling(whole *survey.Scaling) *survey.Scaling {
	if whole == nil {
		whole = &survey.Scaling{}
	}
	part := func(all []float64) []float64 {
		owned := make([]float64, g.layout.Owned())
		scatter(g.layout, all, owned)
		return owned
	}
	return &survey.Scaling{Row: part(whole.Row), Col: part(whole.Col), ScaledRowSum: part(whole.ScaledRowSum)}
}

func (g *gathered) Solve(team *par.Team, vectors ...[]float64) error {
	return g.onRoot(vectors, func(whole [][]float64) error { return g.engine.Solve(team, whole...) })
}

func (g *gathered) SolveTransposed(team *par.Team, vectors ...[]float64) error {
	return g.onRoot(vectors, func(whole [][]float64) error { return g.engine.SolveTransposed(team, whole...) })
}

// onRoot gathers the vectors, has the root change them, and scatters them again.
func (g *gathered) onRoot(vectors [][]float64, change func(whole [][]float64) error) (err error) {
	n := 0
	if g.isRoot() {
		n = g.layout.Global()
	}
	space, err := mem.Alloc[float64](n * len(vectors))
	defer mem.Free(space)
	if err = status.Agree(g.layout.Comm, err); err != nil {
		return err
	}
	whole := make([][]float64, len(vectors))
	for k, owned := range vectors {
		whole[k] = space[k*n:][:n]
		gather(g.layout, owned, whole[k])
	}
	if g.isRoot() {
		err = change(whole)
	}
	for k, owned := range vectors {
		scatter(g.layout, whole[k], owned)
	}
	return err
}

func (g *gathered) Free() {
	g.engine.Free()
	g.whole.Free()
	g.serial = nil
}

// gather joins the ranks' parts into whole, which only the root gives.
func gather[T mem.Plain](l dist.Layout, part, whole []T) {
	if l.Comm.Rank() == root {
		copy(whole, part)
		l.Comm.Exchange(nil, otherParts(l, whole), nil)
	} else if len(part) > 0 {
		l.Comm.Exchange([]comm.Message{{Rank: root, Data: mem.Bytes(part)}}, nil, nil)
	}
}

// scatter is the reverse of gather.
func scatter[T mem.Plain](l dist.Layout, whole, part []T) {
	if l.Comm.Rank() == root {
		copy(part, whole)
		l.Comm.Exchange(otherParts(l, whole), nil, nil)
	} else if len(part) > 0 {
		l.Comm.Exchange(nil, []comm.Message{{Rank: root, Data: mem.Bytes(part)}}, nil)
	}
}

func otherParts[T mem.Plain](l dist.Layout, whole []T) (parts []comm.Message) {
	for rank := root + 1; rank < l.Comm.Size(); rank++ {
		if part := whole[l.Offsets[rank]:l.Offsets[rank+1]]; len(part) > 0 {
			parts = append(parts, comm.Message{Rank: rank, Data: mem.Bytes(part)})
		}
	}
	return parts
}
