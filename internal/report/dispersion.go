package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// DrawDispersion lays a ground's modes over some dispersion images, in one figure or more. The ground may have no slabs.
func DrawDispersion(spectra []dispersion.Spectrum, g layered.Ground) []*figure.Figure {
	if g.Slabs == nil {
		return drawDispersion(spectra, nil)
	}
	return drawDispersion(spectra, []layeredGround{{layers: g.Slabs, frequency: g.Reference}})
}

// drawDispersion gives a single shot the modes of the part that it lies in.
func drawDispersion(spectra []dispersion.Spectrum, grounds []layeredGround) []*figure.Figure {
	band := stats.Empty()
	for _, s := range spectra {
		band = band.With(s.Frequencies[0]).With(s.Frequencies[1])
	}
	type kind struct {
		ground int
		love   bool
	}
	known, images := map[kind][]figure.Mode{}, make([]figure.Dispersed, len(spectra))
	for k, s := range spectra {
		part := slices.IndexFunc(grounds, func(l layeredGround) bool { return s.X != nil && l.x.Span() > 0 && l.x.Holds(*s.X) })
		own := kind{max(part, 0), s.Love}
		if known[own] == nil && grounds != nil {
			known[own] = grounds[own.ground].modes(band, s.Love)
		}
		images[k] = figure.Dispersed{Spectrum: s, Modes: known[own]}
	}
	return figure.Dispersion(images)
}

// modes has each from where it no longer leaks into the half-space. The limits are those of a part of the sample, since each takes time.
func (l layeredGround) modes(band stats.Range, love bool) (modes []figure.Mode) {
	const mostModes, frequencies, mostGrounds, leaking = 4, 44, 20, math.MaxInt32
	speed := func(p ground.Profile, frequency float64, mode int) float64 {
		slabs := slices.Clone(p)
		slabs[len(slabs)-1].Thickness = max(slabs[len(slabs)-1].Thickness, 1)
		reference := l.frequency
		if reference == 0 {
			reference = frequency
		}
		velocity, _ := layered.Ground{Slabs: slabs, Reference: reference}.Mode(frequency, love, mode, nil)
		return velocity
	}
	for n := range mostModes {
		var mode figure.Mode
		for _, frequency := range floats.LogSpan(make([]float64, frequencies), band[0], band[1]) {
			velocity := speed(l.layers, frequency, n)
			if velocity >= speed(l.layers, frequency, leaking) {
				continue
			}
			mode.Frequencies, mode.Velocities[0] = append(mode.Frequencies, frequency), append(mode.Velocities[0], velocity)
			if n < 2 && l.sample != nil {
				var others []float64
				for _, p := range stats.Evenly(l.sample, mostGrounds) {
					others = append(others, speed(p, frequency, n))
				}
				limits := stats.IntervalOf(others).With(velocity)
				mode.Velocities[1], mode.Velocities[2] = append(mode.Velocities[1], limits.Low), append(mode.Velocities[2], limits.High)
			}
		}
		modes = append(modes, mode)
	}
	return modes
}
