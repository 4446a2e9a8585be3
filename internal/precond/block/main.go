package block

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/krylov"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/mesh"
	"github.com/fei-go/fei-go/internal/matrix/mixed"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/precond"
	"github.com/fei-go/fei-go/internal/precond/amg"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

// mainBlock is A. Q is its diagonal.
type mainBlock struct {
	*part
	compliance []float64    // Q⁻¹
	massive    []bool       // by row: it is that of a mass rather than a stiffness
	matrix     *dist.Matrix // kept only for the commutator

	cycle precond.Lasting
	shape shape
}

// shape is what the cycle was made for, beside the pattern.
type shape struct{ symmetric, allMass bool }

func (m *mainBlock) choose(own *part, rows *survey.Rows) {
	m.part, m.compliance = own, pick(own, rows.Diagonal)
	for i, diagonal := range m.compliance {
		if diagonal != 0 {
			m.compliance[i] = 1 / math.Abs(diagonal)
		}
	}
}

// setUp makes the cycle for the block of a matrix times sign, plus the springs, which it frees. Collective.
func (m *mainBlock) setUp(p *precond.Problem, sign float64, springs *sparse.CSR, mayLag precond.MayLag) (lags bool, err error) {
	m.freeMatrix()
	local, err := extract(p.Team, p.A, m.part, m.part, sign, springs)
	springs.Free()
	if err != nil {
		return false, err
	}
	m.matrix = dist.NewMatrix(m.Layout, local)
	a, now := m.matrix, shape{}
	switch p.Split.Kind {
	case mixed.Oseen:
		if a, err = upwinded(p.Team, a); err != nil {
			return false, err
		}
		defer mem.Free(a.Local.Val)
	case mixed.Stokes, mixed.Darcy:
		m.findMasses(p.Team, p.Split.Kind)
		now.allMass = !comm.Any(m.Comm, slices.Contains(m.massive, false))
		fallthrough
	default:
		defer m.freeMatrix()
	}

	own := subproblem(p, a, p.Symmetric)
	own.Hints = m.hints(&p.Hints, now.allMass)
	now.symmetric = own.Symmetric
	if m.cycle != nil && now == m.shape {
		return m.cycle.Update(own, mayLag)
	}
	m.freeCycle()
	m.shape = now
	m.cycle, err = multigrid(own)
	return false, err
}

// subproblem returns the problem of one block, which may be symmetric though the whole is not. Collective.
func subproblem(p *precond.Problem, a *dist.Matrix, knownSymmetric bool) *precond.Problem {
	own := *p
	own.A, own.Derived, own.Hints, own.Finder, own.Split = a, false, mesh.Hints{}, nil, &mixed.Split{}
	if knownSymmetric {
		own.Rows = &survey.Magnitudes{Rows: survey.SumRows(a, p.Team)}
	} else {
		traits := survey.Take(a, p.Team)
		own.Rows, own.Symmetric = &survey.Magnitudes{Rows: traits.Rows}, traits.Symmetric
	}
	return &own
}

// multigrid returns an error on all ranks or none. Collective.
func multigrid(p *precond.Problem) (precond.Lasting, error) {
	cycle, err := amg.Method.New(p)
	if err != nil {
		return nil, err
	}
	return cycle.(precond.Lasting), nil
}

// hints returns the block's share of those of the whole. A mass has no motion of low energy: a near-null vector
// of 0 says so, and leaves all to the smoother.
func (m *mainBlock) hints(whole *mesh.Hints, allMass bool) mesh.Hints {
	own := mesh.Hints{Node: pick(m.part, whole.Node), Coordinates: whole.Coordinates, Dimension: whole.Dimension}
	for _, vector := range whole.NearNull {
		own.NearNull = append(own.NearNull, pick(m.part, vector))
	}
	if allMass {
		own.NearNull = [][]float64{make([]float64, m.Owned())}
	}
	return own
}

// findMasses goes by the sum of each row, over its diagonal. That is erratic from one flux to the next, so it is
// averaged over the neighbours, and a row in doubt goes with the most. Collective.
func (m *mainBlock) findMasses(team *par.Team, kind mixed.Kind) {
	const sweeps, neighbours = 3, 8
	a, sums := m.matrix, make([]float64, m.Owned())
	a.MulVec(team, sums, slices.Repeat([]float64{1}, len(sums)))
	for i, sum := range sums {
		sums[i] = min(1, math.Abs(sum*m.compliance[i]))
	}
	at, first := a.Places(a.Halo), int32(a.First())
	coupled := make([]bool, len(sums))
	for range sweeps {
		around := dist.ByPlace(a.Halo, sums)
		team.Chunks(len(sums), rowChunk, func(_, lo, hi int) {
			for i := lo; i < hi; i++ {
				cols, vals := a.Local.Row(i)
				sum, count := around[i], 1.0
				for k, step := 0, 1+len(cols)/neighbours; k < len(cols); k += step {
					if vals[k] != 0 && cols[k] != first+int32(i) {
						sum, count = sum+around[at.Of(cols[k])], count+1
					}
				}
				sums[i], coupled[i] = sum/count, count > 1
			}
		})
	}
	least := 1.5 * mixed.MassShare
	if kind == mixed.Darcy {
		least = 0.5 * mixed.MassShare
	}
	m.massive = make([]bool, len(sums))
	for i, sum := range sums {
		m.massive[i] = sum > least || !coupled[i] && kind == mixed.Darcy
	}
}

// upwinded returns a with values of its own, and a little diffusion between the unknowns that convection couples.
// Without it, the smoother and the coarse levels of a Galerkin flow are unstable. Collective.
func upwinded(team *par.Team, a *dist.Matrix) (*dist.Matrix, error) {
	const share = 0.15 // of the diffusion that full upwinding would add
	values, err := mem.Scratch[float64](a.Local.Entries())
	if err = comm.Agree(a.Comm, err); err != nil {
		mem.Free(values)
		return nil, err
	}
	first, owned := a.First(), a.Owned()
	team.Chunks(owned, rowChunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			cols, vals := a.Local.Row(i)
			row, total := values[a.Local.Start[i]:], 0.0
			for k, col := range cols {
				row[k] = vals[k]
				if j := int(col) - first; 0 <= j && j < owned {
					diffusion := share * math.Abs(vals[k]-a.Local.At(j, first+i)) / 2
					row[k], total = vals[k]-diffusion, total+diffusion
				}
			}
			if k := a.Local.Find(i, first+i); k >= 0 {
				values[k] += total
			}
		}
	})
	matrix, local := *a, *a.Local
	matrix.Local, local.Val = &local, values
	return &matrix, nil
}

// solve sets m.z ≈ A⁻¹ m.r. Collective.
func (m *mainBlock) solve(team *par.Team) { krylov.ApplyAll(m.cycle, team, m.z, m.r) }

func (m *mainBlock) freeMatrix() {
	if m.matrix != nil {
		m.matrix.Local.Free()
		m.matrix = nil
	}
}

func (m *mainBlock) freeCycle() {
	if m.cycle != nil {
		m.cycle.Free()
		m.cycle = nil
	}
}

func (m *mainBlock) free() {
	m.freeMatrix()
	m.freeCycle()
}
