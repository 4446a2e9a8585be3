package band

// These solve with a unit triangle of a square matrix of the order of x, stored by columns.

func solveLower(x, a []float64) {
	for j, known := range x {
		rest := x[j+1:]
		for i, v := range a[j*len(x)+j+1:][:len(rest)] {
			rest[i] -= v * known
		}
	}
}

func solveLowerTransposed(x, a []float64) {
	n := len(x)
	for i := n - 1; i > 0; i-- {
		known := x[i]
		for j := range x[:i] {
			x[j] -= a[j*n+i] * known
		}
	}
}

func solveUpper(x, a []float64) {
	for j := len(x) - 1; j > 0; j-- {
		known := x[j]
		for i, v := range a[j*len(x):][:j] {
			x[i] -= v * known
		}
	}
}

func solveUpperTransposed(x, a []float64) {
	n := len(x)
	for i, known := range x {
		for j := i + 1; j < n; j++ {
			x[j] -= a[j*n+i] * known
		}
	}
}

func scaleByDiagonal(x, a []float64) {
	for i := range x {
		x[i] *= a[i*len(x)+i]
	}
}
