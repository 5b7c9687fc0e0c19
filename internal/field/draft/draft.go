// Package draft proposes a spec for a set of field records.
package draft

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// Choices is what the records do not tell.
type Choices struct {
	Name     string
	Files    []string
	Geometry fieldsurvey.Geometry

	Poisson, Density, Q float64
	Geophone            float64 // Hz; 0 leaves the response out
	Vs                  float64 // m/s; if set, the start is uniform
}

// Draft is a proposed spec.
type Draft struct {
	Choices
	Frame    fieldsurvey.Frame
	Reversed []int
	Withheld string

	X, Y                    [2]float64
	Depth, ElementSize, PML float64
	Profile                 []Level
	Bounds                  [2]float64 // of Vs
	Smoothing               [3]float64
	Band                    [2]float64 // Hz, over all stages
	Offsets                 [2]float64
	Stages                  []Stage

	Warnings []string
}

// Level is the starting model at one depth.
type Level struct{ Depth, Vs, Vp float64 }

// Stage has a Ricker pulse of its own.
type Stage struct {
	Frequency, Center, Duration float64
	Band                        [2]float64
	Iterations                  int
}

const (
	elementsPerWavelength = 3.4 // at the top of the band: about 7 nodes
	pmlElements           = 4
	iterationsPerStage    = 8
	fewestToWithhold      = 4 // shots
)

// Propose sizes the domain, the mesh and the stages by the surface waves in a survey.
func Propose(survey *fieldsurvey.Survey, c Choices) Draft {
	d := Draft{Choices: c, Frame: survey.Frame, Reversed: survey.SuspectChannels}
	extent := measure(survey)
	site, err := dispersion.Analyse(dispersion.FromSurvey(survey), c.Poisson)
	if err != nil {
		site = guess(cmp.Or(c.Vs, 200), extent, survey.Interval)
		d.Warnings = append(d.Warnings, fmt.Sprintf("%v; the starting model and the band are guesses, so check both", err))
	}
	d.Warnings = append(d.Warnings, site.Warnings...)
	d.ElementSize = niceBelow(site.ShortestWavelength / elementsPerWavelength)
	d.setDomain(extent, site)
	d.setModel(site)
	d.setStages(extent, site)
	if len(survey.Shots) >= fewestToWithhold {
		d.Withheld = middleShot(survey.Shots)
	}
	return d
}

// extent is the size of a survey.
type extent struct {
	x, y     [2]float64
	farthest float64 // offset, m
	nearest  float64 // the least offset that leaves every shot its farthest receiver
	duration float64 // of the shortest record, s
}

func measure(survey *fieldsurvey.Survey) extent {
	inf := math.Inf(1)
	e := extent{x: [2]float64{inf, -inf}, y: [2]float64{inf, -inf}, nearest: inf, duration: inf}
	include := func(p fieldsurvey.Point) {
		e.x, e.y = [2]float64{min(e.x[0], p[0]), max(e.x[1], p[0])}, [2]float64{min(e.y[0], p[1]), max(e.y[1], p[1])}
	}
	for _, shot := range survey.Shots {
		include(shot.Source)
		reach := 0.0
		for _, trace := range shot.Traces {
			include(trace.At)
			reach = max(reach, shot.Source.Distance(trace.At))
		}
		e.farthest, e.nearest = max(e.farthest, reach), min(e.nearest, reach)
		e.duration = min(e.duration, survey.Interval*float64(len(shot.Traces[0].Samples)-1))
	}
	return e
}

// guess stands in where no surface wave can be followed: ordinary soil, and waves that suit the spread.
func guess(vs float64, e extent, interval float64) *dispersion.Site {
	const rayleigh = 0.93 // of vs
	shortest := max(e.farthest/12, 1, 10*interval*vs)
	high := rayleigh * vs / shortest
	return &dispersion.Site{
		Profile:      dispersion.Profile{Depths: []float64{0}, Vs: []float64{vs}},
		LowFrequency: high / 3, HighFrequency: high, ShortestWavelength: shortest, LongestWavelength: 3 * shortest,
		ResolvedDepth: 1.5 * shortest, Window: 1.5*e.farthest/vs + 6/high,
	}
}

// niceBelow is the largest round number that is not above x.
func niceBelow(x float64) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, leading := range []float64{8, 7, 6, 5, 4, 3.5, 3, 2.5, 2, 1.75, 1.5, 1.2} {
		if leading*decade <= x {
			return leading * decade
		}
	}
	return decade
}

func (d *Draft) setDomain(e extent, site *dispersion.Site) {
	h := d.ElementSize
	around := func(r [2]float64, margin float64) [2]float64 {
		return [2]float64{h * math.Floor((r[0]-margin)/h), h * math.Ceil((r[1]+margin)/h)}
	}
	d.X, d.Y, d.PML = around(e.x, h/2), around(e.y, 1.5*h), pmlElements*h

	// A Rayleigh wave has little energy below 0.8 wavelengths.
	// The kernels work on 8 elements in depth at a time, the PML and one more included, so any fewer cost as much.
	elements := int(math.Ceil(0.8*site.LongestWavelength/h)) + pmlElements + 1
	d.Depth = h * float64((elements+7)/8*8-pmlElements-1)

	// Surface waves resolve depth better than distance, and a line resolves nothing across itself.
	d.Smoothing = [3]float64{site.LongestWavelength / 3, site.LongestWavelength / 3, site.ShortestWavelength / 6}
	if e.y[1]-e.y[0] < site.ShortestWavelength {
		d.Smoothing[1] = 10 * (d.Y[1] - d.Y[0] + 2*d.PML)
	}
}

func (d *Draft) setModel(site *dispersion.Site) {
	ratio := math.Sqrt((2 - 2*d.Poisson) / (1 - 2*d.Poisson))
	slowest, fastest := math.Inf(1), 0.0
	const levels = 8
	for k := range levels + 1 {
		depth := d.Depth * float64(k*k) / (levels * levels) // closer near the surface, where the waves resolve most
		vs := math.Round(site.Profile.At(depth))
		slowest, fastest = min(slowest, vs), max(fastest, vs)
		d.Profile = append(d.Profile, Level{depth, vs, math.Ceil(ratio * vs)})
	}
	if d.Vs > 0 || slowest == fastest {
		vs := cmp.Or(d.Vs, slowest)
		d.Profile = []Level{{0, vs, math.Ceil(ratio * vs)}}
		slowest, fastest = min(slowest, vs), max(fastest, vs)
	}
	d.Bounds = [2]float64{math.Floor(0.6 * slowest), math.Ceil(1.35 * fastest)}
}

// setStages widens the band in three steps, so that each stage starts within half a cycle of its records.
func (d *Draft) setStages(e extent, site *dispersion.Site) {
	low, high := math.Round(10*site.LowFrequency)/10, math.Round(10*site.HighFrequency)/10
	d.Band = [2]float64{low, high}
	// Within a wavelength of the blow the ground may not have stayed elastic.
	d.Offsets = [2]float64{math.Floor(min(site.ShortestWavelength, e.nearest/2)), math.Ceil(e.farthest) + 1}
	const stages = 3
	for k := 1; k <= stages; k++ {
		top := math.Round(10*low*math.Pow(high/low, float64(k)/stages)) / 10
		stage := Stage{Frequency: top / 2, Band: [2]float64{low, top}, Iterations: iterationsPerStage}
		stage.Center = math.Ceil(1100/stage.Frequency) / 1000
		stage.Duration = math.Ceil(100*(stage.Center+min(site.Window, e.duration))) / 100
		d.Stages = append(d.Stages, stage)
	}
}

// middleShot is the one whose distance from its spread is the median, so the others bracket it.
func middleShot(shots []fieldsurvey.Shot) string {
	gap := func(shot fieldsurvey.Shot) float64 {
		nearest := math.Inf(1)
		for _, trace := range shot.Traces {
			nearest = min(nearest, shot.Source.Distance(trace.At))
		}
		return nearest
	}
	sorted := slices.SortedStableFunc(slices.Values(shots), func(a, b fieldsurvey.Shot) int { return cmp.Compare(gap(a), gap(b)) })
	return sorted[(len(sorted)-1)/2].Name
}
