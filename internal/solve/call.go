package solve

import (
	"time"

	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/verify"
)

// call is one call of Solve: what it was given, and the methods that it works with.
type call struct {
	Options
	operator Operator
	system   verify.System // its A, Survey and Hints come with the survey
	given    surveyed      // A, while the system may hold Aᵀ
	border   *factor.Border
	x        [][]float64
	scale    magnifier

	cache *cache
	*methods
	*expenses

	stored               policy.StoredBand
	knowsMUMPS, hasMUMPS bool
	targets              []float64 // as in krylov.Result; 0 until an iteration has begun on a load
	noLoad               *call

	attempt attempt // the one in hand
	known   policy.Traits
	spent   expenses // what expenses points to, in the call without load too
}

// expenses are the time that a call has taken, and the heap that it has reserved.
type expenses struct {
	Times
	releaseHeap func()
	nearLimit   bool // the last method to begin takes most of memoryLimit
}

func (s *Solver) begin(a Operator, b, x [][]float64, options *Options) *call {
	if s.lent.report.Method != "" {
		s.lent = lent{}
	}
	c, ranks := &s.call, a.Ranks()
	c.Options, c.operator, c.cache, c.methods, c.expenses = *options, a, &s.cache, &s.methods, &c.spent
	c.system.Team, c.system.Tolerance, c.system.MemoryLimit = s.Team(ranks, options.Threads), options.Tolerance, options.MemoryLimit
	c.system.B, c.x = c.scale.magnify(ranks, b, x)
	for range b {
		c.targets = append(c.targets, 0)
	}
	c.chooseStored()
	return c
}

// withoutLoad returns the call that takes NoLoad steps. It has the default test, and methods of its own.
func (c *call) withoutLoad() *call {
	if c.noLoad == nil {
		aside, n := *c, c.system.A.Owned()
		aside.Reference, aside.Restart, aside.methods = krylov.Load, 0, &methods{}
		aside.system.B, aside.x, aside.targets = [][]float64{make([]float64, n)}, [][]float64{make([]float64, n)}, []float64{0}
		c.noLoad = &aside
	}
	return c.noLoad
}

// end leaves a zero call, which holds on to nothing of the caller's.
func (c *call) end() {
	if c.noLoad != nil {
		c.noLoad.free()
	}
	if c.releaseHeap != nil {
		c.releaseHeap()
	}
	targets := c.targets[:0]
	*c = call{}
	c.targets = targets
}

// timed adds the time that work takes to a phase.
func (c *call) timed(phase *time.Duration, work func()) {
	start := time.Since(epoch)
	work()
	*phase += time.Since(epoch) - start
}

// epoch spares a reading of the wall clock, which time.Now would add.
var epoch = time.Now()
