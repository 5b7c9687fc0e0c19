package controllers

import (
	"fmt"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	admissionv1 "k8s.io/api/admissionregistration/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func TestCrashesWithProgressBetweenThemDoNotAddUp(t *testing.T) {
	f := apply(t, func(run *v1alpha1.InversionRun) { run.Spec.Execution.BackoffLimit = new(int32(1)) })
	for attempt, iteration := range []int32{1, 2, 3, 3} {
		crash := failed(v1alpha1.ReasonCrashed)
		crash.Progress = progressAt(iteration)
		f.end(&f.awaitGang(int32(attempt + 1))[0], crash)
		f.awaitNoPods()
		f.skip(firstBackoff)
	}
	if status := f.await(v1alpha1.PhaseFailed, v1alpha1.ReasonBackoffLimitExceeded); status.Retries != 3 {
		t.Errorf("%d retries", status.Retries)
	}
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Execution.Retry = "once more" })
	pods := f.awaitGang(5)
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Execution.Retry = "it is running" })
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonStarting)
	if f.awaitGang(5)[0].UID != pods[0].UID {
		t.Error("the gang was replaced")
	}
}

func TestAFaultOfTheNodeOrOfTheMomentIsRetried(t *testing.T) {
	t.Parallel()
	const memory, storage = v1alpha1.ReasonOutOfMemory, v1alpha1.ReasonStorageFailure
	limited := func(run *v1alpha1.InversionRun) {
		run.Spec.Execution.Resources.Limits = corev1.ResourceList{corev1.ResourceMemory: resource.MustParse("1Gi")}
	}
	inABucket := func(run *v1alpha1.InversionRun) { run.Spec.Storage.Bucket = "s3://results" }
	for name, c := range map[string]struct {
		reason string
		fault  protocol.Fault
		edits  []edit
		remedy string // empty if it is retried
	}{
		"a silent volume":                  {storage, protocol.VolumeSilent, nil, ""},
		"a silent volume, no retry left":   {storage, protocol.VolumeSilent, []edit{noRetries}, "spec.storage.size"},
		"a full volume":                    {storage, protocol.VolumeUnusable, nil, "spec.storage.size"},
		"a bucket of inputs":               {storage, protocol.BucketUnusable, nil, "Mend the bucket"},
		"a kill":                           {memory, protocol.Killed, nil, ""},
		"a kill, no retry left":            {memory, protocol.Killed, []edit{noRetries}, "Raise the memory"},
		"a kill at the run's limit":        {memory, protocol.Killed, []edit{limited}, "Raise the memory"},
		"a plan that does not fit":         {memory, protocol.PlanTooLarge, nil, "Raise the memory"},
		"an older image's storage":         {storage, "", nil, ""},
		"an older image's volume, at last": {storage, "", []edit{noRetries}, "spec.storage.size"},
		"an older image's bucket, at last": {storage, "", []edit{noRetries, inABucket}, "Mend the bucket"},
		"an older image's memory":          {memory, "", nil, ""},
		"an older image's limit":           {memory, "", []edit{limited}, "Raise the memory"},
	} {
		t.Run(name, func(t *testing.T) {
			f := apply(t, c.edits...)
			misleading := "s3://results timed out, and " + protocol.KilledForMemory
			f.end(&f.awaitGang(1)[0], protocol.Report{Phase: v1alpha1.PhaseFailed, Reason: c.reason, Fault: c.fault, Message: misleading})
			if c.remedy == "" {
				f.await(v1alpha1.PhasePending, c.reason)
				return
			}
			f.await(v1alpha1.PhaseFailed, c.reason)
			f.wantInMessage(c.remedy)
		})
	}
}

// guard creates objects that keep pods out of the run's namespace, and waits until they do. NAMESPACE stands for its name.
func (f *fixture) guard(manifests ...string) (objects []client.Object) {
	f.Helper()
	for _, manifest := range manifests {
		object := &unstructured.Unstructured{}
		must(f.T, yaml.Unmarshal([]byte(strings.ReplaceAll(manifest, "NAMESPACE", f.run.Namespace)), &object.Object))
		must(f.T, api.Create(f.Context(), object))
		objects = append(objects, object)
	}
	f.eventually("the refusal", func() bool { return !f.admitsPods() })
	return objects
}

func (f *fixture) admitsPods() bool {
	run := f.run.DeepCopy()
	run.UID, run.Spec.Execution.RanksPerPod = "trial", 1
	return api.Create(f.Context(), (&gang{Options: Options{Image: "solver"}, run: run, execution: Defaults{}.fill(&run.Spec.Execution)}).pod(1), client.DryRunAll) == nil
}

// closedServer is the address of a server that this test has started and stopped.
func closedServer() string {
	server := httptest.NewTLSServer(nil)
	server.Close()
	return server.URL
}

func TestARefusalThatCanBeMendedIsShownAndTriedAgain(t *testing.T) {
	const admission = "apiVersion: " + admissionv1.GroupName + "/v1\nmetadata: {name: NAMESPACE}\n"
	const here, pods = `{matchLabels: {kubernetes.io/metadata.name: NAMESPACE}}`, `[{apiGroups: [""], apiVersions: [v1], operations: [CREATE], resources: [pods]}]`
	for says, manifests := range map[string][]string{
		"no solvers here": {
			admission + "kind: ValidatingAdmissionPolicyBinding\nspec: {policyName: NAMESPACE, validationActions: [Deny], matchResources: {namespaceSelector: " + here + "}}",
			admission + "kind: ValidatingAdmissionPolicy\nspec: {matchConstraints: {resourceRules: " + pods + "}, validations: [{expression: 'false', message: no solvers here}]}",
		},
		"cpu limit of 100m": {"{apiVersion: v1, kind: LimitRange, metadata: {name: small, namespace: NAMESPACE}, spec: {limits: [{type: Container, default: {cpu: 100m}}]}}"},
		"failed calling webhook": {admission + "kind: ValidatingWebhookConfiguration\nwebhooks: [{name: down.terrafwi.io, sideEffects: None, admissionReviewVersions: [v1], " +
			"clientConfig: {url: '" + closedServer() + "'}, namespaceSelector: " + here + ", rules: " + pods + "}]"},
	} {
		f := &fixture{T: t, run: sample(t)}
		if !f.admitsPods() {
			t.Fatal("pods are refused from the start")
		}
		objects := f.guard(manifests...)
		must(t, api.Create(t.Context(), f.run))
		f.await(v1alpha1.PhasePending, v1alpha1.ReasonRejected)
		f.wantInMessage(says)
		must(t, api.Delete(t.Context(), objects[0]))
		f.eventually("the refusal to end", f.admitsPods)
		f.skip(2 * refusalPause)
		f.succeed(2)
	}
}

func TestAnInvalidPodFailsTheRun(t *testing.T) {
	t.Parallel()
	f := apply(t, func(run *v1alpha1.InversionRun) { run.Spec.Execution.NodeSelector = map[string]string{"no key": "a"} })
	f.await(v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput)
	f.wantInMessage("spec.execution", "nodeSelector")
}

func TestAGangThatOnlyTheKubeletCanReachIsLeftToRun(t *testing.T) {
	f := apply(t)
	pods := f.awaitGang(1)
	if probe := pods[0].Spec.Containers[0].ReadinessProbe; probe == nil || probe.HTTPGet.Path != protocol.ReadyPath {
		t.Fatalf("the leader has the probe %v", probe)
	}
	for k := range pods {
		f.schedule(&pods[k])
		f.start(&pods[k]).Store(nil)
	}
	f.setPodStatus(&pods[0], func(s *corev1.PodStatus) {
		s.Conditions = []corev1.PodCondition{{Type: corev1.PodReady, Status: corev1.ConditionTrue}}
	})
	f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting)
	f.wantInMessage("no answer", "7351")
	f.skip(time.Hour)
	f.staysAtRest()
	f.succeed(1)
}

func TestSuccessIsSeenInAReportThatTheKubeletHasCut(t *testing.T) {
	t.Parallel()
	report := success
	report.Progress = success.Progress.DeepCopy()
	for k := range int32(60) {
		report.Progress.History = append(report.Progress.History, v1alpha1.HistoryPoint{Iteration: k, Misfit: 1.0 / 3})
	}
	f := apply(t)
	f.setPodStatus(&f.awaitGang(1)[0], func(s *corev1.PodStatus) {
		*s = killedPod("Completed").Status
		s.ContainerStatuses[0].State.Terminated.Message = string(report.TerminationMessage()[:12<<10/6]) // for six containers
	})
	if status := f.await(v1alpha1.PhaseSucceeded, v1alpha1.ReasonIterationsSpent); status.Iteration != 60 {
		t.Errorf("the status is %+v", status)
	}
}

func TestTheDefaultClaimIsOneThatCloudsGive(t *testing.T) {
	t.Parallel()
	f := apply(t)
	f.awaitGang(1)
	if size := f.claim().Spec.Resources.Requests.Storage().String(); size != "10Gi" {
		t.Errorf("the claim asks for %s", size)
	}
}

func TestDefaultsAndPlacement(t *testing.T) {
	var defaults Defaults
	must(t, yaml.UnmarshalStrict([]byte(`{nodeSelector: {pool: spot}, tolerations: [{key: spot}], queueName: all, requireOneZone: true, architectures: [arm64]}`), &defaults))
	describe := func(execution string, index int) string {
		run := &v1alpha1.InversionRun{Spec: v1alpha1.InversionRunSpec{Execution: v1alpha1.Execution{RanksPerPod: 1}}}
		must(t, yaml.UnmarshalStrict([]byte(execution), &run.Spec.Execution))
		pod := (&gang{Options: Options{Defaults: &defaults}, run: run, execution: defaults.fill(&run.Spec.Execution)}).pod(index)
		facts := []any{pod.Spec.NodeSelector, len(pod.Spec.Tolerations) - 2, pod.Labels["kueue.x-k8s.io/queue-name"]}
		if nodes := pod.Spec.Affinity.NodeAffinity; nodes != nil {
			facts = append(facts, nodes.RequiredDuringSchedulingIgnoredDuringExecution.NodeSelectorTerms[0].MatchExpressions[0].Values)
		}
		for k := 0; index > 0 && k < len(pod.Spec.Affinity.PodAffinity.RequiredDuringSchedulingIgnoredDuringExecution); k++ {
			facts = append(facts, pod.Spec.Affinity.PodAffinity.RequiredDuringSchedulingIgnoredDuringExecution[k].TopologyKey)
		}
		return fmt.Sprint(facts)
	}
	const own = `{image: mine, queueName: team, requireOneZone: false, leader: {nodeSelector: {pool: steady}, tolerations: []}}`
	if diff := cmp.Diff([]string{
		"[map[pool:spot] 1 all [arm64]]", "[map[pool:spot] 1 all [arm64] topology.kubernetes.io/zone]",
		"[map[pool:steady] 0 team]", "[map[pool:spot] 1 team kubernetes.io/arch]",
	}, []string{describe("{}", 0), describe("{}", 1), describe(own, 0), describe(own, 1)}); diff != "" {
		t.Error(diff)
	}
}

func TestAFinishedRunShowsThePluginTheChartsDefaults(t *testing.T) {
	t.Parallel()
	f, chart := apply(t), v1alpha1.PodDefaults{ImagePullSecrets: []corev1.LocalObjectReference{{Name: "registry"}}}
	f.succeed(1)
	upgraded := &reconciler{client: api, Options: Options{Defaults: &Defaults{PodDefaults: chart}}}
	must(t, (&pass{reconciler: upgraded, run: f.run, status: &f.run.Status}).advance(t.Context()))
	must(t, api.Status().Update(t.Context(), f.run, client.DryRunAll))
	if diff := cmp.Diff(chart, f.run.Status.PodDefaults); diff != "" {
		t.Error(diff)
	}
}

func TestAGangStartsWithWhatItGetsAndGrowsAfterAnIteration(t *testing.T) {
	t.Parallel()
	f := apply(t, noRetries, func(run *v1alpha1.InversionRun) { run.Spec.Execution.Pods, run.Spec.Execution.MinPods = 4, 2 })
	pods := f.awaitGang(1)
	for _, k := range []int{1, 2, 3} {
		f.setPodStatus(&pods[k], func(s *corev1.PodStatus) {
			s.Conditions = []corev1.PodCondition{{Type: corev1.PodScheduled, Status: "False", Reason: "Unschedulable"}}
		})
	}
	leader := f.start(&pods[0])
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonUnschedulable)
	if f.staysAtRest(); f.pods()[0].Annotations[peersAnnotation] != "" {
		t.Fatal("it has started on one pod")
	}
	f.start(&pods[2])
	f.eventually("the addresses", func() bool {
		return f.pods()[0].Annotations[peersAnnotation] == pods[0].Status.PodIP+" "+pods[2].Status.PodIP
	})
	at := func(iteration int32) {
		progress := progressAt(iteration)
		progress.PlannedIterations = 60
		leader.Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: progress, SecondsPerIteration: 10})
		f.eventually("the iteration", func() bool { return f.reread().Iteration == iteration })
	}
	at(1)
	f.remove(&pods[3]) // a spare that goes is no loss
	at(2)
	f.start(&pods[1])
	if f.staysAtRest(); f.run.Status.Attempt != 1 || f.run.Status.SecondsLeft != 580 {
		t.Fatalf("within an iteration the status is %+v", f.run.Status)
	}
	at(3)
	if status := f.succeed(2); status.Disruptions != 0 {
		t.Errorf("%d disruptions", status.Disruptions)
	}
}

func TestACapSuspendsTheRunOnceItsResultIsWritten(t *testing.T) {
	t.Parallel()
	f := apply(t, noRetries, func(run *v1alpha1.InversionRun) {
		run.Spec.Execution.RanksPerPod, run.Spec.Execution.MaxCoreHours = 3, new(10.0)
	})
	// attempt lets a gang of six cores run for so long, and end with a report.
	attempt := func(number int32, timeLimit string, ran time.Duration, report protocol.Report) {
		t.Helper()
		pods := f.awaitGang(number)
		if command := strings.Join(pods[0].Spec.Containers[0].Command, " "); !strings.Contains(command, "--time-limit "+timeLimit+" ") {
			t.Errorf("attempt %d runs %s", number, command)
		}
		report.Progress = progressAt(number)
		for k, report := range []protocol.Report{{Phase: v1alpha1.PhaseSucceeded}, report} {
			f.endAfter(&pods[1-k], ran, report)
			f.eventually("the count", func() bool { return ran == 0 || f.reread().CoreHours > f.run.Status.EarlierCoreHours || k == 1 })
		}
	}
	attempt(1, "6000s", time.Hour, failed(v1alpha1.ReasonDisrupted))
	attempt(2, "2400s", time.Hour, failed(v1alpha1.ReasonDisrupted)) // past the cap, with no result
	attempt(3, "0s", 0, failed(v1alpha1.ReasonLimitReached))
	if status := f.await(v1alpha1.PhaseSuspended, v1alpha1.ReasonLimitReached); status.CoreHours != 12 {
		t.Errorf("%g core-hours", status.CoreHours)
	}
	f.wantInMessage("spec.execution.maxCoreHours")
	f.awaitNoPods()
	f.staysAtRest()
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Execution.MaxCoreHours = new(18.0) })
	attempt(4, "3600s", 0, success)
	f.await(v1alpha1.PhaseSucceeded, v1alpha1.ReasonIterationsSpent)
}

func TestTheCapCountsEachRunningPodFromItsOwnStart(t *testing.T) {
	f := apply(t, func(run *v1alpha1.InversionRun) {
		run.Spec.Execution.Pods, run.Spec.Execution.MinPods, run.Spec.Execution.MaxCoreHours = 3, 2, new(10.0)
	})
	pods, now := f.awaitGang(1), time.Now()
	f.setPodStatus(&pods[2], func(s *corev1.PodStatus) {
		s.Conditions = []corev1.PodCondition{{Type: corev1.PodScheduled, Status: corev1.ConditionFalse, Reason: corev1.PodReasonUnschedulable}}
	})
	for k, ran := range []time.Duration{time.Hour, 3 * time.Hour} {
		f.setPodStatus(&pods[k], func(s *corev1.PodStatus) {
			s.PodIP, s.ContainerStatuses = fmt.Sprintf("127.%d.255.%d", 1+os.Getpid()%250, 1+k), runningPod().Status.ContainerStatuses
			s.ContainerStatuses[0].State.Running.StartedAt = metav1.NewTime(now.Add(-ran))
		})
	}
	f.eventually("the cap's time", func() bool { return f.pods()[0].Annotations[capAnnotation] != "" })
	// Six core-hours are left, for two cores. A pod's start is stored in whole seconds.
	if at, err := time.Parse(time.RFC3339, f.pods()[0].Annotations[capAnnotation]); at.Sub(now.Add(3*time.Hour)).Abs() > 2*time.Second {
		t.Errorf("the cap falls in %v: %v", at.Sub(now), err)
	}
}

func TestAPlanningPodCountsTowardsTheCap(t *testing.T) {
	t.Parallel()
	f := apply(t, pulseFile, func(run *v1alpha1.InversionRun) {
		run.Spec.Execution.RanksPerPod, run.Spec.Execution.MaxCoreHours = 3, new(8.0)
	})
	f.endAfter(f.awaitPlanning(1), 2*time.Hour, planned(gibibyte, 0)) // on one core
	wantCommand(t, f.awaitGang(1)[0], "--time-limit 3600s ")          // on six
	if used := f.run.Status.CoreHours; used != 2 {
		t.Errorf("%g core-hours", used)
	}
}

func TestARunPastItsDeadlineDoesNotStart(t *testing.T) {
	t.Parallel()
	f := apply(t, func(run *v1alpha1.InversionRun) { run.Spec.Execution.Deadline = new(metav1.Unix(1e9, 0)) })
	f.await(v1alpha1.PhaseSuspended, v1alpha1.ReasonLimitReached)
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Execution.Deadline = new(metav1.Unix(4e9, 0)) })
	if command := strings.Join(f.awaitGang(1)[0].Spec.Containers[0].Command, " "); !strings.Contains(command, "--deadline 2096-10-02T07:06:40Z") {
		t.Errorf("the leader runs %s", command)
	}
}

// Autopilot rules out safe-to-evict with spot nodes or pod affinity, and has limited the topologies of pod affinity.
func TestAGangOnSpotNodesSuitsGKEAutopilot(t *testing.T) {
	chart := Defaults{Architectures: []string{"amd64", "arm64"}}
	chart.NodeSelector = map[string]string{"cloud.google.com/gke-spot": "true", corev1.LabelArchStable: "amd64"}
	run := sample(t, func(run *v1alpha1.InversionRun) { run.Spec.Execution.RanksPerPod = 1 })
	g := &gang{Options: Options{Defaults: &chart}, run: run, execution: chart.fill(&run.Spec.Execution)}
	for index := range 2 {
		if pod := g.pod(index); strings.Contains(pod.String(), "safe-to-evict") || strings.Contains(pod.Spec.Affinity.PodAffinity.String(), corev1.LabelArchStable) {
			t.Errorf("pod %d has %v and %v", index, pod.Annotations, pod.Spec.Affinity)
		}
	}
	g.execution.Leader = &v1alpha1.Placement{NodeSelector: map[string]string{"pool": "steady"}}
	if near := g.pod(1).Spec.Affinity.PodAffinity; !strings.Contains(near.String(), corev1.LabelArchStable) {
		t.Errorf("the leader may have any architecture, but a worker has only %v", near)
	}
}
