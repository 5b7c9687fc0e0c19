package report

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
)

func TestWriteSurvey_showsWhatWasLeftOut(t *testing.T) {
	trace := func(channel int, fault string, samples ...float64) fieldsurvey.Trace {
		return fieldsurvey.Trace{Channel: channel, At: fieldsurvey.Point{2 * float64(channel)}, Samples: samples, Fault: fault}
	}
	survey := &fieldsurvey.Survey{
		Interval: 0.25, Frame: fieldsurvey.Frame{Origin: [2]float64{500, 900}, Azimuth: 90},
		Shots: []fieldsurvey.Shot{{
			Name: "a", Files: []string{"<i>a.dat"}, Traces: []fieldsurvey.Trace{trace(1, "", 0, 2, -1, 0)},
			LeftOut: []fieldsurvey.Trace{trace(2, "dead"), trace(3, "noisy", 1, -1, 1, -1)},
		}},
		LeftOut: []fieldsurvey.Shot{{Name: "b", Files: []string{"b.dat"}, Source: fieldsurvey.Point{10}, Traces: []fieldsurvey.Trace{trace(1, "", 0, 1)}}},
	}
	var page bytes.Buffer
	dir := t.TempDir()
	if err := cmp.Or(WriteSurvey(&page, "line", results.NewSurvey(survey), []string{"<b>late"}), os.WriteFile(filepath.Join(dir, protocol.PageFile), page.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	b := openPage(t, dir)
	b.ExpectText("#warnings li", "<b>late")
	b.ExpectText("#records figcaption", "Shot a (<i>a.dat), 0 to 1 s. Left out as dead: 2. Left out as noisy: 3.")
	b.ExpectText("#records .faulty figcaption", "Shot b (b.dat), 0 to 0.5 s. The whole shot is left out.")
	b.Expect(`document.querySelector("polyline").getAttribute("points")`, "0,0 100,1 -50,2 0,3 ")
	b.Expect(`document.querySelectorAll("img#map").length`, "1")
	var leftOut []string
	for _, s := range surveyStations(results.NewSurvey(survey)) {
		if s.leftOut {
			leftOut = append(leftOut, fmt.Sprintf("%s %s at %v", s.kind, s.name, s.at))
		}
	}
	if got := strings.Join(leftOut, "; "); got != "receiver 2 at [504 900]; receiver 3 at [506 900]; shot b at [510 900]" {
		t.Errorf("the plan marks %s", got)
	}
}
