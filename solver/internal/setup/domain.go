package setup

import (
	"cmp"
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func (s *Setup) checkDomain() error {
	d := s.Domain
	if d.Order != 2 && d.Order != 4 {
		return problem.Invalid("domain.order", "must be 2 or 4, not %d", d.Order)
	}
	if err := cmp.Or(
		wide("domain.xRange", d.X), wide("domain.yRange", d.Y),
		positive("domain.depth", d.Depth), positive("domain.elementSize", d.ElementSize),
		between("domain.pml.alpha", d.PML.Alpha, 0, 100), between("domain.pml.beta", d.PML.Beta, 0, 1e9),
		between("domain.pml.exponent", float64(d.PML.Exponent), 1, 4), between("domain.shotMargin", d.ShotMargin, 0, 1e6),
	); err != nil {
		return err
	}
	thickness := cmp.Or(d.PML.Thickness, map[int]float64{2: 5, 4: 3}[d.Order]*d.ElementSize)
	lengths := [3]float64{d.X[1] - d.X[0], d.Y[1] - d.Y[0], d.Depth}
	if err := cmp.Or(positive("domain.pml.thickness", thickness), checkSize("domain.elementSize", lengths, thickness, d.ElementSize, d.Order)); err != nil {
		return err
	}

	s.Mesh = mesh.Mesh{Origin: [3]float64{d.X[0], d.Y[0]}, ElementSize: d.ElementSize, Order: d.Order}
	var err error
	for axis, name := range [3]string{"domain.xRange", "domain.yRange", "domain.depth"} {
		if s.Mesh.Elements[axis], err = wholeElements(name, lengths[axis], d.ElementSize); err != nil {
			return err
		}
	}
	if s.Mesh.PMLElements, err = wholeElements("domain.pml.thickness", thickness, d.ElementSize); err != nil {
		return err
	}
	// A thinner layer reflects much, and grows unstable in long runs.
	if least := 4 / d.Order; s.Mesh.PMLElements < least || s.Mesh.PMLElements > MaxPMLElements {
		return problem.Invalid("domain.pml.thickness", "must be from %d to %d elements (%g to %g m), not %g m",
			least, MaxPMLElements, float64(least)*d.ElementSize, MaxPMLElements*d.ElementSize, thickness)
	}
	if s.Synthetic == nil {
		return nil
	}
	const field = "observations.synthetic.refinement"
	refinement := float64(s.Synthetic.Refinement)
	return cmp.Or(between(field, refinement, 1, 4), checkSize(field, lengths, thickness, d.ElementSize/refinement, d.Order))
}

// checkSize counts in floats, since absurd sizes overflow an int.
func checkSize(field string, lengths [3]float64, thickness, elementSize float64, order int) error {
	nodes, longest := 1.0, 0.0
	for axis, sides := range [3]float64{2, 2, 1} {
		elements := (lengths[axis] + sides*thickness) / elementSize
		nodes, longest = nodes*(elements*float64(order)+1), max(longest, elements)
	}
	if nodes > MaxNodes || longest > MaxAxisElements+0.5 {
		return problem.Invalid(field, "elements of %g m make a mesh of %.3g nodes, with %.0f elements along its longest side, the PML's included; the limits are %.0e and %d",
			elementSize, nodes, longest, MaxNodes, MaxAxisElements)
	}
	return nil
}

func wholeElements(field string, length, elementSize float64) (int, error) {
	count := length / elementSize
	if whole := math.Round(count); whole >= 1 && math.Abs(count-whole) < 1e-6 {
		return int(whole), nil
	}
	return 0, problem.Invalid(field, "%g m is not a whole number of elements of domain.elementSize %g m; %.10g m would be",
		length, elementSize, math.Ceil(count)*elementSize)
}

// checkInside checks that a point lies on the domain's surface.
func (s *Setup) checkInside(field string, at [2]float64) error {
	for axis, r := range [2]problem.Range{s.Domain.X, s.Domain.Y} {
		if !(at[axis] >= r[0]-rounding && at[axis] <= r[1]+rounding) {
			return problem.Invalid(field, "(%g, %g) lies outside the domain, whose x is in %v and y in %v", at[0], at[1], s.Domain.X, s.Domain.Y)
		}
	}
	return nil
}

func (s *Setup) checkDepth(field string, depth float64) error {
	if depth >= -rounding && depth <= s.Domain.Depth+rounding {
		return nil
	}
	return problem.Invalid(field, "a depth of %g m lies outside the domain, which reaches from the surface down to %g m", depth, s.Domain.Depth)
}

func (s *Setup) checkRectangle(field string, x, y problem.Range) error {
	return cmp.Or(ordered(field+".xRange", x), ordered(field+".yRange", y),
		s.checkInside(field, [2]float64{x[0], y[0]}), s.checkInside(field, [2]float64{x[1], y[1]}))
}
