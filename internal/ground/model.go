// Package ground is what a fit solves for: layers, their unknowns, and how likely each ground is before the records are seen.
package ground

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Model is layers whose depths and speeds may vary sideways. It is given in columns, and interpolated between them.
type Model struct {
	Scales *scales.Scales // of the survey that it is for

	Layers      []Layer
	WaterTable  float64 // m; 0 if the ground is dry
	SaturatedVp float64 // m/s: the least speed of compression waves under the water table

	// Knots are the x and y of the columns.
	Knots Knots

	// Relief is set for layers that lie level under a sloping surface, as under an embankment, and then there are no Knots.
	// It is the surface's height over the lowest station, in metres. Their tops and the water table count from that station.
	Relief float64

	// Section is set if the Knots lie close, along a line or over an area, so that waves scatter between them.
	Section *Section

	// Bodies are a volume's. They have no part in its profiles.
	Bodies []Body

	// Profiles, if set, are the columns themselves, and take the place of the layers. Such a model has no unknowns.
	Profiles []Profile
}

// Layer reaches from its top to the next layer's.
type Layer struct {
	Top float64 // m

	// Vs grows exponentially with depth, wherever the layer's top and bottom lie.
	Vs       float64     // m/s, in the middle of Span
	Increase float64     // the factor by which it grows over Span
	Span     stats.Range // m

	DryRatio float64 // Vp/Vs above the water table
	Density  float64 // kg/m³
	Q        float64

	// Factors multiply Top and Vs at each knot, with x varying fastest.
	Factors [][2]float64

	Known KnownLayer

	depth, step distribution // the prior of ln Top, and of the change in ln Vs there; zero for the usual one
}

// Clone returns a model that shares no layers with this one.
func (m Model) Clone() Model {
	m.Layers = slices.Clone(m.Layers)
	for k := range m.Layers {
		m.Layers[k].Factors = slices.Clone(m.Layers[k].Factors)
	}
	m.Section, m.Bodies = m.Section.clone(), slices.Clone(m.Bodies)
	return m
}

// LayersAt returns the layers under a place, without factors.
func (m Model) LayersAt(at fieldsurvey.Point) []Layer { return m.blended(m.Around(at)) }

func (m Model) blended(shares []Share) []Layer {
	const thinnest = 1.01 // a layer's bottom over its top, where limits let two tops cross
	layers := slices.Clone(m.Layers)
	for k := range layers {
		l := &layers[k]
		if l.Factors != nil {
			factors := l.factorsAt(shares)
			l.Top *= factors[top]
			l.Vs *= factors[vs]
			l.Factors = nil
		}
		if k > 0 {
			l.Top = max(l.Top+m.cover(shares), thinnest*layers[k-1].Top)
		}
	}
	return layers
}

func (l Layer) factorsAt(shares []Share) (factors [2]float64) {
	if l.Factors == nil {
		return [2]float64{1, 1}
	}
	for _, s := range shares {
		factors[top] += s.Weight * l.Factors[s.Column][top]
		factors[vs] += s.Weight * l.Factors[s.Column][vs]
	}
	return factors
}

// Bottom is where one of some layers ends. The last is uniform from half the longest wavelength below its top.
func (m Model) Bottom(layers []Layer, k int) float64 {
	if k+1 < len(layers) {
		return layers[k+1].Top
	}
	return layers[k].Top + m.Scales.Seen()[1]/2
}

// VsAt is in m/s.
func (l Layer) VsAt(depth float64) float64 {
	return l.Vs * math.Pow(l.Increase, (depth-l.Span[0])/l.Span.Span()-0.5)
}

// over describes the same speeds by another Span.
func (l Layer) over(span stats.Range) Layer {
	described := l
	described.Vs = l.VsAt((span[0] + span[1]) / 2)
	described.Increase = l.VsAt(span[1]) / l.VsAt(span[0])
	described.Span = span
	return described
}

// ProfileAt is the ground under a place.
func (m Model) ProfileAt(at fieldsurvey.Point) Profile { return m.profile(m.Around(at)) }

// Column is the ground in one of the model's columns.
func (m Model) Column(column int) Profile {
	if m.Profiles != nil {
		return m.Profiles[column]
	}
	return m.profile([]Share{{column, 1}})
}

// profile has a slab for each layer. The water table and the depths of a section's grid cut them further.
func (m Model) profile(shares []Share) Profile {
	layers, grid := m.blended(shares), m.gridAt(shares)
	water := m.waterTable(layers, shares)
	cuts := []float64{water}
	if grid.depths != nil {
		place, _ := slices.BinarySearch(grid.depths, water)
		cuts = slices.Concat(grid.depths[:place], cuts, grid.depths[place:])
	}
	slabs := make(Profile, 0, len(layers)+len(cuts))
	for k, l := range layers {
		vsAt := func(depth float64) float64 {
			return l.VsAt(depth) * math.Exp(grid.within(l).log(depth))
		}
		ofVp := 1.0
		if m.Section != nil && m.Section.Vp != nil {
			ofVp = mean(m.Section.Vp[k], shares)
		}
		top, bottom, topVs := l.Top, m.Bottom(layers, k), vsAt(l.Top)
		addDownTo := func(depth float64) {
			slab := layered.Slab{Thickness: depth - top, Vs: [2]float64{topVs, vsAt(depth)}, Density: l.Density, Q: l.Q}
			for end, vs := range slab.Vs {
				slab.Vp[end] = l.DryRatio * vs
				if top >= water {
					slab.Vp[end] = max(slab.Vp[end], m.SaturatedVp)
				}
				if ofVp != 1 {
					slab.Vp[end] = max(ofVp*slab.Vp[end], leastDryRatio*vs)
				}
			}
			slabs, top, topVs = append(slabs, slab), depth, slab.Vs[1]
		}
		for _, cut := range cuts {
			if top < cut && cut < bottom {
				addDownTo(cut)
			}
		}
		addDownTo(bottom)
	}
	return slabs
}

func (m Model) waterAt(shares []Share) float64 {
	if m.Section != nil && m.Section.Water != nil {
		return m.WaterTable * mean(m.Section.Water, shares)
	}
	return m.WaterTable + m.cover(shares)
}

// leastDryRatio is the Vp/Vs at which λ is 0.
const leastDryRatio = math.Sqrt2

// waterTable is infinite in dry ground. It keeps off the layers' tops, since a slab needs some thickness.
func (m Model) waterTable(layers []Layer, shares []Share) float64 {
	const gap = 1e-3 // of the depth
	if m.WaterTable == 0 {
		return math.Inf(1)
	}
	water := m.waterAt(shares)
	for _, l := range layers {
		if math.Abs(water-l.Top) < gap*l.Top {
			water = (1 + gap) * l.Top
		}
	}
	return water
}
