package protocol

import (
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// WithoutSignature returns the inputs as a run's folder keeps them. A URL loses its query, which may grant access.
func WithoutSignature(inputs *v1alpha1.Inputs) *v1alpha1.Inputs {
	if inputs = inputs.DeepCopy(); inputs != nil {
		inputs.URL, _, _ = strings.Cut(inputs.URL, "?")
	}
	return inputs
}
