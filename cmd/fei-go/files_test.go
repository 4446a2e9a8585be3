package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/matrix/reader"
	"github.com/fei-go/fei-go/internal/testkit/must"
)

func write(name, contents string) { must.Do(os.WriteFile(name, []byte(contents), 0o666)) }

// The displacements are those that CalculiX prints for the same brick, with a force of 100 along x at node 7.
func TestSolveAgreesWithCalculiX(t *testing.T) {
	stiffness := must.Get(filepath.Abs("../../internal/matrix/reader/testdata/brick.sti"))
	t.Chdir(t.TempDir())
	write("b.txt", "0\n0\n0\n0\n0\n100\n0\n0\n0\n0\n0\n")
	expectValues(t, commandJSON(t, exitDone, "solve", stiffness, "b.txt", "-o", "x.mtx"), values{"format": "CalculiX; one triangle, mirrored"})
	want := []float64{5.019086e-3, 1.440874e-3, -3.850637e-5, -4.502239e-3, -1.500247e-3, 1.016051e-2,
		-4.269540e-3, -1.786337e-3, 9.262084e-3, 4.502239e-3, 1.352191e-3}
	if x := must.Get(must.Get(reader.ReadFile("x.mtx")).Vectors(len(want)))[0]; !floats.EqualApprox(x, want, 1e-8) {
		t.Errorf("x = %v, want %v", x, want)
	}
}

func TestTheReportCountsRepeatedEntries(t *testing.T) {
	t.Chdir(t.TempDir())
	write("A.txt", "1 1 2\n2 2 1.5\n1 1 2\n2 2 1.5\n")
	expectValues(t, commandJSON(t, exitDone, "info", "A.txt"), values{"format": "triplets that count from 1; repeated entries added up: 2"})
}

func TestARefusalNamesTheFlagThatSettlesIt(t *testing.T) {
	t.Chdir(t.TempDir())
	write("A.txt", "1 1 2\n2 1 -1\n2 2 1\n")
	write("b.txt", "1 3\n")
	args := []string{"solve", "A.txt", "b.txt", "-o", "x.mtx"}
	for _, flag := range []string{"--layout sparse", "--symmetric", "--rhs-layout sparse", "--base 1"} {
		if code, _, log := command(args...); code != exitFile || !strings.Contains(log, flag) {
			t.Fatalf("%v: exit code %d, and no word of %s in %s", args, code, flag, log)
		}
		args = append(args, strings.Fields(flag)...)
	}
	commandJSON(t, exitDone, args...)
	expectSolution(t, "x.mtx", []float64{3, 3})
	expectValues(t, commandJSON(t, exitDone, "info", "A.txt", "--layout=sparse", "--symmetric=false"), values{"symmetric": false})
	for _, bad := range []string{"--base=2", "--symmetric=upper", "--layout=rows", "--coordinates=x.mtx"} {
		if code, _, log := command(append(args, bad)...); code != exitUsage {
			t.Errorf("%s: exit code %d, %s", bad, code, log)
		}
	}
}

// A braced cantilever truss bends by rotations, which multigrid can make only from coordinates.
func TestCoordinatesHelpMultigrid(t *testing.T) {
	t.Chdir(t.TempDir())
	const long, high = 200, 10
	var stiffness, points strings.Builder
	for node := range long * high {
		x, y := node/high, node%high
		fmt.Fprintln(&points, x, y)
		for _, d := range [][2]int{{0, 1}, {-1, 0}, {-1, 1}, {-1, -1}} {
			if y+d[1] < 0 || y+d[1] >= high {
				continue
			}
			other := node + d[0]*high + d[1]
			equations, strain := []int{2 * node, 2*node + 1, 2 * other, 2*other + 1}, []int{d[0], d[1], -d[0], -d[1]}
			for k := range 16 {
				if i, j := equations[k/4], equations[k%4]; i >= 0 && j >= 0 {
					fmt.Fprintln(&stiffness, i, j, strain[k/4]*strain[k%4])
				}
			}
		}
	}
	write("A.txt", stiffness.String())
	write("xy.txt", points.String())
	args := []string{"solve", "A.txt", "-p", "solver=cg", "-p", "preconditioner=amg", "-p", "fallback=off"}
	without, with := commandJSON(t, exitDone, args...), commandJSON(t, exitDone, append(args, "--coordinates", "xy.txt")...)
	if with["iterations"].(float64) >= without["iterations"].(float64) || with["nodes"] != float64(long*high) {
		t.Errorf("with coordinates %v\nwithout %v", with, without)
	}
	t.Log(with["iterations"], "iterations with coordinates, and without", without["iterations"])
}
