//go:build !noasm

package assemble

func init() { kernels.sumStored, kernels.scan = sumStoredAVX, scanAVX }
