package band

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fei-go/fei-go/internal/par"
)

// Order returns the number of equations.
func (a General) Order() int { return a.N }

// Order returns the number of equations.
func (a Profile) Order() int { return len(a.End) }

// Diagonal returns entry (j, j).
func (a General) Diagonal(j int) float64 { return a.Values[j*a.Stride()+a.Lower+a.Upper] }

// Diagonal returns entry (j, j).
func (a Profile) Diagonal(j int) float64 { return a.Values[a.End[j]-1] }

// Residual sets r = b - A x.
func (a General) Residual(team *par.Team, r, b, x []float64) {
	copy(r, b)
	eachColumn(team, a.N, a.Lower+a.Upper, func(j int) {
		first, column := a.Column(j, nil)
		subColumn(r[first:], column, x[j])
	})
}

// Residual sets r = b - A x.
func (a Profile) Residual(team *par.Team, r, b, x []float64) {
	copy(r, b)
	eachColumn(team, a.Order(), a.tallest(), func(j int) {
		first, column := a.Column(j, nil)
		subColumn(r[first:], column, x[j])
		r[j] -= floats.Dot(column[:j-first], x[first:j])
	})
}

// AddRowSums adds the sums of the rows of |A| to plain, and those of |A| diag(scale) to scaled.
func (a General) AddRowSums(team *par.Team, plain, scaled, scale []float64) {
	eachColumn(team, a.N, a.Lower+a.Upper, func(j int) {
		first, column := a.Column(j, nil)
		addSizes(plain[first:], scaled[first:], column, scale[j])
	})
}

// AddRowSums adds the sums of the rows of |A| to plain, and those of |A| diag(scale) to scaled.
func (a Profile) AddRowSums(team *par.Team, plain, scaled, scale []float64) {
	eachColumn(team, a.Order(), a.tallest(), func(j int) {
		first, column := a.Column(j, nil)
		addSizes(plain[first:], scaled[first:], column, scale[j])
		sum, scaledSum := sumSizes(column[:j-first], scale[first:])
		plain[j] += sum
		scaled[j] += scaledSum
	})
}

func (a Profile) tallest() int {
	tallest := 0
	for j := range a.End {
		tallest = max(tallest, j-a.Top(j))
	}
	return tallest
}

// eachColumn visits n columns, of which two share no row if they are more than apart from each
// other. It takes the even runs of columns and then the odd ones, so no two threads meet in a row
// and a row's sum has one order.
func eachColumn(team *par.Team, n, apart int, visit func(j int)) {
	length := max(apart, 1024)
	for odd := range 2 {
		team.Chunks(n, 2*length, func(_, lo, hi int) {
			for j := lo + odd*length; j < min(hi, lo+(odd+1)*length); j++ {
				visit(j)
			}
		})
	}
}
