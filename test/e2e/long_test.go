//go:build e2e && long

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
)

func TestAGangIsClosedToOthersAndWorksUnderADefaultDeny(t *testing.T) {
	r, other := applySmall(t, "guarded", withBucket, iterations(1000)), applySmall(t, "neighbour", iterations(1000))
	pods, neighbour := r.awaitMidway(), other.awaitMidway()[0]
	reaches := func(from, address string) bool {
		_, err := execute("kubectl", "-n", namespace, "exec", from, "--", "timeout", "4", "bash", "-c", ": </dev/tcp/"+strings.Replace(address, ":", "/", 1))
		return err == nil
	}
	report, apiServer, storeAddress := pods[0].Status.PodIP+":7351", controlPlane+":6443", strings.TrimPrefix(store.URL, "http://")
	if !reaches(pods[1].Name, report) || !reaches(pods[0].Name, storeAddress) || reaches(pods[0].Name, apiServer) || reaches(neighbour.Name, storeAddress) {
		t.Error("a gang should reach its own pods and its own store, and nothing else")
	}
	kubectl(t, "delete", "networkpolicy", neighbour.Labels[v1alpha1.LabelGang])
	eventually(t, "a pod without a policy to get out", func() bool { return reaches(neighbour.Name, apiServer) })
	if reaches(neighbour.Name, report) || reaches(neighbour.Name, pods[1].Status.PodIP+":7350") {
		t.Error("another pod reaches the gang")
	}
	kubectl(t, "delete", "irun", r.name, other.name)

	deny := &networkingv1.NetworkPolicy{ObjectMeta: metav1.ObjectMeta{Name: "deny"}, Spec: networkingv1.NetworkPolicySpec{
		PolicyTypes: []networkingv1.PolicyType{networkingv1.PolicyTypeIngress, networkingv1.PolicyTypeEgress},
	}}
	must(t, api.Create(t.Context(), deny))
	defer kubectl(t, "delete", "networkpolicy", deny.Name)
	r = applySmall(t, "denied", withBucket)
	r.awaitMidway()
	r.wantUninterruptedResult(exactly)
}

func TestAnUpgradeFromTheFirstReleaseRestartsNoGang(t *testing.T) {
	uninterrupted(t)
	must(t, uninstallChart())
	kubectl(t, "delete", "crd", "inversionruns.terrafwi.io", "inversioncampaigns.terrafwi.io")
	mustExecute(t, "helm", "install", "terrafwi", filepath.Join(os.Getenv("RELEASE"), "charts/terrafwi"), "-n", operatorNamespace, "--wait", "--set",
		`nodeSelector.kubernetes\.io/hostname=node1,progressInterval=500ms,image.repository=localhost/terrafwi,image.tag=released,image.pullPolicy=Never`)
	done := applySmall(t, "old-done", iterations(2))
	done.awaitPhase(v1alpha1.PhaseSucceeded)
	paused := applySmall(t, "old-paused")
	paused.awaitMidway()
	paused.patch(`{"suspend": true}`)
	paused.awaitPhase(v1alpha1.PhaseSuspended)
	going := applySmall(t, "old-going")
	before := going.awaitMidway()
	going.signalRanks(before[0], "STOP") // so that it cannot finish meanwhile

	// Not even a default bucket may take these runs from their claims.
	must(t, installChart("defaults.bucket="+inBucket+"/default", "defaults.objectStore.secretName=store", "defaults.objectStore.endpoint="+store.URL))
	defer func() { must(t, installChart()) }()
	fresh := applySmall(t, "new", iterations(1))
	if fresh.awaitPhase(v1alpha1.PhaseSucceeded); fresh.status.Bucket == nil || fresh.status.Bucket.URL != inBucket+"/default/runs/new" {
		t.Errorf("a new run has %+v", fresh.status)
	}
	for k, pod := range going.pods() {
		if pod.UID != before[k].UID || pod.DeletionTimestamp != nil || !strings.HasSuffix(pod.Spec.Containers[0].Image, ":released") {
			t.Fatalf("%s was replaced", before[k].Name)
		}
	}
	going.signalRanks(before[0], "CONT")
	going.awaitPhase(v1alpha1.PhaseSucceeded)
	going.wantCounts(1, 0, 0)

	paused.patch(`{"suspend": false}`)
	kubectl(t, "patch", "irun", done.name, "--type=json", "-p", `[{"op": "replace", "path": "/spec/continuation/0/iterations", "value": 4}]`)
	for _, r := range []*run{paused, done} {
		r.awaitPhase(v1alpha1.PhaseSucceeded)
		r.wantCounts(2, 0, 0)
		if wantInOutput(t, inversion(t, "logs", r.name), "resuming from"); r.status.ClaimName != r.name+"-results" || r.status.Bucket != nil {
			t.Errorf("%s has %+v", r.name, r.status)
		}
	}
}

// This volume could serve both nodes, so only the leaders' preference brings them together.
func TestLeadersThatShareAClaimRunSideBySide(t *testing.T) {
	const volume = "test/e2e/testdata/shared-volume.yaml"
	kubectl(t, "apply", "-f", volume)
	t.Cleanup(func() { kubectl(t, "delete", "-f", volume, "--timeout=3m") })
	nodes := map[string]bool{}
	for k := range 3 {
		r := applySmall(t, fmt.Sprint("sharing-", k), withBucket, iterations(1000), func(s *v1alpha1.InversionRunSpec) {
			s.Inputs, s.Execution.Pods = &v1alpha1.Inputs{ClaimName: "shared"}, 1
			s.Execution.Resources.Requests[corev1.ResourceCPU] = resource.MustParse("400m") // enough for the scheduler to spread them
		})
		nodes[r.awaitMidway()[0].Spec.NodeName] = true
	}
	if len(nodes) != 1 {
		t.Errorf("the leaders are on %v", nodes)
	}
}

// The volumes are on node1, which here takes no pod without the default toleration.
func TestThePluginsPodsFollowTheChartsDefaults(t *testing.T) {
	kubectl(t, "taint", "node", "node1", "spot=yes:NoSchedule")
	defer kubectl(t, "taint", "node", "node1", "spot-")
	must(t, installChart("tolerations[0].operator=Exists", "defaults.tolerations[0].key=spot", "defaults.tolerations[0].operator=Exists"))
	defer func() { must(t, installChart("tolerations[0].operator=Exists")) }()
	wantInOutput(t, inversion(t, "upload", "tainted", "README.md", "--pod-running-timeout=1m"), "uploaded 1 file")
	r := applySmall(t, "tolerant", iterations(1))
	r.awaitPhase(v1alpha1.PhaseSucceeded)
	wantInOutput(t, inversion(t, "fetch", r.name, "--out", t.TempDir(), "--pod-running-timeout=1m"), "report.html")
}

func TestCampaignsAreServedOnceTheirCRDArrives(t *testing.T) {
	must(t, uninstallChart())
	kubectl(t, "delete", "crd", "inversioncampaigns.terrafwi.io")
	must(t, installChart("installCRD=false"))
	applySmall(t, "without-campaigns", iterations(1)).awaitPhase(v1alpha1.PhaseSucceeded)
	must(t, installChart())
	kubectl(t, "wait", "crd", "--all", "--for=condition=Established")
	late := &v1alpha1.InversionCampaign{ObjectMeta: metav1.ObjectMeta{Name: "late"}, Spec: v1alpha1.InversionCampaignSpec{Surveys: []string{"a"}}}
	late.Spec.Template.Raw = []byte(`{"nonsense": 1}`)
	eventually(t, "the kind to be known", func() bool { return api.Create(t.Context(), late) == nil })
	kubectl(t, "wait", "inversioncampaigns.terrafwi.io/late", "--for=condition=Stalled", "--timeout=2m")
}

func TestACampaignOfSixFieldRunsTwoAtATime(t *testing.T) {
	var surveys []string
	for _, near := range []int{6, 11, 16} { // the first of five blows at each shot point
		for _, far := range []int{26, 31} {
			surveys = append(surveys, fmt.Sprintf("shots-%d-%d", near, far))
			for _, number := range []int{near, near + 1, near + 2, far, far + 1, far + 2} {
				upload(t, "wghs/"+surveys[len(surveys)-1], filepath.Join(fielddata.Dir(t), "survey_wghs", fmt.Sprint(number, ".dat")))
			}
		}
	}
	file := filepath.Join(t.TempDir(), "campaign.yaml")
	must(t, os.WriteFile(file, fmt.Appendf(nil, `
apiVersion: terrafwi.io/v1alpha1
kind: InversionCampaign
metadata: {name: wghs}
spec:
  maxParallel: 2
  surveys: [%s]
  template:
    observations: {records: [{files: ["*.dat"]}]}
    inputs: {bucket: %[2]s/wghs}
    storage: {bucket: %[2]s/runs}
    objectStore: {endpoint: %q, secretName: store}
    execution: {resources: {requests: {cpu: 50m}}}
`, strings.Join(surveys, ", "), inBucket, store.URL), 0o644))
	kubectl(t, "apply", "-f", file)
	defer kubectl(t, "delete", "-f", file)

	most := 0
	for deadline := time.Now().Add(40 * time.Minute); kubectl(t, "get", "icamp", "wghs", "-o", "jsonpath={.status.conditions[?(@.type=='Ready')].status}") != "True"; time.Sleep(time.Second) {
		var runs v1alpha1.InversionRunList
		must(t, api.List(t.Context(), &runs, client.MatchingLabels{v1alpha1.LabelCampaign: "wghs"}))
		going := 0
		for _, run := range runs.Items {
			if run.Status.Phase == v1alpha1.PhaseFailed || time.Now().After(deadline) {
				t.Fatal(inversion(t, "status", "wghs"))
			} else if run.Status.CompletionTime == nil {
				going++
			}
		}
		most = max(most, going)
	}
	fetched := t.TempDir()
	t.Log(inversion(t, "status", "icamp/wghs"), inversion(t, "fetch", "wghs", "--out", fetched))
	page := string(readFile(t, filepath.Join(fetched, "comparison.html")))
	for _, survey := range surveys {
		wantInOutput(t, page, `href="wghs-`+survey+`/report.html"`)
		readFile(t, filepath.Join(fetched, "wghs-"+survey, "report.html"))
	}
	if most != 2 || strings.Count(page, "<polygon") != 6 {
		t.Errorf("up to %d ran at once, and the page has %d profiles with intervals", most, strings.Count(page, "<polygon"))
	}
}
