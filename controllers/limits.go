package controllers

import (
	"context"
	"fmt"
	"math"
	"path"
	"strconv"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// podCores is the CPUs that each pod of a gang sets aside.
func podCores(execution *v1alpha1.Execution) float64 {
	requests := resources(execution, 0).Requests
	return requests.Cpu().AsApproximateFloat64()
}

// countCoreHours adds the active gang's or planning pod's to those of the earlier ones. It counts afresh from the pods' own times, so it
// misses nothing while the operator is down. Three digits keep a long run's status from changing at every look.
func (p *pass) countCoreHours() {
	if p.activeGang() == "" || p.edited() { // an edit may have changed the CPUs
		return
	}
	used, execution := p.status.EarlierCoreHours, &p.run.Spec.Execution
	if p.planning() {
		execution = planningExecution(execution)
	}
	for _, pod := range p.gangPods() {
		start, end := time.Time{}, p.now
		if state := containerState(pod); state.Running != nil {
			start = state.Running.StartedAt.Time
		} else if state.Terminated != nil {
			start, end = state.Terminated.StartedAt.Time, state.Terminated.FinishedAt.Time
		}
		if !start.IsZero() {
			used += podCores(execution) * max(end.Sub(start).Hours(), 0)
		}
	}
	if p.exactCoreHours = max(used, p.status.CoreHours); used > p.status.CoreHours { // a pod that has gone takes its times along
		p.status.CoreHours, _ = strconv.ParseFloat(strconv.FormatFloat(used, 'g', 3, 64), 64)
	}
}

// estimateTimeLeft takes every planned iteration to last as long as this stage's.
func (p *pass) estimateTimeLeft() {
	p.status.SecondsLeft = 0
	if s := p.status; s.Phase == v1alpha1.PhaseRunning {
		s.SecondsLeft = int64(math.Ceil(s.SecondsPerIteration * float64(max(s.PlannedIterations-s.Iteration, 0))))
	}
}

// limitReached says which limit the run has reached, if any.
func (p *pass) limitReached() string {
	switch execution := &p.run.Spec.Execution; {
	case execution.Deadline != nil && !p.now.Before(execution.Deadline.Time):
		return "the deadline has passed; move or remove spec.execution.deadline to go on"
	case execution.MaxCoreHours != nil && p.status.CoreHours >= *execution.MaxCoreHours:
		return fmt.Sprintf("%.3g core-hours are used; raise spec.execution.maxCoreHours to go on", p.status.CoreHours)
	}
	return ""
}

// restsAtLimit suspends a run between attempts, if it has reached a limit. If its latest result is not yet written, it first gets one more gang for that.
func (p *pass) restsAtLimit() bool {
	cause, ended := p.limitReached(), p.status.EndedAttempt
	written := ended != nil && ended.Reason == v1alpha1.ReasonLimitReached
	if cause == "" || !written && p.status.Checkpoint != "" {
		return false
	}
	p.setPhase(v1alpha1.PhaseSuspended, v1alpha1.ReasonLimitReached, cause)
	return true
}

// timeFor is how long some pods take to use the core-hours that are left. It is false if there is no cap.
func timeFor(execution *v1alpha1.Execution, used float64, pods int) (time.Duration, bool) {
	cores := podCores(execution) * float64(pods)
	if execution.MaxCoreHours == nil || cores == 0 {
		return 0, false
	}
	return time.Duration(min(max(*execution.MaxCoreHours-used, 0)/cores, 1e6) * float64(time.Hour)), true
}

// limitFlags let the solver stop by itself, between iterations. The time limit is for an operator that goes down before
// it can publish the cap's time, and is never too short.
func (g *gang) limitFlags() (flags []string) {
	if g.needs.LayersOnly {
		return pauseAfterLayers
	}
	execution := &g.run.Spec.Execution
	if execution.Deadline != nil {
		flags = append(flags, "--deadline", execution.Deadline.UTC().Format(time.RFC3339))
	}
	if left, capped := timeFor(execution, g.run.Status.CoreHours, int(fewestPods(g.run))); capped {
		flags = append(flags, "--time-limit", fmt.Sprintf("%.0fs", math.Ceil(left.Seconds())), "--deadline-file", path.Join(peersFolder, capFile))
	}
	return flags
}

// publishCap tells the leader when the core-hours run out. That is known once the gang runs, since pods count from their own starts.
func (p *pass) publishCap(ctx context.Context, members []*corev1.Pod) error {
	leader, count := members[0], 0
	for _, pod := range members {
		if running(pod) {
			count++
		} else if pod.Name != "" { // or else it is a spare
			return nil
		}
	}
	left, capped := timeFor(&p.run.Spec.Execution, p.exactCoreHours, count)
	if !capped || p.planning() || p.edited() || leader.Annotations[capAnnotation] != "" {
		return nil
	}
	patch := client.MergeFrom(leader.DeepCopy())
	leader.Annotations[capAnnotation] = p.now.Add(left).UTC().Format(time.RFC3339Nano)
	return client.IgnoreNotFound(p.client.Patch(ctx, leader, patch))
}
