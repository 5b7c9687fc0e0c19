package controllers

import (
	"strconv"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// This plays Kueue's label and finalizer, and shows what the operator does for them. make e2e-long runs the real one.
func TestAGangTakesOverTheGroupOfALostOne(t *testing.T) {
	t.Run("the worker ends before it is deleted", func(t *testing.T) { takeOverGroup(t, true) })
	t.Run("the worker ends after it is deleted", func(t *testing.T) { takeOverGroup(t, false) })
}

// Kueue's webhook labels the leader as it is created, and only so does the operator learn of a default queue.
func TestAGangIsOnePodSetInADefaultQueue(t *testing.T) {
	t.Parallel()
	for _, queued := range []bool{false, true} {
		pods := apply(t, func(run *v1alpha1.InversionRun) {
			run.Spec.Execution.PodLabels = map[string]string{managedLabel: strconv.FormatBool(queued)}
		}).awaitGang(1)
		leader, worker := pods[0].Spec.Containers[0].Resources.Requests.Memory(), pods[1].Spec.Containers[0].Resources.Requests.Memory()
		if leader.Equal(*worker) != queued || pods[0].Annotations[roleAnnotation] != pods[1].Annotations[roleAnnotation] {
			t.Errorf("in a queue: %v; the leader has %v and %v, and the worker %v and %v", queued, leader, pods[0].Annotations, worker, pods[1].Annotations)
		}
	}
}

func takeOverGroup(t *testing.T, workerEndsFirst bool) {
	f := apply(t, func(run *v1alpha1.InversionRun) {
		run.Spec.Execution.QueueName, run.Spec.Execution.PodLabels = "team", map[string]string{managedLabel: "true"}
	})
	first := f.awaitGang(1)
	// Without it the API server drops at once a pod that has ended and is then deleted.
	finalizer := client.RawPatch(types.MergePatchType, []byte(`{"metadata": {"finalizers": ["`+managedLabel+`"]}}`))
	for i := range first {
		must(t, api.Patch(t.Context(), &first[i], finalizer))
		f.schedule(&first[i])
		f.start(&first[i])
	}
	phases := func(want ...corev1.PodPhase) func() bool {
		return func() bool {
			pods := f.pods()
			return len(pods) >= 2 && pods[0].Status.Phase == want[0] && pods[1].Status.Phase == want[1]
		}
	}
	endWorker := func() { f.setPodStatus(&first[1], func(s *corev1.PodStatus) { s.Phase = corev1.PodSucceeded }) }
	if workerEndsFirst {
		endWorker()
	}
	must(t, api.Delete(t.Context(), &first[0])) // its node never answers
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonDisrupted)
	f.eventually("the worker's deletion", func() bool { return f.pods()[1].DeletionTimestamp != nil })
	if !workerEndsFirst {
		endWorker()
	}
	f.eventually("the ended worker to be marked", phases(corev1.PodRunning, corev1.PodFailed))
	f.staysAtRest()
	f.skip(time.Minute)
	f.eventually("the lost leader to be marked", phases(corev1.PodFailed, corev1.PodFailed))
	f.eventually("the next gang", func() bool { return len(f.pods()) == 4 })
	for _, pod := range f.pods() {
		if pod.Labels[groupLabel] != gangName(f.run, 1) || !inOpenGroup(&pod) || pod.Annotations[roleAnnotation] != "gang" {
			t.Errorf("%s has %v and %v", pod.Name, pod.Labels, pod.Annotations)
		}
	}

	must(t, api.Delete(t.Context(), f.run))
	for _, pod := range f.pods() {
		f.eventually("the group to close", func() bool {
			var now corev1.Pod
			return f.get(pod.Name, &now) == nil && !inOpenGroup(&now) && now.Annotations[retriableAnnotation] == "false"
		})
	}
}
