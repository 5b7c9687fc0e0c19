package v1alpha1

// Range is a lower and an upper limit.
//
// +kubebuilder:validation:MinItems=2
// +kubebuilder:validation:MaxItems=2
// +kubebuilder:validation:XValidation:rule="size(self) != 2 || self[0] <= self[1]",message="the lower limit must come first"
// +listType=atomic
type Range []float64

// SurfacePoint is a position on the surface: x and y in metres.
//
// +kubebuilder:validation:MinItems=2
// +kubebuilder:validation:MaxItems=2
// +listType=atomic
type SurfacePoint []float64

// Vector is three numbers, which go with x, y and the vertical.
//
// +kubebuilder:validation:MinItems=3
// +kubebuilder:validation:MaxItems=3
// +listType=atomic
type Vector []float64

// Topography is the elevation of the surface. Each column of the domain hangs from it, and every depth counts from it.
// With field records its coordinates are the map's, and without file or points it comes from the stations' own elevations.
//
// +kubebuilder:validation:XValidation:rule="!has(self.file) || !has(self.points)",message="give file or points, not both"
type Topography struct {
	// A table of distance and elevation along a line, a table of x, y and elevation, or an ESRI ASCII grid, relative to the inputs.
	// +optional
	File Path `json:"file,omitempty"`

	// Points as [x, y, elevation], in metres. Points in single file give a surface that is level across their line.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=4096
	// +listType=atomic
	// +optional
	Points []Vector `json:"points,omitempty"`

	// Whether the waves follow the surface, which may slope by up to 40°. Results show its elevations either way.
	// Default: true, but with a model from the records only if the slopes matter at the shortest wavelength.
	// +optional
	Follow *bool `json:"follow,omitempty"`
}

// Domain is a box of ground, meshed with cubic spectral elements.
// Its length, width and depth must be whole multiples of the element size.
type Domain struct {
	// The lowest and highest x, in metres.
	XRange Range `json:"xRange"`

	// The lowest and highest y, in metres.
	YRange Range `json:"yRange"`

	// The depth of the box, in metres.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	Depth float64 `json:"depth"`

	// The edge of an element, in metres. It must divide the length, width and depth.
	// Aim for 8 or more nodes per shortest wavelength; nodes lie elementSize / order apart.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	ElementSize float64 `json:"elementSize"`

	// The polynomial order of the elements.
	// +kubebuilder:validation:Enum=2;4
	// +kubebuilder:default=2
	// +optional
	Order *int32 `json:"order,omitempty"`

	// The perfectly matched layer, which absorbs waves outside the sides and bottom of the box.
	// +kubebuilder:default={}
	// +optional
	PML PML `json:"pml,omitzero"`

	// For a long, rolled line: an inversion solves each shot only this many metres along x beyond its stations, with the PML there.
	// Waves that would return from further away are lost. Default: the whole domain.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	ShotMargin *float64 `json:"shotMargin,omitempty"`
}

// PML stretches each axis by α + β/(iω), with α = 1 + alpha·r^exponent and β = beta·r^exponent,
// where r runs from 0 at the box to 1 at the outer edge. Unless beta is given, a shift in frequency is added to iω.
type PML struct {
	// The thickness in metres: a whole number of elements, and at least 4 node spacings.
	// Default: 5 elements at order 2, and 3 at order 4.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	Thickness *float64 `json:"thickness,omitempty"`

	// The real stretch at the outer edge, which damps evanescent waves.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=100
	// +kubebuilder:default=5
	// +optional
	Alpha *float64 `json:"alpha,omitempty"`

	// The attenuation at the outer edge, in 1/s. Without it, the layer derives its damping and shifts its stretch in
	// frequency, which keeps it stable on layered ground. Giving it selects exactly the unshifted layer of Fathi, Kallivokas
	// and Poursartip (2015), in which waves can grow without bound where a stiff layer lies on a softer one.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	Beta *float64 `json:"beta,omitempty"`

	// The degree of both profiles.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=4
	// +kubebuilder:default=2
	// +optional
	Exponent *int32 `json:"exponent,omitempty"`
}
