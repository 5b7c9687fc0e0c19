//go:build !amd64

package kernel

func vectorPaths() []Path { return nil }

func vectorSet(Path, int) Set[float32] { return Set[float32]{} }

// FlushDenormals does nothing here: only x86 processors are much slower on denormal numbers.
func FlushDenormals() (restore func()) { return func() {} }
