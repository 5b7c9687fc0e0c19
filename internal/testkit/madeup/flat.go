package madeup

import (
	"cmp"
	"math"
	"slices"
)

// RockVs is the least Vs of rock, in m/s.
const RockVs = 360

// Flat is level layers, and a line of vertical geophones on them. Lengths are in metres.
type Flat struct {
	Seed   uint64      `json:"seed"`
	About  string      `json:"about"`
	Layers []FlatLayer `json:"layers"` // on a half-space, which continues the bottom of the last

	Channels int       `json:"channels"` // the first is at x = 0
	Spacing  float64   `json:"spacing"`
	Shots    []float64 `json:"shots"`   // x; none may be on a geophone
	Highest  float64   `json:"highest"` // Hz: where the blow's spectrum ends; 0 is 100 Hz

	Noise float64 `json:"noise"` // relative to the root-mean-square of each shot's weakest trace
	Air   AirWave `json:"air,omitzero"`
	Hum   Hum     `json:"hum,omitzero"`
}

// FlatLayer has speeds in m/s, which hold at 20 Hz. They change exponentially from its top to its bottom.
type FlatLayer struct {
	Thickness float64 `json:"thickness"` // the last layer's may be 0
	Vs        float64 `json:"vs"`
	VsBottom  float64 `json:"vsBottom,omitempty"` // 0 is Vs
	Vp        float64 `json:"vp"`
	VpBottom  float64 `json:"vpBottom,omitempty"` // 0 is Vp
	Density   float64 `json:"density"`            // kg/m³
	Q         float64 `json:"q"`
}

// AirWave is the sound of the blow.
type AirWave struct {
	Speed    float64 `json:"speed"`    // m/s
	Strength float64 `json:"strength"` // its root-mean-square over the ground's, at half the spread's length from the blow
}

// Hum is what the cable picks up from the mains.
type Hum struct {
	Frequency float64 `json:"frequency"` // Hz
	Strength  float64 `json:"strength"`  // in the median channel, relative to the root-mean-square of the survey's weakest trace
}

func (l FlatLayer) vsBottom() float64 { return cmp.Or(l.VsBottom, l.Vs) }

// growth is the change in ln Vs from the top to the bottom.
func (l FlatLayer) growth() float64 { return math.Log(l.vsBottom() / l.Vs) }

// Line lays out the geophones, and shots from 2.5 spacings before the first to as far beyond the last. A single shot is before the first.
func (f *Flat) Line(channels, shots int) { f.line(channels, shots, 2) }

// line puts the outer shots half a spacing more than so many spacings off the ends.
func (f *Flat) line(channels, shots, off int) {
	f.Channels, f.Shots = channels, nil
	for k := range shots {
		f.Shots = append(f.Shots, (float64(k*(channels+2*off)/max(shots-1, 1)-off)-0.5)*f.Spacing)
	}
}

// Vs30 is the mean Vs of the top 30 m, by travel time.
func (f Flat) Vs30() float64 {
	const depth = 30
	left, time := float64(depth), 0.0
	for _, l := range f.Layers {
		within := min(l.Thickness, left)
		if rate := l.growth() / l.Thickness; within > 0 && rate != 0 {
			time -= math.Expm1(-rate*within) / (rate * l.Vs)
		} else {
			time += within / l.Vs
		}
		left -= within
	}
	return depth / (time + left/f.Layers[len(f.Layers)-1].vsBottom())
}

// RockDepth is where Vs reaches RockVs for good, or 0 if it never does.
func (f Flat) RockDepth() (depth float64) {
	if f.Layers[len(f.Layers)-1].vsBottom() < RockVs {
		return 0
	}
	top := 0.0
	for _, l := range f.Layers {
		switch {
		case l.vsBottom() < RockVs:
			depth = top + l.Thickness
		case l.Vs < RockVs:
			depth = top + l.Thickness*math.Log(RockVs/l.Vs)/l.growth()
		}
		top += l.Thickness
	}
	return depth
}

func (f Flat) leastVs() float64 {
	least := func(l FlatLayer) float64 { return min(l.Vs, l.vsBottom()) }
	return least(slices.MinFunc(f.Layers, func(a, b FlatLayer) int { return cmp.Compare(least(a), least(b)) }))
}
