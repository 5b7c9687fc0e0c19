package spec

import (
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/terrafwi/terrafwi/internal/testkit/nodefiles"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const fromRecords = `apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata: {name: site}
spec:
  observations:
    records: [{files: ["line/*.csv"]}]
    geometry: {receivers: receivers.csv, shots: shots.csv}
`

// lineOf has a record of each name, and a table that puts N.csv at x = N.
func lineOf(names ...string) fstest.MapFS {
	files := fstest.MapFS{
		"receivers.csv": {Data: []byte("channel,x,y\n1,14,0\n")},
		"shots.csv":     {Data: []byte("file,x,y\n1.csv,1,0\n2.csv,2,0\n3.csv,3,0\n")},
	}
	for k, name := range names {
		files["line/"+name] = &fstest.MapFile{Data: fmt.Appendf(nil, "time,r1.z\n0,0\n0.01,%d\n0.02,-0.5\n0.03,0.1\n", k+1)}
	}
	return files
}

func convertSite(t *testing.T, more string, inputs fs.FS) *Site {
	t.Helper()
	run, err := Parse([]byte(fromRecords + more))
	if err != nil {
		t.Fatal(err)
	}
	converted, err := Convert(run, Files{Inputs: inputs})
	if err != nil {
		t.Fatal(err)
	}
	return converted.Site
}

func TestConvert_tellsGivenParametersFromTheDefault(t *testing.T) {
	const filledIn = "historySize: 15, preconditioner: Illumination"
	both := []problem.Parameter{problem.Lambda, problem.Mu}
	for optimizer, want := range map[string][]problem.Parameter{
		"":                                      nil,
		"parameters: [Lambda, Mu]":              both,
		"parameters: [Lambda, Mu], " + filledIn: nil,
		"parameters: [Mu, Lambda], " + filledIn: both,
		"parameters: [Vs], " + filledIn:         {problem.Vs},
		"bounds: {muMPa: [10, 900]}":            both,
	} {
		given := convertSite(t, "  optimizer: {"+optimizer+"}", lineOf("1.csv")).Options.Inversion
		if got := given.Optimizer.Parameters; !slices.Equal(got, want) {
			t.Errorf("{%s}: got %v, want %v", optimizer, got, want)
		}
	}
}

func TestConvert_identifiesRecordsByTheirNamesToo(t *testing.T) {
	before, moved := convertSite(t, "", lineOf("1.csv", "2.csv")).read, convertSite(t, "", lineOf("2.csv", "3.csv")).read
	if before.Shots[0].Source == moved.Shots[0].Source || before.Origin == moved.Origin || before.Digest != moved.Digest {
		t.Errorf("the shot at %v has the origin %s, and that at %v %s", before.Shots[0].Source, before.Origin, moved.Shots[0].Source, moved.Origin)
	}
}

func TestConvert_dropsShots(t *testing.T) {
	files := lineOf("1.csv", "2.csv")
	all, fewer := convertSite(t, "", files).read, convertSite(t, "    dropShots: [1.csv]", files).read
	if len(fewer.Shots) != 1 || fewer.Shots[0].Name != "shot2" || fewer.Origin == all.Origin || fewer.FormerOrigin == all.FormerOrigin {
		t.Errorf("got %+v", fewer)
	}
	_, err := convert(edit(t, "{synthetic:", "{dropShots: [a], synthetic:"), nil)
	if err == nil || !strings.Contains(err.Error(), "observations.dropShots: needs records") {
		t.Errorf("without records: got %v", err)
	}
}

// Their checkpoints were made with the traces that these options keep.
func TestSurveyOptions_keepTheTestForClippingOfRunsWithTheirOwnModel(t *testing.T) {
	for blow, want := range map[string]bool{"": true, ", blow: Down": false} {
		text := strings.Replace(fromRecords, `.csv"]`, `.csv"]`+blow, 1) + "  initialModel: {file: start.npz}"
		run, err := Parse([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if got := (&converter{spec: &run.Spec}).surveyOptions(run.Spec.Observations).CoarseMayClip; got != want {
			t.Errorf("%q: got %t", blow, got)
		}
	}
}

func TestConvert_keepsApartARoughlyTimedBlowThatIsWithheld(t *testing.T) {
	start := time.Date(2024, 4, 9, 10, 0, 0, 0, time.UTC)
	files := fstest.MapFS{"times": {Data: []byte("time,x\n2024-04-09 10:00:02.0,-5\n2024-04-09 10:00:05.1,-5\n2024-04-09 10:00:08.2,-5\n")}}
	for node := range 6 {
		samples := make([]float64, 2500)
		for k := range samples {
			for _, blow := range []float64{2.04, 5.1, 8.16} {
				a := math.Pi * 40 * (float64(k)/250 - blow - 0.03 - float64(5+2*node)/200)
				samples[k] += (1 - 2*a*a) * math.Exp(-a*a)
			}
		}
		files[fmt.Sprint("nodes/", node)] = &fstest.MapFile{Data: nodefiles.MiniSEED(fmt.Sprint("N", node), start, 250, samples)}
	}
	for withheld, want := range map[string]int{"": 1, "times-2": 3} {
		run, err := Parse([]byte(strings.Split(fromRecords, "    records:")[0] +
			"    records: [{files: [nodes], shotTimes: times, duration: 0.5, spacing: 2}]\n    withhold: [" + withheld + "]\n"))
		if err != nil {
			t.Fatal(err)
		}
		if converted, err := Convert(run, Files{Inputs: files}); err != nil || len(converted.Sketch.Shots) != want {
			t.Errorf("withholding %q: got %+v, %v; want %d shots", withheld, converted, err, want)
		}
	}
}
