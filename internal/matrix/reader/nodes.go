package reader

import (
	"slices"

	"github.com/fei-go/fei-go/internal/kernel/dense"
)

// A Node is a point with Size consecutive equations, from First on.
type Node struct {
	First, Size int
	Point       []float64
}

// Nodes reads the file as coordinates: rows "x y", "x y z" or "node x y z". If the equations name their nodes, the numbers
// place them, and "node x y" will do too. Otherwise the rows are in the equations' order, one for each node or one for each equation.
func (f File) Nodes(of Equations) ([]Node, error) {
	c, err := f.parseFile(f.Path)
	if err != nil {
		return nil, err
	}
	var nodes []Node
	rows, err := pointRows(c)
	switch {
	case err != nil:
	case of.labels != nil && len(rows[0]) > 2:
		nodes, err = nodesByNumber(rows, of.labels)
	case of.labels != nil:
		err = refusal(`the matrix names its nodes, so each row must be "node, x, y" or "node, x, y, z"`)
	default:
		nodes, err = nodesInOrder(rows, of.Count)
	}
	return nodes, within(err, "cannot use %q as coordinates", f.Path)
}

func pointRows(c contents) ([][]float64, error) {
	var m *Matrix
	var err error
	if t, is := c.(*table); is && t.commaInDoubt {
		err = t.errorf(0, "the comma may be a part of the number: put a blank after it if it parts x from y")
	} else if is {
		m, err = t.dense()
	} else {
		m, err = c.asVectors(File{}, Equations{})
	}
	switch {
	case err != nil:
		return nil, err
	case m.Rows == 0 || m.Cols < 2 || m.Cols > 4:
		return nil, refusal(`it is %d by %d, but each row should be "x y", "x y z" or "node x y z"`, m.Rows, m.Cols)
	case m.Rows > len(m.entries)+maxUnfilled:
		return nil, m.tooEmpty()
	}
	rows := slices.Collect(slices.Chunk(make([]float64, m.Rows*m.Cols), m.Cols))
	m.each(func(row, col int32, value float64) { rows[row][col] += value })
	for k, row := range rows {
		if slices.ContainsFunc(row, func(v float64) bool { return !dense.Finite(v) }) {
			return nil, refusal("its row %d, %v, is not finite", k+1, row)
		}
	}
	return rows, nil
}

// nodesByNumber leaves out Abaqus's internal nodes, which have no place.
func nodesByNumber(rows [][]float64, labels []label) (nodes []Node, err error) {
	points := map[float64][]float64{}
	for _, row := range rows {
		if points[row[0]] != nil {
			return nil, refusal("it has node %v twice", row[0])
		}
		points[row[0]] = row[1:]
	}
	for i, l := range labels {
		switch point := points[float64(l.node)]; {
		case l.node < 0:
		case point == nil:
			return nil, refusal("it lacks node %d", l.node)
		case i > 0 && labels[i-1].node == l.node:
			nodes[len(nodes)-1].Size++
		default:
			nodes = append(nodes, Node{i, 1, point})
		}
	}
	return nodes, nil
}

func nodesInOrder(rows [][]float64, equations int) (nodes []Node, err error) {
	width, numbered := len(rows[0]), true
	for k, row := range rows {
		numbered = numbered && isWhole(row[0], 0, maxIndex) && (k == 0 || row[0] > rows[k-1][0] || slices.Equal(row, rows[k-1]))
	}
	switch {
	case equations%len(rows) != 0 || equations == 0:
		return nil, refusal("its %d rows do not divide the %d equations evenly: give a row for each equation", len(rows), equations)
	case width == 4 && !numbered:
		return nil, refusal(`its rows are not "node x y z" with rising node numbers`)
	case width == 3 && numbered:
		return nil, refusal(`its rows could be "x y z" or "node x y": write "node x y z"`)
	}
	size := equations / len(rows)
	for k, row := range rows {
		if size == 1 && k > 0 && slices.Equal(row, rows[k-1]) {
			nodes[len(nodes)-1].Size++
		} else {
			nodes = append(nodes, Node{k * size, size, row[max(0, width-3):]})
		}
	}
	return nodes, nil
}
