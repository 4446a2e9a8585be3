package reader

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"unicode"
)

// Abaqus's *MATRIX OUTPUT writes triplets under FORMAT=COORDINATE. This file is for its other form, FORMAT=MATRIX INPUT,
// and for the loads of both.

// A label names an equation. Internal nodes have negative numbers.
type label struct{ node, dof int }

func labelAt(row []float64, column int) label { return label{int(row[column]), int(row[column+1])} }

func compareLabels(a, b label) int {
	return cmp.Or(cmp.Compare(a.node, b.node), cmp.Compare(a.dof, b.dof))
}

// checkLabels refuses the table unless a node and a degree of freedom start in each of the given columns.
func (t *table) checkLabels(columns ...int) (err error) {
	const lastDOF = 99
	for _, j := range columns {
		err = cmp.Or(err, t.checkWhole("a node", -maxIndex, maxIndex, j), t.checkWhole("a degree of freedom", 1, lastDOF, j+1))
	}
	return err
}

// abaqusMatrix numbers the labels that occur, by node and then by degree of freedom.
func (t *table) abaqusMatrix(f File) (*Matrix, error) {
	equation := map[label]int{}
	for k := range t.rows {
		equation[labelAt(t.row(k), 0)], equation[labelAt(t.row(k), 2)] = 0, 0
	}
	labels := slices.SortedFunc(maps.Keys(equation), compareLabels)
	for i, l := range labels {
		equation[l] = i
	}
	m := &Matrix{Rows: len(labels), Cols: len(labels), Format: "Abaqus, in order of node and degree of freedom", labels: labels}
	for k := range t.rows {
		row := t.row(k)
		m.put(equation[labelAt(row, 0)], equation[labelAt(row, 2)], row[4])
	}
	if f.Symmetric != nil {
		return m, m.settleSymmetry(f.Symmetric)
	}
	return m, m.settleAsAbaqus()
}

// settleAsAbaqus mirrors an upper or a lower triangle, which is what Abaqus's *MATRIX INPUT takes either for by default.
func (m *Matrix) settleAsAbaqus() error {
	block, err := m.triangleBlock()
	if err != nil || block == 0 {
		return err
	}
	var above, below, lastDiagonal bool
	for _, e := range m.entries {
		if m.labels[min(e.Row, e.Col)].node > 0 { // internal nodes have an order of their own
			above, below = above || e.Row < e.Col, below || e.Row > e.Col
		}
		lastDiagonal = lastDiagonal || int(min(e.Row, e.Col)) == m.Rows-1
	}
	switch last := m.labels[m.Rows-1]; {
	case block > 1 || above && below:
		return triangleInDoubt()
	case !lastDiagonal:
		return refusal("the file seems cut short, as node %d has no diagonal entry for degree of freedom %d; "+
			"if it is whole, pass --symmetric", last.node, last.dof)
	}
	m.symmetry = symmetric
	return nil
}

var abaqusLoad = regexp.MustCompile(`(?i)^\*CLOAD[\s,]*(REAL)?[\s,]*$`)

func isAbaqusKeyword(line []byte) bool {
	return len(line) > 1 && line[0] == '*' && unicode.IsLetter(rune(line[1]))
}

// abaqusLoads reads the lines under *CLOAD, which are "node, dof, value" or, under FORMAT=COORDINATE, "equation value".
func (t *table) abaqusLoads(of Equations) (*Matrix, error) {
	switch width := len(t.row(0)); {
	case !abaqusLoad.Match(t.heading) || width != 2 && width != 3:
		return nil, t.errorf(0, `expected *CLOAD and lines "node, dof, value" or "equation value", but found %s and %d numbers`,
			quote(t.heading), width)
	case width == 3 && of.labels == nil:
		return nil, refusal("it gives loads by node, but the matrix names no nodes: write both with the same FORMAT")
	case width == 2 && of.labels != nil:
		return nil, refusal("it gives loads by equation, but the matrix names nodes: write both with the same FORMAT")
	case width == 2:
		if err := t.checkWhole("an equation", 1, of.Count, 0); err != nil {
			return nil, err
		}
		return (&entryList{table: t}).matrix(1, of.Count, 1)
	}
	if err := t.checkLabels(0); err != nil {
		return nil, err
	}
	m := &Matrix{Rows: of.Count, Cols: 1}
	for k := range t.rows {
		l := labelAt(t.row(k), 0)
		i, found := slices.BinarySearchFunc(of.labels, l, compareLabels)
		if !found {
			return nil, t.errorf(k, "the matrix has no degree of freedom %d at node %d", l.dof, l.node)
		}
		m.put(i, 0, t.row(k)[2])
	}
	return m, nil
}
