// Package words writes numbers for people.
package words

import (
	"fmt"
	"strconv"
)

// Count sets off the thousands of a number that is not negative.
func Count[T int | int64](n T) string {
	if n < 1000 {
		return strconv.Itoa(int(n))
	}
	return fmt.Sprintf("%s,%03d", Count(n/1000), n%1000)
}
