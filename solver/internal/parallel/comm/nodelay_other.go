//go:build !linux

package comm

func sendPromptly() {}
