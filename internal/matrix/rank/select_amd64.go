//go:build !noasm

package rank

import "github.com/fei-go/fei-go/internal/kernel/dense"

func init() {
	if dense.UseAVX2 {
		count = countAVX
	}
}
