package controllers

import (
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// This plays Kueue's label, and shows what the operator does for it. make e2e-long runs the real one.
func TestAGangTakesOverTheGroupOfALostOne(t *testing.T) {
	f := apply(t, func(run *v1alpha1.InversionRun) {
		run.Spec.Execution.QueueName, run.Spec.Execution.PodLabels = "team", map[string]string{managedLabel: "true"}
	})
	first := f.awaitGang(1)
	for i := range first {
		f.schedule(&first[i])
		f.start(&first[i])
	}
	phases := func(want ...corev1.PodPhase) func() bool {
		return func() bool {
			pods := f.pods()
			return len(pods) >= 2 && pods[0].Status.Phase == want[0] && pods[1].Status.Phase == want[1]
		}
	}
	must(t, api.Delete(t.Context(), &first[0])) // its node never answers
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonDisrupted)
	f.setPodStatus(&first[1], func(s *corev1.PodStatus) { s.Phase = corev1.PodSucceeded })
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
