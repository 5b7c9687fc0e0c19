package setup

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
)

// A void's wall gains mass to stay stable, and the less of it the shorter the step. One in the fastest ground shortens it by a fifth.
const (
	lightestGround = 500 // kg/m³
	besideVoid     = 1.5 // on the stiffness
)

// BatchScheme takes the longest time step that suits the fastest node and divides the samples' interval. It also gives the steps per sample.
// The PML does not depend on the ground, so what it reflects drops out of a difference between two.
func BatchScheme(b *solves.Batch) (s wave.Scheme, stride int) {
	const (
		gentle   = 4 // in the place of betaScale, at which so thin a layer would reflect the slow waves
		contrast = 2 // asks for the whole shift, and hardly any drag: the solves are too short for the slower growth
	)
	s.Mesh = mesh.Mesh{Origin: b.Origin, ElementSize: b.ElementSize, Order: 2, Elements: b.Elements, PMLElements: b.PMLElements, Surface: b.Surface}
	s.PML = wave.PML{Alpha: 1, Beta: gentle * b.Absorbed / (float64(b.PMLElements) * b.ElementSize), Exponent: 2}.Stabilized(math.Inf(1), contrast)
	stiffest := 0.0
	for n, density := range b.Density {
		stiffness := s.Stiffness(b.Lambda[n], b.Mu[n]) / density
		if density < lightestGround {
			stiffness *= besideVoid
		}
		stiffest = max(stiffest, stiffness)
	}
	const fewestSteps = 4 // per sample, which is 12 in the shortest period
	stride = max(int(math.Ceil(b.Interval()/(margin*s.StableStep(stiffest)))), fewestSteps)
	s.TimeStep, s.Steps = b.Interval()/float64(stride), stride*(b.Samples()-1)
	return s, stride
}
