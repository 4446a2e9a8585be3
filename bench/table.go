package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fei-go/fei-go/internal/sys/mem"
)

// A table holds a suite's results.
type table struct {
	*suite
	rows []row
}

type row struct {
	problem
	equations int
	results   []*result
}

// A cell is a ratio, which is NaN if either side has no value.
type cell struct {
	ratio                float64
	against              string
	failed, lost, missed bool
}

func (t *table) cell(r row, c column) cell {
	subject := r.find(c.solver)
	if subject == nil {
		return cell{ratio: math.NaN()}
	}
	if whole, isShare := t.shareOf[c.measure]; isShare {
		share := subject.value(c.measure) / subject.value(whole)
		return cell{ratio: share, against: "the solve", failed: subject.failure != "", missed: share > c.required}
	}
	reference, against := best(r.results, c.measure), r.baseline
	if k := slices.IndexFunc(t.rows, func(other row) bool { return other.name == r.baseline }); k >= 0 {
		reference = t.rows[k].find(c.solver)
	} else if reference != nil {
		against = reference.name
	}
	ratio := math.NaN()
	if reference != nil {
		ratio = subject.value(c.measure) / reference.value(c.measure)
	}
	return cell{ratio, against, subject.failure != "", ratio > 1 && !t.ownRivals, ratio > c.required}
}

// find returns the result of one of our solvers, or nil.
func (r row) find(name string) *result {
	for _, candidate := range r.results {
		if candidate.name == name || name == "" && candidate.name == "fei-go" {
			return candidate
		}
	}
	return nil
}

// compared returns the rows that are not just another's baseline.
func (t *table) compared() []row {
	return slices.DeleteFunc(slices.Clone(t.rows), func(r row) bool {
		return slices.ContainsFunc(t.rows, func(other row) bool { return other.baseline == r.name })
	})
}

func (c cell) markdown() string {
	switch {
	case c.failed:
		return "**failed**"
	case math.IsNaN(c.ratio):
		return "–"
	case c.lost:
		return fmt.Sprintf("**%.2f, lost** (%s)", c.ratio, c.against)
	case c.missed:
		return fmt.Sprintf("*%.2f, short* (%s)", c.ratio, c.against)
	}
	return fmt.Sprintf("%.2f (%s)", c.ratio, c.against)
}

// markdown returns the table of ratios, and under it the measures behind them.
func (t *table) markdown() string {
	var out strings.Builder
	line := func(cells ...string) { out.WriteString("| " + strings.Join(cells, " | ") + " |\n") }
	header := func(cells ...string) {
		line(cells...)
		line(slices.Repeat([]string{"---"}, len(cells))...)
	}

	out.WriteString("### " + t.title + "\n\n")
	titles := []string{"Problem", "Equations"}
	for _, c := range t.columns {
		titles = append(titles, fmt.Sprintf("%s (target %g)", c.title, c.required))
	}
	header(titles...)
	for _, r := range t.compared() {
		cells := []string{r.name, mem.Thousands(r.equations)}
		for _, c := range t.columns {
			cells = append(cells, t.cell(r, c).markdown())
		}
		line(cells...)
	}

	out.WriteString("\n<details><summary>What was measured</summary>\n\n")
	header(slices.Concat([]string{"Problem", "Solver"}, t.details, []string{"runs"})...)
	for _, r := range t.rows {
		for _, s := range r.results {
			cells := []string{r.name, s.name}
			for _, measure := range t.details {
				cells = append(cells, format(measure, s.value(measure)))
			}
			note := strconv.Itoa(len(s.runs))
			if s.failure != "" {
				note = strings.ReplaceAll(s.failure, "|", `\|`)
			}
			line(append(cells, note)...)
		}
	}
	out.WriteString("\n</details>\n\n")
	return out.String()
}

// ourFailures lists where fei-go gave no answer or a wrong one.
func (t *table) ourFailures() (err error) {
	for _, r := range t.rows {
		for _, s := range r.results {
			if !s.rival && s.failure != "" {
				err = errors.Join(err, fmt.Errorf("%s, %s, %s: %s", t.name, r.name, s.name, s.failure))
			}
		}
	}
	return err
}

// lastRun words the latest run for the log.
func (r *result) lastRun(shown []string) string {
	if r.failure != "" {
		return r.failure
	}
	var parts []string
	for _, measure := range shown {
		if value, measured := r.runs[len(r.runs)-1][measure]; measured {
			parts = append(parts, measure+" "+format(measure, value))
		}
	}
	return strings.Join(parts, ", ")
}

func format(measure string, value float64) string {
	switch {
	case math.IsNaN(value):
		return "–"
	case measure == "memory":
		return mem.Thousands(int(value)) + " MB"
	case measure == "iterations":
		return fmt.Sprintf("%.0f", value)
	case measure == "flops" || measure == "entries":
		return fmt.Sprintf("%.2e", value)
	case measure == "residual" || measure == "backward error":
		return fmt.Sprintf("%.0e", value)
	case value < 0.9995e-3:
		return fmt.Sprintf("%.3g µs", value*1e6)
	case value < 0.9995:
		return fmt.Sprintf("%.3g ms", value*1e3)
	}
	return fmt.Sprintf("%.3g s", value)
}
