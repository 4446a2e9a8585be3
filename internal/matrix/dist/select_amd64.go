//go:build !noasm

package dist

import "github.com/fei-go/fei-go/internal/kernel/dense"

func init() {
	if dense.UseAVX2 {
		products.same, products.fourShifted = [3]rowsProduct{sameAVX1, sameAVX2, sameAVX3}, fourShiftedAVX
		products.sameTwo, products.fourShiftedTwo = [3]rowsProductTwo{sameTwoAVX1, sameTwoAVX2, sameTwoAVX3}, fourShiftedTwoAVX
		products.residual, products.preciseResidual, products.scaledSizes = residualAVX, preciseResidualAVX, scaledSizesAVX
	}
}
