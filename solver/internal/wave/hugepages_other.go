//go:build !linux

package wave

func adviseHugePages([]byte) {}
