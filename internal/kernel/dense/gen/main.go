// Command gen writes the AVX2 and AVX-512 kernels of package dense. Their contracts are in simd.go.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("!noasm")
	for _, t := range []target{{wide: true, size: 8}, {wide: true, size: 4}, {size: 8}, {size: 4}} {
		t.packed()
		t.edge()
		t.solve()
		t.scale()
		t.mulVec()
		t.mulVecT()
		t.addVec()
		if t.size == 8 {
			t.gather()
		}
		if t.wide {
			t.scatter()
		}
		if t.wide && t.size == 8 {
			t.forward()
			t.backward()
		}
	}
	build.Generate()
}
