package kernel

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

func vectorPaths() []Path {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return nil
	case cpu.X86.HasAVX512F:
		return []Path{AVX512, AVX2}
	}
	return []Path{AVX2}
}

// vectorSet returns a Set of the path's precision.
func vectorSet(path Path, order int) any {
	if path == AVX2Double {
		return map[int]Set[float64]{
			2: {stressOrder2AVX2Double, tiltOrder2AVX2Double, advanceOrder2AVX2Double, correlateOrder2AVX2Double, blendOrder2AVX2Double, keepOrder2AVX2Double, sumOrder2AVX2Double},
			4: {stressOrder4AVX2Double, tiltOrder4AVX2Double, advanceOrder4AVX2Double, correlateOrder4AVX2Double, blendOrder4AVX2Double, keepOrder4AVX2Double, sumOrder4AVX2Double},
		}[order]
	}
	return map[Path]map[int]Set[float32]{
		AVX2: {
			2: {stressOrder2AVX2, tiltOrder2AVX2, advanceOrder2AVX2, correlateOrder2AVX2, blendOrder2AVX2, keepOrder2AVX2, sumOrder2AVX2},
			4: {stressOrder4AVX2, tiltOrder4AVX2, advanceOrder4AVX2, correlateOrder4AVX2, blendOrder4AVX2, keepOrder4AVX2, sumOrder4AVX2},
		},
		AVX512: {
			2: {stressOrder2AVX512, tiltOrder2AVX512, advanceOrder2AVX512, correlateOrder2AVX2, blendOrder2AVX512, keepOrder2AVX2, sumOrder2AVX2},
			4: {stressOrder4AVX512, tiltOrder4AVX512, advanceOrder4AVX512, correlateOrder4AVX2, blendOrder4AVX512, keepOrder4AVX2, sumOrder4AVX2},
		},
	}[path][order]
}

// Mode is a thread's earlier treatment of denormal numbers.
type Mode uint32

// FlushDenormals locks the calling thread and makes it treat denormal numbers as zero, until Restore.
// Wavefronts and the PML are full of them, and they can be many times slower.
func FlushDenormals() Mode {
	const flushToZero, denormalsAreZero = 1 << 15, 1 << 6
	runtime.LockOSThread()
	before := getMXCSR()
	setMXCSR(before | flushToZero | denormalsAreZero)
	return Mode(before)
}

// Restore undoes FlushDenormals.
func (m Mode) Restore() {
	setMXCSR(uint32(m))
	runtime.UnlockOSThread()
}
