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
	const noAzimuth = -1e3 // degrees: no sensor has it
	azimuth := cmp.Or(c.azimuth, new(float64(noAzimuth)))
	return sensor{Point{roundTo(c.at[0], 1e3), roundTo(c.at[1], 1e3)}, roundTo(c.depth, 1e3), *azimuth, c.Component}
}

const samePlate = 0.05 // m

func (r *record) explodes() bool { return r.options.Blow == Explosion }

func (r *record) sharesPlate(other *record) bool {
	return math.Hypot(r.source.point().Distance(other.source.point()), r.depth-other.depth) <= samePlate
}

// repeats reports whether r is another blow of the shot that first belongs to. A spread that has moved makes a new
// shot, since blows differ in strength and the traces of a shot must share one wavelet.
func (r *record) repeats(first *record) bool {
	sameAxis := r.blow == first.blow || math.Abs(floats.Dot(r.blow[:], first.blow[:])) > 0.99
	if !r.sharesPlate(first) || !sameAxis || r.explodes() != first.explodes() {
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

// stack makes the shots. If asked, it keeps blows that are unlike the rest apart, so that each can be mended or left out.
func (s *Survey) stack(records []*record, apart bool, log *warnings) error {
	var groups [][]*record
	for _, r := range records {
		for _, c := range r.channels {
			if c.fault == "" {
				s.Interval = max(s.Interval, c.Interval)
			}
		}
		if i := slices.IndexFunc(groups, func(group []*record) bool { return r.repeats(group[0]) }); i >= 0 {
			groups[i] = append(groups[i], r)
		} else {
			groups = append(groups, []*record{r})
		}
	}
	names := map[string]bool{}
	for k := 0; k < len(groups); k++ {
		blows := groups[k]
		shot, unlike, err := stackBlows(blows, s.Interval, s.Frame, log)
		if err != nil {
			return err
		}
		for _, r := range unlike {
			if apart {
				groups = append(groups, []*record{r})
				log.add(r.file, "not stacked with the other blows at the same position, since it is unlike them")
			} else {
				log.add(r.file, "stacked with other blows at the same position, but unlike them: check the trigger and the source's position")
			}
		}
		if apart && unlike != nil {
			if blows = slices.DeleteFunc(blows, func(r *record) bool { return slices.Contains(unlike, r) }); len(blows) == 0 {
				continue
			}
			shot, _, _ = stackBlows(blows, s.Interval, s.Frame, log) // fewer blows cannot fail
		}
		if len(shot.Traces) == 0 {
			log.add(blows[0].file, "the shot is left out, as none of its channels is usable")
			shot.Name = stem(blows[0].file)
			s.LeftOut = append(s.LeftOut, shot)
			continue
		}
		shot.Name = uniqueName(blows[0], names)
		s.Shots = append(s.Shots, shot)
	}
	if s.Shots == nil {
		return fmt.Errorf("%s: every channel is dead or clipped, here and in any other file", records[0])
	}
	return nil
}

// commonSpan returns how many samples all usable channels have before the trigger, and from it on.
func commonSpan(blows []*record, interval float64, log *warnings) (before, after int, err error) {
	before, after = math.MaxInt, math.MaxInt
	for _, r := range blows {
		for _, c := range r.channels {
			if c.fault != "" {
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
func stackBlows(blows []*record, interval float64, frame Frame, log *warnings) (_ Shot, unlike []*record, _ error) {
	// Fewer samples before the trigger than this give no steady level.
	const minBaseline = 32
	before, after, err := commonSpan(blows, interval, log)
	if err != nil {
		return Shot{}, nil, err
	}
	first := blows[0]
	shot := Shot{Source: frame.place(first.source), Depth: first.depth, Direction: first.blow, Explosion: first.explodes()}
	aligned := make([]map[sensor][]float64, len(blows))
	for i, r := range blows {
		shot.Files, aligned[i] = append(shot.Files, r.file), map[sensor][]float64{}
		for _, c := range r.channels {
			if c.fault != "" {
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
				s = &sum{trace: Trace{Channel: c.Channel, At: frame.place(c.at), Component: c.Component, Depth: c.depth, Turn: c.turn, Gauge: c.gauge, Fault: c.fault}}
				bySensor[c.sensor()], sums = s, append(sums, s)
			}
			if c.fault != "" {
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
			s.trace.Noise, s.trace.Samples, s.trace.Fault = s.samples[:before:before], s.samples[before:], ""
			shot.Traces = append(shot.Traces, s.trace)
		} else {
			shot.LeftOut = append(shot.LeftOut, s.trace)
		}
	}
	rotate(shot.Traces)
	return shot, unlikeBlows(blows, aligned), nil
}

// sameBlowCorrelation is the least between blows at one place, even in noise. A source that moves by a part of a wavelength gives less.
const sameBlowCorrelation = 0.3

// unlikeBlows finds those that resemble fewer than half of the others. A false trigger does that, and so
// does a source that moved while its position in the header did not.
func unlikeBlows(blows []*record, aligned []map[sensor][]float64) (unlike []*record) {
	for i, r := range blows {
		alike := 0
		for j := range blows {
			var product, own, other float64
			for _, c := range r.channels {
				if a, b := aligned[i][c.sensor()], aligned[j][c.sensor()]; a != nil && b != nil {
					product, own, other = product+floats.Dot(a, b), own+floats.Dot(a, a), other+floats.Dot(b, b)
				}
			}
			if j != i && product >= sameBlowCorrelation*math.Sqrt(own*other) {
				alike++
			}
		}
		if alike < len(blows)/2 {
			unlike = append(unlike, r)
		}
	}
	return unlike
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
