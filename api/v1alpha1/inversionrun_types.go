package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// The rules on edits are not here: hack/specgen/edits.go derives them from the fields.

// InversionRun images the ground by 3D elastic full-waveform inversion.
// Edits that would invalidate its checkpoints are rejected, unless it failed before it wrote any.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=irun
// +kubebuilder:metadata:annotations="helm.sh/resource-policy=keep";"argocd.argoproj.io/sync-options=Prune=false,Delete=false"
// +kubebuilder:printcolumn:name="Phase",type=string,JSONPath=`.status.phase`
// +kubebuilder:printcolumn:name="Stage",type=integer,JSONPath=`.status.stage`
// +kubebuilder:printcolumn:name="Iteration",type=integer,JSONPath=`.status.iteration`
// +kubebuilder:printcolumn:name="Misfit",type=number,JSONPath=`.status.misfit`
// +kubebuilder:printcolumn:name="Reason",type=string,JSONPath=`.status.reason`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
// +kubebuilder:printcolumn:name="Attempt",type=integer,JSONPath=`.status.attempt`,priority=1
// +kubebuilder:printcolumn:name="Core-hours",type=number,JSONPath=`.status.coreHours`,priority=1
// +kubebuilder:printcolumn:name="Message",type=string,JSONPath=`.status.message`,priority=1
// +kubebuilder:validation:XValidation:rule="!has(self.metadata.name) || size(self.metadata.name) <= 63",message="metadata.name may have at most 63 characters, since it labels the run's pods"
// +kubebuilder:validation:XValidation:rule="!has(self.spec.initialModel) || !has(self.spec.initialModel.fromRun) || !has(self.metadata.name) || self.spec.initialModel.fromRun != self.metadata.name",message="a run cannot start from itself",fieldPath=".spec.initialModel.fromRun"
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
// +kubebuilder:validation:XValidation:rule="!has(self.continuation) || has(self.pulses) && self.continuation.all(s, self.pulses.exists(p, p.name == s.pulse))",message="every stage must name one of spec.pulses",fieldPath=".continuation"
// +kubebuilder:validation:XValidation:rule="has(self.domain) || !has(self.initialModel) || has(self.initialModel.fromRecords)",message="needed unless the model comes from the records",fieldPath=".domain",reason=FieldValueRequired
// +kubebuilder:validation:XValidation:rule="has(self.continuation) || !has(self.pulses) && (!has(self.initialModel) || has(self.initialModel.fromRecords))",message="needed unless the model comes from the records, and pulses is left out too",fieldPath=".continuation",reason=FieldValueRequired
// +kubebuilder:validation:XValidation:rule="has(self.initialModel) && !has(self.initialModel.fromRecords) || has(self.observations) && (has(self.observations.records) ? !has(self.shots) : !has(self.domain) && !has(self.pulses))",message="a model can come from the records only with observations.records, and no spec.shots, or with observations.synthetic, and no domain or pulses",fieldPath=".initialModel"
// +kubebuilder:validation:XValidation:rule="has(self.shots) || has(self.observations) && !has(self.observations.synthetic)",message="needed unless observations.records is given",fieldPath=".shots",reason=FieldValueRequired
// +kubebuilder:validation:XValidation:rule="has(self.receivers) && (has(self.receivers.points) || has(self.receivers.grid) || has(self.receivers.sensors) || has(self.receivers.fibre)) || has(self.observations) && !has(self.observations.synthetic)",message="points or grid is needed, or sensors or fibre, unless observations.records is given",fieldPath=".receivers",reason=FieldValueRequired
type InversionRunSpec struct {
	// The box of ground to image, and its mesh. Needed unless the model comes from the records.
	// +optional
	Domain Domain `json:"domain,omitzero"`

	// The shape of the surface. Default: flat, or with a model from the records, what the stations' elevations show.
	// +optional
	Topography *Topography `json:"topography,omitempty"`

	// The ground that the inversion starts from. Default: fromRecords.
	// +optional
	InitialModel Model `json:"initialModel,omitzero"`

	// The loss of energy in the ground. Default: none, or with a model from the records, what they show.
	// +optional
	Attenuation *Attenuation `json:"attenuation,omitempty"`

	// The time histories that stages can drive the shots with. Needed with continuation.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +listType=map
	// +listMapKey=name
	// +optional
	Pulses []Pulse `json:"pulses,omitempty"`

	// The loads. Each is a separate experiment. Needed unless observations.records give them.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=4096
	// +listType=map
	// +listMapKey=name
	// +optional
	Shots []Shot `json:"shots,omitempty"`

	// Where the motion is recorded. Needed unless observations.records give the positions.
	// +optional
	Receivers Receivers `json:"receivers,omitzero"`

	// The records to fit. Needed only to invert.
	// +optional
	Observations *Observations `json:"observations,omitempty"`

	// The penalty on roughness of the model. Without it the misfit alone is minimised.
	// +optional
	Regularization *Regularization `json:"regularization,omitempty"`

	// The stages, run in order, usually from low frequency to high. Needed unless the model comes from the records:
	// a section or a volume then takes their place. Under an area, a domain or a regularization asks for derived stages instead.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=32
	// +listType=atomic
	// +optional
	Continuation []Stage `json:"continuation,omitempty"`

	// What is inverted for, and how.
	// +kubebuilder:default={}
	// +optional
	Optimizer Optimizer `json:"optimizer,omitzero"`

	// Settings of the wave solver.
	// +kubebuilder:default={}
	// +optional
	Solver Solver `json:"solver,omitzero"`

	// What the report shows beside a model from the records. An edit takes effect when results are next written.
	// +optional
	Report *Report `json:"report,omitempty"`

	// On a cluster, true removes the run's pods and false resumes it from its last checkpoint.
	// +optional
	Suspend bool `json:"suspend,omitempty"`

	// The pods that run the solver on a cluster.
	// +kubebuilder:default={}
	// +optional
	Execution Execution `json:"execution,omitzero"`

	// The volume or the bucket that holds the checkpoints, logs and results on a cluster.
	// +kubebuilder:default={}
	// +optional
	Storage Storage `json:"storage,omitzero"`

	// Where the files that the spec names are found on a cluster.
	// +optional
	Inputs *Inputs `json:"inputs,omitempty"`

	// The store of every bucket that the run uses on a cluster. Default: the operator's setting.
	// +optional
	ObjectStore *ObjectStore `json:"objectStore,omitempty"`
}
