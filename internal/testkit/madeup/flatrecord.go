package madeup

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing/fstest"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const (
	referenceFrequency = 20  // Hz
	usualHighest       = 100 // Hz: a sledgehammer on firm soil

	// A record lasts until waves at half the least Vs have passed, within what crews set.
	shortestRecord, longestRecord = 0.5, 2.0 // s

	// Spectra are those of traces that are damped by so many nepers over their period, so that 2 % of what outlasts it wraps around.
	// Undoing that magnifies the errors at the period's end, which is left off the record.
	periodDamping, periodPerRecord = 4, 2

	spectrumEnd  = 1.7  // times the highest frequency: the blow has fallen to 6e-6 there
	slowestPhase = 0.55 // of the least Vs: room for Rayleigh waves, which a low Q slows further at low frequencies
	thirdInHum   = 0.3  // the amplitude of the third harmonic, over that of the first
)

// Record returns each shot's traces, with the flaws that Site.Record gives them.
func (f Flat) Record() ([][]seismic.Trace, error) {
	line := Site{Seed: f.Seed, Noise: f.Noise}
	for k := range f.Channels {
		line.Receivers = append(line.Receivers, [2]float64{float64(k) * f.Spacing, 0})
	}
	offset := func(shot, channel int) float64 { return math.Abs(line.Receivers[channel][0] - f.Shots[shot]) }
	var offsets []float64
	for shot, x := range f.Shots {
		line.Shots = append(line.Shots, [2]float64{x, 0})
		for channel := range f.Channels {
			offsets = append(offsets, offset(shot, channel))
		}
	}
	slices.Sort(offsets)
	offsets = slices.Compact(offsets)
	if len(f.Layers) == 0 || len(offsets) == 0 || !(offsets[0] > 0 && f.leastVs() > 0) {
		return nil, fmt.Errorf("site %d needs layers with a Vs, channels, and shots that are not on a geophone", f.Seed)
	}
	f.Highest = cmp.Or(f.Highest, usualHighest)
	duration := min(max(2*slices.Max(offsets)/f.leastVs(), shortestRecord), longestRecord)
	traces := f.exactTraces(offsets, duration)
	shots := line.withFlaws(f.Highest, duration, []problem.Component{problem.Z}, func(shot, channel int) problem.Samples {
		return problem.Samples{Interval: sampleInterval(f.Highest), Values: traces[slices.Index(offsets, offset(shot, channel))]}
	})
	f.Hum.addTo(shots, rand.New(rand.NewPCG(f.Seed, 17)))
	return shots, nil
}

// Keep records the survey into a folder of SEG-Y files, unless that is there already.
func (f Flat) Keep(dir string) error { return keep(dir, f.Record) }

// Survey records the survey, and reads it back from SEG-Y files in memory. Its shots are shot1, shot2 and so on.
func (f Flat) Survey() (*fieldsurvey.Survey, error) {
	shots, err := f.Record()
	if err != nil {
		return nil, err
	}
	files := fstest.MapFS{}
	for k, traces := range shots {
		var file bytes.Buffer
		if err := seismic.WriteSEGY(&file, traces); err != nil {
			return nil, err
		}
		files[fmt.Sprint(k+1, ".sgy")] = &fstest.MapFile{Data: file.Bytes()}
	}
	return fieldsurvey.Load(files, fieldsurvey.Options{Records: []fieldsurvey.Records{{Files: []string{"*.sgy"}}}})
}

// exactTraces are what a geophone at each offset gives, in m/s upwards, from the trigger until a little after the duration.
func (f Flat) exactTraces(offsets []float64, duration float64) [][]float64 {
	const wholeSamples = 256 // for a quick transform
	interval := sampleInterval(f.Highest)
	count := wholeSamples * int(math.Ceil(periodPerRecord*duration/interval/wholeSamples))
	period := float64(count) * interval
	laplace := make([]complex128, int(spectrumEnd*f.Highest*period))
	for k := range laplace {
		laplace[k] = complex(periodDamping, 2*math.Pi*float64(k)) / complex(period, 0)
	}
	transform := fourier.NewFFT(count)
	// recorded takes the displacement under a unit impulse, at each Laplace variable.
	recorded := func(motion []complex128) []float64 {
		spectrum := make([]complex128, count/2+1)
		for k, s := range laplace {
			spectrum[k] = motion[k] * f.blow(s) * geophone(s)
		}
		trace := transform.Sequence(nil, spectrum)
		for k := range trace {
			trace[k] *= math.Exp(periodDamping*float64(k)/float64(count)) / period
		}
		return trace[:min(count, int(1.1*duration/interval))]
	}
	var traces [][]float64
	for _, motion := range f.groundMotion(offsets, laplace) {
		traces = append(traces, recorded(motion))
	}
	if f.Air.Strength > 0 {
		middle, _ := slices.BinarySearch(offsets[:len(offsets)-1], float64(f.Channels-1)*f.Spacing/2)
		scale := f.Air.Strength * floats.Norm(traces[middle], 2) / floats.Norm(recorded(f.Air.motion(offsets[middle], laplace)), 2)
		for k, offset := range offsets {
			floats.AddScaled(traces[k], scale, recorded(f.Air.motion(offset, laplace)))
		}
	}
	return traces
}

// Ground is the layers as the waves take them.
func (f Flat) Ground() layered.Ground {
	ground := layered.Ground{Reference: referenceFrequency}
	for _, l := range f.Layers {
		ground.Slabs = append(ground.Slabs, layered.Slab{
			Thickness: cmp.Or(l.Thickness, 1), Vs: [2]float64{l.Vs, l.vsBottom()}, Vp: [2]float64{l.Vp, cmp.Or(l.VpBottom, l.Vp)},
			Density: l.Density, Q: l.Q,
		})
	}
	return ground
}

// groundMotion is the displacement upwards under a unit impulse downwards, by offset and Laplace variable.
func (f Flat) groundMotion(offsets []float64, laplace []complex128) [][]complex128 {
	ground, sampling := f.Ground(), layered.Sampling{Slowest: slowestPhase * f.leastVs(), MotionOnly: true}
	for _, offset := range offsets {
		sampling.Readings = append(sampling.Readings, layered.Reading{{Offset: offset, Vertical: -1}})
	}
	var workspace layered.Workspace
	motion := make([][]complex128, len(offsets))
	for _, s := range laplace {
		sampling.Damping, sampling.Frequency = real(s), imag(s)/(2*math.Pi)
		for k, u := range layered.NewTransform(sampling).Respond(&workspace, ground, nil)[0].Motion {
			motion[k] = append(motion[k], u)
		}
	}
	return motion
}

// blow is the Laplace transform of the force, which goes as exp(−((t − centre)/width)²).
func (f Flat) blow(s complex128) complex128 {
	width := blowWidth / f.Highest
	x := s * complex(width, 0)
	return complex(blowForce*width*math.SqrtPi, 0) * cmplx.Exp(x*x/4-blowCenter*x)
}

// geophone turns displacement into what is recorded.
func geophone(s complex128) complex128 {
	const natural = 2 * math.Pi * Geophone
	return s * s * s / (s*s + 2*geophoneDamping*natural*s + natural*natural)
}

// motion is that of a spherical wave, up to a factor. Sound favours the blow's higher frequencies.
func (a AirWave) motion(offset float64, laplace []complex128) (motion []complex128) {
	for _, s := range laplace {
		motion = append(motion, s*cmplx.Exp(-s*complex(offset/a.Speed, 0))/complex(offset, 0))
	}
	return motion
}

// addTo gives each channel its own amplitude and lag, and each shot its own phase.
func (h Hum) addTo(shots [][]seismic.Trace, random *rand.Rand) {
	if h.Strength == 0 {
		return
	}
	weakest := math.Inf(1)
	for _, t := range slices.Concat(shots...) {
		weakest = min(weakest, floats.Norm(t.Samples, 2)/math.Sqrt(float64(len(t.Samples))))
	}
	var amplitudes, lags []float64
	for range shots[0] {
		amplitudes = append(amplitudes, math.Sqrt2*h.Strength*weakest*math.Exp(0.7*random.NormFloat64()))
		lags = append(lags, 0.5*random.NormFloat64())
	}
	for _, traces := range shots {
		start := 2 * math.Pi * random.Float64()
		for channel, t := range traces {
			for k := range t.Samples {
				phase := start + lags[channel] + 2*math.Pi*h.Frequency*float64(k)*t.Interval
				t.Samples[k] += amplitudes[channel] * (math.Sin(phase) + thirdInHum*math.Sin(3*phase))
			}
		}
	}
}
