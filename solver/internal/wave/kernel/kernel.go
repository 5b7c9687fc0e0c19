// Package kernel holds the inner loops of the wave solver: generated assembly for AVX-512, AVX2 and NEON,
// and the portable Go that specifies it. Package cell describes the data.
package kernel

//go:generate go -C ../../../../hack/tools/kernelgen run . -dir ../../../solver/internal

import (
	"fmt"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// Float is a precision of the wavefield.
type Float interface{ float32 | float64 }

// Path names an implementation of the kernels.
type Path string

// The paths, fastest first.
const (
	AVX512 Path = "avx512"
	AVX2   Path = "avx2"
	NEON   Path = "neon"
	Go     Path = "go"
)

// The paths in float64. Checks are their only use, so AVX-512 has none.
const (
	AVX2Double Path = "avx2-double"
	NEONDouble Path = "neon-double"
)

// InDouble is the fastest way to compute in float64 with the given paths.
func InDouble(paths []Path) Path {
	switch {
	case slices.Contains(paths, AVX2):
		return AVX2Double
	case slices.Contains(paths, NEON):
		return NEONDouble
	}
	return Go
}

// Lanes is the number of values in one of the path's vectors.
func (p Path) Lanes() int {
	if p == AVX2Double || p == NEONDouble {
		return 4
	}
	return lanes
}

// Set is the kernels for one path, order and precision. The assembly checks no bounds.
type Set[T Float] struct {
	// Stress fills the cell's Point records from the wavefield.
	Stress func(memory []T, args *cell.Args)

	// Tilt goes between Stress and Advance if the cell has Slopes. It finds the flux through the sloping levels of the mesh.
	Tilt func(memory []T, args *cell.Args)

	// Advance takes the divergence of the stress, and updates the wavefield at the cell's nodes.
	// It needs the stress of the chunk below as well.
	Advance func(memory []T, args *cell.Args)

	// Correlate adds the products of the halves of each pair in the Point records to the gradient.
	// The records must come from Stress with λ = 0 and μ = 1.
	Correlate func(memory []T, args *cell.Args)

	Blend func(memory []T, args *cell.Blend)

	// Keep copies half 0 of each pair to consecutive vectors.
	Keep func(memory []T, args *cell.Run)

	// Sum adds half 0 of each pair to half 0 of the target's, and that in turn to its half 1. Both decay first.
	Sum func(memory []T, args *cell.Run)
}

// Available lists the paths that this processor can run in single precision, fastest first.
func Available() []Path { return append(vectorPaths(), Go) }

// StartingAt drops the paths that are faster than the wanted one, or none if that is empty.
// The slower ones stay for what it cannot do, as AVX-512 cannot compute in float64.
func StartingAt(paths []Path, wanted Path) ([]Path, error) {
	first := slices.Index(paths, wanted)
	if first < 0 && wanted != "" {
		return nil, fmt.Errorf("this processor has the kernels %v, not %q", paths, wanted)
	}
	return paths[max(first, 0):], nil
}

// New returns the kernels of a path. Only Go serves both precisions.
func New[T Float](path Path, order int) (Set[T], error) {
	if path == Go {
		return newPortable[T](order).set(), nil
	}
	if !slices.Contains(Available(), path) && path != InDouble(Available()) {
		return Set[T]{}, fmt.Errorf("this processor cannot run the %q kernels; it has %v", path, Available())
	}
	set, ok := vectorSet(path, order).(Set[T])
	if !ok {
		return Set[T]{}, fmt.Errorf("the %s kernels do not compute in this precision", path)
	}
	return set, nil
}
