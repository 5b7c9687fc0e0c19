// Package v1alpha1 defines the InversionRun and InversionCampaign resources.
//
// Units are metres, seconds, kg/m³, Pa and N unless a field's name says otherwise.
// x and y are horizontal, depth is positive down, and recorded z is positive up.
//
// +kubebuilder:object:generate=true
// +groupName=terrafwi.io
package v1alpha1

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
)

// The kinds of this group.
const (
	Kind         = "InversionRun"
	CampaignKind = "InversionCampaign"
)

// GroupVersion names this API.
var GroupVersion = schema.GroupVersion{Group: "terrafwi.io", Version: "v1alpha1"}

// AddToScheme registers both kinds and their lists with a scheme.
func AddToScheme(scheme *runtime.Scheme) error {
	scheme.AddKnownTypes(GroupVersion, &InversionRun{}, &InversionRunList{}, &InversionCampaign{}, &InversionCampaignList{})
	metav1.AddToGroupVersion(scheme, GroupVersion)
	return nil
}
