package main

// #include "mpi_calls.h"
// #include "mpi_mumps.h"
import "C"

import (
	"cmp"
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/comm"
	"github.com/fei-go/fei-go/internal/direct"
	"github.com/fei-go/fei-go/internal/dist"
	"github.com/fei-go/fei-go/internal/fault"
	"github.com/fei-go/fei-go/internal/mem"
	"github.com/fei-go/fei-go/internal/par"
	"github.com/fei-go/fei-go/internal/solve"
)

// mumps is a solve.Factorization that the companion library runs on the distributed rows.
type mumps struct {
	ranks     *mpiComm
	companion *C.companion
	instance  *C.companion_instance

	layout    dist.Layout
	symmetric bool
	plan      solve.Plan
	kept      int // how many equations of a solution MUMPS leaves on this rank
}

func (m *mumps) Analyze(r *solve.Request) (solve.Plan, error) {
	if m.instance != nil && !r.NewPattern && r.Symmetric == m.symmetric {
		return m.plan, nil
	}
	m.Free()
	m.layout, m.symmetric = r.A.Layout, r.Symmetric
	symmetric := C.int(0)
	if r.Symmetric {
		symmetric = 1
	}
	if m.instance = C.mumps_create(m.companion, C.mpi_fortran_handle(m.ranks.transport, m.ranks.live()), symmetric); m.instance == nil {
		return solve.Plan{}, fault.New(fault.Memory, "there is no memory to start MUMPS")
	}
	result, err := m.withEntries(r.A, "analysis", func(a C.companion_entries) C.companion_result {
		return C.mumps_analyse(m.companion, m.instance, a, C.int(r.Team.Size()))
	})
	if err != nil {
		m.Free()
		return solve.Plan{}, err
	}
	cost := direct.Cost{Entries: int64(result.entries), Flops: float64(result.flops), Bytes: int64(result.megabytes) * 1e6}
	m.plan = solve.Plan{Cost: cost}
	return solve.Plan{Cost: cost, Fresh: true}, nil
}

func (m *mumps) Factor(r *solve.Request) (solve.Facts, error) {
	room := r.MemoryLimit
	if room == 0 {
		room = mem.Available().Bytes
	}
	megabytes := comm.Reduce(m.ranks, float64(room)/1e6, comm.Min)
	result, err := m.withEntries(r.A, "factorization", func(a C.companion_entries) C.companion_result {
		return C.mumps_factor(m.companion, m.instance, a, C.double(megabytes), C.int(r.Team.Size()))
	})
	if err != nil {
		return solve.Facts{}, err
	}
	m.plan.Held, m.kept = m.plan.Bytes, int(result.solution_length)

	summary := direct.Summary{
		Entries: int64(result.entries), Flops: float64(result.flops),
		Negative: int(result.negative_pivots), Null: int(result.null_pivots),
	}
	summary.Definite = m.symmetric && summary.Negative == 0 && summary.Null == 0
	if mantissa := float64(result.determinant); summary.Null == 0 {
		summary.Sign = int(math.Copysign(1, mantissa))
		summary.LogDeterminant = math.Log(math.Abs(mantissa)) + math.Ln2*float64(result.exponent)
	}
	return solve.Facts{Summary: summary}, nil
}

// withEntries lends the owned rows to a phase of MUMPS, as triplets. Each row gets a zero on its
// diagonal besides, since MUMPS stops at a pattern that is singular whatever its values.
func (m *mumps) withEntries(a *dist.Matrix, phase string, run func(C.companion_entries) C.companion_result) (C.companion_result, error) {
	room := a.Local.Start[a.Owned()] + a.Owned() + 1
	indices, indexErr := mem.Alloc[int32](2 * room)
	defer mem.Free(indices)
	values, valueErr := mem.Alloc[float64](room)
	defer mem.Free(values)
	if err := comm.Agree(m.ranks, cmp.Or(indexErr, valueErr)); err != nil {
		return C.companion_result{}, err
	}

	rows, cols, count := indices[:room], indices[room:], 0
	add := func(row, col int32, value float64) {
		rows[count], cols[count], values[count] = row+1, col+1, value
		count++
	}
	for i := range a.Owned() {
		row := int32(a.First() + i)
		add(row, row, 0)
		rowCols, rowValues := a.Local.Row(i)
		for k, col := range rowCols {
			if col <= row || !m.symmetric {
				add(row, col, rowValues[k])
			}
		}
	}
	result := run(C.companion_entries{
		n: C.int(a.Global()), count: C.int64_t(count),
		rows: (*C.int)(&rows[0]), cols: (*C.int)(&cols[0]), values: (*C.double)(&values[0]),
	})
	return result, mumpsError(phase, result)
}

func mumpsError(phase string, result C.companion_result) error {
	switch {
	case result.error == 0:
		return nil
	case result.out_of_memory != 0:
		return fault.New(fault.Memory, "MUMPS's %s ran out of memory (INFOG(1) = %d, INFOG(2) = %d): "+
			"use more ranks, or raise memoryLimit", phase, result.error, result.detail)
	}
	return fault.New(fault.Internal, "MUMPS's %s failed with INFOG(1) = %d, INFOG(2) = %d", phase, result.error, result.detail)
}

func (m *mumps) Solve(team *par.Team, vectors ...[]float64) error { return m.solve(team, 0, vectors) }

func (m *mumps) SolveTransposed(team *par.Team, x []float64) error {
	return m.solve(team, 1, [][]float64{x})
}

func (m *mumps) solve(team *par.Team, transposed C.int, vectors [][]float64) error {
	b, x := newMUMPSVectors(m.layout.Owned(), len(vectors)), newMUMPSVectors(m.kept, len(vectors))
	for i := range b.length {
		b.eqns[i] = int32(m.layout.First() + i + 1)
	}
	for k, vector := range vectors {
		copy(b.values[k*b.length:], vector)
	}
	m.ranks.live()
	result := C.mumps_solve(m.companion, m.instance, transposed, C.int(len(vectors)), b.lend(), x.lend(), C.int(team.Size()))
	if err := mumpsError("solve", result); err != nil {
		return err
	}
	m.sendHome(x, vectors)
	return nil
}

// sendHome moves a solution from where MUMPS left it to the owners of its equations. Each equation
// travels as its number, followed by its value in each vector.
func (m *mumps) sendHome(x mumpsVectors, vectors [][]float64) {
	outgoing := make([][]float64, m.ranks.Size())
	for i, eqn := range x.eqns[:x.length] {
		parcel := &outgoing[m.layout.Owner(int(eqn-1))]
		*parcel = append(*parcel, float64(eqn-1))
		for k := range vectors {
			*parcel = append(*parcel, x.values[k*x.length+i])
		}
	}
	for _, parcel := range comm.Deliver(m.ranks, outgoing) {
		for record := range slices.Chunk(parcel, 1+len(vectors)) {
			for k, vector := range vectors {
				vector[int(record[0])-m.layout.First()] = record[1+k]
			}
		}
	}
}

// mumpsVectors is a rank's part of a block of vectors. MUMPS wants arrays even where that is empty.
type mumpsVectors struct {
	length int
	eqns   []int32
	values []float64
}

func newMUMPSVectors(length, count int) mumpsVectors {
	return mumpsVectors{length, make([]int32, length+1), make([]float64, (length+1)*count)}
}

func (v mumpsVectors) lend() C.companion_vectors {
	return C.companion_vectors{length: C.int(v.length), eqns: (*C.int)(&v.eqns[0]), values: (*C.double)(&v.values[0])}
}

func (m *mumps) Free() {
	if m.instance == nil {
		return
	}
	inStep := C.int(0)
	if m.ranks.failure == nil {
		inStep = C.mpi_is_running(m.ranks.transport)
	}
	C.mumps_destroy(m.companion, m.instance, inStep)
	m.instance = nil
}
