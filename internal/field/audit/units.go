package audit

import (
	"fmt"
	"math"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// checkUnits judges the positions by the speed that they give the waves. It reports whether it has changed the Geometry.
// Ground may be slow or fast, so speed alone proves only what no ground could be.
func (a *audit) checkUnits() (changed bool) {
	const slowest, slow, usual, firm, stiff, rock, fastest = 30, 50, 220, 300, 430, 1300, 3500 // m/s
	if a.Geometry.Scale != 0 || a.Geometry.Feet {
		return false
	}
	var speeds, spacings []float64
	for _, pick := range a.curve {
		speeds = append(speeds, pick.Velocity)
	}
	for _, gather := range dispersion.FromSurvey(a.Survey) {
		spacings = append(spacings, gather.Spacing)
	}
	speed, spacing := median(speeds), median(spacings)
	// Crews space geophones by round lengths, in whichever unit their tape has.
	round := func(length float64) bool { return math.Abs(math.Remainder(length, 0.25)) < 0.0015*length }
	proof, warn := fmt.Sprintf("surface waves of %.4g m/s", speed), func(text string) { a.Warnings = append(a.Warnings, text) }
	switch factor := math.Pow(10, math.Round(math.Log10(usual/speed))); {
	case speed > firm && speed < fastest && !round(spacing) && round(spacing*fieldsurvey.MetresPerFoot):
		outcome := map[bool]string{true: "they are converted (geometry.scale: 1, or --scale 1, keeps them)", false: "geometry.feet (--feet) converts them"}[a.mend]
		warn(fmt.Sprintf("the positions are in feet, not metres: geophones %.4g apart are %.4g m apart, and they give %s; %s", spacing, spacing*fieldsurvey.MetresPerFoot, proof, outcome))
		a.Geometry.Feet = a.mend
		return a.mend
	case a.Scalars && (speed < slowest || speed > fastest || !a.OffsetsAgree && (speed > rock && spacing >= 10 || speed < slow && spacing <= 0.5)):
		a.ProposeScale(factor, proof, a.mend, warn)
		return a.mend
	case speed > rock || speed < slow:
		warn(fmt.Sprintf("the positions give %s, which few grounds have: check their units and the coordinate scalar; geometry.scale (--scale) and geometry.feet (--feet) correct those", proof))
	case a.curve.Slowest() > stiff:
		warn(fmt.Sprintf("even the slowest wave runs at %.0f m/s, as in rock: if the ground is soil, the positions may be in feet, which geometry.feet (--feet) converts", a.curve.Slowest()))
	}
	return false
}
