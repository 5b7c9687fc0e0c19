package derived

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// check finds the faults that the fit or the image could not bear. The solver checks the inversion's numbers itself.
func (d *Derived) check() error {
	e := d.Layers
	if len(e.Parts) == 0 {
		return errors.New("it lacks the layers")
	}
	if err := checkScales(e.Scales, e.Outdated); err != nil {
		return err
	}
	for k, part := range e.Parts {
		err := checkScales(part.Scales, e.Outdated)
		if err == nil {
			err = checkPart(part)
		}
		if err != nil {
			return fmt.Errorf("part %d: %w", k+1, err)
		}
	}
	if e.Finished() && e.Scales.Source == scales.Shots && (d.Inversion == nil || len(d.Inversion.Stages) == 0) {
		return errors.New("it lacks the inversion's stages")
	}
	return nil
}

func checkScales(s *scales.Scales, outdated bool) error {
	positive := func(r stats.Range) bool { return r[0] > 0 && r[1] >= r[0] }
	ordered := func(r [2]stats.Range) bool { return r[0].Span() >= 0 && r[1].Span() >= 0 }
	badPick := func(p dispersion.Pick) bool { return !(p.Frequency > 0 && p.Velocity > 0) }
	switch r := s.Relief; {
	case !positive(s.Band) || !positive(s.Wavelengths) || !positive(s.Offsets) || !(s.Slowest > 0 && s.Duration > 0 && s.Spacing > 0):
		return errors.New("the scales must be positive, with each lower limit first")
	case !ordered(s.Spread) || !ordered(s.Stations) || len(s.Receivers) == 0 && !outdated:
		return errors.New("the scales lack the stations")
	case len(s.Picks) == 0 || slices.ContainsFunc(slices.Concat(s.Picks, s.Deeper), badPick):
		return errors.New("the scales lack the dispersion curve")
	case !slices.Contains([]scales.Source{scales.Shots, scales.Dispersion, scales.Arrivals}, s.Source):
		return fmt.Errorf("the scales have the unknown source %q", s.Source)
	case r != nil && (len(r.Surface.Elevation) == 0 || len(r.Surface.Elevation) != len(r.Surface.X)*len(r.Surface.Y) || !(r.Cosine > 0)):
		return errors.New("the relief lacks its surface")
	}
	return nil
}

func checkPart(p *layers.Part) error {
	finished := p.Done == layers.StepCount()
	hasPosterior := finished || p.Best.Layers != nil // a section has it sooner
	switch {
	case p.Done < 0 || p.Done > layers.StepCount():
		return fmt.Errorf("stepsDone must be from 0 to %d, not %d", layers.StepCount(), p.Done)
	case hasPosterior && len(p.Ensemble) == 0:
		return errors.New("it lacks the ensemble")
	case !finished && p.Done > 0 && len(p.Candidates) == 0:
		return errors.New("it lacks the candidates")
	}
	models := slices.Concat(p.Candidates, p.Ensemble, p.Alternatives)
	if hasPosterior {
		models = append(models, p.Best)
	}
	if p.Section != nil {
		if p.Section.Section == nil {
			return errors.New("the unfinished section lacks its grid")
		}
		models = append(models, *p.Section)
	}
	if v := p.Volume; v != nil {
		if !v.Model.IsVolume() || v.Done < 0 || v.Done >= layers.VolumeStepCount() || len(p.Candidates) == 0 {
			return fmt.Errorf("the unfinished volume needs its grid, the candidates, and a stepsDone from 0 to %d", layers.VolumeStepCount()-1)
		}
		models = append(models, v.Model)
	}
	if p.Contradiction != nil {
		models = append(models, p.Contradiction.Free)
	}
	for _, d := range p.Dissent {
		models = append(models, d.Ground)
	}
	for _, m := range models {
		if err := checkModel(m); err != nil {
			return err
		}
	}
	return nil
}

func checkModel(m ground.Model) error {
	switch {
	case len(m.Layers) == 0:
		return errors.New("a model has no layers")
	case m.Relief != 0 && (m.Relief < 0 || m.Scales.Relief == nil):
		return errors.New("level layers lack their surface")
	case !slices.IsSorted(m.Knots[0]) || !slices.IsSorted(m.Knots[1]):
		return errors.New("a model's knots are out of order")
	}
	for k, l := range m.Layers {
		if !(l.Vs > 0 && l.Increase > 0 && l.Span.Span() > 0 && l.DryRatio > 0 && l.Density > 0 && l.Q > 0) {
			return fmt.Errorf("layer %d of a model needs a positive vs, increase, span, dryRatio, density and q", k+1)
		}
		if (l.Factors != nil || m.Section != nil) && len(l.Factors) != m.Columns() {
			return fmt.Errorf("layer %d of a model has %d factors for %d knots", k+1, len(l.Factors), m.Columns())
		}
	}
	for k, b := range m.Bodies {
		if !m.IsVolume() || !(slices.Min(b.Radii[:]) > 0 && b.Center[2] > 0 && math.Abs(b.Skew) < 1 && (b.Void || b.VsRatio > 0 && b.DensityRatio > 0)) {
			return fmt.Errorf("body %d of a model needs a volume, a positive depth, radii and ratios, and a skew between -1 and 1", k+1)
		}
	}
	return checkSection(m)
}

func checkSection(m ground.Model) error {
	s := m.Section
	badRow := func(factors []float64) bool { return len(factors) != m.Columns() || !(slices.Min(factors) > 0) }
	switch {
	case s == nil:
	case len(m.Knots[0]) < 2 || m.Knots[1] != nil && len(m.Knots[1]) < 2 || m.Relief != 0 || !(s.Highest > m.Scales.Band[0] && s.Highest <= m.Scales.Band[1]):
		return errors.New("a section needs two knots or more along each axis that has any, and a highest frequency within the band")
	case len(s.Factors) == 0 || len(s.Depths) != len(s.Factors)+1 || !slices.IsSorted(s.Depths) || slices.ContainsFunc(s.Factors, badRow):
		return errors.New("a section needs a positive factor at each knot, for each of its depths but the last")
	case s.Vp != nil && (len(s.Vp) != len(m.Layers) || slices.ContainsFunc(s.Vp, badRow)) || s.Water != nil && badRow(s.Water):
		return errors.New("a section's factors on Vp must be positive, with one at each knot for each layer, and likewise those on its water table")
	}
	return nil
}
