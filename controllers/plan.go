package controllers

import (
	"cmp"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// plan is what the run needs as its spec now stands, or nil if that is not known.
func (p *pass) plan() *v1alpha1.Needs {
	plan := p.status.Plan
	if plan == nil || plan.Digest != p.planDigest() || plan.LayersOnly && p.hasOwnImage(p.run) {
		return nil
	}
	return &plan.Needs
}

func (p *pass) keepPlan(needs v1alpha1.Needs) {
	p.status.Plan = &v1alpha1.Plan{Needs: needs, Digest: p.planDigest()}
}

// fewestPods is the number that the pods are sized for, since each needs the most memory then.
func fewestPods(run *v1alpha1.InversionRun) int32 {
	return cmp.Or(run.Spec.Execution.MinPods, run.Spec.Execution.Pods)
}

// gangSize is the number of pods that have work by the latest plan, within the spec's limits.
func (p *pass) gangSize() int32 {
	execution, plan := &p.run.Spec.Execution, p.status.Plan
	if plan == nil {
		return execution.Pods
	}
	return max(min(plan.UsefulPods, execution.MaxPods), execution.Pods)
}

// planDigest changes with all that a plan depends on. The operator's image stands for the solver's version.
func (p *pass) planDigest() string {
	s := p.run.Spec
	s.Suspend, s.Storage = false, v1alpha1.Storage{}
	s.Execution = v1alpha1.Execution{Pods: fewestPods(p.run), RanksPerPod: s.Execution.RanksPerPod}
	return digest([]any{s, threadsPerRank(&p.run.Spec.Execution), p.Image})
}

// planWithoutFiles plans a spec that names no file. Of any other it checks only what no file can change,
// and leaves the rest to a planning pod. An error is a fault in the spec.
func (p *pass) planWithoutFiles() error {
	s := &p.run.Spec
	converted, fileField, err := spec.ConvertWithoutFiles(p.run)
	switch {
	case err != nil:
		return err
	case fileField != "" && s.Inputs == nil:
		return problem.Invalid(fileField, "names a file, so spec.inputs must say where the files are")
	case fileField != "" || s.InitialModel.FromRun != "" || converted.Site != nil:
		return nil
	}
	needs, err := spec.Needs(converted.Problem, &v1alpha1.Execution{Pods: fewestPods(p.run), RanksPerPod: s.Execution.RanksPerPod}, int(threadsPerRank(&s.Execution)))
	if err != nil {
		return err
	}
	if downloads(p.run) {
		return nil // only a pod can tell how much room the download takes
	}
	p.keepPlan(needs)
	return nil
}

// planning reports whether a planning pod is at work, in place of an attempt.
func (p *pass) planning() bool { return p.status.Planning != nil && p.status.Planning.Active }

// finishPlanning takes the plan from a planning pod that has succeeded.
func (p *pass) finishPlanning(needs v1alpha1.Needs) {
	p.keepPlan(needs)
	p.endAttempt(v1alpha1.PhasePending, v1alpha1.ReasonPlanning, "the plan is ready")
}

// What a planning pod asks for, unless the user names a memory request. It holds the inputs, and no mesh.
const (
	planningMemory = 256 * mebibyte
	planningCPUs   = 1
)

// planningExecution is the gang's, cut down to one small pod that can start alone.
func planningExecution(ofGang *v1alpha1.Execution) *v1alpha1.Execution {
	execution := ofGang.DeepCopy()
	execution.Pods, execution.RanksPerPod = 1, 1
	execution.SchedulerName = "" // a gang scheduler would wait for the other pods
	execution.Image = ""         // the run's own may be of a version that cannot report a plan
	for _, list := range []corev1.ResourceList{execution.Resources.Requests, execution.Resources.Limits} {
		if list.Cpu().CmpInt64(planningCPUs) > 0 {
			list[corev1.ResourceCPU] = *resource.NewQuantity(planningCPUs, resource.DecimalSI)
		}
	}
	return execution
}
