package comm

import "syscall"

// yieldCore lets any other thread that waits for this core run first. It may be the one that is being waited for.
func yieldCore() { _, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) }
