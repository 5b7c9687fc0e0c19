package arrivals

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// trace is smoothed, and ends soon after its first large motion.
type trace struct {
	at       fieldsurvey.Point
	offset   float64 // m
	before   bool    // it lies before the shot, along x
	samples  []float64
	trigger  int     // the place of time 0
	interval float64 // s
	peak     float64 // the largest size of the whole trace
}

// newTrace smooths by a Gaussian whose width is in seconds.
func newTrace(t fieldsurvey.Trace, source fieldsurvey.Point, interval, width float64) trace {
	const lead = 0.05 // s that are kept from before the trigger
	noise := t.Noise[max(len(t.Noise)-int(lead/interval), 0):]
	raw := slices.Concat(noise, t.Samples)
	smooth := trace{at: t.At, offset: source.Distance(t.At), before: t.At[0] < source[0], trigger: len(noise), interval: interval}
	size, strongest := 0.0, 0
	for k, sample := range t.Samples {
		if math.Abs(sample-raw[0]) > size {
			size, strongest = math.Abs(sample-raw[0]), k
		}
	}
	reach := min(int(math.Ceil(3*width/interval)), 200)
	weights := make([]float64, 2*reach+1)
	for k := range weights {
		weights[k] = math.Exp(-math.Pow(float64(k-reach)*interval/width, 2) / 2)
	}
	for k := range min(len(noise)+strongest+2*reach, len(raw)) {
		from, to := max(k-reach, 0), min(k+reach+1, len(raw))
		part := weights[from-k+reach : to-k+reach]
		smooth.samples = append(smooth.samples, floats.Dot(part, raw[from:to])/floats.Sum(part))
	}
	drift := smooth.samples[0]
	for k, sample := range smooth.samples {
		drift += (sample - drift) * min(interval/(env("HP", 1000)*width), 1)
		smooth.samples[k] -= drift
	}
	smooth.peak = size
	return smooth
}

func swing(samples []float64) float64 {
	if len(samples) == 0 {
		return 0
	}
	return slices.Max(samples) - slices.Min(samples)
}

// usualNoise is the swing of the median trace before any wave can have come. It stands in where a trace has too little of that.
func usualNoise(traces []trace) float64 {
	const fastest = 5000 // m/s
	swings := []float64{0}
	for _, t := range traces {
		swings = append(swings, swing(t.samples[:min(t.trigger+int(t.offset/fastest/t.interval)+2, len(t.samples))]))
	}
	return stats.Median(swings)
}

// lobe is a rise of a trace, from a trough to the next crest.
type lobe struct {
	at     fieldsurvey.Point
	offset float64 // m

	onset, rise float64 // s: when it begins, and how long it then takes
	lead        float64 // s from the onset until it is halfway
	interval    float64 // s between samples
	clarity     float64 // its height over the swing of the trace just before it
	score       float64 // for being the first arrival
}

// error is that of the onset, in seconds.
func (l lobe) error() float64 {
	const ofShape = 0.08 // of the rise: the pulse's shape changes from one geophone to the next
	return math.Hypot(l.rise*math.Hypot(ofShape, 0.7/l.clarity), l.interval/2)
}

// lobes lists those of one sign that stand clear of what precedes them. The clearer an earlier one of either sign is, the less each scores.
func (t trace) lobes(sign, noise float64) (lobes []lobe) {
	const (
		faint, beyondChance, sure = 1.5, 2.5, 8 // clarities
		most                      = 8           // lobes
		ripple                    = 0.3         // of a rise so far: a smaller fall does not end it
	)
	u, direction, earlier := t.samples, 1.0, 0.0
	for trough, crest, k := 0, 0, 1; k <= len(u) && len(lobes) < most; k++ {
		if k < len(u) && direction*(u[k]-u[crest]) > 0 {
			crest = k
		}
		if k < len(u) && direction*(u[crest]-u[k]) <= ripple*direction*(u[crest]-u[trough]) {
			continue
		}
		if l := t.lobe(trough, crest, direction, noise); l.onset > 0 {
			clarity := min(l.clarity, sure)
			if l.score = math.Log(clarity/faint) - earlier; direction == sign && clarity > faint {
				lobes = append(lobes, l)
			}
			earlier = max(earlier, 1.5*math.Log(clarity/beyondChance))
		}
		trough, crest, direction = crest, min(k, len(u)-1), -direction
	}
	return lobes
}

// lobe measures the rise between two places. Its onset is that of half a cosine which reaches a fifth and a half of its height at
// the same times. So it depends neither on the trace's size nor on the noise.
func (t trace) lobe(trough, crest int, sign, noise float64) lobe {
	const (
		early, halfway = 0.2, 0.5 // of the height
		lookBack       = 2        // rises
		faintest       = 1e-3     // of the trace's peak: what is less may be the ringing of a filter
	)
	u := t.samples
	if !(sign*(u[crest]-u[trough]) > 0) {
		return lobe{}
	}
	// reaches gives the last place before the crest at which the trace has some share of its rise from a level.
	reaches := func(share, level float64) float64 {
		level += share * (u[crest] - level)
		k := crest
		for k-1 > trough && sign*(u[k-1]-level) > 0 {
			k--
		}
		return float64(k) - stats.Range{0, 1}.Clamp((u[k]-level)/(u[k]-u[k-1]))
	}
	onset, middle, level, foot := 0.0, 0.0, u[trough], trough
	for range 2 { // the trough may be the noise's own, or lie at the end of a drift
		phase := func(share float64) float64 { return math.Acos(1 - 2*share) }
		first := reaches(early, level)
		middle = reaches(halfway, level)
		onset = first - (middle-first)*phase(early)/(phase(halfway)-phase(early))
		if foot = max(int(onset), trough); sign*(u[crest]-u[foot]) > 0 {
			level = u[foot]
		}
	}
	before := max(swing(u[max(foot-lookBack*(crest-foot), 0):foot+1]), env("NF", 1)*noise, faintest*t.peak)
	return lobe{
		at: t.at, offset: t.offset, interval: t.interval, clarity: sign * (u[crest] - level) / before,
		onset: (onset - float64(t.trigger)) * t.interval, rise: (float64(crest) - onset) * t.interval, lead: (middle - onset) * t.interval,
	}
}
