package audit

import (
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Speeds of surface waves, in m/s.
const (
	slowestGround = 30   // under that of peat
	verySoft      = 50   // only peat and fresh mud are slower
	usualSoil     = 220  // a wrong scalar is the power of ten that comes nearest to it
	softInFeet    = 300  // what soft soil of 90 m/s gives in feet
	soilInFeet    = 430  // and soil of 130 m/s
	soundRock     = 1300 // and so what that soil gives with positions ten times too large
	fastestGround = 3500 // over that of fresh granite
)

// Lengths of spreads, in metres.
const (
	tapeStep = 0.25 // crews space geophones by multiples of it
	// lastDigit is what two positions may be off by together, if each is written to a hundredth of a foot.
	lastDigit = 0.0033
	// roughly is the share by which a spacing that was typed with three digits may be off.
	roughly = 0.0015
	// Surveys of soil are seldom spaced more finely or more widely.
	fineSpacing, wideSpacing = 0.5, 10
	// feetStep is in feet. Crews with a tape in feet space geophones by multiples of it.
	feetStep = 5
)

// checkUnits judges the positions by the speed that they give the waves. It reports whether it has changed the Geometry.
// Ground may be slow or fast, so speed alone proves only what no ground could be, and hints at nothing without an odd spacing.
func (a *audit) checkUnits() (changed bool) {
	if a.Geometry.Scale != 0 || a.Geometry.Feet {
		return false
	}
	var speeds []float64
	for _, pick := range a.curve {
		speeds = append(speeds, pick.Velocity)
	}
	speed, spacing := stats.Quantile(speeds, 0.5), a.Spacing()
	waves := fmt.Sprintf("surface waves of %.4g m/s", speed)

	converted := spacing * fieldsurvey.MetresPerFoot
	mayBeFeet := !a.UnitStated && speed > softInFeet && speed < fastestGround
	roundInFeet := !isMultiple(spacing, tapeStep, roughly*spacing) && isMultiple(converted, tapeStep, roughly*converted)
	feet := fmt.Sprintf("geophones %.4g apart are %.4g m apart, and they give %s", spacing, converted, waves)
	impossible := speed < slowestGround || speed > fastestGround
	outOfScale := speed > soundRock && spacing >= wideSpacing || speed < verySoft && spacing <= fineSpacing
	switch {
	case mayBeFeet && roundInFeet && a.allRoundOnceConverted():
		outcome := "geometry.feet (--feet) converts them"
		if a.mend {
			a.Geometry.Feet = true
			outcome = "they are converted (geometry.scale: 1, or --scale 1, keeps them)"
		}
		a.warn(fmt.Sprintf("the positions are in feet, not metres: %s; %s", feet, outcome))
		return a.mend
	case a.Scalars && (impossible || outOfScale && !a.OffsetsAgree):
		a.ProposeScale(math.Pow(10, math.Round(math.Log10(usualSoil/speed))), waves, a.mend, a.warn)
		return a.mend
	case mayBeFeet && roundInFeet:
		a.warn("the positions are taken as metres, but may be in feet: if so, " + feet + "; geometry.feet (--feet) converts them")
	case a.UnitStated && (impossible || speed < verySoft):
		a.warn("the positions give " + waves + ", which few grounds have: check them and the sample interval")
	case !a.UnitStated && (impossible || outOfScale || speed < verySoft):
		a.warn("the positions give " + waves + ", which few grounds have: check their units and the coordinate scalar; " +
			"geometry.scale (--scale) and geometry.feet (--feet) correct those")
	case mayBeFeet && a.curve.Slowest() > soilInFeet && spacing > feetStep/2.0 && isMultiple(spacing, feetStep, roughly*spacing):
		a.warn(fmt.Sprintf("with geophones %.4g m apart, even the slowest wave runs at %.0f m/s, as in rock: "+
			"if they are %.4g feet apart, give geometry.feet (--feet)", spacing, a.curve.Slowest(), spacing))
	}
	return false
}

func isMultiple(length, step, tolerance float64) bool {
	return math.Abs(math.Remainder(length, step)) < tolerance
}

// allRoundOnceConverted reports whether each spread, taken as feet, is round in metres to the last digit from end to end.
// One spacing in fifty looks round by chance, as 5 m taped on a slope of 10° does, but its error adds up along the spread.
func (a *audit) allRoundOnceConverted() bool {
	for _, shot := range a.Shots {
		first := slices.MinFunc(shot.Traces, fieldsurvey.ByPlace).At
		for _, t := range shot.Traces {
			for axis := range t.At {
				if !isMultiple((t.At[axis]-first[axis])*fieldsurvey.MetresPerFoot, tapeStep, lastDigit) {
					return false
				}
			}
		}
	}
	return true
}
