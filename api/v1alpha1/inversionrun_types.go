package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// InversionRun images the ground by 3D elastic full-waveform inversion.
// Edits that would invalidate its checkpoints are rejected, unless it failed before it wrote any.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=irun
// +kubebuilder:metadata:annotations="helm.sh/resource-policy=keep"
// +kubebuilder:printcolumn:name="Phase",type=string,JSONPath=`.status.phase`
// +kubebuilder:printcolumn:name="Stage",type=integer,JSONPath=`.status.stage`
// +kubebuilder:printcolumn:name="Iteration",type=integer,JSONPath=`.status.iteration`
// +kubebuilder:printcolumn:name="Misfit",type=number,JSONPath=`.status.misfit`
// +kubebuilder:printcolumn:name="Reason",type=string,JSONPath=`.status.reason`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
// +kubebuilder:printcolumn:name="Attempt",type=integer,JSONPath=`.status.attempt`,priority=1
// +kubebuilder:printcolumn:name="Message",type=string,JSONPath=`.status.message`,priority=1
// +kubebuilder:validation:XValidation:rule="!has(self.metadata.name) || size(self.metadata.name) <= 63",message="metadata.name may have at most 63 characters, since it labels the run's pods"
// +kubebuilder:validation:XValidation:rule="!has(self.spec.initialModel.fromRun) || !has(self.metadata.name) || self.spec.initialModel.fromRun != self.metadata.name",message="a run cannot start from itself",fieldPath=".spec.initialModel.fromRun"
// +kubebuilder:validation:XValidation:rule="self.spec.domain == oldSelf.spec.domain || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="cannot be changed, since that would invalidate the checkpoints; create a new run, with initialModel.fromRun to start from this one's result",fieldPath=".spec.domain"
// +kubebuilder:validation:XValidation:rule="self.spec.initialModel == oldSelf.spec.initialModel || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="cannot be changed, since that would invalidate the checkpoints; create a new run, with initialModel.fromRun to start from this one's result",fieldPath=".spec.initialModel"
// +kubebuilder:validation:XValidation:rule="(has(self.spec.receivers) ? has(oldSelf.spec.receivers) && self.spec.receivers == oldSelf.spec.receivers : !has(oldSelf.spec.receivers)) || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="cannot be changed, since that would invalidate the checkpoints; create a new run, with initialModel.fromRun to start from this one's result",fieldPath=".spec.receivers"
// +kubebuilder:validation:XValidation:rule="(has(self.spec.shots) ? has(oldSelf.spec.shots) && self.spec.shots == oldSelf.spec.shots && self.spec.shots.map(s, s.name) == oldSelf.spec.shots.map(s, s.name) : !has(oldSelf.spec.shots)) || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="cannot be changed, since that would invalidate the checkpoints; create a new run, with initialModel.fromRun to start from this one's result",fieldPath=".spec.shots"
// +kubebuilder:validation:XValidation:rule="(has(self.spec.observations) ? has(oldSelf.spec.observations) && self.spec.observations == oldSelf.spec.observations : !has(oldSelf.spec.observations)) || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="cannot be changed, since that would invalidate the checkpoints; create a new run, with initialModel.fromRun to start from this one's result",fieldPath=".spec.observations"
// +kubebuilder:validation:XValidation:rule="(has(self.spec.regularization) ? has(oldSelf.spec.regularization) && self.spec.regularization == oldSelf.spec.regularization : !has(oldSelf.spec.regularization)) || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="cannot be changed, since that would invalidate the checkpoints; create a new run, with initialModel.fromRun to start from this one's result",fieldPath=".spec.regularization"
// +kubebuilder:validation:XValidation:rule="(has(self.spec.attenuation) ? has(oldSelf.spec.attenuation) && self.spec.attenuation == oldSelf.spec.attenuation : !has(oldSelf.spec.attenuation)) || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="cannot be changed, since that would invalidate the checkpoints; create a new run, with initialModel.fromRun to start from this one's result",fieldPath=".spec.attenuation"
// +kubebuilder:validation:XValidation:rule="self.spec.optimizer == oldSelf.spec.optimizer || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="cannot be changed, since that would invalidate the checkpoints; create a new run, with initialModel.fromRun to start from this one's result",fieldPath=".spec.optimizer"
// +kubebuilder:validation:XValidation:rule="oldSelf.spec.pulses.all(p, p in self.spec.pulses) || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="pulses can be added but not changed or removed, since that would invalidate the checkpoints; create a new run, with initialModel.fromRun to start from this one's result",fieldPath=".spec.pulses"
// +kubebuilder:validation:XValidation:rule="(has(self.spec.solver.timeStep) ? has(oldSelf.spec.solver.timeStep) && self.spec.solver.timeStep == oldSelf.spec.solver.timeStep : !has(oldSelf.spec.solver.timeStep)) && self.spec.solver.precision == oldSelf.spec.solver.precision || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="only wavefieldMemoryMiB can be changed, since anything else would invalidate the checkpoints",fieldPath=".spec.solver"
// +kubebuilder:validation:XValidation:rule="size(self.spec.continuation) >= size(oldSelf.spec.continuation) && oldSelf.spec.continuation.all(i, s, i < size(oldSelf.spec.continuation) - 1 ? s == self.spec.continuation[i] : s.pulse == self.spec.continuation[i].pulse && s.duration == self.spec.continuation[i].duration && (has(s.regularizationRatio) ? has(self.spec.continuation[i].regularizationRatio) && s.regularizationRatio == self.spec.continuation[i].regularizationRatio : !has(self.spec.continuation[i].regularizationRatio)) && (has(s.finalRegularizationRatio) ? has(self.spec.continuation[i].finalRegularizationRatio) && s.finalRegularizationRatio == self.spec.continuation[i].finalRegularizationRatio : !has(self.spec.continuation[i].finalRegularizationRatio)) && (has(s.regularizationFactor) ? has(self.spec.continuation[i].regularizationFactor) && s.regularizationFactor == self.spec.continuation[i].regularizationFactor : !has(self.spec.continuation[i].regularizationFactor)) && (has(s.processing) ? has(self.spec.continuation[i].processing) && s.processing == self.spec.continuation[i].processing : !has(self.spec.continuation[i].processing)) && s.?iterations.orValue(0) <= self.spec.continuation[i].?iterations.orValue(0)) || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="stages can be appended, and the last one given more iterations or other tolerances; anything else would invalidate the checkpoints",fieldPath=".spec.continuation"
// +kubebuilder:validation:XValidation:rule="(has(self.spec.storage.claimName) ? has(oldSelf.spec.storage.claimName) && self.spec.storage.claimName == oldSelf.spec.storage.claimName : !has(oldSelf.spec.storage.claimName)) && (has(self.spec.storage.storageClassName) ? has(oldSelf.spec.storage.storageClassName) && self.spec.storage.storageClassName == oldSelf.spec.storage.storageClassName : !has(oldSelf.spec.storage.storageClassName)) || oldSelf.?status.?phase.orValue('Pending') == 'Failed' && !has(oldSelf.status.checkpoint)",message="claimName and storageClassName cannot be changed, since the checkpoints are on that volume",fieldPath=".spec.storage"
type InversionRun struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// The site, the survey and the schedule of the inversion.
	Spec InversionRunSpec `json:"spec"`

	// What the run is doing and how far it has come.
	// +kubebuilder:default={observedGeneration:-1}
	// +optional
	Status InversionRunStatus `json:"status,omitzero"`
}

// InversionRunList is a list of runs.
//
// +kubebuilder:object:root=true
type InversionRunList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`

	Items []InversionRun `json:"items"`
}

// InversionRunSpec describes an inversion.
// Units are metres, seconds, kg/m³, Pa and N unless a field's name says otherwise.
//
// +kubebuilder:validation:XValidation:rule="self.continuation.all(s, self.pulses.exists(p, p.name == s.pulse))",message="every stage must name one of spec.pulses",fieldPath=".continuation"
// +kubebuilder:validation:XValidation:rule="has(self.shots) || has(self.observations) && has(self.observations.records)",message="needed unless observations.records is given",fieldPath=".shots",reason=FieldValueRequired
// +kubebuilder:validation:XValidation:rule="has(self.receivers) && (has(self.receivers.points) || has(self.receivers.grid)) || has(self.observations) && has(self.observations.records)",message="points or grid is needed unless observations.records is given",fieldPath=".receivers",reason=FieldValueRequired
type InversionRunSpec struct {
	// The box of ground to image, and its mesh.
	Domain Domain `json:"domain"`

	// The ground that the inversion starts from.
	InitialModel Model `json:"initialModel"`

	// The loss of energy in the ground. Default: none.
	// +optional
	Attenuation *Attenuation `json:"attenuation,omitempty"`

	// The time histories that stages can drive the shots with.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +listType=map
	// +listMapKey=name
	Pulses []Pulse `json:"pulses"`

	// The surface loads. Each is a separate experiment. Needed unless observations.records give them.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=4096
	// +listType=map
	// +listMapKey=name
	// +optional
	Shots []Shot `json:"shots,omitempty"`

	// Where the surface motion is recorded. Needed unless observations.records give the positions.
	// +optional
	Receivers Receivers `json:"receivers,omitzero"`

	// The records to fit. Needed only to invert.
	// +optional
	Observations *Observations `json:"observations,omitempty"`

	// The penalty on roughness of the model. Without it the misfit alone is minimised.
	// +optional
	Regularization *Regularization `json:"regularization,omitempty"`

	// The stages, run in order, usually from low frequency to high.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=32
	// +listType=atomic
	Continuation []Stage `json:"continuation"`

	// What is inverted for, and how.
	// +kubebuilder:default={}
	// +optional
	Optimizer Optimizer `json:"optimizer,omitzero"`

	// Settings of the wave solver.
	// +kubebuilder:default={}
	// +optional
	Solver Solver `json:"solver,omitzero"`

	// On a cluster, true removes the run's pods and false resumes it from its last checkpoint.
	// +optional
	Suspend bool `json:"suspend,omitempty"`

	// The pods that run the solver on a cluster.
	// +kubebuilder:default={}
	// +optional
	Execution Execution `json:"execution,omitzero"`

	// The volume that holds the checkpoints, logs and results on a cluster.
	// +kubebuilder:default={}
	// +optional
	Storage Storage `json:"storage,omitzero"`

	// Where the files that the spec names are found on a cluster.
	// +optional
	Inputs *Inputs `json:"inputs,omitempty"`
}
