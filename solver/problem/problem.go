// Package problem describes an inversion as plain data, for package solver to run.
//
// Units are SI unless a name says otherwise. x and y are horizontal, depth is positive down,
// and recorded z is positive up. Errors name fields as the InversionRun spec does.
package problem

import "fmt"

// Problem is a site, a survey and a schedule. It can be inverted if it has Synthetic, or if its shots have records.
type Problem struct {
	Domain      Domain
	Initial     Model
	Attenuation *Attenuation

	Shots     []Shot
	Receivers Receivers
	Synthetic *Synthetic

	Regularization Regularization
	Stages         []Stage
	Optimizer      Optimizer

	TimeStep float64 // 0 derives it
	Double   bool    // compute in float64

	// WavefieldMemory is the bytes each process may spend on the stored forward wavefield; 0 is no limit.
	WavefieldMemory int64 `fingerprint:"-"`
}

// Domain is a box of ground under a flat surface, and its mesh.
type Domain struct {
	X, Y        Range
	Depth       float64
	ElementSize float64
	Order       int // 2 or 4
	PML         PML
}

// PML stretches each axis by α + β/(iω), with α = 1 + Alpha·rⁿ and β = Beta·rⁿ at the fraction r of its thickness.
type PML struct {
	Thickness float64 // 0 derives it
	Alpha     float64
	Beta      float64 // 1/s; 0 derives it
	Exponent  int     // n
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
