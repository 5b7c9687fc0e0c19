package v1alpha1

// Model describes the ground: one of layers, profile, file, fromRun and fromRecords, plus any inclusions.
//
// +kubebuilder:validation:XValidation:rule="[has(self.layers), has(self.profile), has(self.file), has(self.fromRun), has(self.fromRecords)].exists_one(given, given)",message="give exactly one of layers, profile, file, fromRun and fromRecords"
// +kubebuilder:validation:XValidation:rule="!has(self.fromRecords) || !has(self.inclusions)",message="inclusions cannot go with fromRecords"
type Model struct {
	// Uniform horizontal layers from the surface down. A node on a boundary belongs to the upper layer.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=256
	// +kubebuilder:validation:XValidation:rule="size(self) == 0 || self[0].top == 0.0",message="the first layer's top must be 0"
	// +listType=atomic
	// +optional
	Layers []Layer `json:"layers,omitempty"`

	// Materials at increasing depths. λ, μ and density are linear between them and constant beyond.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=2048
	// +listType=atomic
	// +optional
	Profile []ProfilePoint `json:"profile,omitempty"`

	// A model.npz, on any mesh, relative to the inputs. It is interpolated, and constant beyond its edges.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=1024
	// +optional
	File string `json:"file,omitempty"`

	// The name of another run whose result is the model, on any mesh. Only for initialModel.
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$`
	// +optional
	FromRun string `json:"fromRun,omitempty"`

	// Layers that are fitted to observations.records, which also gives the result error bars. Only for initialModel.
	// +optional
	FromRecords *FromRecords `json:"fromRecords,omitempty"`

	// Ellipsoids of other material. Where they overlap, the later one wins.
	// +kubebuilder:validation:MaxItems=256
	// +listType=atomic
	// +optional
	Inclusions []Inclusion `json:"inclusions,omitempty"`

	// Ellipsoids that are empty or full of water. They win over all else. A model that is inverted from can have none.
	// +kubebuilder:validation:MaxItems=256
	// +listType=atomic
	// +optional
	Voids []Void `json:"voids,omitempty"`
}

// Material is isotropic and elastic: a density with either lambdaMPa and muMPa, or vs and vp.
//
// +kubebuilder:validation:XValidation:rule="has(self.muMPa) ? has(self.lambdaMPa) && !has(self.vs) && !has(self.vp) : has(self.vs) && has(self.vp) && !has(self.lambdaMPa)",message="give either lambdaMPa and muMPa, or vs and vp"
// +kubebuilder:validation:XValidation:rule="!has(self.vs) || !has(self.vp) || self.vp * self.vp >= 2.0 * self.vs * self.vs",message="vp must be at least √2 times vs, or Poisson's ratio is negative",fieldPath=".vp"
type Material struct {
	// The first Lamé parameter λ, in MPa.
	// +kubebuilder:validation:Minimum=0
	// +optional
	LambdaMPa *float64 `json:"lambdaMPa,omitempty"`

	// The shear modulus μ, in MPa.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	MuMPa *float64 `json:"muMPa,omitempty"`

	// The shear-wave speed, in m/s.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	Vs *float64 `json:"vs,omitempty"`

	// The compression-wave speed, in m/s.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	Vp *float64 `json:"vp,omitempty"`

	// The density, in kg/m³. It is not inverted for.
	// +kubebuilder:validation:Minimum=10
	// +kubebuilder:validation:Maximum=25000
	Density float64 `json:"density"`
}

// Layer is a material that reaches from its top to the next layer's.
type Layer struct {
	// The depth of the layer's top, in metres.
	// +kubebuilder:validation:Minimum=0
	Top float64 `json:"top"`

	Material `json:",inline"`
}

// ProfilePoint is the material at one depth.
type ProfilePoint struct {
	// The depth, in metres.
	// +kubebuilder:validation:Minimum=0
	Depth float64 `json:"depth"`

	Material `json:",inline"`
}

// Inclusion is an ellipsoid whose axes lie along x, y and depth.
type Inclusion struct {
	// The x, y and depth of the centre, in metres.
	// +kubebuilder:validation:MinItems=3
	// +kubebuilder:validation:MaxItems=3
	// +listType=atomic
	Center []float64 `json:"center"`

	// The radii along x, y and depth, in metres.
	// +kubebuilder:validation:MinItems=3
	// +kubebuilder:validation:MaxItems=3
	// +kubebuilder:validation:items:Minimum=0
	// +kubebuilder:validation:items:ExclusiveMinimum=true
	// +listType=atomic
	Radii []float64 `json:"radii"`

	Material `json:",inline"`
}

// Void is an ellipsoid whose axes lie along x, y and depth. It must lie wholly below the surface.
type Void struct {
	// The x, y and depth of the centre, in metres.
	// +kubebuilder:validation:MinItems=3
	// +kubebuilder:validation:MaxItems=3
	// +listType=atomic
	Center []float64 `json:"center"`

	// The radii along x, y and depth, in metres.
	// +kubebuilder:validation:MinItems=3
	// +kubebuilder:validation:MaxItems=3
	// +kubebuilder:validation:items:Minimum=0
	// +kubebuilder:validation:items:ExclusiveMinimum=true
	// +listType=atomic
	Radii []float64 `json:"radii"`

	// It is full of water. In dry ground the water's Vp is no more than that of the ground.
	// +optional
	Flooded bool `json:"flooded,omitempty"`
}

// Attenuation is a quality factor for both wave types, the same everywhere.
type Attenuation struct {
	// The quality factor: 1 / (2 × damping ratio). Soils have about 10 to 50.
	// +kubebuilder:validation:Minimum=3
	// +kubebuilder:validation:Maximum=10000
	Q float64 `json:"q"`

	// The frequencies over which Q holds, in Hz. The model's speeds are those at their geometric mean.
	// Default: from a sixth of the first stage's highest frequency to 1.5 times the highest frequency of any stage.
	// +optional
	Band Range `json:"band,omitempty"`
}
