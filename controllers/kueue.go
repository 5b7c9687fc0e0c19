package controllers

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// Kueue admits a group of pods as one Workload. A gang that replaces a like one after a fault joins its group, so the
// Workload keeps its quota or its place in the queue, and stays off if it was deactivated. Kueue keeps a group's ended
// pods until they are replaced, or the group is closed.
const (
	queueLabel   = "kueue.x-k8s.io/queue-name"
	groupLabel   = "kueue.x-k8s.io/pod-group-name"
	managedLabel = "kueue.x-k8s.io/managed" // Kueue sets it

	groupSizeAnnotation = "kueue.x-k8s.io/pod-group-total-count"
	roleAnnotation      = "kueue.x-k8s.io/role-hash"
	openAnnotation      = "kueue.x-k8s.io/pod-group-serving" // no pod's end frees quota
	retriableAnnotation = "kueue.x-k8s.io/retriable-in-group"
	shapeAnnotation     = "terrafwi.io/shape-digest"

	stoppedByKueue corev1.PodConditionType = "TerminationTarget"
)

// groupOutlives are the reasons for which a run waits for a like gang, and so keeps its quota.
var groupOutlives = []string{
	v1alpha1.ReasonDisrupted, v1alpha1.ReasonResized, v1alpha1.ReasonCrashed, v1alpha1.ReasonHung,
	v1alpha1.ReasonOutOfMemory, v1alpha1.ReasonStorageFailure,
}

// joinGroup marks a pod even if the run names no queue, since the namespace may have a default one.
func (g *gang) joinGroup(index int, labels, annotations map[string]string) {
	if g.execution.QueueName != "" {
		labels[queueLabel] = g.execution.QueueName
	}
	labels[groupLabel], annotations[groupSizeAnnotation] = g.group, fmt.Sprint(g.execution.Pods)
	if g.planning {
		annotations[retriableAnnotation] = "false"
		return
	}
	annotations[openAnnotation], annotations[shapeAnnotation] = "true", g.shape()
	switch { // each role gets a flavor of its own
	case g.execution.Leader == nil:
		annotations[roleAnnotation] = "gang"
	case index == 0:
		annotations[roleAnnotation] = "leader"
	default:
		annotations[roleAnnotation] = "worker"
	}
}

// workerMemory is in bytes. In a queue a worker asks for the leader's, so that Kueue gives them the same kind of node.
func (g *gang) workerMemory() int64 {
	if (g.queued || g.execution.QueueName != "") && g.execution.Leader == nil {
		return g.needs.LeaderMemoryBytes
	}
	return g.needs.WorkerMemoryBytes
}

// shape is the same for gangs that one Workload can stand for.
func (g *gang) shape() string {
	return digest([]any{g.run.UID, g.execution, g.needs, g.defaults().Architectures})
}

func inKueue(pod *corev1.Pod) bool { return pod.Labels[managedLabel] == "true" }

func inOpenGroup(pod *corev1.Pod) bool { return inKueue(pod) && pod.Annotations[openAnnotation] != "" }

// groupFor is that of the gang before, if it can be joined.
func (p *pass) groupFor(g *gang) string {
	for i := range p.pods {
		pod := &p.pods[i]
		sameRoles := g.execution.Leader != nil || pod.Annotations[roleAnnotation] == "gang" // release 0.1.0 gave two in a default queue
		if inOpenGroup(pod) && !g.planning && pod.Annotations[shapeAnnotation] == g.shape() && sameRoles && p.keepsGroup() {
			return pod.Labels[groupLabel]
		}
	}
	return g.name()
}

func (p *pass) keepsGroup() bool {
	return p.status.Phase == v1alpha1.PhasePending && slices.Contains(groupOutlives, p.status.Reason)
}

// wantsGroup reports whether a pod's group has the active gang, or awaits the next.
func (p *pass) wantsGroup(pod *corev1.Pod) bool {
	active := p.activeGang()
	if active == "" {
		return p.keepsGroup()
	}
	k := slices.IndexFunc(p.pods, func(member corev1.Pod) bool { return member.Labels[v1alpha1.LabelGang] == active })
	return k < 0 || p.pods[k].Labels[groupLabel] == pod.Labels[groupLabel] // the cache may not have the gang yet
}

// settleGroups closes the groups that are not wanted. It also marks as failed the deleted pods that Kueue would go on
// counting: their quota would never be free, and their replacements would be removed as surplus.
func (p *pass) settleGroups(ctx context.Context, wanted func(*corev1.Pod) bool) error {
	checkCurrent := sync.OnceValue(func() error { return p.checkCurrent(ctx) })
	for i := range p.pods {
		pod := &p.pods[i]
		if inOpenGroup(pod) && !wanted(pod) {
			if err := checkCurrent(); err != nil { // a stale run would not know the newest group
				return err
			}
			patch := client.MergeFrom(pod.DeepCopy())
			delete(pod.Annotations, openAnnotation)
			pod.Annotations[retriableAnnotation] = "false"
			if err := p.client.Patch(ctx, pod, patch); client.IgnoreNotFound(err) != nil {
				return err
			}
		}
		if !inKueue(pod) || pod.DeletionTimestamp == nil || pod.Status.Phase == corev1.PodFailed {
			continue
		}
		switch succeeded := pod.Status.Phase == corev1.PodSucceeded; {
		case succeeded && !inOpenGroup(pod):
		case !succeeded && condition(pod, corev1.PodScheduled).Status == corev1.ConditionTrue && p.now.Before(overdue(pod)):
			p.lookAgainAt(overdue(pod))
		default:
			patch := client.MergeFrom(pod.DeepCopy())
			pod.Status.Phase = corev1.PodFailed
			if err := p.client.Status().Patch(ctx, pod, patch); client.IgnoreNotFound(err) != nil {
				return err
			}
		}
	}
	return nil
}

// overdue is when a deleted pod that has not ended is taken to be on a lost node.
func overdue(pod *corev1.Pod) time.Time { return pod.DeletionTimestamp.Add(10 * time.Second) }
