package setup

import (
	"cmp"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// The limits of a material. They span foam to diamond, and catch a value given in the wrong unit.
const (
	minModulusMPa, maxModulusMPa = 1e-3, 1e6
	minDensity, maxDensity       = 10, 25000
)

func (s *Setup) checkModels() error {
	if err := s.checkModel("initialModel", s.Initial); err != nil {
		return err
	}
	s.slowest = material.Span(s.Initial, problem.Vs)[0]
	if a := s.Attenuation; a != nil {
		if err := cmp.Or(between("attenuation.q", a.Q, 3, 1e4), optionalRange("attenuation.band", a.Band)); err != nil {
			return err
		}
		if a.Band[1] > 0 && a.Band[0] == 0 {
			return problem.Invalid("attenuation.band", "must start above 0 Hz")
		}
	}
	if s.Synthetic == nil {
		return nil
	}
	const noise = "observations.synthetic.noise"
	if s.Synthetic.NoiseLevel != 0 && s.Synthetic.NoiseBandLevel != 0 {
		return problem.Invalid(noise, "give bandLevel or level, not both")
	}
	return cmp.Or(s.checkModel("observations.synthetic.model", s.Synthetic.Model),
		between(noise+".level", s.Synthetic.NoiseLevel, 0, 1), between(noise+".bandLevel", s.Synthetic.NoiseBandLevel, 0, 1))
}

func (s *Setup) checkModel(field string, m problem.Model) error {
	if err := oneOf(field, "layers, profile, file and fromRun", len(m.Layers) > 0, len(m.Profile) > 0, m.Grid != nil); err != nil {
		return err
	}
	if len(m.Layers) > 0 && m.Layers[0].Depth != 0 {
		return problem.Invalid(field+".layers[0].top", "must be 0, not %g", m.Layers[0].Depth)
	}
	return cmp.Or(
		checkLevels(field+".layers", "top", m.Layers), checkLevels(field+".profile", "depth", m.Profile), s.checkGrid(field+".file", m.Grid),
		each(field+".inclusions", m.Inclusions, func(field string, _ int, inclusion problem.Inclusion) error {
			for axis, radius := range inclusion.Radii {
				if err := cmp.Or(positive(field+".radii", radius), between(field+".center", inclusion.Center[axis], -1e9, 1e9)); err != nil {
					return err
				}
			}
			if inclusion.Center[2]+inclusion.Radii[2] < 0 {
				s.warn("spec.%s lies above the surface; depth is positive down", field)
			}
			return checkMaterial(field, inclusion.Material)
		}),
		each(field+".voids", m.Voids, s.checkVoid))
}

func (s *Setup) checkVoid(field string, _ int, void problem.Void) error {
	for axis, radius := range void.Radii {
		if err := cmp.Or(positive(field+".radii", radius), between(field+".center", void.Center[axis], -1e9, 1e9)); err != nil {
			return err
		}
	}
	if void.Center[2] <= void.Radii[2] {
		return problem.Invalid(field, "has no roof: its center's depth must be more than its radius in depth, %g m", void.Radii[2])
	}
	if apart := s.Mesh.ElementSize / float64(s.Mesh.Order); slices.Min(void.Radii[:]) < apart {
		s.warn("spec.%s has a radius of less than the %.3g m between nodes, so the mesh hardly holds it", field, apart)
	}
	return nil
}

func checkLevels(field, depth string, levels []problem.Level) error {
	return each(field, levels, func(field string, k int, level problem.Level) error {
		if k > 0 && level.Depth <= levels[k-1].Depth {
			return problem.Invalid(field+"."+depth, "must be deeper than the one before, at %g m", levels[k-1].Depth)
		}
		return cmp.Or(between(field+"."+depth, level.Depth, 0, 1e7), checkMaterial(field, level.Material))
	})
}

func plausible(m problem.Material) bool {
	return m.Density >= minDensity && m.Density <= maxDensity && m.Lambda >= 0 && m.Lambda <= maxModulusMPa*material.MPa &&
		m.Mu >= minModulusMPa*material.MPa && m.Mu <= maxModulusMPa*material.MPa
}

func checkMaterial(field string, m problem.Material) error {
	return cmp.Or(between(field+".density", m.Density, minDensity, maxDensity),
		between(field+".muMPa", m.Mu/material.MPa, minModulusMPa, maxModulusMPa),
		between(field+".lambdaMPa", m.Lambda/material.MPa, 0, maxModulusMPa))
}

func (s *Setup) checkGrid(field string, g *problem.Grid) error {
	if g == nil {
		return nil
	}
	box := [3]problem.Range{s.Domain.X, s.Domain.Y, {0, s.Domain.Depth}}
	for axis, positions := range [3][]float64{g.X, g.Y, g.Depth} {
		if err := checkAxis(field, axis, positions); err != nil {
			return err
		}
		if last := positions[len(positions)-1]; len(positions) > 1 && (last < box[axis][0] || positions[0] > box[axis][1]) {
			s.warn("spec.%s covers %s from %g to %g, none of which lies in the domain", field, axisNames[axis], positions[0], last)
		}
	}
	if n := len(g.X) * len(g.Y) * len(g.Depth); len(g.Lambda) != n || len(g.Mu) != n || len(g.Density) != n {
		return problem.Invalid(field, "lambda, mu and density must each have a value at all %d points", n)
	}
	for k := range g.Mu {
		if m := g.At(k); !plausible(m) {
			return problem.Invalid(field, "at x = %g, y = %g, depth %g the material is impossible: λ = %g Pa, μ = %g Pa, density %g kg/m³",
				g.X[k%len(g.X)], g.Y[k/len(g.X)%len(g.Y)], g.Depth[k/len(g.X)/len(g.Y)], m.Lambda, m.Mu, m.Density)
		}
	}
	return nil
}
