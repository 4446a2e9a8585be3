package front

import "github.com/fei-go/fei-go/internal/kernel/dense"

// A corner is the small unit lower triangle that ends a strip. Only the entries under its diagonal are stored, by
// columns. Nearly all have 8 rows, and those are solved in registers.

// CornerSpace is the elements of the largest corner as a square.
const CornerSpace = 8 * 8

// packCorner takes a corner from a square of n rows.
func packCorner[T dense.Float](corner []T, square dense.Block[T], n int) {
	at := 0
	for j := range n - 1 {
		for _, entry := range square.Data[j*square.Stride:][j+1 : n] {
			corner[at] = entry
			at++
		}
	}
}

// unpackCorner is the reverse, and leaves the rest of the square as it is.
func unpackCorner[T dense.Float](corner []T, square dense.Block[T], n int) {
	for j := range n - 1 {
		column := square.Data[j*square.Stride:][j+1 : n]
		for i := range column {
			column[i] = corner[i]
		}
		corner = corner[len(column):]
	}
}

// cornerColumn returns the entries under the diagonal in column j of a corner of n rows.
func cornerColumn[T dense.Float](corner []T, n, j int) []T {
	return corner[strictlyLower(n)-strictlyLower(n-j):][:n-j-1]
}

// solveCorner replaces y by L⁻¹ y.
func solveCorner[T dense.Float](corner, y []T) {
	n := len(y)
	if n != 8 {
		for j, known := range y {
			for i, entry := range cornerColumn(corner, n, j) {
				y[j+1+i] -= entry * known
			}
		}
		return
	}
	l := (*[28]T)(corner)
	y0 := y[0]
	y1 := y[1] - l[0]*y0
	y2 := y[2] - l[1]*y0 - l[7]*y1
	y3 := y[3] - l[2]*y0 - l[8]*y1 - l[13]*y2
	y4 := y[4] - l[3]*y0 - l[9]*y1 - l[14]*y2 - l[18]*y3
	y5 := y[5] - l[4]*y0 - l[10]*y1 - l[15]*y2 - l[19]*y3 - l[22]*y4
	y6 := y[6] - l[5]*y0 - l[11]*y1 - l[16]*y2 - l[20]*y3 - l[23]*y4 - l[25]*y5
	y7 := y[7] - l[6]*y0 - l[12]*y1 - l[17]*y2 - l[21]*y3 - l[24]*y4 - l[26]*y5 - l[27]*y6
	y[1], y[2], y[3], y[4], y[5], y[6], y[7] = y1, y2, y3, y4, y5, y6, y7
}

// solveCornerTransposed replaces y by L⁻ᵀ y.
func solveCornerTransposed[T dense.Float](corner, y []T) {
	n := len(y)
	if n != 8 {
		for j := n - 2; j >= 0; j-- {
			sum, column := y[j], cornerColumn(corner, n, j)
			for i := n - 1; i > j; i-- {
				sum -= column[i-j-1] * y[i]
			}
			y[j] = sum
		}
		return
	}
	l := (*[28]T)(corner)
	y7 := y[7]
	y6 := y[6] - l[27]*y7
	y5 := y[5] - l[26]*y7 - l[25]*y6
	y4 := y[4] - l[24]*y7 - l[23]*y6 - l[22]*y5
	y3 := y[3] - l[21]*y7 - l[20]*y6 - l[19]*y5 - l[18]*y4
	y2 := y[2] - l[17]*y7 - l[16]*y6 - l[15]*y5 - l[14]*y4 - l[13]*y3
	y1 := y[1] - l[12]*y7 - l[11]*y6 - l[10]*y5 - l[9]*y4 - l[8]*y3 - l[7]*y2
	y0 := y[0] - l[6]*y7 - l[5]*y6 - l[4]*y5 - l[3]*y4 - l[2]*y3 - l[1]*y2 - l[0]*y1
	y[0], y[1], y[2], y[3], y[4], y[5], y[6] = y0, y1, y2, y3, y4, y5, y6
}
