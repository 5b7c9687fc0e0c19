//go:build e2e

package e2e

import (
	"os"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// The small run has no retries, so it succeeds below only if a fault is not taken for a crash.

func TestAWorkerIsDeleted(t *testing.T) {
	t.Parallel()
	r := applySmall(t, "deleted")
	must(t, api.Delete(t.Context(), &r.awaitMidway()[1]))
	r.wantUninterruptedResult(exactly)
	r.wantCounts(2, 1, 0)
}

func TestTheLeaderIsEvicted(t *testing.T) {
	t.Parallel()
	r := applySmall(t, "evicted", func(s *v1alpha1.InversionRunSpec) { s.Execution.RunAsUser = new(int64(1000740000)) })
	must(t, api.SubResource("eviction").Create(t.Context(), &r.awaitMidway()[0], &policyv1.Eviction{}))
	r.wantUninterruptedResult(exactly)
	r.wantCounts(2, 1, 0)
}

func TestAWorkersNodeIsCutOff(t *testing.T) {
	uninterrupted(t) // while both nodes are there
	r := applySmall(t, "cut-off")
	if node := r.awaitMidway()[1].Spec.NodeName; node != "node2" {
		t.Fatalf("the worker is on %s", node)
	}
	defer r.awaitNoPods() // once the node is back
	defer cutOff(t)()
	r.await("the loss to be noticed", func() bool { return r.status.Phase != v1alpha1.PhaseRunning })
	r.wantInMessage("Disrupted", "lost contact with pod 1")
	r.wantUninterruptedResult(exactly)
	r.wantCounts(2, 1, 0)
}

// It brings the operator back through an upgrade to one namespace and two replicas, which the parallel tests then use.
func TestTheOperatorIsDownWhileTheRunEnds(t *testing.T) {
	r := applySmall(t, "unattended")
	leader := r.awaitMidway()[0]
	r.signalRanks(leader, "STOP")
	must(t, installChart("replicas=0"))
	eventually(t, "the operator to go", func() bool {
		return mustExecute(t, "kubectl", "-n", operatorNamespace, "get", "pods", "-o", "name") == ""
	})
	r.signalRanks(leader, "CONT")
	eventually(t, "the pods to end by themselves", func() bool {
		pods := r.pods()
		return pods[0].Status.Phase == corev1.PodSucceeded && pods[1].Status.Phase == corev1.PodSucceeded
	})
	r.awaitPhase(v1alpha1.PhaseRunning) // as the operator left it

	must(t, installChart("replicas=2", "watchNamespace="+namespace))
	r.wantUninterruptedResult(exactly)
	r.wantCounts(1, 0, 0)
	r.awaitNoPods()

	mustExecute(t, "kubectl", "-n", operatorNamespace, "get", "lease", "terrafwi-"+namespace) // not that of a release that serves other runs
	for _, denied := range []string{"get secrets -n runs", "list pods -n default", "delete inversionruns -n runs"} {
		ask := append([]string{"kubectl", "auth", "can-i", "--as=system:serviceaccount:" + operatorNamespace + ":terrafwi"}, strings.Fields(denied)...)
		if answer, _ := execute(ask...); strings.TrimSpace(answer) != "no" {
			t.Errorf("may the operator %s? %s", denied, answer)
		}
	}
	reports := 0
	for pod := range strings.FieldsSeq(mustExecute(t, "kubectl", "-n", operatorNamespace, "get", "pods", "-o", "jsonpath={.items[*].metadata.name}")) {
		metrics := kubectl(t, "get", "--raw", "/api/v1/namespaces/"+operatorNamespace+"/pods/"+pod+":8080/proxy/metrics")
		reports += strings.Count(metrics, `terrafwi_run_iteration{run="unattended"`)
	}
	if reports != 1 {
		t.Errorf("%d replicas report the run", reports)
	}
}

func TestACrashAndAHangAreRetried(t *testing.T) {
	t.Parallel()
	r := applySmall(t, "crashed", func(s *v1alpha1.InversionRunSpec) {
		s.Execution.BackoffLimit, s.Execution.HangTimeoutSeconds = new(int32(2)), 15
	})
	for _, fault := range [][2]string{{"KILL", v1alpha1.ReasonCrashed}, {"STOP", v1alpha1.ReasonHung}} {
		r.signalRanks(r.awaitMidway()[1], fault[0])
		r.awaitPhase(v1alpha1.PhasePending)
		r.wantInMessage(fault[1])
	}
	r.wantUninterruptedResult(exactly)
	r.wantCounts(3, 0, 2)
	if _, err := os.Stat(r.file("logs/attempt-1.log")); err != nil {
		t.Errorf("the log of the crash is gone: %v", err)
	}
}

func TestOutOfMemoryFailsAtOnceWithItsCause(t *testing.T) {
	t.Parallel()
	limitedTo := func(memory string) func(*v1alpha1.InversionRunSpec) {
		return func(s *v1alpha1.InversionRunSpec) {
			s.Execution.BackoffLimit = nil
			s.Execution.Resources.Limits = corev1.ResourceList{corev1.ResourceMemory: resource.MustParse(memory)}
		}
	}
	t.Run("foreseen by the solver", func(t *testing.T) {
		r := applySmall(t, "too-large", limitedTo("128Mi"), func(s *v1alpha1.InversionRunSpec) { s.Domain.ElementSize, s.Solver.TimeStep = 0.25, nil })
		r.awaitPhase(v1alpha1.PhaseFailed)
		r.wantInMessage("OutOfMemory", "spec.execution.resources")
		r.wantCounts(1, 0, 0)
		r.awaitNoPods()
	})
	t.Run("by the kernel, in a worker", func(t *testing.T) {
		r := applySmall(t, "squeezed", limitedTo("256Mi"))
		// Something else fills the pod's memory, and the solver is the kernel's first choice.
		_, _ = execute("kubectl", "-n", namespace, "exec", r.awaitMidway()[1].Name, "--", "sh", "-c",
			"echo 1000 > /proc/$(pidof solver)/oom_score_adj; head -c 250M /dev/zero > /dev/shm/ballast")
		r.awaitPhase(v1alpha1.PhaseFailed)
		r.wantInMessage("OutOfMemory", "pod 1", "the kernel killed", "spec.execution.resources")
		r.wantCounts(1, 0, 0)
	})
}

func TestAGangThatCannotFitSaysWhyAndLetsGo(t *testing.T) {
	t.Parallel()
	r := applySmall(t, "crowded", func(s *v1alpha1.InversionRunSpec) {
		apart := s.Execution.Affinity.PodAntiAffinity
		apart.RequiredDuringSchedulingIgnoredDuringExecution = []corev1.PodAffinityTerm{apart.PreferredDuringSchedulingIgnoredDuringExecution[0].PodAffinityTerm}
		s.Execution.Pods, s.Execution.StartTimeoutSeconds = 3, 8
	})
	r.await("the timeout", func() bool { return r.status.Reason == v1alpha1.ReasonStartTimeout })
	r.wantInMessage("nodes are available", "anti-affinity")
	r.awaitNoPods()
}
