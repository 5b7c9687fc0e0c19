//go:build !mpi

package solver_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/run/exitcode"
)

// writeCampaign has the small run for its template.
func writeCampaign(t *testing.T, dir, entries string, edits ...string) string {
	_, template, _ := strings.Cut(read(t, edited(t, small, edits...)), "\nspec:")
	return write(t, filepath.Join(dir, "campaign.yaml"), "apiVersion: terrafwi.io/v1alpha1\nkind: InversionCampaign\nmetadata: {name: c}\nspec:\n"+
		entries+"\n  template:"+strings.ReplaceAll(template, "\n", "\n  "))
}

func TestRun_aCampaignGoesOnPastItsBadEntries(t *testing.T) {
	site, out, first := t.TempDir(), t.TempDir(), finished(t, small)
	must(t, os.Mkdir(filepath.Join(site, "Line 1"), 0o755))
	write(t, filepath.Join(site, "Line 1", "start.npz"), read(t, first, "model.npz"))
	file := writeCampaign(t, site, `  surveys: [Line 1, absent]
  runs:
    - {name: later, set: {initialModel: {fromRun: c-plain}}}
    - {name: plain, set: {initialModel: {layers: [{top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}]}}}
    - {name: typo, set: {domain.depht: 3}}
    - {name: stranded, set: {initialModel: {fromRun: c-absent}}}`, smallStart, "  initialModel: {file: start.npz}\n")
	expect(t, solver(t, "plan", file), exitcode.InvalidInput, "only solver run")
	expect(t, solver(t, "run", file, "--out", out, "--time-limit", "0s"), exitcode.LimitReached)
	expect(t, solver(t, "run", file, "--out", out), exitcode.InvalidInput, "resuming from", "3/6 succeeded, 3 failed",
		"c-absent: spec.initialModel.file", filepath.Join(site, "absent")+", is missing or empty", "spec.runs[2]: spec.domain.depht")
	checkSameFiles(t, contents(t, filepath.Join(out, "c-plain")), contents(t, first), results...)
	checkSameFiles(t, contents(t, filepath.Join(out, "c-later")), contents(t, filepath.Join(out, "c-line-1")), results...)
	if page := read(t, out, "comparison.html"); strings.Count(page, "<polyline") != 3 || !strings.Contains(page, "it needs the result of c-absent") {
		t.Errorf("the page is %s", page)
	}
}

func TestRun_namesTheFieldAtFaultInACampaign(t *testing.T) {
	for entries, says := range map[string]string{
		"  surveys: [north, 2]":                             "spec.surveys[1]: must be text",
		"  runs: [{set: {domain.depth: 5}}]":                "spec.runs[0].name: is required",
		"  surveys: [a]\n  maxParalel: 2":                   "spec.maxParalel: unknown field",
		"  surveys: [a]\n  sweep: {field: a.b, values: []}": "spec.sweep.values: cannot be empty",
	} {
		expect(t, solver(t, "run", writeCampaign(t, t.TempDir(), entries), "--out", t.TempDir()), exitcode.InvalidInput, says)
	}
}
