package comm

import "golang.org/x/sys/unix"

// nap does without Go's timers, which round a sleep this short up to a millisecond.
func nap() { _ = unix.Nanosleep(new(unix.NsecToTimespec(int64(napTime))), nil) }
