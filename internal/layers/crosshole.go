package layers

import (
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// Layers cannot be searched for between boreholes, since their response to buried shots takes too long. A section or a volume
// starts from uniform ground there, and is the only answer.

// startUniform takes the place of the search. The arrivals' speed is only a guide, since their paths bend.
func (w work) startUniform() {
	const count, widest = 25, 2.2 // speeds, and their ratio to the arrivals' either way
	var starts []ground.Model
	for _, vs := range floats.LogSpan(make([]float64, count), w.Scales.Slowest/widest, w.Scales.Slowest*widest) {
		starts = append(starts, w.objective.Prior.Uniform(vs))
	}
	w.Candidates = []ground.Model{w.objective.Prior.Conform(w.objective.BestOf(starts))}
}

// keepBetweenBoreholes makes a section or a volume the answer. Below the holes there may be any ground.
// It has no interfaces, and its grid blurs each one. So the draws are moved up and down by about that much.
func (w work) keepBetweenBoreholes(posterior fit.Posterior) {
	const blur = 0.4 // of the shortest wavelength
	start := w.Candidates[0]
	w.SectionTest = &SectionTest{OfLayers: w.objective.Reweighted(start).Residual(start).Whole, OfSection: posterior.Residual.Whole}
	for k, m := range posterior.Ensemble {
		posterior.Ensemble[k] = m.Lowered(blur * m.ShortestWave() * EvenShift(k))
	}
	for _, m := range posterior.Best.Flattened().Unseen() {
		posterior.Alternatives = append(posterior.Alternatives, m.VaryingLike(posterior.Best))
	}
	w.Posterior = posterior
}

// awaitVolume gives no answer until one is fitted, which happens only if the holes are not in line.
func (w work) awaitVolume() {
	start := w.Candidates[0]
	w.Posterior = fit.Posterior{Best: start, Ensemble: []ground.Model{start}, Residual: fit.Residual{Whole: 1}}
	if !w.Scales.IsLine() {
		w.Volume = &VolumeFit{Model: start.AsVolume(), Varied: true}
	}
}
