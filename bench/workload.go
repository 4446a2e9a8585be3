package main

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/reader"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/testkit/model"
)

// A problem is a mesh, or else a matrix in a file.
type problem struct {
	name     string
	mesh     func() *model.Problem
	sequence func(first *model.Problem) sequence // of a nonlinear analysis that begins with the mesh
	file     string
	kind     matrixKind // of a file
	baseline string     // an earlier problem to compare with, in place of the rivals
}

type matrixKind int

const (
	definite matrixKind = iota
	indefinite
	unsymmetric
)

// cells scales a number of cells by the flag -size.
func (o options) cells(n int) int { return max(2, int(math.Round(o.size*float64(n)))) }

func (o options) cube(n int) model.Grid { return model.Cube(o.cells(n)) }

// A workload is a problem written to a folder of raw arrays, as drivers/problem.h describes them.
type workload struct {
	problem
	folder             string
	equations          int
	perNode, dimension int
}

// blockSize is the number of right-hand sides in the phase "block".
const blockSize = 32

// cycles returns how often a driver repeats its phases, so that small times can be measured.
func (w *workload) cycles() int { return min(50, max(1, 30000/w.equations)) }

func (p problem) write(folder string, s *suite) (*workload, error) {
	defer debug.FreeOSMemory()
	w := &workload{problem: p, folder: folder, perNode: 1}
	if err := errors.Join(os.RemoveAll(folder), os.Mkdir(folder, 0o777)); err != nil {
		return nil, err
	}
	if p.mesh == nil {
		return w, w.writeFile(s)
	}
	return w, w.writeMesh(p.mesh(), s)
}

func (w *workload) writeMesh(mesh *model.Problem, s *suite) error {
	w.equations, w.perNode, w.dimension = mesh.Equations(), mesh.PerNode, mesh.Dimension
	if mesh.Multipliers() > 0 {
		w.kind = indefinite
	} else if !mesh.Symmetric {
		w.kind = unsymmetric
	}
	a, load, err := mesh.Assemble()
	if err != nil {
		return err
	}
	err = errors.Join(w.saveMatrix(a), w.saveRHS(load, s), save(w, "coordinates", mesh.Coordinates), save(w, "fixed", mesh.Fixed),
		w.saveSizes(mesh.Nodes(), len(mesh.Fixed), mesh.Elements(), mesh.ElementSize()))
	a.Free()
	if err == nil && slices.Contains(s.phases, "changed") {
		err = w.saveValues("changed", mesh.Softened(0.2))
	}
	if err == nil && slices.Contains(s.phases, "softened") {
		err = w.saveValues("softened", mesh.Softened(0.2).Softened(0.7))
	}
	if err == nil && w.sequence != nil {
		err = w.saveSequence(mesh)
	}
	if err == nil && s.elements {
		err = w.saveElements(mesh)
	}
	return err
}

func (w *workload) saveValues(name string, mesh *model.Problem) error {
	a, _, err := mesh.Assemble()
	if err != nil {
		return err
	}
	defer a.Free()
	return save(w, name, a.Val)
}

// writeFile loads a real matrix at random. Its changed values are those of DAD, for D near I.
func (w *workload) writeFile(s *suite) error {
	file, err := reader.ReadFile(w.file)
	if err != nil {
		return err
	}
	a, err := file.CSR()
	if err != nil {
		return err
	}
	defer a.Free()
	w.equations = a.Rows
	d, changed := randomVector(a.Rows, 0), make([]float64, 0, a.Entries())
	for i := range a.Rows {
		cols, vals := a.Row(i)
		for k, j := range cols {
			changed = append(changed, vals[k]*((1+d[i]/10)*(1+d[j]/10)))
		}
	}
	return errors.Join(w.saveMatrix(a), w.saveRHS(d, s), save(w, "changed", changed), save(w, "fixed", []int32{}),
		w.saveSizes(a.Rows, 0, 0, 0))
}

func randomVector(n int, seed uint64) []float64 {
	v, random := make([]float64, n), rand.New(rand.NewPCG(seed, 1))
	for i := range v {
		v[i] = 2*random.Float64() - 1
	}
	return v
}

func (w *workload) saveSizes(nodes, fixed, elements, elementSize int) error {
	symmetric := 1
	if w.kind == unsymmetric {
		symmetric = 0
	}
	return save(w, "sizes", fmt.Appendln(nil, w.equations, symmetric, nodes, w.perNode, w.dimension, fixed, elements, elementSize))
}

func (w *workload) saveMatrix(a *sparse.CSR) error {
	return errors.Join(save(w, "start", a.Start), save(w, "columns", a.Col), save(w, "values", a.Val))
}

// saveRHS writes the load, and after it random ones that are 0 where it is.
func (w *workload) saveRHS(load []float64, s *suite) error {
	count := 3
	if slices.Contains(s.phases, "block") {
		count = blockSize
	}
	all := append(slices.Clone(load), randomVector((count-1)*len(load), 1)...)
	for i := range all {
		if load[i%len(load)] == 0 {
			all[i] = 0
		}
	}
	return save(w, "rhs", all)
}

// saveElements writes the elements, a probe vector, and the product of their sum with it.
func (w *workload) saveElements(mesh *model.Problem) error {
	file, err := os.Create(w.path("element-matrices"))
	if err != nil {
		return err
	}
	out, size := bufio.NewWriterSize(file, 1<<20), mesh.ElementSize()
	probe, product, k := randomVector(w.equations, 2), make([]float64, w.equations), make([]float64, size*size)
	var all []int32
	for e := range mesh.Elements() {
		equations := mesh.ElementEquations(e)
		all = append(all, equations...)
		mesh.ElementMatrix(e, k)
		_, _ = out.Write(mem.Bytes(k)) // Flush reports the error
		for a, i := range equations {
			for b, j := range equations {
				product[i] += k[a*size+b] * probe[j]
			}
		}
	}
	return errors.Join(out.Flush(), file.Close(), save(w, "element-equations", all), save(w, "probe", probe), save(w, "product", product))
}
