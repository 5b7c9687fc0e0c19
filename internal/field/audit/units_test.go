package audit

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// Stiff ground at these spacings gives the same records as soft ground in feet.
func TestLoad_convertsFeetOnlyOnProof(t *testing.T) {
	const exact = 1.5 / fieldsurvey.MetresPerFoot
	for name, c := range map[string]struct {
		spacing, want  float64
		given, warning string
	}{
		"a table in metres":        {exact, exact, "x (m)", ""},
		"a spacing":                {exact, exact, "spacing", ""},
		"a table without a unit":   {exact, 1.5, "x", "they are converted"},
		"headers":                  {exact, 1.5, "", "they are converted"},
		"5 m taped on a slope":     {4.92, 4.92, "", "may be in feet"},
		"5 m, or else 5 ft":        {5, 5, "", "if they are 5 feet apart"},
		"5 m, and said to be so":   {5, 5, "x (m)", ""},
		"round in metres, and not": {2, 2, "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			l := soil(24, -2*c.spacing)
			l.spacing, l.waves[0].speed = c.spacing, 600
			var options fieldsurvey.Options
			table := "channel," + c.given + "\n"
			for k := range l.channels {
				table += fmt.Sprintf("%d,%.3f\n", k+1, float64(k)*c.spacing)
			}
			if c.given == "spacing" {
				options.Records = []fieldsurvey.Records{{Spacing: c.spacing, Offsets: []float64{2 * c.spacing}}}
			} else if c.given != "" {
				options.Geometry.Receivers = "r.csv"
			}
			survey := loadShots(t, l.shots(), options, "r.csv", table)
			if !(math.Abs(survey.Spacing()-c.want) < 1e-3) || !(math.Abs(survey.Shots[0].Source[0]+2*c.want) < 1e-3) {
				t.Errorf("got a spacing of %g and a source at %v, want %g", survey.Spacing(), survey.Shots[0].Source, c.want)
			}
			if got := strings.Join(survey.Warnings, "\n"); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
				t.Errorf("got %q, want %q", got, c.warning)
			}
		})
	}
}
