package derived

import (
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/ground"
)

type storedModel struct {
	Layers      []storedLayer  `json:"layers"`
	WaterTable  float64        `json:"waterTable,omitempty"`
	SaturatedVp float64        `json:"saturatedVp,omitempty"`
	Knots       [2][]float64   `json:"knots,omitzero"`
	Relief      float64        `json:"relief,omitempty"`
	Section     *storedSection `json:"section,omitempty"`
	Bodies      []storedBody   `json:"bodies,omitempty"`
}

type storedBody struct {
	Center       [3]float64 `json:"center"`
	Radii        [3]float64 `json:"radii"`
	Skew         float64    `json:"skew"`
	Void         bool       `json:"void,omitempty"`
	VsRatio      float64    `json:"vsRatio,omitempty"`
	DensityRatio float64    `json:"densityRatio,omitempty"`
	Follows      float64    `json:"follows,omitempty"`
	InDoubt      bool       `json:"inDoubt,omitempty"`
}

type storedSection struct {
	Depths  []float64   `json:"depths"`
	Factors [][]float64 `json:"factors"`
	Vp      [][]float64 `json:"vpFactors,omitempty"`
	Water   []float64   `json:"waterFactors,omitempty"`
	Highest float64     `json:"highestFrequency"`
}

type storedLayer struct {
	Top      float64     `json:"top"`
	Vs       float64     `json:"vs"`
	Increase float64     `json:"increase"`
	Span     pair        `json:"span"`
	DryRatio float64     `json:"dryRatio"`
	Density  float64     `json:"density"`
	Q        float64     `json:"q"`
	Factors  []pair      `json:"factors,omitempty"`
	Given    storedGiven `json:"given,omitzero"`
}

type storedGiven struct {
	Top     pair    `json:"top,omitzero"`
	Vs      pair    `json:"vs,omitzero"`
	Density float64 `json:"density,omitempty"`
}

func storeModel(m ground.Model) storedModel {
	stored := storedModel{WaterTable: m.WaterTable, SaturatedVp: m.SaturatedVp, Knots: m.Knots, Relief: m.Relief, Section: (*storedSection)(m.Section)}
	stored.Bodies = each(m.Bodies, func(b ground.Body) storedBody { return storedBody(b) })
	for _, l := range m.Layers {
		stored.Layers = append(stored.Layers, storedLayer{
			Top: l.Top, Vs: l.Vs, Increase: l.Increase, Span: l.Span, DryRatio: l.DryRatio, Density: l.Density, Q: l.Q, Factors: l.Factors,
			Given: storedGiven{l.Known.Top, l.Known.Vs, l.Known.Density},
		})
	}
	return stored
}

func (m storedModel) load(s *scales.Scales) ground.Model {
	loaded := ground.Model{Scales: s, WaterTable: m.WaterTable, SaturatedVp: m.SaturatedVp, Knots: m.Knots, Relief: m.Relief, Section: (*ground.Section)(m.Section)}
	loaded.Bodies = each(m.Bodies, func(b storedBody) ground.Body { return ground.Body(b) })
	for _, l := range m.Layers {
		loaded.Layers = append(loaded.Layers, ground.Layer{
			Top: l.Top, Vs: l.Vs, Increase: l.Increase, Span: l.Span, DryRatio: l.DryRatio, Density: l.Density, Q: l.Q, Factors: l.Factors,
			Known: ground.KnownLayer{Top: l.Given.Top, Vs: l.Given.Vs, Density: l.Given.Density},
		})
	}
	return loaded
}
