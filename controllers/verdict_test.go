package controllers

import (
	"math/rand"
	"testing"
	"testing/quick"

	"github.com/google/go-cmp/cmp"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func TestJudge(t *testing.T) {
	crashed, done := reportingPod(failed("Crashed")), reportingPod(protocol.Report{Phase: "Succeeded"})
	preempted, deleted, withSidecar := runningPod(), runningPod(), reportingPod(success)
	preempted.Status.Conditions = []corev1.PodCondition{{Type: corev1.DisruptionTarget, Status: "True", Reason: "PreemptionByScheduler", Message: "for another"}}
	deleted.DeletionTimestamp = new(metav1.Now())
	withSidecar.Status.Phase = corev1.PodRunning
	withSidecar.Status.ContainerStatuses = append([]corev1.ContainerStatus{{Name: "proxy"}}, withSidecar.Status.ContainerStatuses...)
	turnedAway := func(reason string) *corev1.Pod {
		return &corev1.Pod{Status: corev1.PodStatus{Phase: corev1.PodFailed, Reason: reason, Message: "no room"}}
	}

	type outcome struct {
		Reason, Message string
		Waits           bool
	}
	for name, c := range map[string]struct {
		leader, worker *corev1.Pod
		want           outcome
	}{
		"both run":                        {runningPod(), runningPod(), outcome{}},
		"the worker ends first":           {runningPod(), done, outcome{}},
		"success outweighs a lost worker": {reportingPod(success), nil, outcome{"IterationsSpent", "done", false}},
		"a sidecar lives on":              {withSidecar, done, outcome{"IterationsSpent", "done", false}},
		"the leader is gone":              {nil, done, outcome{"Disrupted", "pod 0: deleted", false}},
		"a deletion explains a crash":     {crashed, deleted, outcome{"Disrupted", "pod 1: deleted", false}},
		"preemption explains a crash":     {crashed, preempted, outcome{"Disrupted", "pod 1: PreemptionByScheduler: for another", false}},
		"the leader's node is silent":     {runningPod(), reportingPod(failed("Disrupted")), outcome{"Disrupted", "pod 1: the cause", false}},
		"a node restarted":                {crashed, killedPod("Unknown"), outcome{"Disrupted", "pod 1: its node restarted", false}},
		"a kubelet has no room":           {runningPod(), turnedAway("OutOfcpu"), outcome{"Rejected", "pod 1: OutOfcpu: no room", false}},
		"a pod outgrew its disk":          {turnedAway("Evicted"), done, outcome{"Crashed", "pod 0: no room", false}},
		"a worker's kill explains a crash": {
			crashed, killedPod("OOMKilled"), outcome{"OutOfMemory", "pod 1: the kernel killed a process for lack of memory", false},
		},
		"bad input does not wait":        {reportingPod(failed("InvalidInput")), runningPod(), outcome{"InvalidInput", "the cause", false}},
		"a crash waits for the others":   {crashed, runningPod(), outcome{"Crashed", "the cause", true}},
		"a crash with nobody left":       {crashed, done, outcome{"Crashed", "the cause", false}},
		"a launcher killed with no word": {killedPod("Error"), done, outcome{"Crashed", "pod 0: exit code 137 (Error)", false}},
	} {
		v, ended := judge([]*corev1.Pod{c.leader, c.worker})
		if diff := cmp.Diff(c.want, outcome{v.reason, v.message, !v.notBefore.IsZero()}); diff != "" || ended != (c.want.Reason != "") {
			t.Errorf("%s: ended is %v\n%s", name, ended, diff)
		}
	}
}

func TestALostPodExplainsWhateverTheOthersSay(t *testing.T) {
	explains := func(states []uint8, lost uint8) bool {
		pods := []*corev1.Pod{runningPod()}
		for _, state := range states {
			pods = append(pods, reportingPod(failed(causes[1+int(state)%(len(causes)-1)])))
		}
		pods[int(lost)%len(pods)] = nil
		v, ended := judge(pods)
		return ended && v.reason == "Disrupted"
	}
	must(t, quick.Check(explains, &quick.Config{Rand: rand.New(rand.NewSource(1))}))
}
