package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// The waves that an array can measure.
const (
	longestWave  = 3 // times its greatest distance
	shortestWave = 1 // times its least
)

// wave is the strongest at one frequency.
type wave struct {
	frequency, wavenumber float64
	fits                  []waveFit // by array; without samples for one that does not show it
}

// The grid on which it is followed, in the logarithms.
const frequencyStep, wavenumberStep = 0.06, 0.01

// followWave finds the likeliest smooth curve through the arrays' evidence. It returns the longest band in which that is sure.
func followWave(arrays []*Array) (waves []wave) {
	const (
		slowest, fastest = 50, 3500 // m/s
		unlikely         = 3        // the most that an array counts against a wave, since it may not show every one
	)
	distances := stats.Empty()
	for _, a := range arrays {
		least, greatest := a.Distances()
		distances = distances.With(least).With(greatest)
	}
	wavenumbers := logGrid(2*math.Pi/(4*longestWave*distances[1]), 2*math.Pi/(shortestWave*distances[0]), wavenumberStep)
	frequencies := logGrid(2*lowestFrequency, highestFrequency, frequencyStep)
	shapes := make([][]*patterns, len(arrays))
	for n, a := range arrays {
		for _, k := range wavenumbers {
			shapes[n] = append(shapes[n], a.patterns(k, sharp))
		}
	}
	costs := make([][]float64, len(frequencies))
	for f, frequency := range frequencies {
		costs[f] = make([]float64, len(wavenumbers))
		for n, a := range arrays {
			samples := a.samples(frequency, sharp)
			for j, k := range wavenumbers {
				evidence := -float64(unlikely)
				if speed := 2 * math.Pi * frequency / k; speed >= slowest && speed <= fastest {
					evidence = max(shapes[n][j].fit(samples).evidence, evidence)
				}
				costs[f][j] -= evidence
			}
		}
	}
	var run []wave
	for f, through := range throughEach(costs) {
		wavenumber, sure := likeliest(wavenumbers, through)
		w, shown := wave{frequency: frequencies[f], wavenumber: wavenumber}, false
		for n, a := range arrays {
			w.fits = append(w.fits, a.shows(w))
			shown = shown || w.fits[n].samples != nil
		}
		if shown && sure {
			run = append(run, w)
		}
		if bridged(run, frequencies[f]) {
			waves = slices.MaxFunc([][]wave{waves, run}, func(a, b []wave) int { return len(a) - len(b) })
		} else {
			run = nil
		}
	}
	const fewest = 6 // frequencies: half an octave
	if waves = withinBounds(waves, distances[1]); len(waves) < fewest {
		return nil
	}
	return waves
}

// withinBounds ends a curve where it is no longer that of the ground's own surface waves. Waves longer than the array that slow down
// as they grow longer are the near field of the sources. Short ones that speed up much are what is left where loss has taken the slow ones.
func withinBounds(waves []wave, aperture float64) []wave {
	const slower, faster = 0.97, 1.3
	long := slices.IndexFunc(waves, func(w wave) bool { return w.wavenumber*aperture > 2*math.Pi })
	if long < 0 {
		return waves
	}
	first, end := long, long+1
	for fastest := waves[first].velocity(); first > 0 && waves[first-1].velocity() > slower*fastest; first-- {
		fastest = max(fastest, waves[first-1].velocity())
	}
	for slowest := waves[long].velocity(); end < len(waves) && waves[end].velocity() < faster*slowest; end++ {
		slowest = min(slowest, waves[end].velocity())
	}
	return waves[first:end]
}

// bridged reports whether a run of waves may still go on, at some frequency. The vertical motion fades where the ground resonates.
func bridged(run []wave, frequency float64) bool {
	const widestGap = 3.5 // steps
	return run != nil && math.Log(frequency/run[len(run)-1].frequency) < widestGap*frequencyStep
}

func logGrid(from, to, step float64) (values []float64) {
	for k := 0.0; from*math.Exp(k*step) <= to; k++ {
		values = append(values, from*math.Exp(k*step))
	}
	return values
}

// shows has no samples unless the array measures the wave.
func (a *Array) shows(w wave) waveFit {
	const leastEvidence, leastShare = 3, 0.25
	least, greatest := a.Distances()
	f, length := a.patterns(w.wavenumber, Smoothing).fit(a.samples(w.frequency, Smoothing)), 2*math.Pi/w.wavenumber
	if f.evidence < leastEvidence || f.share < leastShare || length > longestWave*greatest || length < shortestWave*least {
		return waveFit{}
	}
	f.explain()
	return f
}

// throughEach gives the cost of the best curve through each frequency and wavenumber. A curve pays for its changes of speed.
func throughEach(costs [][]float64) [][]float64 {
	const slower, faster = 0.04, 0.015 // the change in ln speed from one frequency to the next that costs 1
	level := int(math.Round(frequencyStep / wavenumberStep))
	sweep := func(f, end, direction int) [][]float64 {
		best := make([][]float64, len(costs))
		for best[f] = make([]float64, len(costs[f])); f != end; f += direction {
			next := slices.Repeat([]float64{math.Inf(1)}, len(costs[f]))
			for from := range next {
				for to := range next {
					slowing := wavenumberStep * float64(direction*(to-from)-level)
					next[to] = min(next[to], best[f][from]+costs[f][from]+max(slowing/slower, -slowing/faster))
				}
			}
			best[f+direction] = next
		}
		return best
	}
	up, down := sweep(0, len(costs)-1, 1), sweep(len(costs)-1, 0, -1)
	for f := range up {
		floats.Add(up[f], down[f])
		floats.Add(up[f], costs[f])
	}
	return up
}

// likeliest is the mean of the wavenumbers near the one of least cost, by their likelihoods. It is sure if no other is nearly as good.
func likeliest(wavenumbers, costs []float64) (mean float64, sure bool) {
	const nearlyAsGood, near = 2, 0.12 // in the cost, and in ln speed
	best, weights := floats.MinIdx(costs), 0.0
	for j, cost := range costs {
		if math.Abs(float64(j-best))*wavenumberStep <= near {
			mean += wavenumbers[j] * math.Exp(costs[best]-cost)
			weights += math.Exp(costs[best] - cost)
		} else if cost < costs[best]+nearlyAsGood {
			return wavenumbers[best], false
		}
	}
	return mean / weights, true
}
