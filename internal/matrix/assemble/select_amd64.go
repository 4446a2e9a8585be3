//go:build !noasm

package assemble

func init() { sumStored = sumStoredAVX }
