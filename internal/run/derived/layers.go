package derived

import (
	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/fit/measured"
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
	Boreholes   bool          `json:"boreholes,omitempty"`
	Relief      *storedRelief `json:"relief,omitempty"`
	AirSpeed    float64       `json:"airSpeed,omitempty"`
	Picks       []storedPick  `json:"picks"`
	Deeper      []storedPick  `json:"deeperPicks,omitempty"`
	Longest     float64       `json:"longestWave,omitempty"`
	Source      string        `json:"source,omitempty"`
}

type storedPick struct {
	Frequency float64 `json:"frequency"`
	Velocity  float64 `json:"velocity"`
	Coherence float64 `json:"coherence"`
}

func storePick(p dispersion.Pick) storedPick { return storedPick(p) }

func (p storedPick) load() dispersion.Pick { return dispersion.Pick(p) }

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
		Boreholes: s.Boreholes,
		Receivers: each(s.Receivers, func(at fieldsurvey.Point) pair { return at }),
		Picks:     each(s.Picks, storePick), Deeper: each(s.Deeper, storePick), Longest: s.Longest, Source: string(s.Source),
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
		Boreholes: s.Boreholes,
		Receivers: each(s.Receivers, func(at pair) fieldsurvey.Point { return at }),
		Picks:     each(s.Picks, storedPick.load), Deeper: each(s.Deeper, storedPick.load), Longest: s.Longest, Source: scales.Source(s.Source),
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

	StepsDone   int                `json:"stepsDone"`
	Candidates  []storedModel      `json:"candidates,omitempty"`
	Section     *storedModel       `json:"unfinishedSection,omitempty"`
	Volume      *storedVolume      `json:"unfinishedVolume,omitempty"`
	SectionTest *storedSectionTest `json:"sectionTest,omitempty"`
	Findable    []storedFindable   `json:"smallestVoids,omitempty"`

	Best         *storedModel   `json:"best,omitempty"`
	Residual     storedResidual `json:"residual,omitzero"`
	Ensemble     []storedModel  `json:"ensemble,omitempty"`
	Alternatives []storedModel  `json:"alternatives,omitempty"`

	Incoherent    string               `json:"incoherent,omitempty"`
	AirSpeed      float64              `json:"airSpeed,omitempty"`
	Contradiction *storedContradiction `json:"contradiction,omitempty"`

	Arrivals layers.Use            `json:"arrivals,omitempty"`
	Holes    map[string]layers.Use `json:"boreholes,omitempty"`
	Dissent  []storedDissent       `json:"dissent,omitempty"`
}

type storedDissent struct {
	Kind   measured.Kind `json:"kind"`
	Ground storedModel   `json:"ground"`
}

type storedVolume struct {
	StepsDone int         `json:"stepsDone"`
	Model     storedModel `json:"model"`
	Varied    bool        `json:"varied,omitempty"`
}

type storedFindable struct {
	Depth    float64 `json:"depth"`
	Diameter float64 `json:"diameter"`
}

type storedResidual struct {
	Whole       float64 `json:"whole"`
	Systematic  float64 `json:"systematic"`
	Unexplained float64 `json:"systematicCost"`
}

type storedSectionTest struct {
	OfLayers  float64 `json:"ofLayers"`
	OfSection float64 `json:"ofSection"`
	Withheld  bool    `json:"withheld"`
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
	stored.Arrivals, stored.Holes = p.Arrivals, p.Holes
	stored.Dissent = each(p.Dissent, func(d layers.Dissent) storedDissent { return storedDissent{d.Kind, storeModel(d.Ground)} })
	stored.SectionTest = (*storedSectionTest)(p.SectionTest)
	stored.Findable = each(p.Findable, func(f layers.Findable) storedFindable { return storedFindable(f) })
	if v := p.Volume; v != nil {
		stored.Volume = &storedVolume{v.Done, storeModel(v.Model), v.Varied}
	}
	if p.Section != nil {
		stored.Section = new(storeModel(*p.Section))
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
	part.Arrivals, part.Holes = p.Arrivals, p.Holes
	part.Dissent = each(p.Dissent, func(d storedDissent) layers.Dissent { return layers.Dissent{Kind: d.Kind, Ground: load(d.Ground)} })
	part.SectionTest = (*layers.SectionTest)(p.SectionTest)
	part.Findable = each(p.Findable, func(f storedFindable) layers.Findable { return layers.Findable(f) })
	if v := p.Volume; v != nil {
		part.Volume = &layers.VolumeFit{Done: v.StepsDone, Model: load(v.Model), Varied: v.Varied}
	}
	if p.Section != nil {
		part.Section = new(load(*p.Section))
	}
	if p.Best != nil {
		part.Best = load(*p.Best)
	}
	if c := p.Contradiction; c != nil {
		part.Contradiction = &layers.Contradiction{Free: load(c.Unconstrained), Misfit: c.Misfit, MisfitOfFree: c.UnconstrainedMisfit}
	}
	return part
}
