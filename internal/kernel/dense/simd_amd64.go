//go:build !noasm

package dense

import "golang.org/x/sys/cpu"

var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI2
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL
)

func simdDoubles() (sets []*Kernels[float64]) {
	if hasAVX512 {
		sets = append(sets, &Kernels[float64]{"AVX-512", 24, 8, simd[float64]{
			packedF64AVX512, edgeF64AVX512, solveF64AVX512, scaleF64AVX512,
			mulVecF64AVX512, mulVecTF64AVX512, addF64AVX512, gatherF64AVX512, scatterF64AVX512,
			forwardF64AVX512, backwardF64AVX512,
		}})
	}
	if hasAVX2 {
		sets = append(sets, &Kernels[float64]{"AVX2", 12, 4, simd[float64]{
			packedF64AVX2, edgeF64AVX2, solveF64AVX2, scaleF64AVX2,
			mulVecF64AVX2, mulVecTF64AVX2, addF64AVX2, gatherF64AVX2, nil, nil, nil,
		}})
	}
	return sets
}

func simdSingles() (sets []*Kernels[float32]) {
	if hasAVX512 {
		sets = append(sets, &Kernels[float32]{"AVX-512", 48, 8, simd[float32]{
			packedF32AVX512, edgeF32AVX512, solveF32AVX512, scaleF32AVX512,
			mulVecF32AVX512, mulVecTF32AVX512, addF32AVX512, nil, scatterF32AVX512, nil, nil,
		}})
	}
	if hasAVX2 {
		sets = append(sets, &Kernels[float32]{"AVX2", 24, 4, simd[float32]{
			packedF32AVX2, edgeF32AVX2, solveF32AVX2, scaleF32AVX2,
			mulVecF32AVX2, mulVecTF32AVX2, addF32AVX2, nil, nil, nil, nil,
		}})
	}
	return sets
}
