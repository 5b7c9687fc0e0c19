package release_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// Today's operator, launcher and solver take a released spec, with a stage so that a gang must follow the layers.
func TestANewRunFitsItsLayersOnceAndHasOneVerdict(t *testing.T) {
	t.Parallel()
	c, run := startCluster(t), &v1alpha1.InversionRun{}
	c.startOperator("solver:today")
	must(t, yaml.UnmarshalStrict(append(read(t, "testdata/specs/body.yaml"), `
  pulses: [{name: low, ricker: {frequency: 10}}]
  continuation: [{pulse: low, duration: 0.3, iterations: 1}]
  inputs: {claimName: surveys}
  storage: {bucket: s3://ground/runs}
`...), run))
	must(t, c.api.Create(t.Context(), run))
	output := c.serve(run.Name, func() {})
	s := c.run(run.Name).Status
	if s.Phase != v1alpha1.PhaseSucceeded || s.Planning.Number != 2 || s.Attempt != 2 || s.Retries != 0 || s.Ground == nil || !s.Ground.Detailed {
		t.Fatalf("the status is %+v\n%s", s, output)
	}
	if strings.Count(output, "found flat layers") != 1 || strings.Count(output, "--no-fit") != 2 {
		t.Errorf("the layers must be fitted once, and in no planning pod:\n%s", output)
	}

	fetched := t.TempDir()
	c.plugin("fetch", run.Name, "--out", fetched)
	if diff := cmp.Diff(status(t, fetched).Verdict, s.Verdict); diff != "" {
		t.Fatalf("the resource's verdict is not the folder's:\n%s", diff)
	}
	wantIn(t, c.plugin("status", run.Name), s.Verdict.Grade+": "+s.Verdict.Reason)
	wantIn(t, output, s.Verdict.Grade+": "+s.Verdict.Reason)
}
