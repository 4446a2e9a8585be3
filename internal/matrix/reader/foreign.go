package reader

import (
	"bytes"
	"regexp"
)

const (
	unpack      = ": unpack it first"
	convertWith = ". Convert it, with your own names for the file and the matrix: "
	withSciPy   = convertWith + `python3 -c "import scipy.io as io`
	fromMAT     = withSciPy + `; io.mmwrite('A.mtx', io.loadmat('A.mat')['A'], precision=17)"`
	fromMAT73   = convertWith + `load A.mat; [i, j, v] = find(A); dlmwrite('A.txt', [i j v], 'precision', 17)`
	fromNPZ     = withSciPy + `, scipy.sparse as s; io.mmwrite('A.mtx', s.load_npz('A.npz'), precision=17)"`
	fromNPY     = convertWith + `python3 -c "import numpy; numpy.savetxt('A.txt', numpy.load('A.npy'))"`

	// pyNastran's own get_matrix numbers rows and columns as it meets them, so this writes the labels, as Abaqus does.
	// A scalar point's component is 0, and becomes 1.
	fromDMIG = convertWith + `python3 -c "import numpy, pyNastran.bdf.bdf as b; m = b.read_bdf('A.pch', punch=True).dmig['KAAX']; ` +
		`assert m.is_real; numpy.savetxt('A.txt', numpy.c_[m.GCi.clip(1), m.GCj.clip(1), m.Real])"`
)

// foreign lists, with their marks, the kinds of file that hold a matrix and that we do not read. The first match counts.
var foreign = []struct {
	is     string
	mark   string
	offset int
}{
	{"a MATLAB .mat file of version 7.3" + fromMAT73, "MATLAB 7.3 MAT-file", 0},
	{"a MATLAB .mat file" + fromMAT, "MATLAB 5.0 MAT-file", 0},
	{"a NumPy .npy file" + fromNPY, "\x93NUMPY", 0},
	{"a tar archive" + unpack, "ustar", 257},
	{"a zip archive" + unpack, "PK\x03\x04", 0},
	{"compressed with bzip2" + unpack, "1AY&SY", 4},
	{"compressed with xz" + unpack, "\xfd7zXZ", 0},
	{"compressed with zstd" + unpack, "\x28\xb5\x2f\xfd", 0},
	{"in UTF-32: save it as UTF-8", "\xff\xfe\x00\x00", 0},
	{"in UTF-32: save it as UTF-8", "\x00\x00\xfe\xff", 0},
}

var (
	npzMark  = regexp.MustCompile(`(?s)^PK\x03\x04.{1,26}\w+\.npy`)
	dmigMark = regexp.MustCompile(`(?i)(^|[\r\n])\x{feff}?DMIG[*, \t]`)

	petscTextMark = regexp.MustCompile(`(^|[\r\n])%?Mat Object:`)
	elementMark   = regexp.MustCompile(`(?i)[\r\n]\*MATRIX\s*,\s*TYPE`)
)

// refuseForeign says what a file is, if its first bytes show a format that we do not read.
func refuseForeign(head []byte) error {
	if npzMark.Match(head) {
		return refusal("the file is a NumPy .npz file%s", fromNPZ)
	}
	for _, f := range foreign {
		if bytes.HasPrefix(head[min(f.offset, len(head)):], []byte(f.mark)) {
			return refusal("the file is %s", f.is)
		}
	}
	return nil
}

// refuseForeignText is refuseForeign for what has been decoded as text.
func refuseForeignText(head []byte) error {
	switch {
	case bytes.IndexByte(head[:min(len(head), 32)], 0) >= 0:
		return refusal("the file is binary, and not PETSc's. It may be a MATLAB .mat file of version 4%s", fromMAT)
	case dmigMark.Match(head) && !marketMark.Match(head) && !boeingMark.Match(head):
		return refusal("the file holds Nastran's DMIG cards%s", fromDMIG)
	case petscTextMark.Match(head):
		return refusal("the file is PETSc's view of a matrix as text: write it in binary, as -ksp_view_mat binary:A.petsc does")
	case elementMark.Match(head):
		return refusal("the file holds Abaqus's element matrices: write the assembled one, with *MATRIX GENERATE and *MATRIX OUTPUT")
	}
	return nil
}
