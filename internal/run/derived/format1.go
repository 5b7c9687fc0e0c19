package derived

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/layers"
)

// Format 1 was written once, when the layers were finished. It is read as it is, and never rewritten.

type file1 struct {
	Origin   string
	Withheld []string
	Spec     spec1
	Layers   estimate1
}

type estimate1 struct {
	Scales             storedScales
	Best               model1
	Ensemble           []model1
	Misfit, Systematic float64
	Doubts             []string
	Scattered          bool // the only doubt may come of waves that steep slopes scatter, so a 3D inversion decides
	Parts              []estimate1
	Core               pair
}

// model1 has one Q for all its layers.
type model1 struct {
	storedModel
	Q float64
}

// spec1 is the sections of an InversionRun's spec that were derived.
type spec1 struct {
	Domain      storedDomain
	Attenuation storedAttenuation
	Pulses      []struct{ Ricker storedRicker }

	Continuation []struct {
		storedStage
		Processing struct{ Band, Offsets pair }
	}
	Regularization struct{ Epsilon float64 }
	Optimizer      struct {
		Parameters []string
		Smoothing  [3]float64
	}
}

func parseFormat1(text []byte) (*Derived, error) {
	var file file1
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, err
	}
	old := file.Layers
	e := &layers.Estimate{Scales: old.Scales.load(), WantsDetail: old.wantsDetail(), Outdated: true}
	for _, part := range old.Parts {
		e.Parts = append(e.Parts, part.load(part.Scales.load()))
	}
	if old.Parts == nil {
		e.Parts = []*layers.Part{old.load(e.Scales)}
	}
	stored, err := file.Spec.upgraded()
	if err != nil {
		return nil, err
	}
	settings, err := stored.load()
	return &Derived{Origin: file.Origin, Withheld: file.Withheld, Layers: e, Inversion: settings}, err
}

// wantsDetail is the rule by which format 1's runs went on to a 3D inversion.
func (e estimate1) wantsDetail() bool {
	const ofRecords, ofMisfit = 0.005, 0.2
	parts := e.Parts
	if parts == nil {
		parts = []estimate1{e}
	}
	worthwhile := func(part estimate1) bool { return part.Systematic > max(ofRecords, ofMisfit*part.Misfit) }
	return e.Scattered || e.Doubts == nil && slices.ContainsFunc(parts, worthwhile)
}

func (e estimate1) load(s *scales.Scales) *layers.Part {
	part := storedPart{
		X: e.Core, StepsDone: layers.StepCount(), Best: new(e.Best.upgraded()), Ensemble: each(e.Ensemble, model1.upgraded),
		Residual: storedResidual{Whole: e.Misfit, Systematic: e.Systematic},
	}.load(s)
	if !e.Scattered {
		part.Refused = strings.Join(e.Doubts, "; ")
	}
	return part
}

func (m model1) upgraded() storedModel {
	const saturatedVp = 1500 // m/s, which was fixed
	m.SaturatedVp = saturatedVp
	for k := range m.Layers {
		m.Layers[k].Q = m.Q
	}
	return m.storedModel
}

func (s spec1) upgraded() (*storedInversion, error) {
	if len(s.Pulses) != len(s.Continuation) || len(s.Optimizer.Parameters) != 1 {
		return nil, errors.New("its spec needs a pulse for each stage, and one parameter")
	}
	stored := &storedInversion{
		Domain: s.Domain, Attenuation: s.Attenuation, Epsilon: s.Regularization.Epsilon,
		Parameter: s.Optimizer.Parameters[0], Smoothing: s.Optimizer.Smoothing,
	}
	// These were left to the spec's defaults.
	stored.Domain.Order, stored.Domain.PML.Alpha, stored.Domain.PML.Exponent = 2, 5, 2
	for k, old := range s.Continuation {
		stage := old.storedStage
		stage.Ricker, stage.Band, stage.Offsets = s.Pulses[k].Ricker, old.Processing.Band, old.Processing.Offsets
		stored.Stages = append(stored.Stages, stage)
	}
	return stored, nil
}
