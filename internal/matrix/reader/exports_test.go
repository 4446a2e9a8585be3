package reader

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fei-go/fei-go/internal/testkit/must"
)

const (
	triplets    = "1 1 4.0\n2 1 -1.5\n1 2 -0.25\n2 2 5.0\n"
	twoByTwo    = "4 -0.25; -1.5 5"
	triangle    = "1 1 4\n2 1 -1\n2 2 5\n3 3 6\n"
	tridiagonal = "4 -0.25 0 0; -1.5 5 -0.25 0; 0 -1.5 6 -0.25; 0 0 -1.5 7" // in testdata
	halves      = "[[0.5 1.5 2.5 3.5]]"                                     // its right-hand side
	staleRank   = "0 0 0 0\n0 0 4\n1 1 1 1\n1 0 -1\n1 1 5\n"                // a run on one rank, over the files of a run on two

	abaqus       = "-1,1, -1,1,  2.0e+00\n7,1, -1,1, -1.0e+00\n7,1, 7,1,  1.0e+36\n9,1, 7,3, -2.0e+00\n7,3, 7,3,  3.0e+00\n9,1, 9,1,  4.0e+00\n"
	abaqusRows   = "2 -1 0 0; -1 1e+36 0 0; 0 0 3 -2; 0 0 -2 4"
	abaqusForces = "** Assembled nodal loads\n*CLOAD, REAL\n9,1,  5.0e+00\n7,3, -1.0e+00\n"
)

func testdata(names ...string) (joined string) {
	for _, name := range names {
		joined += string(must.Get(os.ReadFile(filepath.Join("testdata", name))))
	}
	return joined
}

func holding(contents string, f File) File {
	f.Path, f.Open = "-", func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(contents)), nil }
	return f
}

func bigEndian(parts ...any) string {
	var out []byte
	for _, part := range parts {
		out = must.Get(binary.Append(out, binary.BigEndian, part))
	}
	return string(out)
}

func petsc64() string {
	return bigEndian([]int64{petscMat, 2, 2, 4, 2, 2, 0, 1, 0, 1}, []float64{4, -0.25, -1.5, 5})
}

// expect compares a result with want, or, if that starts with "!", the error with the rest.
func expect(t *testing.T, file, got string, err error, want string) {
	t.Helper()
	if part, refused := strings.CutPrefix(want, "!"); refused && (err == nil || !strings.Contains(err.Error(), part)) ||
		!refused && (err != nil || got != want) {
		t.Errorf("%.200q: read %q, error %v; want %q", file, got, err, want)
	}
}

func TestExportedMatrices(t *testing.T) {
	petscPattern := []int32{petscMat, 2, 2, 4, 2, 2, 0, 1, 0, 1}
	for file, want := range map[string]string{
		triplets:                  twoByTwo,
		triplets + "1 1 0.5\n":    "4.5 -0.25; -1.5 5",
		swap(triplets, " ", "\t"): twoByTwo, swap(triplets, " ", ","): twoByTwo, swap(triplets, " ", " ; "): twoByTwo,
		"Stiffness, step 2\nrow,col,value\n,,\n" + swap(triplets, " ", ",", "\n", ",\n"): twoByTwo,
		"# i j v\n% more\n" + triplets:                                   twoByTwo,
		swap(triplets, "1 ", "1.0000000e+00 ", "2 ", "  2.0000000e+00 "): twoByTwo,
		swap(triplets, "1 ", "0 ", "2 ", "1 "):                           twoByTwo,
		"2 2 4\n" + triplets:                                             twoByTwo,
		"2 2 4\n" + swap(triplets, "1 ", "0 ", "2 ", "1 "):               twoByTwo,
		"1 1 2\n2 2 3\n":                                                 "2 0; 0 3",
		"1 1 2\n1 2 0\n2 1 1\n2 2 3\n":                                   "2 0; 1 3",
		"4 -0.25 \n-1.5 5 \n\n":                                          twoByTwo,
		"\"4\",\" -0.25\"\n\"-1.5\",\"5\"\n":                             twoByTwo,
		"2 -1 0\n0 2 -1\n0 0 2\n":                                        "2 -1 0; 0 2 -1; 0 0 2",
		"0 1 0 1\n1 0 0 0\n0 0 1 0\n0 0 0 1\n":                           "0 1 0 1; 1 0 0 0; 0 0 1 0; 0 0 0 1",
		abaqus:                                                           abaqusRows,
		"3,2, 3,2, 4\n3,2, 5,2, -0.25\n5,2, 3,2, -1.5\n5,2, 5,2, 5\n":    twoByTwo,
		testdata("IJ.A.00000", "IJ.A.00001"):                             tridiagonal,
		"1 2 1 2\n" + triplets + "3 2 3 2\n":                             twoByTwo,
		testdata("Ab.petsc"):                                             tridiagonal,
		gzipped(testdata("dense.petsc")):                                 tridiagonal,
		"3,2, 3,2, 4\n3,2, 5,2, -1\n5,2, 5,2, 5\n":                       "4 -1; -1 5",
		"***\n*** step 2\n" + triplets + "** 1 1 7\n*****\n":             twoByTwo,
		"0 0 0 0\n0 0 4\n1 1 1 1\n1 1 5\n":                               "4 0; 0 5",
		petsc64():                                                        twoByTwo,

		triangle:                                            "!pass --symmetric",
		triangle + "1 3 2\n":                                "!pass --symmetric",
		triplets + "1 3 1\n3 3 1\n4 4 1\n":                  "!pass --symmetric",
		testdata("sbaij.petsc"):                             "!pass --symmetric",
		swap(testdata("brick.sti"), "  ", " "):              "!pass --symmetric",
		"2 2 1.5\n3 3 1.5\n":                                "!pass --base",
		"3 3 2\n1 1 1.5\n3 3 1.5\n4":                        "!line 4: it has 1 numbers",
		"2 1 0\n1 2 1\n0 1 2\n":                             "!pass --layout",
		strings.Repeat("1 1 1 1 1\n", 5):                    "!pass --layout",
		"2 2 5\n" + triplets:                                "!of 5 entries, and 4 follow",
		"0 1 2\n" + triplets:                                "!the columns' names",
		"col row value\n" + triplets:                        "!the columns' names",
		swap(triplets, ".", ","):                            `!line 1: "4,0" has a comma`,
		swap(triplets, "4.0", "4.0x"):                       `!line 1: "4.0x" is not a number`,
		"l 1 4.0\n2 2 1\n":                                  `!line 1: "l" is not a number`,
		swap(triplets, "2 1", "2.5 1"):                      "!line 2: 2.5 should be an index",
		swap(triplets, "2 1", "3e9 1"):                      "!line 2: 3e+09 should be an index",
		"about 1,1,4\n2,2,5\n":                              `!line 1: "about" is not a number`,
		"1,1,about 4\n":                                     `!"1,1,about" is not a number`,
		"1,1,\"4,000\"\n":                                   "!is in parts",
		"row,value,col\n1,1,1\n":                            "!the columns' names",
		abaqus + "7,1, 9,1, 1.0\n":                          "!pass --symmetric",
		abaqus + "11,1, 9,1, -1.0\n":                        "!seems cut short, as node 11",
		triplets + "*****    2  1.0E+00\n":                  "!line 5: \"*****\" is what Fortran writes",
		"# name: K\n" + triplets + "# name: M\n" + triplets: "!line 6: \"# name: M\" starts a second part",
		staleRank: "!if a larger run left them",
		"Mat Object: 1 MPI process\n  type: seqaij\nrow 0: (0, 4.)\n":      "!write it in binary",
		"*USER ELEMENT, NODES=1, LINEAR\n1\n*MATRIX,TYPE=STIFFNESS\n1.5\n": "!Abaqus's element matrices",
		"1,,2\n":             "!is empty",
		"1 1 4 0\n2 2 5 1\n": "!must be square",
		"only words\n":       "!no line of numbers",
		"*MATRIX INPUT, SCALE FACTOR=2\n" + abaqus: "!is a keyword of Abaqus",
		abaqusForces:                                "!is a keyword of Abaqus",
		testdata("brick.sti")[:5*25]:                "!cut short",
		testdata("IJ.A.00000"):                      "!files is missing",
		testdata("IJ.A.00001"):                      "!files is missing",
		testdata("IJ.A.00000", "IJ.A.00000"):        "!left from another run",
		testdata("IJ.A.00000") + "2 3 2 3\n":        "!has no entries",
		testdata("dense.petsc", "dense.petsc"):      "!2 of PETSc's matrices",
		bigEndian(petscPattern, make([]float64, 8)): "!other than real ones in double precision",
		bigEndian(petscPattern, make([]float32, 4), []int32{petscVec, 2}, make([]float32, 2)): "!other than real ones",
		bigEndian([]int32{petscMat, 2e9, 2e9, -1}):                                            "!cut short",
		testdata("A.mat"):                             "!io.loadmat(",
		"MATLAB 7.3 MAT-file":                         "!dlmwrite(",
		"\x02\x00\x00\x00\x05\x00\x00\x00":            "!version 4",
		testdata("A.npz"):                             "!s.load_npz(",
		"\x93NUMPY\x01\x00":                           "!numpy.load(",
		"$ punch\nDMIG    KAAX           0       6\n": "!Nastran's DMIG",
	} {
		got, err := rowsOf(Read(strings.NewReader(file)))
		expect(t, file, got, err, want)
	}
}

func TestFlagsSettleWhatIsOpen(t *testing.T) {
	yes, no := File{Symmetric: new(true)}, File{Symmetric: new(false)}
	for _, c := range []struct {
		file  string
		flags File
		want  string
	}{
		{triangle, yes, "4 -1 0; -1 5 0; 0 0 6"},
		{triangle, no, "4 0 0; -1 5 0; 0 0 6"},
		{triangle + "1 2 -0.5\n1 2 -0.5\n1 3 2\n", yes, "4 -1 2; -1 5 0; 2 0 6"},
		{staleRank, no, "4 0; -1 5"},
		{staleRank, yes, "4 -1; -1 5"},
		{"1,1, 1,1, 4\n2,1, 1,1, -1\n", yes, "4 -1; -1 0"},
		{triplets, yes, "!leave out --symmetric"},
		{banner + "3 3 4\n" + triangle, yes, "4 -1 0; -1 5 0; 0 0 6"},
		{swap(banner, "general", "symmetric") + "3 3 4\n" + triangle, no, "!contradicts"},
		{market, yes, "!cannot be --symmetric"},
		{market, File{Base: new(0)}, sample},
		{testdata("sbaij.petsc"), yes, "4 -1 0 0; -1 4 -1 0; 0 -1 4 -1; 0 0 -1 4"},
		{"2 2 1.5\n", File{Base: new(0)}, "0 0 0; 0 0 0; 0 0 1.5"},
		{"2 2 1.5\n", File{Base: new(1)}, "0 0; 0 1.5"},
		{"0 0 1.5\n", File{Base: new(1)}, "!line 1: entry (0, 0) lies outside"},
		{"1 1 2\n2 2 1\n2 2 4\n", File{Layout: Dense}, "1 1 2; 2 2 1; 2 2 4"},
		{"1 1 2\n2 2 1\n2 2 4\n", File{Layout: Sparse}, "2 0; 0 5"},
		{"2 2 2\n1 1 1\n2 2 1\n", File{Layout: Sparse}, "!it could declare"},
		{"2 2 5\n1 1 3\n", File{Layout: Sparse}, "3 0; 0 5"},
	} {
		got, err := rowsOf(holding(c.file, c.flags).Matrix())
		expect(t, c.file, got, err, c.want)
	}
}

var vectorFiles = map[string]string{
	"0.5\n1.5\n2.5\n3.5\n": halves, "load\n0.5\n1.5\n2.5\n3.5": halves, "0.5 1.5 2.5 3.5 \n": halves,
	"0.5,1\n1.5,0\n2.5,0\n3.5,0\n": "[[0.5 1.5 2.5 3.5] [1 0 0 0]]",
	"0 0 0\n0 0 -100\n":            "!pass --rhs-layout",
	"%%MatrixMarket vector array real general\n4\n0.5\n1.5\n2.5\n3.5\n":   halves,
	"%%MatrixMarket vector array real general\n4 1\n0.5\n1.5\n2.5\n3.5\n": halves,
	"%%MatrixMarket vector coordinate real general\n4 1\n2 1.5\n":         "[[0 1.5 0 0]]",
	"%%MatrixMarket vector coordinate real general\n4 2\n2 1.5\n3 2\n":    "[[0 1.5 2 0]]",
	"%%MatrixMarket vector coordinate real general\n4 1\n2 1 1.5\n":       "!a row and one real value",
	"4\n0.5\n1.5\n2.5\n3.5\n":              "!it is 5 by 1",
	"0.5\n#N/A\n1.5\n2.5\n3.5\n":           "!not a number",
	"1 0.5\n2 1.5\n3 2.5\n4 3.5\n":         "!pass --rhs-layout",
	"1 1 0.5\n2 1 1.5\n3 1 2.5\n4 1 3.5\n": "!pass --rhs-layout",
	"-10,5\n11,5\n12,5\n13,5\n":            "!the comma may be a part",
	"1,000.5\n9,100.0\n8,200.5\n7,300.5\n": "!the comma may be a part",
	"0.5\t\n\t1.5\n2.5\t\n\t3.5\n":         "!a cell may be empty",
	abaqusForces:                           "!the matrix names no nodes",
}

func vectorsOf(f File, of Equations) (string, error) {
	b, err := f.RightHandSides(of)
	return fmt.Sprint(b), err
}

func TestRightHandSides(t *testing.T) {
	check := func(file string, flags File, of Equations, want string) {
		t.Helper()
		got, err := vectorsOf(holding(file, flags), of)
		expect(t, file, got, err, want)
	}
	four, labelled := Equations{Count: 4}, must.Get(Read(strings.NewReader(abaqus))).Equations()
	for file, want := range vectorFiles {
		check(file, File{}, four, want)
	}
	check(testdata("Ab.petsc"), File{}, four, halves)
	check(testdata("IJ.b.00000", "IJ.b.00001"), File{}, four, halves)
	check(testdata("IJ.b.00000"), File{}, four, "!it is 2 by 1")
	check("1 0.5\n2 1.5\n3 2.5\n4 3.5\n", File{Layout: Sparse}, four, halves)
	check("1 0.5\n2 1.5\n3 2.5\n4 3.5\n", File{Layout: Dense}, four, "[[1 2 3 4] [0.5 1.5 2.5 3.5]]")
	check("2 1 1.5\n4 2 3.5\n", File{Layout: Sparse}, four, "[[0 1.5 0 0] [0 0 0 3.5]]")
	check("2 1 1.5\n3 1 3.5\n", File{Layout: Sparse}, four, "!pass --base")
	check("4 1 2\n1 1 1.5\n3 1 3.5\n", File{Layout: Sparse}, four, "!it could declare a 4 by 1 matrix")
	check("4 1 2\n", File{Layout: Sparse}, four, "[[0 0 0 2]]")
	check("2 7\n", File{Layout: Sparse, Base: new(0)}, four, "[[0 0 7 0]]")
	check(abaqusForces, File{}, labelled, "[[0 0 -1 5]]")
	check(swap(abaqusForces, "7,3", "7,2"), File{}, labelled, "!no degree of freedom 2 at node 7")
	check(swap(abaqusForces, "REAL", "IMAGINARY"), File{}, labelled, "!expected *CLOAD")
	check(abaqusForces+abaqusForces, File{}, labelled, "!starts a second part")
	check("*CLOAD, REAL\n2 1.5\n3 2.5\n", File{}, four, "[[0 1.5 2.5 0]]")
	check("*CLOAD, REAL\n5 1.5\n", File{}, four, "!5 should be an equation")
	check("*CLOAD, REAL\n2 1.5\n", File{}, labelled, "!the matrix names nodes")
	check("4 2\n1 1.5\n3 2.5\n", File{Layout: Sparse}, four, "!it could declare a vector")
	check("0.5 1.5"+strings.Repeat(" ", 2<<20)+"2.5 3.5\r\n", File{}, four, halves)
	check("4,1, 5.5\n", File{}, labelled, "!put *CLOAD above them")
}

func TestHypresRanksAreReadTogether(t *testing.T) {
	for _, suffix := range []string{"", ".00000", ".00001"} {
		got, err := rowsOf(ReadFile("testdata/IJ.A" + suffix))
		expect(t, suffix, got, err, tridiagonal)
		got, err = vectorsOf(File{Path: "testdata/IJ.b" + suffix}, Equations{Count: 4})
		expect(t, suffix, got, err, halves)
	}
	t.Chdir(t.TempDir())
	must.Do(os.WriteFile("step.00000", []byte(triplets), 0o666))
	must.Do(os.WriteFile("step.00001", []byte(triplets), 0o666))
	got, err := rowsOf(ReadFile("step.00001"))
	expect(t, "a numbered file of triplets", got, err, twoByTwo)
	_, err = ReadFile("step")
	expect(t, "their common name", "", err, "!of another kind")
}

// A node of the brick carries an eighth of its mass, of which 8/27 lies on the diagonal and 4/27 along each edge.
func TestCalculiXMassMatrix(t *testing.T) {
	a := must.Get(must.Get(ReadFile("testdata/brick.mas")).CSR())
	defer a.Free()
	const share = 2 * 7.8e-9 / 8 / 27
	if got := []float64{a.At(0, 0), a.At(0, 3), a.At(3, 0)}; a.Rows != 11 || math.Abs(got[0]/share-8) > 1e-12 ||
		math.Abs(got[1]/share-4) > 1e-12 || got[1] != got[2] {
		t.Errorf("%d rows, entries %v", a.Rows, got)
	}
}

func TestNoCutPETScFileIsMisread(t *testing.T) {
	file := testdata("Ab.petsc")
	for length := range len(file) {
		if got, err := rowsOf(Read(strings.NewReader(file[:length]))); err == nil && got != tridiagonal {
			t.Errorf("%d bytes read as %q", length, got)
		}
	}
}

func TestNodes(t *testing.T) {
	four, labelled := Equations{Count: 4}, must.Get(Read(strings.NewReader(abaqus))).Equations()
	for _, c := range []struct {
		file string
		of   Equations
		want string
	}{
		{"x y\n0 0\n1 0.5\n", four, "[{0 2 [0 0]} {2 2 [1 0.5]}]"},
		{swap(banner, "coordinate", "array") + "2 2\n0\n1\n0\n0.5\n", four, "[{0 2 [0 0]} {2 2 [1 0.5]}]"},
		{"1 0 0\n0 2 0\n0 2 0\n0 2 0\n", four, "[{0 1 [1 0 0]} {1 3 [0 2 0]}]"},
		{"3 1 0 0\n5 0 2 0\n", four, "[{0 2 [1 0 0]} {2 2 [0 2 0]}]"},
		{"*NODE\n9, 1, 2, 3\n8, 0, 0, 0\n7, 4, 5, 6\n", labelled, "[{1 2 [4 5 6]} {3 1 [1 2 3]}]"},
		{"9, 1, 2\n7, 4, 5\n", labelled, "[{1 2 [4 5]} {3 1 [1 2]}]"},
		{"9, 1, 2, 3\n", labelled, "!lacks node 7"},
		{"9, 1, 2, 3\n9, 1, 2, 3\n", labelled, "!node 9 twice"},
		{"0 0\n1 0.5\n", labelled, "!names its nodes"},
		{"1 0 0\n2 1 0\n", four, `!could be "x y z" or "node x y"`},
		{"5 1 0 0\n3 0 2 0\n", four, "!rising node numbers"},
		{"0 0\n1 0\n2 0\n", four, "!do not divide"},
		{"0 0\n1 NaN\n", four, "!not finite"},
		{"0\n1\n", four, "!it is 2 by 1"},
	} {
		nodes, err := holding(c.file, File{}).Nodes(c.of)
		expect(t, c.file, fmt.Sprint(nodes), err, c.want)
	}
}
