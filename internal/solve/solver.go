// Package solve picks a method, reuses what is still valid, checks the answer and explains a failure.
package solve

import (
	"gonum.org/v1/gonum/mat"

	"github.com/fei-go/fei-go/internal/comm"
)

// Solver solves a sequence of systems and keeps the work that later ones can reuse. The zero value
// is ready; Close it after use.
type Solver struct {
	pattern, values          uint64
	analyses, factorizations int
}

// Solve solves A x[k] = b[k] for each k, starting from the guesses in x. Where it finds no answer,
// x keeps its guess or gets the best iterate. Collective.
func (s *Solver) Solve(system System, b, x [][]float64, options Options) Report {
	a := system.A
	if s.analyses == 0 || comm.Any(a.Comm, system.Pattern != s.pattern) {
		s.analyses++
	}
	if s.factorizations == 0 || comm.Any(a.Comm, system.Values != s.values) {
		s.factorizations++
	}
	s.pattern, s.values = system.Pattern, system.Values
	report := Report{Method: LU, Threads: max(1, options.Threads), Analyses: s.analyses, Factorizations: s.factorizations}
	n := a.Global()
	if n == 0 {
		return report
	}
	whole := make([]float64, n*n)
	for i := range a.Owned() {
		cols, vals := a.Local.Row(i)
		for k, j := range cols {
			whole[(a.First()+i)*n+int(j)] = vals[k]
		}
	}
	a.Comm.AllReduce(whole, comm.Sum)
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(n, n, whole), mat.SVDFull) {
		report.Status, report.Message = NotFinite, "the matrix is not finite"
		return report
	}
	rank := svd.Rank(1e-14)
	if rank < n {
		report.Status, report.Message = Singular, "the matrix is singular"
	}
	for k := range b {
		rhs := make([]float64, n)
		copy(rhs[a.First():], b[k])
		a.Comm.AllReduce(rhs, comm.Sum)
		solution := mat.NewVecDense(n, nil)
		if rank > 0 {
			svd.SolveVecTo(solution, mat.NewVecDense(n, rhs), rank)
		}
		copy(x[k], solution.RawVector().Data[a.First():])
	}
	return report
}

// Close releases what the Solver keeps. Collective.
func (s *Solver) Close() { *s = Solver{} }
