//go:build e2e

package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func TestSuspendThenResumeOnMorePods(t *testing.T) {
	t.Parallel()
	r := applySmall(t, "paused", func(s *v1alpha1.InversionRunSpec) { s.Execution.Pods = 1 })
	r.awaitMidway()
	inversion(t, "suspend", r.name)
	r.awaitPhase(v1alpha1.PhaseSuspended)
	r.awaitNoPods()
	eventually(t, "the gang's secret and policy to go", func() bool {
		secrets, policies, ofRun := &corev1.SecretList{}, &networkingv1.NetworkPolicyList{}, client.MatchingLabels{"terrafwi.io/run": r.name}
		must(t, api.List(t.Context(), secrets, ofRun))
		must(t, api.List(t.Context(), policies, ofRun))
		return len(secrets.Items)+len(policies.Items) == 0
	})

	inversion(t, "resume", r.name, "--pods", "2")
	// On a fast machine, what is left of the run may end between two looks at its status.
	eventually(t, "two pods", func() bool { return len(r.pods()) == 2 })
	r.wantUninterruptedResult(toRounding)
	r.wantCounts(2, 0, 0)
}

func iterations(n int32) func(*v1alpha1.InversionRunSpec) {
	return func(s *v1alpha1.InversionRunSpec) { s.Continuation[0].Iterations = &n }
}

func TestAFinishedRunIsContinuedDeletedAndAppliedAgain(t *testing.T) {
	t.Parallel()
	r := applySmall(t, "continued", iterations(2))
	r.awaitPhase(v1alpha1.PhaseSucceeded)
	kubectl(t, "patch", "irun", r.name, "--type=json", "-p", `[{"op": "replace", "path": "/spec/continuation/0/iterations", "value": 4}]`)
	if got := r.result().iteration; got != 4 {
		t.Errorf("continued to iteration %d", got)
	}

	kubectl(t, "delete", "irun", r.name)
	r = applySmall(t, r.name, func(s *v1alpha1.InversionRunSpec) { s.Shots[0].Point.Force *= 2 })
	r.awaitPhase(v1alpha1.PhaseFailed)
	r.wantInMessage("InvalidInput", "checkpoint")

	kubectl(t, "delete", "irun", r.name)
	r = applySmall(t, r.name, func(s *v1alpha1.InversionRunSpec) { s.Storage.DeletionPolicy = v1alpha1.DeletionPolicyDelete })
	r.await("the first figures", func() bool { return r.status.Iteration > 0 })
	if r.status.Iteration < 4 {
		t.Errorf("the retained checkpoint was not used: the run is at iteration %d", r.status.Iteration)
	}
	r.wantUninterruptedResult(exactly)

	kubectl(t, "delete", "irun", r.name)
	eventually(t, "the claim to go", func() bool {
		return apierrors.IsNotFound(api.Get(t.Context(), client.ObjectKey{Name: r.status.ClaimName}, &corev1.PersistentVolumeClaim{}))
	})
}

func TestInputsComeFromAClaim(t *testing.T) {
	t.Parallel()
	onePod := func(s *v1alpha1.InversionRunSpec) { s.Execution.Pods, s.Execution.RanksPerPod = 1, 2 }
	first := applySmall(t, "first", onePod, iterations(1))
	first.awaitPhase(v1alpha1.PhaseSucceeded)

	// One claim serves as both inputs and storage.
	second := applySmall(t, "second", onePod, iterations(1), func(s *v1alpha1.InversionRunSpec) {
		s.InitialModel = v1alpha1.Model{File: "missing.npz"}
		s.Inputs = &v1alpha1.Inputs{ClaimName: first.status.ClaimName, SubPath: first.name}
		s.Storage.ClaimName = first.status.ClaimName
	})
	second.awaitPhase(v1alpha1.PhaseFailed)
	second.wantInMessage("InvalidInput", "missing.npz")
	second.patch(`{"initialModel": {"file": "model.npz"}}`)
	second.awaitPhase(v1alpha1.PhaseSucceeded)
	if ratio := *second.status.InitialMisfit / *first.status.Misfit; ratio < 0.999 || ratio > 1.001 {
		t.Errorf("the second run starts at %g times the misfit at which the first ended", ratio)
	}
}

func TestARunTakesANodeThatAppearsAndStopsAtItsCap(t *testing.T) {
	t.Parallel()
	kubectl(t, "label", "node", "node1", "elastic=yes")
	r := applySmall(t, "elastic", iterations(1000), func(s *v1alpha1.InversionRunSpec) {
		apart := s.Execution.Affinity.PodAntiAffinity
		apart.RequiredDuringSchedulingIgnoredDuringExecution = []corev1.PodAffinityTerm{apart.PreferredDuringSchedulingIgnoredDuringExecution[0].PodAffinityTerm}
		s.Execution.Pods, s.Execution.MinPods, s.Execution.NodeSelector = 2, 1, map[string]string{"elastic": "yes"}
		s.Continuation[0].Duration *= 4 // an iteration must outlast the delay of the status
	})
	if pods := r.awaitMidway(); pods[1].Spec.NodeName != "" {
		t.Fatalf("the second pod is on %s", pods[1].Spec.NodeName)
	}
	kubectl(t, "label", "node", "node2", "elastic=yes")
	r.await("a gang on both nodes", func() bool {
		return r.status.Attempt > 1 && r.status.Phase == v1alpha1.PhaseRunning && len(strings.Fields(r.pods()[0].Annotations["terrafwi.io/peers"])) == 2
	})

	limit := r.status.CoreHours + 0.1*30/3600 // half a minute of both pods
	r.patch(fmt.Sprintf(`{"execution": {"maxCoreHours": %g}}`, limit))
	r.await("the cap", func() bool { return r.status.CoreHours >= limit })
	time.Sleep(time.Second) // until the status has every iteration that ended before the cap
	r.await("that status", func() bool { return true })
	past := r.status.Iteration
	r.awaitPhase(v1alpha1.PhaseSuspended)
	t.Logf("%.3g core-hours of %.3g; the cap came after iteration %d, and the run stopped at %d", r.status.CoreHours, limit, past, r.status.Iteration)
	if r.status.Iteration > past+1 {
		t.Error("it went on for more than an iteration")
	}
	r.wantInMessage("LimitReached", "spec.execution.maxCoreHours")
	if !strings.Contains(string(readFile(t, r.file("report.html"))), "provisional") || r.status.Disruptions+r.status.Retries != 0 {
		t.Errorf("it has no provisional report, or met faults: %+v", r.status)
	}
}
