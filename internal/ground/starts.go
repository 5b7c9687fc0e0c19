package ground

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// WithRockhead has an interface at a depth, with at least some Vs below it.
func (p Prior) WithRockhead(m Model, depth, vs float64) Model {
	m = m.Clone()
	first := p.split(&m, depth)
	if first == 0 { // an interface is near, so that one moves
		if first = m.layerAt(depth * Thinnest); first > 0 {
			m.Layers[first].Top = depth
		}
	}
	for k := max(first, 1); k < len(m.Layers); k++ {
		m.Layers[k].setVs(max(m.Layers[k].Vs, vs))
	}
	return m
}

// OtherVp lists grounds of the same Vs, whose Vp is much higher from some interface down. Surface waves hardly tell those apart.
func (p Prior) OtherVp(m Model) (models []Model) {
	const higher = 1.8
	raise := func(m Model, first int) {
		for k := first; k < len(m.Layers); k++ {
			m.Layers[k].DryRatio *= higher
		}
		models = append(models, m)
	}
	for k := 1; k < len(m.Layers) && p.DryRatio == 0; k++ {
		raise(m.Clone(), k)
	}
	for _, share := range []float64{0.25, 0.5, 1} {
		if changed := m.Clone(); len(m.Layers) < MostLayers && p.DryRatio == 0 {
			if first := p.split(&changed, share*p.Scales.Wavelengths[0]); first > 0 {
				raise(changed, first)
			}
		}
	}
	if p.WaterTable == (stats.Range{}) {
		models = append(models, p.otherWaterTables(m)...)
	}
	return models
}

// Like is flat layers for a log, which has a Vs from each of some depths down. It keeps the log's largest steps.
func (p Prior) Like(tops, speeds []float64) Model {
	s := sketch{{0, speeds[0]}}
	for k := 1; k < len(tops); k++ {
		s = append(s, stratum{tops[k], speeds[k]})
	}
	for len(s) >= MostLayers {
		step := func(k int) float64 { return math.Abs(math.Log(s[k].vs / s[k-1].vs)) }
		least := 1
		for k := 2; k < len(s); k++ {
			if step(k) < step(least) {
				least = k
			}
		}
		s[least-1].vs = math.Sqrt(s[least-1].vs * s[least].vs)
		s = slices.Delete(s, least, least+1)
	}
	return p.Conform(p.fromSketch(s))
}
