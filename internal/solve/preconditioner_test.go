package solve

import (
	"strings"
	"testing"

	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/testkit/commtest"
	"github.com/fei-go/fei-go/internal/testkit/model"
	"github.com/fei-go/fei-go/internal/testkit/modeltest"
)

// logged solves, and returns the log too.
func (s *subdomain) logged(options Options) (Report, string) {
	var log strings.Builder
	options.Log = func(line string) { log.WriteString(line + "\n") }
	return s.fromZero(options), log.String()
}

// addMass hardly changes the diagonal, but can stiffen the smoothest motions a hundredfold.
func (s *subdomain) addMass(share float64) {
	for i := range s.A.Owned() {
		s.A.Local.Val[s.A.Local.Find(i, s.A.First()+i)] *= 1 + share
	}
	s.system.Values++
}

func TestOldCoarseLevelsServeOnlyWhileTheyDoWell(t *testing.T) {
	system := modeltest.FromModel(model.Poisson(model.Cube(20)))
	commtest.Run(2, func(c *commtest.Rank) {
		s, options := newSubdomain(system, c), forced(policy.CG, policy.AMG)
		defer s.Close()
		fresh := s.fromZero(options)
		for _, step := range []struct {
			mass           float64
			keeps, remakes bool
		}{{1e-6, true, false}, {0.3, true, false}, {1e-6, false, false}, {1/1.3 - 1, true, true}, {1e-6, false, false}} {
			s.addMass(step.mass)
			r, log := s.logged(options)
			if r.Status != status.Solved || r.Residual > options.Tolerance || r.Iterations > 2*fresh.Iterations+policy.SpareIterations ||
				strings.Contains(log, "are kept") != step.keeps || strings.Contains(log, "made again") != step.remakes {
				t.Errorf("%+v: %+v\n%s", step, r, log)
			}
		}
	})
}

func TestCoordinatesGivenAfterASolveAreUsed(t *testing.T) {
	s, options := newSubdomain(modeltest.FromModel(model.Solid(model.Cube(10))), comm.Self), forced(policy.CG, policy.AMG)
	defer s.Close()
	hints := s.system.Hints
	s.system.Hints = mesh.Hints{}
	without := s.fromZero(options)
	s.system.Hints = hints
	if with, log := s.logged(options); with.Iterations >= without.Iterations || !strings.Contains(log, "modes 6") {
		t.Errorf("%d iterations without coordinates, and %d with them:\n%s", without.Iterations, with.Iterations, log)
	}
}

func TestCancelEndsTheSetUpOfMultigrid(t *testing.T) {
	system := modeltest.FromModel(model.Solid(model.Cube(6)))
	commtest.Run(2, func(c *commtest.Rank) {
		s, options, polls := newSubdomain(system, c), forced(policy.CG, policy.AMG), 0
		defer s.Close()
		options.Cancelled = func() bool { polls++; return c.Rank() == 1 && polls == 2 }
		if r := s.fromZero(options); r.Status != status.Cancelled || r.Factorizations != 0 {
			t.Errorf("rank %d: %+v", c.Rank(), r)
		}
		if r := s.fromZero(options); r.Status != status.Solved {
			t.Errorf("rank %d, afterwards: %+v", c.Rank(), r)
		}
	})
}

func TestASecondAttemptKeepsTheFirstResidual(t *testing.T) {
	s, options := newSubdomain(modeltest.FromModel(model.Poisson(model.Cube(20))), comm.Self), forced(policy.CG, policy.AMG)
	defer s.Close()
	options.Reference, options.Tolerance, options.AllowSingular = krylov.FirstResidual, 1e-6, true
	s.addMass(0.3)
	s.fromZero(options)
	s.addMass(1/1.3 - 1)
	if r, log := s.logged(options); r.Status != status.Solved || r.Residual > 1e-6 || r.Residual < 1e-8 || !strings.Contains(log, "made again") {
		t.Errorf("%+v\n%s", r, log)
	}
}

// Where one layer of elements fails, no diagonal entry loses much more than half. The load is balanced, so an iteration converges.
func TestOldCoarseLevelsDoNotHideAMechanism(t *testing.T) {
	grid := model.Box(10, 6, 6)
	grid.Jitter = 0 // or the hinge would not be straight
	p := model.Solid(grid)
	without := func(fails func(x, z int) bool) *modeltest.System {
		return modeltest.FromModel(p.WithModulus(func(centre [3]float64) float64 {
			if fails(int(10*centre[0]), int(10*centre[2])) {
				return 0
			}
			return 1
		}))
	}
	intact := without(func(_, _ int) bool { return false })
	for name, broken := range map[string]*modeltest.System{
		"a cut":   without(func(x, _ int) bool { return x == 5 }),
		"a hinge": without(func(x, z int) bool { return x == 4+z/3 }),
	} {
		commtest.Run(2, func(c *commtest.Rank) {
			s, options := newSubdomain(intact, c), forced(policy.CG, policy.AMG)
			defer s.Close()
			s.fromZero(options)
			copy(s.A.Local.Val, broken.Share(c).A.Local.Val)
			s.system.Values++
			s.A.MulVec(nil, s.B, s.X)
			if r, log := s.logged(options); r.Status != status.Singular || !strings.Contains(log, "are kept") {
				t.Errorf("%s: %+v\n%s", name, r, log)
			}
		})
	}
}
