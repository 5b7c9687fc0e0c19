package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// InversionRun images the ground by 3D elastic full-waveform inversion.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=irun
type InversionRun struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// The site, the survey and the schedule of the inversion.
	Spec InversionRunSpec `json:"spec"`

	// What the run is doing and how far it has come.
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
type InversionRunSpec struct {
	// The box of ground to image, and its mesh.
	Domain Domain `json:"domain"`

	// The ground that the inversion starts from.
	InitialModel Model `json:"initialModel"`

	// The time histories that stages can drive the shots with.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +listType=map
	// +listMapKey=name
	Pulses []Pulse `json:"pulses"`

	// The surface loads. Each is a separate experiment.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=4096
	// +listType=map
	// +listMapKey=name
	Shots []Shot `json:"shots"`

	// Where the surface motion is recorded.
	Receivers Receivers `json:"receivers"`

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
}
