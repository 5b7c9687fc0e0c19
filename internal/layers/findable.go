package layers

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// Findable is the smallest void that a survey would find with its center at some depth. On a line it must run across that.
type Findable struct {
	Depth    float64 // m
	Diameter float64 // m, under nine tenths of the spread
}

// SmallestVoids gives the diameter of the smallest that some records would show in flat layers, at each of the points where
// a run would look. It is infinite where only a void without a roof would show.
func SmallestVoids(survey *fieldsurvey.Survey, options Options, m ground.Model, workers fit.Workers) (ground.Points, []float64, error) {
	part, err := measure(survey, options)
	if err != nil {
		return ground.Points{}, nil, err
	}
	w, err := part.prepare(survey, options, workers)
	if m.Scales = part.Scales; err != nil || part.Incoherent != "" {
		return ground.Points{}, nil, err
	}
	points, diameters := smallestVoids(w.forBodies(m))
	return points, diameters, nil
}

// forBodies gives a weighted objective that looks for them in some layers, and the points at which it does.
func (w work) forBodies(layers ground.Model) (fit.Objective, ground.Model, ground.Points) {
	o, points := w.objective, layers.BodyPoints()
	o.Terms = o.Terms[:1] // only the waveforms show them
	if !w.Scales.IsLine() {
		layers = layers.Flattened()
		o.Terms, points = []fit.Term{w.scattering.OnLayers(layers.AsVolume())}, layers.AsVolume().BodyPoints()
	}
	return o.Reweighted(layers), layers, points
}

// smallestVoids takes a weighted objective.
func smallestVoids(o fit.Objective, m ground.Model, points ground.Points) (_ ground.Points, diameters []float64) {
	const widest = 1.5 // depths
	for point, s := range o.Scan(m, points) {
		depth, diameter := points.At(point)[2], max(s.SmallestVoid(), points.Wavelength/4) // a mesh holds none that is smaller
		if m.Scales.IsLine() {                                                             // a section blurs a body over about its depth, and lists only strong ones
			diameter = max(diameter, depth, m.Scales.Spacing)
		}
		if !(diameter <= widest*depth) {
			diameter = math.Inf(1)
		}
		diameters = append(diameters, diameter)
	}
	return points, diameters
}

// Summarised leaves out the depths at which there is none.
func Summarised(points ground.Points, diameters []float64) (list []Findable) {
	const most = 0.9
	for k, depth := range points.Depths {
		var here []float64
		for place := range points.Places {
			here = append(here, diameters[place*len(points.Depths)+k])
		}
		slices.Sort(here)
		if diameter := here[int(most*float64(len(here)-1))]; !math.IsInf(diameter, 0) {
			list = append(list, Findable{math.Round(10*depth) / 10, math.Ceil(10*diameter) / 10})
		}
	}
	return list
}

// DiameterAt is linear between the depths of a list, and infinite beyond them.
func DiameterAt(list []Findable, depth float64) float64 {
	for k := 1; k < len(list); k++ {
		if above, below := list[k-1], list[k]; above.Depth <= depth && depth <= below.Depth {
			return above.Diameter + (below.Diameter-above.Diameter)*(depth-above.Depth)/(below.Depth-above.Depth)
		}
	}
	return math.Inf(1)
}
