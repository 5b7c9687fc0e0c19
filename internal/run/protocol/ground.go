package protocol

import (
	"fmt"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/siteclass"
)

// AnswerFacts puts a status's verdict and ground into labels and words, alike on a laptop and in the plugin.
func AnswerFacts(p *v1alpha1.Progress) (facts [][2]string) {
	add := func(label, format string, args ...any) {
		facts = append(facts, [2]string{label, fmt.Sprintf(format, args...)})
	}
	if v := p.Verdict; v != nil {
		add("Verdict", "%s: %s", v.Grade, v.Reason)
	}
	g := p.Ground
	if g == nil {
		return facts
	}
	note := func(applies bool, text string) string {
		if applies {
			return ", " + text
		}
		return ""
	}
	add("Vs30", "%.0f m/s (%.0f to %.0f), site class %s (NEHRP)%s", g.Vs30.Value, g.Vs30.Low, g.Vs30.High, g.SiteClass, note(g.Extrapolated, "extrapolated"))
	for _, c := range ptr.Deref(g.SiteClasses, nil) {
		add("Site class", "%s: %s%s", c.Edition, siteclass.Words(c.Probabilities), note(c.Caution != "", "but "+c.Caution))
	}
	add("Resolved", "to %g m", g.InvestigationDepth)
	if d := g.RockDepth; d != nil {
		add("Rock", "at %.1f m (%.1f to %.1f)%s", d.Value, d.Low, d.High, note(g.RockGiven, "as given"))
	} else if g.RockBelow > 0 {
		add("Rock", "not found; it may lie anywhere below %g m", g.RockBelow)
	}
	if t := g.Period; t != nil {
		add("Period", "%.3g s (%.3g to %.3g), of the soil above the rock", t.Value, t.Low, t.High)
	}
	if w := g.WaterTable; w != nil {
		add("Water table", "at %.1f m (%.1f to %.1f)", w.Value, w.Low, w.High)
	}
	if g.Data != "" {
		add("Also fits", "%s", g.Data)
	}
	if g.HVPeak != "" {
		add("H/V", "%s", g.HVPeak)
	}
	if g.Given != "" {
		add("Given", "%s", g.Given)
	}
	if g.AirSpeed > 0 {
		add("Air wave", "found at %.0f m/s, and taken out", g.AirSpeed)
	}
	if g.Sectioned {
		add("Section", "the ground changes along the line: see the report")
	}
	if g.Check3D != nil {
		add("3D check", "the solver's traces correlate with the section's at %.3f", *g.Check3D)
	}
	if g.Detailed || g.Anomalies > 0 || g.SmallestVoids != "" || p.Verdict == nil && len(p.StopReasons) > 0 { // a status without a verdict does not say Detailed either
		add("Anomalies", "%d", g.Anomalies)
	} else {
		add("Anomalies", "not searched for")
	}
	if g.SmallestVoids != "" {
		add("Would show", "a void of %s deep", g.SmallestVoids)
	}
	return facts
}
