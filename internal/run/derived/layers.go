package derived

import (
	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Each type here has the units and the meaning of the one that it stores.

// pair is two limits, or x and y.
type pair = [2]float64

func each[From, To any](list []From, convert func(From) To) (converted []To) {
	for _, item := range list {
		converted = append(converted, convert(item))
	}
	return converted
}

type storedScales struct {
	Band        pair          `json:"band"`
	Wavelengths pair          `json:"wavelengths"`
	Slowest     float64       `json:"slowest"`
	Offsets     pair          `json:"offsets"`
	Duration    float64       `json:"duration"`
	Spacing     float64       `json:"spacing"`
	Spread      [2]pair       `json:"spread"`
	Stations    [2]pair       `json:"stations"`
	Receivers   []pair        `json:"receivers"`
	Buried      float64       `json:"buried,omitempty"`
	Relief      *storedRelief `json:"relief,omitempty"`
	AirSpeed    float64       `json:"airSpeed,omitempty"`
	Picks       []storedPick  `json:"picks"`
}

type storedPick struct {
	Frequency float64 `json:"frequency"`
	Velocity  float64 `json:"velocity"`
	Coherence float64 `json:"coherence"`
}

type storedRelief struct {
	Elevations pair          `json:"elevations"`
	Steepest   float64       `json:"steepest"`
	Followed   bool          `json:"followed"`
	Cosine     float64       `json:"cosine"`
	Surface    storedSurface `json:"surface"`
}

type storedSurface struct {
	X         []float64 `json:"x"`
	Y         []float64 `json:"y"`
	Elevation []float64 `json:"elevation"`
}

func storeScales(s *scales.Scales) *storedScales {
	stored := &storedScales{
		Band: s.Band, Wavelengths: s.Wavelengths, Slowest: s.Slowest, Offsets: s.Offsets, Duration: s.Duration, Spacing: s.Spacing,
		Spread: [2]pair{s.Spread[0], s.Spread[1]}, Stations: [2]pair{s.Stations[0], s.Stations[1]}, Buried: s.Buried, AirSpeed: s.AirSpeed,
		Receivers: each(s.Receivers, func(at fieldsurvey.Point) pair { return at }),
		Picks:     each(s.Picks, func(p dispersion.Pick) storedPick { return storedPick(p) }),
	}
	if r := s.Relief; r != nil {
		stored.Relief = &storedRelief{r.Elevations, r.Steepest, r.Followed, r.Cosine, storedSurface(*r.Surface)}
	}
	return stored
}

func (s *storedScales) load() *scales.Scales {
	loaded := &scales.Scales{
		Band: s.Band, Wavelengths: s.Wavelengths, Slowest: s.Slowest, Offsets: s.Offsets, Duration: s.Duration, Spacing: s.Spacing,
		Spread: [2]stats.Range{s.Spread[0], s.Spread[1]}, Stations: [2]stats.Range{s.Stations[0], s.Stations[1]}, Buried: s.Buried, AirSpeed: s.AirSpeed,
		Receivers: each(s.Receivers, func(at pair) fieldsurvey.Point { return at }),
		Picks:     each(s.Picks, func(p storedPick) dispersion.Pick { return dispersion.Pick(p) }),
	}
	if r := s.Relief; r != nil {
		loaded.Relief = &scales.Relief{
			Elevations: r.Elevations, Steepest: r.Steepest, Followed: r.Followed, Cosine: r.Cosine, Surface: new(problem.Surface(r.Surface)),
		}
	}
	return loaded
}

type storedPart struct {
	X      pair          `json:"x,omitzero"`
	Scales *storedScales `json:"scales,omitempty"` // the only part has the survey's

	StepsDone  int           `json:"stepsDone"`
	Candidates []storedModel `json:"candidates,omitempty"`

	Best         *storedModel   `json:"best,omitempty"`
	Residual     storedResidual `json:"residual,omitzero"`
	Ensemble     []storedModel  `json:"ensemble,omitempty"`
	Alternatives []storedModel  `json:"alternatives,omitempty"`

	Incoherent    string               `json:"incoherent,omitempty"`
	AirSpeed      float64              `json:"airSpeed,omitempty"`
	Contradiction *storedContradiction `json:"contradiction,omitempty"`
}

type storedResidual struct {
	Whole       float64 `json:"whole"`
	Systematic  float64 `json:"systematic"`
	Unexplained float64 `json:"systematicCost"`
}

type storedContradiction struct {
	Unconstrained       storedModel `json:"unconstrained"`
	Misfit              float64     `json:"misfit"`
	UnconstrainedMisfit float64     `json:"unconstrainedMisfit"`
}

func storePart(p *layers.Part) storedPart {
	stored := storedPart{
		X: p.Core, StepsDone: p.Done, Candidates: each(p.Candidates, storeModel), Incoherent: p.Incoherent, AirSpeed: p.AirSpeed,
		Residual: storedResidual(p.Residual), Ensemble: each(p.Ensemble, storeModel), Alternatives: each(p.Alternatives, storeModel),
	}
	if p.Best.Layers != nil {
		stored.Best = new(storeModel(p.Best))
	}
	if c := p.Contradiction; c != nil {
		stored.Contradiction = &storedContradiction{storeModel(c.Free), c.Misfit, c.MisfitOfFree}
	}
	return stored
}

func (p storedPart) load(s *scales.Scales) *layers.Part {
	load := func(m storedModel) ground.Model { return m.load(s) }
	part := &layers.Part{
		Scales: s, Core: p.X, Done: p.StepsDone, Candidates: each(p.Candidates, load), Incoherent: p.Incoherent, AirSpeed: p.AirSpeed,
		Posterior: fit.Posterior{Residual: fit.Residual(p.Residual), Ensemble: each(p.Ensemble, load), Alternatives: each(p.Alternatives, load)},
	}
	if p.Best != nil {
		part.Best = load(*p.Best)
	}
	if c := p.Contradiction; c != nil {
		part.Contradiction = &layers.Contradiction{Free: load(c.Unconstrained), Misfit: c.Misfit, MisfitOfFree: c.UnconstrainedMisfit}
	}
	return part
}

type storedModel struct {
	Layers      []storedLayer `json:"layers"`
	WaterTable  float64       `json:"waterTable,omitempty"`
	SaturatedVp float64       `json:"saturatedVp,omitempty"`
	Knots       [2][]float64  `json:"knots,omitzero"`
	Relief      float64       `json:"relief,omitempty"`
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
	stored := storedModel{WaterTable: m.WaterTable, SaturatedVp: m.SaturatedVp, Knots: m.Knots, Relief: m.Relief}
	for _, l := range m.Layers {
		stored.Layers = append(stored.Layers, storedLayer{
			Top: l.Top, Vs: l.Vs, Increase: l.Increase, Span: l.Span, DryRatio: l.DryRatio, Density: l.Density, Q: l.Q, Factors: l.Factors,
			Given: storedGiven{l.Known.Top, l.Known.Vs, l.Known.Density},
		})
	}
	return stored
}

func (m storedModel) load(s *scales.Scales) ground.Model {
	loaded := ground.Model{Scales: s, WaterTable: m.WaterTable, SaturatedVp: m.SaturatedVp, Knots: m.Knots, Relief: m.Relief}
	for _, l := range m.Layers {
		loaded.Layers = append(loaded.Layers, ground.Layer{
			Top: l.Top, Vs: l.Vs, Increase: l.Increase, Span: l.Span, DryRatio: l.DryRatio, Density: l.Density, Q: l.Q, Factors: l.Factors,
			Known: ground.KnownLayer{Top: l.Given.Top, Vs: l.Given.Vs, Density: l.Given.Density},
		})
	}
	return loaded
}
