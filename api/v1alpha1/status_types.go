package v1alpha1

import (
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

// PhasePending is the phase of a run on a cluster whose ranks have not all joined, at first or after a restart.
const PhasePending Phase = "Pending"

// The labels of a run's pods.
const (
	LabelRun   = "terrafwi.io/run"   // the run's name; also on its claim
	LabelGang  = "terrafwi.io/gang"  // the same for all pods of one attempt
	LabelIndex = "terrafwi.io/index" // 0 for the pod with rank 0, whose log has the output of all ranks
)

// The conditions, as kstatus reads them. Reconciling and Stalled are present only while true.
const (
	ConditionReady       = "Ready"       // the run has succeeded
	ConditionReconciling = "Reconciling" // the run is pending or running
	ConditionStalled     = "Stalled"     // the run has failed, and stays so until its spec changes
)

// Why a run on a cluster is waiting.
const (
	ReasonWaitingForRun = "WaitingForRun" // the run in initialModel.fromRun has not succeeded
	ReasonPlanning      = "Planning"      // a pod that sees the spec's files is checking and sizing the run
	ReasonQueued        = "Queued"        // a scheduling gate, such as Kueue's, holds the pods
	ReasonUnschedulable = "Unschedulable" // the scheduler finds no node for a pod
	ReasonStarting      = "Starting"      // the pods are being placed, started and joined
	ReasonSuspended     = "Suspended"     // spec.suspend is true
)

// Why an attempt ended without ending the run. Only the last two use up retries.
const (
	ReasonDisrupted    = "Disrupted"    // a pod was deleted, evicted or preempted, or its node was lost
	ReasonSpecChanged  = "SpecChanged"  // the gang is replaced to follow an edit
	ReasonResized      = "Resized"      // the gang is replaced to take in more pods
	ReasonStartTimeout = "StartTimeout" // the gang held nodes for startTimeoutSeconds without starting
	ReasonRejected     = "Rejected"     // a quota, an admission policy or a node refused part of the gang
	ReasonCrashed      = "Crashed"      // a process ended unexpectedly
	ReasonHung         = "Hung"         // no time step for hangTimeoutSeconds
)

// The remaining reasons of a run on a cluster.
const (
	ReasonInverting            = "Inverting"            // all ranks have joined
	ReasonBackoffLimitExceeded = "BackoffLimitExceeded" // the run crashed or hung once too often
)

// InversionRunStatus is what a run is doing and how far it has come.
type InversionRunStatus struct {
	Progress `json:",inline"`

	// The generation of the spec that this status describes.
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// Ready is true once the run has succeeded, Reconciling while it is pending or running, and Stalled when it has failed.
	// +listType=map
	// +listMapKey=type
	// +optional
	Conditions []metav1.Condition `json:"conditions,omitempty"`

	// The volume claim that holds the run's folder.
	// +optional
	ClaimName string `json:"claimName,omitempty"`

	// The run's folder, if that is in a bucket.
	// +optional
	Bucket *BucketFolder `json:"bucket,omitempty"`

	// What the pods and the volume were sized for.
	// +optional
	Plan *Plan `json:"plan,omitempty"`

	// The latest pod that made a plan. Only a spec with files needs one.
	// +optional
	Planning *Planning `json:"planning,omitempty"`

	// The image of the latest attempt.
	// +optional
	Image string `json:"image,omitempty"`

	// The chart's defaults for pods, so that the plugin's can go where the run's do.
	// +optional
	PodDefaults PodDefaults `json:"podDefaults,omitzero"`

	// The mean time of the current stage's iterations, in seconds.
	// +optional
	SecondsPerIteration float64 `json:"secondsPerIteration,omitempty"`

	// The time until the last planned iteration, at that pace. Stages may end sooner.
	// +optional
	SecondsLeft int64 `json:"secondsLeft,omitempty"`

	// The CPUs that the run's pods have requested, planning pods too, times the hours for which they ran.
	// +optional
	CoreHours float64 `json:"coreHours,omitempty"`

	// The part of coreHours that is of attempts and planning pods that have ended.
	// +optional
	EarlierCoreHours float64 `json:"earlierCoreHours,omitempty"`

	// The number of the latest gang of pods, counted from 1.
	// +optional
	Attempt int32 `json:"attempt,omitempty"`

	// The latest attempt that has ended.
	// +optional
	EndedAttempt *EndedAttempt `json:"endedAttempt,omitempty"`

	// The crashes and hangs that were retried. Editing a failed run resets it.
	// +optional
	Retries int32 `json:"retries,omitempty"`

	// Those of the retries that a new checkpoint has followed. They no longer count against execution.backoffLimit.
	// +optional
	RetriesOvercome int32 `json:"retriesOvercome,omitempty"`

	// The attempts lost to deletions, evictions, preemptions and lost nodes.
	// +optional
	Disruptions int32 `json:"disruptions,omitempty"`

	// When the next attempt is due, while the run is backing off.
	// +optional
	NextAttemptTime *metav1.Time `json:"nextAttemptTime,omitempty"`

	// When the first attempt was created.
	// +optional
	StartTime *metav1.Time `json:"startTime,omitempty"`

	// When the run succeeded or failed.
	// +optional
	CompletionTime *metav1.Time `json:"completionTime,omitempty"`

	// A digest of the parts of the spec that pods follow. An edit that changes it restarts them.
	// +optional
	SpecDigest string `json:"specDigest,omitempty"`

	// A digest of the stages that the run has completed. When spec.continuation differs, the run continues.
	// +optional
	CompletedStagesDigest string `json:"completedStagesDigest,omitempty"`
}

// BucketFolder is a run's folder in a bucket.
type BucketFolder struct {
	// The folder's URL.
	URL string `json:"url"`

	// Where it is: spec.objectStore, or the operator's setting.
	Store ObjectStore `json:"store"`
}

// PodDefaults stand in for the fields of spec.execution of the same names.
type PodDefaults struct {
	// The labels that a pod's node must have.
	// +optional
	NodeSelector map[string]string `json:"nodeSelector,omitempty"`

	// The taints that a pod tolerates.
	// +listType=atomic
	// +optional
	Tolerations []corev1.Toleration `json:"tolerations,omitempty"`

	// Secrets with which to pull its image.
	// +listType=atomic
	// +optional
	ImagePullSecrets []corev1.LocalObjectReference `json:"imagePullSecrets,omitempty"`
}

// Needs is what a run takes on a cluster.
type Needs struct {
	// The peak memory of the first pod's ranks.
	LeaderMemoryBytes int64 `json:"leaderMemoryBytes"`

	// The peak memory of any other pod's ranks.
	WorkerMemoryBytes int64 `json:"workerMemoryBytes"`

	// The most that the run's folder holds, with any download and without the logs.
	DiskBytes int64 `json:"diskBytes"`

	// The pods whose cores would each have a solve of their own. execution.maxPods lets the gang grow to that.
	// +optional
	UsefulPods int32 `json:"usefulPods,omitempty"`

	// True if this is only what one pod needs to fit layers to the records. If they call for a 3D inversion, that gets a new plan.
	// +optional
	LayersOnly bool `json:"layersOnly,omitempty"`
}

// Plan is what a run needs with one version of its spec.
type Plan struct {
	Needs `json:",inline"`

	// A digest of what the plan was made from. When that differs, the next gang gets a new plan.
	Digest string `json:"digest"`
}

// Planning identifies a pod that reads the spec's files and reports the plan.
type Planning struct {
	// The pod's number, counted from 1.
	Number int32 `json:"number"`

	// True until the pod has ended.
	// +optional
	Active bool `json:"active,omitempty"`
}

// EndedAttempt says how a gang of pods ended.
type EndedAttempt struct {
	// The attempt's number. Its log is logs/attempt-NUMBER.log in the run's folder.
	Number int32 `json:"number"`

	// Why it ended, in one word.
	Reason string `json:"reason"`

	// Why it ended, in full.
	// +optional
	Message string `json:"message,omitempty"`
}
