package release_test

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

var record = flag.String("record", "", "write testdata/`VERSION` from the source in -tree")

// rebuilt is what solver report makes. It is most of a folder's size, so the test data go without it.
var rebuilt = []string{"report.html", "figures", "profiles", "shots.csv", "model.vtr"}

// TestRecord writes what a release offers and stores, by running that release's own commands:
//
//	go test ./test/release -run TestRecord -record VERSION -tree SOURCE
func TestRecord(t *testing.T) {
	if *record == "" {
		t.Skip("it is run once for each release, with -record")
	}
	dir := filepath.Join("testdata", *record)
	must(t, os.MkdirAll(dir, 0o755))
	t.Run("offers", func(t *testing.T) {
		create(t, filepath.Join(dir, "offers.txt"), []byte(offersToday(t).String()))
	})
	for name, killsAt := range map[string]string{
		"synthetic": "stage 2  iteration 5/", "records": "stage 2  iteration 5/", "body": "stage 1  iteration 2/", "flat": "",
	} {
		t.Run(name, func(t *testing.T) {
			spec, killed, finished := filepath.Join("testdata/specs", name+".yaml"), t.TempDir(), t.TempDir()
			if killsAt != "" {
				killAt(t, killsAt, "run", spec, "--out", killed)
				zipFolder(t, killed, filepath.Join(dir, name+"-killed.zip"))
			}
			solver(t, "run", spec, "--out", finished)
			zipFolder(t, finished, filepath.Join(dir, name+"-finished.zip"))
		})
	}
	t.Run("derived", func(t *testing.T) {
		begun := t.TempDir()
		killAt(t, "iteration 0/", "run", "testdata/specs/derived.yaml", "--out", begun)
		zipFolder(t, begun, filepath.Join(dir, "derived-begun.zip"))
	})
	t.Run("campaign", func(t *testing.T) { recordCampaign(startCluster(t), filepath.Join(dir, "campaign")) })
}

// recordCampaign lets one run finish, and suspends the other in its 3D stage. It keeps the resources and the bucket.
func recordCampaign(c *cluster, dir string) {
	c.startOperator("solver:" + *record)
	campaign := &unstructured.Unstructured{Object: parse(c.T, read(c.T, "testdata/specs/campaign.yaml"))}
	must(c.T, c.api.Create(c.Context(), campaign))
	c.Log(c.serve(finishedRun, func() {}))
	c.Log(c.serve(stoppedRun, func() {
		if run := c.run(stoppedRun); run.Status.Iteration >= 2 && !run.Spec.Suspend {
			c.plugin("suspend", stoppedRun)
		}
	}))
	c.await("the campaign to rest", func() bool { return c.campaign(campaignName).Status.Phase == v1alpha1.PhaseSuspended })

	must(c.T, os.Mkdir(dir, 0o755))
	for name, kind := range map[string]string{campaignName: v1alpha1.CampaignKind, finishedRun: v1alpha1.Kind, stoppedRun: v1alpha1.Kind} {
		stored := &unstructured.Unstructured{}
		stored.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(kind))
		must(c.T, c.api.Get(c.Context(), client.ObjectKey{Name: name}, stored))
		stored.SetManagedFields(nil)
		text, err := yaml.Marshal(stored)
		must(c.T, err)
		create(c.T, filepath.Join(dir, name+".yaml"), text)
	}
	c.zipBucket(filepath.Join(dir, "bucket.zip"))
}

// create never writes over an earlier record.
func create(t *testing.T, name string, content []byte) {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	must(t, err)
	_, err = file.Write(content)
	must(t, errors.Join(err, file.Close()))
}

// killAt kills the solver once it has logged some text, and returns its log.
func killAt(t *testing.T, text string, args ...string) (log string) {
	cmd := command(t, "solver", args...)
	stderr, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
	for lines := bufio.NewScanner(stderr); !strings.Contains(lines.Text(), text); {
		if !lines.Scan() {
			t.Fatalf("%v ended before it said %q: %v\n%s", cmd.Args, text, cmd.Wait(), log)
		}
		log += lines.Text() + "\n"
	}
	if err := cmd.Process.Kill(); err != nil || cmd.Wait() == nil {
		t.Fatalf("%v ended before it was killed", cmd.Args)
	}
	return log
}

func zipFolder(t *testing.T, dir, name string) {
	for _, file := range rebuilt {
		must(t, os.RemoveAll(filepath.Join(dir, file)))
	}
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	must(t, errors.Join(archive.AddFS(os.DirFS(dir)), archive.Close()))
	create(t, name, content.Bytes())
}

// unzipFolder returns a new folder.
func unzipFolder(t *testing.T, name string) string {
	t.Helper()
	archive, err := zip.OpenReader(name)
	must(t, err)
	defer archive.Close()
	dir := t.TempDir()
	must(t, os.CopyFS(dir, archive))
	return dir
}
