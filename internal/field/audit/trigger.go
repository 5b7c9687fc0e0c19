package audit

import (
	"fmt"
	"math"
	"slices"
)

// checkTriggers finds the shots whose waves come before or after the others'. Two shots off one end of the spread that
// are swapped look just so, one each way.
func (a *audit) checkTriggers() {
	timings := map[*shot]timing{}
	for _, s := range a.shots {
		timings[s] = a.timing(s, s.given(), nil)
	}
	for _, s := range a.shots {
		if !timings[s].wrong {
			continue
		}
		near := a.near(s)
		if k := slices.IndexFunc(near, func(other *shot) bool {
			if !(timings[s].late*timings[other].late < 0) || s.coherence(other.given()) < 0.9*s.coherence(s.given()) {
				return false
			}
			theirs := a.timing(other, s.given(), s)
			return theirs.right && math.Abs(theirs.late) < math.Abs(timings[other].late)/2 && a.timing(s, other.given(), other).right
		}); k >= 0 {
			a.swap(s, near[k])
			timings[s], timings[near[k]] = timing{}, timing{}
			continue
		}
		// Of two shots that differ, the trigger that is late is the likelier fault.
		if late := timings[s].late; late > 0 || len(a.shots) > 2 {
			fault := fmt.Sprintf("the trigger is %.0f ms %s", 1e3*math.Abs(late), map[bool]string{true: "late", false: "early"}[late > 0])
			if a.report(s.Files, fault, "the shot is shifted", "delay corrects that"); a.mend {
				s.retrigger(int(math.Round(late / a.Interval)))
			}
		}
	}
}

// timing is what the other shots say of one's trigger.
type timing struct {
	late         float64 // s; NaN if none can tell
	wrong, right bool    // by most of those that can
}

func (a *audit) timing(s *shot, l layout, ignored *shot) timing {
	const scatter, mostAsked = 0.008, 8 // s
	first := max(min(slices.Index(a.shots, s)-mostAsked/2, len(a.shots)-mostAsked-1), 0)
	asked := slices.DeleteFunc(slices.Clone(a.shots[first:min(first+mostAsked+1, len(a.shots))]), func(other *shot) bool { return other == s || other == ignored })
	var lags []float64
	verdicts, agreed, ofTravel := 0, 0, a.groundScatter(asked)
	for _, other := range asked {
		if lag, travel := s.lag(l, other, other.given()); travel > 0 {
			if lags = append(lags, lag); math.Abs(lag) > scatter+ofTravel*travel {
				verdicts += int(math.Copysign(1, lag))
			} else {
				agreed++
			}
		}
	}
	return timing{-median(lags), 2*max(verdicts, -verdicts) > len(lags) && len(lags) >= min(2, len(a.shots)-1), 2*agreed > len(lags)}
}

// groundScatter is the share of a travel time by which the ground may differ under a shot, as some shots show it.
func (a *audit) groundScatter(shots []*shot) float64 {
	const least, unknown = 0.06, 0.3
	var shares []float64
	for k, s := range shots {
		for _, other := range shots[:k] {
			pair := [2]*shot{s, other}
			if _, known := a.lagShares[pair]; !known {
				lag, travel := s.lag(s.given(), other, other.given())
				a.lagShares[pair] = math.Abs(lag) / travel
			}
			if share := a.lagShares[pair]; !math.IsNaN(share) {
				shares = append(shares, share)
			}
		}
	}
	if shares == nil {
		return unknown
	}
	return max(2.5*median(shares), least)
}

// retrigger moves the trigger so many samples earlier. What was not recorded is taken as zero.
func (s *shot) retrigger(earlier int) {
	for n := range s.Traces {
		t := &s.Traces[n]
		missing := max(earlier-len(t.Noise), 0)
		all := slices.Concat(make([]float64, missing), t.Noise, t.Samples)
		trigger := min(missing+len(t.Noise)-earlier, len(all)-2)
		t.Noise, t.Samples = all[:trigger:trigger], all[trigger:]
	}
}
