// Package engine computes the spectra that a layout of sources and sensors would record on a ground, and their Jacobian.
// It needs no records, so it serves a planned survey as well as one that has been shot.
package engine

import (
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// Trace is a source and a sensor. Its samples are not read.
type Trace struct {
	Shot *fieldsurvey.Shot
	*fieldsurvey.Trace
}

// Layout is what an engine is made for.
type Layout struct {
	Traces      []Trace
	Frequencies []float64 // Hz
	Damping     float64   // 1/s: the spectra are those of the motion times exp(−Damping·t)
}

// All lists the places of the frequencies.
func (l Layout) All() []int { return sequence(len(l.Frequencies)) }

// Spectrum is the traces at one frequency, for a force of one newton.
type Spectrum struct {
	Values   []complex128   // by trace
	Jacobian [][]complex128 // by unknown and trace: the derivatives by the unknown's logarithm
}

// Engine may be used by several goroutines at once.
type Engine interface {
	// Spectra gives one for each of some of the layout's frequencies, which are named by their places.
	Spectra(m ground.Model, unknowns []ground.Unknown, frequencies []int) []Spectrum

	// Rough is a faster engine that errs by several per cent. It serves to choose among grounds.
	Rough() Engine
}
