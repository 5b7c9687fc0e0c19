//go:build !mpi

package solver_test

import (
	"encoding/json"
	"html"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/example"
	"github.com/terrafwi/terrafwi/internal/format/table"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
	"github.com/terrafwi/terrafwi/internal/testkit/filetree"
	"github.com/terrafwi/terrafwi/internal/testkit/manual"
)

// notRun has the commands of the pages that cannot run here, with the reason. Any other command must succeed.
var notRun = map[string]string{
	"make test": "it runs this test",
}

// tutorials has a test for each page. It brings the files that the page tells its reader to get, follows the page, and checks what the page claims.
var tutorials = map[string]func(*testing.T, reader){
	"first-report.md":  firstReport,
	"real-line.md":     realLine,
	"noise.md":         ambientNoise,
	"plan-a-survey.md": planASurvey,
}

func TestTutorials(t *testing.T) {
	pages, err := filepath.Glob("../../docs/tutorials/*.md")
	must(t, err)
	pages = slices.DeleteFunc(pages, func(page string) bool { return filepath.Base(page) == "cluster.md" }) // it needs a cluster
	if len(pages) != len(tutorials) {
		t.Fatalf("there are %d tests for the pages %v", len(tutorials), pages)
	}
	for name, test := range tutorials {
		t.Run(name, func(t *testing.T) {
			test(t, reader{page: manual.Read(t, "../../docs/tutorials/"+name), dir: t.TempDir()})
		})
	}
}

func TestTheREADME(t *testing.T) {
	r := reader{page: manual.Read(t, "../../README.md").FirstScreen(), dir: t.TempDir()}
	r.follow(t, "Good: ", "runs/line1; open report.html")
}

// reader follows a page in a folder of their own.
type reader struct {
	page manual.Page
	dir  string
}

// bring copies a folder into the reader's.
func (r reader) bring(t *testing.T, name string, from ...string) {
	t.Helper()
	must(t, os.CopyFS(filepath.Join(r.dir, name), os.DirFS(filepath.Join(from...))))
}

// label is what starts a line of the solver's summary.
var label = regexp.MustCompile(`(?m)^\S.*?  `)

// follow gives each of the page's commands to a shell. A command must print the labels that the page shows for it,
// and all the commands together must say each of some things.
func (r reader) follow(t *testing.T, says ...string) {
	t.Helper()
	installed := t.TempDir()
	path := strings.Join([]string{installed, filepath.Dir(binary), os.Getenv("PATH")}, string(os.PathListSeparator))
	var all strings.Builder
	for _, command := range r.page.Commands(t) {
		if reason, skipped := notRun[command.Line]; skipped {
			t.Logf("%s is not run, since %s", command.Line, reason)
			continue
		}
		shell := exec.CommandContext(t.Context(), "bash", "-o", "pipefail", "-ec", command.Line)
		shell.Dir, shell.Env = r.dir, append(os.Environ(), "GOBIN="+installed, "PATH="+path)
		if strings.HasPrefix(command.Line, "go ") {
			shell.Dir = "../.."
		}
		all.WriteString("$ " + command.Line + "\n" + expect(t, shell, exitcode.OK, label.FindAllString(command.Output, -1)...))
	}
	t.Log(all.String())
	for _, text := range says {
		if !strings.Contains(all.String(), text) {
			t.Errorf("no command says %q", text)
		}
	}
}

func (r reader) answer(t *testing.T, run string) (a image.Answer) {
	t.Helper()
	must(t, json.Unmarshal([]byte(read(t, r.dir, run, "answer.json")), &a))
	if a.Verdict.Grade != image.Good {
		t.Fatalf("the verdict is %+v", a.Verdict)
	}
	if !strings.Contains(html.UnescapeString(read(t, r.dir, run, "report.html")), a.Verdict.Reason) {
		t.Errorf("the report lacks the verdict %+v", a.Verdict)
	}
	return a
}

func firstReport(t *testing.T, r reader) {
	const vs30, rockhead = 30 / (4.0/170 + 8.0/260 + 18.0/520), 12
	r.follow(t, "extrapolated", "LayersSuffice")
	a := r.answer(t, "runs/line1")
	if !a.Vs30.Range().Holds(vs30) || !a.RockDepth.Range().Holds(rockhead) {
		t.Errorf("Vs30 is %+v and rockhead %+v, want %g and %d", a.Vs30, a.RockDepth, vs30, rockhead)
	}
	if warnings := status(t, filepath.Join(r.dir, "runs/line1")).Warnings; len(warnings) > 0 {
		t.Errorf("the example gives warnings: %v", warnings)
	}
	stated := "Its Vs30 is " + strconv.Itoa(int(math.Round(vs30))) + " m/s"
	if truth := read(t, r.dir, "line1", example.TruthFile); !strings.Contains(truth, stated) || !strings.Contains(truth, "made up") || !strings.Contains(string(r.page), stated) {
		t.Errorf("the page and this file must both say %q:\n%s", stated, truth)
	}
}

// The right values come from the survey's published dispersion curve.
func realLine(t *testing.T, r reader) {
	r.bring(t, "wghs", fielddata.Dir(t), "survey_wghs")
	r.follow(t, "extrapolated", "SectionFound", "the first arrivals within")

	// Vs30 is usually within a tenth of 1.045 times the speed of the wave that is 40 m long, which is 247 m/s here.
	if vs30 := r.answer(t, "runs/wghs").Vs30; !(math.Abs(vs30.Value/(1.045*247)-1) <= 0.1) {
		t.Errorf("Vs30 is %+v", vs30)
	}

	// This is the check of docs/method/validation.md. One shot from each end is enough, and the others are most of its time.
	check := edited(t, "../../docs/method/wghs-check.yaml", "- {name: a,", "#", "- {name: c,", "#", "- {name: e,", "#")
	t.Chdir(r.dir)
	expect(t, solver(t, "simulate", check, "--format", "segy"), exitcode.OK)
	curve := expect(t, solver(t, "dispersion", "runs/wghs-check/traces/*.sgy", "--at", "20,30,40"), exitcode.OK)
	_, rows, err := table.ReadNumbers("output", []byte(curve))
	published := []float64{199.3, 188.6, 184.5} // m/s
	if t.Log(curve); err != nil || len(rows) != len(published) {
		t.Fatal(err)
	}
	for k, want := range published {
		if !(math.Abs(rows[k][1]/want-1) <= 0.03) { // as for the records themselves
			t.Errorf("at %g Hz the result gives %g m/s, want %g", rows[k][0], rows[k][1], want)
		}
	}
}

func ambientNoise(t *testing.T, r reader) {
	r.bring(t, "wghs", fielddata.Dir(t), "survey_wghs")
	for _, array := range []string{"c50", "bigx"} {
		r.bring(t, array, fielddata.Surveys(t), "wghs-noise", array)
	}
	r.follow(t, "9 stations", "the noise's coherencies within")
	if a := r.answer(t, "runs/deep"); a.Extrapolated || a.RockDepth == nil {
		t.Errorf("the ground is resolved to %g m, and rockhead is %+v", a.InvestigationDepth, a.RockDepth)
	}
}

func planASurvey(t *testing.T, r reader) {
	r.bring(t, "config/samples", "../../config/samples")
	r.follow(t, "36 receivers, 8 shots", "site class C to D", "would find one of")
	if voids := read(t, r.dir, "voids.csv"); !strings.HasPrefix(voids, "survey,x,y,depth,diameter\n1,") {
		t.Errorf("got %.200s", voids)
	}
}

func TestExample_isRepeatableAndOverwritesNothing(t *testing.T) {
	first, second := t.TempDir(), filepath.Join(t.TempDir(), "new", "line")
	expect(t, solver(t, "example", first), exitcode.OK, "made up")
	expect(t, solver(t, "example", second), exitcode.OK)
	checkSameFiles(t, filetree.Read(t, second), filetree.Read(t, first))

	own := write(t, filepath.Join(first, "shot1.sgy"), "a real record")
	expect(t, solver(t, "example", first), exitcode.InvalidInput, "is not empty")
	expect(t, solver(t, "example", own), exitcode.InvalidInput, "not a directory")
	if read(t, own) != "a real record" {
		t.Error("a file was overwritten")
	}
}
