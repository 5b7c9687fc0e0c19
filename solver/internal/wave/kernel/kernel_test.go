package kernel

import "testing"

func TestDouble_keepsVectorKernelsUnlessGoIsAskedFor(t *testing.T) {
	for wanted, want := range map[Path]Path{"": AVX2Double, AVX512: AVX2Double, AVX2: AVX2Double, Go: Go} {
		paths, err := StartingAt([]Path{AVX512, AVX2, Go}, wanted)
		if got := InDouble(paths); err != nil || got != want || (wanted != "" && paths[0] != wanted) {
			t.Errorf("asked for %q: got %v, in double %s, and the error %v", wanted, paths, got, err)
		}
	}
	if _, err := StartingAt([]Path{AVX2, Go}, AVX512); err == nil {
		t.Error("kernels that the processor lacks were accepted")
	}
}
