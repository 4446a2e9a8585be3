// Package solve is the driver. It takes the steps that package policy names, has package verify judge each answer, and
// keeps what a later solve can reuse.
package solve

import (
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// Solver solves a sequence of systems. The zero value is ready; Close it after use.
type Solver struct {
	cache
	lent lent
	team *par.Team

	// A call and its attempts lie here, so that a repeated solve allocates nothing.
	call     call
	outcomes []policy.Outcome
	reports  []Report
}

// Team returns the Solver's threads: so many, or for 0 the rank's share of the cores.
func (s *Solver) Team(ranks comm.Comm, threads int) *par.Team {
	if threads == 0 {
		threads = ranks.Cores()
	}
	if threads != s.team.Size() {
		s.team = par.NewTeam(threads)
	}
	return s.team
}

// Solve solves A x[k] = b[k] for each k, starting from the guesses in x. Where it finds no answer,
// x keeps its guess or gets the best iterate. With no b, it factors and judges the matrix. Collective.
func (s *Solver) Solve(a Operator, b, x [][]float64, options Options) Report {
	c := s.begin(a, b, x, &options)
	defer c.end()

	s.outcomes, s.reports = s.outcomes[:0], s.reports[:0]
	var step policy.Step
	for policy.Next(&step, c.traits(), &options.Options, s.outcomes) {
		if learnt, err := c.learn(step.Action); !learnt {
			c.try(s.newAttempt(&step))
		} else if err != nil {
			s.newAttempt(&step).Err = err
		}
	}
	s.experience = step.Experience
	return *c.conclude(&step, s.outcomes, s.reports)
}

// attempt is a step that is taken: what the policy learns of it, and what the caller will if it gives the answer.
type attempt struct {
	*policy.Outcome
	report *Report
}

func (s *Solver) newAttempt(step *policy.Step) *attempt {
	s.outcomes, s.reports = append(s.outcomes, policy.Outcome{}), append(s.reports, Report{})
	a := &s.call.attempt
	a.Outcome, a.report = &s.outcomes[len(s.outcomes)-1], &s.reports[len(s.reports)-1]
	a.Step, a.report.Preconditioner, a.report.Precision = *step, policy.NoPreconditioner, policy.Double
	return a
}

// learn takes a step that only adds to the traits, and reports whether it was one. Collective.
func (c *call) learn(action policy.Action) (learnt bool, err error) {
	switch action {
	case policy.Survey:
		err = c.takeSurvey()
	case policy.Forecast:
		c.forecastFactors()
	case policy.FindMUMPS:
		c.findMUMPS()
	default:
		return false, nil
	}
	return true, err
}

// try takes any other step. Collective.
func (c *call) try(a *attempt) {
	step := &a.Step
	c.log(step.Reasons)
	on := c
	if step.NoLoad {
		on = c.withoutLoad()
	}
	on.Options.Options = step.Options
	if step.Options.ForFactors {
		on.system.Tolerance = step.Options.Tolerance
	}
	switch step.Action {
	case policy.FactorInPlace:
		a.Err = on.solveInPlace(a)
	case policy.Factor:
		if a.Err = on.solveByFactors(a); (a.Err != nil || a.Defective) && c.isSureToFactor() {
			c.findBlocks() // for the diagnosis, or an iteration
		}
	case policy.Reuse:
		a.Err = on.solveByEarlierFactors(a)
	case policy.Iterate:
		a.Err = on.solveByIterating(a)
	default:
		a.report.Method, a.Err = c.Method, c.system.LocateAsymmetry(step.Refusal)
		if _, iterates := krylovMethods[c.Method]; iterates || c.Method == policy.Auto {
			a.report.Preconditioner = c.Preconditioner
		}
	}
	a.Iterations = a.report.Iterations
}

// Aside lends a new Solver, for another matrix, and counts its work as this one's. What this one keeps stays, unless the two
// must share a limit on memory. Collective.
func (s *Solver) Aside(ranks comm.Comm, options Options, use func(*Solver) Report) Report {
	if comm.Any(ranks, options.MemoryLimit > 0) {
		s.methods.free()
		s.lent = lent{}
	}
	other := Solver{team: s.team}
	defer other.Close()
	other.analyses, other.factorizations = s.analyses, s.factorizations
	report := use(&other)
	s.analyses, s.factorizations = other.analyses, other.factorizations
	return report
}

// Close releases what the Solver keeps. Collective.
func (s *Solver) Close() {
	s.free()
	*s = Solver{}
}
