package controllers

import "github.com/terrafwi/terrafwi/api/v1alpha1"

// The layers of a model from the records decide whether there is a 3D inversion, and its size. So the first plan is for
// the layers alone, and the attempts that fit them have one pod. Most runs end there. Any other pauses before its first
// stage, and a second plan sizes the gang from the layers in its folder.

// pauseAfterLayers are the solver's flags for that. A time limit is first looked at once the layers are found.
var pauseAfterLayers = []string{"--time-limit", "0s"}

// hasOwnImage is true if the run's solver may be of a release that cannot pause there. Its first plan must then be for the whole run.
func (o Options) hasOwnImage(run *v1alpha1.InversionRun) bool {
	image := run.Spec.Execution.Image
	return image != "" && image != o.Image
}

// fitsLayers is true if the latest attempt was started for the layers alone, even if its plan is now out of date.
func (p *pass) fitsLayers() bool { return p.status.Plan != nil && p.status.Plan.LayersOnly }

// layersExecution is the gang's, cut down to its leader.
func layersExecution(ofGang *v1alpha1.Execution) *v1alpha1.Execution {
	execution := ofGang.DeepCopy()
	execution.Pods = 1
	if ofGang.Pods > 1 {
		execution.SchedulerName = "" // a gang scheduler would wait for the other pods
	}
	return execution
}

// planStages ends an attempt that has paused after the layers.
func (p *pass) planStages() {
	p.status.Plan = nil
	p.endAttempt(v1alpha1.PhasePending, v1alpha1.ReasonPlanning, "the layers are found, and a 3D inversion follows")
	p.restsAtLimit()
}
