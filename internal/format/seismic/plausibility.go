package seismic

import (
	"math"
	"slices"
)

// maxPlausibleOffset is the distance from a source, in metres, beyond which coordinates are doubted.
const maxPlausibleOffset = 20e3

// checkPlausibility warns of values that are legal in every format but are unlikely to be meant.
func (f *File) checkPlausibility() {
	first := f.Traces[0]
	samePlace := len(f.Traces) > 3 && first.Receiver != nil // one station has up to three components
	for _, trace := range f.Traces {
		length := trace.Interval * float64(len(trace.Samples))
		switch {
		case trace.Interval == 0:
			f.warn(AboutInterval, "no header gives a sample interval")
		case trace.Interval >= 0.1 && trace.Node == nil:
			f.warn(AboutInterval, "the sample interval of %g s is too long for a seismic record: it may be in other units", trace.Interval)
		case trace.Interval != first.Interval:
			f.warn(AboutLayout, "the traces have different sample intervals, such as %g and %g s", first.Interval, trace.Interval)
		}
		switch {
		case trace.Delay > 0 && f.ByteOrder != "":
			f.warn(AboutDelay, "the delay of %g s means that recording began after the trigger; "+
				"some recorders write the time before the trigger so", trace.Delay)
		case length > 0 && trace.Delay+length <= 0:
			f.warn(AboutDelay, "by its delay of %g s the record ends before the trigger: the delay may be in other units", trace.Delay)
		}
		if slices.ContainsFunc(trace.Samples, func(v float64) bool { return !isFinite(v) }) {
			f.warn(AboutLayout, "channel %d has samples that are not finite numbers", trace.Channel)
		}
		if offset := f.UnitLength * horizontalDistance(trace.Source, trace.Receiver); offset > maxPlausibleOffset {
			f.warn(AboutGeometry, "channel %d lies %.0f km from its source: the coordinates or their units are doubtful", trace.Channel, offset/1e3)
		}
		samePlace = samePlace && slices.Equal(trace.Receiver, first.Receiver)
	}
	if samePlace {
		f.warn(AboutGeometry, "all receivers have the same position")
	}
}

// horizontalDistance is 0 if a position is not given.
func horizontalDistance(a, b []float64) float64 {
	distance := 0.0
	for i := range min(len(a), len(b), 2) {
		distance = math.Hypot(distance, a[i]-b[i])
	}
	return distance
}
