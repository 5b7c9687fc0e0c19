package controllers

import (
	"context"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

// With minPods, a gang starts without the pods for which the scheduler finds no node. Those stay as spares, so that
// an autoscaler goes on looking for nodes.

// members is the gang with each spare replaced by a pod of which nothing is known. It also reports whether a spare has come to run.
func members(pods []*corev1.Pod) (members []*corev1.Pod, spareRuns bool) {
	members = slices.Clone(pods)
	if pods[0] == nil {
		return members, false
	}
	for word := range strings.FieldsSeq(pods[0].Annotations[sparesAnnotation]) {
		if index, err := strconv.Atoi(word); err == nil && index > 0 && index < len(pods) {
			members[index], spareRuns = &corev1.Pod{}, spareRuns || running(pods[index])
		}
	}
	return members, spareRuns
}

// publishPeers tells the leader where the workers are, through an annotation that it sees as a file.
// Names would need a Service, and DNS remembers for half a minute that a name did not exist.
func (p *pass) publishPeers(ctx context.Context, pods []*corev1.Pod) error {
	leader := pods[0]
	if len(pods) == 1 || leader.Annotations[peersAnnotation] != "" || address(leader) == "" {
		return nil
	}
	var addresses, spares []string
	for index, pod := range pods {
		switch {
		case address(pod) != "":
			addresses = append(addresses, address(pod))
		case condition(pod, corev1.PodScheduled).Reason == corev1.PodReasonUnschedulable:
			spares = append(spares, strconv.Itoa(index))
		default:
			return nil
		}
	}
	if len(addresses) < int(fewestPods(p.run)) {
		return nil
	}
	patch := client.MergeFrom(leader.DeepCopy())
	leader.Annotations[peersAnnotation], leader.Annotations[sparesAnnotation] = strings.Join(addresses, " "), strings.Join(spares, " ")
	return client.IgnoreNotFound(p.client.Patch(ctx, leader, patch))
}

// address prefers IPv4, which Open MPI needs between pods.
func address(pod *corev1.Pod) string {
	for _, ip := range pod.Status.PodIPs {
		if parsed, err := netip.ParseAddr(ip.IP); err == nil && parsed.Is4() {
			return ip.IP
		}
	}
	return pod.Status.PodIP
}
