package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/version"
)

// survey is what web/survey.html shows. Lengths are in the drawings' own units.
type survey struct {
	Height       float64 // of the map, which is mapWidth wide
	West, South  float64 // m
	Metres       float64 // across the map
	Marks        []mark
	Gathers      []surveyGather
	AnyIsLeftOut bool
}

type mark struct {
	X, Y         float64
	Title, Label string
	Shot, Faulty bool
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
const mapWidth, gatherWidth, gatherHeight = 700, 330, 260

func drawSurvey(s *results.Survey) *survey {
	if s == nil || len(s.Shots) == 0 {
		return nil
	}
	drawn := &survey{}
	receivers := map[[2]float64]int{}
	for _, shot := range s.Shots {
		g := drawGather(shot)
		drawn.Gathers, drawn.AnyIsLeftOut = append(drawn.Gathers, g), drawn.AnyIsLeftOut || shot.LeftOut || g.Faults != nil
		drawn.Marks = append(drawn.Marks, mark{shot.Source[0], shot.Source[1], "shot " + shot.Name, shot.Name[max(len(shot.Name)-6, 0):], true, shot.LeftOut})
		for _, t := range shot.Traces {
			if _, known := receivers[t.At]; !known {
				receivers[t.At], drawn.Marks = len(drawn.Marks), append(drawn.Marks, mark{X: t.At[0], Y: t.At[1], Title: fmt.Sprint("channel ", t.Channel)})
			}
			if t.Fault != "" {
				drawn.Marks[receivers[t.At]].Faulty = true
			}
		}
	}
	drawn.West, drawn.South = math.Inf(1), math.Inf(1)
	east, north := math.Inf(-1), math.Inf(-1)
	for _, m := range drawn.Marks {
		drawn.West, drawn.South, east, north = min(drawn.West, m.X), min(drawn.South, m.Y), max(east, m.X), max(north, m.Y)
	}
	drawn.Metres = max(east-drawn.West, 1.6*(north-drawn.South), 1)
	scale := mapWidth / drawn.Metres
	drawn.Height = math.Round((north-drawn.South)*scale) + 60
	for k, m := range drawn.Marks {
		drawn.Marks[k].Title += fmt.Sprintf(" at %.2f, %.2f m", m.X, m.Y)
		drawn.Marks[k].X, drawn.Marks[k].Y = math.Round((m.X-drawn.West)*scale), math.Round((north-m.Y)*scale)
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

// WriteSurvey writes a page of the survey alone, for records that have not been inverted.
func WriteSurvey(w io.Writer, name string, s *results.Survey, warnings []string) error {
	layout, err := new(run).templates()
	if err != nil {
		return err
	}
	p := page{Name: name, Version: version.String(), Style: style, Survey: drawSurvey(s)}
	p.Status.Warnings = warnings
	return layout.ExecuteTemplate(w, "survey.html", p)
}
