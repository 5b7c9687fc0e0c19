// Package rehearsal makes up the records of a planned survey on a known ground, and foresees what they would show.
package rehearsal

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Survey is a ground, a layout on its level surface, and a level of noise.
type Survey struct {
	Ground ground.Model // without its Scales
	Shots  []fieldsurvey.Shot

	Noise      float64 // its root-mean-square, over that of each trace
	Seed       int64
	Refinement float64 // of the mesh, over that of a fit
}

// Silent has the layout, with traces of zeros.
func (s Survey) Silent() *fieldsurvey.Survey {
	survey, _ := s.silent()
	return survey
}

func (s Survey) silent() (*fieldsurvey.Survey, ground.Model) {
	const samplesPerPeriod, rayleigh, felt = 8, 0.93, 0.4 // the last is the share of its length to which a wave feels the ground
	survey := &fieldsurvey.Survey{Shots: slices.Clone(s.Shots), Frame: fieldsurvey.Frame{Azimuth: 90}, Flat: true}
	m := s.Ground
	m.Scales = &scales.Scales{Wavelengths: [2]float64{1, 1}} // the last layer is uniform, so these do not matter
	profile := m.Plain().Column(0)
	m.Scales = scales.Planned(survey, func(length float64) float64 { return rayleigh * profile.Average(0, felt*length) })
	survey.Interval = 1 / (samplesPerPeriod * m.Scales.Band[1])
	for k := range survey.Shots {
		traces := slices.Clone(survey.Shots[k].Traces)
		for n := range traces {
			traces[n].Samples = make([]float64, int(lengthOfRecord*m.Scales.Duration/survey.Interval))
		}
		survey.Shots[k].Traces = traces
	}
	return survey, m
}

// A record lasts longer than the waves take to pass. Its spectrum is that of a longer period still, damped by some nepers
// so that little wraps around.
const lengthOfRecord, periodOfRecord, periodDamping = 1.3, 1.6, 3.5

// Record computes what geophones would give. Only a ground with bodies needs a solver, and without one they are left out.
func (s Survey) Record(workers fit.Workers, solve solves.Solver) (*fieldsurvey.Survey, error) {
	survey, m := s.silent()
	count := 2 * int(periodOfRecord*float64(len(survey.Shots[0].Traces[0].Samples))/2)
	period := float64(count) * survey.Interval
	layout := engine.Layout{Damping: periodDamping / period}
	for k := 1.0; k < m.Scales.Band[1]*period; k++ {
		layout.Frequencies = append(layout.Frequencies, k/period)
	}
	for k := range survey.Shots {
		for n := range survey.Shots[k].Traces {
			layout.Traces = append(layout.Traces, engine.Trace{Shot: &survey.Shots[k], Trace: &survey.Shots[k].Traces[n]})
		}
	}
	spectra, err := s.spectra(layout, engine.NewSurface(survey, m.Scales), m, workers, solve)
	if err != nil {
		return nil, err
	}
	transform, random := fourier.NewFFT(count), rand.New(rand.NewPCG(uint64(s.Seed), 0))
	signal, noise := make([]complex128, count/2+1), make([]complex128, count/2+1)
	for n, t := range layout.Traces {
		for f, frequency := range layout.Frequencies {
			signal[f+1] = spectra[f].Values[n] * blow(complex(layout.Damping, 2*math.Pi*frequency), m.Scales.Band[1])
			noise[f+1] = complex(random.NormFloat64(), random.NormFloat64())
		}
		for k, sample := range transform.Sequence(nil, signal)[:len(t.Samples)] {
			t.Samples[k] = sample * math.Exp(layout.Damping*float64(k)*survey.Interval) / period
		}
		added := transform.Sequence(nil, noise)[:len(t.Samples)]
		floats.AddScaled(t.Samples, s.Noise*floats.Norm(t.Samples, 2)/floats.Norm(added, 2), added)
	}
	return survey, nil
}

// blow is a Gaussian force of 10 kN, as a sensor of velocity records it. It fades out at a frequency in Hz.
func blow(s complex128, highest float64) complex128 {
	const force, width, center, fade = 1e4, 0.5, 3.5, 0.25 // N, periods, widths, and a share of the band
	x, left := s*complex(width/highest, 0), min((1-imag(s)/(2*math.Pi*highest))/fade, 1)
	return complex(force*math.SqrtPi*(0.5-0.5*math.Cos(math.Pi*left)), 0) * x * cmplx.Exp(x*x/4-center*x)
}

func (s Survey) spectra(layout engine.Layout, surface engine.Surface, m ground.Model, workers fit.Workers, solve solves.Solver) ([]engine.Spectrum, error) {
	const (
		lowest  = 0.1 // of the highest frequency: longer waves are hardly scattered
		finer   = 1.5 // is this band's mesh than a fit's already
		perTask = 8   // frequencies, since an engine keeps much memory for each
	)
	flat := len(layout.Frequencies)
	var scattered []engine.Spectrum
	var failure error
	if len(m.Bodies) > 0 && solve != nil {
		flat = int(lowest * float64(flat))
		upper := layout
		upper.Frequencies = layout.Frequencies[flat:]
		volume := around(m)
		scattered = engine.NewVolume(upper, surface.Of(volume.Scales), volume, engine.VolumeOptions{
			Each: workers.Each, Refinement: s.Refinement / finer,
			Solve: func(b *solves.Batch, loads []solves.Load, use func(int, solves.Response)) bool {
				if failure == nil {
					failure = solve(workers.Context, b, loads, func(k int, r solves.Response) error { use(k, r); return nil })
				}
				return failure == nil
			},
		}).Spectra(volume, nil, upper.All())
	}
	spectra := make([]engine.Spectrum, flat)
	workers.Each((flat+perTask-1)/perTask, func(task int) {
		some := layout
		if some.Frequencies = layout.Frequencies[task*perTask : min((task+1)*perTask, flat)]; workers.GoOn() {
			copy(spectra[task*perTask:], engine.NewFlat(some, surface).Spectra(m.Plain(), nil, some.All()))
		}
	})
	return append(spectra, scattered...), cmp.Or(failure, context.Cause(workers.Context))
}

// around is a volume whose box holds the bodies that lie near the stations.
func around(m ground.Model) ground.Model {
	s := *m.Scales
	reach := s.Offsets[1] / 4
	for _, b := range m.Bodies {
		extent := b.Extent(0)
		for axis, stations := range m.Scales.Stations {
			near := stats.Range{stations[0] - reach, stations[1] + reach}
			s.Stations[axis] = s.Stations[axis].With(near.Clamp(extent[axis][0])).With(near.Clamp(extent[axis][1]))
		}
		s.Buried = max(s.Buried, min(extent[2][1], s.Wavelengths[1]/2))
	}
	s.Wavelengths[1] /= 2 // for the box's depth
	m.Scales = &s
	return m.AsVolume()
}
