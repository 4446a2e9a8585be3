package solve

import (
	"fmt"
	"strings"
	"time"

	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/status"
)

// The clock decides only what is logged, and how often the caller is polled.
const pollEvery, logEvery = 10 * time.Millisecond, 2 * time.Second

func (o *Options) logf(format string, args ...any) {
	if o.Log != nil {
		o.Log(fmt.Sprintf(format, args...))
	}
}

func (o *Options) log(reasons policy.Reasons) {
	if o.Log == nil || reasons == "" {
		return
	}
	for line := range strings.SplitSeq(string(reasons), "\n") {
		o.Log(line)
	}
}

// remark adds to the reason for an attempt, and logs it.
func (c *call) remark(a *attempt, format string, args ...any) {
	c.logf(format, args...)
	a.Reasons = a.Reasons.And(policy.Reasons(fmt.Sprintf(format, args...)))
}

// cancelled asks the caller, on this rank.
func (o *Options) cancelled() bool { return o.Cancelled != nil && o.Cancelled() }

// poll returns a factor.Request's Poll.
func (o *Options) poll() func(done float64) error {
	if o.Log == nil && o.Cancelled == nil {
		return nil
	}
	polled, logged := time.Now(), time.Now()
	return func(done float64) error {
		if time.Since(polled) < pollEvery {
			return nil
		}
		polled = time.Now()
		if polled.Sub(logged) >= logEvery {
			logged = polled
			o.logf("factorization: %.0f%% done", 100*done)
		}
		if o.cancelled() {
			return status.ErrCancelled
		}
		return nil
	}
}

// watch returns the krylov.Settings.Progress of one of the lanes that run together, with so many to follow. Collective.
func (c *call) watch(step *policy.Step, lanes, following int) func(iteration int, excess float64) bool {
	var history policy.Convergence
	logged := time.Now()
	return func(iteration int, excess float64) bool {
		if c.Log != nil && time.Since(logged) >= logEvery {
			logged = time.Now()
			c.logf("iteration %d: the residual is %.2g times its target", iteration, excess)
		}
		if !step.MayYield || !history.Add(step, excess) {
			return true
		}
		made, remaining := history.Passes(lanes, following)
		yes, known := policy.Worthwhile(*c.traits(), step, made, remaining)
		if !known {
			c.forecastFactors()
			yes, _ = policy.Worthwhile(*c.traits(), step, made, remaining)
		}
		return yes
	}
}
