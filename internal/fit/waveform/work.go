package waveform

import (
	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// VolumeWork is about what the fit of a volume needs, in the whole band.
type VolumeWork struct {
	Batch  *solves.Batch // the largest
	AtOnce int           // its independent solves
	Solves int           // in all, with those for longer waves counted by their cost

	Memory, Disk int64 // bytes, beside the solver's own
}

// Work takes the start.
func (l Scattering) Work(start ground.Model) VolumeWork {
	const (
		evaluations           = 12 // with one body
		ofLayers, complexSize = 80, 16
		matrices              = 12 // of the unknowns' curvature, with those that await collection
	)
	r := selectTraces(l.Survey, start.Scales, stats.Evenly(l.Fitted, MostShots), forVolume)
	r.frequencies = spread(start.Band(), volumeFrequencies)
	e := engine.NewVolume(r.layout(), r.surface, start, l.Volume)
	sources, sensors := e.Stations()
	w := VolumeWork{Batch: e.Batch(), AtOnce: sources}
	w.Batch.Laplace, w.Batch.Windows = make([]complex128, volumeFrequencies), []solves.Window{w.Batch.Whole()}
	unknowns := int64(ofLayers + start.Columns()*(2*len(start.Layers)+len(start.Section.Factors)))
	jacobians, response := int64(2), 4*int64(w.Batch.ResponseLen())
	if l.Volume.EveryStation {
		w.AtOnce, jacobians = sensors, 6
		w.Memory = 2 * (int64(sources)*response + engine.FieldBytes)
		w.Solves = evaluations * sensors
	} else {
		const inBodies = 4 // the box over the windows of a few bodies
		response /= inBodies
	}
	w.Solves += evaluations * sources
	w.Memory += unknowns * (jacobians*int64(len(r.traces))*volumeFrequencies*complexSize + matrices*unknowns*8)
	w.Disk = 3 * int64(w.Solves) * response // several bodies take several times as many
	return w
}
