//go:build !linux

package comm

func yieldCore() {}
