package dense

import (
	"testing"

	"golang.org/x/sys/cpu"
)

// A processor with AVX-512 would else never run these.
func TestKernels_ofAVX2GiveTheProduct(t *testing.T) {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		checkKernels(t, addRealAVX2, subtractComplexAVX2)
	} else if addReal != nil {
		t.Error("a vector kernel is chosen, and the processor lacks it")
	}
}
