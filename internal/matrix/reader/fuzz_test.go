package reader

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/fei-go/fei-go/internal/sys/fault"
)

func FuzzMatrixMarket(f *testing.F)  { fuzzReader(f, inFormatOf(market)...) }
func FuzzHarwellBoeing(f *testing.F) { fuzzReader(f, inFormatOf(boeing)...) }

func FuzzTriplets(f *testing.F) {
	fuzzReader(f, triplets, "2 2 3\n1 1 1.5\n2 1 1\n2 2 2\n", "i,j,v\n0,0,1.5\n")
}
func FuzzDenseTable(f *testing.F) { fuzzReader(f, "4 -1.5\n-1 3\n", "1;2;3\n4;5;6\n7;8;9.5\n") }
func FuzzVectors(f *testing.F)    { fuzzReader(f, keys(vectorFiles)...) }
func FuzzCoordinates(f *testing.F) {
	fuzzReader(f, "0 0\n0.5 1\n", "7, 0, 0, 0\n9, 1, 0, 0\n-1, 1, 1, 1\n")
}
func FuzzCalculiX(f *testing.F) { fuzzReader(f, testdata("brick.sti")[:6*25]) }
func FuzzAbaqus(f *testing.F)   { fuzzReader(f, abaqus, abaqusForces, "*CLOAD\n2 1.5\n") }
func FuzzHypre(f *testing.F) {
	fuzzReader(f, testdata("IJ.A.00000", "IJ.A.00001"), testdata("IJ.b.00000", "IJ.b.00001"), staleRank)
}
func FuzzPETSc(f *testing.F) {
	fuzzReader(f, testdata("Ab.petsc"), testdata("dense.petsc"), testdata("sbaij.petsc"), petsc64())
}

func keys(files ...map[string]string) (all []string) {
	for _, m := range files {
		all = append(all, slices.Sorted(maps.Keys(m))...)
	}
	return all
}

// fuzzReader checks that any input, under any flags, is either refused or gives a valid matrix that survives
// being written and read again; and likewise that it gives vectors and nodes of the right size.
func fuzzReader(f *testing.F, seeds ...string) {
	for k, seed := range append(seeds, gzipped(seeds[0])) {
		f.Add([]byte(seed), uint8(0))
		f.Add([]byte(seed), uint8(k+1))
	}
	f.Fuzz(func(t *testing.T, contents []byte, flags uint8) {
		file := holding(string(contents), File{
			Symmetric: []*bool{nil, new(true), new(false)}[flags%3],
			Base:      []*int{nil, new(0), new(1)}[flags/3%3],
			Layout:    []Layout{"", Dense, Sparse}[flags/9%3],
		})
		checkVectorsAndNodes(t, file)
		m, err := file.Matrix()
		if isRefusal(t, err) || max(m.Rows, m.Cols) > 100 {
			return
		}
		a, err := m.CSR()
		if err != nil {
			t.Fatal(err)
		}
		defer a.Free()
		var written bytes.Buffer
		if err := writeMatrix(&written, a); err != nil {
			t.Fatal(err)
		}
		want, _ := rowsOf(m, nil)
		if got, err := rowsOf(Read(&written)); got != want || err != nil {
			t.Fatalf("read back %q, want %q; error %v", got, want, err)
		}
	})
}

func inFormatOf(clean string) []string {
	return append([]string{clean}, slices.DeleteFunc(keys(layouts, refusals), func(file string) bool {
		return strings.HasPrefix(file, "%") != strings.HasPrefix(clean, "%")
	})...)
}

func isRefusal(t *testing.T, err error) bool {
	if err != nil && fault.KindOf(err) == fault.Internal {
		t.Fatalf("unclassified error %v", err)
	}
	return err != nil
}

func checkVectorsAndNodes(t *testing.T, file File) {
	for _, of := range []Equations{{Count: 4}, {4, []label{{-1, 1}, {7, 1}, {7, 3}, {9, 1}}}} {
		if b, err := file.RightHandSides(of); !isRefusal(t, err) && len(b[0]) != of.Count {
			t.Fatalf("vectors %v", b)
		}
		nodes, err := file.Nodes(of)
		if isRefusal(t, err) {
			continue
		}
		next := 0
		for _, node := range nodes {
			if node.First < next || node.Size < 1 || node.First+node.Size > of.Count || len(node.Point) > 3 {
				t.Fatalf("nodes %v", nodes)
			}
			next = node.First + node.Size
		}
	}
}
