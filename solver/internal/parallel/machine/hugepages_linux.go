package machine

import (
	"os"
	"syscall"
	"unsafe"
)

// AdviseHugePages asks for 2 MiB pages, which fault in faster and spare the TLB. Refusal costs only speed.
func AdviseHugePages[T byte | float64](values []T) {
	start, page := unsafe.Pointer(unsafe.SliceData(values)), uintptr(os.Getpagesize())
	memory := unsafe.Slice((*byte)(start), len(values)*int(unsafe.Sizeof(values[0])))
	if skip := int(-uintptr(start) % page); skip < len(memory) {
		_ = syscall.Madvise(memory[skip:], syscall.MADV_HUGEPAGE)
	}
}
