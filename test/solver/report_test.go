//go:build !mpi

package solver_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/testkit/browser"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// openReport checks the page at each width, and that each figure comes as well-formed SVG too.
func openReport(t *testing.T, run string) browser.Page {
	t.Helper()
	figures, _ := filepath.Glob(filepath.Join(run, "figures", "*.png"))
	for _, png := range figures {
		var err error
		for decoder := xml.NewDecoder(strings.NewReader(read(t, strings.TrimSuffix(png, "png")+"svg"))); err == nil; {
			_, err = decoder.Token()
		}
		if !errors.Is(err, io.EOF) {
			t.Errorf("the SVG of %s: %v", png, err)
		}
	}
	if !slices.Contains(figures, filepath.Join(run, "figures", "dispersion.png")) {
		t.Errorf("there is no dispersion image among %v", figures)
	}
	page := browser.Open(t, filepath.Join(run, "report.html"))
	page.CheckLayouts("CHECKED BY", "SIGNED", "Plan", "Dispersion", "Method, assumptions and limits")
	return page
}

// soilOnRock has a Vs30 of 450 m/s, and a period of 0.16 s. It is of the Eurocode's type E.
func soilOnRock(t *testing.T) [][]seismic.Trace {
	return fitted.Records(t, fitted.Line(16, 3, [3]float64{7, 175, 20}, [3]float64{0, 862, 40}))
}

// placed writes a line's shots into a new folder, with each distance along it moved to the map.
func placed(t *testing.T, shots [][]seismic.Trace, onMap func(distance float64) []float64) string {
	t.Helper()
	var moved [][]seismic.Trace
	for _, traces := range shots {
		traces = slices.Clone(traces)
		for k, trace := range traces {
			traces[k].Source, traces[k].Receiver = onMap(trace.Source[0]), onMap(trace.Receiver[0])
		}
		moved = append(moved, traces)
	}
	dir := t.TempDir()
	must(t, madeup.Write(dir, moved))
	return dir
}

func eastward(distance float64) []float64 { return []float64{400000 + distance, 300000} }

func TestReport_ofGoodLinesThatCross(t *testing.T) {
	t.Parallel()
	const text = `=1+1 <b>"Ж%%d\P^</b>`
	shots, runs := soilOnRock(t), t.TempDir()
	east, north := filepath.Join(runs, "east #1"), filepath.Join(runs, "north")
	terminal := expect(t, solver(t, "run", placed(t, shots, eastward), "--epsg", "27700", "--out", east, "--client", text), exitcode.OK, "Good: ", "Period")
	northward := func(distance float64) []float64 { return []float64{400010, 299980 + distance} }
	expect(t, solver(t, "run", placed(t, shots, northward), "--epsg", "27700", "--out", north), exitcode.OK)

	t.Run("classes", func(t *testing.T) {
		a, inStatus := answerOf(t, east), *status(t, east).Ground.SiteClasses
		for k, want := range []string{"ASCE 7-22: C", "ASCE 7-16: C", "Eurocode 8 (2004): E"} {
			odds := a.SiteClasses[k]
			if !strings.Contains(terminal, odds.Edition+": "+odds.Class+" (") || inStatus[k].Probabilities[odds.Class] != odds.Probabilities[odds.Class] {
				t.Errorf("the answer has %+v, the status %+v, and the terminal:\n%s", odds, inStatus[k], terminal)
			}
			if edition, class, _ := strings.Cut(want, ": "); odds.Edition != edition || !(odds.Probabilities[class] >= 0.1) {
				t.Errorf("got %+v, but the site is %s", odds, want)
			}
		}
		if !a.Period.Range().Holds(0.16) || !(a.Period.High < 1.3*a.Period.Low) {
			t.Errorf("the period is %+v", a.Period)
		}
		checkLayeredFiles(t, east)
	})
	t.Run("page", func(t *testing.T) {
		expect(t, solver(t, "report", east, "--date", "3 May 2027"), exitcode.OK)
		expect(t, solver(t, "report", east, "--author", strings.Repeat("a", 201)), exitcode.InvalidInput, "--author", "at most 200")
		page := openReport(t, east)
		page.Expect(`[...document.querySelectorAll("#cover dd")].map((e) => e.textContent).join("|")`, "|"+text+"|3 May 2027||||")
		page.Expect(`document.querySelectorAll("#design tbody tr").length`, fmt.Sprint(strings.Count(read(t, east, "profiles", "layers.csv"), "\n")-1))
		page.Expect(`/class F.*type S1/.test(document.getElementById("undecided").innerText)`, "true")
	})
	t.Run("comparison", func(t *testing.T) {
		out := filepath.Join(runs, "comparison.html")
		for range 2 { // the second time the pattern matches the page too
			expect(t, solver(t, "compare", filepath.Join(runs, "*"), "--out", out), exitcode.OK, out)
		}
		expect(t, solver(t, "compare", north, runs), exitcode.InvalidInput, runs+" is not the folder of a run")
		page := browser.Open(t, out)
		page.CheckLayouts("Where lines cross", "Eurocode 8 (2004)")
		page.Expect(`[...document.querySelectorAll("#runs a")].map((a) => a.getAttribute("href"))`, "east%20%231/report.html,north/report.html")
		page.ExpectText("#crossings tbody td:nth-child(2)", "400010.0, 300000.0")
		page.ExpectText("#crossings tbody td:last-child", "100 %")
	})
	t.Run("users' text in the maps", func(t *testing.T) {
		spec := regexp.MustCompile(`(?m)^  name: .*$`).ReplaceAllLiteralString(read(t, north, "spec.yaml"), fmt.Sprintf("  name: %q", text+"\n0\nEOF"))
		write(t, filepath.Join(north, "spec.yaml"), spec)
		expect(t, solver(t, "report", north), exitcode.OK)
		line, title := features(t, filepath.Join(north, "maps", "lines.geojson")), features(t, filepath.Join(north, "maps", "section.dxf"), "-where", "Layer = 'TITLE'")
		const spelled = `=1+1 <b>"\U+0416\U+0025\U+0025d\U+005CP\U+005E</b> 0 EOF, in EPSG:27700` // as AutoCAD spells them; GDAL shows that as it is
		if line[0].Properties["name"] != text+"\n0\nEOF" || title[0].Properties["Text"] != spelled {
			t.Errorf("got %q and %q", line[0].Properties["name"], title[0].Properties["Text"])
		}
		checkMaps(t, north, `ID["EPSG",27700]`, [2][2]float64{{400007, 299974}, {400013, 300016}})
	})
}

func TestReport_ofALongLineHasLayersForEachPart(t *testing.T) {
	t.Parallel()
	const spreads, slower = 6, 1.1
	spread := fitted.Records(t, fitted.Line(16, 4, [3]float64{3, 200, 16}, [3]float64{0, 340, 16}))
	var shots [][]seismic.Trace
	for k := range spreads * len(spread) {
		traces, shift := slices.Clone(spread[k%len(spread)]), 32*float64(k/len(spread))
		for n := range traces {
			trace := &traces[n]
			trace.Source, trace.Receiver, trace.Record = []float64{trace.Source[0] + shift}, []float64{trace.Receiver[0] + shift}, k+1
			if k >= spreads*len(spread)/2 {
				trace.Interval, trace.Delay = slower*trace.Interval, slower*trace.Delay
			}
		}
		shots = append(shots, traces)
	}
	run := t.TempDir()
	expect(t, solver(t, "run", placed(t, shots, eastward), "--out", run), exitcode.OK, "Good: ")
	checkLayeredFiles(t, run)
	parts := answerOf(t, run).Parts
	for _, part := range parts {
		if len(part.SiteClasses) != 3 {
			t.Errorf("a part has the classes %v", part.SiteClasses)
		}
	}
	page := openReport(t, run)
	page.Expect(`document.querySelectorAll("#parts tbody tr").length`, fmt.Sprint(max(len(parts), 2)))
	page.Expect(`document.querySelectorAll("#dispersion img").length`, "2")
	page.Expect(`/class runs from CD to D/.test(document.getElementById("classes").innerText)`, "true")
}

func TestReport_ofAWeakRunPutsTheGravestFirst(t *testing.T) {
	t.Parallel()
	shots := soilOnRock(t)
	for _, traces := range shots {
		clear(traces[12].Samples)
		for k := range traces[6].Samples {
			traces[6].Samples[k] *= -1
		}
	}
	records := placed(t, shots, eastward)
	spec := write(t, filepath.Join(records, "weak.yaml"), `apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata: {name: weak}
spec:
  topography: {}
  observations: {records: [{files: ["*.sgy"]}]}
  initialModel: {fromRecords: {layers: [{}, {top: [4, 4], vs: [420, 420]}]}}
`)
	run := finished(t, spec)
	page := openReport(t, run)
	page.Expect(`document.getElementById("verdict").className`, "Poor")
	page.Expect(`[...document.querySelectorAll("#warnings h3")].map((e) => e.textContent)`, "To be checked,Corrected,Left out")
	page.Expect(`/given, and the records did not measure them: top of layer 2 at 4 m/.test(document.getElementById("method").innerText)`, "true")
}

func TestReport_withoutAnAnswerShowsTheDispersionImage(t *testing.T) {
	t.Parallel()
	shots, random := soilOnRock(t), rand.New(rand.NewPCG(1, 2))
	for _, traces := range shots {
		for _, trace := range traces {
			for k := range trace.Samples {
				trace.Samples[k] = random.NormFloat64()
			}
		}
	}
	records, run := placed(t, shots, eastward), t.TempDir()
	expect(t, solver(t, "run", records, "--out", run), exitcode.OK, "None: ")
	page := openReport(t, run)
	page.Expect(`[...document.querySelectorAll("#classes, #design, #period")].length`, "0")
	page.Expect(`/no model to draw/.test(document.getElementById("dispersion").innerText)`, "true")
	if _, err := os.Stat(filepath.Join(run, "profiles", "layers.csv")); err == nil {
		t.Error("there are layers for the next program")
	}

	figure := filepath.Join(t.TempDir(), "images.svg")
	expect(t, solver(t, "dispersion", records, "--figure", figure), exitcode.InvalidInput, "no surface wave is coherent")
	if drawn := read(t, figure); drawn != read(t, run, "figures", "dispersion.svg") || strings.Count(drawn, "<image") != 2*(1+len(shots)) {
		t.Errorf("dispersion draws another figure than the run, with %d images", strings.Count(drawn, "<image"))
	}
	expect(t, solver(t, "dispersion", records, "--figure", "images.jpg"), exitcode.InvalidInput, "must end in .png or .svg")
}
