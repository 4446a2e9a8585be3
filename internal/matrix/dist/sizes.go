package dist

import "math"

// ScaledSizes sets sums[i], for the rows lo:hi, to the sum of the sizes in the owned columns of diag(row) A diag(col). It
// returns the largest of those sizes.
func (a *Matrix) ScaledSizes(sums, row, col []float64, lo, hi int) (largest float64) {
	if m := a.Local; products.scaledSizes != nil && a.Comm.Size() == 1 && lo < hi {
		return products.scaledSizes(sums[lo:hi], row[lo:hi], col[:m.Rows], m.Val[m.Start[lo]:m.Start[hi]], m.Col[m.Start[lo]:m.Start[hi]], m.Start[lo:])
	}
	first := int32(a.First())
	for i := lo; i < hi; i++ {
		cols, vals := a.OwnedRow(i)
		sum, factor := 0.0, row[i]
		for k, v := range vals[:len(cols)] {
			size := math.Abs(v) * factor * col[cols[k]-first]
			sum += size
			if size > largest {
				largest = size
			}
		}
		sums[i] = sum
	}
	return largest
}
