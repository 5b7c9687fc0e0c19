package fieldsurvey

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// sameTime is the distance, in samples, within which two times are the same.
const sameTime = 1e-6

// sensor identifies a receiver across records: by its place to the millimetre, and its direction.
type sensor struct {
	at             Point
	depth, azimuth float64
	component      seismic.Component
}

func (c *channel) sensor() sensor {
	return sensor{Point{roundTo(c.at[0], 1e3), roundTo(c.at[1], 1e3)}, roundTo(c.depth, 1e3), ptr.Deref(c.azimuth, -1e3), c.Component}
}

const samePlate = 0.05 // m

func (r *record) explodes() bool { return r.options.Blow == Explosion }

// repeats reports whether r is another blow of the shot that first belongs to. A spread that has moved makes a new
// shot, since blows differ in strength and the traces of a shot must share one wavelet.
func (r *record) repeats(first *record) bool {
	sameAxis := r.blow == first.blow || math.Abs(floats.Dot(r.blow[:], first.blow[:])) > 0.99
	if math.Hypot(r.source.point().Distance(first.source.point()), r.depth-first.depth) > samePlate || !sameAxis || r.explodes() != first.explodes() {
		return false
	}
	sensors := map[sensor]bool{}
	for _, c := range first.channels {
		sensors[c.sensor()] = true
	}
	common := 0
	for _, c := range r.channels {
		if sensors[c.sensor()] {
			common++
		}
	}
	// Dropping a few channels from one blow does not move the spread.
	dropped := len(r.numbers) > len(r.channels) || len(first.numbers) > len(first.channels)
	return common == len(r.channels) && common == len(first.channels) ||
		dropped && common == min(len(r.channels), len(first.channels))
}

func stackRecords(records []*record, frame Frame, log *warnings) (interval float64, shots []Shot, err error) {
	var groups [][]*record
	for _, r := range records {
		for _, c := range r.channels {
			if !c.unfit {
				interval = max(interval, c.Interval)
			}
		}
		if i := slices.IndexFunc(groups, func(group []*record) bool { return r.repeats(group[0]) }); i >= 0 {
			groups[i] = append(groups[i], r)
		} else {
			groups = append(groups, []*record{r})
		}
	}
	names := map[string]bool{}
	for _, blows := range groups {
		shot, err := stackBlows(blows, interval, frame, log)
		if err != nil {
			return 0, nil, err
		}
		if len(shot.Traces) == 0 {
			log.add(blows[0].file, "the shot is left out, as none of its channels is usable")
			continue
		}
		shot.Name = uniqueName(blows[0], names)
		shots = append(shots, shot)
	}
	if shots == nil {
		return 0, nil, fmt.Errorf("%s: every channel is dead or clipped, here and in any other file", records[0])
	}
	return interval, shots, nil
}

// commonSpan returns how many samples all usable channels have before the trigger, and from it on.
func commonSpan(blows []*record, interval float64, log *warnings) (before, after int, err error) {
	before, after = math.MaxInt, math.MaxInt
	for _, r := range blows {
		for _, c := range r.channels {
			if c.unfit {
				continue
			}
			length := float64(len(c.Samples)-1) * c.Interval
			end := (c.Delay+length)/interval + sameTime
			if !(end >= 1) {
				return 0, 0, fmt.Errorf("%s: the record starts at %g s and lasts %g s, so it holds nothing after the trigger: set delay or sampleInterval",
					r, c.Delay, length)
			}
			if c.Delay > 10*length {
				return 0, 0, fmt.Errorf("%s: the record starts %g s after the trigger and lasts only %g s: set delay", r, c.Delay, length)
			}
			if c.Interval < interval*(1-1e-9) {
				log.add(r.file, "resampled from %g ms to %g ms, the longest interval in the survey", roundTo(c.Interval*1e3, 1e9), roundTo(interval*1e3, 1e9))
			}
			if c.Delay > c.Interval*(1+sameTime) {
				log.add(r.file, "the first %g s after the trigger were not recorded and are taken as zero", c.Delay)
			}
			before, after = min(before, int(max(-c.Delay/interval+sameTime, 0))), min(after, int(end)+1)
		}
	}
	return before, after, nil
}

// stackBlows averages each sensor over the blows in which it is usable, weighted by the instrument's stack counts.
func stackBlows(blows []*record, interval float64, frame Frame, log *warnings) (Shot, error) {
	// Fewer samples before the trigger than this give no steady level.
	const minBaseline = 32
	before, after, err := commonSpan(blows, interval, log)
	if err != nil {
		return Shot{}, err
	}
	first := blows[0]
	shot := Shot{Source: frame.place(first.source), Depth: first.depth, Direction: first.blow, Explosion: first.explodes()}
	aligned := make([]map[sensor][]float64, len(blows))
	for i, r := range blows {
		shot.Files, aligned[i] = append(shot.Files, r.file), map[sensor][]float64{}
		for _, c := range r.channels {
			if c.unfit {
				continue
			}
			samples := problem.Samples{Start: c.Delay + float64(before)*interval, Interval: c.Interval, Values: c.Samples}.Resample(interval, before+after)
			if before >= minBaseline && r.format != seismic.CSV { // the recorder's constant offset
				floats.AddConst(-stat.Mean(samples[:before], nil), samples)
			}
			aligned[i][c.sensor()] = samples
		}
	}
	shares := turnOpposite(blows, aligned, log)
	type sum struct {
		trace   Trace
		samples []float64
		weight  float64
	}
	var sums []*sum
	bySensor := map[sensor]*sum{}
	for i, r := range blows {
		for _, c := range r.channels {
			s := bySensor[c.sensor()]
			if s == nil {
				s = &sum{trace: Trace{Channel: c.Channel, At: frame.place(c.at), Component: c.Component, Depth: c.depth, Turn: c.turn, Gauge: c.gauge}}
				bySensor[c.sensor()], sums = s, append(sums, s)
			}
			if c.unfit {
				continue
			}
			if s.samples == nil {
				s.samples = make([]float64, before+after)
			}
			floats.AddScaled(s.samples, shares[i]*float64(c.Stack), aligned[i][c.sensor()])
			s.weight += shares[i] * float64(c.Stack)
			s.trace.Clipped = s.trace.Clipped || c.clipped
			aligned[i][c.sensor()] = aligned[i][c.sensor()][before:]
		}
	}
	for _, s := range sums {
		if s.weight > 0 {
			floats.Scale(1/s.weight, s.samples)
			s.trace.Noise, s.trace.Samples = s.samples[:before:before], s.samples[before:]
			shot.Traces = append(shot.Traces, s.trace)
		}
	}
	rotate(shot.Traces)
	warnOfUnlikeBlows(blows, aligned, log)
	return shot, nil
}

// turnOpposite reverses the horizontal blows that oppose the first, so that stacking subtracts them. What a beam presses
// down is the same from either end, and cancels if the two ends count alike, so it returns each blow's share.
// Unless their directions are given as opposite, the records tell.
func turnOpposite(blows []*record, aligned []map[sensor][]float64, log *warnings) (shares []float64) {
	first, ends := blows[0], make([]int, len(blows))
	var counts [2]float64
	declared := slices.ContainsFunc(blows, func(r *record) bool { return floats.Dot(r.blow[:], first.blow[:]) < 0 })
	for i, r := range blows {
		agreement := floats.Dot(r.blow[:], first.blow[:])
		if agreement != 0 && !declared {
			var products [2]float64 // of all sensors, and of the geophones along the blow
			for _, c := range r.channels {
				if a, b := aligned[0][c.sensor()], aligned[i][c.sensor()]; a != nil && b != nil {
					along := Trace{Component: c.Component, Turn: c.turn}.Axis()
					products[0] += floats.Dot(a, b)
					products[1] += floats.Dot(a, b) * math.Pow(floats.Dot(along[:], r.blow[:]), 2)
				}
			}
			agreement = cmp.Or(products[1], products[0])
		}
		if agreement < 0 {
			ends[i] = 1
			for _, samples := range aligned[i] {
				floats.Scale(-1, samples)
			}
			log.add(r.file, "subtracted, as a blow from the opposite end")
		}
		counts[ends[i]]++
	}
	for _, end := range ends {
		shares = append(shares, counts[0]/counts[end])
	}
	return shares
}

// joinSoundings makes one shot of those that a cone or a downhole tool records, at one or two depths each, from the same
// plate. Alone, each would say nothing once its blow's own wavelet is allowed for.
func joinSoundings(shots []Shot, log *warnings) (joined []Shot) {
	var soundings []int
	for _, s := range shots {
		depths := map[float64]bool{}
		for _, t := range s.Traces {
			depths[t.Depth] = true
		}
		if len(depths) > 2 || depths[0] || s.Depth > 0 {
			joined = append(joined, s)
			continue
		}
		k := slices.IndexFunc(soundings, func(k int) bool {
			return joined[k].Source.Distance(s.Source) <= samePlate && joined[k].Direction == s.Direction && joined[k].Explosion == s.Explosion
		})
		if k < 0 {
			soundings, joined = append(soundings, len(joined)), append(joined, s)
			continue
		}
		first := &joined[soundings[k]]
		before, after := min(len(first.Traces[0].Noise), len(s.Traces[0].Noise)), min(len(first.Traces[0].Samples), len(s.Traces[0].Samples))
		first.Files, first.Traces = append(first.Files, s.Files...), append(first.Traces, s.Traces...)
		for n := range first.Traces {
			t := &first.Traces[n]
			t.Channel, t.Noise, t.Samples = n+1, t.Noise[len(t.Noise)-before:], t.Samples[:after]
		}
		log.add("", "the records of a sounding are joined into one shot, so their triggers must agree, and the first blow at each depth be from the same end")
	}
	return joined
}

// warnOfUnlikeBlows finds the blows that resemble fewer than half of the others. A false trigger does that, and so
// does a source that moved while its position in the header did not.
func warnOfUnlikeBlows(blows []*record, aligned []map[sensor][]float64, log *warnings) {
	const minCorrelation = 0.3
	for i, r := range blows {
		alike := 0
		for j := range blows {
			var product, own, other float64
			for _, c := range r.channels {
				if a, b := aligned[i][c.sensor()], aligned[j][c.sensor()]; a != nil && b != nil {
					product, own, other = product+floats.Dot(a, b), own+floats.Dot(a, a), other+floats.Dot(b, b)
				}
			}
			if j != i && product >= minCorrelation*math.Sqrt(own*other) {
				alike++
			}
		}
		if alike < len(blows)/2 {
			log.add(r.file, "stacked with other blows at the same position, but unlike them: check the trigger and the source's position")
		}
	}
}

var notInNames = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// uniqueName starts with a letter, so that YAML never reads the name as a number.
func uniqueName(r *record, taken map[string]bool) string {
	const maxStem = 40
	name := strings.Trim(notInNames.ReplaceAllString(stem(r.file), "-"), "-_")
	if name == "" || name[0] <= '9' {
		name = "shot" + name
	}
	name = name[:min(len(name), maxStem)]
	if r.shared {
		name = fmt.Sprintf("%s-%d", name, r.header.Record)
	}
	unique := name
	for n := 2; taken[strings.ToLower(unique)]; n++ {
		unique = fmt.Sprintf("%s-%d", name, n)
	}
	taken[strings.ToLower(unique)] = true
	return unique
}
