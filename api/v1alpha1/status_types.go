package v1alpha1

// InversionRunStatus is what a run is doing and how far it has come.
type InversionRunStatus struct {
	Progress `json:",inline"`
}
