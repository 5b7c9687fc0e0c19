//go:build linux && amd64

package main

import (
	"fmt"
	"strings"

	"github.com/terrafwi/terrafwi/solver/internal/parallel/engine"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// site is a variant of Lamb's problem. It is run as a manifest, and planned as a setup.
type site struct {
	halfWidth, depth, elementSize, pml float64
	order, shots                       int
	timeStep, duration                 float64
	heterogeneous, invertible, sloping bool
}

// The paper's mesh, and variants of it.
var (
	lamb      = site{halfWidth: 20, depth: 45, elementSize: 1.25, pml: 6.25, order: 2, shots: 1, timeStep: 0.001, duration: 0.45}
	tenTimes  = lamb.with(func(s *site) { s.halfWidth, s.depth, s.duration = 55, 78.75, 0.3 })
	order4    = lamb.with(func(s *site) { s.order, s.elementSize, s.pml, s.timeStep, s.duration = 4, 2.5, 7.5, 0.0009, 0.27 })
	fewSteps  = lamb.with(func(s *site) { s.duration = 0.008 })
	layered   = lamb.with(func(s *site) { s.heterogeneous = true })
	sloping   = lamb.with(func(s *site) { s.sloping = true })
	inverted  = lamb.with(func(s *site) { s.invertible = true })
	manyShots = site{halfWidth: 10, depth: 25, elementSize: 2.5, pml: 7.5, order: 2, shots: 16, timeStep: 0.002, duration: 0.9}
)

func (s site) with(edit func(*site)) site {
	edit(&s)
	return s
}

func (s site) manifest() string {
	var text strings.Builder
	add := func(format string, args ...any) { fmt.Fprintf(&text, format+"\n", args...) }
	add("apiVersion: terrafwi.io/v1alpha1\nkind: InversionRun\nmetadata: {name: bench}\nspec:")
	add("  domain: {xRange: [-%[1]g, %[1]g], yRange: [-%[1]g, %[1]g], depth: %g, elementSize: %g, order: %d, pml: {thickness: %g, alpha: 5, beta: 400}}",
		s.halfWidth, s.depth, s.elementSize, s.order, s.pml)
	add("  initialModel:\n    layers:\n      - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}")
	if s.heterogeneous {
		add("      - {top: 12, lambdaMPa: 101.25, muMPa: 101.25, density: 2100}")
		add("    inclusions: [{center: [7.5, 0, 12], radii: [7.5, 5, 5.5], lambdaMPa: 156.8, muMPa: 156.8, density: 2200}]")
	}
	if s.sloping { // along both axes, so that no cell of the box is level
		add("  topography: {points: [[-%[1]g, -%[1]g, 0], [%[1]g, -%[1]g, 8], [-%[1]g, %[1]g, 6], [%[1]g, %[1]g, 14]]}", s.halfWidth)
	}
	add("  pulses: [{name: p20, preset: p20}]\n  shots:")
	for k := range s.shots {
		add("    - {name: s%d, point: {at: [%d, 0], force: 1000}}", k, k-s.shots/2)
	}
	add("  receivers: {points: [[5, 0], [10, 0], [10, 10], [-7.5, 7.5], [-10, 2.5]]}")
	add("  continuation: [{pulse: p20, duration: %g, iterations: 1}]\n  solver: {timeStep: %g}", s.duration, s.timeStep)
	if s.invertible {
		add("  optimizer: {bounds: {lambdaMPa: [40, 170], muMPa: [40, 170]}}")
		add("  observations: {synthetic: {refinement: 1, model: {layers: [{top: 0, lambdaMPa: 90, muMPa: 90, density: 2000}]}}}")
	}
	return text.String()
}

// setup leaves out heterogeneity.
func (s site) setup() *setup.Setup {
	uniform := func(modulus float64) problem.Model {
		return problem.Model{Layers: []problem.Level{{Material: problem.Material{Lambda: modulus, Mu: modulus, Density: 2000}}}}
	}
	width := problem.Range{-s.halfWidth, s.halfWidth}
	p := problem.Problem{
		Domain: problem.Domain{X: width, Y: width, Depth: s.depth, ElementSize: s.elementSize, Order: s.order,
			PML: problem.PML{Thickness: s.pml, Alpha: 5, Beta: 400, Exponent: 2}},
		Initial:   uniform(80e6),
		Receivers: problem.Receivers{Points: [][2]float64{{5, 0}, {10, 0}, {10, 10}, {-7.5, 7.5}, {-10, 2.5}}},
		Stages:    []problem.Stage{{Pulse: problem.Pulse{Name: "p20", Gaussian: &problem.Gaussian{Center: 0.11, Width: 0.0374}}, Duration: s.duration, Iterations: 1}},
		Optimizer: problem.Optimizer{Parameters: []problem.Parameter{problem.Lambda, problem.Mu}, HistorySize: 15, Preconditioner: problem.Illumination},
		TimeStep:  s.timeStep,
	}
	for k := range s.shots {
		p.Shots = append(p.Shots, problem.Shot{Name: fmt.Sprint("s", k), Point: &problem.Point{At: [2]float64{float64(k - s.shots/2), 0}, Force: 1000}})
	}
	if s.sloping {
		p.Domain.Surface = &problem.Surface{X: width[:], Y: width[:], Elevation: []float64{0, 8, 6, 14}}
	}
	if s.invertible {
		p.Optimizer.Bounds[problem.Lambda], p.Optimizer.Bounds[problem.Mu] = problem.Range{40, 170}, problem.Range{40, 170}
		p.Synthetic = &problem.Synthetic{Model: uniform(90e6), Refinement: 1}
	}
	ready, err := setup.New(p)
	must(err)
	return ready
}

func (s site) nodes() float64 { return float64(s.setup().Mesh.AllNodes()) }

// nodeSteps counts those that are swept.
func (s site) nodeSteps() float64 {
	ready := s.setup()
	job, err := engine.Plan(ready, 0, engine.Simulation, 1, resources(1, 1), 0)
	must(err)
	return s.nodes() * float64(job.Scheme.Steps) * engine.SweptShare(ready, job)
}
