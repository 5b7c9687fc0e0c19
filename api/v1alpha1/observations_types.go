package v1alpha1

// Observations says where the records come from.
//
// +kubebuilder:validation:XValidation:rule="has(self.synthetic) != (has(self.records) || has(self.noise) || has(self.curves) || has(self.picks))",message="give exactly one of synthetic and records, which noise, curves or picks may join or stand for"
// +kubebuilder:validation:XValidation:rule="!has(self.geometry) || has(self.records)",message="geometry needs records"
type Observations struct {
	// Records computed from a known ground, against which the model error is reported.
	// +optional
	Synthetic *SyntheticObservations `json:"synthetic,omitempty"`

	// Field records: SEG-2, SEG-Y, SEG-D, SU, SAC, MiniSEED or text. Blows at one position into one spread are stacked into a shot,
	// which is named after its first file. If spec.shots is given, the files are instead taken one for each
	// of those shots, in order, with channels numbered as spec.receivers are.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=256
	// +listType=atomic
	// +optional
	Records []Records `json:"records,omitempty"`

	// Folders of ambient noise, one for each array or single station. The positions are in the headers, or in a table within the folder.
	// This and the next three need a model from the records.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=16
	// +listType=atomic
	// +optional
	Noise []Path `json:"noise,omitempty"`

	// Dispersion curves from elsewhere: tables of frequency and phase velocity, or targets of Dinver's.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=8
	// +listType=atomic
	// +optional
	Curves []Path `json:"curves,omitempty"`

	// First arrivals in pyGIMLi's format. Default: they are picked in the records.
	// +optional
	Picks Path `json:"picks,omitempty"`

	// Boreholes that bind the ground, each at its own place, unless the records contradict it. Those of report.boreholes are only a check.
	// +kubebuilder:validation:MaxItems=12
	// +listType=atomic
	// +optional
	Boreholes []Borehole `json:"boreholes,omitempty"`

	// Tables of positions that replace those in the records' headers, and the frame of the domain.
	// +optional
	Geometry *Geometry `json:"geometry,omitempty"`

	// Shots to keep out of the inversion. Their fit is reported apart, and tests the result.
	// Default: none, but with a model from the records of four shots or more, the one at the median distance from its spread.
	// +kubebuilder:validation:MaxItems=256
	// +listType=set
	// +optional
	Withhold []Name `json:"withhold,omitempty"`

	// Shots to leave out altogether, each with all its blows. They go by their own names, or by that of one of their files.
	// +kubebuilder:validation:MaxItems=4096
	// +listType=atomic
	DropShots []Path `json:"dropShots,omitempty"`

	// Corrects the crew's mistakes that the records prove, such as a reversed channel or a late trigger, and leaves out noisy channels.
	// Either way they are warned of. Default: true if the model comes from the records, and otherwise false.
	// +optional
	Mend *bool `json:"mend,omitempty"`
}

// Path is a file relative to the inputs.
//
// +kubebuilder:validation:MinLength=1
// +kubebuilder:validation:MaxLength=1024
type Path string

// Records are files that share their overrides. What is left out is taken from their headers.
type Records struct {
	// Files, folders, zips, or patterns such as line1/*.dat, relative to the inputs.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=4096
	// +listType=atomic
	Files []Path `json:"files"`

	// The time from the trigger to the first sample, in seconds. It is negative if recording began earlier.
	// +optional
	Delay *float64 `json:"delay,omitempty"`

	// The time between samples, in seconds.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:ExclusiveMinimum=true
	// +optional
	SampleInterval *float64 `json:"sampleInterval,omitempty"`

	// How the 4-byte samples of SEG-Y and SU files are encoded.
	// +kubebuilder:validation:Enum=IBM;IEEE;Int32
	// +optional
	SampleFormat string `json:"sampleFormat,omitempty"`

	// Replaces the descaling factor. A negative one reverses every channel.
	// +optional
	Scale *float64 `json:"scale,omitempty"`

	// The direction that every channel records. Default: as the headers say, or else Vertical.
	// +optional
	Component Component `json:"component,omitempty"`

	// Channels that were wired or planted the wrong way round.
	// +kubebuilder:validation:MaxItems=4096
	// +listType=atomic
	// +optional
	ReverseChannels []int32 `json:"reverseChannels,omitempty"`

	// Channels to leave out. Dead ones are left out anyway.
	// +kubebuilder:validation:MaxItems=4096
	// +listType=atomic
	// +optional
	DropChannels []int32 `json:"dropChannels,omitempty"`

	// Keeps clipped traces, which are otherwise left out.
	// +optional
	KeepClipped bool `json:"keepClipped,omitempty"`

	// The source. Horizontal blows from opposite ends of one beam are subtracted. Default: Down.
	// With a model of your own, the depths and directions in headers and tables count only if this or one of the next three is given.
	// +kubebuilder:validation:Enum=Down;AlongX;AlongY;Explosion
	// +optional
	Blow string `json:"blow,omitempty"`

	// The direction of a horizontal blow, in degrees clockwise from north. It takes the place of blow.
	// +kubebuilder:validation:Minimum=-360
	// +kubebuilder:validation:Maximum=360
	// +optional
	BlowAzimuth *float64 `json:"blowAzimuth,omitempty"`

	// The direction of the geophones' x, in degrees clockwise from north. Channels of no known component are then horizontal,
	// and each pair of horizontal channels is rotated to the domain's axes. Default: along the domain's x.
	// +kubebuilder:validation:Minimum=-360
	// +kubebuilder:validation:Maximum=360
	// +optional
	Azimuth *float64 `json:"azimuth,omitempty"`

	// Says that the channels lie in order along a fibre, and record its strain or strain rate over this length, in metres.
	// +kubebuilder:validation:Minimum=0.01
	// +kubebuilder:validation:Maximum=1000
	// +optional
	GaugeLength *float64 `json:"gaugeLength,omitempty"`

	// The distance from each geophone to the next, in metres. They then lie along x, from 0, whatever the headers say.
	// +kubebuilder:validation:Minimum=0.001
	// +kubebuilder:validation:Maximum=1000
	// +optional
	Spacing *float64 `json:"spacing,omitempty"`

	// How far the source lies before the first geophone, in metres. It is negative within the spread or past its end.
	// +optional
	Offset *float64 `json:"offset,omitempty"`

	// An offset for each record, in the order of the files. It takes the place of offset.
	// +kubebuilder:validation:MaxItems=4096
	// +listType=atomic
	// +optional
	Offsets []float64 `json:"offsets,omitempty"`

	// A table of the shots' times, by which continuous SAC or MiniSEED records are cut.
	// +optional
	ShotTimes Path `json:"shotTimes,omitempty"`

	// The time that is kept after each of those shots, in seconds. Default: 2.
	// +kubebuilder:validation:Minimum=0.01
	// +kubebuilder:validation:Maximum=60
	// +optional
	Duration *float64 `json:"duration,omitempty"`
}

// Geometry gives positions in map coordinates, in metres.
type Geometry struct {
	// A table of sources and receivers together: a row for each trace, or for each station.
	// +optional
	Table Path `json:"table,omitempty"`

	// A table with a row for each receiver.
	// +optional
	Receivers Path `json:"receivers,omitempty"`

	// A table with a row for each shot.
	// +optional
	Shots Path `json:"shots,omitempty"`

	// Where the domain's x and y lie on the map. Default: x along the survey.
	// +optional
	Frame *Frame `json:"frame,omitempty"`

	// Multiplies every easting and northing, to correct a coordinate scalar. With it, even as 1, the units are never mended.
	// +kubebuilder:validation:Minimum=0.000001
	// +kubebuilder:validation:Maximum=1000000
	// +optional
	Scale *float64 `json:"scale,omitempty"`

	// Says that the positions are in feet, though no header or column does.
	// +optional
	Feet bool `json:"feet,omitempty"`

	// The EPSG code of the projected coordinate system that the positions are in, such as 32612 for UTM zone 12 north. The map files carry it.
	// +kubebuilder:validation:Minimum=2000
	// +kubebuilder:validation:Maximum=32766
	// +optional
	EPSG *int32 `json:"epsg,omitempty"`
}

// Frame places the domain's axes on the map. Seen from above, y points 90° anticlockwise from x.
type Frame struct {
	// The easting and northing of x = y = 0, in metres.
	Origin SurfacePoint `json:"origin"`

	// The direction of x, in degrees clockwise from north. 90 keeps the map's axes.
	// +kubebuilder:validation:Minimum=-360
	// +kubebuilder:validation:Maximum=360
	Azimuth float64 `json:"azimuth"`
}

// SyntheticObservations are computed at the start of each stage.
type SyntheticObservations struct {
	// The true ground.
	// +kubebuilder:validation:XValidation:rule="!has(self.fromRun)",message="fromRun is only for initialModel"
	// +kubebuilder:validation:XValidation:rule="!has(self.fromRecords)",message="fromRecords is only for initialModel"
	Model Model `json:"model"`

	// How many times finer the mesh for the records is. 1 flatters the inversion, whose own errors then cancel.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=4
	// +kubebuilder:default=2
	// +optional
	Refinement *int32 `json:"refinement,omitempty"`

	// Pulses that drive the shots, in turn, instead of each stage's. They stand for sources that are not known.
	// +kubebuilder:validation:MaxItems=64
	// +listType=atomic
	// +optional
	Pulses []Name `json:"pulses,omitempty"`

	// Gaussian noise added to the records. Give bandLevel or level.
	// +optional
	Noise *Noise `json:"noise,omitempty"`
}

// Noise is added to synthetic records.
//
// +kubebuilder:validation:XValidation:rule="!has(self.bandLevel) || self.level == 0.0",message="give bandLevel or level, not both"
type Noise struct {
	// The standard deviation of white noise on every time step, as a fraction of each trace's root-mean-square.
	// The part of it that lies in the signal's band falls as the step shrinks: 0.2 leaves 4 to 8 % there.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	// +kubebuilder:default=0
	// +optional
	Level float64 `json:"level"`

	// The same seed gives the same noise.
	// +optional
	Seed int64 `json:"seed,omitempty"`

	// The root-mean-square of noise that lies wholly in the band that the stage compares, as a fraction of each trace's
	// root-mean-square in that band: 0.05 is 5 %, whatever the time step. It cannot go with level.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	// +optional
	BandLevel *float64 `json:"bandLevel,omitempty"`
}
