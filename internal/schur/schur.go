// Package schur forms the Schur complement S = D - C A⁻¹B of a matrix [A B; C D], in which D is some listed equations.
//
// The driver solves with A, which is the matrix with those equations held at zero, and so chooses the method and judges A
// as it always does. The multifrontal method takes B and C along, and leaves S; one solve for a random vector checks it. Any
// other method, or one whose S fails that check, gives S column by column.
//
// This is the static condensation of Guyan, "Reduction of stiffness and mass matrices", 1965.
package schur

import (
	"cmp"
	"math"

	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/solve"
	"github.com/fei-go/fei-go/internal/sys/comm"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
	"github.com/fei-go/fei-go/internal/sys/status"
	"github.com/fei-go/fei-go/internal/verify"
)

// columnsAtOnce is as many as a factorization solves for in one sweep.
const columnsAtOnce = 32

// condensation is one call of Complement.
type condensation struct {
	blocks
	s       []float64
	solver  *solve.Solver
	options solve.Options
	team    *par.Team
	report  solve.Report // of the last solve, with the times and the worst accuracy of all
}

// Complement sets s, by rows and on every rank, to the complement for the kept equations, which are distinct and the same on
// all ranks. The solver must be new. Collective.
func Complement(solver *solve.Solver, system solve.System, kept []int32, s []float64, options solve.Options) solve.Report {
	options.Precision = policy.Double // S cannot be refined
	c := &condensation{s: s, solver: solver, options: options, team: solver.Team(system.A.Comm, options.Threads)}
	defer c.free()
	if err := c.condense(system, kept); err != nil {
		c.report = solver.Refusal(err)
	}
	if code := c.report.Status; code == status.Singular || code == status.Inconsistent {
		c.report.Message = "with the listed equations held, " + c.report.Message
	}
	return c.report
}

func (c *condensation) failed() bool { return c.report.Status != status.Solved }

func (c *condensation) condense(system solve.System, kept []int32) error {
	if err := c.admitCopy(system.A); err != nil {
		return err
	}
	if err := c.split(system, kept, c.s, c.team); err != nil {
		return err
	}
	c.options.Copies += c.border.Bytes()
	c.solve(nil, nil)
	if c.failed() || len(kept) == 0 {
		return nil
	}
	if comm.Any(c.whole.Comm, c.border.Computed) {
		c.addCorner(c.s)
		if sound, err := c.check(); sound || err != nil || c.failed() {
			return err
		}
	}
	return c.byColumns()
}

// admitCopy charges the blocks, and the vectors of a check, to memoryLimit. Collective.
func (c *condensation) admitCopy(a *dist.Matrix) error {
	bytes := a.Local.Bytes() + 4*int64(a.Global()) + 8*int64((survey.Vectors+multiplyVectors(1))*a.Owned())
	err := mem.FitsBeside(c.options.Copies, "copying the matrix", bytes, 0, c.options.MemoryLimit)
	c.options.Copies += bytes
	return status.Agree(a.Comm, err)
}

// solve solves with A. Collective.
func (c *condensation) solve(b, x [][]float64) {
	before := c.report
	c.report = c.solver.Solve(c.interior, b, x, c.options)
	c.report.Include(&before)
}

// check is collective.
func (c *condensation) check() (sound bool, err error) {
	v := c.gather(c.diagonal)
	for k, stiffness := range v {
		v[k] = dense.Noise(k) * dense.NearestPowerOfTwo(1/math.Sqrt(math.Abs(cmp.Or(stiffness, 1))))
	}
	err = c.multiply([][]float64{v}, func(_ int, product, terms []float64) {
		sound = verify.JudgeComplement(c.s, v, product, terms, &c.report.Accuracy)
	})
	return sound, err
}

// columnsThatFit returns how many to solve for at once, and charges their vectors to memoryLimit. Collective.
func (c *condensation) columnsThatFit() int {
	extra := func(count int) int64 {
		return 8 * int64((multiplyVectors(count)-multiplyVectors(1))*c.whole.Owned())
	}
	count := columnsAtOnce
	for count > 1 && !c.solver.HasRoom(c.whole, count, extra(count), c.options) {
		count /= 2
	}
	c.options.Copies += extra(count)
	return count
}

// byColumns is collective.
func (c *condensation) byColumns() error {
	m, atOnce := len(c.kept), c.columnsThatFit()
	for first := 0; first < m && !c.failed(); first += atOnce {
		units := make([][]float64, min(atOnce, m-first))
		for k := range units {
			units[k] = make([]float64, m)
			units[k][first+k] = 1
		}
		err := c.multiply(units, func(k int, column, _ []float64) {
			for i, entry := range column {
				c.s[i*m+first+k] = entry
			}
		})
		if err != nil {
			return err
		}
	}
	if c.report.Status == status.Solved && !c.options.Proceed && dense.FirstNotFinite(c.s) >= 0 {
		return status.Errorf(status.NotFinite, "the Schur complement overflows")
	}
	c.report.Reason += "; the complement took a solve for each column"
	return nil
}

func multiplyVectors(count int) int { return 2*count + 2 }

// multiply gives use each S v, with the sizes of its terms: the forces on the kept equations when those move by v, and the
// others follow freely. Collective.
func (c *condensation) multiply(vectors [][]float64, use func(k int, product, terms []float64)) error {
	n := c.whole.Owned()
	space, err := mem.Alloc[float64](multiplyVectors(len(vectors)) * n)
	defer mem.Free(space)
	if err = comm.Agree(c.whole.Comm, err); err != nil {
		return err
	}
	vector := func(k int) []float64 { return space[k*n:][:n] }
	zero, terms, free := vector(0), vector(1), make([]float64, len(c.kept))
	b, x := make([][]float64, len(vectors)), make([][]float64, len(vectors))
	for k, v := range vectors {
		b[k], x[k] = vector(2+2*k), vector(3+2*k)
		c.scatter(v, x[k])
		c.whole.Residual(c.team, b[k], zero, x[k])
		c.scatter(free, b[k])
		c.scatter(free, x[k])
	}
	c.solve(b, x)
	if c.failed() {
		return nil
	}
	for k, v := range vectors {
		c.scatter(v, x[k])
		c.whole.PreciseResidual(c.team, b[k], terms, nil, x[k])
		product := c.gather(b[k])
		for i := range product {
			product[i] = 0 - product[i] // with no negative zero
		}
		use(k, product, c.gather(terms))
	}
	return nil
}
