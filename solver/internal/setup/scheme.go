package setup

import (
	"cmp"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/model/material"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// A derived β is betaScale·vp/thickness. The published PML has 400 /s at 346 m/s over 6.25 m.
const betaScale = 7.2

// deriveScheme settles the PML and the attenuation, which all stages share.
func (s *Setup) deriveScheme() error {
	s.scheme = wave.Scheme{Mesh: s.Mesh, Double: s.Double}
	q := math.Inf(1)
	if a := s.Attenuation; a != nil {
		highest := slices.MaxFunc(s.Stages, func(a, b Stage) int { return cmp.Compare(a.Highest, b.Highest) }).Highest
		band := cmp.Or(a.Band, problem.Range{s.Stages[0].Highest / 6, 1.5 * highest})
		q, s.scheme.Attenuation = a.Q, wave.ConstantQ(a.Q, band[0], band[1])
	}
	// A given β asks for the published layer, whose results must not change.
	given := s.Domain.PML
	s.scheme.PML = wave.PML{Alpha: given.Alpha, Beta: given.Beta, Exponent: given.Exponent}
	if given.Beta == 0 {
		thickness := float64(s.Mesh.PMLElements) * s.Mesh.ElementSize
		s.scheme.PML.Beta = betaScale * material.Span(s.Initial, problem.Vp)[1] / thickness
		s.scheme.PML = s.scheme.PML.Stabilized(q, s.contrast())
	}
	return nil
}

// contrast is the largest ratio of two speeds of one kind, or of two densities, that the ground may come to have.
func (s *Setup) contrast() float64 {
	of := func(m problem.Model) float64 {
		ratio := func(r problem.Range) float64 { return r[1] / r[0] }
		return max(ratio(material.Span(m, problem.Vs)), ratio(material.Span(m, problem.Vp)), ratio(densities(m)))
	}
	contrast := of(s.Initial)
	if s.Observed() {
		contrast *= math.Sqrt(stiffest / softest) // as far as the derived bounds let it wander
	}
	if s.Synthetic != nil {
		contrast = max(contrast, of(s.Synthetic.Model))
	}
	return contrast
}
