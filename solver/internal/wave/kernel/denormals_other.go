//go:build !amd64

package kernel

// FlushDenormals does nothing here: only x86 processors are much slower on denormal numbers.
func FlushDenormals() Mode { return Mode{} }

// Mode stands for a thread's treatment of denormal numbers.
type Mode struct{}

// Restore undoes FlushDenormals.
func (Mode) Restore() {}
