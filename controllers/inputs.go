package controllers

import (
	"slices"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func downloads(run *v1alpha1.InversionRun) bool {
	return run.Spec.Inputs != nil && run.Spec.Inputs.URL != ""
}

// fileField names a field of the spec that refers to a file, if there is one.
func fileField(s *v1alpha1.InversionRunSpec) string {
	switch o := s.Observations; {
	case o != nil && len(o.Records) > 0:
		return "spec.observations.records"
	case o != nil && o.Synthetic != nil && o.Synthetic.Model.File != "":
		return "spec.observations.synthetic.model"
	case s.InitialModel.File != "":
		return "spec.initialModel"
	case slices.ContainsFunc(s.Pulses, func(p v1alpha1.Pulse) bool { return p.File != "" }):
		return "spec.pulses"
	}
	return ""
}
