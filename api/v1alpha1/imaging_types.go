package v1alpha1

// FromRecords holds what boreholes or judgement tell. What is left out is found from the records,
// and a range whose limits are equal fixes a value.
type FromRecords struct {
	// The layers that are known to be there, from the surface down. The fit may divide one; its parts keep its limits.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=7
	// +listType=atomic
	// +optional
	Layers []KnownLayer `json:"layers,omitempty"`

	// The depth of the water table, in metres. The Vp of the saturated ground below it is found from the records. Give a great depth for dry ground.
	// +optional
	WaterTable Range `json:"waterTable,omitempty"`

	// Limits on the quality factor, within 3 to 100. Each layer has its own. Default: that of spec.attenuation, or else found from the records.
	// +optional
	Q Range `json:"q,omitempty"`

	// The density of each layer that has none of its own, in kg/m³. Default: within about 5 % of what is usual at its Vs.
	// +kubebuilder:validation:Minimum=500
	// +kubebuilder:validation:Maximum=4000
	// +optional
	Density *float64 `json:"density,omitempty"`

	// Poisson's ratio above the water table.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=0.49
	// +optional
	Poisson *float64 `json:"poisson,omitempty"`

	// The frequencies that are fitted, in Hz. Default: those at which the waves are coherent.
	// +optional
	Band Range `json:"band,omitempty"`

	// Another seed gives other random starts and another ensemble.
	// +optional
	Seed int64 `json:"seed,omitempty"`
}

// KnownLayer limits one layer.
type KnownLayer struct {
	// The depth of its top, in metres. The first layer's is 0.
	// +optional
	Top Range `json:"top,omitempty"`

	// Its shear-wave speed, in m/s, which is then the same from its top to its bottom.
	// +optional
	Vs Range `json:"vs,omitempty"`

	// Its density, in kg/m³.
	// +kubebuilder:validation:Minimum=500
	// +kubebuilder:validation:Maximum=4000
	// +optional
	Density *float64 `json:"density,omitempty"`
}

// Report adds to what is reported. It has no effect on the model.
type Report struct {
	// The block at the head of the page.
	// +optional
	Cover *Cover `json:"cover,omitempty"`

	// The shear-wave speed whose depth is reported, in m/s. Default: 360, where NEHRP's very dense soil and soft rock begin.
	// +kubebuilder:validation:Minimum=10
	// +kubebuilder:validation:Maximum=5000
	// +optional
	RockVs *float64 `json:"rockVs,omitempty"`

	// Has the 3D solver compute a withheld shot on a line's section, to check the section's own waves. It takes about a minute.
	// +optional
	Check3D bool `json:"check3D,omitempty"`

	// Boreholes to check the result against. They have no part in it.
	// +kubebuilder:validation:MaxItems=12
	// +listType=atomic
	// +optional
	Boreholes []Borehole `json:"boreholes,omitempty"`
}

// Cover says whom a report is for, and who answers for it. What is left out stays blank, to be filled in by hand.
type Cover struct {
	// The project's name or number.
	// +optional
	Project CoverText `json:"project,omitempty"`

	// Whom the report is for.
	// +optional
	Client CoverText `json:"client,omitempty"`

	// The date of issue, as it should be printed.
	// +optional
	Date CoverText `json:"date,omitempty"`

	// Who prepared the report.
	// +optional
	Author CoverText `json:"author,omitempty"`

	// Who checked it.
	// +optional
	Checker CoverText `json:"checker,omitempty"`
}

// CoverText is printed as it is.
// +kubebuilder:validation:MaxLength=200
type CoverText string

// Borehole is a log of Vs, a depth to rock, a depth to water, or several of those.
type Borehole struct {
	// Its name: letters, digits, - and _.
	Name Name `json:"name"`

	// Its easting and northing, in the coordinates of the records. Default: as its AGS4 file says.
	// +optional
	At SurfacePoint `json:"at,omitempty"`

	// The speeds at increasing depths. Give a depth twice for a step.
	// +kubebuilder:validation:MinItems=2
	// +kubebuilder:validation:MaxItems=1024
	// +listType=atomic
	// +optional
	Log []LogPoint `json:"log,omitempty"`

	// A table of depth and Vs, or of each layer's top, bottom and Vs, or an AGS4 file with a hole of this name. It takes the place of log.
	// +optional
	File Path `json:"file,omitempty"`

	// The depth from which Vs is report.rockVs or more, in metres. Default: as an AGS4 file says.
	// +kubebuilder:validation:Minimum=0.05
	// +kubebuilder:validation:Maximum=10000
	// +optional
	RockDepth *float64 `json:"rockDepth,omitempty"`

	// The depth of the water table, in metres. Default: as an AGS4 file says.
	// +kubebuilder:validation:Minimum=0.05
	// +kubebuilder:validation:Maximum=10000
	// +optional
	WaterDepth *float64 `json:"waterDepth,omitempty"`

	// The standard deviation of the log's Vs, as a share of it. Default: 0.08.
	// +kubebuilder:validation:Minimum=0.005
	// +kubebuilder:validation:Maximum=1
	// +optional
	VsError *float64 `json:"vsError,omitempty"`

	// The standard deviation of the two depths, in metres. Default: 0.3.
	// +kubebuilder:validation:Minimum=0.01
	// +kubebuilder:validation:Maximum=100
	// +optional
	DepthError *float64 `json:"depthError,omitempty"`
}

// LogPoint is one reading in a borehole.
type LogPoint struct {
	// The depth, in metres.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=10000
	Depth float64 `json:"depth"`

	// The shear-wave speed, in m/s.
	// +kubebuilder:validation:Minimum=10
	// +kubebuilder:validation:Maximum=20000
	Vs float64 `json:"vs"`
}

// Verdict is the one judgement of an image. The terminal, answer.json and the report show the same.
type Verdict struct {
	// Good, Fair, Poor (a guide, not a basis for a design) or None (the records constrain nothing).
	Grade string `json:"grade"`

	// Why, with the figure that decided.
	Reason string `json:"reason"`
}

// Ground is the figures for a design, for the ground under the spread.
type Ground struct {
	// The time-averaged Vs of the top 30 m, in m/s.
	Vs30 Interval `json:"vs30"`

	// The NEHRP class of that Vs30, such as D, or "C to D" if its interval spans two.
	SiteClass string `json:"siteClass"`

	// The likely classes by each edition of a code: ASCE 7-22, ASCE 7-16 and Eurocode 8 (2004).
	// +listType=atomic
	// +optional
	SiteClasses *[]SiteClass `json:"siteClasses,omitempty"` // a pointer, so that a Ground stays comparable

	// The fundamental period of the soil above rockDepth, in seconds.
	// +optional
	Period *Interval `json:"period,omitempty"`

	// True if the records do not reach 30 m, so that Vs30 rests partly on what ground is usually like.
	Extrapolated bool `json:"extrapolated"`

	// The depth that the records resolve, in metres.
	InvestigationDepth float64 `json:"investigationDepth"`

	// The mean depth at which Vs reaches report.rockVs, in metres, if it does within the depth of investigation.
	// +optional
	RockDepth *Interval `json:"rockDepth,omitempty"`

	// If it does not, the least depth at which there may be rock, in metres.
	RockBelow float64 `json:"rockBelow,omitempty"`

	// True if the rock's depth rests on a top that initialModel.fromRecords gives.
	RockGiven bool `json:"rockGiven,omitempty"`

	// The depth of the water table, in metres, if the records call for one.
	// +optional
	WaterTable *Interval `json:"waterTable,omitempty"`

	// How closely the ground fits each kind of data beside the waveforms, in words and separated by semicolons.
	// +optional
	Data string `json:"data,omitempty"`

	// The peak of the noise's H/V and whether it is clear, in words.
	// +optional
	HVPeak string `json:"hvPeak,omitempty"`

	// What initialModel.fromRecords fixes or limits, in words and separated by semicolons. The records did not measure these.
	Given string `json:"given,omitempty"`

	// The speed of an air wave that was found and taken out, in m/s.
	AirSpeed float64 `json:"airSpeed,omitempty"`

	// True if the image is a section: one that predicts withheld shots better than layers do.
	Sectioned bool `json:"sectioned,omitempty"`

	// True if the image is a volume: the 3D solver has fitted it, and its bodies, to stations over an area.
	// +optional
	Volume bool `json:"volume,omitempty"`

	// The correlation of the 3D solver's traces with the section's own, if report.check3D asked for it.
	// +optional
	Check3D *float64 `json:"check3D,omitempty"`

	// True if a section, a volume or a 3D inversion has added to the layers. Only then are there any anomalies.
	Detailed bool `json:"detailed,omitempty"`

	// The number of bodies that stand outside the error bars. The report lists them.
	Anomalies int32 `json:"anomalies"`

	// The smallest voids that would have been found, in words: each one's diameter, and the depth of its centre.
	// +optional
	SmallestVoids string `json:"smallestVoids,omitempty"`
}

// SiteClass is the class of a site by one edition of a code, as far as Vs decides it.
type SiteClass struct {
	// The code and its edition, such as ASCE 7-22.
	Edition string `json:"edition"`

	// The likeliest class.
	Class string `json:"class"`

	// The probability of each class that has 1 % or more, from 0 to 1.
	Probabilities map[string]float64 `json:"probabilities"`

	// What the code may hold against these classes here, such as soil on the rock.
	// +optional
	Caution string `json:"caution,omitempty"`
}

// Interval is an estimate with its 90 % interval.
type Interval struct {
	// The estimate.
	Value float64 `json:"value"`

	// The 5 % limit.
	Low float64 `json:"low"`

	// The 95 % limit.
	High float64 `json:"high"`
}
