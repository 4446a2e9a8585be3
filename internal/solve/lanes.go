package solve

import (
	"slices"

	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
)

// lane is one of the iterations that run together: the probe, or the solve for one load.
type lane struct {
	load    int // -1 for the probe
	result  krylov.Result
	verdict krylov.Verdict
	err     error
}

// iterate probes a new matrix and solves for each load, as many at a time as is worth the memory, up to the first
// failure. Collective.
func (c *call) iterate(a *attempt) error {
	var lanes []*lane
	if c.needsProbe(a) {
		lanes = append(lanes, &lane{load: -1})
	} else if err := c.settleProbe(a); err != nil {
		return err
	}
	for k := range c.x {
		lanes = append(lanes, &lane{load: k})
	}
	t := &c.iteration
	solvers := []*krylov.Solver{&t.solver}
	for k := range c.spareLanes(a, len(lanes)-1) {
		spare := &t.second
		if k > 0 || !t.inverse.Lag.Active {
			spare = new(krylov.Solver)
			defer spare.Free()
		}
		solvers = append(solvers, spare)
	}
	for len(lanes) > 0 {
		group := lanes[:min(len(lanes), len(solvers))]
		lanes = lanes[len(group):]
		c.timed(&c.SolveTime, func() { group = c.runTogether(a, group, solvers[:len(group)], len(lanes)) })
		for _, l := range group {
			judge := c.judgeLoad
			if l.load < 0 {
				judge = c.judgeProbe
			}
			if err := judge(a, l); err != nil {
				return err
			}
		}
	}
	return nil
}

// spareLanes returns how many iterations may join the first, of those wanted. Collective.
func (c *call) spareLanes(a *attempt, wanted int) int {
	const preconditionerVectors = 4 // about what it keeps for each
	s, held := &c.system, c.iteration.bytes
	each := c.vectorBytes(a) + 8*preconditionerVectors*int64(s.A.Owned())
	spare := min(wanted, policy.MostLanes-1)
	for spare > 0 && comm.Any(s.A.Comm, c.fits(s.A.Comm, "", c.iterationNeed(held+int64(spare)*each, held-c.vectorBytes(a))) != nil) {
		spare--
	}
	return spare
}

// runTogether runs lanes that so many others will follow. One whose end is that of the attempt stops the rest, and only
// those that came to an end of their own are returned. Collective.
func (c *call) runTogether(a *attempt, lanes []*lane, solvers []*krylov.Solver, following int) []*lane {
	t, s := &c.iteration, &c.system
	solvers = slices.Clone(solvers)
	slices.Reverse(solvers) // the probe comes first, and leaves the first solver's weights to the loads
	shared, ended := c.krylovSettings(a.report.Method), make([]bool, len(lanes))
	t.inverse.Lend(&shared)
	stopped := false
	krylov.Together(s.Team, s.A, shared.Preconditioner, solvers, func(k int, solver *krylov.Solver) {
		l, watch := lanes[k], c.watch(&a.Step, len(lanes), following)
		progress := func(iteration int, excess float64) bool { return !stopped && watch(iteration, excess) }
		var end krylov.Status
		if l.load < 0 {
			settings := c.probeSettings(a)
			settings.Progress = progress
			l.verdict, l.err = t.inspection.Probe(s, solver, settings)
			end = l.verdict.Status
		} else {
			settings := c.loadSettings(a, l.load)
			settings.Progress = progress
			l.result, l.err = solver.Solve(s.Team, s.A, t.inspection.Rows, s.B[l.load], c.x[l.load], settings)
			end, c.targets[l.load] = l.result.Status, l.result.Target
		}
		ended[k] = !stopped || end != krylov.Abandoned
		handsOver := end != krylov.Converged && (t.inverse.Lag.Active || a.MayYield && (l.load >= 0 || end == krylov.Abandoned))
		stopped = stopped || l.err != nil || end == krylov.Cancelled || handsOver || l.load < 0 && end == krylov.Breakdown && c.ChoosesFreely()
	})
	var own []*lane
	for k, l := range lanes {
		if ended[k] {
			own = append(own, l)
		}
	}
	return own
}
