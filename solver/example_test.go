package solver_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// A slow push of 1 kN moves the surface 5 m away nearly as Boussinesq's static solution says: by 0.3 µm.
func ExamplePool_Simulate() {
	site := problem.Problem{
		Domain: problem.Domain{
			X: problem.Range{-5, 10}, Y: problem.Range{-5, 5}, Depth: 10, ElementSize: 2.5, Order: 2,
			PML: problem.PML{Alpha: 5, Exponent: 2},
		},
		Initial:   problem.Model{Layers: []problem.Level{{Material: problem.Material{Lambda: 80e6, Mu: 80e6, Density: 2000}}}},
		Shots:     []problem.Shot{{Name: "push", Point: &problem.Point{Force: 1000}}},
		Receivers: problem.Receivers{Points: [][2]float64{{5, 0}}, Components: []problem.Component{problem.Z}},
		Stages:    []problem.Stage{{Pulse: problem.Pulse{Name: "slow", Gaussian: &problem.Gaussian{Center: 0.3, Width: 0.1}}, Duration: 0.4}},
	}
	pool, err := solver.Join(solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer pool.Close()
	err = pool.Simulate(context.Background(), site, 0, func(gather solver.Gather) error {
		fmt.Printf("%.1f µm\n", 1e6*slices.Min(gather.Traces[0].Samples))
		return nil
	})
	if err != nil {
		log.Print(err)
	}
	// Output: -0.3 µm
}
