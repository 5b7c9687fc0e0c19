package protocol

import (
	"fmt"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// GroundFacts puts a status's ground into labels and words, alike on a laptop and in the plugin. It may be nil.
func GroundFacts(g *v1alpha1.Ground) (facts [][2]string) {
	if g == nil {
		return nil
	}
	vs30 := fmt.Sprintf("%.0f m/s (%.0f to %.0f), site class %s", g.Vs30.Value, g.Vs30.Low, g.Vs30.High, g.SiteClass)
	if g.Extrapolated {
		vs30 += ", extrapolated"
	}
	facts = [][2]string{{"Vs30", vs30}, {"Resolved", fmt.Sprintf("to %g m", g.InvestigationDepth)}}
	if d := g.RockDepth; d != nil {
		facts = append(facts, [2]string{"Rock", fmt.Sprintf("at %.1f m (%.1f to %.1f)", d.Value, d.Low, d.High)})
	}
	return append(facts, [2]string{"Anomalies", fmt.Sprint(g.Anomalies)})
}
