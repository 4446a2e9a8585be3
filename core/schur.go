package core

import (
	"cmp"
	"hash/crc32"
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/assemble"
	"github.com/fei-go/fei-go/internal/schur"
	"github.com/fei-go/fei-go/internal/solve"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
)

// Schur sets complement, row by row, to the matrix that is left for the listed equations once all the others are eliminated.
// Every rank lists the same ones, in any order, and gets all of it. The conditions and constraints are applied. Only the matrix
// of the others need be regular, and the report is on that. If it fails, complement is all NaN. Collective.
func (s *System) Schur(eqns []int32, complement []float64) (Report, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.deliver(callSchur, cmp.Or(s.checkEquations("eqns", eqns), checkComplement(eqns, complement))); err != nil {
		return Report{}, err
	}
	if lowest, highest := comm.Extremes(s.comm, struct{ Digest uint32 }{crc32.ChecksumIEEE(mem.Bytes(eqns))}); lowest != highest {
		return Report{}, fault.New(fault.Argument, "the ranks list different eqns")
	}
	options, err := s.settings.Begin()
	if err != nil {
		return Report{}, err
	}
	s.matrix.conditions.plan.Impose(nil, func() {
		s.record(s.elimination.WithMultipliers(s.system(), func(system solve.System) solve.Report {
			if system.A != s.bound { // it has been bordered with the constraints
				options.Copies = system.A.Local.Bytes()
			}
			return s.solver.Aside(s.comm, options, func(solver *solve.Solver) solve.Report {
				return schur.Complement(solver, system, eqns, complement, options)
			})
		}))
	})
	report, err := s.outcome()
	if err != nil {
		assemble.Fill(complement, math.NaN())
	}
	return report, err
}

func checkComplement(eqns []int32, complement []float64) error {
	if len(complement) != len(eqns)*len(eqns) {
		return wrongLength("the complement", len(complement), len(eqns)*len(eqns))
	}
	sorted := slices.Sorted(slices.Values(eqns))
	for k := 1; k < len(sorted); k++ {
		if sorted[k] == sorted[k-1] {
			return fault.New(fault.Argument, "eqns lists %d twice", sorted[k])
		}
	}
	return nil
}
