// Package defaults is what the operator and the plugin alike put in place of what a user leaves out.
package defaults

import (
	"slices"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// SmallestClaim is in bytes. Several clouds' classes give no volume below 4 or 10 GiB.
const SmallestClaim int64 = 10 << 30

// Fill returns a copy of a run's choices, with the chart's for those that it leaves out.
func Fill(given *v1alpha1.Execution, chart v1alpha1.PodDefaults) *v1alpha1.Execution {
	execution := given.DeepCopy()
	if execution.NodeSelector == nil {
		execution.NodeSelector = chart.NodeSelector
	}
	if execution.Tolerations == nil {
		execution.Tolerations = slices.Clone(chart.Tolerations)
	}
	if execution.ImagePullSecrets == nil {
		execution.ImagePullSecrets = slices.Clone(chart.ImagePullSecrets)
	}
	return execution
}
