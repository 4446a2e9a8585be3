package main

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/factor"
	"github.com/fei-go/fei-go/internal/factor/multifrontal"
	"github.com/fei-go/fei-go/internal/kernel/dense"
	"github.com/fei-go/fei-go/internal/matrix/dist"
	"github.com/fei-go/fei-go/internal/matrix/sparse"
	"github.com/fei-go/fei-go/internal/matrix/survey"
	"github.com/fei-go/fei-go/internal/policy"
	"github.com/fei-go/fei-go/internal/sys/mem"
	"github.com/fei-go/fei-go/internal/sys/par"
)

func infoCommand(c *console, flags *flag.FlagSet, args []string) error {
	asJSON := flags.Bool("json", false, "")
	file := c.matrixFlags(flags)
	files, err := parse(flags, args, 1)
	if err != nil {
		return err
	}
	a, from, err := readMatrix(file, files[0])
	if err != nil {
		return err
	}
	defer a.Free()
	p, err := c.plan(a)
	if err != nil {
		return err
	}

	var r report
	n := count(a)
	r.add("read as", from.format, values{"format": from.format})
	r.add("size", mem.Thousands(a.Rows)+" by "+mem.Thousands(a.Cols), values{"rows": a.Rows, "columns": a.Cols})
	r.add("entries", fmt.Sprintf("%s, of which %s are not zero", mem.Thousands(a.Entries()), mem.Thousands(n.nonzeros)),
		values{"entries": a.Entries(), "nonzeros": n.nonzeros})
	r.add("rows", fmt.Sprintf("at most %s nonzeros; %s have none, and %s a zero diagonal",
		mem.Thousands(n.longestRow), mem.Thousands(n.emptyRows), mem.Thousands(n.zeroDiagonals)),
		values{"longestRow": n.longestRow, "emptyRows": n.emptyRows, "zeroDiagonals": n.zeroDiagonals})
	sizes := fmt.Sprintf("from %.3g to %.3g in size", n.smallest, n.largest)
	if from.patternOnly {
		sizes = "none in the file, so each is taken as 1"
	} else if n.notFinite > 0 {
		sizes += fmt.Sprintf("; %s are NaN or infinite", mem.Thousands(n.notFinite))
	}
	r.add("values", sizes, values{"smallest": n.smallest, "largest": n.largest, "notFinite": n.notFinite})
	r.add("bandwidth", fmt.Sprintf("%s below the diagonal, %s above", mem.Thousands(n.below), mem.Thousands(n.above)),
		values{"lowerBandwidth": n.below, "upperBandwidth": n.above})
	if p != nil {
		if err = p.preferLight(); err != nil {
			return err
		}
		p.describe(&r, a)
	}
	return r.write(c.out, *asJSON)
}

// census counts what is in a matrix. Stored zeros take no part.
type census struct {
	nonzeros, notFinite                  int
	longestRow, emptyRows, zeroDiagonals int
	below, above                         int
	smallest, largest                    float64 // among the finite sizes
}

func count(a *sparse.CSR) (n census) {
	for i := range a.Rows {
		before := n.nonzeros
		cols, vals := a.Row(i)
		for k, j := range cols {
			if vals[k] != 0 {
				n.note(i-int(j), math.Abs(vals[k]))
			}
		}
		n.longestRow = max(n.longestRow, n.nonzeros-before)
		if n.nonzeros == before {
			n.emptyRows++
		}
		if i < a.Cols && a.At(i, i) == 0 {
			n.zeroDiagonals++
		}
	}
	return n
}

func (n *census) note(belowDiagonal int, size float64) {
	n.nonzeros++
	n.below, n.above = max(n.below, belowDiagonal), max(n.above, -belowDiagonal)
	if !dense.Finite(size) {
		n.notFinite++
	} else {
		n.largest, n.smallest = max(n.largest, size), min(cmp.Or(n.smallest, size), size)
	}
}

// plan is what the direct solver would do with a matrix.
type plan struct {
	*multifrontal.Analysis
	multifrontal.Cost
	symmetric bool
	request   factor.Request
}

// plan returns nil for a matrix that cannot be factored: one that is empty, not square or not finite.
func (c *console) plan(a *sparse.CSR) (*plan, error) {
	if a.Rows != a.Cols || a.Rows == 0 {
		return nil, nil
	}
	c.progress("ordering " + mem.Thousands(a.Rows) + " equations")
	team := par.NewTeam(par.Cores())
	traits := survey.Take(dist.NewSerial(a), team)
	if !traits.Finite {
		return nil, nil
	}
	m := multifrontal.Prepare(a, traits, traits.Symmetric, team)
	analysis, err := multifrontal.Analyze(m, team)
	if err != nil {
		return nil, err
	}
	request := factor.Request{A: dist.NewSerial(a), Survey: traits, Factoring: policy.Factoring{Symmetric: traits.Symmetric}, Team: team}
	return &plan{analysis, analysis.Cost(m, 8, nil), traits.Symmetric, request}, nil
}

// preferLight takes the figures of a method without fronts, where the solver would choose one.
func (p *plan) preferLight() error {
	cost, ordering, err := factor.PredictLight(&p.request)
	if ordering != "" {
		p.Cost, p.Ordering = cost, ordering
	}
	return err
}

func (p *plan) describe(r *report, a *sparse.CSR) {
	symmetry, factors := "symmetric", "L"
	if !p.symmetric {
		symmetry, factors = "unsymmetric", "L and U"
		if hasSymmetricPattern(a) {
			symmetry = "unsymmetric values in a symmetric pattern"
		}
	}
	r.add("symmetry", symmetry, values{"symmetric": p.symmetric})
	r.add("ordering", p.Ordering, values{"ordering": p.Ordering})
	r.add("predicted fill", fmt.Sprintf("%s entries in %s, %.3g flops", mem.Thousands(p.Entries), factors, p.Flops),
		values{"factorEntries": p.Entries, "factorFlops": p.Flops})
	r.add("predicted memory", mem.InWords(p.Bytes)+" to factor it in double precision", values{"factorBytes": p.Bytes})
}

func hasSymmetricPattern(a *sparse.CSR) bool {
	for i := range a.Rows {
		cols, _ := a.Row(i)
		if slices.ContainsFunc(cols, func(j int32) bool { return a.Find(int(j), i) < 0 }) {
			return false
		}
	}
	return true
}
