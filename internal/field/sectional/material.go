package sectional

import (
	"math"
	"math/cmplx"
)

// Material is the ground in one cell. A cell that holds an interface is stiffer along it than across it, so the material is
// transversely isotropic about the vertical (Backus 1962).
type Material struct {
	Moduli [kinds]float64 // Pa, but for the density in kg/m³
	Loss   float64        // γ, with tan πγ = 1/Q
}

// These index a Material's Moduli. With θ = εxx + εyy and δ = εxx − εyy, twice the energy in a cubic metre is
//
//	Areal·θ² + 2·C13·θ·εzz + C33·εzz² + C66·(δ² + γxy²) + C55·(γxz² + γyz²) + Density·s²·u².
const (
	Areal = iota // C11 − C66
	C13
	C33
	C66
	C55
	Density
	kinds
)

// coefficients are those of the energy at one frequency.
type coefficients [kinds]complex128

// frequency is what turns a Material into coefficients.
type frequency struct {
	s        complex128 // the Laplace variable
	logRatio complex128 // ln(s/ω₀), where the speeds hold at ω₀
}

func newFrequency(hertz, damping, reference float64) frequency {
	s := complex(damping, 2*math.Pi*hertz)
	return frequency{s, cmplx.Log(s / complex(2*math.Pi*reference, 0))}
}

// loss is the factor (s/ω₀)^2γ on every modulus, which gives the same Q at every frequency.
func (f frequency) loss(m Material) complex128 { return cmplx.Exp(scale(2*m.Loss, f.logRatio)) }

func (f frequency) coefficients(m Material, loss complex128) (c coefficients) {
	for kind, modulus := range m.Moduli[:Density] {
		c[kind] = scale(modulus, loss)
	}
	c[Density] = scale(m.Moduli[Density], f.s*f.s)
	return c
}

// change is the derivative of a material's coefficients, from that of the material.
func (f frequency) change(m, by Material, loss complex128) coefficients {
	c := f.coefficients(by, loss)
	byLoss := scale(2*by.Loss, f.logRatio*loss)
	for kind, modulus := range m.Moduli[:Density] {
		c[kind] += scale(modulus, byLoss)
	}
	return c
}

func scale(factor float64, z complex128) complex128 { return complex(factor*real(z), factor*imag(z)) }

// reciprocal leaves out the care for overflow that makes a complex division slow.
func reciprocal(z complex128) complex128 {
	return scale(1/(real(z)*real(z)+imag(z)*imag(z)), cmplx.Conj(z))
}
