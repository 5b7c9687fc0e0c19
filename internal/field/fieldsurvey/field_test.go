package fieldsurvey

import (
	"math"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
)

func loadField(t *testing.T, records Records, geometry Geometry) *Survey {
	t.Helper()
	survey, err := Load(os.DirFS(fielddata.Dir(t)), Options{Records: []Records{records}, Geometry: geometry})
	if err != nil {
		t.Fatal(err)
	}
	return survey
}

var wghsFiles = []string{"survey_wghs/*.dat"}

func TestLoad_wghs(t *testing.T) {
	survey := loadField(t, Records{Files: wghsFiles}, Geometry{})
	type summary struct {
		X                      float64
		Blows, Traces, Samples int
	}
	got := map[string]summary{}
	for _, shot := range survey.Shots {
		got[shot.Name] = summary{shot.Source[0], len(shot.Files), len(shot.Traces), len(shot.Traces[0].Samples)}
	}
	// From the survey's data sheet.
	want := map[string]summary{
		"shot1": {-2, 1, 24, 1000}, "shot6": {-5, 5, 24, 1000}, "shot11": {-10, 5, 24, 1000}, "shot16": {-20, 5, 24, 1000},
		"shot21": {48, 1, 24, 1000}, "shot26": {51, 5, 24, 1000}, "shot31": {56, 5, 24, 1000}, "shot36": {66, 5, 24, 1000},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	checkWarnings(t, survey, "resampled from 0.125 ms to 1 ms")
	if tabled := loadField(t, Records{Files: wghsFiles}, Geometry{Table: "survey_wghs/geometry.csv"}); !cmp.Equal(survey.Shots, tabled.Shots) || survey.Frame != tabled.Frame {
		t.Error("the table of the headers' own positions changes the survey")
	}
}

func TestLoad_descalesToOneBlow(t *testing.T) {
	survey := loadField(t, Records{Files: []string{"seg2/geometrics_geode_stack10.dat"}}, Geometry{})
	const raw, descaling, stack = -822.9072875976562, 1.6985e-4, 10
	if got := survey.Shots[0].Traces[0].Samples[0]; !(math.Abs(got-raw*descaling/stack) <= 2e-17) {
		t.Errorf("got %v", got)
	}
}

func TestLoad_summitWithSurveyedPositions(t *testing.T) {
	survey := loadField(t, Records{Files: []string{"seg2/dmt_summit_x_one.seg2"}},
		Geometry{Receivers: "geometry/summit_x_one_receivers.geo", Shots: "geometry/summit_x_one_shots.geo"})
	// The six geophones nearest the hammer sit at the recorder's limit of 0.05 for tens of milliseconds.
	checkWarnings(t, survey, "DMT Summit", "no header", "clipped (keepClipped overrides this): channels 1, 2, 3, 4, 5, 6")
	traces := survey.Shots[0].Traces
	if last := traces[len(traces)-1]; last.At != (Point{59.16, 0}) || len(last.Noise) != 800 {
		t.Errorf("the last receiver is at %v, with %d samples before the trigger", last.At, len(last.Noise))
	}
}
