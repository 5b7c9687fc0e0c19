package fieldsurvey

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"
)

const (
	// roughest is the error, in seconds, up to which a time is taken as rough and not as that of another clock.
	roughest = 1.5
	// usualTravel is from a blow to the burst of activity that it makes, in seconds.
	usualTravel = 0.1

	secondsInDay = 86400

	byLeapSeconds = "as GPS time is ahead of UTC by the leap seconds"
)

// leapSeconds is how far GPS time is ahead of UTC.
func leapSeconds(at time.Time) float64 {
	ahead := 13.0
	for _, leap := range []string{"2006-01", "2009-01", "2012-07", "2015-07", "2017-01"} {
		if at.Format("2006-01") >= leap {
			ahead++
		}
	}
	return ahead
}

func unixSeconds(at time.Time) float64 { return float64(at.UnixMicro()) / 1e6 }

// nearest is infinite if there are no times. They are in order.
func nearest(times []float64, to float64) float64 {
	k, _ := slices.BinarySearch(times, to)
	if k > 0 && (k == len(times) || to-times[k-1] < times[k]-to) {
		return times[k-1]
	} else if k == len(times) {
		return math.Inf(1)
	}
	return times[k]
}

// clockMatch is how well the table's times suit the records once some seconds are added to them.
type clockMatch struct {
	shift       float64
	found, held int     // times that have a burst, and that lie in the records
	misses      float64 // s, summed over those found
}

func (m clockMatch) convinces() bool { return m.found > 0 && 4*m.found >= 3*m.held }

func betterMatch(a, b clockMatch) int {
	return cmp.Or(cmp.Compare(a.found, b.found), cmp.Compare(b.misses, a.misses))
}

func (s *shotTimes) match(bursts []float64, shift float64) clockMatch {
	const mostTried = 200
	m, tolerance := clockMatch{shift: shift}, 0.3
	if s.areMultiplesOf(time.Second) {
		tolerance += 0.4
	}
	for k := 0; k < len(s.moments); k += 1 + len(s.moments)/mostTried {
		at := unixSeconds(s.moments[k].at) + shift + usualTravel
		if miss := math.Abs(nearest(bursts, at) - at); miss <= tolerance {
			m.found, m.held, m.misses = m.found+1, m.held+1, m.misses+miss
		} else if s.activity.holds(at) {
			m.held++
		}
	}
	return m
}

// matchNear is the best of those that differ from a shift by no more than a rough time does.
func (s *shotTimes) matchNear(bursts []float64, shift float64) clockMatch {
	best := s.match(bursts, shift)
	for more := -roughest; more <= roughest; more += 2 * activityStep {
		if m := s.match(bursts, shift+more); betterMatch(m, best) > 0 {
			best = m
		}
	}
	return best
}

func (s *shotTimes) areMultiplesOf(step time.Duration) bool {
	return !slices.ContainsFunc(s.moments, func(m moment) bool { return m.at.Sub(m.at.Round(step)).Abs() > 50*time.Microsecond })
}

// findDay dates times of day, by the day of the records that has the most bursts at them.
func (s *shotTimes) findDay(bursts []float64) float64 {
	days := map[float64]bool{0: true}
	for step := range s.activity {
		days[secondsInDay*math.Floor(float64(step)*activityStep/secondsInDay)] = true
	}
	var day float64
	var best clockMatch
	for _, start := range slices.Sorted(maps.Keys(days)) {
		if m := s.matchNear(bursts, start); cmp.Or(cmp.Compare(m.found, best.found), cmp.Compare(m.held, best.held)) > 0 || day == 0 && best.held == 0 {
			day, best = start, m
		}
	}
	return day
}

// findClock returns the seconds that must be added to the table's times, and the likely cause if they are not 0.
// GPS's leap seconds are a common fault. Any other needs enough blows for their rhythm to prove it.
func (s *shotTimes) findClock(bursts []float64) (shift float64, cause string) {
	const fewestBlows, mostBursts = 4, 1 << 14
	if len(s.shots) < fewestBlows { // they may be faint beside other blows, one of which is 18 s away by chance
		if m := s.match(s.activity.bursts(math.MaxInt32, 1), 0); m.found >= len(s.shots) {
			return 0, ""
		}
	}
	asGiven := s.matchNear(bursts, 0)
	beats := func(m, other clockMatch) bool { return m.convinces() && m.found-other.found >= max(1, other.found/4) }
	leap, best := leapSeconds(s.moments[0].at), asGiven
	for _, candidate := range []float64{-leap, leap} {
		m, exactly := s.matchNear(bursts, candidate), s.match(bursts, candidate)
		precise := !s.areMultiplesOf(time.Second/10) && exactly.found >= best.found && beats(exactly, s.match(bursts, 0))
		if precise || beats(m, asGiven) && m.found > best.found {
			shift, best, cause = candidate, m, byLeapSeconds
		}
	}
	if 4*best.found >= 3*len(s.shots) || len(s.shots) < fewestBlows || len(bursts) > mostBursts {
		return shift, cause
	}
	var matches []clockMatch
	for _, m := range []moment{s.moments[0], s.moments[len(s.moments)/2]} {
		for _, burst := range bursts {
			if candidate := burst - usualTravel - unixSeconds(m.at); math.Abs(candidate) < secondsInDay {
				matches = append(matches, s.match(bursts, candidate))
			}
		}
	}
	if matches == nil {
		return shift, cause
	}
	winner := slices.MaxFunc(matches, betterMatch)
	rivalled := slices.ContainsFunc(matches, func(m clockMatch) bool { return m.found == winner.found && math.Abs(m.shift-winner.shift) > roughest })
	if rivalled || winner.found < fewestBlows || !beats(winner, best) {
		return shift, cause
	}
	const halfHour = 1800
	zone := halfHour * math.Round(winner.shift/halfHour)
	for _, candidate := range []float64{zone, zone - leap, zone + leap} {
		if zone != 0 && math.Abs(winner.shift-candidate) <= roughest {
			return candidate, "as those of another time zone are"
		}
	}
	return math.Round(winner.shift), "so one of the clocks was wrong"
}

// setClock compares the table with the activity in the records. It reports whether they must be cut again.
func (s *shotTimes) setClock(mend bool) (moved bool) {
	bursts := s.activity.bursts(len(s.shots), 1)
	if s.moments[len(s.moments)-1].at.Unix() < 2*secondsInDay {
		moved = s.addToClock(s.findDay(bursts))
	}
	shift, cause := s.findClock(bursts)
	if moved = s.checkNodeClocks(shift, mend) || moved; shift != 0 {
		outcome := map[bool]string{true: "they are corrected", false: "correct them"}[mend]
		amount := fmt.Sprintf("%g s", math.Abs(shift))
		if math.Abs(shift) > 600 {
			amount = (time.Duration(math.Abs(shift)) * time.Second).String()
		}
		s.findings = append(s.findings, fmt.Sprintf("the times are %s %s for the blows in the records, %s; %s",
			amount, map[bool]string{true: "late", false: "early"}[shift < 0], cause, outcome))
		moved = mend && s.addToClock(shift) || moved
	}
	s.bursts, s.usual, s.activity = bursts, s.matchNear(bursts, 0), nil
	return moved
}

// burstOf is how long after its time in the table a shot made the nearest burst that is no other's, or NaN if there is none.
func (s *shotTimes) burstOf(shot int) float64 {
	for k, m := range s.moments {
		if m.shot != shot {
			continue
		}
		expected := func(k int) float64 { return unixSeconds(s.moments[k].at) + s.usual.shift + usualTravel }
		burst := nearest(s.bursts, expected(k))
		miss := func(k int) float64 { return math.Abs(burst - expected(k)) }
		if miss(k) <= min(roughest, miss(max(k-1, 0)), miss(min(k+1, len(s.moments)-1))) {
			return burst - usualTravel - unixSeconds(m.at)
		}
	}
	return math.NaN()
}

func (s *shotTimes) addToClock(seconds float64) (moved bool) {
	for k := range s.moments {
		s.moments[k].at = s.moments[k].at.Add(time.Duration(seconds) * time.Second)
	}
	return seconds != 0
}
