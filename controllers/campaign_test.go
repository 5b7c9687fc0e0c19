package controllers

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/prometheus/client_golang/prometheus/testutil"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/metrics"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// campaignFixture is a campaign named c, whose template is the quick start.
type campaignFixture struct {
	*testing.T
	campaign *v1alpha1.InversionCampaign // as last read
}

func applyCampaign(t *testing.T, spec string, edits ...edit) *campaignFixture {
	t.Helper()
	run, c := sample(t, edits...), &campaignFixture{t, &v1alpha1.InversionCampaign{}}
	must(t, yaml.UnmarshalStrict([]byte(spec), &c.campaign.Spec))
	template, err := json.Marshal(run.Spec)
	must(t, err)
	c.campaign.Namespace, c.campaign.Name, c.campaign.Spec.Template.Raw = run.Namespace, "c", template
	must(t, api.Create(t.Context(), c.campaign))
	return c
}

func (c *campaignFixture) patch(spec string) {
	c.Helper()
	patch, err := yaml.YAMLToJSON([]byte("spec: " + spec))
	must(c.T, err)
	must(c.T, api.Patch(c.Context(), c.campaign, client.RawPatch(types.MergePatchType, patch)))
}

func (c *campaignFixture) await(summary string) *v1alpha1.InversionCampaignStatus {
	c.Helper()
	for deadline := time.Now().Add(3 * time.Minute); ; time.Sleep(50 * time.Millisecond) {
		key := client.ObjectKeyFromObject(c.campaign)
		c.campaign = &v1alpha1.InversionCampaign{}
		must(c.T, api.Get(c.Context(), key, c.campaign))
		if s := &c.campaign.Status; s.Summary == summary && s.ObservedGeneration == c.campaign.Generation {
			return s
		} else if time.Now().After(deadline) {
			c.Fatalf("timed out waiting for %q; the status is %.3000s", summary, fmt.Sprintf("%+v", *s))
		}
	}
}

func (c *campaignFixture) runs() []v1alpha1.InversionRun {
	c.Helper()
	var runs v1alpha1.InversionRunList
	must(c.T, api.List(c.Context(), &runs, client.InNamespace(c.campaign.Namespace), client.MatchingLabels{v1alpha1.LabelCampaign: c.campaign.Name}))
	return runs.Items
}

func (c *campaignFixture) member(name string) *fixture {
	c.Helper()
	f := &fixture{T: c.T, run: &v1alpha1.InversionRun{}}
	f.run.Namespace, f.run.Name = c.campaign.Namespace, name
	f.reread()
	return f
}

func (c *campaignFixture) wantRuns(names ...string) {
	c.Helper()
	var got []string
	for _, run := range c.runs() {
		got = append(got, run.Name)
	}
	if diff := cmp.Diff(names, got); diff != "" {
		c.Error(diff)
	}
}

func TestACampaignStartsItsRunsInTurn(t *testing.T) {
	t.Parallel()
	c := applyCampaign(t, `{maxParallel: 2, surveys: [Line 1, north/2], sweep: {field: "continuation[0].iterations", values: [5, 6]}}`,
		func(run *v1alpha1.InversionRun) {
			run.Spec.Inputs = &v1alpha1.Inputs{Bucket: "s3://surveys", SubPath: "site"}
		})
	c.await("0/4 succeeded, 2 pending, 2 waiting")
	c.wantRuns("c-line-1-5", "c-line-1-6")
	c.member("c-line-1-6").succeed(1)
	c.await("1/4 succeeded, 2 pending, 1 waiting")
	third := c.member("c-north-2-5")
	if s := third.run.Spec; s.Inputs.SubPath != "site/north/2" || *s.Continuation[0].Iterations != 5 || third.run.OwnerReferences[0].UID != c.campaign.UID {
		t.Errorf("got %+v", third.run)
	}
	third.end(&third.awaitGang(1)[0], failed(v1alpha1.ReasonUnstable))
	c.await("1/4 succeeded, 2 pending, 1 failed")
	c.member("c-line-1-5").succeed(1)
	c.member("c-north-2-6").succeed(1)
	s := c.await("3/4 succeeded, 1 failed")
	if !meta.IsStatusConditionTrue(s.Conditions, v1alpha1.ConditionStalled) || !strings.Contains(s.Message, "c-north-2-5: the cause") {
		t.Errorf("got %+v", s)
	}

	// One commit retries what has failed, and leaves the rest alone.
	c.patch(`{template: {execution: {retry: again}}}`)
	third.succeed(2)
	if s = c.await("4/4 succeeded"); !meta.IsStatusConditionTrue(s.Conditions, v1alpha1.ConditionReady) || c.member("c-line-1-5").run.Status.Attempt != 1 {
		t.Errorf("got %+v", s)
	}
}

func TestRemovingAnEntryKeepsItsRun(t *testing.T) {
	t.Parallel()
	c := applyCampaign(t, `{runs: [{name: done}, {name: going}, {name: kept}]}`, func(run *v1alpha1.InversionRun) {
		run.Spec.Storage.DeletionPolicy = v1alpha1.DeletionPolicyDelete
	})
	c.await("0/3 succeeded, 3 pending")
	done, going := c.member("c-done"), c.member("c-going")
	done.succeed(1)
	going.awaitGang(1)
	c.patch(`{runs: [{name: kept}]}`)
	if s := c.await("0/1 succeeded, 1 pending"); !slices.Equal(s.Removed, []string{"c-done", "c-going"}) {
		t.Errorf("got %+v", s)
	}
	going.await(v1alpha1.PhaseSuspended, v1alpha1.ReasonSuspended)
	c.wantRuns("c-done", "c-going", "c-kept")

	c.patch(`{runs: [{name: going}, {name: done}, {name: kept}]}`)
	going.awaitGang(2)
	if s := c.await("1/3 succeeded, 2 pending"); s.Removed != nil || done.reread().Attempt != 1 {
		t.Errorf("got %+v", s)
	}
}

func TestBadEntriesFailAloneEachWithItsCause(t *testing.T) {
	t.Parallel()
	c := applyCampaign(t, `
maxParallel: 0
surveys: [no-inputs]
runs:
  - {name: after-good, set: {initialModel: {fromRun: c-good}}}
  - {name: typo, set: {domain.elementSise: 2}}
  - {name: type, set: {domain.depth: deep}}
  - {name: index, set: {"continuation[9].iterations": 2}}
  - {name: path, set: {"domain..depth": 2}}
  - {name: limit, set: {execution.pods: 5000}}
  - {name: physics, set: {domain.elementSize: 0.001}}
  - {name: after-typo, set: {initialModel: {fromRun: c-typo}}}
  - {name: hen, set: {initialModel: {fromRun: c-egg}}}
  - {name: egg, set: {initialModel: {fromRun: c-hen}}}
  - {name: taken}
  - {name: good}
  - {name: Good}`)
	must(t, api.Create(t.Context(), sample(t, func(run *v1alpha1.InversionRun) { run.Namespace, run.Name = c.campaign.Namespace, "c-taken" })))
	c.patch(`{maxParallel: 1}`)
	s := c.await("0/14 succeeded, 1 pending, 1 waiting, 12 failed")
	for k, says := range []string{
		"exactly one of claimName", "", "spec.runs[1]: spec.domain.elementSise", "domain.depth", "has no item 9", "is not a path",
		"spec.execution.pods", "spec.domain", "needs the result of c-typo", "circle", "circle", "is not this campaign's", "", "the same name as spec.runs[11]",
	} {
		if e := s.Runs[k]; !strings.Contains(e.Message, says) || (e.Phase == v1alpha1.PhaseFailed) != (says != "") {
			t.Errorf("%+v should say %q", e, says)
		}
	}
	c.member("c-good").succeed(1)
	c.await("1/14 succeeded, 1 pending, 12 failed")

	c.patch(`{surveys: null, runs: [{name: good, set: {domain.depth: 35}}]}`)
	if s := c.await("0/1 succeeded, 1 failed"); !strings.Contains(s.Message, "cannot be changed") || c.member("c-good").run.Status.Phase != v1alpha1.PhaseSucceeded {
		t.Errorf("an edit that would spoil the result gives %+v", s)
	}
}

func TestFiveHundredEntriesLeaveTheOperatorIdle(t *testing.T) {
	var values []string
	for k := range 500 {
		values = append(values, fmt.Sprint(k-10)) // the first twenty are below its limit
	}
	c := applyCampaign(t, `{maxParallel: 2, sweep: {field: execution.hangTimeoutSeconds, values: [`+strings.Join(values, ",")+`]}}`)
	wantIdle := func(summary string) {
		t.Helper()
		c.await(summary)
		passes := func() (text string) {
			families, err := metrics.Registry.Gather()
			must(t, err)
			for _, family := range families {
				for _, m := range family.Metric {
					if family.GetName() == "controller_runtime_reconcile_total" && m.Label[0].GetValue() == "inversioncampaign" {
						text += m.Counter.String()
					}
				}
			}
			return text
		}
		for before, tries := "", 0; before == "" || before != passes(); tries++ { // until the last events are through
			if before = passes(); tries > 10 {
				t.Fatalf("it goes on looking: %s", before)
			}
			time.Sleep(3 * time.Second)
		}
	}
	wantIdle("0/500 succeeded, 2 pending, 478 waiting, 20 failed")
	c.wantRuns("c-10", "c-11")
	c.patch(`{maxParallel: 100, template: {suspend: true}}`)
	wantIdle("0/500 succeeded, 480 suspended, 20 failed")
	if count, err := testutil.GatherAndCount(metrics.Registry, "terrafwi_campaign_runs"); count < 2 {
		t.Errorf("%d series: %v", count, err)
	}
	must(t, api.Delete(t.Context(), c.campaign))
	must(t, api.DeleteAllOf(t.Context(), &v1alpha1.InversionRun{}, client.InNamespace(c.campaign.Namespace)))
}

func TestTheSampleCampaignGivesValidRuns(t *testing.T) {
	t.Parallel()
	c := &campaignFixture{t, &v1alpha1.InversionCampaign{}}
	must(t, yaml.UnmarshalStrict(readFile(t, "../config/samples/campaign/site.yaml"), c.campaign))
	c.campaign.Namespace = newNamespace(t)
	must(t, api.Create(t.Context(), c.campaign))
	c.await("0/3 succeeded, 1 pending, 2 waiting")
	c.member("site-coarse").succeed(1)
	c.await("1/3 succeeded, 2 pending")

	c.patch(`{sweep: {field: a, values: [` + strings.Repeat("1,", 334) + `]}}`)
	if s := c.await("invalid"); s.Phase != v1alpha1.PhaseFailed || !strings.Contains(s.Message, "1002 runs") || c.member("site-weak").run.Spec.Suspend {
		t.Errorf("got %+v", s)
	}
}
