package madeup

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// material is the ranges of one kind of ground. A soil's Vs is that at 8 m, and its Q that at the surface.
type material struct {
	name                     string
	vs, dryRatio, density, q [2]float64
}

var (
	// soils are in order of stiffness.
	soils = []material{
		{"soft clay", [2]float64{90, 160}, [2]float64{1.8, 3}, [2]float64{1400, 1700}, [2]float64{6, 30}},
		{"firm clay", [2]float64{160, 280}, [2]float64{1.8, 2.6}, [2]float64{1700, 2000}, [2]float64{5, 25}},
		{"sand", [2]float64{170, 300}, [2]float64{1.55, 2}, [2]float64{1600, 1900}, [2]float64{4, 25}},
		{"gravel", [2]float64{270, 430}, [2]float64{1.6, 2.2}, [2]float64{1850, 2150}, [2]float64{4, 25}},
	}
	weatheredRock = material{"weathered rock", [2]float64{420, 900}, [2]float64{1.7, 2.4}, [2]float64{2050, 2350}, [2]float64{8, 40}}
	freshRock     = material{"fresh rock", [2]float64{900, 2500}, [2]float64{1.6, 2}, [2]float64{2300, 2750}, [2]float64{25, 100}}
	pavement      = material{"pavement", [2]float64{1100, 2300}, [2]float64{1.6, 2}, [2]float64{2250, 2400}, [2]float64{5, 50}}
	roadBase      = material{"road base", [2]float64{250, 450}, [2]float64{1.7, 2}, [2]float64{2000, 2200}, [2]float64{8, 25}}
	frozenCrust   = material{"frozen crust", [2]float64{600, 1700}, [2]float64{1.7, 2}, [2]float64{1700, 2000}, [2]float64{10, 50}}
	dryCrust      = material{"dry crust", [2]float64{200, 400}, [2]float64{1.6, 2}, [2]float64{1750, 2000}, [2]float64{5, 20}}
)

// The limits of the wide family.
const (
	softestSoil, stiffestRock   = 80, 2500 // m/s
	stiffestDeepSoil            = 350      // m/s, where there is no rock
	leastQ, mostQ               = 4, 100
	shallowestRock, deepestRock = 1, 40 // m
	deepestLayer                = 60    // m: the top of the half-space
)

// stratum is one material, down to a depth. Vs and Q are functions of depth.
type stratum struct {
	name                      string
	bottom, dryRatio, density float64
	vs, q                     func(depth float64) float64
}

// dice draws the parts of a site.
type dice struct{ *rand.Rand }

func (d dice) between(lo, hi float64) float64 { return lo * math.Pow(hi/lo, d.Float64()) }
func (d dice) within(r [2]float64) float64    { return d.between(r[0], r[1]) }
func (d dice) chance(share float64) bool      { return d.Float64() < share }

// Wide draws a flat site from all that a crew may meet. Its ranges come from real ground, and owe nothing to the fit's prior.
func Wide(seed uint64) Flat {
	d := dice{rand.New(rand.NewPCG(seed, 16))}
	f := Flat{Seed: seed, Spacing: 1 + 0.5*float64(d.IntN(5)), Highest: d.between(60, 180), Noise: d.between(0.02, 2)}
	f.line([]int{12, 16, 24, 24, 24, 36, 48, 48}[d.IntN(8)], 1+d.IntN(7), 1+d.IntN(4))
	f.Layers, f.About = d.ground()
	for f.hasOutcrop() {
		f.Layers, f.About = d.ground()
	}
	f.About += fmt.Sprintf("; channels %d at %g m, shots %d, noise %.2f", f.Channels, f.Spacing, len(f.Shots), f.Noise)
	if d.chance(0.25) {
		f.Air = AirWave{Speed: d.between(325, 350), Strength: d.between(0.3, 3)}
		f.About += fmt.Sprintf("; air wave %.1f", f.Air.Strength)
	}
	if d.chance(0.25) {
		f.Hum = Hum{Frequency: float64(50+10*d.IntN(2)) + 0.03*d.NormFloat64(), Strength: d.between(0.2, 3)}
		f.About += fmt.Sprintf("; hum %.1f at %.0f Hz", f.Hum.Strength, f.Hum.Frequency)
	}
	return f
}

// hasOutcrop holds where a dense gravel is as fast as rock from above the family's shallowest rock.
func (f Flat) hasOutcrop() bool {
	return f.Layers[len(f.Layers)-1].vsBottom() >= RockVs && f.RockDepth() < shallowestRock
}

// ground returns layers, and what they are in words.
func (d dice) ground() (layers []FlatLayer, about string) {
	strata, waterTable := d.strata(), math.Inf(1)
	for _, s := range strata[:len(strata)-1] {
		about += fmt.Sprintf("%s to %.1f m, ", s.name, s.bottom)
	}
	about += strata[len(strata)-1].name
	if d.chance(0.6) {
		waterTable = d.between(0.7, 15)
		about += fmt.Sprintf("; water at %.1f m", waterTable)
	}
	return d.layers(strata, waterTable), about
}

// strata are perhaps a crust, then soils, and on four sites in five rock.
func (d dice) strata() (strata []stratum) {
	rock, stiffest := float64(deepestLayer), float64(stiffestDeepSoil)
	if d.chance(0.8) {
		rock, stiffest = d.between(shallowestRock, deepestRock), stiffestRock
	}
	switch kind := d.Float64(); {
	case kind < 0.1:
		slab := d.between(0.08, 0.25)
		strata = []stratum{d.uniform(pavement, slab), d.uniform(roadBase, slab+d.between(0.15, 0.4))}
	case kind < 0.2:
		strata = []stratum{d.uniform(frozenCrust, min(d.between(0.2, 1.5), rock/2))}
	case kind < 0.3:
		strata = []stratum{d.uniform(dryCrust, min(d.between(0.7, 3), rock/2))}
	}
	top := 0.0
	if strata != nil {
		top = strata[len(strata)-1].bottom
	}
	strata = append(strata, d.soils(top, rock, stiffest)...)
	if rock == deepestLayer {
		return strata
	}
	if d.chance(0.6) {
		bottom := rock + d.between(1.5, 19)
		strata, rock = append(strata, d.rock(weatheredRock, rock, bottom)), bottom
	}
	return append(strata, d.rock(freshRock, rock, deepestLayer))
}

func (d dice) uniform(m material, bottom float64) stratum {
	constant := func(value float64) func(float64) float64 { return func(float64) float64 { return value } }
	return stratum{m.name, bottom, d.within(m.dryRatio), d.within(m.density), constant(d.within(m.vs)), constant(d.within(m.q))}
}

// rock stiffens by up to a half from its top to its bottom, as its joints close.
func (d dice) rock(m material, top, bottom float64) stratum {
	s, gain := d.uniform(m, bottom), d.between(1, 1.5)
	vs := s.vs(top)
	s.vs = func(depth float64) float64 { return vs * math.Pow(gain, (depth-top)/(bottom-top)) }
	return s
}

// soils are up to four, the stiffer ones deeper. On a third of the sites that have several, the softest lies under another.
// Vs grows with the overburden, as a power of depth of up to 0.3, but not in a soil that is overconsolidated or cemented.
func (d dice) soils(top, bottom, stiffest float64) (strata []stratum) {
	count := 1 + d.IntN(min(1+int((bottom-top)/2), 4))
	bottoms := []float64{bottom}
	for range count {
		s, exponent, qExponent := d.uniform(soils[d.IntN(len(soils))], 0), d.between(0.1, 0.3), 0.5*d.Float64()
		if d.chance(0.3) {
			exponent = 0
		}
		vs, q := s.vs(0), s.q(0)
		s.vs = func(depth float64) float64 { return min(vs*math.Pow((depth+0.5)/8.5, exponent), stiffest/mostWaver) }
		s.q = func(depth float64) float64 { return q * math.Pow(1+depth/2, qExponent) }
		strata, bottoms = append(strata, s), append(bottoms, top+(bottom-top)*d.between(0.06, 0.85))
	}
	slices.SortFunc(strata, func(a, b stratum) int { return cmp.Compare(a.vs(bottom/2), b.vs(bottom/2)) })
	if count > 1 && d.chance(1.0/3) {
		under := 1 + d.IntN(count-1)
		strata[0], strata[under] = strata[under], strata[0]
		strata[under].name = "buried " + strata[under].name
	}
	bottoms = bottoms[:count]
	slices.Sort(bottoms)
	for k := range strata {
		strata[k].bottom = bottoms[k]
	}
	return strata
}

// mostWaver is the largest factor by which a layer's Vs departs from its stratum's.
const mostWaver = 1.06

// layers cuts the strata at the water table, and into beds that thicken with depth.
func (d dice) layers(strata []stratum, waterTable float64) (layers []FlatLayer) {
	const poreWater = 150 // kg/m³ that a soil gains under the water table
	saturatedVp, top := d.between(1400, 1900), 0.0
	for _, s := range strata {
		for top < s.bottom {
			bottom := min(top+(0.8+0.6*top)*d.between(0.7, 1.4), s.bottom)
			if top < waterTable {
				bottom = min(bottom, waterTable)
			}
			waver := d.between(1/mostWaver, mostWaver)
			vs := func(depth float64) float64 { return min(max(waver*s.vs(depth), softestSoil), stiffestRock) }
			l := FlatLayer{
				Thickness: bottom - top, Vs: vs(top), VsBottom: vs(bottom), Vp: s.dryRatio * vs(top), VpBottom: s.dryRatio * vs(bottom),
				Density: s.density, Q: min(max(s.q((top+bottom)/2), leastQ), mostQ),
			}
			if top >= waterTable && l.Vp < saturatedVp {
				l.Vp, l.VpBottom, l.Density = saturatedVp, max(l.VpBottom, saturatedVp), l.Density+poreWater
			}
			layers, top = append(layers, l), bottom
		}
	}
	return layers
}
