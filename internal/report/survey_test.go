package report

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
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
	b.expectText("#warnings", "<b>late")
	b.expectText("#records figcaption", "Shot a (<i>a.dat), 0 to 1 s. Left out as dead: 2. Left out as noisy: 3.")
	b.expectText("#records .faulty figcaption", "Shot b (b.dat), 0 to 0.5 s. The whole shot is left out.")
	b.expect(`document.querySelector("polyline").getAttribute("points")`, "0,0 100,1 -50,2 0,3 ")
	b.expect(`[...document.querySelectorAll("#map .faulty title")].map(e => e.textContent).join("; ")`,
		"channel 2 at 504.00, 900.00 m; channel 3 at 506.00, 900.00 m; shot b at 510.00, 900.00 m")
}
