package waveform

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

const sectionFrequencies, volumeFrequencies = 16, 12

// mostAtOnce limits the frequencies that are solved side by side. Each needs memory, and the highest few take most of the time.
const mostAtOnce = 8

// SectionMemory is the most that a section of so many traces needs, in bytes.
func SectionMemory(traces int) int64 {
	const (
		unknowns, valueBytes = 1500, 16
		jacobians            = 4 // the step's and its trial's, and as much again until garbage is collected
		ofSolve              = 48 << 20
	)
	return int64(min(traces, mostTraces))*sectionFrequencies*unknowns*valueBytes*jacobians + mostAtOnce*ofSolve
}

// Scattering is a survey whose ground is taken as a section or as a volume.
type Scattering struct {
	Survey           *fieldsurvey.Survey
	Fitted, Withheld []*fieldsurvey.Shot
	Workers          fit.Workers
	Volume           engine.VolumeOptions // but for Each
}

// Shots counts those that are fitted, and that both layers and a section, or a volume, can stand for.
func (l Scattering) Shots(m ground.Model) int {
	r := selectTraces(l.Survey, m.Scales, stats.Evenly(l.Fitted, MostShots), selectionFor(m).and(forLayers.takes))
	return len(slices.CompactFunc(r.gathers, func(a, b gather) bool { return a.Shot == b.Shot }))
}

// Term is for grounds like a start, over a share of the band from its low end. If a section's is exact, that is so at the start.
// If not, it errs by several per cent, and its first use takes a quarter of the time.
func (l Scattering) Term(start ground.Model, share float64, exact bool) Term {
	r := selectTraces(l.Survey, start.Scales, stats.Evenly(l.Fitted, MostShots), selectionFor(start))
	frequencies := spread(start.Band(), sectionFrequencies)
	if start.IsVolume() {
		frequencies = spread(start.Band(), volumeFrequencies)
	}
	r.transform(frequencies[:int(math.Ceil(share*float64(len(frequencies))))])
	if start.IsVolume() {
		return l.withEngine(r, start)
	}
	t, section := r.withSection(start, l.Workers)
	t.engine = section.Rough()
	if exact {
		t.engine = section.Corrected()
	}
	return t
}

// OnLayers is the term that a volume would have, but for layers, and so without the 3D solver and buried stations.
func (l Scattering) OnLayers(volume ground.Model) Term {
	r := selectTraces(l.Survey, volume.Scales, stats.Evenly(l.Fitted, MostShots), selection{forLayers.takes, forVolume.most})
	r.transform(spread(volume.Band(), volumeFrequencies))
	return Term{records: r, engine: engine.NewLayers(r.layout(), r.surface), workers: l.Workers, independent: inSection}.unweighted()
}

// whileWanted runs the tasks of an engine.
func whileWanted(workers fit.Workers) func(count int, work func(int)) {
	return func(count int, work func(int)) {
		workers.Each(count, func(k int) {
			if workers.GoOn() {
				work(k)
			}
		})
	}
}

// withEngine takes the best one for a start.
func (l Scattering) withEngine(r *records, start ground.Model) Term {
	if !start.IsVolume() {
		t, _ := r.withSection(start, l.Workers)
		return t
	}
	l.Volume.Each = whileWanted(l.Workers)
	return Term{records: r, engine: engine.NewVolume(r.layout(), r.surface, start, l.Volume), workers: l.Workers, independent: inSection}.unweighted()
}

func (r *records) withSection(start ground.Model, workers fit.Workers) (Term, *engine.Section) {
	workers.Threads = min(workers.Threads, mostAtOnce)
	section := engine.NewSection(r.layout(), r.surface, start, whileWanted(workers))
	t := Term{records: r, engine: section, workers: workers, independent: inSection}
	for _, frequency := range r.frequencies {
		t.nearest = append(t.nearest, section.Nearest(frequency))
	}
	return t.unweighted(), section
}

// At implements fit.Term.
func (t Term) At(m ground.Model, unknowns []ground.Unknown) fit.Term {
	if kept, is := t.engine.(keptSpectra); is {
		t.engine = kept.Engine
	}
	t.engine = keptSpectra{t.engine, t.engine.Spectra(m, unknowns, t.allFrequencies())}
	return t
}

// keptSpectra are those of one model, at every frequency.
type keptSpectra struct {
	engine.Engine
	spectra []engine.Spectrum
}

func (k keptSpectra) Spectra(_ ground.Model, _ []ground.Unknown, frequencies []int) (spectra []engine.Spectrum) {
	for _, f := range frequencies {
		spectra = append(spectra, k.spectra[f])
	}
	return spectra
}

// Test is a section's spectra, on the traces that layers can stand for too. Those of the fitted shots come first.
type Test struct {
	Term
	spectra  []engine.Spectrum
	withheld []*fieldsurvey.Shot
}

// Test needs some Shots.
func (l Scattering) Test(section ground.Model) Test {
	const frequencies = 10
	shots := slices.Concat(stats.Evenly(l.Fitted, MostShots), stats.Evenly(l.Withheld, MostShots))
	r := selectTraces(l.Survey, section.Scales, shots, selectionFor(section).and(forLayers.takes))
	r.transform(spread(section.Band(), frequencies))
	t := l.withEngine(r, section)
	return Test{t, t.engine.Spectra(section, nil, t.allFrequencies()), l.Withheld}
}

func (t Test) isWithheld(g gather) bool { return slices.Contains(t.withheld, g.Shot) }

// Against gives the shares of the withheld shots that some layers and the section leave unexplained, or of the fitted shots
// if none is withheld. Both have the same weights, which favour neither, and take the sensors' gains from all the shots.
func (t Test) Against(layers ground.Model) (ofLayers, ofSection float64, withheld bool) {
	all, withheld := t.allFrequencies(), slices.ContainsFunc(t.gathers, t.isWithheld)
	spectra := [2][]engine.Spectrum{engine.NewLayers(t.layout(), t.surface).Spectra(layers, nil, all), t.spectra}
	var left [2]float64
	for _, favoured := range spectra {
		weighted := t.reweighted(favoured)
		for k := range left {
			left[k] += weighted.match(all, spectra[k]).left(all, func(g gather) bool { return t.isWithheld(g) == withheld }) / 2
		}
	}
	return left[0], left[1], withheld
}

// Flattened is a term for layers, with the records that the fitted shots would have given on some flat ground:
// they have its waves in the place of the section's, and keep all that the section leaves unexplained.
func (t Test) Flattened(flat ground.Model) Term {
	all := t.allFrequencies()
	c := t.reweighted(t.spectra).match(all, t.spectra)
	ofFlat := *c
	ofFlat.spectra = engine.NewLayers(t.layout(), t.surface).Spectra(flat, nil, all)

	r := *t.records
	if first := slices.IndexFunc(r.gathers, t.isWithheld); first >= 0 {
		r.traces, r.gathers = r.traces[:r.gathers[first].first], r.gathers[:first]
	}
	r.values = make([][]complex128, len(all))
	for f := range all {
		for n := range r.traces {
			r.values[f] = append(r.values[f], t.values[f][n]-c.fitted(f, n)+ofFlat.fitted(f, n))
		}
	}
	return Term{records: &r, engine: engine.NewLayers(r.layout(), r.surface), nearest: t.nearest, independent: inLayers}.unweighted()
}
