package fieldsurvey

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// window is the part of a record that holds one blow. Its times count from its start.
type window struct {
	interval float64
	traces   []windowTrace
}

type windowTrace struct {
	sensor
	offset  float64 // m
	samples []float64
}

// windowInterval is the same for all blows that are compared. Their waves have little above 250 Hz.
func (r *record) windowInterval() float64 { return max(r.channels[0].Interval, 1e-3) }

// window leaves out frequencies under about 15 Hz, by a causal filter, which keeps the onsets where they are.
func (r *record) window(start, length, interval float64) window {
	const corner = 15
	w := window{interval: interval}
	for _, c := range r.channels {
		first := min(max(int((start-c.Delay)/c.Interval), 0), len(c.Samples))
		samples := slices.Clone(c.Samples[first:min(first+int(length/c.Interval)+1, len(c.Samples))])
		if size := floats.Norm(samples, 1); !(size > 0) || math.IsInf(size, 0) {
			continue
		}
		slow, rate := samples[0], 1-math.Exp(-2*math.Pi*corner*c.Interval)
		for k, sample := range samples {
			slow += rate * (sample - slow)
			samples[k] -= slow
		}
		samples = problem.Samples{Start: c.Delay + float64(first)*c.Interval - start, Interval: c.Interval, Values: samples}.Resample(interval, int(length/interval)+1)
		w.traces = append(w.traces, windowTrace{c.sensor(), math.Hypot(r.source.point().Distance(c.at.point()), c.depth-r.depth), samples})
	}
	return w
}

// size is the norm of all its samples.
func (w window) size() (norm float64) {
	for _, t := range w.traces {
		norm = math.Hypot(norm, floats.Norm(t.samples, 2))
	}
	return norm
}

// lagAfter is the time by which the waves come after those of another window of the same length, or NaN if they are unlike at every lag.
// It takes the peak of the traces' mean correlation. The blows on a shear beam's two ends have opposite signs.
func (w window) lagAfter(other window, leastLikeness float64, eitherSign bool) float64 {
	const (
		finer   = 4    // lags to a sample
		corner  = 15   // Hz, under which traffic outweighs a hammer
		loudest = 0.85 // Loud traces are the clearest, but those above this quantile count no more, as a faulty one may be among them.
	)
	if len(w.traces) == 0 {
		return math.NaN()
	}
	size := 1 << bits.Len(uint(2*len(w.traces[0].samples)))
	fft, padded := fourier.NewFFT(size), make([]float64, size)
	spectrum := func(samples []float64) []complex128 {
		copy(padded, samples)
		values := fft.Coefficients(nil, padded)
		for k := range values {
			frequency := fft.Freq(k) / w.interval
			values[k] *= complex(frequency*frequency/(frequency*frequency+corner*corner), 0)
		}
		return values
	}
	theirs := map[sensor][]float64{}
	for _, t := range other.traces {
		theirs[t.sensor] = t.samples
	}
	var crosses [][]complex128
	var energies []float64
	for _, t := range w.traces {
		if theirs[t.sensor] != nil {
			a, b := spectrum(t.samples), spectrum(theirs[t.sensor])
			energies = append(energies, 2*cmplxs.Norm(a, 2)*cmplxs.Norm(b, 2))
			cmplxs.MulConj(a, b)
			crosses = append(crosses, a)
		}
	}
	cross, total, most := make([]complex128, finer*size/2+1), 0.0, stats.Quantile(energies, loudest)
	for k, energy := range energies {
		if energy > 0 {
			cmplxs.AddScaled(cross[:len(crosses[k])], complex(min(most/energy, 1), 0), crosses[k])
			total += min(energy, most)
		}
	}
	byLag := fourier.NewFFT(finer*size).Sequence(nil, cross)
	if eitherSign && -floats.Min(byLag) > floats.Max(byLag) {
		floats.Scale(-1, byLag)
	}
	k := floats.MaxIdx(byLag)
	before, peak, after := byLag[(k+len(byLag)-1)%len(byLag)], byLag[k], byLag[(k+1)%len(byLag)]
	if !(peak > leastLikeness*total) {
		return math.NaN()
	}
	top := float64(k) + (after-before)/(2*(2*peak-before-after)) // of a parabola
	return math.Remainder(top, float64(len(byLag))) * w.interval / finer
}

// onset is when the waves of a blow begin. Both times are NaN if they cannot be seen to spread from the source.
type onset struct {
	atSource, atNearest float64 // s
	nearest             float64 // m, to that sensor
}

// A blow takes some time to build up. On the triggered records of four public surveys, the time that is found from the first swings
// is late by about the first of these, and scatters by the second. Both are in seconds.
const onsetLag, onsetError = 0.02, 0.02

// allows reports whether a blow may have been struck at some time. Its waves may build up slowly, and cross the softest ground.
func (o onset) allows(trigger float64) bool {
	const early, late, slowest = 0.02, 0.1, 60 // s, s and m/s
	return !(o.atNearest-trigger < -early || o.atNearest-trigger > late+o.nearest/slowest)
}

// onset follows the first strong swing of the nearer traces back to the source, along the median of the slopes between them.
func (w window) onset() onset {
	const fewest, most, usualSlowness = 6, 24, 1.0 / 300
	traces := slices.SortedStableFunc(slices.Values(w.traces), func(a, b windowTrace) int { return cmp.Compare(a.offset, b.offset) })
	traces = traces[:min(max(len(traces)/2, fewest), most, len(traces))]
	var offsets, times, slopes []float64
	for _, t := range traces {
		if k := firstSwing(t.samples); k >= 0 {
			offsets, times = append(offsets, t.offset), append(times, float64(k)*w.interval)
		}
	}
	for k := range times {
		for n := range k {
			if gap := offsets[k] - offsets[n]; gap > 0.1*offsets[n] {
				slopes = append(slopes, (times[k]-times[n])/gap)
			}
		}
	}
	slowness := usualSlowness
	if slopes != nil {
		slowness = median(slopes)
	}
	if 2*len(times) <= len(traces) || slowness < 0 {
		return onset{math.NaN(), math.NaN(), 0}
	}
	floats.AddScaled(times, -slowness, offsets)
	return onset{median(times) - onsetLag, median(times) + slowness*offsets[0], offsets[0]}
}

// firstSwing is the first sample with half of the peak, or −1 if that hardly stands clear of the noise.
// A lower mark would fall on the P wave in some traces, and on the surface wave in others.
func firstSwing(samples []float64) int {
	const clearly = 20 // times the lower quartile, which is six standard deviations
	sizes := make([]float64, len(samples))
	for k, sample := range samples {
		sizes[k] = math.Abs(sample)
	}
	peak := slices.Max(sizes)
	if !(peak > clearly*stats.Quantile(sizes, 0.25)) {
		return -1
	}
	return slices.IndexFunc(sizes, func(size float64) bool { return size > peak/2 })
}

// align returns the lags of blows at one place after one of them, and their onset on that one's clock.
// A blow that is unlike the rest has NaN.
func align(windows []window, leastLikeness float64, eitherSign bool) (lags []float64, common onset) {
	const mostTried = 3
	alike := 0
	for reference := 0; reference < min(len(windows), mostTried) && 2*alike <= len(windows); reference++ {
		tried := make([]float64, len(windows))
		for k, w := range windows {
			if k != reference {
				tried[k] = w.lagAfter(windows[reference], leastLikeness, eitherSign)
			}
		}
		if count := len(known(tried)); count > alike {
			lags, alike = tried, count
		}
	}
	var atSource, atNearest []float64
	for k, w := range windows {
		o := w.onset()
		atSource, atNearest, common.nearest = append(atSource, o.atSource-lags[k]), append(atNearest, o.atNearest-lags[k]), max(common.nearest, o.nearest)
	}
	common.atSource, common.atNearest = median(known(atSource)), median(known(atNearest))
	return lags, common
}

func known(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

func (o Records) sideways() bool { return o.Blow == AlongX || o.Blow == AlongY || o.BlowAzimuth != nil }

// median is NaN if there are no values.
func median(values []float64) float64 { return stats.Quantile(values, 0.5) }
