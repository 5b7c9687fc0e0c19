package ground

import (
	"math/rand/v2"
	"slices"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// Contrast lists variants of a model that have a strong contrast at their top or foot. A descent does not find one from afar:
// it makes up for its lack with losses and false layers.
type Contrast func(m Model, random *rand.Rand) []Model

// Contrasts has none if the user has given the layers.
func (p Prior) Contrasts() []Contrast {
	if len(p.Layers) > 0 {
		return nil
	}
	return []Contrast{p.underSoil, p.underCrust, p.onStiffGround, p.onSoftLayer}
}

// stratified draws one value from each of so many equal parts of a range, in its logarithm.
func stratified(r stats.Range, count int, random *rand.Rand) (values []float64) {
	for k := range count {
		values = append(values, r.At((float64(k)+random.Float64())/float64(count)))
	}
	return values
}

// underSoil lays thin soil on stiff ground, and on some of it a crust. The picks miss such soil, and it is found only from near
// the pitch at which it rings.
func (p Prior) underSoil(m Model, random *rand.Rand) (models []Model) {
	const (
		count             = 16
		topsoil           = 3       // m
		stiffFrom         = 200     // m/s: slower ground is soil already
		softest, stiffest = 80, 300 // m/s, of the soil
		leastContrast     = 1.5
		lossy             = 6 // Q: a broad resonance is found from further away
	)
	s := p.Scales
	stiff := max(s.Slowest, m.Column(0).Average(0, topsoil)/vsOverSpeed)
	if stiff < stiffFrom {
		return nil
	}
	// A vertical blow rings the soil at about twice the pitch of its shear waves, so that may lie below the band.
	for k, resonance := range stratified(stats.Range{s.Band[0] / 2, s.Band[1]}, count, random) {
		vs := between(softest, min(stiff/leastContrast, stiffest), random)
		cover, bottom := sketch{{0, vs}}, vs/(4*resonance)
		if k%3 == 1 { // the crust's mass lowers the pitch, so the soil is thinner
			crust := bottom * between(0.15, 0.6, random)
			cover = sketch{{0, vs * between(3, 15, random)}, {crust, vs}}
			bottom = crust + bottom*between(0.4, 0.8, random)
		}
		covered := p.under(cover, bottom, m, random)
		for n := range cover {
			covered.Layers[n].Q = lossy
		}
		models = append(models, covered)
	}
	return models
}

// Soils lays soil, wet or dry and graded or not, on uniform ground as stiff as a model is at depth. There are none if the user
// has given the layers, or if that ground is itself soil.
func (p Prior) Soils(m Model, count int, random *rand.Rand) (models []Model) {
	const (
		stiffFrom         = 500     // m/s
		softest, stiffest = 80, 450 // m/s, of the soil
		lossy             = 8       // Q
	)
	s := p.Scales
	stiff := max(m.Column(0).Average(s.Seen()[1]/8, s.Seen()[1]/2), p.roughVs(s.Seen()[1]))
	if len(p.Layers) > 0 || stiff < stiffFrom {
		return nil
	}
	for _, resonance := range stratified(stats.Range{s.Band[0] / 2, s.Band[1]}, count, random) {
		vs := between(softest, min(stiffest, stiff/2), random)
		bottom := vs / (4 * resonance)
		ground := sketch{{0, vs}, {bottom, stiff * between(0.8, 1.2, random)}}
		if random.IntN(2) == 0 {
			ground = ground.insert(bottom*between(0.08, 0.4, random), vs*between(1, 1.4, random))
			ground[0].vs *= between(0.3, 0.8, random)
		}
		soil := p.fromSketch(ground)
		for k := range len(ground) - 1 {
			soil.Layers[k].Q = lossy
		}
		if random.IntN(3) > 0 {
			soil.WaterTable = bottom * between(0.1, 0.8, random)
		}
		soil.Relief = m.Relief
		models = append(models, p.Conform(soil))
	}
	return models
}

// underCrust lays a pavement or frozen ground on soil.
func (p Prior) underCrust(m Model, random *rand.Rand) (models []Model) {
	const count = 4
	thicknesses, speeds := stats.Range{0.15, 1.5}, stats.Range{500, 1600} // m, and m/s
	for _, thickness := range stratified(thicknesses, count, random) {
		models = append(models, p.under(sketch{{0, speeds.At(random.Float64())}}, max(thickness, p.shallowest()), m, random))
	}
	return models
}

// under replaces a model's top by a cover that has some bottom. Layers just below that go too, since they may have stood in for it.
func (p Prior) under(cover sketch, bottom float64, m Model, random *rand.Rand) Model {
	m = m.Clone()
	first := m.layerAt(bottom * between(Thinnest, 4, random))
	kept := m.Layers[max(first, len(m.Layers)+len(cover)-MostLayers):]
	kept[0].Top = bottom
	m.Layers = slices.Concat(p.fromSketch(cover.insert(bottom, kept[0].Vs)).Layers[:len(cover)], kept)
	return m
}

// onStiffGround replaces a model's foot, from each of some depths.
func (p Prior) onStiffGround(m Model, random *rand.Rand) (models []Model) {
	const count = 6
	waves, steps := p.Scales.Seen(), stats.Range{2, 6} // in Vs
	for _, depth := range stratified(stats.Range{waves[0] / 2, waves[1] / 2}, count, random) {
		kept := m.layerAt(depth/Thinnest) + 1
		models = append(models, p.on(sketch{{depth, steps.At(random.Float64())}}, m, kept))
	}
	return models
}

// onSoftLayer buries a soft layer between the first few of a model's and stiff ground. Any of the rest may have stood in for it.
func (p Prior) onSoftLayer(m Model, random *rand.Rand) (models []Model) {
	const count = 6
	waves := p.Scales.Seen()
	for _, depth := range stratified(stats.Range{waves[0] / 2, waves[1] / 2}, count, random) {
		soft := stratum{top: depth, vs: between(0.2, 0.6, random)}
		stiff := stratum{top: depth * between(1.2, 1.8, random), vs: between(1, 4, random)}
		foot := sketch{soft, stiff}
		models = append(models, p.on(foot, m, 1+random.IntN(m.layerAt(depth/Thinnest)+1)))
	}
	return models
}

// on keeps so many of a model's layers, and puts a foot under them. The foot's speeds are relative to that of the last one kept.
func (p Prior) on(foot sketch, m Model, kept int) Model {
	m = m.Clone()
	above := m.Layers[:min(kept, MostLayers-len(foot))]
	last := &above[len(above)-1]
	last.Q = max(last.Q, surfaceQ.usual/2) // losses may have stood in for the foot
	for k := range foot {
		foot[k].vs *= last.Vs
	}
	m.Layers = slices.Concat(above, p.fromSketch(foot).Layers)
	return m
}
