package controllers

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"sync/atomic"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// pods are the run's, by name.
func (f *fixture) pods() []corev1.Pod {
	f.Helper()
	var pods corev1.PodList
	must(f.T, api.List(f.Context(), &pods, client.InNamespace(f.run.Namespace), client.MatchingLabels{v1alpha1.LabelRun: f.run.Name}))
	return pods.Items
}

// awaitGang returns the attempt's pods once they are all that the run has.
func (f *fixture) awaitGang(attempt int32) []corev1.Pod {
	f.Helper()
	f.eventually(fmt.Sprint("attempt ", attempt), func() bool { return f.reread().Attempt == attempt })
	pods := f.pods()
	if len(pods) != int(f.run.Spec.Execution.Pods) {
		f.Fatalf("attempt %d has %d pods", attempt, len(pods))
	}
	return pods
}

func (f *fixture) awaitNoPods() {
	f.Helper()
	f.eventually("the pods to go", func() bool { return len(f.pods()) == 0 })
}

func (f *fixture) setPodStatus(pod *corev1.Pod, change func(*corev1.PodStatus)) {
	f.Helper()
	patch := client.MergeFrom(pod.DeepCopy())
	change(&pod.Status)
	must(f.T, api.Status().Patch(f.Context(), pod, patch))
}

// schedule binds a pod to a node. Deleting it then leaves it terminating, until remove.
func (f *fixture) schedule(pod *corev1.Pod) {
	f.Helper()
	must(f.T, api.SubResource("binding").Create(f.Context(), pod, &corev1.Binding{Target: corev1.ObjectReference{Name: "node"}}))
}

func (f *fixture) remove(pod *corev1.Pod) {
	f.Helper()
	must(f.T, api.Delete(f.Context(), pod, client.GracePeriodSeconds(0)))
}

var podsStarted atomic.Int32

// start gives a pod a loopback address of its own, at which it serves the report that is stored in the result.
func (f *fixture) start(pod *corev1.Pod) *atomic.Pointer[protocol.Report] {
	f.Helper()
	report := &atomic.Pointer[protocol.Report]{}
	report.Store(&protocol.Report{Phase: v1alpha1.PhasePending, Message: "waiting for the ranks"})
	n := podsStarted.Add(1)
	ip := fmt.Sprintf("127.%d.%d.%d", 1+os.Getpid()%250, n/250, 1+n%250)
	listener, err := net.Listen("tcp", fmt.Sprint(ip, ":", protocol.ReportPort))
	must(f.T, err)
	server := &httptest.Server{Listener: listener, Config: &http.Server{Handler: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if report.Load() == nil {
			panic(http.ErrAbortHandler)
		}
		_ = json.NewEncoder(w).Encode(report.Load())
	})}}
	server.Start()
	f.Cleanup(server.Close)
	f.setPodStatus(pod, func(s *corev1.PodStatus) {
		s.Phase, s.PodIP, s.PodIPs = corev1.PodRunning, ip, []corev1.PodIP{{IP: ip}}
		s.ContainerStatuses = runningPod().Status.ContainerStatuses
	})
	return report
}

// end leaves a pod as its launcher would.
func (f *fixture) end(pod *corev1.Pod, report protocol.Report) {
	f.Helper()
	f.endAfter(pod, 0, report)
}

func (f *fixture) endAfter(pod *corev1.Pod, ran time.Duration, report protocol.Report) {
	f.Helper()
	f.setPodStatus(pod, func(s *corev1.PodStatus) {
		ended := reportingPod(report).Status
		s.Phase, s.ContainerStatuses = ended.Phase, ended.ContainerStatuses
		end := s.ContainerStatuses[0].State.Terminated
		end.StartedAt = metav1.NewTime(end.FinishedAt.Add(-ran))
	})
}

func (f *fixture) succeed(attempt int32) *v1alpha1.InversionRunStatus {
	f.Helper()
	f.end(&f.awaitGang(attempt)[0], success)
	return f.await(v1alpha1.PhaseSucceeded, v1alpha1.ReasonIterationsSpent)
}

func progressAt(iteration int32) *v1alpha1.Progress {
	return &v1alpha1.Progress{
		Phase: v1alpha1.PhaseRunning, Stage: 1, Iteration: iteration, Misfit: new(1 / float64(iteration)),
		Checkpoint: fmt.Sprint("checkpoints/", iteration), Message: fmt.Sprint("iteration ", iteration),
	}
}

var success = protocol.Report{Phase: v1alpha1.PhaseSucceeded, Reason: v1alpha1.ReasonIterationsSpent, Message: "done", Progress: &v1alpha1.Progress{
	Stage: 1, Iteration: 60, Checkpoint: "checkpoints/60", StopReasons: []string{v1alpha1.ReasonIterationsSpent},
}}

// failed has the fault that lasts, if the reason has several.
func failed(reason string) protocol.Report {
	lasting := map[string]protocol.Fault{v1alpha1.ReasonOutOfMemory: protocol.PlanTooLarge, v1alpha1.ReasonStorageFailure: protocol.VolumeUnusable}
	return protocol.Report{Phase: v1alpha1.PhaseFailed, Reason: reason, Fault: lasting[reason], Message: "the cause"}
}

func podIn(phase corev1.PodPhase, state corev1.ContainerState) *corev1.Pod {
	return &corev1.Pod{Status: corev1.PodStatus{Phase: phase, ContainerStatuses: []corev1.ContainerStatus{{Name: containerName, State: state}}}}
}

func runningPod() *corev1.Pod {
	return podIn(corev1.PodRunning, corev1.ContainerState{Running: &corev1.ContainerStateRunning{}})
}

func killedPod(reason string) *corev1.Pod {
	return podIn(corev1.PodFailed, corev1.ContainerState{
		Terminated: &corev1.ContainerStateTerminated{ExitCode: 137, Reason: reason, FinishedAt: metav1.Now()},
	})
}

func reportingPod(report protocol.Report) *corev1.Pod {
	message, _ := json.Marshal(report)
	pod := killedPod("Error")
	pod.Status.ContainerStatuses[0].State.Terminated.Message = string(message)
	return pod
}
