package derived

import (
	"fmt"

	"github.com/terrafwi/terrafwi/internal/inversion"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// storedInversion has the names of the spec's fields. Every stage has a Ricker pulse, compares by correlation and estimates the wavelet.
// The penalty is the total variation, relative to the layers.
type storedInversion struct {
	Domain      storedDomain      `json:"domain"`
	Attenuation storedAttenuation `json:"attenuation"`
	Stages      []storedStage     `json:"stages"`
	Epsilon     float64           `json:"epsilon"`
	Parameter   string            `json:"parameter"`
	Smoothing   [3]float64        `json:"smoothing"`
}

type storedDomain struct {
	X           pair      `json:"xRange"`
	Y           pair      `json:"yRange"`
	Depth       float64   `json:"depth"`
	ElementSize float64   `json:"elementSize"`
	Order       int       `json:"order"`
	PML         storedPML `json:"pml"`
	ShotMargin  float64   `json:"shotMargin,omitempty"`
}

type storedPML struct {
	Thickness float64 `json:"thickness"`
	Alpha     float64 `json:"alpha"`
	Beta      float64 `json:"beta,omitempty"`
	Exponent  int     `json:"exponent"`
}

type storedAttenuation struct {
	Q    float64 `json:"q"`
	Band pair    `json:"band"`
}

type storedStage struct {
	Pulse               string       `json:"pulse"`
	Ricker              storedRicker `json:"ricker"`
	Duration            float64      `json:"duration"`
	Iterations          int          `json:"iterations"`
	Tolerance           float64      `json:"tolerance"`
	StopByWithheld      bool         `json:"stopByWithheld"`
	RegularizationRatio float64      `json:"regularizationRatio"`
	Band                pair         `json:"band"`
	Offsets             pair         `json:"offsets"`
}

type storedRicker struct {
	Center    float64 `json:"center"`
	Frequency float64 `json:"frequency"`
}

func storeInversion(s *inversion.Settings) *storedInversion {
	d := s.Domain
	stored := &storedInversion{
		Domain:      storedDomain{d.X, d.Y, d.Depth, d.ElementSize, d.Order, storedPML(d.PML), d.ShotMargin},
		Attenuation: storedAttenuation{s.Attenuation.Q, s.Attenuation.Band},
		Epsilon:     s.Regularization.Epsilon, Parameter: s.Parameter.String(), Smoothing: s.Smoothing,
	}
	for _, stage := range s.Stages {
		stored.Stages = append(stored.Stages, storedStage{
			Pulse: stage.Pulse.Name, Ricker: storedRicker(*stage.Pulse.Ricker), Duration: stage.Duration,
			Iterations: stage.Iterations, Tolerance: stage.Tolerance, StopByWithheld: stage.StopByWithheld,
			RegularizationRatio: stage.Ratio[0], Band: stage.Comparison.Band, Offsets: stage.Comparison.Offsets,
		})
	}
	return stored
}

func (s *storedInversion) load() (*inversion.Settings, error) {
	parameter, known := map[string]problem.Parameter{"Vs": problem.Vs, "Mu": problem.Mu}[s.Parameter]
	if !known {
		return nil, fmt.Errorf("the inversion's parameter must be Vs or Mu, not %q", s.Parameter)
	}
	d := s.Domain
	settings := &inversion.Settings{
		Domain: problem.Domain{
			X: d.X, Y: d.Y, Depth: d.Depth, ElementSize: d.ElementSize, Order: d.Order, PML: problem.PML(d.PML), ShotMargin: d.ShotMargin,
		},
		Attenuation:    problem.Attenuation{Q: s.Attenuation.Q, Band: s.Attenuation.Band},
		Regularization: problem.Regularization{Penalty: problem.TotalVariation, Epsilon: s.Epsilon, Relative: true},
		Parameter:      parameter, Smoothing: s.Smoothing,
	}
	for _, stage := range s.Stages {
		settings.Stages = append(settings.Stages, problem.Stage{
			Pulse: problem.Pulse{Name: stage.Pulse, Ricker: new(problem.Ricker(stage.Ricker))}, Duration: stage.Duration,
			Iterations: stage.Iterations, Tolerance: stage.Tolerance, StopByWithheld: stage.StopByWithheld,
			Ratio:      problem.Range{stage.RegularizationRatio, stage.RegularizationRatio},
			Comparison: problem.Comparison{Misfit: problem.Correlation, Band: stage.Band, Offsets: stage.Offsets, EstimateWavelet: true},
		})
	}
	return settings, nil
}
