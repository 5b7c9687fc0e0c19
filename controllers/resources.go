package controllers

import (
	"maps"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

const (
	mebibyte = 1 << 20
	gibibyte = 1 << 30

	launchMemory = 64 * mebibyte // the launcher and Open MPI's daemon, beside the solver
)

// resources fills in the requests that the user left out. A CPU limit is taken as the request,
// since it sets the threads. The memory request is the plan's, as far as a limit allows.
func resources(execution *v1alpha1.Execution, plannedMemory int64) corev1.ResourceRequirements {
	limits := execution.Resources.Limits
	requests := corev1.ResourceList{
		corev1.ResourceCPU:    *resource.NewQuantity(int64(execution.RanksPerPod), resource.DecimalSI),
		corev1.ResourceMemory: *roundUp(plannedMemory+launchMemory, mebibyte),
	}
	if limit, given := limits[corev1.ResourceCPU]; given {
		requests[corev1.ResourceCPU] = limit
	}
	if limit, given := limits[corev1.ResourceMemory]; given && limit.Cmp(*requests.Memory()) < 0 {
		requests[corev1.ResourceMemory] = limit
	}
	maps.Copy(requests, execution.Resources.Requests)
	return corev1.ResourceRequirements{Requests: requests, Limits: limits}
}

// threadsPerRank follows the pod's CPUs. Left to itself, a solver with no limit would take the whole node's.
func threadsPerRank(execution *v1alpha1.Execution) int64 {
	cpus, given := execution.Resources.Limits[corev1.ResourceCPU]
	if !given {
		cpus = execution.Resources.Requests[corev1.ResourceCPU]
	}
	return max(1, cpus.MilliValue()/1000/int64(execution.RanksPerPod))
}

func roundUp(bytes, unit int64) *resource.Quantity {
	return resource.NewQuantity(max(1, (bytes+unit-1)/unit)*unit, resource.BinarySI)
}
