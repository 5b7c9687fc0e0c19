package report

import (
	"fmt"
	"io"
	"math"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/version"
)

// survey is what web/survey.html shows. Lengths are in the drawings' own units.
type survey struct {
	Gathers []surveyGather
}

type surveyGather struct {
	results.SurveyShot
	Faults  []string
	Wiggles []wiggle
}

type wiggle struct {
	X                float64
	Transform, Shape string
	Label            string
	Faulty           bool
}

// These agree with web/survey.html.
const gatherWidth, gatherHeight = 330, 260

func drawSurvey(s *results.Survey) *survey {
	if s == nil || len(s.Shots) == 0 {
		return nil
	}
	drawn := &survey{}
	for _, shot := range s.Shots {
		drawn.Gathers = append(drawn.Gathers, drawGather(shot))
	}
	return drawn
}

func drawGather(shot results.SurveyShot) surveyGather {
	g, channels := surveyGather{SurveyShot: shot}, map[string][]string{}
	traces := slices.SortedStableFunc(slices.Values(shot.Traces), func(a, b results.SurveyTrace) int { return strings.Compare(a.Component, b.Component) })
	pitch := gatherWidth / float64(len(traces)+1)
	for k, t := range traces {
		w := wiggle{X: math.Round(10*pitch*float64(k+1)) / 10, Faulty: t.Fault != ""}
		if k%(1+len(traces)/13) == 0 {
			w.Label = fmt.Sprint(t.Channel)
		}
		if w.Faulty {
			channels[t.Fault] = append(channels[t.Fault], fmt.Sprint(t.Channel))
			if len(t.Shape) == 0 {
				t.Shape = []int8{0, 0}
			}
		}
		var points strings.Builder
		for n, value := range t.Shape {
			fmt.Fprintf(&points, "%d,%d ", value, n)
		}
		w.Shape, w.Transform = points.String(), fmt.Sprintf("translate(%g) scale(%.4g %.4g)", w.X, max(pitch, 4)/100, gatherHeight/float64(max(len(t.Shape)-1, 1)))
		g.Wiggles = append(g.Wiggles, w)
	}
	for fault, list := range channels {
		g.Faults = append(g.Faults, fault+": "+strings.Join(list, ", "))
	}
	slices.Sort(g.Faults)
	return g
}

// withoutFolder shortens the names in a text by the folder that holds all the records, which is no business of a client's.
func (r *run) withoutFolder() func(string) string {
	var files []string
	for k := 0; r.survey != nil && k < len(r.survey.Shots); k++ {
		files = append(files, r.survey.Shots[k].Files...)
	}
	folder := ""
	if files != nil {
		for folder, _ = path.Split(slices.Min(files)); !strings.HasPrefix(slices.Max(files), folder); {
			folder, _ = path.Split(strings.TrimSuffix(folder, "/"))
		}
	}
	start := regexp.MustCompile(`(^| )` + regexp.QuoteMeta(folder))
	return func(text string) string { return start.ReplaceAllString(text, "$1") }
}

// WriteSurvey writes a page of the survey alone, for records that have not been inverted.
func WriteSurvey(w io.Writer, name string, s *results.Survey, warnings []string) error {
	layout, err := new(run).templates()
	if err != nil {
		return err
	}
	p := page{Name: name, Version: version.String(), Style: style, Survey: drawSurvey(s), Warnings: groupWarnings(nil, warnings)}
	if stations := stationFeatures(surveyStations(s), newMapSystem(0)); stations != nil {
		if p.Figures.Plan, err = figure.Plan("Plan", "m", stations).PNG(); err != nil {
			return err
		}
	}
	return layout.ExecuteTemplate(w, "survey.html", p)
}
