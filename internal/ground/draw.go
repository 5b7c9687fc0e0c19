package ground

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// By rule of thumb, a wave shows the ground at 0.4 of its length, whose Vs is 1.1 times its speed.
const depthShown, vsOverSpeed = 0.4, 1.1

// roughVs applies that rule to the picks.
func (p Prior) roughVs(depth float64) float64 {
	distance := func(pick dispersion.Pick) float64 { return math.Abs(depthShown*pick.Wavelength() - depth) }
	nearest := slices.MinFunc(slices.Concat(p.Scales.Picks, p.Scales.Deeper), func(a, b dispersion.Pick) int { return cmp.Compare(distance(a), distance(b)) })
	return vsOverSpeed * nearest.Velocity
}

// Kind is a family of grounds that a search starts from. The rule of thumb fails for all but the first two,
// since their strongest wave is a higher mode, or that of the rock.
type Kind int

// The kinds.
const (
	Graded    Kind = iota // stiffer with depth, as the picks suggest
	OnRock                // the same, down to rock
	ThinSoil              // soil that resonates within the band or above it, on what the picks suggest
	Crust                 // a pavement, or frozen or dried ground, on soil
	Reversed              // with a soft or a stiff layer at depth
	AnyGround             // whatever the picks say
	Kinds
)

// sketch is uniform layers.
type sketch []stratum

type stratum struct{ top, vs float64 }

// insert puts a layer in at a depth. It reaches to the next top.
func (s sketch) insert(top, vs float64) sketch {
	k := 0
	for k < len(s) && s[k].top < top {
		k++
	}
	return slices.Insert(s, k, stratum{top, vs})
}

// Uniform is one layer of ordinary dry ground.
func (p Prior) Uniform(vs float64) Model {
	return p.fromSketch(sketch{{0, vs}})
}

// between draws evenly in the logarithm.
func between(low, high float64, random *rand.Rand) float64 {
	return stats.Range{low, high}.At(random.Float64())
}

// Draw returns random flat layers of a kind, that keep to what is known.
func (p Prior) Draw(kind Kind, random *rand.Rand) Model {
	waves, band := p.Scales.Seen(), p.Scales.Band
	seenDepth := func() float64 { return between(waves[0]/4, waves[1]/2, random) }
	s := p.drawGraded(1+random.IntN(3), random)
	switch kind {
	case Graded:
		s = p.drawGraded(2+random.IntN(3), random)
	case OnRock:
		top := seenDepth()
		s = slices.DeleteFunc(s, func(l stratum) bool { return l.top >= top })
		s = s.insert(top, s[len(s)-1].vs*between(1.5, 10, random))
	case ThinSoil:
		vs := between(possibleVs[0], max(p.Scales.Slowest, 2*possibleVs[0]), random)
		resonance := between(band[0]/2, 1.5*band[1], random) // Hz: a quarter of a wavelength fits in the soil
		s = sketch{{0, vs}, {vs / (4 * resonance), p.roughVs(waves[1]) * between(0.7, 2, random)}}
		if random.IntN(2) == 0 { // the rock is weathered
			s = s.insert(s[1].top*between(1.5, 6, random), s[1].vs)
			s[1].vs = between(s[0].vs, s[2].vs, random)
		}
	case Crust:
		s[0].vs = p.Scales.Slowest * between(0.5, 1.1, random)
		s[0].top = between(p.shallowest(), waves[0]/4, random) // above the other tops
		s = s.insert(0, s[0].vs*between(1.5, 12, random))
	case Reversed:
		top := seenDepth()
		vs := p.roughVs(top)
		s = s.insert(top, vs*between(0.3, 3, random)).insert(top*between(1.3, 3, random), vs*between(0.5, 3, random))
	default:
		s = sketch{{0, between(possibleVs[0], 2*p.Scales.Slowest, random)}}
		for range 1 + random.IntN(3) {
			s = s.insert(between(p.shallowest(), waves[1]/2, random), between(p.Scales.Slowest/3, possibleVs[1], random))
		}
	}
	m := p.fromSketch(s)
	if random.IntN(2) == 0 {
		m.WaterTable = between(waves[0]/8, waves[1]/4, random)
	}
	return p.Conform(m)
}

// drawGraded scatters speeds about the rule of thumb, the more the deeper they lie.
func (p Prior) drawGraded(count int, random *rand.Rand) sketch {
	const scatter, moreEachLayer = 0.12, 0.06 // in ln Vs
	depths := stats.Range{p.Scales.Wavelengths[0] / 4, p.Scales.Seen()[1] / 2}
	s := sketch{{}}
	for len(s) < count {
		s = s.insert(depths.At(random.Float64()), 0)
	}
	for k := range s {
		bottom := s[k].top + depths[1]/2
		if k+1 < len(s) {
			bottom = s[k+1].top
		}
		s[k].vs = p.roughVs((s[k].top+bottom)/2) * math.Exp((scatter+moreEachLayer*float64(k))*random.NormFloat64())
	}
	return s
}

// fromSketch gives all but the speeds their usual values.
func (p Prior) fromSketch(s sketch) Model {
	m := Model{Scales: p.Scales, SaturatedVp: usualSaturatedVp.usual}
	for _, l := range s {
		vs := possibleVs.Clamp(l.vs)
		m.Layers = append(m.Layers, Layer{
			Top: l.top, Vs: vs, Increase: deeperIncrease.usual, DryRatio: surfaceDryRatio.usual, Density: usualDensity(vs), Q: surfaceQ.usual,
		})
	}
	for k := range m.Layers {
		l := &m.Layers[k]
		l.Span = spanOf(l.Top, m.Bottom(m.Layers, k))
	}
	return m
}

// spanOf is long enough that a layer's gradient stays modest if its bottom moves down.
func spanOf(top, bottom float64) stats.Range { return stats.Range{top, max(bottom, 1.5*top)} }

// Unlikeness is the root-mean-square difference in ln Vs between two grounds, over the depths that the waves reach.
func Unlikeness(a, b Model) float64 {
	const cells = 10
	s := a.Scales
	depths := stats.Range{s.Wavelengths[0] / 4, s.Seen()[1] / 2}
	places := stats.Evenly(s.UnderSpread(), min(max(a.Columns(), b.Columns()), 4))
	sum := 0.0
	for _, at := range places {
		ofA, ofB := a.ProfileAt(at), b.ProfileAt(at)
		from := 0.0
		for k := range cells {
			to := depths.At(float64(k) / (cells - 1))
			sum += math.Pow(math.Log(ofA.Average(from, to)/ofB.Average(from, to)), 2)
			from = to
		}
	}
	return math.Sqrt(sum / float64(cells*len(places)))
}
