package controllers

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// followAttempt ends the active attempt or says how it stands. report is the running leader's, or nil.
func (p *pass) followAttempt(ctx context.Context, report *protocol.Report) error {
	pods, spareRuns := members(p.gangPods())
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
	case spareRuns && p.advanced && p.status.Iteration < p.status.PlannedIterations:
		p.conclude(verdict{reason: v1alpha1.ReasonResized, message: "restarting with the pods that have found a node"})
	case report != nil && report.Progress != nil && report.Progress.Reason == v1alpha1.ReasonStoreUnavailable:
		p.setPhase(v1alpha1.PhaseRunning, report.Progress.Reason, report.Progress.Message)
	case report != nil && report.Phase == v1alpha1.PhaseRunning:
		p.setPhase(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting, cmp.Or(activity(report), "all ranks have joined"))
	case p.status.Phase == v1alpha1.PhaseRunning, report == nil && !p.planning() && condition(pods[0], corev1.PodReady).Status == corev1.ConditionTrue:
		p.setPhase(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting, silentLeader)
		p.lookAgainAt(p.now.Add(p.ProgressInterval))
	default:
		p.explainWait(pods, report)
		if err := p.publishPeers(ctx, pods); err != nil {
			return err
		}
	}
	return p.publishCap(ctx, pods)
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
	gang, count := gangName(p.run, p.status.Attempt), p.gangSize()
	if p.planning() {
		gang, count = p.activeGang(), 1
	} else if p.fitsLayers() {
		count = 1
	}
	pods := make([]*corev1.Pod, count)
	for index := range pods {
		pods[index] = byName[podName(gang, index)]
	}
	return pods
}
