// Package wave solves the elastic wave equation on one rank's share of the mesh, forward and adjoint.
//
// The scheme is spectral elements with the hybrid PML and classical RK-4. Because the system is linear,
// two exact rearrangements apply. The PML's stress and histories are replaced by one filter per stretched
// axis, which has the same transfer function and fewer unknowns. And RK-4's quartic polynomial is split
// into two quadratics, each of which is one sweep that updates the wavefield in place.
package wave

import (
	"context"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
)

// Scheme is the discrete problem, and the kernels that solve it.
type Scheme struct {
	Mesh        mesh.Mesh
	PML         PML
	Attenuation Attenuation
	TimeStep    float64 // s
	Steps       int
	Double      bool
	Path        kernel.Path
}

// Chunks is the number of vectors of elements in depth, the bottom face included.
func (s Scheme) Chunks() int { return s.Mesh.AllElements(mesh.Depth)/s.Path.Lanes() + 1 }

// Config places a solver.
type Config struct {
	Scheme
	Decomposition partition.Decomposition
	Group         comm.Group // the ranks of Decomposition
	Tape          tape.Tape  // the zero Tape allows no adjoint solve

	// Tick, if set, is called after every time step, from one of the solver's threads.
	Tick func()
}

// Shot is one experiment.
type Shot struct {
	Load      mesh.Channel // N
	Pulse     []float64    // scales the load; a value for every half step, so 2·Steps + 1 of them
	Receivers []mesh.Channel
	Stride    int // time steps between recorded samples

	// Taylor drives the load as the adjoint's receivers are driven, which Adjoint needs to be exact next to the load.
	// The traces then differ from those of classical RK-4 by about (ωΔt)⁴/40.
	Taylor bool

	// Fastest is the highest Vp in the whole mesh, in m/s. With it, only the ground that matters to the receivers is swept.
	Fastest float64

	// Watch, if set, is called at each sample after the first, and may call Displacement. Such a shot cannot be recorded.
	Watch func(sample int)
}

// Response is one rank's share of a forward solve.
type Response struct {
	// Traces has the displacement at each receiver in metres, from t = 0. It is nil for those that do not
	// touch the rank's nodes. The shares of all ranks add up to the whole.
	Traces [][]float64

	// Energy is the rank's share of a measure of kinetic energy in the ground that is swept, at each of the EnergySamples.
	Energy [EnergySamples]float64
}

// Solver holds one rank's share of the wavefield. The ranks of a group make the same calls in the same order.
// After an error only Close may be called.
type Solver interface {
	// SetMaterial takes λ and μ in Pa and the density in kg/m³, on the rank's window.
	SetMaterial(lambda, mu, density []float64)

	// Move puts the box's lowest x, in metres, at another place under the surface.
	Move(x float64)

	// Forward runs a shot from rest. With record set, it keeps what Adjoint needs.
	Forward(ctx context.Context, shot Shot, record bool) (Response, error)

	// Displacement gives that of the nodes from low to high, in metres, with depth varying faster than x, and the component fastest.
	// The solver must be its group's only rank.
	Displacement(low, high [3]int, into []float32)

	// Adjoint adds to lambda and mu, on the rank's window, this rank's share of the derivative of
	// ∫ Σ residual·trace dt for the shot last recorded. The residuals have a value for every time step,
	// are needed only where Traces is not nil, and are overwritten. Their peak, over all ranks, must be positive.
	Adjoint(ctx context.Context, residuals [][]float64, peak float64, lambda, mu []float64) error

	Close()
}

// New allocates the memory that Footprint predicts.
func New(c Config) (Solver, error) {
	if c.Double {
		return newOnPath[float64](c)
	}
	return newOnPath[float32](c)
}
