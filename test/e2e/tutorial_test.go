//go:build e2e

package e2e

import (
	"encoding/json"
	"fmt"
	"html"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
)

// tutorialCommand is the tutorial's first line that starts in some way.
func tutorialCommand(start string) (string, error) {
	const page = "docs/tutorials/cluster.md"
	text, err := os.ReadFile(page)
	if err != nil {
		return "", err
	}
	line := regexp.MustCompile("(?m)^" + start + ".*$").Find(text)
	if line == nil {
		return "", fmt.Errorf("%s has no line that starts with %q", page, start)
	}
	return string(line), nil
}

// installAsTheTutorialSays builds the image, and installs the operator and the plugin for every test.
// Its variables make up for this cluster being neither kind nor minikube, and having no registry for the image's bases.
func installAsTheTutorialSays() error {
	command, err := tutorialCommand("make install")
	if err == nil {
		_, err = execute("env", "BUILDER=hack/cluster/images.sh", "LOAD=hack/cluster/cluster.sh load", "TAG=e2e", "VALUES="+chartValues,
			"GOBIN="+os.Getenv("STATE")+"/bin", "bash", "-c", command)
	}
	return err
}

func TestTheTutorialBringsWGHSsReportHome(t *testing.T) {
	t.Parallel()
	command, err := tutorialCommand("kubectl inversion run")
	must(t, err)
	home := t.TempDir()
	must(t, os.CopyFS(filepath.Join(home, "wghs"), os.DirFS(filepath.Join(fielddata.Dir(t), "survey_wghs"))))
	// By now the operator may serve only the tests' namespace, so the reader's context names that.
	ownContext := filepath.Join(home, "kubeconfig")
	must(t, os.WriteFile(ownContext, readFile(t, os.Getenv("KUBECONFIG")), 0o600))
	give := func(command string) string {
		return mustExecute(t, "env", "-C", home, "KUBECONFIG="+ownContext, "bash", "-c", command)
	}
	give("kubectl config set-context --current --namespace " + namespace)
	output := give(command)
	t.Log(output)
	wantInOutput(t, output, "uploaded", "Succeeded", "open runs/wghs/report.html")

	var status v1alpha1.Progress
	must(t, json.Unmarshal(readFile(t, filepath.Join(home, "runs/wghs/status.json")), &status))
	wantInOutput(t, html.UnescapeString(string(readFile(t, filepath.Join(home, "runs/wghs/report.html")))), status.Verdict.Reason)
	// Vs30 is usually within a tenth of 1.045 times the speed of the wave that is 40 m long, which is published as 247 m/s.
	if vs30 := status.Ground.Vs30; !(math.Abs(vs30.Value/(1.045*247)-1) <= 0.1) {
		t.Errorf("Vs30 is %+v", vs30)
	}

	if again := give(command); strings.Contains(again, "uploaded") || strings.Contains(again, "Running") {
		t.Errorf("given again, it does the work again:\n%s", again)
	}
	cleanUp, err := tutorialCommand("kubectl delete")
	must(t, err)
	give(cleanUp)
}
