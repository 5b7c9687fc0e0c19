//go:build e2e

package e2e

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"
)

func render(settings string) (string, error) {
	return execute("helm", "template", "other", "charts/terrafwi", "-n", operatorNamespace, "--set", settings)
}

func TestTheChartRefusesBadValues(t *testing.T) {
	for settings, field := range map[string]string{
		"replicas=1":                                 "image.repository",
		"image.repository=a,replica=2":               "replica",
		"image.repository=a,progressInterval=0s":     "progressInterval",
		"image.repository=a,image.pullPolicy=Once":   "pullPolicy",
		"image.repository=a,defaults.bucket=results": "bucket",
	} {
		if output, err := render(settings); err == nil || !strings.Contains(output, field) {
			t.Errorf("%s should be refused for %s: %v", settings, field, err)
		}
	}
}

func TestTheChartsOptionsGiveValidObjects(t *testing.T) {
	objects, err := render("image.repository=a,installCRD=false,fsGroup=1000740000,networkPolicy=false,imagePullSecrets[0].name=pull," +
		"tolerations[0].operator=Exists,priorityClassName=high,podLabels.team=geo,podAnnotations.note=hello")
	must(t, err)
	wantInOutput(t, objects, "-fs-group=1000740000", "-network-policy=false", `"name":"pull"`, "team: geo", "note: hello", `priorityClassName: "high"`)
	if strings.Contains(objects, "CustomResourceDefinition") || strings.Contains(objects, "networkpolicies") {
		t.Errorf("what was switched off is still there:\n%s", objects)
	}
	file := filepath.Join(t.TempDir(), "objects.yaml")
	must(t, os.WriteFile(file, []byte(objects), 0o644))
	mustExecute(t, "kubectl", "apply", "--dry-run=server", "-f", file, "-f", "config/crd")
}

func TestArgoCDIsAskedToKeepTheCRDs(t *testing.T) {
	for _, kind := range []string{"inversionruns", "inversioncampaigns"} {
		wantInOutput(t, kubectl(t, "get", "crd", kind+".terrafwi.io", "-o", "jsonpath={.metadata.annotations}"), "Prune=false,Delete=false")
	}
}

func TestTheChartHasItsAlertsAndDashboard(t *testing.T) {
	objects, err := render("image.repository=a,installCRD=false,metrics.alerts=true,metrics.dashboard=true,metrics.labels.release=watch")
	must(t, err)
	found := 0
	for document := range strings.SplitSeq(objects, "\n---\n") {
		var object struct {
			Kind     string
			Metadata struct{ Labels map[string]string }
			Data     map[string]string
			Spec     struct{ Groups []struct{ Rules []any } }
		}
		must(t, yaml.Unmarshal([]byte(document), &object))
		labels := object.Metadata.Labels
		dashboard := labels["grafana_dashboard"] == "1" && object.Data["terrafwi.json"] == string(readFile(t, "charts/terrafwi/files/dashboard.json"))
		if labels["release"] == "watch" && (dashboard || object.Kind == "PrometheusRule" && len(object.Spec.Groups[0].Rules) > 0) {
			found++
		}
	}
	if found != 2 {
		t.Errorf("%d of the two are in:\n%s", found, objects)
	}
}

// uninstallChart fails if the CRD goes too, which would delete every run.
func uninstallChart() error {
	_, err := execute("helm", "uninstall", "terrafwi", "-n", operatorNamespace, "--wait")
	_, gone := execute("kubectl", "get", "crd", "inversionruns.terrafwi.io", "inversioncampaigns.terrafwi.io")
	return errors.Join(err, gone)
}
