package solves

import "github.com/terrafwi/terrafwi/solver/problem"

// Void is the material that stands for one in some ground. Its waves are as fast as the ground's, or as water's,
// so it asks for no finer mesh and no shorter time step.
func Void(ground problem.Material, flooded bool) problem.Material {
	const (
		left                       = 1e-4 // of the ground's moduli and density
		waterModulus, waterDensity = 2.2e9, 1000
	)
	if flooded { // in dry ground its water is no stiffer than that, which is still far stiffer than nothing
		vp2 := (ground.Lambda + 2*ground.Mu) / ground.Density
		return problem.Material{Lambda: min(waterModulus, waterDensity*vp2), Mu: left * ground.Mu, Density: waterDensity}
	}
	return problem.Material{Lambda: left * ground.Lambda, Mu: left * ground.Mu, Density: left * ground.Density}
}
