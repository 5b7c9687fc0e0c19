package plugin

import (
	"archive/tar"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/internal/testkit/testserver"
)

// These tests have an API server but no nodes. test/e2e moves real files.
var server *testserver.Server

func TestMain(m *testing.M) {
	var err error
	if server, err = testserver.Start("../../.."); err == nil {
		m.Run()
		err = server.Stop()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// session is a user with a restricted namespace that holds the quick start.
type session struct {
	*testing.T
	run        *v1alpha1.InversionRun
	kubeconfig string
}

func newSession(t *testing.T) *session {
	t.Parallel()
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{
		GenerateName: "test-", Labels: map[string]string{"pod-security.kubernetes.io/enforce": "restricted"},
	}}
	must(t, server.Client.Create(t.Context(), namespace))
	run, err := spec.Load("../../../config/samples/quickstart.yaml")
	must(t, err)
	run.Namespace = namespace.Name
	must(t, server.Client.Create(t.Context(), run))
	s := &session{T: t, run: run, kubeconfig: filepath.Join(t.TempDir(), "config")}
	must(t, os.WriteFile(s.kubeconfig, server.KubeConfig, 0o600))
	return s
}

// plugin returns what a command prints, with its error last.
func (s *session) plugin(line string) string {
	ctx, cancel := context.WithTimeout(s.Context(), time.Minute)
	defer cancel()
	var output bytes.Buffer
	root := Command()
	root.SetOut(&output)
	root.SetErr(&output)
	args := strings.Split(line, " ")
	root.SetArgs(append([]string{args[0], "--kubeconfig", s.kubeconfig, "-n", s.run.Namespace}, args[1:]...))
	if err := root.ExecuteContext(ctx); err != nil {
		fmt.Fprint(&output, "error: ", err)
	}
	return output.String()
}

func (s *session) want(line, part string) {
	s.Helper()
	if got := s.plugin(line); !strings.Contains(got, part) {
		s.Errorf("%s should print %q, but printed:\n%s", line, part, got)
	}
}

func (s *session) reread() *v1alpha1.InversionRun {
	s.Helper()
	run := &v1alpha1.InversionRun{}
	must(s.T, server.Client.Get(s.Context(), client.ObjectKeyFromObject(s.run), run))
	return run
}

// setStatus plays the operator.
func (s *session) setStatus(status v1alpha1.InversionRunStatus) {
	s.Helper()
	run := s.reread()
	run.Status, run.Status.ObservedGeneration = status, run.Generation
	if status.Phase == v1alpha1.PhaseRunning {
		run.Status.Conditions = []metav1.Condition{{Type: "Reconciling", Status: "True", Reason: status.Reason, LastTransitionTime: metav1.Now()}}
	}
	must(s.T, server.Client.Status().Update(s.Context(), run))
}

var (
	midway = v1alpha1.InversionRunStatus{
		Progress: v1alpha1.Progress{
			Phase: "Running", Reason: "Inverting", Message: "iterating", Stage: 1, Iteration: 15, PlannedIterations: 60,
			Misfit: new(1e-7), InitialMisfit: new(1.0), Checkpoint: "checkpoints/15", Warnings: []string{"a coarse mesh"},
			History: []v1alpha1.HistoryPoint{{Stage: 1, Misfit: 1}, {Stage: 1, Misfit: 1e-3}, {Stage: 1, Misfit: 1e-6}, {Stage: 1, Misfit: 1e-7}},
		},
		SecondsPerIteration: 10, Attempt: 3, Disruptions: 2, CoreHours: 1.25, ClaimName: "results", Image: "solver",
	}
	failed = v1alpha1.InversionRunStatus{Progress: v1alpha1.Progress{Phase: "Failed", Reason: "OutOfMemory", Message: "add memory"}}
)

func TestStatus(t *testing.T) {
	s := newSession(t)
	s.want("status quickstart", "waiting for the operator")
	s.setStatus(midway)
	if diff := cmp.Diff(`Run          quickstart
Phase        Running (Inverting): iterating
Progress     [####------------] 15/60  stage 1 of 1  ETA 7m30s
Misfit       1e-07, 1e-07 of the stage's start  █▅▂▁
Attempt      3 (disruptions: 2, retries: 0)
Core-hours   1.25
Claim        results
Warning      a coarse mesh
`, s.plugin("status irun/quickstart")); diff != "" {
		t.Error(diff)
	}
}

func TestWatchFollowsARunToItsFailure(t *testing.T) {
	s := newSession(t)
	s.setStatus(midway)
	c := &cluster{api: server.Client, namespace: s.run.Namespace}
	var lines bytes.Buffer
	seen := s.reread()
	s.setStatus(failed)
	last, err := c.watch(t.Context(), seen, &lines)
	must(t, err)
	if diff := cmp.Diff("[####------------] 15/60  stage 1  misfit 1.00e-07 █▅▂▁  ETA 7m30s\n", lines.String()); diff != "" || last.Status.Phase != "Failed" {
		t.Errorf("it ended at %s\n%s", last.Status.Phase, diff)
	}
	s.want("status quickstart --watch", "Failed (OutOfMemory): add memory\nerror: quickstart has failed")
}

func TestTheTrendIsOfTheCurrentStageAndFitsItsWidth(t *testing.T) {
	s := &v1alpha1.InversionRunStatus{Progress: v1alpha1.Progress{Stage: 2, History: []v1alpha1.HistoryPoint{{Stage: 1, Misfit: 1e9}}}}
	for _, c := range []struct {
		next float64
		want string
	}{{8, ""}, {8, "▁▁"}, {0, "▁▁"}, {4, "██▁"}, {2, "██▁"}, {1, "█▆▁"}} {
		s.History = append(s.History, v1alpha1.HistoryPoint{Stage: 2, Misfit: c.next})
		if got := trend(s, 3); got != c.want {
			t.Errorf("%v is drawn as %q, not %q", s.History, got, c.want)
		}
	}
}

func TestSuspendAndResume(t *testing.T) {
	s := newSession(t)
	s.want("suspend quickstart", "quickstart suspended")
	s.want("suspend quickstart", "quickstart unchanged")
	s.want("resume quickstart --pods 0", "spec.execution.pods")
	if !s.reread().Spec.Suspend {
		t.Error("the run is not suspended")
	}
	s.want("resume quickstart --pods 5", "quickstart resumed")
	if got := s.reread().Spec; got.Suspend || got.Execution.Pods != 5 {
		t.Errorf("suspend is %v, with %d pods", got.Suspend, got.Execution.Pods)
	}

	s.setStatus(failed)
	s.want("resume quickstart", "quickstart resumed")
	if run := s.reread(); run.Generation == run.Status.ObservedGeneration || run.Spec.Suspend {
		t.Error("the operator would not try the failed run again")
	}
}

func TestMistakesAreExplained(t *testing.T) {
	s := newSession(t)
	empty := t.TempDir()
	for line, part := range map[string]string{
		"status":                              "give the name of one run",
		"status other":                        `"other" not found in the namespace ` + s.run.Namespace,
		"logs quickstart":                     "has had no attempt",
		"fetch quickstart":                    "has written nothing yet",
		"upload surveys":                      "at least one file",
		"upload surveys missing.dat":          "missing.dat: no such file",
		"upload surveys " + empty:             "no files",
		"upload surveys root.go --to ../x":    "--to",
		"upload surveys root.go ./root.go":    "the same name",
		"upload surveys root.go":              "--image",
		"upload a root.go --image i --size x": "--size",
	} {
		s.want(line, part)
	}
	var claims corev1.PersistentVolumeClaimList
	if must(t, server.Client.List(t.Context(), &claims, client.InNamespace(s.run.Namespace))); len(claims.Items) > 0 {
		t.Errorf("a mistake left the claim %s behind", claims.Items[0].Name)
	}
}

func TestAPodThatDoesNotStartIsRemoved(t *testing.T) {
	s := newSession(t)
	s.setStatus(midway)
	out := filepath.Join(t.TempDir(), "out")
	s.want("fetch quickstart -o "+out, `"results" not found`)
	s.want("upload results root.go --pod-running-timeout 1s", "created the claim results, of 10Gi\nerror: the pod that mounts the claim is Pending")
	s.want("fetch quickstart --pod-running-timeout 1s -o "+out, "is Pending")
	var pods corev1.PodList
	must(t, server.Client.List(t.Context(), &pods, client.InNamespace(s.run.Namespace)))
	if _, err := os.Stat(out); len(pods.Items) > 0 || !errors.Is(err, os.ErrNotExist) {
		t.Errorf("%d pods are left; looking for the local folder gives %v", len(pods.Items), err)
	}
}

// ownDeployments answers every request for Deployments itself. Real ones would be found by the other tests.
type ownDeployments struct {
	client.Client
	items []appsv1.Deployment
	err   error
}

func (o ownDeployments) List(ctx context.Context, list client.ObjectList, options ...client.ListOption) error {
	if deployments, ok := list.(*appsv1.DeploymentList); ok {
		deployments.Items = o.items
		return o.err
	}
	return o.Client.List(ctx, list, options...)
}

func TestOnlyARefusalLetsARunsImageStandInForTheOperators(t *testing.T) {
	s := newSession(t)
	s.setStatus(midway)
	find := func(listing error) (string, error) {
		k := &claimClient{cluster: &cluster{api: ownDeployments{Client: server.Client, err: listing}, namespace: s.run.Namespace}}
		_, err := k.followOperator(t.Context())
		return k.image, err
	}
	if image, err := find(apierrors.NewForbidden(appsv1.Resource("deployments"), "", errors.New("no"))); image != midway.Image || err != nil {
		t.Errorf("after a refusal: %q, %v", image, err)
	}
	if image, err := find(apierrors.NewServiceUnavailable("busy")); !apierrors.IsServiceUnavailable(err) {
		t.Errorf("after a failure: %q, %v", image, err)
	}
}

// podOf starts a command that waits for its pod, and returns that pod's spec. The server has no node to run it on.
func (s *session) podOf(line string) corev1.PodSpec {
	s.Helper()
	printed := make(chan string, 1)
	go func() { printed <- s.plugin(line) }()
	var pods corev1.PodList
	for ; len(pods.Items) == 0; time.Sleep(20 * time.Millisecond) {
		if len(printed) > 0 {
			s.Fatalf("%s made no pod: %s", line, <-printed)
		}
		must(s.T, server.Client.List(s.Context(), &pods, client.InNamespace(s.run.Namespace)))
	}
	must(s.T, server.Client.Delete(s.Context(), &pods.Items[0]))
	<-printed
	return pods.Items[0].Spec
}

func TestTheCopyingPodHasTheChartsDefaults(t *testing.T) {
	s := newSession(t)
	const chart = `{"nodeSelector": {"pool": "POOL"}, "tolerations": [{"key": "POOL", "operator": "Exists"}], "imagePullSecrets": [{"name": "POOL"}], "queueName": "all"}`
	want := func(line, pool string) {
		t.Helper()
		if pod := s.podOf(line); pod.NodeSelector["pool"] != pool || pod.Tolerations[0].Key != pool || !cmp.Equal(pod.ImagePullSecrets, []corev1.LocalObjectReference{{Name: pool}}) {
			t.Errorf("%s: its pod has %v, %v and %v", line, pod.NodeSelector, pod.Tolerations, pod.ImagePullSecrets)
		}
	}
	status := midway
	must(t, json.Unmarshal([]byte(strings.ReplaceAll(chart, "POOL", "spot")), &status.PodDefaults))
	s.setStatus(status)
	want("upload results root.go", "spot")
	want("fetch quickstart -o "+t.TempDir(), "spot")

	var operators []appsv1.Deployment
	for _, served := range []string{"another", s.run.Namespace} {
		operator := corev1.Container{Image: "operator", Args: []string{"-watch-namespace=" + served, "-defaults=" + strings.ReplaceAll(chart, "POOL", served)}}
		operators = append(operators, appsv1.Deployment{Spec: appsv1.DeploymentSpec{Template: corev1.PodTemplateSpec{Spec: corev1.PodSpec{Containers: []corev1.Container{operator}}}}})
	}
	k := &claimClient{cluster: &cluster{api: ownDeployments{Client: server.Client, items: operators}, namespace: s.run.Namespace}}
	if found, err := k.followOperator(t.Context()); found.NodeSelector["pool"] != s.run.Namespace || k.image != "operator" {
		t.Errorf("from the operator it takes %s and %+v: %v", k.image, found, err)
	}
}

func TestTheCopyingPodGoesWhereTheClaimIsInUse(t *testing.T) {
	k := &claimClient{cluster: &cluster{}}
	on := func(claim, node string, phase corev1.PodPhase) corev1.Pod {
		pod := k.pod(claimCommand{claim: claim}, "")
		pod.Spec.NodeName, pod.Status.Phase = node, phase
		return *pod
	}
	pods := []corev1.Pod{on("other", "a", "Running"), on("results", "b", "Succeeded"), on("results", "", "Pending"), on("results", "c", "Running")}
	if idle, busy := nodeWith("results", pods[:3]), nodeWith("results", pods); idle != "" || busy != "c" {
		t.Errorf("it would go to %q and to %q", idle, busy)
	}
	if pinned := k.pod(claimCommand{execution: v1alpha1.Execution{NodeSelector: map[string]string{"pool": "spot"}}}, "c"); pinned.Spec.NodeSelector != nil {
		t.Errorf("its one node must also have %v", pinned.Spec.NodeSelector)
	}
	if pod := pods[0]; pod.Labels["sidecar.istio.io/inject"] != "false" || pod.Annotations["karpenter.sh/do-not-disrupt"] != "true" {
		t.Errorf("sidecars and autoscalers are not kept off: %v", pod.ObjectMeta)
	}
}

func TestUploadsKeepTheirOwnNames(t *testing.T) {
	folder := t.TempDir()
	must(t, os.Mkdir(filepath.Join(folder, "line"), 0o755))
	for _, name := range []string{"line/1.dat", "line/.DS_Store", "table.csv"} {
		must(t, os.WriteFile(filepath.Join(folder, name), nil, 0o644))
	}
	t.Chdir(filepath.Join(folder, "line"))
	for given, want := range map[string]string{
		".": "1.dat", "..": "line/1.dat table.csv", "../line/ ../table.csv": "line/1.dat table.csv", folder + "/line/1.dat": "1.dat",
		"*": "1.dat", "../*.csv ../l?ne": "table.csv line/1.dat",
	} {
		var archived bytes.Buffer
		_, err := writeArchive(&archived, givenPaths(strings.Fields(given)))
		must(t, err)
		var names []string
		for entries := tar.NewReader(&archived); ; {
			header, err := entries.Next()
			if errors.Is(err, io.EOF) {
				break
			}
			must(t, err)
			names = append(names, header.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s gives %s, not %s", given, got, want)
		}
	}
}

func TestHelpAndCompletion(t *testing.T) {
	s := newSession(t)
	s.want("__complete status ", "quickstart")
	for _, command := range Command().Commands() {
		s.want(command.Name()+" --help", "Examples:\n  kubectl inversion "+command.Name())
		s.want(command.Name()+" --version", "version")
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
