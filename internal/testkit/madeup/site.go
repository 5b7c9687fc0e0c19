// Package madeup draws sites with known ground, records surveys on them, and scores an image of one.
//
// A Site may have any shape, and is recorded with the 3D solver. A Flat is recorded in seconds, by wavenumber integration.
// Random and Wide draw ground of kinds that the layered fit cannot hold exactly: speeds follow power laws and waver with depth,
// and each layer has its own Poisson's ratio and density.
package madeup

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// Site is a ground and a survey on it. Lengths are in metres.
type Site struct {
	Kind       string
	Seed       uint64
	Layers     []Layer
	Q          float64
	WaterTable float64 // 0 if the ground is dry
	Bodies     []Body
	Fill       *Fill

	Surface func(x, y float64) float64 // the elevation; nil is flat
	Level   bool                       // the tops of the layers under the first count from elevation 0, and not from the surface

	Blow       [3]float64          // zero is down
	Components []problem.Component // nil is vertical
	Gauge      float64             // if set, a fibre runs along x through the receivers

	Spacing          float64
	Receivers, Shots [][2]float64
	Live, Period     int     // on a rolled line: the receivers that record a shot, and those after which the ground repeats
	Noise            float64 // relative to the root-mean-square of the farthest traces
}

// Layer reaches from its top to the next layer's.
type Layer struct {
	Top, Vs           float64 // in the middle of the spread; Vs is that at the top
	Exponent          float64 // Vs grows as this power of the depth plus one spacing
	DryRatio, Density float64 // Vp/Vs above the water table, and kg/m³

	// Along x, the logarithms of Top and of Vs change by these times one wave of the given length and phase.
	TopSwing, VsSwing, Length, Phase float64

	Shift func(x float64) float64 // if set, is added to Top
}

// Body is an ellipsoid in which Vs is multiplied by a factor. With a factor of 0 it is a void, which is flooded below the water table.
type Body struct {
	Center, Radii [3]float64
	Factor        float64
}

var kinds = []string{"dry", "wet", "crust", "dipping", "soft layer", "wet", "changing", "dry", "dipping", "body"}

// Random draws a site. Its kind follows from the seed's last digit.
func Random(seed uint64) Site {
	random := rand.New(rand.NewPCG(seed, 14))
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, random.Float64()) }
	signed := func(lo, hi float64) float64 { return math.Copysign(between(lo, hi), random.NormFloat64()) }
	s := Site{Kind: kinds[seed%10], Seed: seed, Q: between(10, 35), Spacing: []float64{1, 1.5, 2, 3}[random.IntN(4)], Noise: between(0.02, 0.4)}
	switch s.Kind {
	case "body":
		s.Grid(7)
	case "dipping", "changing":
		s.Line(24, 5)
	default:
		s.Line([]int{16, 24, 24, 36}[random.IntN(4)], 2+random.IntN(6))
	}
	depth, count := s.scoredDepth(), 2+random.IntN(3)
	if s.Kind == "crust" || s.Kind == "soft layer" {
		count = max(count, 3)
	}
	for k, top, vs := 0, 0.0, between(120, 240); k < count; k++ {
		s.Layers = append(s.Layers, Layer{
			Top: top, Vs: vs, Exponent: 0.2 * random.Float64(), DryRatio: between(1.65, 2.3), Density: between(1650, 1950) * math.Pow(vs/150, 0.1), Length: 1,
		})
		top, vs = top+depth*between(0.4, 1.3)/float64(count-1)*0.7, vs*between(1.2, 1+1.5/float64(count-1))
	}
	l, length := s.Layers, s.Receivers[len(s.Receivers)-1][0]
	switch s.Kind {
	case "crust":
		l[0].Vs, l[1].Vs, l[1].Top = l[0].Vs*between(1.25, 1.6), l[0].Vs, l[1].Top*0.7
	case "soft layer":
		l[1].Vs = l[0].Vs * between(0.7, 0.9)
	case "dipping":
		last := &l[count-1]
		last.Vs, last.TopSwing, last.Length, last.Phase = last.Vs*between(1, 1.4), signed(0.15, 0.4), length*between(1.2, 3), random.NormFloat64()/2
	case "changing":
		for k := range l {
			l[k].VsSwing, l[k].TopSwing, l[k].Length, l[k].Phase = signed(0.03, 0.1), signed(0.03, 0.15), length*between(0.7, 2.5), 7*random.Float64()
		}
	case "body":
		radius := s.Spacing * between(0.85, 1.2)
		s.Bodies = []Body{{
			Center: [3]float64{length * between(0.35, 0.65), length * between(0.35, 0.65), s.Spacing * between(1.1, 1.6)},
			Radii:  [3]float64{radius, radius * between(0.8, 1.2), 0.6 * radius}, Factor: between(0.55, 0.7),
		}}
	}
	if s.Kind == "wet" || s.Kind != "dry" && s.IsFlat() && random.IntN(2) == 0 {
		s.WaterTable = depth * between(0.08, 0.45)
	}
	return s
}

// Levee is 4 m high, with slopes of 1 in 2, a crest 4 m wide and a soft zone in its core. It stands on level layers.
// A line of geophones runs across it.
func Levee() Site {
	s := Site{Kind: "levee", Seed: 15, Level: true, Q: 20, Spacing: 1, Noise: 0.1, Layers: []Layer{
		{Vs: 150, Exponent: 0.1, DryRatio: 1.9, Density: 1800}, {Top: 1, Vs: 210, Exponent: 0.1, DryRatio: 1.9, Density: 1850},
		{Top: 5, Vs: 290, Exponent: 0.05, DryRatio: 1.9, Density: 1950},
	}}
	s.Line(36, 9)
	s.Bodies = []Body{{Center: [3]float64{18, 0, 2.4}, Radii: [3]float64{2.2, 1e3, 1.2}, Factor: 0.65}}
	crest := s.Receivers[len(s.Receivers)-1][0] / 2
	s.Surface = func(x, _ float64) float64 { return min(max(5-math.Abs(x-crest)/2, 0), 4) }
	return s
}

// Line lays out geophones from x = 0, with shots from before the first to beyond the last.
func (s *Site) Line(channels, shots int) {
	s.Receivers, s.Shots = nil, nil
	for k := range channels {
		s.Receivers = append(s.Receivers, [2]float64{float64(k) * s.Spacing, 0})
	}
	for k := range shots {
		s.Shots = append(s.Shots, [2]float64{(float64(k*(channels+4)/(shots-1)) - 2.5) * s.Spacing, 0})
	}
}

// Rolled is a line of so many spreads of 24 geophones, with five shots to each. The spread moves along ahead of the shot.
// Each layer's swing is given a length of two spreads, so that few shots need solving.
func (s Site) Rolled(spreads int) Site {
	const channels, shots = 24, 5
	s.Line(spreads*channels, 2)
	s.Live, s.Period, s.Shots, s.Layers = channels, 2*channels, nil, slices.Clone(s.Layers)
	for k := range spreads * shots {
		s.Shots = append(s.Shots, [2]float64{(float64(k*channels/shots) - 2.5) * s.Spacing, 0})
	}
	for k := range s.Layers {
		s.Layers[k].Length = float64(s.Period) * s.Spacing
	}
	return s
}

// live is the first receiver that records a shot, and their number.
func (s Site) live(shot int) (first, count int) {
	if s.Live == 0 {
		return 0, len(s.Receivers)
	}
	return min(int(s.Shots[shot][0]/s.Spacing+3), len(s.Receivers)-s.Live), s.Live
}

// Grid lays out a square of geophones, with eight shots around its rim and one inside.
func (s *Site) Grid(side int) {
	s.Receivers, s.Shots = nil, nil
	for k := range side * side {
		s.Receivers = append(s.Receivers, [2]float64{float64(k%side) * s.Spacing, float64(k/side) * s.Spacing})
	}
	for k := range 9 {
		s.Shots = append(s.Shots, [2]float64{(float64(k%3*side/2) - 0.5) * s.Spacing, (float64(k/3*side/2) - 0.5) * s.Spacing})
	}
}

func (s Site) isLine() bool { return s.Receivers[len(s.Receivers)-1][1] == 0 }

// scoredDepth is a quarter of a line's length, but 7 spacings at most, or half a grid's side.
func (s Site) scoredDepth() float64 {
	length := s.Receivers[len(s.Receivers)-1][0]
	if s.isLine() {
		return min(math.Round(length/s.Spacing/4), 7) * s.Spacing
	}
	return length / 2
}

// IsFlat reports whether the ground is the same under every place.
func (s Site) IsFlat() bool {
	for _, l := range s.Layers {
		if l.TopSwing != 0 || l.VsSwing != 0 || l.Shift != nil {
			return false
		}
	}
	return len(s.Bodies) == 0 && s.Fill == nil && s.Surface == nil
}

func (s Site) elevation(x, y float64) float64 {
	if s.Surface == nil {
		return 0
	}
	return s.Surface(x, y)
}

// bodyAt is nil outside them all.
func (s Site) bodyAt(x, y, depth float64) *Body {
	for k, b := range s.Bodies {
		if math.Hypot(math.Hypot((x-b.Center[0])/b.Radii[0], (y-b.Center[1])/b.Radii[1]), (depth-b.Center[2])/b.Radii[2]) <= 1 {
			return &s.Bodies[k]
		}
	}
	return nil
}

// at is the ground at a point, as if there were no voids.
func (s Site) at(x, y, depth float64) (vs, vp, density float64) {
	for k, l := range s.Layers {
		depth := depth
		if k > 0 && s.Level {
			depth -= s.elevation(x, y)
		}
		wave := math.Sin(2*math.Pi*(x-s.Receivers[len(s.Receivers)-1][0]/2)/max(l.Length, 1) + l.Phase)
		top := l.Top * math.Exp(l.TopSwing*wave)
		if l.Shift != nil {
			top += l.Shift(x)
		}
		if depth >= top {
			vs = l.Vs * math.Exp(l.VsSwing*wave) * math.Pow((min(depth, 2*s.scoredDepth())+s.Spacing)/(l.Top+s.Spacing), l.Exponent)
			vs *= 1 + 0.02*math.Sin(5*math.Log(depth+s.Spacing)+float64(s.Seed))
			vp, density = vs*l.DryRatio, l.Density
		}
	}
	if b := s.bodyAt(x, y, depth); b != nil && b.Factor > 0 {
		vs, vp = vs*b.Factor, vp*b.Factor
	}
	if f := s.Fill; f != nil && depth < f.Depth && (x-f.Edge)*f.Side > 0 {
		vs, vp = vs*f.Factor, vp*f.Factor
	}
	if s.WaterTable > 0 && depth >= s.WaterTable {
		vp = max(vp, 1450+vs/2)
	}
	return vs, vp, density
}

// between stands for the ground between two depths: its moduli are harmonic means.
func (s Site) between(x, y, from, to float64) problem.Material {
	const samples = 12
	var byMu, byM, density float64
	for k := range samples {
		m := problem.FromSpeeds(s.at(x, y, from+(to-from)*(float64(k)+0.5)/samples))
		byMu, byM, density = byMu+1/m.Mu/samples, byM+1/(m.Lambda+2*m.Mu)/samples, density+m.Density/samples
	}
	return problem.Material{Lambda: 1/byM - 2/byMu, Mu: 1 / byMu, Density: density}
}
