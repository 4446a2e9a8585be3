//go:build !noasm

package compressed

func init() { kernels.rank, kernels.gather32, kernels.gather64 = rankAVX, gather32AVX, gather64AVX }
