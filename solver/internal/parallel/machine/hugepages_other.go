//go:build !linux

package machine

// AdviseHugePages does nothing but on Linux.
func AdviseHugePages[T byte | float64]([]T) {}
