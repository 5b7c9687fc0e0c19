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
	blur     float64 // samples: the lead that the smoothing gives a step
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
	smooth.peak, smooth.blur = size, math.Pi/math.Sqrt(math.Pi*math.Pi-8)*width/interval // half a cosine has that lead for its variance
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

// lobe measures the rise between two places. Its onset is that of half a cosine which reaches half its height at the same time,
// and likewise the least share of it that stands above the noise.
func (t trace) lobe(trough, crest int, sign, noise float64) (l lobe) {
	const (
		halfway  = 0.5  // of the height
		lookBack = 2    // rises
		faintest = 1e-3 // of the trace's peak: what is less may be the ringing of a filter
	)
	u, shares := t.samples, stats.Range{0.05, 0.25}
	if !(sign*(u[crest]-u[trough]) > 0) {
		return l
	}
	// reaches gives the last place before the crest at which the trace has some share of its height.
	foot, drift := trough, 0.0 // the second is per sample
	height := func(k int) float64 { return sign * (u[k] - u[foot] - drift*float64(k-foot)) }
	reaches := func(share float64) float64 {
		level, k := share*height(crest), crest
		for k-1 > foot && height(k-1) > level {
			k--
		}
		return float64(k) - stats.Range{0, 1}.Clamp((height(k)-level)/(height(k)-height(k-1)))
	}
	phase := func(share float64) float64 { return math.Acos(1 - 2*share) }
	l = lobe{at: t.at, offset: t.offset, interval: t.interval}
	early := shares[1]
	for range 3 { // the trough may be the noise's own, or lie at the end of a drift
		first, middle := reaches(early), reaches(halfway)
		lead := (middle - first) * phase(halfway) / (phase(halfway) - phase(early))
		onset := middle - math.Sqrt(max(lead*lead-t.blur*t.blur, 0))
		foot = min(max(int(middle-lead), trough), crest-1) // where the smoothed rise begins, which is sooner
		before := max(foot-(crest-foot), 0)
		if drift = (u[foot] - u[before]) / float64(crest-foot); sign*drift < 0 || !(height(crest) > 0) {
			drift = 0
		}
		if !(height(crest) > 0) {
			return lobe{}
		}
		l.onset, l.rise, l.lead = (onset-float64(t.trigger))*t.interval, (float64(crest)-onset)*t.interval, (middle-onset)*t.interval
		l.clarity = height(crest) / max(swing(u[max(foot-lookBack*(crest-foot), 0):foot+1]), noise, faintest*t.peak)
		early = shares.Clamp(1 / l.clarity)
	}
	return l
}
