package controllers

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	corev1 "k8s.io/api/core/v1"
	eventsv1 "k8s.io/api/events/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/metrics"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func TestARunFromApplyToSuccess(t *testing.T) {
	t.Parallel()
	f := apply(t)
	pods := f.awaitGang(1)
	report := f.start(&pods[0])
	f.start(&pods[1])
	f.eventually("the peers' addresses", func() bool {
		return f.pods()[0].Annotations[peersAnnotation] == pods[0].Status.PodIP+" "+pods[1].Status.PodIP
	})
	f.eventually("the leader's word", func() bool { return f.reread().Message == "waiting for the ranks" })
	if phase := f.run.Status.Phase; phase != v1alpha1.PhasePending {
		t.Errorf("%s before the ranks have joined", phase)
	}

	for _, iteration := range []int32{1, 4} {
		report.Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: progressAt(iteration)})
		want := *progressAt(iteration)
		want.Reason = v1alpha1.ReasonInverting
		f.eventually("the progress", func() bool { return cmp.Equal(want, f.reread().Progress) })
	}
	f.staysAtRest()
	f.eventually("the metrics", func() bool { return f.gauge("terrafwi_run_misfit") == 0.25 && f.gauge("terrafwi_run_iteration") == 4 })

	report.Store(nil)
	f.eventually("the silence to be admitted", func() bool { return f.reread().Message == silentLeader })

	if status := f.succeed(1); status.Iteration != 60 || status.ClaimName != "quickstart-results" || status.CompletionTime == nil {
		t.Errorf("the status is %+v", status)
	}
	f.awaitNoPods()
	f.staysAtRest()
	f.awaitEvents("Starting", "Inverting", "StageFinished", "Succeeded")

	must(t, api.Delete(t.Context(), f.run))
	f.eventually("the series to go", func() bool { return f.gauge("terrafwi_run_iteration") == -1 })
}

// gauge is -1 if the run has no such series.
func (f *fixture) gauge(name string) float64 {
	families, err := metrics.Registry.Gather()
	must(f.T, err)
	for _, family := range families {
		for _, series := range family.GetMetric() {
			for _, label := range series.GetLabel() {
				if family.GetName() == name && label.GetValue() == f.run.Namespace {
					return series.GetGauge().GetValue()
				}
			}
		}
	}
	return -1
}

func (f *fixture) awaitEvents(reasons ...string) {
	f.Helper()
	for _, reason := range reasons {
		f.eventually("the event "+reason, func() bool {
			var events eventsv1.EventList
			must(f.T, api.List(f.Context(), &events, client.InNamespace(f.run.Namespace)))
			return slices.ContainsFunc(events.Items, func(e eventsv1.Event) bool { return e.Reason == reason })
		})
	}
}

func TestSuspendThenResumeOnMorePods(t *testing.T) {
	t.Parallel()
	f := apply(t)
	f.start(&f.awaitGang(1)[0]).Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: progressAt(5)})
	f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting)
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Suspend = true })
	f.await(v1alpha1.PhaseSuspended, v1alpha1.ReasonSuspended)
	f.awaitNoPods()
	f.staysAtRest()

	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Suspend, run.Spec.Execution.Pods = false, 3 })
	f.start(&f.awaitGang(2)[0]).Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: &v1alpha1.Progress{}})
	status := f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting)
	if status.Iteration != 5 || status.Retries != 0 || status.Disruptions != 0 {
		t.Errorf("the status is %+v", status)
	}
}

func TestOnlyEditsThatThePodsMustFollowRestartThem(t *testing.T) {
	t.Parallel()
	f := apply(t)
	f.awaitGang(1)
	f.edit(func(run *v1alpha1.InversionRun) {
		run.Spec.Execution.BackoffLimit, run.Spec.Storage.DeletionPolicy = new(int32(9)), v1alpha1.DeletionPolicyDelete
	})
	if status := f.await(v1alpha1.PhasePending, v1alpha1.ReasonStarting); status.EndedAttempt != nil {
		t.Errorf("the gang was ended: %+v", status.EndedAttempt)
	}
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Execution.Pods = 1 })
	f.awaitGang(2)
	if status := f.run.Status; status.EndedAttempt.Reason != v1alpha1.ReasonSpecChanged || status.Disruptions != 0 {
		t.Errorf("the status is %+v", status)
	}
}

func TestOnlyNewWorkContinuesASuccessfulRun(t *testing.T) {
	t.Parallel()
	f := apply(t)
	f.succeed(1)
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Execution.Pods = 3 })
	f.await(v1alpha1.PhaseSucceeded, v1alpha1.ReasonIterationsSpent)
	f.awaitNoPods()
	f.edit(moreIterations)
	if f.awaitGang(2); f.run.Status.CompletionTime != nil {
		t.Error("a continued run has a completion time")
	}
	f.succeed(2)
	f.edit(anotherStage)
	f.succeed(3)
}

func moreIterations(run *v1alpha1.InversionRun) {
	*run.Spec.Continuation[len(run.Spec.Continuation)-1].Iterations += 10
}

func anotherStage(run *v1alpha1.InversionRun) {
	run.Spec.Continuation = append(run.Spec.Continuation, run.Spec.Continuation[0])
}

func TestARunWaitsForTheRunItStartsFrom(t *testing.T) {
	t.Parallel()
	f := apply(t, func(run *v1alpha1.InversionRun) { run.Spec.InitialModel = v1alpha1.Model{FromRun: "coarse"} })
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonWaitingForRun)
	f.wantInMessage("coarse does not exist")
	source := apply(t, func(run *v1alpha1.InversionRun) { run.Namespace, run.Name = f.run.Namespace, "coarse" })
	f.eventually("the source to be seen", func() bool { return f.reread().Message == "spec.initialModel.fromRun: the run coarse has not finished" })
	f.awaitNoPods()
	source.succeed(1)

	planning := f.awaitPlanning(1)
	if diff := cmp.Diff([]string{"coarse-results"}, claimsOf(planning)); diff != "" {
		t.Error(diff)
	}
	f.end(planning, planned(gibibyte, 0))
	pods := f.awaitGang(1)
	if diff := cmp.Diff([]string{"quickstart-results", "coarse-results"}, claimsOf(&pods[0])); diff != "" {
		t.Error(diff)
	}
	f.start(&pods[0]).Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: progressAt(1)})
	f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting)

	// With a checkpoint of its own, it no longer needs the source.
	must(t, api.Delete(t.Context(), source.run))
	f.remove(&pods[1])
	if diff := cmp.Diff([]string{"quickstart-results"}, claimsOf(&f.awaitGang(2)[0])); diff != "" {
		t.Error(diff)
	}
}

func claimsOf(pod *corev1.Pod) []string {
	var claims []string
	for _, volume := range pod.Spec.Volumes {
		if volume.PersistentVolumeClaim != nil {
			claims = append(claims, volume.PersistentVolumeClaim.ClaimName)
		}
	}
	return claims
}

func TestAGangIsAdoptedWhenItsRecordWasLost(t *testing.T) {
	t.Parallel()
	f := apply(t)
	before := f.awaitGang(1)
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonStarting)
	f.run.Status = v1alpha1.InversionRunStatus{}
	must(t, api.Status().Update(t.Context(), f.run))
	if after := f.awaitGang(1); after[0].UID != before[0].UID || after[1].UID != before[1].UID {
		t.Error("the pods were replaced")
	}
}
