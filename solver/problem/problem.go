// Package problem describes an inversion as plain data, for package solver to run.
//
// Units are SI unless a name says otherwise. x and y are horizontal, depth is positive down,
// and recorded z is positive up. Errors name fields as the InversionRun spec does.
//
// Each field's fingerprint tag decides whether a checkpoint depends on it. "-" lets it change during a run.
// Otherwise the tag is the struct's next free number and a name. These are hashed in place of the field's position
// and its Go name, so once released they never change. A field that is zero is not hashed: let zero mean what
// earlier releases did, and their checkpoints go on matching.
package problem

import "fmt"

// Problem is a site, a survey and a schedule. It can be inverted if it has Synthetic, or if its shots have records.
type Problem struct {
	Domain      Domain       `fingerprint:"1,Domain"`
	Initial     Model        `fingerprint:"2,Initial"`
	Attenuation *Attenuation `fingerprint:"3,Attenuation"`

	Shots     []Shot     `fingerprint:"4,Shots"`
	Receivers Receivers  `fingerprint:"5,Receivers"`
	Synthetic *Synthetic `fingerprint:"6,Synthetic"`

	Regularization Regularization `fingerprint:"7,Regularization"`
	Stages         []Stage        `fingerprint:"8,Stages"`
	Optimizer      Optimizer      `fingerprint:"9,Optimizer"`

	TimeStep float64 `fingerprint:"10,TimeStep"` // 0 derives it
	Double   bool    `fingerprint:"11,Double"`   // compute in float64

	// WavefieldMemory is the bytes each process may spend on the stored forward wavefield; 0 is no limit.
	WavefieldMemory int64 `fingerprint:"-"`
}

// Domain is a box of ground, and its mesh.
type Domain struct {
	X           Range   `fingerprint:"1,X"`
	Y           Range   `fingerprint:"2,Y"`
	Depth       float64 `fingerprint:"3,Depth"`
	ElementSize float64 `fingerprint:"4,ElementSize"`
	Order       int     `fingerprint:"5,Order"` // 2 or 4
	PML         PML     `fingerprint:"6,PML"`

	// Surface, if set, is what each column of the box hangs from. All depths count from it.
	Surface *Surface `fingerprint:"7,Surface"`

	// ShotMargin, if set, lets an inversion solve each shot only this far along x beyond its stations, with the PML there.
	ShotMargin float64 `fingerprint:"8,ShotMargin"`
}

// PML stretches each axis by α + β/(iω), with α = 1 + Alpha·rⁿ and β = Beta·rⁿ at the fraction r of its thickness.
// A Beta of 0 is derived, and gives a layer that also stays stable in layered ground.
type PML struct {
	Thickness float64 `fingerprint:"1,Thickness"` // 0 derives it
	Alpha     float64 `fingerprint:"2,Alpha"`
	Beta      float64 `fingerprint:"3,Beta"`     // 1/s; 0 derives it
	Exponent  int     `fingerprint:"4,Exponent"` // n
}

// Range is a lower and an upper limit.
type Range [2]float64

// InputError is a fault in a problem or in a file that it names.
type InputError struct {
	Field string // as in the spec, such as domain.elementSize
	Cause string
}

func (e *InputError) Error() string { return "spec." + e.Field + ": " + e.Cause }

// Invalid returns an InputError.
func Invalid(field, format string, args ...any) error {
	return &InputError{Field: field, Cause: fmt.Sprintf(format, args...)}
}
