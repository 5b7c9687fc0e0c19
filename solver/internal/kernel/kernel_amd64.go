package kernel

import "golang.org/x/sys/cpu"

func vectorPaths() []Path {
	var paths []Path
	if cpu.X86.HasAVX512F {
		paths = append(paths, AVX512)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		paths = append(paths, AVX2)
	}
	return paths
}

func vectorSet(path Path, order int) Set[float32] {
	return map[Path]map[int]Set[float32]{
		AVX2: {
			2: {stressOrder2AVX2, advanceOrder2AVX2, correlateOrder2AVX2, blendOrder2AVX2, sumOrder2AVX2},
			4: {stressOrder4AVX2, advanceOrder4AVX2, correlateOrder4AVX2, blendOrder4AVX2, sumOrder4AVX2},
		},
		AVX512: {
			2: {stressOrder2AVX512, advanceOrder2AVX512, correlateOrder2AVX512, blendOrder2AVX512, sumOrder2AVX512},
			4: {stressOrder4AVX512, advanceOrder4AVX512, correlateOrder4AVX512, blendOrder4AVX512, sumOrder4AVX512},
		},
	}[path][order]
}

// FlushDenormals makes the calling thread treat denormal numbers as zero until restore is called.
// Wavefronts and the PML are full of them, and they are many times slower. The thread must be locked.
func FlushDenormals() (restore func()) {
	const flushToZero, denormalsAreZero = 1 << 15, 1 << 6
	before := getMXCSR()
	setMXCSR(before | flushToZero | denormalsAreZero)
	return func() { setMXCSR(before) }
}
