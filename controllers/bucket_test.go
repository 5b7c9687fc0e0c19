package controllers

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func inTheBucket(run *v1alpha1.InversionRun) {
	run.Spec.Storage.Bucket = "s3://results/site/"
	run.Spec.ObjectStore = &v1alpha1.ObjectStore{Endpoint: "http://store.depot.svc:9000", SecretName: "keys"}
}

func wantCommand(t *testing.T, pod corev1.Pod, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if command := strings.Join(pod.Spec.Containers[0].Command, " "); !strings.Contains(command, part) {
			t.Errorf("%q is missing from %s", part, command)
		}
	}
}

func TestARunInABucketHasNoClaimAndOnlyItsLeaderHasTheKeys(t *testing.T) {
	t.Parallel()
	f := apply(t, inTheBucket, func(run *v1alpha1.InversionRun) {
		run.Spec.Inputs, run.Spec.ObjectStore.ServiceAccountName = &v1alpha1.Inputs{Bucket: "s3://surveys", SubPath: "$(AWS_SECRET_ACCESS_KEY)"}, "geo"
	})
	pods := f.awaitGang(1)
	if err := f.get(claimName(f.run), &corev1.PersistentVolumeClaim{}); !apierrors.IsNotFound(err) || f.run.Status.ClaimName != "" {
		t.Errorf("it has the claim %q: %v", f.run.Status.ClaimName, err)
	}
	wantCommand(t, pods[0], "--out s3://results/site/quickstart ", "--inputs s3://surveys/$$(AWS")
	for index, pod := range pods {
		text := pod.Spec.String()
		for _, part := range []string{"keys", "ServiceAccountName:geo", "http://store.depot.svc:9000"} {
			if text = strings.ReplaceAll(text, "-keys", ""); strings.Contains(text, part) != (index == 0) || strings.Contains(text, "ClaimName") {
				t.Errorf("pod %d and %s: %s", index, part, text)
			}
		}
	}
	var policy networkingv1.NetworkPolicy
	must(t, f.get(gangName(f.run, 1), &policy))
	if rules := fmt.Sprint(policy.Spec.Egress); !strings.Contains(rules, "9000") || !strings.Contains(rules, "443") || !strings.Contains(rules, "depot") || !strings.Contains(rules, "169.254.170.23/32") {
		t.Errorf("the policy allows %s", rules)
	}
	f.succeed(1)
	if err := f.tryEdit(func(run *v1alpha1.InversionRun) { run.Spec.Storage.Bucket = "s3://other" }); !apierrors.IsInvalid(err) {
		t.Errorf("moving the folder gives %v", err)
	}
}

func TestEachCloudsLeaderGetsWhatItsIdentityNeeds(t *testing.T) {
	t.Parallel()
	identity, keys := v1alpha1.ObjectStore{ServiceAccountName: "geo", Account: "north"}, v1alpha1.ObjectStore{SecretName: "keys", Endpoint: "http://store:1"}
	for _, c := range []struct {
		bucket v1alpha1.BucketURL
		store  v1alpha1.ObjectStore
		want   string
	}{
		{"s3://results", identity, "169.254.170.23/32:80"},
		{"gs://results", identity, "GCE_METADATA_HOST=169.254.169.254 169.254.169.254/32:80 169.254.169.252/32:988"},
		{"azblob://results/site", identity, "AZURE_STORAGE_ACCOUNT=north azure.workload.identity/use"},
		{"gs://results", keys, "STORAGE_EMULATOR_HOST=http://store:1"},
		{"azblob://results", keys, "AZURE_STORAGE_SERVICE_ENDPOINT=http://store:1"},
	} {
		f := apply(t, func(run *v1alpha1.InversionRun) { run.Spec.Storage.Bucket, run.Spec.ObjectStore = c.bucket, &c.store })
		pods := f.awaitGang(1)
		wantCommand(t, pods[0], "--out "+string(c.bucket)+"/quickstart ")
		var got []string
		for _, pod := range pods { // a worker gets nothing
			for _, variable := range pod.Spec.Containers[0].Env {
				if !slices.Contains([]string{"HOME", "SHELL", "SSL_CERT_DIR"}, variable.Name) {
					got = append(got, variable.Name+"="+variable.Value)
				}
			}
			if pod.Labels[azureIdentityLabel] == "true" {
				got = append(got, azureIdentityLabel)
			}
		}
		var policy networkingv1.NetworkPolicy
		must(t, f.get(gangName(f.run, 1), &policy))
		for _, rule := range policy.Spec.Egress {
			if len(rule.To) > 0 && rule.To[0].IPBlock != nil {
				got = append(got, rule.To[0].IPBlock.CIDR+":"+rule.Ports[0].Port.String())
			}
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s with %+v gives %v", c.bucket, c.store, got)
		}
	}
}

func TestASweepFromABucketMountsNothingOfItsSource(t *testing.T) {
	t.Parallel()
	source := apply(t, inTheBucket)
	source.succeed(1)
	for name, c := range map[string]struct {
		storage edit
		flags   string
	}{
		"in-bucket": {inTheBucket, "--from-run=s3://results/site/quickstart "},
		"on-volume": {func(*v1alpha1.InversionRun) {}, "-copy-from s3://results/site/quickstart/model.npz "},
	} {
		f := apply(t, c.storage, func(run *v1alpha1.InversionRun) {
			run.Namespace, run.Name, run.Spec.InitialModel = source.run.Namespace, name, v1alpha1.Model{FromRun: source.run.Name}
		})
		f.await(v1alpha1.PhasePending, v1alpha1.ReasonPlanning)
		pod := f.pods()[0]
		if wantCommand(t, pod, c.flags); strings.Contains(pod.Spec.String(), "ClaimName") || pod.Spec.Containers[0].EnvFrom == nil {
			t.Errorf("%s has %s", name, pod.Spec.String())
		}
	}
}

func TestAnOutageOfTheStoreUsesNoRetry(t *testing.T) {
	f := apply(t, inTheBucket, func(run *v1alpha1.InversionRun) { run.Spec.Execution.BackoffLimit = new(int32(0)) })
	leader, waiting := &f.awaitGang(1)[0], progressAt(3)
	waiting.Reason, waiting.Message = v1alpha1.ReasonStoreUnavailable, "waiting"
	report := f.start(leader)
	report.Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: waiting})
	f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonStoreUnavailable)
	report.Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: progressAt(4)})
	f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting)

	f.end(leader, failed(v1alpha1.ReasonStoreUnavailable))
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonStoreUnavailable)
	f.awaitNoPods()
	f.skip(time.Minute + time.Second)
	if s := f.succeed(2); s.Retries != 0 {
		t.Errorf("got %+v", s)
	}
}

func TestTheDefaultBucketTakesNoRunFromItsFolder(t *testing.T) {
	t.Parallel()
	retained := apply(t)
	retained.awaitGang(1)
	for name, c := range map[string]struct {
		edit edit
		want string
	}{
		"new":               {func(run *v1alpha1.InversionRun) { run.Namespace = "team" }, "s3://default/team/quickstart"},
		"in another":        {func(run *v1alpha1.InversionRun) { run.Status.Bucket = &v1alpha1.BucketFolder{URL: "s3://earlier"} }, "s3://earlier"},
		"on its claim":      {func(run *v1alpha1.InversionRun) { run.Status.ClaimName = "quickstart-results" }, ""},
		"asking for one":    {func(run *v1alpha1.InversionRun) { run.Spec.Storage.Size = new(resource.MustParse("1Gi")) }, ""},
		"over an old claim": {func(run *v1alpha1.InversionRun) { run.Namespace = retained.run.Namespace }, ""},
	} {
		run, got := sample(t, c.edit), ""
		r := &reconciler{uncached: api, Options: Options{Defaults: &Defaults{Bucket: "s3://default", ObjectStore: v1alpha1.ObjectStore{Region: "north"}}}}
		must(t, (&pass{reconciler: r, run: run, status: &run.Status}).chooseBucket(t.Context()))
		if folder := run.Status.Bucket; folder != nil && folder.Store.Region == "north" {
			got = folder.URL
		}
		if got != c.want {
			t.Errorf("a run %s has the folder %q", name, got)
		}
	}
}
