package wave

import (
	"os"
	"syscall"
	"unsafe"
)

// adviseHugePages asks for 2 MiB pages, which fault in faster and spare the TLB. Refusal costs only speed.
func adviseHugePages(memory []byte) {
	page := uintptr(os.Getpagesize())
	if skip := int(-uintptr(unsafe.Pointer(&memory[0])) % page); skip < len(memory) {
		_ = syscall.Madvise(memory[skip:], syscall.MADV_HUGEPAGE)
	}
}
