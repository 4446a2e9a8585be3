//go:build !noasm

package compressed

func init() { gather32, gather64 = gather32Ahead, gather64Ahead }
