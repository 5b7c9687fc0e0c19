package wave

import (
	"sync/atomic"
	"unsafe"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/machine"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/schedule"
)

// allocate gives the block zeroed memory that starts on a cache line, and returns the part for its tracker.
func (b *block[T]) allocate(c Config) (words []atomic.Int64, err error) {
	const line = 64
	head := (8*schedule.TrackerWords(b.cells[1], len(b.workspaces)) + apart - 1) / apart * apart
	size := head + b.size*int(c.vectorBytes())
	var memory []byte
	if c.Decomposition.Sharers() > 1 {
		if b.mapped, err = c.Group.Share(size); err != nil {
			return nil, err
		}
		memory = b.mapped
	} else {
		memory = make([]byte, size+line)
		memory = memory[-uintptr(unsafe.Pointer(&memory[0]))%line:][:size]
	}
	machine.AdviseHugePages(memory)
	b.memory = unsafe.Slice((*T)(unsafe.Pointer(&memory[head])), b.size*b.lanes)
	return unsafe.Slice((*atomic.Int64)(unsafe.Pointer(&memory[0])), head/8), nil
}

func bytesOf[T kernel.Float](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), len(values)*int(unsafe.Sizeof(values[0])))
}
