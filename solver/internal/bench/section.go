//go:build linux && amd64

package main

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/field/sectional"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
)

// section images a line of 24 geophones and 7 shots, between two of the paper's forward cases.
func (b *bench) section(records string) {
	if records == "" {
		channel := madeup.Varied(0)
		channel.Line(24, 7)
		records = recorded("channel", channel)
	}
	before, u, after := b.simulate(lamb, threads), b.image(records), b.simulate(lamb, threads)
	b.add("A section from files to report, CPU seconds", u.cpu)
	b.add("The same, in forward cases", 2*u.cpu/(before.cpu+after.cpu))
	b.add("Its CPU time over its time by the clock", u.cpu/u.seconds)
	b.add("Its peak memory, MB", u.bytes/1e6)

	const singleOverDouble = 2
	limit := peakFlops(kernel.Available()[0]) / singleOverDouble
	b.add("The factorisation's share of the float64 FMA limit, %", 100*factorisationFlops()/limit)
}

// factorisationFlops is the rate on all threads, for a mesh like that line's at the top of its band. The time includes the assembly.
func factorisationFlops() float64 {
	const wavenumbers = 12
	mesh := sectional.NewMesh(sectional.Design{
		X: stats.Range{0, 56}, Width: 2.5, Deep: 7, Longest: 14, Elevation: func(float64) float64 { return 0 },
		Edges: func(stats.Range) []float64 { return []float64{0, 1.2, 3, 5.5, 9, 13, 18} },
	})
	load := []sectional.Load{{{X: 20, Vector: [3]float64{2: 1}}}}
	survey := sectional.Survey{Sources: load, Sensors: load, Frequency: 45, Damping: 3, Reference: 20}
	for k := range wavenumbers {
		survey.Wavenumbers = append(survey.Wavenumbers, sectional.Wavenumber{Value: complex(0.1, 0.1) * complex(math.Sqrt(float64(k)), 0), Weight: 1})
	}
	soil := sectional.Material{Loss: 0.015}
	soil.Moduli = [...]float64{sectional.Areal: 2e8, sectional.C13: 1.3e8, sectional.C33: 2.7e8, sectional.C66: 7e7, sectional.C55: 7e7, sectional.Density: 1800}
	ground := make([]sectional.Column, mesh.Columns())
	for n := range ground {
		for range mesh.Cells(n) {
			ground[n].Cells = append(ground[n].Cells, soil)
		}
	}
	solver, workspaces := sectional.NewSolver(mesh, survey), make([]sectional.Workspace, threads)
	return threads * 2 * float64(solver.MultiplyAdds()) / together(func(thread int) { solver.Solve(&workspaces[thread], ground, nil) })
}
