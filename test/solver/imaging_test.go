//go:build !mpi

package solver_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// recordsOf returns the pattern of a made-up site's files.
func recordsOf(t *testing.T, site madeup.Site) string {
	t.Helper()
	records := t.TempDir()
	shots, err := site.Record(t.Context(), 0)
	if err := errors.Join(err, madeup.Write(records, shots)); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(records, "*.sgy")
}

func killAt(t *testing.T, line string, args ...string) {
	t.Helper()
	cmd := solver(t, args...)
	start(t, cmd, line)
	if err := cmd.Process.Kill(); err != nil || cmd.Wait() == nil {
		t.Fatalf("the run ended before the kill at %q", line)
	}
}

func TestRun_imagesALineAsASectionAndSurvivesAKillInEachStep(t *testing.T) {
	records, whole, killed := recordsOf(t, madeup.Channel()), t.TempDir(), t.TempDir()
	expect(t, solver(t, "run", records, "--out", whole, "--threads", "2"), exitcode.OK, "% done, about", "SectionFound")
	args := []string{"run", records, "--out", killed, "--threads", "1"}
	for _, line := range []string{"a start for the section", "in long waves", "in shorter waves", "in all waves"} {
		killAt(t, line, args...)
	}
	if output := expect(t, solver(t, args...), exitcode.OK, "SectionFound"); strings.Contains(output, " waves;") {
		t.Errorf("a step was taken again: %s", output)
	}
	want := contents(t, whole)
	checkSameFiles(t, contents(t, killed), want)
	if page := want["report.html"]; !strings.Contains(page, `id="along"`) || !strings.Contains(page, "The image is a section") {
		t.Error("the page lacks the section")
	}
	if along := read(t, whole, "profiles", "along.csv"); strings.Count(along, "\n") != 13 || !strings.Contains(along, "rock_depth_low") {
		t.Errorf("got %s", along)
	}

	t.Run("page", func(t *testing.T) { openReport(t, whole).Expect(`document.querySelectorAll("#along").length`, "1") })

	expect(t, solver(t, "run", records, "--out", whole, "--check-3d"), exitcode.OK, "3D check")
	if s := status(t, whole); !(*s.Ground.Check3D >= 0.97) || read(t, whole, "model.npz") != want["model.npz"] {
		t.Errorf("the check gives %g, or changes the model", *s.Ground.Check3D)
	}
}

func TestRun_findsAVoidInARehearsalAndLosesNoSolveToAKill(t *testing.T) {
	const spec = "testdata/rehearsal.yaml"
	whole, killed := t.TempDir(), t.TempDir()
	solvesIn := func(output string) (count int) {
		found := regexp.MustCompile(`(\d+) wave solves`).FindAllStringSubmatch(output, -1)
		count, _ = strconv.Atoi(found[len(found)-1][1])
		return count
	}
	all := solvesIn(expect(t, solver(t, "run", spec, "--out", whole, "--threads", "2"), exitcode.OK, "VolumeFound", "Would show"))
	var answer image.Answer
	must(t, json.Unmarshal([]byte(read(t, whole, "answer.json")), &answer))
	if len(answer.Anomalies) != 1 || !answer.Anomalies[0].Shape.Void || !strings.Contains(read(t, whole, "report.html"), ">a void<") {
		t.Fatalf("got %+v", answer.Anomalies)
	}
	for axis, shape := 0, answer.Anomalies[0].Shape; axis < 3; axis++ {
		if !shape.Center[axis].Range().Holds([]float64{6.5, 5, 3.2}[axis]) || !shape.Size[axis].Range().Holds([]float64{3.4, 3.4, 3}[axis]) {
			t.Errorf("along axis %d its center is %+v, and its size %+v", axis, shape.Center[axis], shape.Size[axis])
		}
	}

	t.Run("page and maps", func(t *testing.T) {
		page := openReport(t, whole)
		page.ExpectText("#anomalies tbody td:nth-child(6)", "a void")
		page.Expect(`/nothing here was measured/.test(document.getElementById("warnings").innerText)`, "true")
		checkMaps(t, whole, "Survey grid", [2][2]float64{{-6, -6}, {18, 18}})
		body := features(t, filepath.Join(whole, "maps", "bodies.geojson"), "-spat", "6.4", "4.9", "6.6", "5.1")
		inside, beside := valueAt(t, whole, answer.Anomalies[0].Center[2], 6.5, 5), valueAt(t, whole, answer.Anomalies[0].Center[2], 1.5, 10.5)
		if len(body) != 1 || body[0].Properties["void"] != true || !(0 < inside && inside < beside/3) {
			t.Errorf("at the void are the bodies %v, and Vs is %g m/s against %g beside it", body, inside, beside)
		}
	})

	args := []string{"run", spec, "--out", killed, "--threads", "1"}
	expect(t, solver(t, append(args, "--time-limit", "0s")...), exitcode.LimitReached, "Vs30")
	expect(t, solver(t, "plan", spec, "--out", killed, "--no-fit", "--pods"), exitcode.OK, `"usefulPods":3`)
	expect(t, solver(t, "plan", spec, "--out", killed, "--no-fit"), exitcode.OK, "At once")
	killAt(t, "all waves; ", args...)
	kept, err := os.ReadDir(filepath.Join(killed, "solves"))
	must(t, err)
	if again := solvesIn(expect(t, solver(t, args...), exitcode.OK, "VolumeFound")); len(kept) == 0 || again > all-len(kept) {
		t.Errorf("%d of %d solves were kept, and %d were done after that", len(kept), all, again)
	}
	checkSameFiles(t, contents(t, killed), contents(t, whole))

	voids := filepath.Join(t.TempDir(), "voids.csv")
	expect(t, solver(t, "design", spec, whole, "--map", voids), exitcode.OK, "25 receivers, 3 shots, 10 % noise", "Resolved", "Smallest void")
	if table := read(t, voids); !strings.HasPrefix(table, "survey,x,y,depth,diameter\n1,0.00,0.00,") || !strings.Contains(table, "\n2,12.00,12.00,") {
		t.Errorf("got %.200s", table)
	}
	expect(t, solver(t, "design", small), exitcode.InvalidInput, "it needs observations.synthetic, and no initialModel")
	expect(t, solver(t, "design", spec, "--void", "2"), exitcode.InvalidInput, "give --void with --depth")
}

func TestRun_givesASurveyInBoreholesErrorBars(t *testing.T) {
	out := t.TempDir()
	expect(t, solver(t, "run", "testdata/crosshole.yaml", "--out", out), exitcode.OK, "Good: ", "SectionFound")
	low, high := modelfile.Field{Name: "vs_low"}, modelfile.Field{Name: "vs_high"}
	g, err := modelfile.Read(os.DirFS(out), "model.npz", &low, &high)
	must(t, err)
	for depth, truth := range map[float64]float64{1.5: 180, 3.8: 180, 4.2: 240, 6: 240, 10.5: 200} {
		node := (floats.NearestIdx(g.Depth, depth)*len(g.Y)+len(g.Y)/2)*len(g.X) + len(g.X)/2
		if l, h := low.Values[node], high.Values[node]; !(l <= truth && truth <= h && h < 1.5*l) {
			t.Errorf("at %g m Vs is %g m/s, and its interval %.0f to %.0f", depth, truth, l, h)
		}
	}
}

func TestRun_withARegularizationAddsA3DStageAndSurvivesAKillInEachStep(t *testing.T) {
	records := recordsOf(t, madeup.Pocket())
	spec := write(t, filepath.Join(filepath.Dir(records), "site.yaml"), `apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata: {name: site}
spec:
  observations: {records: [{files: ["*.sgy"]}]}
  receivers: {geophone: {frequency: 4.5}}
  regularization: {type: TotalVariation, epsilon: 1, relative: true}
`)
	// Each run's derived stage is cut short in its folder, which also shows that it is not derived again.
	run := func(killsAt ...string) string {
		out := t.TempDir()
		args := []string{"run", spec, "--out", out}
		for _, line := range killsAt {
			killAt(t, line, args...)
			if line == "the layers are found" {
				write(t, filepath.Join(out, "derived.json"), strings.Replace(read(t, out, "derived.json"), `"iterations":20`, `"iterations":3`, 1))
			}
		}
		expect(t, solver(t, args...), exitcode.OK, "Vs30", "after 3 iterations")
		return out
	}
	out := run("the layers are found")
	want := contents(t, out)
	checkSameFiles(t, contents(t, run("finding the layers", "the layers are found", "iteration 1/3", "iteration 3/3")), want)
	if s := status(t, out); s.Ground == nil || !(*s.Misfit < 0.9**s.InitialMisfit) || !strings.Contains(want["report.html"], "A 3D inversion has added detail") {
		t.Errorf("got %+v", s)
	}
	expect(t, solver(t, "run", filepath.Join(filepath.Dir(records), "1.sgy"), "--out", out), exitcode.InvalidInput, "other records", "nothing was changed")
	expect(t, solver(t, "run", small, "--out", out), exitcode.InvalidInput, "nothing was changed")
	checkSameFiles(t, contents(t, out), want)
}

func TestInit_fitsLayersToFieldRecords(t *testing.T) {
	dir := t.TempDir()
	spec, args := filepath.Join(dir, "site.yaml"), []string{"init", "--geophone", "4.5"}
	for _, number := range []int{11, 12, 13, 14, 15, 31, 32, 33, 34, 35} {
		args = append(args, filepath.Join(fielddata.Dir(t), "survey_wghs", fmt.Sprint(number, ".dat")))
	}
	args = append(args, "--out", spec)
	expect(t, solver(t, args...), exitcode.OK, "Vs30", "site class D", "extrapolated", "site.html")
	expect(t, solver(t, args...), exitcode.InvalidInput, "exists already")
	if !strings.Contains(read(t, dir, "site.html"), "Depth of investigation") {
		t.Error("the page lacks the answer")
	}

	logged := write(t, filepath.Join(dir, "logged.yaml"), read(t, spec)+`      waterTable: [1, 4]
  report: {rockVs: 220, boreholes: [{name: BH-1, at: [20, 0], log: [{depth: 0, vs: 170}, {depth: 9, vs: 240}]}]}
`)
	out := finished(t, logged)
	s := status(t, out)
	if t.Logf("%+v, %+v", s, s.Ground); s.Verdict.Grade != "Good" || s.Iteration > 0 || !(*s.Correlation >= 0.85) || s.Ground.RockDepth == nil {
		t.Error("that is not the site's answer")
	}
	if bands := read(t, out, "profiles", "bands.csv"); !strings.Contains(bands, "\nBH-1,20,0,0,") {
		t.Errorf("got %.300s", bands)
	}
}

func TestInit_warnsWhereItFindsNoSurfaceWave(t *testing.T) {
	file := filepath.Join(fielddata.Dir(t), "seg2", "dmt_summit_x_one.seg2")
	if output := expect(t, solver(t, "init", file), exitcode.OK, "None: ", "no profile to trust", "kind: InversionRun"); strings.Contains(output, "Vs30") {
		t.Errorf("got %s", output)
	}
}
