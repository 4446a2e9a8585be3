// Package mumps runs MUMPS on the distributed rows (Amestoy, Duff, L'Excellent and Koster, "A fully asynchronous
// multifrontal solver using distributed dynamic scheduling", 2001). It scales and orders the matrix, says which pivots
// are null, and checks for memory beforehand, since MUMPS does not survive a lack of it.
package mumps

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"

	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/factor/multifrontal"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/fault"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// solver is a factor.Factorization.
type solver struct {
	ranks    comm.Comm
	create   func(symmetric bool) Instance
	instance Instance

	layout    dist.Layout
	symmetric bool
	plan      factor.Plan
	scaling   survey.Scaling // of the matrix that MUMPS is given
	kept      int            // how many equations of a solution MUMPS leaves on this rank
}

// New returns MUMPS as a direct method. create is collective, and returns nil if a rank has no memory.
func New(ranks comm.Comm, create func(symmetric bool) Instance) factor.Factorization {
	return &solver{ranks: ranks, create: create}
}

// BLASBuffer is the address space that OpenBLAS takes for each thread. If it is refused that, it asks for ever.
const BLASBuffer = 144 << 20

// What MUMPS's analysis takes for each equation of the whole matrix on every rank, and for each equation
// and entry on rank 0, where it gathers them.
const everywherePerEquation, rootPerEquation, rootPerEntry = 80, 120, 20

// blasThreads is no more than the cores, since OpenBLAS's threads spin.
func blasThreads(team *par.Team) int { return min(team.Size(), runtime.NumCPU()) }

// bytesPerTriplet is the size of an entry that is lent to MUMPS.
const bytesPerTriplet = 16

func triplets(a *dist.Matrix) int { return a.Local.Entries() + a.Owned() }

func (m *solver) Analyze(r *factor.Request) (factor.Plan, error) {
	// MUMPS's own scaling is too timid for mixed units, and would leave sound pivots looking null.
	m.scaling = r.Survey.Equilibrated(r.A, r.Team)
	if r.Symmetric && comm.Any(m.ranks, !slices.Equal(m.scaling.Row, m.scaling.Col)) {
		m.scaling.Col = m.scaling.Row
		m.scaling.Measure(r.A, r.Team)
	}
	if m.instance != nil && !r.NewPattern && r.Symmetric == m.symmetric {
		return m.plan, nil
	}
	m.Free()
	m.layout, m.symmetric = r.A.Layout, r.Symmetric
	if m.layout.Global() == 0 { // which MUMPS refuses
		return factor.Plan{Fresh: true}, nil
	}
	// MUMPS's own orderings may end the process: when they lack memory, and on a dense row among a million.
	positions, err := r.OrderOnRoot()
	if err != nil {
		return factor.Plan{}, err
	}
	const what = "MUMPS's analysis"
	n, entries := int64(m.layout.Global()), int64(comm.Reduce(m.ranks, r.A.Local.Entries(), comm.Sum))
	bytes := everywherePerEquation*n + bytesPerTriplet*int64(triplets(r.A))
	if m.ranks.Rank() == 0 {
		bytes += rootPerEquation*n + rootPerEntry*entries
	}
	if err = comm.Agree(m.ranks, cmp.Or(mem.Check(what, bytes), comm.CheckNodeMemory(m.ranks, what, bytes))); err != nil {
		return factor.Plan{}, err
	}
	if m.instance = m.create(r.Symmetric); m.instance == nil {
		return factor.Plan{}, shortage("analysis", bytes)
	}
	arrays := loan{from: m.instance}
	defer arrays.end()
	fromOne := take[int32](&arrays, len(positions))
	for i := range fromOne {
		fromOne[i] = positions[i] + 1
	}
	result, err := m.withEntries(r.A, &arrays, func(a Entries) Result { return m.instance.Analyze(a, fromOne) })
	if err = cmp.Or(err, phaseError("analysis", result, bytes)); err != nil {
		m.Free()
		return factor.Plan{}, err
	}
	m.plan = factor.Plan{Cost: multifrontal.Cost{Entries: result.Entries, Flops: result.Flops, Bytes: factorBytes(r.A, result)}}
	return factor.Plan{Cost: m.plan.Cost, Fresh: true}, nil
}

func factorBytes(a *dist.Matrix, result Result) int64 {
	return result.Bytes + bytesPerTriplet*int64(triplets(a))
}

func (m *solver) Factor(r *factor.Request) (factor.Facts, error) {
	if m.layout.Global() == 0 {
		return factor.Facts{Summary: multifrontal.Summary{Definite: m.symmetric}}, nil
	}
	err := mem.CheckAddressSpace("MUMPS's factorization", m.plan.Bytes-m.plan.Held+BLASBuffer*int64(blasThreads(r.Team)))
	if err = comm.Agree(m.ranks, err); err != nil {
		return factor.Facts{}, err
	}
	m.plan.Held = 0
	null := policy.MUMPSNullPivot
	if r.KnownSingular {
		null = policy.MUMPSHiddenPivot
	}
	arrays := loan{from: m.instance}
	defer arrays.end()
	result, err := m.withEntries(r.A, &arrays, func(a Entries) Result { return m.instance.Factor(a, null, blasThreads(r.Team)) })
	if result.Widened {
		m.plan.Bytes = factorBytes(r.A, result)
		return factor.Facts{}, policy.ErrPlanOutgrown
	}
	if err = cmp.Or(err, phaseError("factorization", result, m.plan.Bytes)); err != nil {
		return factor.Facts{}, err
	}
	m.plan.Held, m.kept = result.Bytes, result.SolutionLength

	summary := multifrontal.Summary{
		Entries: result.Entries, Flops: result.Flops,
		Negative: result.NegativePivots, Null: result.NullPivots,
	}
	summary.Definite = m.symmetric && summary.Negative == 0 && summary.Null == 0
	return factor.Facts{Summary: summary, Scaling: new(m.scaling)}, nil
}

// withEntries lends the owned rows to a phase of MUMPS, as scaled triplets. Each row gets a zero on its
// diagonal besides, since MUMPS stops at a pattern that is singular whatever its values.
func (m *solver) withEntries(a *dist.Matrix, arrays *loan, run func(Entries) Result) (Result, error) {
	room := triplets(a)
	rows, cols, values := take[int32](arrays, room), take[int32](arrays, room), take[float64](arrays, room)
	if err := comm.Agree(m.ranks, arrays.err); err != nil {
		return Result{}, err
	}

	count, first := 0, int32(a.First())
	add := func(i int, col int32, value, colScale float64) {
		if row := first + int32(i); col <= row || !m.symmetric {
			rows[count], cols[count], values[count] = row+1, col+1, value*m.scaling.Row[i]*colScale
			count++
		}
	}
	for i := range a.Owned() {
		add(i, first+int32(i), 0, 1)
		rowCols, rowValues := a.OwnedRow(i)
		for k, col := range rowCols {
			add(i, col, rowValues[k], m.scaling.Col[col-first])
		}
	}
	ghostScale := a.GhostsOf(m.scaling.Col)
	a.EachGhostEntry(func(i, entry, g int) { add(i, a.Local.Col[entry], a.Local.Val[entry], ghostScale[g]) })
	return run(Entries{a.Global(), rows[:count], cols[:count], values[:count]}), nil
}

// phaseError returns the error, if any, of a phase that was expected to take the given bytes.
func phaseError(phase string, result Result, bytes int64) error {
	switch {
	case result.Error == 0:
		return nil
	case result.OutOfMemory:
		return fmt.Errorf("%w (INFOG(1) = %d, INFOG(2) = %d)", shortage(phase, bytes), result.Error, result.Detail)
	}
	return fault.New(fault.Internal, "MUMPS's %s failed with INFOG(1) = %d, INFOG(2) = %d", phase, result.Error, result.Detail)
}

func shortage(phase string, bytes int64) error {
	return fault.Shortage(bytes, "MUMPS's %s needs about %d bytes (%s), and was refused some of them", phase, bytes, mem.InWords(bytes))
}

func (m *solver) Free() {
	if m.instance != nil {
		m.instance.Destroy()
		m.instance = nil
	}
}
