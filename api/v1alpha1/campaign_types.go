package v1alpha1

import (
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

// LabelCampaign is on a campaign's runs, and holds its name.
const LabelCampaign = "terrafwi.io/campaign"

// The reasons of a campaign and of its entries, beside those of runs.
const (
	ReasonWaitingForTurn = "WaitingForTurn" // maxParallel runs are under way
	ReasonInvalidEntry   = "InvalidEntry"   // the entry gives no run, or an edit that its run cannot take
	ReasonRunsUnderWay   = "RunsUnderWay"
	ReasonRunsSucceeded  = "RunsSucceeded"
	ReasonRunsSuspended  = "RunsSuspended"
	ReasonRunsFailed     = "RunsFailed"
)

// InversionCampaign makes many InversionRuns from one template, and runs a few at a time.
// It never deletes a run. Deleting it deletes its runs, whose folders stay as their spec.storage says.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=icamp
// +kubebuilder:metadata:annotations="helm.sh/resource-policy=keep";"argocd.argoproj.io/sync-options=Prune=false,Delete=false"
// +kubebuilder:printcolumn:name="Phase",type=string,JSONPath=`.status.phase`
// +kubebuilder:printcolumn:name="Runs",type=string,JSONPath=`.status.summary`
// +kubebuilder:printcolumn:name="Core-hours",type=number,JSONPath=`.status.coreHours`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
// +kubebuilder:validation:XValidation:rule="!has(self.metadata.name) || size(self.metadata.name) <= 48",message="metadata.name may have at most 48 characters, since it starts the names of the runs"
type InversionCampaign struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// The template, and what differs between the runs: up to 1000 in all.
	Spec InversionCampaignSpec `json:"spec"`

	// How the runs stand.
	// +kubebuilder:default={observedGeneration:-1}
	// +optional
	Status InversionCampaignStatus `json:"status,omitzero"`
}

// InversionCampaignList is a list of campaigns.
//
// +kubebuilder:object:root=true
type InversionCampaignList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`

	Items []InversionCampaign `json:"items"`
}

// InversionCampaignSpec gives a run for each survey and each entry of runs, and that for each value of the sweep.
// With over 1000 runs in all, the campaign fails and changes none.
//
// +kubebuilder:validation:XValidation:rule="has(self.surveys) || has(self.runs) || has(self.sweep)",message="give surveys, runs or sweep"
type InversionCampaignSpec struct {
	// The spec of an InversionRun. It is checked for each run, with that run's changes.
	// +kubebuilder:validation:Type=object
	Template apiextensionsv1.JSON `json:"template"`

	// Folders within the template's inputs. Each gives a run that is named after it, and has it as inputs.subPath.
	// +kubebuilder:validation:MaxItems=1000
	// +kubebuilder:validation:items:MaxLength=256
	// +listType=atomic
	// +optional
	Surveys []string `json:"surveys,omitempty"`

	// Runs that differ from the template in any way.
	// +kubebuilder:validation:MaxItems=1000
	// +listType=atomic
	// +optional
	Runs []CampaignRun `json:"runs,omitempty"`

	// Values of one field. Each gives a run that is named after it, for each of the surveys and runs.
	// +optional
	Sweep *Sweep `json:"sweep,omitempty"`

	// How many runs may be pending or running at once. They start in order. Lowering it stops none.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:default=4
	// +optional
	MaxParallel *int32 `json:"maxParallel,omitempty"`
}

// CampaignRun is one entry of a campaign.
type CampaignRun struct {
	// What follows the campaign's name in the run's.
	// +kubebuilder:validation:MaxLength=256
	Name string `json:"name"`

	// Fields to replace in the template, by paths such as domain.elementSize or continuation[0].iterations.
	// +kubebuilder:validation:MaxProperties=64
	// +optional
	Set map[string]apiextensionsv1.JSON `json:"set,omitempty"`
}

// Sweep varies one field.
type Sweep struct {
	// A path, as in runs.set.
	// +kubebuilder:validation:MaxLength=256
	Field string `json:"field"`

	// Its values.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=1000
	// +listType=atomic
	Values []apiextensionsv1.JSON `json:"values"`
}

// InversionCampaignStatus sums up a campaign's runs. It changes when one of them changes its phase.
type InversionCampaignStatus struct {
	// Running while any run is under way or waits for its turn. Then Failed if any has, or Suspended if any is, or else Succeeded.
	// +optional
	Phase Phase `json:"phase,omitempty"`

	// Why, in one word.
	// +optional
	Reason string `json:"reason,omitempty"`

	// The summary, and the first failure.
	// +optional
	Message string `json:"message,omitempty"`

	// How many runs are in each state.
	// +optional
	Summary string `json:"summary,omitempty"`

	// The core-hours of the runs that are at rest.
	// +optional
	CoreHours float64 `json:"coreHours,omitempty"`

	// The entries, in order.
	// +listType=atomic
	// +optional
	Runs []CampaignEntry `json:"runs,omitempty"`

	// The runs whose entries were removed. They are kept, and suspended if unfinished, until someone deletes them.
	// +listType=atomic
	// +optional
	Removed []string `json:"removed,omitempty"`

	// The generation of the spec that this status describes.
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// As a run's.
	// +listType=map
	// +listMapKey=type
	// +optional
	Conditions []metav1.Condition `json:"conditions,omitempty"`
}

// CampaignEntry is how one entry stands.
type CampaignEntry struct {
	// The run's name.
	Name string `json:"name"`

	// The run's phase. An entry that waits for its turn is Pending, and one that gives no run has Failed.
	Phase Phase `json:"phase"`

	// The run's reason, or else WaitingForTurn, WaitingForRun or InvalidEntry.
	// +optional
	Reason string `json:"reason,omitempty"`

	// The cause of a failure, cut to 400 bytes.
	// +optional
	Message string `json:"message,omitempty"`

	// The run's Vs30 and its 90 % interval, in m/s, once it is at rest.
	// +optional
	Vs30 *Interval `json:"vs30,omitempty"`

	// The grade of the run's verdict, once it is at rest.
	// +optional
	Grade string `json:"grade,omitempty"`

	// A digest of the spec that the API server has refused. It is not offered again until the campaign is edited.
	// +optional
	Refused string `json:"refused,omitempty"`
}
