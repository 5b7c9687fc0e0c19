//go:build !mpi

package solver_test

import (
	"bytes"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/table"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
)

// recorded is the small site's spec with the true model as its initial one, and files in the place of its synthetic records.
// It gives β, since a derived PML is not the same for simulating and for inverting.
func recorded(t *testing.T, observations string, edits ...string) string {
	text := read(t, small)
	from, to := strings.Index(text, "  observations:"), strings.Index(text, "  regularization:")
	return edited(t, small, append([]string{text[from:to], observations, "    - {pulse: high, duration: 0.15, iterations: 3}\n", "", "pml: {", "pml: {beta: 500, "}, edits...)...)
}

func TestRun_readsWhatSimulateWrites(t *testing.T) {
	truth := []string{"muMPa: 80", "muMPa: 90"}
	traces := t.TempDir()
	for _, format := range []string{"csv", "segy"} {
		expect(t, solver(t, "simulate", recorded(t, "", truth...), "--out", traces, "--format", format), exitcode.OK)
	}
	for _, file := range []string{"west.low.csv", "west.low.sgy"} {
		observations := fmt.Sprintf("  observations: {records: [{files: [%q]}]}\n", filepath.Join(traces, "traces", file))
		wrong, right := status(t, finished(t, recorded(t, observations))), status(t, finished(t, recorded(t, observations, truth...)))
		// Not quite zero: an inversion drives its load by derivatives, which shows at the nearest receivers.
		atTruth, atEnd := *right.InitialMisfit / *wrong.InitialMisfit, *wrong.Misfit / *wrong.InitialMisfit
		t.Logf("%s: of another model's misfit, the true one has %.2g, and the inversion leaves %.2g", file, atTruth, atEnd)
		if !(atTruth <= 1e-5 && atEnd <= 0.5) {
			t.Error("that is too much")
		}
	}
}

func TestInit_writesASpecThatStartsFromUniformGround(t *testing.T) {
	survey, spec := filepath.Join(fielddata.Dir(t), "survey_wghs"), filepath.Join(t.TempDir(), "site.yaml")
	args := []string{"init", "--out", spec, "--vs", "230", "--geophone", "4.5"}
	for _, number := range []int{6, 7, 8, 26, 27, 28} {
		args = append(args, filepath.Join(survey, fmt.Sprint(number, ".dat")))
	}
	expect(t, solver(t, args...), exitcode.OK)
	expect(t, solver(t, "plan", spec), exitcode.OK, "Stage 3", "2, of up to 24 traces")

	// One short stage on a coarse mesh, with one of the two shots withheld.
	var run v1alpha1.InversionRun
	if err := yaml.UnmarshalStrict([]byte(read(t, spec)), &run); err != nil {
		t.Fatal(err)
	}
	run.Spec.Domain = v1alpha1.Domain{XRange: v1alpha1.Range{-6, 52}, YRange: v1alpha1.Range{-2, 2}, Depth: 10, ElementSize: 2, PML: v1alpha1.PML{Thickness: new(4.0)}}
	run.Spec.Continuation, run.Spec.Observations.Withhold = run.Spec.Continuation[:1], []v1alpha1.Name{"shot6"}
	run.Spec.Continuation[0].Iterations = new(int32(4))
	short, err := yaml.Marshal(run)
	if err != nil {
		t.Fatal(err)
	}
	s := status(t, finished(t, write(t, spec, string(short))))
	t.Logf("the misfit went from %g to %g, with the correlations %g and %g", *s.InitialMisfit, *s.Misfit, *s.Correlation, *s.WithheldCorrelation)
	if !(*s.Misfit <= 0.7**s.InitialMisfit && *s.Correlation >= 0.8 && *s.WithheldCorrelation >= 0.6) || s.ModelError != nil {
		t.Errorf("got %+v", s)
	}
}

func TestDispersion_matchesThePublishedCurve(t *testing.T) {
	files := filepath.Join(fielddata.Dir(t), "survey_wghs", "2[6-9].dat")
	_, rows, err := table.ReadNumbers("output", []byte(expect(t, solver(t, "dispersion", files, "--at", "20,30"), exitcode.OK)))
	if err != nil || len(rows) != 2 || !(math.Abs(rows[0][1]/199-1) <= 0.03 && math.Abs(rows[1][1]/189-1) <= 0.03) {
		t.Errorf("got %v, %v", rows, err)
	}
	expect(t, solver(t, "dispersion", files, "--at", "900"), exitcode.InvalidInput, "not at 900 Hz")
}

func TestTextRecords_goFromFlagsToACurveAndASpec(t *testing.T) {
	text := bytes.NewBufferString("A logger's own file\n")
	for k := range 300 {
		for offset := 8.0; offset < 55; offset += 2 {
			a := math.Pi * 25 * (0.002*float64(k) - 0.06 - offset/200)
			fmt.Fprintf(text, "%.6f\t", (1-2*a*a)*math.Exp(-a*a)/math.Sqrt(offset))
		}
		text.WriteByte('\n')
	}
	dir := t.TempDir()
	records := []string{write(t, filepath.Join(dir, "blow.txt"), text.String()), "--sample-interval", "0.002", "--spacing", "2", "--offset", "8"}
	expect(t, solver(t, append([]string{"dispersion", "--at", "20,200"}, records...)...), exitcode.OK, "\n20,200.0", "not at 200 Hz")
	spec := filepath.Join(dir, "site.yaml")
	expect(t, solver(t, append([]string{"init", "--vs", "150", "--out", spec}, records...)...), exitcode.OK)
	expect(t, solver(t, "plan", spec), exitcode.OK, "1, of up to 24 traces")
	if page := read(t, dir, "site.html"); strings.Count(page, "<polyline") != 24 {
		t.Errorf("the survey's page has %d traces", strings.Count(page, "<polyline"))
	}
}
