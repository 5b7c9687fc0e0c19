package image

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Chainage is the figures under one place on a line. They mean what they do in an Answer.
type Chainage struct {
	X         float64         `json:"x"` // m
	Y         float64         `json:"y"`
	Vs30      stats.Interval  `json:"vs30,omitzero"`
	RockDepth *stats.Interval `json:"rockDepth,omitempty"`
	RockBelow float64         `json:"rockBelow,omitempty"`
}

// along lists the figures at about each receiver, where a line's ground varies and has an answer.
func (i *Image) along(reach map[*layers.Part]float64, rockVs float64) (all []Chainage) {
	const most = 500
	e, spread := i.estimate, i.estimate.Scales.Spread[0]
	if !e.Scales.IsLine() || len(e.Parts) == 1 && e.Parts[0].Best.Columns() == 1 {
		return nil
	}
	count := min(max(int(math.Round(spread.Span()/e.Scales.Spacing)), 1)+1, most)
	for _, x := range floats.Span(make([]float64, count), spread[0], spread[1]) {
		p, at := e.PartAt(x, 0), []fieldsurvey.Point{{x, e.Scales.LineAt(x)}}
		if p.Unexplained() {
			continue
		}
		c := Chainage{X: x, Y: at[0][1]}
		if p.Scales.Source != scales.Arrivals {
			c.Vs30 = over(p, meanVs(at, 0, scales.Vs30Depth)).Widened(vs30Error(p))
		}
		c.RockDepth, c.RockBelow = rockUnder(p, at, rockVs, reach[p])
		all = append(all, c)
	}
	return all
}

// sidewaysContrast returns how a section's Vs differs from that of the same layer elsewhere at the same depth, in its logarithm.
// An interface that moves is thus no body.
func sidewaysContrast(m ground.Model) func(at fieldsurvey.Point, depth float64) float64 {
	if m.Section == nil {
		return func(fieldsurvey.Point, float64) float64 { return 0 }
	}
	type place struct {
		layer int
		depth float64
	}
	usual, others := map[place]float64{}, m.Scales.UnderSpread()
	return func(at fieldsurvey.Point, depth float64) float64 {
		here := place{m.LayerUnder(at, depth), depth}
		if _, known := usual[here]; !known {
			values := make([]float64, len(others))
			for k, other := range others {
				values[k] = m.LogFactor(here.layer, other, depth)
			}
			usual[here] = stats.Median(values)
		}
		return m.LogFactor(here.layer, at, depth) - usual[here]
	}
}
