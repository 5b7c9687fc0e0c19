package audit

import (
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/stats"
)

const (
	triggerScatter = 0.008 // s by which sound blows differ, through the switch, the plate and the swing
	mostAsked      = 8     // shots, those recorded next to it, are asked about each one's trigger

	// The ground under two shots may differ by a share of the travel time: by so many times the median among other pairs,
	// but by the least in any case, and by much if there are no other pairs.
	scatterMargin, leastScatter, unknownScatter = 2.5, 0.06, 0.3

	// A shot may belong at another's place if it keeps this share of its coherence there.
	keptCoherence = 0.9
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
		if other := a.swappedInTime(s, timings); other != nil {
			a.swap(s, other)
			timings[s], timings[other] = timing{}, timing{}
			continue
		}
		late := timings[s].late
		fault := fmt.Sprintf("the trigger is %.0f ms late", 1e3*late)
		if late <= 0 {
			if len(a.shots) <= 2 { // of two shots that differ, the trigger that is late is the likelier fault
				continue
			}
			fault = fmt.Sprintf("the trigger is %.0f ms early", -1e3*late)
		}
		a.report(s.Files, fault, "the shot is shifted", "delay corrects that")
		if a.mend {
			s.retrigger(int(math.Round(late / a.Interval)))
		}
	}
}

// swappedInTime finds a shot that errs the other way, such that both are on time at each other's places.
func (a *audit) swappedInTime(s *shot, timings map[*shot]timing) *shot {
	for _, other := range a.near(s) {
		opposite := timings[s].late*timings[other].late < 0
		if !opposite || s.coherence(other.given()) < keptCoherence*s.coherence(s.given()) {
			continue
		}
		theirs := a.timing(other, s.given(), s)
		halved := math.Abs(theirs.late) < math.Abs(timings[other].late)/2
		if theirs.right && halved && a.timing(s, other.given(), other).right {
			return other
		}
	}
	return nil
}

// timing is what the other shots say of one's trigger.
type timing struct {
	late         float64 // s; NaN if none can tell
	wrong, right bool    // by most of those that can
}

func (a *audit) timing(s *shot, l layout, ignored *shot) timing {
	first := max(min(slices.Index(a.shots, s)-mostAsked/2, len(a.shots)-mostAsked-1), 0)
	asked := slices.Clone(a.shots[first:min(first+mostAsked+1, len(a.shots))])
	asked = slices.DeleteFunc(asked, func(other *shot) bool { return other == s || other == ignored })
	ofTravel := a.groundScatter(asked)
	var lags []float64
	var before, after, agreed int
	for _, other := range asked {
		d := s.delay(l, other, other.given())
		if !(d.travel > 0) {
			continue
		}
		lags = append(lags, d.lag)
		switch scatter := ofTravel * d.travel; {
		case d.lag > triggerScatter+max(scatter, d.ground):
			after++
		case d.lag < -triggerScatter+min(-scatter, d.ground):
			before++
		default:
			agreed++
		}
	}
	enough := len(lags) >= min(2, len(a.shots)-1)
	return timing{
		late:  -stats.Quantile(lags, 0.5),
		wrong: enough && 2*max(after-before, before-after) > len(lags),
		right: 2*agreed > len(lags),
	}
}

// groundScatter is the share of a travel time by which the ground may differ under a shot, as some shots show it.
func (a *audit) groundScatter(shots []*shot) float64 {
	var shares []float64
	for k, s := range shots {
		for _, other := range shots[:k] {
			both := [2]*shot{s, other}
			if _, known := a.lagShares[both]; !known {
				d := s.delay(s.given(), other, other.given())
				a.lagShares[both] = math.Abs(d.lag) / d.travel
			}
			if share := a.lagShares[both]; !math.IsNaN(share) {
				shares = append(shares, share)
			}
		}
	}
	if shares == nil {
		return unknownScatter
	}
	return max(scatterMargin*stats.Quantile(shares, 0.5), leastScatter)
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
