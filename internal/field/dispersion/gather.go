// Package dispersion measures the phase velocity of surface waves in shot gathers.
package dispersion

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// Gather is one kind of motion that one shot caused, recorded or simulated.
type Gather struct {
	Interval float64 // s
	Traces   []Trace
	Love     bool    // or else it holds Rayleigh waves
	Spacing  float64 // m: the fieldsurvey.Spacing of its receivers, if it is known
}

// Trace starts at the trigger.
type Trace struct {
	Offset  float64 // m from the source
	Samples []float64
	Noise   []float64 // samples from before the trigger; may be empty
	Index   int       // among its shot's, if it comes from a survey
	Sign    float64   // by which its samples were multiplied then
}

// The kinds of motion, in order of preference. They differ in phase, so a gather has only one.
const (
	vertical = iota
	radial   // the rest of those that hold Rayleigh waves
	transverse
	kinds
)

// faint is a share of the strongest radiation. A sensor that gets less lies near a node of the blow, and holds mostly scattered waves.
const faint = 0.4

// FromSurvey returns a gather for each shot, all of one kind. That is the vertical traces if some shot has enough, or else the
// others that hold Rayleigh waves, or else those of Love waves. It may share the survey's samples.
// The traces are in order of x, y and depth, whatever their order in the files.
func FromSurvey(survey *fieldsurvey.Survey) []Gather {
	var byKind [kinds][]Gather
	for k := range survey.Shots {
		for kind, gather := range fromShot(survey, &survey.Shots[k]) {
			byKind[kind] = append(byKind[kind], gather)
		}
	}
	for _, gathers := range byKind {
		if len(usable(gathers)) > 0 {
			return gathers
		}
	}
	return byKind[vertical]
}

func fromShot(survey *fieldsurvey.Survey, shot *fieldsurvey.Shot) (gathers [kinds]Gather) {
	var members [kinds][]fieldsurvey.Trace
	for index, t := range shot.Traces {
		kind, strength := kindOf(shot, t)
		if math.Abs(strength) < faint {
			continue
		}
		trace := Trace{Offset: survey.Offset(shot, t), Samples: t.Samples, Noise: t.Noise, Index: index, Sign: 1}
		if strength < 0 {
			trace.Samples, trace.Noise, trace.Sign = negated(t.Samples), negated(t.Noise), -1
		}
		gathers[kind].Traces = append(gathers[kind].Traces, trace)
		members[kind] = append(members[kind], t)
	}
	for kind := range gathers {
		g := &gathers[kind]
		g.Interval = survey.Interval
		g.Love = kind == transverse
		g.Spacing = fieldsurvey.Spacing(members[kind])
		slices.SortStableFunc(g.Traces, func(a, b Trace) int { return fieldsurvey.ByPlace(shot.Traces[a.Index], shot.Traces[b.Index]) })
	}
	return gathers
}

// kindOf also returns how strongly the blow moves the sensor in that way, from −1 to 1.
func kindOf(shot *fieldsurvey.Shot, t fieldsurvey.Trace) (kind int, strength float64) {
	inPlane, across := shot.Radiation(t)
	switch {
	case t.Component == seismic.Z && shot.Direction == [3]float64{}:
		return vertical, 1
	case math.Abs(across) > math.Abs(inPlane):
		return transverse, across
	case t.Component != seismic.Z:
		return radial, inPlane
	}
	return vertical, inPlane
}

func negated(samples []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(samples)), -1, samples)
}

// Until returns the gather's first duration seconds, with the last tenth faded out.
func (g Gather) Until(duration float64) Gather {
	cut := Gather{Interval: g.Interval, Love: g.Love, Traces: slices.Clone(g.Traces)}
	for i, trace := range cut.Traces {
		samples := slices.Clone(trace.Samples[:int(min(float64(len(trace.Samples)), duration/g.Interval+1))])
		fade := len(samples) / 10
		for k := range fade {
			samples[len(samples)-1-k] *= hann(float64(k) / float64(2*fade))
		}
		cut.Traces[i].Samples = samples
	}
	return cut
}

// hann rises from 0 at x = 0 to 1 at x = ½, and falls to 0 at x = 1.
func hann(x float64) float64 { return 0.5 - 0.5*math.Cos(2*math.Pi*x) }

// Spread returns the range of a gather's offsets, and the gap between neighbouring offsets that half of that range
// lies in gaps no wider than. Both are in metres.
func (g Gather) Spread() (aperture, spacing float64) {
	var offsets, gaps []float64
	for _, trace := range g.Traces {
		offsets = append(offsets, trace.Offset)
	}
	slices.Sort(offsets)
	for i := 1; i < len(offsets); i++ {
		gaps = append(gaps, offsets[i]-offsets[i-1])
		aperture += gaps[i-1]
	}
	slices.Sort(gaps)
	covered := 0.0
	for _, spacing = range gaps {
		if covered += spacing; 2*covered >= aperture {
			break
		}
	}
	return aperture, spacing
}

// Fourier returns Σ samples[n] exp(−2πi f n Δt) for cycles = f Δt.
func Fourier(samples []float64, cycles float64) complex128 {
	// Goertzel's recurrence, which takes one real multiplication for each sample.
	sine, cosine := math.Sincos(2 * math.Pi * cycles)
	twice := 2 * cosine
	var last, before float64
	for k := len(samples) - 1; k >= 0; k-- {
		last, before = (samples[k]-before)+twice*last, last
	}
	return complex(last-cosine*before, -sine*before)
}

// Onset returns when the nearest receiver has had a hundredth of its energy. It allows for sources that start late.
func (g Gather) Onset() float64 {
	nearest := Trace{Offset: math.Inf(1)}
	for _, trace := range g.Traces {
		if trace.Offset < nearest.Offset {
			nearest = trace
		}
	}
	total := 0.0
	for _, sample := range nearest.Samples {
		total += sample * sample
	}
	energy := 0.0
	for i, sample := range nearest.Samples {
		if energy += sample * sample; energy > 0.01*total {
			return float64(i) * g.Interval
		}
	}
	return 0
}
