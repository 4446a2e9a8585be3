package reader

import (
	"math"
	"slices"

	"github.com/fei-go/fei-go/internal/matrix/sparse"
)

// asMatrix is for a format that says how it is stored. The user may add that a general matrix is symmetric.
func (m *Matrix) asMatrix(f File) (*Matrix, error) {
	switch {
	case f.Symmetric == nil, *f.Symmetric && m.symmetry == symmetric:
		return m, nil
	case m.symmetry != general:
		return nil, refusal("its header says how it is symmetric, and --symmetric=%t contradicts that", *f.Symmetric)
	}
	return m, m.settleSymmetry(f.Symmetric)
}

func (m *Matrix) asVectors(File, Equations) (*Matrix, error) { return m, nil }

// settleSymmetry is for a format that does not say whether it holds one triangle. The user must, if it looks so.
func (m *Matrix) settleSymmetry(isSymmetric *bool) error {
	switch {
	case isSymmetric != nil && *isSymmetric:
		return m.mirror()
	case isSymmetric != nil:
		return nil
	}
	block, err := m.triangleBlock()
	if block > 0 {
		return triangleInDoubt()
	}
	return err
}

func triangleInDoubt() error {
	return refusal("it seems to hold one triangle, and does not say what the other is: pass --symmetric if that is " +
		"its mirror image, or --symmetric=false if it is zero")
}

// triangleBlock finds whether the entries could be half of a symmetric matrix, in any numbering: outside the
// diagonal blocks there are some, and none has its mirror image stored. It returns the least such size of block, or 0.
func (m *Matrix) triangleBlock() (int32, error) {
	const largestBlock = 16
	if m.Rows != m.Cols {
		return 0, nil
	}
	a, err := m.CSR()
	if err != nil {
		return 0, err
	}
	defer a.Free()
	for size := int32(1); size <= largestBlock; size++ {
		outside := func(e sparse.Triplet) bool { return e.Row/size != e.Col/size }
		paired := func(e sparse.Triplet) bool {
			if !outside(e) {
				return false
			}
			_, stored := entryOf(a, e.Col, e.Row)
			return stored
		}
		if m.Rows%int(size) == 0 && !slices.ContainsFunc(m.entries, paired) &&
			slices.ContainsFunc(m.entries, func(e sparse.Triplet) bool { return outside(e) && e.Val != 0 }) {
			return size, nil
		}
	}
	return 0, nil
}

// mirror makes each entry stand for its mirror image too. Where both are stored, they must be equal and count once.
func (m *Matrix) mirror() error {
	if m.Rows != m.Cols {
		return refusal("it is %d by %d, so it cannot be --symmetric", m.Rows, m.Cols)
	}
	a, err := m.CSR()
	if err != nil {
		return err
	}
	defer a.Free()
	kept := m.entries[:0]
	for _, e := range m.entries {
		value, _ := entryOf(a, e.Row, e.Col)
		image, stored := entryOf(a, e.Col, e.Row)
		if stored && value != image && !(math.IsNaN(value) && math.IsNaN(image)) {
			return refusal("counting from 1, entry (%d, %d) is %v and its mirror image is %v: leave out --symmetric",
				e.Row+1, e.Col+1, value, image)
		}
		if !stored || e.Row <= e.Col {
			kept = append(kept, e)
		}
	}
	m.entries, m.symmetry = kept, symmetric
	return nil
}

func entryOf(a *sparse.CSR, row, col int32) (value float64, stored bool) {
	cols, vals := a.Row(int(row))
	if k, found := slices.BinarySearch(cols, col); found {
		return vals[k], true
	}
	return 0, false
}
