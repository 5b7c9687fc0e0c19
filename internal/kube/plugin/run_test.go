package plugin

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/cli"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
)

// newLine is a folder with three shots in a folder of their own, and a contract that is nobody else's business.
func newLine(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "North_Line")
	must(t, fitted.Line(12, 3, [3]float64{0, 200, 20}).Keep(filepath.Join(dir, "shots")))
	must(t, os.WriteFile(filepath.Join(dir, "contract.pdf"), nil, 0o644))
	return dir
}

func readJob(t *testing.T, path string, flags ...string) (cli.Job, error) {
	command := &cobra.Command{}
	read := cli.JobFlags(command)
	must(t, command.ParseFlags(flags))
	return read(path)
}

func TestAJobHasOnlyTheFilesThatItsRunReads(t *testing.T) {
	dir := newLine(t)
	job, err := readJob(t, dir, "--geophone", "4.5")
	must(t, err)
	if job.Run.Name != "north-line" || job.Run.Spec.Receivers.Geophone.Frequency != 4.5 ||
		!slices.Contains(job.Files, "shots/3.sgy") || slices.Contains(job.Files, "contract.pdf") {
		t.Errorf("got %s with %v", job.Run.Name, job.Files)
	}

	specIn := func(name, files string) {
		const head = "apiVersion: terrafwi.io/v1alpha1\nkind: InversionRun\nmetadata: {name: site}\nspec:\n  observations: {records: [{files: "
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(head+files+"}]}"), 0o644))
	}
	specIn("site.yaml", `["shots/[12].sgy"]`)
	if job, err = readJob(t, dir); err != nil || job.Run.Name != "site" || !slices.Equal(job.Files, []string{"shots/1.sgy", "shots/2.sgy"}) {
		t.Errorf("with a spec in the folder, got %v, %v", job.Files, err)
	}
	specIn("other.yml", `["../North_Line/shots"]`)
	for path, want := range map[string]string{"": "other.yml and site.yaml: name one", "other.yml": "stay inside", "shots/1.sgy": "give a folder"} {
		if _, err := readJob(t, filepath.Join(dir, path)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", path, err, want)
		}
	}
}

func TestRunCreatesFollowsAndTellsOfAFailure(t *testing.T) {
	s := newSession(t)
	s.run.Name = "second"
	printed := make(chan string, 1)
	go func() { printed <- s.plugin("run ../../../config/samples/quickstart.yaml --name second") }()
	for server.Client.Get(t.Context(), client.ObjectKeyFromObject(s.run), s.run) != nil {
		if time.Sleep(20 * time.Millisecond); len(printed) > 0 {
			t.Fatalf("it made no run: %s", <-printed)
		}
	}
	s.setStatus(v1alpha1.InversionRunStatus{Progress: v1alpha1.Progress{Phase: "Failed", Reason: "OutOfMemory", Message: "no room"}})
	if got := <-printed; !strings.Contains(got, "no room") || !strings.Contains(got, "error: second is Failed") || s.reread().Spec.Inputs != nil {
		t.Errorf("got:\n%s", got)
	}
}

// The server has no node, so any upload would fail.
func TestRunAgainUploadsNothingAndNeverTakesAnOldResultForNewRecords(t *testing.T) {
	s, dir := newSession(t), newLine(t)
	job, err := readJob(t, dir)
	must(t, err)
	folder, err := digest(os.DirFS(dir), job.Files)
	must(t, err)
	job.Run.Namespace, job.Run.Spec.Inputs = s.run.Namespace, &v1alpha1.Inputs{ClaimName: "north-line-inputs", SubPath: folder}
	s.run = job.Run
	must(t, server.Client.Create(t.Context(), s.run))
	s.setStatus(v1alpha1.InversionRunStatus{Progress: v1alpha1.Progress{Phase: "Suspended", Reason: "LimitReached"}})
	s.want("run "+dir, "error: north-line is Suspended")

	s.setStatus(v1alpha1.InversionRunStatus{Progress: v1alpha1.Progress{Phase: "Succeeded", Checkpoint: "derived.json"}})
	s.want("run --geophone 10 "+dir, "for another problem, choose another --name")
	shot := filepath.Join(dir, "shots", "1.sgy")
	data, err := os.ReadFile(shot)
	must(t, err)
	data[len(data)-1] ^= 1
	must(t, os.WriteFile(shot, data, 0o644))
	s.want("run "+dir, "has other files already")
}
