package dense

import "golang.org/x/sys/cpu"

// Both sets do the same arithmetic in the same order, so they give the same bits.
func init() {
	switch {
	case cpu.X86.HasAVX512F:
		addReal, subtractComplex = addRealAVX512, subtractComplexAVX512
	case cpu.X86.HasAVX2 && cpu.X86.HasFMA:
		addReal, subtractComplex = addRealAVX2, subtractComplexAVX2
	}
}
