package v1alpha1

import (
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

// Execution describes the gang of pods. Every field can be changed during a run. Except for backoffLimit,
// startTimeoutSeconds and retry, a change restarts the gang from the last checkpoint.
//
// +kubebuilder:validation:XValidation:rule="!has(self.maxPods) || self.maxPods >= self.?pods.orValue(1)",message="maxPods may not be less than pods"
// +kubebuilder:validation:XValidation:rule="!has(self.minPods) || self.minPods <= self.?pods.orValue(1)",message="minPods may not exceed pods"
type Execution struct {
	// The number of pods. Their pods × ranksPerPod MPI ranks share out the shots first, and divide
	// a shot's mesh where that is faster or memory demands it.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1024
	// +kubebuilder:default=1
	// +optional
	Pods int32 `json:"pods,omitempty"`

	// The fewest pods to start with, if the scheduler finds no node for the rest. When one of those gets a node, the gang
	// restarts with it after the next iteration. The pods are sized for this number. Default: pods.
	// +kubebuilder:validation:Minimum=1
	// +optional
	MinPods int32 `json:"minPods,omitempty"`

	// The most pods. The gang grows from pods to as many as the plan has work for. It starts without those that find no node,
	// as with minPods. Default: pods.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=1024
	// +optional
	MaxPods int32 `json:"maxPods,omitempty"`

	// The MPI ranks in each pod. They share its CPU limit, or else its CPU request, equally as threads.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=256
	// +kubebuilder:default=1
	// +optional
	RanksPerPod int32 `json:"ranksPerPod,omitempty"`

	// The resources of each pod. Default: requests of one CPU per rank and of the memory that the plan needs.
	// +optional
	Resources Resources `json:"resources,omitzero"`

	// When the run is suspended, after the iteration under way and with its result so far written.
	// +optional
	Deadline *metav1.Time `json:"deadline,omitempty"`

	// The run is suspended likewise once status.coreHours reaches this.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	MaxCoreHours *float64 `json:"maxCoreHours,omitempty"`

	// Any text. Changing it tries a failed run again, and does nothing to any other.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	Retry string `json:"retry,omitempty"`

	// How many crashes and hangs are retried with no new checkpoint in between. Evictions, preemptions and lost nodes do not count.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1000
	// +kubebuilder:default=6
	// +optional
	BackoffLimit *int32 `json:"backoffLimit,omitempty"`

	// How long a gang may hold nodes without starting, from when its first pod is scheduled.
	// Its pods are then removed, and created again after a pause.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:default=900
	// +optional
	StartTimeoutSeconds int32 `json:"startTimeoutSeconds,omitempty"`

	// How long the solver may go without a time step before it counts as hung.
	// +kubebuilder:validation:Minimum=10
	// +kubebuilder:default=600
	// +optional
	HangTimeoutSeconds int32 `json:"hangTimeoutSeconds,omitempty"`

	// The solver's image. Default: the operator's own, which a planning pod always uses.
	// +kubebuilder:validation:MaxLength=1024
	// +optional
	Image string `json:"image,omitempty"`

	// Secrets in the run's namespace with which to pull the solver's image and the planning pod's.
	// +kubebuilder:validation:MaxItems=16
	// +listType=atomic
	// +optional
	ImagePullSecrets []corev1.LocalObjectReference `json:"imagePullSecrets,omitempty"`

	// The labels that a pod's node must have.
	// +optional
	NodeSelector map[string]string `json:"nodeSelector,omitempty"`

	// The taints that the pods tolerate. Unless given here, a pod leaves an unreachable node after 30 s.
	// +kubebuilder:validation:MaxItems=64
	// +listType=atomic
	// +optional
	Tolerations []corev1.Toleration `json:"tolerations,omitempty"`

	// The pods' affinity, as in a pod's spec.
	// +optional
	Affinity *corev1.Affinity `json:"affinity,omitempty"`

	// Where the first pod runs, such as on nodes that are not spot. Each field that is given replaces the one above.
	// +optional
	Leader *Placement `json:"leader,omitempty"`

	// Whether the workers must run in the first pod's zone, which needs nodes that name their zone. Otherwise they only prefer it.
	// Default: the operator's setting.
	// +optional
	RequireOneZone *bool `json:"requireOneZone,omitempty"`

	// The pods' priority class.
	// +kubebuilder:validation:MaxLength=253
	// +optional
	PriorityClassName string `json:"priorityClassName,omitempty"`

	// The scheduler that places the pods.
	// +kubebuilder:validation:MaxLength=253
	// +optional
	SchedulerName string `json:"schedulerName,omitempty"`

	// A Kueue LocalQueue, which admits each gang as one pod group.
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$`
	// +optional
	QueueName string `json:"queueName,omitempty"`

	// Labels for the pods. The run's own labels are not copied to them.
	// +kubebuilder:validation:MaxProperties=64
	// +optional
	PodLabels map[string]string `json:"podLabels,omitempty"`

	// Annotations for the pods. They override the defaults, which ask autoscalers not to disturb the pods.
	// +kubebuilder:validation:MaxProperties=64
	// +optional
	PodAnnotations map[string]string `json:"podAnnotations,omitempty"`

	// The user that the pods run as: any but root. Default: the image's.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	RunAsUser *int64 `json:"runAsUser,omitempty"`

	// The group that owns the volume. Runs that share a claim must agree on it. Default: the operator's setting.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	FSGroup *int64 `json:"fsGroup,omitempty"`
}

// Placement is where a pod may run.
type Placement struct {
	// The labels that its node must have.
	// +optional
	NodeSelector map[string]string `json:"nodeSelector,omitzero"`

	// The taints that it tolerates.
	// +kubebuilder:validation:MaxItems=64
	// +listType=atomic
	// +optional
	Tolerations []corev1.Toleration `json:"tolerations,omitzero"`
}

// Resources are those of a pod's one container.
type Resources struct {
	// What the scheduler sets aside. Without a CPU limit, the CPU request sets the number of threads.
	// +optional
	Requests corev1.ResourceList `json:"requests,omitempty"`

	// What the pod may not exceed. A CPU limit sets the number of threads.
	// +optional
	Limits corev1.ResourceList `json:"limits,omitempty"`
}
