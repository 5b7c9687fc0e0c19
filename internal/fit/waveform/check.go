package waveform

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Check correlates another solver's traces of the fitted shots with the section's own, and with the records, up to a frequency in Hz.
// They start at the trigger, have some interval in seconds, and may have any pulse.
func (l Scattering) Check(section ground.Model, highest float64, computed map[*fieldsurvey.Trace][]float64, interval float64) (withSection, withRecords float64) {
	const frequencies = 10
	onSection := forSection.and(func(_ engine.Surface, t engine.Trace) bool { return section.Scales.Stations[0].Holds(t.At[0]) })
	recorded := selectTraces(l.Survey, section.Scales, l.Fitted, onSection)
	if len(recorded.gathers) == 0 {
		return 0, 0
	}
	recorded.transform(spread(stats.Range{section.Band()[0], min(section.Band()[1], highest)}, frequencies))
	t, _ := recorded.withSection(section, l.Workers)

	other := *recorded
	other.interval, other.traces = interval, nil
	for _, original := range recorded.traces {
		original.Trace.Trace = &fieldsurvey.Trace{Samples: computed[original.Trace.Trace]}
		other.traces = append(other.traces, original)
	}
	other.transform(recorded.frequencies)

	all := t.allFrequencies()
	var spectra []engine.Spectrum
	for _, values := range other.values {
		spectra = append(spectra, engine.Spectrum{Values: values})
	}
	withRecords = math.Sqrt(1 - t.reweighted(spectra).match(all, spectra).misfit)
	t.records = &other
	return math.Sqrt(1 - t.unweighted().compare(section, nil).misfit), withRecords
}
