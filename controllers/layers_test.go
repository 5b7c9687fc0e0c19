package controllers

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// fromRecords leaves all but the records and the pods to be derived.
func fromRecords(run *v1alpha1.InversionRun) {
	run.Spec = v1alpha1.InversionRunSpec{
		Observations: &v1alpha1.Observations{Records: []v1alpha1.Records{{Files: []v1alpha1.Path{"*.sgy"}}}},
		Inputs:       &v1alpha1.Inputs{ClaimName: "site"},
		Execution:    v1alpha1.Execution{Pods: 3, SchedulerName: "gangs"},
	}
}

func plannedLayers() protocol.Report {
	report := planned(gibibyte, 0)
	report.Needs.LayersOnly = true
	return report
}

func commandOf(pod *corev1.Pod) string { return strings.Join(pod.Spec.Containers[0].Command, " ") }

// awaitLayers returns the pod of an attempt that is for the layers alone.
func (f *fixture) awaitLayers(attempt int32) *corev1.Pod {
	f.Helper()
	f.eventually("the attempt", func() bool { return f.reread().Attempt == attempt })
	pods := f.pods()
	if len(pods) != 1 || pods[0].Spec.SchedulerName != corev1.DefaultSchedulerName {
		f.Fatalf("the layers have %d pods, or wait for a gang", len(pods))
	}
	if command := commandOf(&pods[0]); !strings.Contains(command, "--time-limit 0s") || strings.Contains(command, "-peers") {
		f.Errorf("the command is %s", command)
	}
	return &pods[0]
}

func TestARunThatEndsWithItsLayersHasOnePod(t *testing.T) {
	t.Parallel()
	f := apply(t, fromRecords)
	planning := f.awaitPlanning(1)
	if !slices.Contains(planning.Spec.Containers[0].Command, "--no-fit") {
		t.Errorf("the planning pod would fit the layers: %s", commandOf(planning))
	}
	f.end(planning, plannedLayers())
	f.remove(f.awaitLayers(1))
	pod := f.awaitLayers(2)
	f.start(pod).Store(&protocol.Report{Phase: v1alpha1.PhaseRunning})
	f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting)
	f.end(pod, protocol.Report{Phase: v1alpha1.PhaseSucceeded, Reason: v1alpha1.ReasonLayersSuffice})
	if s := f.await(v1alpha1.PhaseSucceeded, v1alpha1.ReasonLayersSuffice); s.Planning.Number != 1 || s.Disruptions != 1 {
		t.Errorf("the status is %+v", s)
	}
}

func TestTheGangIsPlannedFromTheLayersInTheFolder(t *testing.T) {
	t.Parallel()
	f := apply(t, fromRecords)
	f.end(f.awaitPlanning(1), plannedLayers())
	f.end(f.awaitLayers(1), failed(v1alpha1.ReasonLimitReached))
	planning := f.awaitPlanning(2)
	if !slices.Contains(claimsOf(planning), "quickstart-results") {
		t.Errorf("the second planning pod sees only %v", claimsOf(planning))
	}
	f.end(planning, planned(2*gibibyte-launchMemory, 0))
	leader := &f.awaitGang(2)[0]
	memory := leader.Spec.Containers[0].Resources.Requests.Memory()
	if memory.String() != "2Gi" || leader.Spec.SchedulerName != "gangs" || strings.Contains(commandOf(leader), "--time-limit") {
		t.Errorf("the leader has %v and the scheduler %s, and runs %s", memory, leader.Spec.SchedulerName, commandOf(leader))
	}
	if s := f.succeed(2); s.Retries != 0 || s.Disruptions != 0 {
		t.Errorf("the status is %+v", s)
	}
}

func TestTheGangGrowsToThePodsThatThePlanHasWorkFor(t *testing.T) {
	t.Parallel()
	for useful, want := range map[int32]int{0: 2, 3: 3, 9: 4} {
		t.Run(fmt.Sprint(useful), func(t *testing.T) {
			f := apply(t, fromRecords, func(run *v1alpha1.InversionRun) { run.Spec.Execution.Pods, run.Spec.Execution.MaxPods = 2, 4 })
			report := planned(gibibyte, 0)
			report.Needs.UsefulPods = useful
			f.end(f.awaitPlanning(1), report)
			f.eventually("the attempt", func() bool { return f.reread().Attempt == 1 })
			if f.staysAtRest(); len(f.pods()) != want || f.run.Status.Attempt != 1 {
				t.Errorf("attempt %d has %d pods, want %d", f.run.Status.Attempt, len(f.pods()), want)
			}
		})
	}
}

func TestALimitKeepsTheGangFromFollowingTheLayers(t *testing.T) {
	t.Parallel()
	f := apply(t, fromRecords, func(run *v1alpha1.InversionRun) { run.Spec.Execution.MaxCoreHours = new(0.5) })
	f.end(f.awaitPlanning(1), plannedLayers())
	f.endAfter(f.awaitLayers(1), time.Hour, failed(v1alpha1.ReasonLimitReached))
	f.await(v1alpha1.PhaseSuspended, v1alpha1.ReasonLimitReached)
	f.awaitNoPods()
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Execution.MaxCoreHours = nil })
	f.awaitPlanning(2)
}

func TestARunsOwnImageIsNotAskedToPauseAfterTheLayers(t *testing.T) {
	t.Parallel()
	f := apply(t, fromRecords)
	f.end(f.awaitPlanning(1), plannedLayers())
	f.awaitLayers(1)
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Execution.Image = "older" })
	planning := f.awaitPlanning(2)
	if slices.Contains(planning.Spec.Containers[0].Command, "--no-fit") {
		t.Errorf("the plan would be for the layers alone: %s", commandOf(planning))
	}
	f.end(planning, planned(gibibyte, 0))
	f.awaitGang(2)
}
