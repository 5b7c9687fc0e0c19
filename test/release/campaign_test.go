package release_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// The resources that come of testdata/specs/campaign.yaml.
const campaignName, finishedRun, stoppedRun = "north", "north-flat", "north-body"

func TestAStoredCampaignAndItsBucket(t *testing.T) {
	forEach(t, "v*/campaign", func(t *testing.T, dir string) {
		c := startCluster(t)
		c.unzipBucket(filepath.Join(dir, "bucket.zip"))
		c.restoreCampaign(dir)
		finished, stopped := c.run(finishedRun).Status, c.run(stoppedRun).Status
		if finished.Ground == nil || stopped.Ground == nil || stopped.Phase != v1alpha1.PhaseSuspended || stopped.Iteration == 0 {
			t.Fatalf("the test data are not of a finished run and a stopped one:\n%+v\n%+v", finished, stopped)
		}
		c.startOperator("solver:today")
		c.checkItRests()
		c.checkThePluginReads(finished.Progress, stopped.Progress)

		// A restored run has a new creation time, so its attempts do not compare with the bucket's. Zero takes any folder.
		c.plugin("resume", stoppedRun)
		output := c.serve(stoppedRun, func() {}, "--attempt", "0")
		wantIn(t, output, "resuming from checkpoints/")
		wantNoFit(t, output)
		c.await("the campaign to end", func() bool { return c.campaign(campaignName).Status.Phase != v1alpha1.PhaseSuspended })
		resumed := c.run(stoppedRun).Status
		if resumed.Phase != v1alpha1.PhaseSucceeded || resumed.Ground == nil || !(*resumed.Misfit < *stopped.Misfit) {
			t.Fatalf("the status is %+v\n%s", resumed, output)
		}
		if !cmp.Equal(resumed.InitialMisfit, stopped.InitialMisfit) {
			t.Errorf("the stage started from a misfit of %g, and now from %g", *stopped.InitialMisfit, *resumed.InitialMisfit)
		}
		wantIn(t, c.plugin("status", campaignName, "--watch"), "2/2 succeeded")

		// The finished run's folder also serves a solver outside the cluster.
		spec := filepath.Join(t.TempDir(), "run.yaml")
		must(t, os.WriteFile(spec, read(t, dir, finishedRun+".yaml"), 0o644))
		wantNoFit(t, succeed(t, c.command("solver", "run", spec, "--inputs", "testdata/specs/flat", "--out", finished.Bucket.URL)))
		fetched := t.TempDir()
		c.plugin("fetch", finishedRun, "--out", fetched)
		wantSameGround(t, status(t, fetched).Ground, finished.Ground)
	})
}

// restoreCampaign also checks that the API server and the Go types keep each resource whole.
func (c *cluster) restoreCampaign(dir string) {
	var owner types.UID
	for _, name := range []string{campaignName, finishedRun, stoppedRun} {
		stored, restored := parse(c.T, read(c.T, dir, name+".yaml")), &unstructured.Unstructured{}
		must(c.T, yaml.Unmarshal(read(c.T, dir, name+".yaml"), restored))
		owners := restored.GetOwnerReferences()
		for k := range owners {
			owners[k].UID = owner
		}
		restored.SetOwnerReferences(owners)
		restored.SetResourceVersion("")
		generation, status := restored.GetGeneration(), restored.Object["status"]
		if name == stoppedRun { // it was created running, and edited once
			must(c.T, unstructured.SetNestedField(restored.Object, false, "spec", "suspend"))
		}
		must(c.T, c.api.Create(c.Context(), restored))
		restored.Object["spec"] = stored["spec"]
		must(c.T, c.api.Update(c.Context(), restored))
		restored.Object["status"] = status
		must(c.T, c.api.Status().Update(c.Context(), restored))
		if restored.GetGeneration() != generation {
			c.Fatalf("%s is at generation %d, and was at %d", name, restored.GetGeneration(), generation)
		}

		var typed any = c.run(name)
		if name == campaignName {
			owner, typed = restored.GetUID(), c.campaign(name)
		}
		wantKept(c.T, stored, restored, typed)
	}
}

// checkItRests wants today's operator to start nothing, and to leave the answers as they are.
func (c *cluster) checkItRests() {
	// An edit that adds no work shows when the operator has looked.
	edit := func(object client.Object, patch string) int64 {
		must(c.T, c.api.Patch(c.Context(), object, client.RawPatch(types.MergePatchType, []byte(patch))))
		return object.GetGeneration()
	}
	entries := c.campaign(campaignName).Status.Runs
	for _, name := range []string{finishedRun, stoppedRun} {
		before := c.run(name).Status.Progress
		generation := edit(c.run(name), `{"spec":{"execution":{"backoffLimit":9}}}`)
		c.await("a look at "+name, func() bool { return c.run(name).Status.ObservedGeneration == generation })
		if diff := cmp.Diff(before, c.run(name).Status.Progress); diff != "" || len(c.pods(name)) > 0 {
			c.Errorf("%s has %d pods, and its status has changed by:\n%s", name, len(c.pods(name)), diff)
		}
	}
	generation := edit(c.campaign(campaignName), `{"spec":{"maxParallel":3}}`)
	c.await("a look at the campaign", func() bool {
		s := c.campaign(campaignName).Status
		return s.ObservedGeneration == generation && s.Phase != v1alpha1.PhaseRunning
	})
	if diff := cmp.Diff(entries, c.campaign(campaignName).Status.Runs); diff != "" {
		c.Errorf("the campaign's entries have changed:\n%s", diff)
	}
}

func (c *cluster) checkThePluginReads(finished, stopped v1alpha1.Progress) {
	fetched := c.TempDir()
	c.plugin("fetch", campaignName, "--out", fetched)
	for name, progress := range map[string]v1alpha1.Progress{finishedRun: finished, stoppedRun: stopped} {
		vs30, folder := progress.Ground.Vs30, filepath.Join(fetched, name)
		interval := fmt.Sprintf("%.0f to %.0f", vs30.Low, vs30.High)
		wantIn(c.T, c.plugin("status", name), fmt.Sprintf("%.0f m/s", vs30.Value), interval)
		wantIn(c.T, c.plugin("status", campaignName), interval)
		wantIn(c.T, string(read(c.T, fetched, "comparison.html")), interval)
		wantIn(c.T, c.plugin("logs", name), "solver run")
		if diff := cmp.Diff(progress.Ground, status(c.T, folder).Ground); diff != "" {
			c.Errorf("the fetched status of %s is not the resource's:\n%s", name, diff)
		}
		wantReport(c.T, folder)
	}
}

// wantKept compares a stored resource with what the API server and the Go type make of it.
func wantKept(t *testing.T, stored object, served, typed any) {
	t.Helper()
	for holder, value := range map[string]any{"the API server": served, "the Go type": typed} {
		text, err := json.Marshal(value)
		must(t, err)
		for _, part := range []string{"spec", "status"} {
			if diff := cmp.Diff(stored[part], parse(t, text)[part], ignoreNewFields); diff != "" {
				t.Errorf("%s changes the %s:\n%s", holder, part, diff)
			}
		}
	}
}
