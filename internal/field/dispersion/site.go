package dispersion

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
)

// Site is what a survey's surface waves tell about the ground, and about how to invert for it.
type Site struct {
	Curve   Curve
	Profile Profile // fitted to the whole curve
	Misfit  float64 // of the profile: the root-mean-square relative error in phase velocity

	// The band for fitting waveforms, in Hz: where the wave is coherent, well sampled by the spread and,
	// if the records start before the trigger, 10 dB above the noise.
	LowFrequency, HighFrequency float64
	// Rayleigh wavelengths in that band, in metres.
	ShortestWavelength, LongestWavelength float64
	// The depth that the band resolves, in metres: half its longest wavelength.
	ResolvedDepth float64
	// The time after the trigger by which the band has passed the farthest receiver, in seconds.
	Window float64

	Warnings []string
}

// Analyse measures the dispersion curve and fits a profile of the given Poisson's ratio to it.
func Analyse(gathers []Gather, poisson float64) (*Site, error) {
	gathers = slices.Clone(gathers)
	rough, err := Measure(gathers)
	if err != nil {
		return nil, err
	}
	// What follows the waves is noise, so the curve is measured again without it.
	farthest, recorded := reach(gathers)
	slowest := math.Inf(1)
	for _, pick := range rough {
		slowest = min(slowest, pick.Velocity)
	}
	const groupToPhase, periods = 0.6, 3
	for i, gather := range gathers {
		gathers[i] = gather.Until(gather.Onset() + farthest/(groupToPhase*slowest) + periods/rough[0].Frequency)
	}
	site := &Site{}
	if site.Curve, err = Measure(gathers); err != nil {
		return nil, err
	}
	if site.Profile, site.Misfit, err = FitProfile(site.Curve, poisson); err != nil {
		return nil, err
	}
	if site.Misfit > 0.05 {
		site.Warnings = append(site.Warnings, fmt.Sprintf("the starting profile misses the measured phase velocities by %.0f %%: "+
			"the ground may have sharp layers, or a higher mode may dominate", 100*site.Misfit))
	}

	gathers = usable(gathers)
	band := clearBand(site.Curve, gathers)
	if len(band) < 2 {
		band = site.Curve
		site.Warnings = append(site.Warnings, "the signal is nowhere 10 dB above the noise before the trigger: stack more blows")
	}
	site.LowFrequency, site.HighFrequency = band[0].Frequency, band[len(band)-1].Frequency
	site.ShortestWavelength, site.LongestWavelength = band.wavelengths()
	site.ResolvedDepth = site.LongestWavelength / 2
	latest := 0.0
	for _, gather := range gathers {
		latest = max(latest, gather.Onset())
	}
	site.Window = min(latest+farthest/slowestGroupVelocity(site.Profile, band)+1.5/site.LowFrequency, recorded)
	return site, nil
}

// reach returns the largest offset, in metres, and the duration of the shortest trace, in seconds.
func reach(gathers []Gather) (farthest, recorded float64) {
	recorded = math.Inf(1)
	for _, gather := range gathers {
		for _, trace := range gather.Traces {
			farthest, recorded = max(farthest, trace.Offset), min(recorded, float64(len(trace.Samples)-1)*gather.Interval)
		}
	}
	return farthest, recorded
}

// Onset returns when the nearest receiver has had a hundredth of its energy. It allows for sources that start late.
func (gather Gather) Onset() float64 {
	nearest := Trace{Offset: math.Inf(1)}
	for _, trace := range gather.Traces {
		if trace.Offset < nearest.Offset {
			nearest = trace
		}
	}
	total := 0.0
	for _, sample := range nearest.Samples {
		total += sample * sample
	}
	energy := 0.0
	for i, sample := range nearest.Samples {
		if energy += sample * sample; energy > 0.01*total {
			return float64(i) * gather.Interval
		}
	}
	return 0
}

// clearBand returns the longest run of picks that are above the noise and span two receiver spacings or more.
func clearBand(curve Curve, gathers []Gather) Curve {
	const minRatio = 10 // in power
	spacing := 0.0
	for _, gather := range gathers {
		_, s := gather.spread()
		spacing += s / float64(len(gathers))
	}
	var best Curve
	start := 0
	for i, pick := range curve {
		if pick.Wavelength() < 2*spacing || signalToNoise(gathers, pick.Frequency) < minRatio {
			start = i + 1
		} else if i+1-start > len(best) {
			best = curve[start : i+1]
		}
	}
	return best
}

// signalToNoise returns the median, over the traces, of the power at a frequency over what the noise alone would
// have in as long a time. It is infinite if no trace has two periods of noise.
func signalToNoise(gathers []Gather, frequency float64) float64 {
	var ratios []float64
	for _, gather := range gathers {
		cycles := frequency * gather.Interval
		for _, trace := range gather.Traces {
			if float64(len(trace.Noise))*cycles < 2 {
				continue
			}
			tapered := make([]float64, len(trace.Noise))
			for i, sample := range trace.Noise {
				tapered[i] = sample * hann((float64(i)+0.5)/float64(len(tapered)))
			}
			const hannPower = 3.0 / 8
			noise := bandPower(tapered, cycles) / hannPower * float64(len(trace.Samples)) / float64(len(tapered))
			if noise > 0 {
				ratios = append(ratios, bandPower(trace.Samples, cycles)/noise)
			}
		}
	}
	if ratios == nil {
		return math.Inf(1)
	}
	slices.Sort(ratios)
	return ratios[len(ratios)/2]
}

// bandPower sums the power at three neighbouring frequencies, which steadies it.
func bandPower(samples []float64, cycles float64) float64 {
	power := 0.0
	for _, factor := range []float64{0.9, 1, 1.1} {
		amplitude := cmplx.Abs(fourier(samples, factor*cycles))
		power += amplitude * amplitude
	}
	return power
}

// slowestGroupVelocity differentiates the profile's curve, as the measured one is too rough for that.
func slowestGroupVelocity(profile Profile, band Curve) float64 {
	velocities := predict(profile, band, nil)
	slowest := slices.Min(velocities)
	for i := 1; i < len(band); i++ {
		low, high := band[i-1].Frequency, band[i].Frequency
		if group := (high - low) / (high/velocities[i] - low/velocities[i-1]); group > 0 {
			slowest = min(slowest, group)
		}
	}
	return slowest
}
