package solve

import (
	"fmt"
	"strings"

	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/constraint"
	"github.com/fei-go/fei-go/internal/floating"
	"github.com/fei-go/fei-go/internal/krylov"
)

// inspection is what can be told of a matrix without factoring it. An iteration would converge on a
// singular matrix under a balanced load, and never say so.
type inspection struct {
	epoch     version
	rows      *krylov.Rows
	untouched []int32 // the owned rows that hold no nonzero
	floating  *floating.Finding
	defect    string // why the matrix is singular, the same on all ranks; "" if no reason is known
}

func (m *inspection) free() {
	m.rows.Free()
	m.floating.Free()
	*m = inspection{}
}

// inspect looks for untouched equations and floating parts, unless that is done. Collective.
func (m *inspection) inspect(j *job) (err error) {
	if m.epoch == j.epoch {
		return nil
	}
	m.free()
	if m.rows, err = krylov.Survey(j.team, j.A); err != nil {
		return err
	}
	h := &j.Hints
	m.floating, err = floating.Find(j.team, j.A, m.rows,
		floating.Model{Node: h.Node, Coordinates: h.Coordinates, Dimension: h.Dimension, NearNull: h.NearNull})
	if err != nil {
		return err
	}
	for i := range j.A.Owned() {
		if m.rows.Empty(i) {
			m.untouched = append(m.untouched, int32(i))
		}
	}
	if count, first := j.firstOwned(m.untouched); count > 0 {
		m.defect = fmt.Sprintf("nothing touches %s%s", first, andOthers(count-1))
	} else if f := m.floating; f != nil {
		m.defect = fmt.Sprintf("a part of the model with %d equations, among them %s, lacks support and can move freely%s",
			f.Equations, j.nameOnOwner(f.Sample...), andOthers(f.Parts-1))
	}
	m.epoch = j.epoch
	return nil
}

// noteDependent adds what the elimination of constraints has found. Collective.
func (m *inspection) noteDependent(j *job, r *constraint.Reduction) {
	if count, first := j.firstOwned(r.Dependent); count > 0 && m.defect == "" {
		m.defect = fmt.Sprintf("the constraint of %s depends on other constraints%s", first, andOthers(count-1))
	}
}

func andOthers(count int) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf(" (%d more like it)", count)
}

// firstOwned returns how many local equations the ranks list, and the name of the first. Collective.
func (j *job) firstOwned(equations []int32) (count int, first string) {
	c, lowest := j.A.Comm, j.A.Global()
	if count = comm.Reduce(c, len(equations), comm.Sum); count == 0 {
		return 0, ""
	}
	if len(equations) > 0 {
		lowest = j.A.First() + int(equations[0])
	}
	return count, j.nameOnOwner(comm.Reduce(c, lowest, comm.Min))
}

// nameOnOwner has one rank word some of its equations for all. Collective.
func (j *job) nameOnOwner(equations ...int) string {
	owner := j.A.Owner(equations[0])
	var names []string
	if owner == j.A.Comm.Rank() {
		for _, equation := range equations {
			names = append(names, j.name(equation))
		}
	}
	return string(comm.Broadcast(j.A.Comm, owner, []byte(strings.Join(names, ", "))))
}

// checkLoads refuses a right-hand side that the known defects prove to have no solution. Collective.
func (m *inspection) checkLoads(j *job, r *constraint.Reduction) error {
	if m.defect == "" {
		return nil
	}
	for _, b := range j.b {
		var loaded []int32
		for _, i := range m.untouched {
			if b[i] != 0 {
				loaded = append(loaded, i)
			}
		}
		if count, first := j.firstOwned(loaded); count > 0 {
			return failed(Inconsistent, "the system has no solution: %s has a load, but nothing touches it", first)
		}
		if !j.survey.Symmetric {
			continue
		}
		if m.floating != nil && m.floating.Imbalance(b) > max(j.Tolerance, 1e-8) {
			return failed(Inconsistent, "the system has no solution: %s, and the load is not in balance", m.defect)
		}
		if multiplier := r.Conflict(b); multiplier >= 0 {
			return failed(Inconsistent, "the system has no solution: the constraint of %s conflicts with others", j.nameOnOwner(multiplier))
		}
	}
	return nil
}

// verdict is the outcome of an iteration that converged.
func (m *inspection) verdict(j *job) error {
	if m.defect == "" || j.AllowSingular {
		return nil
	}
	return failed(Singular, "the matrix is singular, and x is one solution of many: %s", m.defect)
}

// blame adds a known defect to the message of an iteration that failed.
func (m *inspection) blame(err error) error {
	if m.defect == "" || statusOf(err) == Cancelled {
		return err
	}
	return fmt.Errorf("%w; the matrix is singular: %s", err, m.defect)
}
