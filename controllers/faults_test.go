package controllers

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func noRetries(run *v1alpha1.InversionRun) { run.Spec.Execution.BackoffLimit = new(int32(0)) }

func (f *fixture) wantInMessage(parts ...string) {
	f.Helper()
	for _, part := range parts {
		if message := f.run.Status.Message; !strings.Contains(message, part) {
			f.Errorf("the message %q lacks %q", message, part)
		}
	}
}

func TestADisruptionReplacesTheWholeGangAndUsesNoRetry(t *testing.T) {
	t.Parallel()
	f := apply(t, noRetries)
	for attempt := int32(1); attempt <= 3; attempt++ {
		f.remove(&f.awaitGang(attempt)[attempt%2])
	}
	if status := f.succeed(4); status.Disruptions != 3 || status.Retries != 0 {
		t.Errorf("%d disruptions and %d retries", status.Disruptions, status.Retries)
	}
}

func TestAStaleRunNeitherDeletesNorCreatesPods(t *testing.T) {
	t.Parallel()
	f := apply(t)
	stale := f.run.DeepCopy() // from before the first attempt
	pods := f.awaitGang(1)
	p := &pass{reconciler: &reconciler{client: api, uncached: api}, run: stale, status: &stale.Status, pods: pods}
	for step, err := range map[string]error{"deleting": p.deleteSparePods(t.Context()), "creating": p.startGang(t.Context(), &gang{run: stale, number: 1})} {
		if !errors.Is(err, errStale) {
			t.Errorf("%s gave %v", step, err)
		}
	}
	f.succeed(1)
}

func TestTheNextGangWaitsForTheLastLeader(t *testing.T) {
	t.Parallel()
	f := apply(t)
	pods := f.awaitGang(1)
	f.schedule(&pods[0])
	f.remove(&pods[1])
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonDisrupted)
	f.eventually("the leader's deletion", func() bool { return f.pods()[0].DeletionTimestamp != nil })
	f.staysAtRest()
	f.remove(&pods[0])
	f.awaitGang(2)
}

func TestAPodOnALostNodeDoesNotHoldTheRunForEver(t *testing.T) {
	f := apply(t)
	leader := &f.awaitGang(1)[0]
	f.schedule(leader)
	must(t, api.Delete(t.Context(), leader))
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonDisrupted)
	f.eventually("the worker to go", func() bool { return len(f.pods()) == 1 })
	f.skip(30 * time.Second) // its grace period
	f.staysAtRest()
	f.skip(10 * time.Second)
	f.eventually("the second attempt", func() bool { return f.reread().Attempt == 2 })
	must(t, f.get(leader.Name, &corev1.Pod{}))
}

func TestCrashesBackOffUpToTheLimit(t *testing.T) {
	f := apply(t, func(run *v1alpha1.InversionRun) { run.Spec.Execution.BackoffLimit = new(int32(1)) })
	f.end(&f.awaitGang(1)[0], failed(v1alpha1.ReasonCrashed))
	crash := operatorClock.Now()
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonCrashed)
	f.skip(firstBackoff - 1500*time.Millisecond) // the operator must wake by itself for the rest
	pods := f.awaitGang(2)
	if pause := operatorClock.Since(crash); pause < firstBackoff-1200*time.Millisecond { // times in a status are whole seconds
		t.Errorf("the second attempt came after %v", pause)
	}
	f.end(&pods[0], failed(v1alpha1.ReasonHung))
	f.await(v1alpha1.PhaseFailed, v1alpha1.ReasonBackoffLimitExceeded)
	f.wantInMessage("Hung: the cause", "spec.execution.backoffLimit", "quickstart/logs/attempt-2.log")
	f.awaitNoPods()
	f.staysAtRest()

	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Execution.BackoffLimit = new(int32(5)) })
	if status := f.succeed(3); status.Retries != 0 {
		t.Errorf("the edit left %d retries used", status.Retries)
	}
}

func TestBackoffDoublesUpToFiveMinutes(t *testing.T) {
	var got []time.Duration
	for _, retries := range []int32{0, 1, 5, 6, 1000} {
		got = append(got, backoff(retries)/time.Second)
	}
	if diff := cmp.Diff([]time.Duration{5, 10, 160, 300, 300}, got); diff != "" {
		t.Error(diff)
	}
}

func TestFailuresThatWouldRecurEndTheRunWithARemedy(t *testing.T) {
	t.Parallel()
	for reason, remedy := range map[string]string{
		"InvalidInput": "Mend the spec", "Unstable": "spec.solver.timeStep",
		"OutOfMemory": "spec.execution.resources", "StorageFailure": "spec.storage.size",
	} {
		f := apply(t)
		f.end(&f.awaitGang(1)[0], failed(reason))
		f.await(v1alpha1.PhaseFailed, reason)
		f.wantInMessage("the cause", remedy, "quickstart-results")
		f.awaitNoPods()
	}
}

func TestPendingShowsWhatHoldsAPodUp(t *testing.T) {
	f := apply(t)
	worker := &f.awaitGang(1)[1]
	for podReason, reason := range map[string]string{"SchedulingGated": "Queued", "Unschedulable": "Unschedulable"} {
		f.setPodStatus(worker, func(s *corev1.PodStatus) {
			s.Conditions = []corev1.PodCondition{{Type: corev1.PodScheduled, Status: "False", Reason: podReason, Message: "says " + podReason}}
		})
		f.await(v1alpha1.PhasePending, reason)
		f.wantInMessage(worker.Name, "says "+podReason)
		f.skip(time.Hour) // it holds no node, so the timeout does not run
		f.staysAtRest()
		f.await(v1alpha1.PhasePending, reason)
	}
	f.setPodStatus(worker, func(s *corev1.PodStatus) {
		*s = podIn(corev1.PodPending, corev1.ContainerState{Waiting: &corev1.ContainerStateWaiting{Reason: "ErrImagePull", Message: "not found"}}).Status
	})
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonStarting)
	f.wantInMessage("ErrImagePull: not found")
}

func TestAPartialGangIsFreedAndTriedAgain(t *testing.T) {
	f := apply(t, noRetries)
	pods := f.awaitGang(1)
	f.setPodStatus(&pods[1], func(s *corev1.PodStatus) {
		s.Conditions = []corev1.PodCondition{{Type: corev1.PodScheduled, Status: "False", Reason: "Unschedulable", Message: "Insufficient cpu"}}
	})
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonUnschedulable)
	f.schedule(&pods[0])
	f.skip(900 * time.Second)
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonStartTimeout)
	f.wantInMessage("Insufficient cpu")
	f.eventually("the leader's deletion", func() bool { return f.pods()[0].DeletionTimestamp != nil })
	f.remove(&pods[0])
	f.skip(2 * refusalPause)
	f.succeed(2)
}

func TestAGangOverQuotaKeepsNoPods(t *testing.T) {
	t.Parallel()
	f := apply(t, func(run *v1alpha1.InversionRun) {
		limit := corev1.ResourceList{corev1.ResourcePods: resource.MustParse("1")}
		quota := &corev1.ResourceQuota{ObjectMeta: metav1.ObjectMeta{Namespace: run.Namespace, Name: "one-pod"}, Spec: corev1.ResourceQuotaSpec{Hard: limit}}
		must(t, api.Create(t.Context(), quota))
		quota.Status = corev1.ResourceQuotaStatus{Hard: limit, Used: corev1.ResourceList{corev1.ResourcePods: resource.MustParse("0")}}
		must(t, api.Status().Update(t.Context(), quota))
	})
	status := f.await(v1alpha1.PhasePending, v1alpha1.ReasonRejected)
	f.wantInMessage("exceeded quota: one-pod")
	if status.NextAttemptTime == nil {
		t.Error("no further attempt is due")
	}
	f.awaitNoPods()
}
