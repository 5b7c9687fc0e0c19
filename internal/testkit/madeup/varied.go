package madeup

import (
	"math"
	"math/rand/v2"
)

// Fill takes the place of the ground from the surface down to a depth, on one side of an edge. Lengths are in metres.
type Fill struct {
	Edge, Depth float64
	Side        float64 // 1 if it lies beyond the edge, and −1 if before it
	Factor      float64 // on the first layer's speeds
}

// Varied draws a line of 24 geophones over ground that changes along it, and not across it. Every fourth seed is a levee.
func Varied(seed uint64) Site {
	d := dice{rand.New(rand.NewPCG(seed, 24))}
	kinds := []string{"channel", "fault", "culvert", "pinnacle", "fill", "dipping rock"}
	s := Site{Kind: kinds[(seed-seed/4)%6], Seed: seed, Q: d.between(12, 35), Spacing: []float64{1, 1.5, 2, 3}[d.IntN(4)], Noise: d.between(0.03, 0.3)}
	if seed%4 == 3 {
		s.Kind, s.Spacing = "levee", d.between(1, 1.4)
	}
	s.Line(24, 5+d.IntN(3))
	depth, length := s.scoredDepth(), s.Receivers[len(s.Receivers)-1][0]
	soil, middle := d.between(130, 220), length*d.between(0.35, 0.65)
	s.Layers = []Layer{d.soil(0, soil), d.soil(depth*d.between(0.22, 0.4), soil*d.between(1.5, 2))}
	second := &s.Layers[1]
	switch s.Kind {
	case "channel":
		second.Shift = hump(middle, length*d.between(0.25, 0.45), depth*d.between(0.25, 0.42))
	case "fault":
		throw := math.Copysign(depth*d.between(0.15, 0.3), d.NormFloat64())
		second.Shift = func(x float64) float64 { return max(math.Copysign(throw, throw*(x-middle)), 0) }
	case "culvert":
		radius := s.Spacing * d.between(0.6, 1)
		second.Top = depth * d.between(0.6, 0.8)
		s.Bodies = []Body{{
			Center: [3]float64{middle, 0, radius + s.Spacing*d.between(0.4, 1)}, Radii: [3]float64{radius * d.between(1, 1.4), 1e3, radius},
			Factor: []float64{d.between(0.55, 0.7), d.between(1.5, 1.9)}[d.IntN(2)],
		}}
	case "pinnacle":
		second.Top, second.Vs = depth*d.between(0.55, 0.75), soil*d.between(2, 2.6)
		second.Shift = hump(middle, length*d.between(0.18, 0.3), -second.Top*d.between(0.45, 0.65))
	case "fill":
		second.Top = depth * d.between(0.55, 0.8)
		s.Fill = &Fill{Edge: middle, Depth: depth * d.between(0.2, 0.4), Side: math.Copysign(1, d.NormFloat64()), Factor: d.between(0.65, 0.8)}
	case "dipping rock":
		fall := math.Copysign(depth*d.between(0.25, 0.45), d.NormFloat64())
		second.Top, second.Vs = depth*d.between(0.45, 0.6), soil*d.between(2, 2.6)
		second.Shift = func(x float64) float64 { return fall * (min(max(x/length, -0.2), 1.2) - 0.5) }
	case "levee":
		d.levee(&s, length)
	}
	return s
}

// Channel is a short line over a buried channel, which is quick to record.
func Channel() Site {
	s := Site{Kind: "channel", Seed: 1, Q: 20, Spacing: 2, Noise: 0.1, Layers: []Layer{
		{Vs: 200, Exponent: 0.08, DryRatio: 1.7, Density: 1800},
		{Top: 2.5, Vs: 340, Exponent: 0.05, DryRatio: 1.7, Density: 1950, Shift: hump(12, 12, 2.5)},
	}}
	s.Line(12, 4)
	return s
}

func (d dice) soil(top, vs float64) Layer {
	return Layer{Top: top, Vs: vs, Exponent: 0.15 * d.Float64(), DryRatio: d.between(1.7, 2.2), Density: d.between(1650, 1950) * math.Pow(vs/150, 0.1)}
}

// levee stands on level layers, across the line. Most have a soft zone in their core.
func (d dice) levee(s *Site, length float64) {
	height, slope, crest := d.between(2, 3.5), d.between(0.33, 0.55), d.between(2.5, 4)
	middle, soil := length*d.between(0.45, 0.55), s.Layers[0].Vs
	s.Surface = func(x, _ float64) float64 { return min(max(height-slope*(math.Abs(x-middle)-crest/2), 0), height) }
	s.Level = true
	s.Layers = []Layer{s.Layers[0], d.soil(d.between(0.5, 1.5), soil*d.between(1.2, 1.45)), d.soil(d.between(3.5, 5.5), soil*d.between(1.7, 2))}
	if d.IntN(3) > 0 {
		s.Bodies = []Body{{
			Center: [3]float64{middle + d.NormFloat64()/2, 0, height * d.between(0.55, 0.7)}, Radii: [3]float64{d.between(1.4, 2.2), 1e3, 0.3 * height},
			Factor: d.between(0.6, 0.75),
		}}
	}
}

// hump is a raised cosine over a width.
func hump(middle, width, height float64) func(x float64) float64 {
	return func(x float64) float64 {
		return height * (1 + math.Cos(math.Pi*min(2*math.Abs(x-middle)/width, 1))) / 2
	}
}
