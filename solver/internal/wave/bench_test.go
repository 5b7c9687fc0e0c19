package wave

import (
	"fmt"
	"slices"
	"testing"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
)

// BenchmarkForward reports the time per node and step for each order, path and number of threads.
func BenchmarkForward(b *testing.B) {
	for _, m := range []mesh.Mesh{
		{ElementSize: 1.25, Order: 2, Elements: [3]int{16, 16, 26}, PMLElements: 5},
		{ElementSize: 2.5, Order: 4, Elements: [3]int{8, 8, 12}, PMLElements: 3},
	} {
		for _, path := range kernel.Available() {
			for _, threads := range []int{1, 2} {
				b.Run(fmt.Sprintf("order%d/%s/threads%d", m.Order, path, threads), func(b *testing.B) { benchmarkForward(b, m, path, threads, 160) })
			}
		}
	}
}

// BenchmarkSmall is short enough for an emulator to count its instructions. As on the paper's mesh, about half the nodes lie in the PML.
func BenchmarkSmall(b *testing.B) {
	for _, m := range []mesh.Mesh{
		{ElementSize: 1.25, Order: 2, Elements: [3]int{6, 6, 13}, PMLElements: 1},
		{ElementSize: 2.5, Order: 4, Elements: [3]int{4, 4, 6}, PMLElements: 1},
	} {
		for _, path := range kernel.Available() {
			b.Run(fmt.Sprintf("order%d/%s", m.Order, path), func(b *testing.B) { benchmarkForward(b, m, path, 1, 6) })
		}
	}
}

func benchmarkForward(b *testing.B, m mesh.Mesh, path kernel.Path, threads, steps int) {
	scheme := Scheme{Mesh: m, PML: PML{Alpha: 5, Beta: 400, Exponent: 2}, TimeStep: 5e-4, Steps: steps, Path: path}
	decomposition, _ := partition.Best(m, 1, threads)
	solver, err := New(Config{Scheme: scheme, Decomposition: decomposition})
	if err != nil {
		b.Fatal(err)
	}
	defer solver.Close()
	modulus := slices.Repeat([]float64{80e6}, m.BoxNodes())
	solver.SetMaterial(modulus, modulus, slices.Repeat([]float64{2000}, m.BoxNodes()))
	shot := Shot{Load: mesh.Channel{{X: 9, Y: 9, Component: 2, Weight: 1}}, Pulse: slices.Repeat([]float64{1}, 2*scheme.Steps+1), Stride: 1}
	for b.Loop() {
		if _, err := solver.Forward(b.Context(), shot, false); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*scheme.Steps*m.AllNodes()), "ns/node-step")
}
