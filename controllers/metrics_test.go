package controllers

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"sigs.k8s.io/controller-runtime/pkg/metrics"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

const alertsFile, dashboardFile = "../charts/terrafwi/files/alerts.yaml", "../charts/terrafwi/files/dashboard.json"

func promtool(t *testing.T, args ...string) {
	t.Helper()
	folder := os.Getenv("TERRAFWI_PROMETHEUS")
	if folder == "" {
		t.Fatal("this test needs promtool: use make test, or set TERRAFWI_PROMETHEUS=$(hack/tool.sh prometheus)")
	}
	if output, err := exec.Command(filepath.Join(folder, "promtool"), args...).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestTheAlertsFireWhenTheyShould(t *testing.T) {
	t.Parallel()
	promtool(t, "test", "rules", "testdata/alerts_test.yaml")
}

func TestTheAlertsAndTheDashboardAskForWhatIsServed(t *testing.T) {
	t.Parallel()
	var dashboard struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}
	must(t, json.Unmarshal(readFile(t, dashboardFile), &dashboard))
	rules, file := "groups:\n- name: panels\n  rules:\n", filepath.Join(t.TempDir(), "rules.yaml")
	for k, panel := range dashboard.Panels {
		rules += fmt.Sprintf("  - {record: panel%d, expr: %q}\n", k, panel.Targets[0].Expr)
	}
	must(t, os.WriteFile(file, []byte(rules), 0o644))
	promtool(t, "check", "rules", file)

	c := applyCampaign(t, `{runs: [{name: a}]}`)
	c.await("0/1 succeeded, 1 pending")
	f := c.member("c-a")
	f.start(&f.awaitGang(1)[0]).Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: progressAt(1)})
	c.await("0/1 succeeded, 1 running")
	families, err := metrics.Registry.Gather()
	must(t, err)
	var served []string
	for _, family := range families {
		served = append(served, family.GetName())
	}
	asked := regexp.MustCompile(`terrafwi_\w+`).FindAllString(string(readFile(t, alertsFile))+string(readFile(t, dashboardFile)), -1)
	if missing := slices.DeleteFunc(slices.Clone(asked), func(name string) bool { return slices.Contains(served, name) }); len(missing) > 0 || len(asked) < 15 {
		t.Errorf("of %d metrics, these are not served: %v", len(asked), missing)
	}
}
