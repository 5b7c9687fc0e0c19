package controllers

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// followAttempt ends the active attempt or says how it stands. report is the running leader's, or nil.
func (p *pass) followAttempt(ctx context.Context, report *protocol.Report) error {
	pods := p.gangPods()
	if missing := slices.Index(pods, nil); missing >= 0 {
		key := client.ObjectKey{Namespace: p.run.Namespace, Name: podName(p.activeGang(), missing)}
		if err := p.uncached.Get(ctx, key, &corev1.Pod{}); !apierrors.IsNotFound(err) {
			p.lookAgainAt(p.now.Add(cacheLag))
			return err
		}
	}
	if v, ended := judge(pods); ended {
		if p.now.Before(v.notBefore) {
			p.lookAgainAt(v.notBefore)
		} else {
			p.conclude(v)
		}
		return nil
	}

	if running(pods[0]) {
		p.lookAgainAt(p.now.Add(p.ProgressInterval))
	}
	switch {
	case report != nil && report.Phase == v1alpha1.PhaseRunning:
		p.setPhase(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting, cmp.Or(activity(report), "all ranks have joined"))
	case p.status.Phase == v1alpha1.PhaseRunning:
		p.status.Message = silentLeader
		p.lookAgainAt(p.now.Add(p.ProgressInterval))
	default:
		p.explainWait(pods, report)
		return p.publishPeers(ctx, pods)
	}
	return nil
}

var silentLeader = fmt.Sprintf("the operator gets no answer from the first pod on port %d", protocol.ReportPort)

// activity is the solver's message, unless it is a parting one, which waits for the verdict.
func activity(report *protocol.Report) string {
	if report.Progress == nil || report.Progress.Phase != v1alpha1.PhaseRunning {
		return ""
	}
	return report.Progress.Message
}

// gangPods lists the planning pod, or else the latest attempt's pods by index, with nil for those that are missing.
func (p *pass) gangPods() []*corev1.Pod {
	byName := map[string]*corev1.Pod{}
	for i := range p.pods {
		byName[p.pods[i].Name] = &p.pods[i]
	}
	gang, count := gangName(p.run, p.status.Attempt), p.run.Spec.Execution.Pods
	if p.planning() {
		gang, count = p.activeGang(), 1
	}
	pods := make([]*corev1.Pod, count)
	for index := range pods {
		pods[index] = byName[podName(gang, index)]
	}
	return pods
}

// publishPeers tells the leader where the workers are, through an annotation that it sees as a file.
// Names would need a Service, and DNS remembers for half a minute that a name did not exist.
func (p *pass) publishPeers(ctx context.Context, pods []*corev1.Pod) error {
	leader := pods[0]
	if len(pods) == 1 || leader.Annotations[peersAnnotation] != "" {
		return nil
	}
	addresses := make([]string, len(pods))
	for index, pod := range pods {
		if addresses[index] = address(pod); addresses[index] == "" {
			return nil
		}
	}
	patch := client.MergeFrom(leader.DeepCopy())
	leader.Annotations[peersAnnotation] = strings.Join(addresses, " ")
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
