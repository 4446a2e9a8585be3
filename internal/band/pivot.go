package band

import (
	"fmt"
	"math"
)

// PivotError is a pivot that cannot be divided by.
type PivotError struct {
	Equation int
	Pivot    float64
}

func (e *PivotError) Error() string {
	return fmt.Sprintf("the pivot of equation %d is %g", e.Equation, e.Pivot)
}

// invert returns 1/pivot, if both are finite.
func invert(equation int, pivot float64) (float64, error) {
	inverse := 1 / pivot
	if !(math.Abs(pivot)+math.Abs(inverse) <= math.MaxFloat64) {
		return 0, &PivotError{equation, pivot}
	}
	return inverse, nil
}
