//go:build e2e && long

package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// The queue has room for one gang.
func TestKueue(t *testing.T) {
	const queues = "test/e2e/testdata/queues.yaml"
	kubectl(t, "apply", "-f", queues)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(kubectl(t, "get", "workloads", "-o", "yaml"))
		}
		kubectl(t, "delete", "-f", queues, "--timeout=3m")
	})
	team := func(s *v1alpha1.InversionRunSpec) { s.Execution.QueueName = "team" }
	queued := func(r *run) {
		r.Helper()
		r.await("its turn to be awaited", func() bool { return r.status.Reason == v1alpha1.ReasonQueued })
		r.wantInMessage("Kueue")
	}
	runsAgain := func(r *run, attempt int32) {
		r.Helper()
		before := r.status.Iteration
		r.await("more iterations", func() bool {
			return r.status.Attempt >= attempt && r.status.Phase == v1alpha1.PhaseRunning && r.status.Iteration > before
		})
	}
	workload := func(name, path string) string {
		return kubectl(t, "get", "workload", name, "--ignore-not-found", "-o", "jsonpath={"+path+"}")
	}
	quotaIsFree := func() bool {
		return kubectl(t, "get", "clusterqueue", "cluster", "-o", "jsonpath={.status.reservingWorkloads} {.status.pendingWorkloads}") == "0 0"
	}

	t.Log("a gang is admitted as one pod set, and one that names no queue waits in the default queue")
	first := applySmall(t, "queued-first", team, iterations(1000))
	pods := first.awaitMidway()
	group := pods[0].Labels["kueue.x-k8s.io/pod-group-name"]
	uid := workload(group, ".metadata.uid")
	if counts := workload(group, ".spec.podSets[*].count"); counts != "2" {
		t.Errorf("the pod sets have %s pods", counts)
	}
	second := applySmall(t, "queued-second")
	queued(second)
	waiting := kubectl(t, "get", "pod", "-l", v1alpha1.LabelRun+"="+second.name, "-o", `jsonpath={.items[0].metadata.labels.kueue\.x-k8s\.io/pod-group-name}`)
	second.await("one pod set in the default queue", func() bool { return workload(waiting, ".spec.podSets[*].count") == "2" })

	t.Log("after a lost pod the gang keeps its quota")
	must(t, api.Delete(t.Context(), &pods[1]))
	runsAgain(first, 2)
	queued(second)

	t.Log("it is preempted, and readmitted ahead of the younger one")
	urgent := applySmall(t, "queued-urgent", team, iterations(2), func(s *v1alpha1.InversionRunSpec) {
		s.Execution.PodLabels = map[string]string{"kueue.x-k8s.io/priority-class": "urgent"}
	})
	queued(first)
	if ended := first.status.EndedAttempt; ended.Reason != v1alpha1.ReasonDisrupted || !strings.Contains(ended.Message, "Preempted") {
		t.Errorf("its attempt ended with %+v", ended)
	}
	urgent.awaitPhase(v1alpha1.PhaseSucceeded)
	runsAgain(first, 3)
	queued(second)

	t.Log("it stays off while it is deactivated")
	kubectl(t, "patch", "workload", group, "--type=merge", "-p", `{"spec": {"active": false}}`)
	queued(first)
	second.wantUninterruptedResult(exactly)
	second.awaitNoPods()
	time.Sleep(10 * time.Second)
	queued(first)
	kubectl(t, "patch", "workload", group, "--type=merge", "-p", `{"spec": {"active": true}}`)
	runsAgain(first, 4)

	t.Run("a lost node's quota serves the next gang, and is free when the run is suspended", func(t *testing.T) {
		first.T = t
		defer cutOff(t)()
		runsAgain(first, 5)
		first.wantCounts(5, 4, 0)
		if workload(group, ".metadata.uid") != uid {
			t.Error("the Workload was replaced")
		}
		first.patch(`{"suspend": true}`)
		eventually(t, "the quota to be free", quotaIsFree)
	})
	first.T = t
	first.awaitNoPods()

	t.Log("deleting a run frees its quota and its pods")
	first.patch(`{"suspend": false}`)
	runsAgain(first, 6)
	kubectl(t, "delete", "irun", first.name)
	first.awaitNoPods()
	eventually(t, "the quota to be free", quotaIsFree)
}
