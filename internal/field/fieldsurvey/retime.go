package fieldsurvey

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// triggerJitter is how far the blows of a sound table may disagree, through the switch, the plate and the swing, in seconds.
const triggerJitter = 0.005

// A correlation of the first is beyond chance, even in noise. It takes the second to overrule a table that is otherwise sound.
const likelyBlow, certainBlow = 0.35, 0.7

// series is the blows of a table at one place, with their waves aligned.
type series struct {
	blows  []*record
	given  []float64 // when the table says each was struck, on the onset's clock; NaN for one that is unlike the rest
	onset  onset
	silent []bool // the record is unlike the rest, and has no onset of its own
}

func (s *shotTimes) findSeries(records []*record, likeness float64) (all []*series) {
	for _, r := range records {
		if r.times != s {
			continue
		}
		k := slices.IndexFunc(all, func(other *series) bool { return r.sharesPlate(other.blows[0]) })
		if k < 0 {
			k, all = len(all), append(all, &series{})
		}
		all[k].blows = append(all[k].blows, r)
	}
	for _, one := range all {
		var windows []window
		for _, r := range one.blows {
			windows = append(windows, r.window(-s.before, s.before+min(s.after, longestWindow), one.blows[0].windowInterval()))
		}
		var lags []float64
		lags, one.onset = align(windows, likeness, one.blows[0].options.sideways())
		for k, r := range one.blows {
			one.given = append(one.given, s.before-s.shots[r.timed].shift-lags[k])
			one.silent = append(one.silent, math.IsNaN(lags[k]) && math.IsNaN(windows[k].onset().atSource))
		}
	}
	return all
}

// longestWindow is in seconds. It holds the waves of any hammer.
const longestWindow = 2

// usual is the time that most of the table's rows stand for.
func (s *series) usual() float64 { return median(known(s.given)) }

func (s *series) disagrees() bool {
	return slices.Max(known(s.given))-slices.Min(known(s.given)) > triggerJitter
}

// isRough reports whether most of the times disagree with each other, or with the waves.
func (s *series) isRough() bool {
	var errors []float64
	for _, given := range known(s.given) {
		errors = append(errors, math.Abs(given-s.usual()))
	}
	return median(errors) > triggerJitter || !s.onset.allows(s.usual())
}

// isRough also judges single blows: if their times are rounded, their waves start at no one time after them.
func (s *shotTimes) isRough(all []*series) bool {
	const onsetScatter = 0.03 // s
	rough := 0
	var delays []float64
	for _, one := range all {
		if delays = append(delays, one.onset.atSource-one.usual()); one.isRough() {
			rough++
		}
	}
	delays = known(delays)
	return 4*rough > len(all) || s.areMultiplesOf(time.Second/10) && len(delays) > 0 && slices.Max(delays)-slices.Min(delays) > onsetScatter
}

// seekBlows moves the cuts of a rough table to the bursts of activity, unless they already hold a blow that is about as near to its time.
// Of a sound table it tries that only for a blow that is unlike its fellows. It reports whether the records must be cut again.
func (s *shotTimes) seekBlows(records []*record) (moved bool) {
	all := s.findSeries(records, likelyBlow)
	found, odd, lost := map[int]float64{}, map[int]bool{}, 0 // the first is in seconds after the table's time, by shot
	for _, one := range all {
		struck, confirmed := one.onset.atSource, len(known(one.given)) > 1
		if math.IsNaN(struck) && confirmed {
			struck = one.usual()
		}
		for k, r := range one.blows {
			odd[r.timed] = confirmed && !(math.Abs(one.given[k]-one.usual()) <= s.before/2)
			if found[r.timed] = struck - one.given[k]; math.IsNaN(found[r.timed]) {
				lost++
			}
		}
	}
	rough := 2*lost > len(found) || s.isRough(all)
	for shot := 0; 2*s.usual.found >= s.usual.held && shot < len(s.shots); shot++ {
		burst := s.burstOf(shot)
		late, held := found[shot]
		if held && math.Abs(late-s.usual.shift) <= math.Abs(burst-s.usual.shift)+2*usualTravel {
			burst = late
		}
		if (rough || odd[shot]) && math.Abs(burst) > s.before/2 {
			s.shots[shot].shift, moved = burst, true
		}
	}
	return moved
}

// alignBlows moves the times so that the blows at each place have the same waves. If the table is rough, those waves then say when the
// blows were struck, and otherwise most of its rows do. It reports whether the records must be cut again.
func (s *shotTimes) alignBlows(records []*record, mend bool) (moved bool) {
	all := s.findSeries(records, likelyBlow)
	rough, shifts := s.isRough(all), make([]float64, len(s.shots))
	if !rough && slices.ContainsFunc(all, (*series).disagrees) {
		all = s.findSeries(records, certainBlow)
	}
	for _, one := range all {
		struck := one.usual()
		if rough && !math.IsNaN(one.onset.atSource) {
			struck = one.onset.atSource
		} else if !one.disagrees() {
			continue
		}
		for k, r := range one.blows {
			if !math.IsNaN(one.given[k]) {
				shifts[r.timed] = roundTo(struck-one.given[k], 1e6)
			} else if rough {
				shifts[r.timed] = s.shots[r.timed].shift
				s.shots[r.timed].missed = mend && one.silent[k] && len(known(one.given)) > 1
			}
		}
	}
	if worst := max(slices.Max(shifts), -slices.Min(shifts)); worst > 0 {
		outcome := "the blows at each place are aligned by their waves"
		if !mend {
			outcome = "with mend, the blows are found in the records"
		} else if rough {
			outcome = "each blow is timed by its own waves"
		}
		s.findings = append(s.findings, fmt.Sprintf("the times are off by up to %.0f ms; %s", 1e3*worst, outcome))
	}
	s.rough = rough && mend
	for k := 0; mend && k < len(shifts); k++ {
		moved = moved || s.shots[k].shift != shifts[k] || s.shots[k].missed
		s.shots[k].shift = shifts[k]
	}
	return moved
}
