package wave

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/optimize"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// Attenuation is a generalised Maxwell body. It multiplies both moduli, everywhere alike, by
//
//	m(s) = Relaxed·(1 + Σ Strength·s/(s + Rate)),
//
// where s is the Laplace variable. The quality factor is Q(ω) = Re m(iω) / Im m(iω). Each term absorbs most at
// ω = Rate, so a few of them give a flat Q over a band (Liu, Anderson and Kanamori 1976). Since m is the same for
// λ and μ at every node, it can filter the force on a node, with three memories, rather than the stress, with six.
//
// The zero value is elastic.
type Attenuation struct {
	Relaxed    float64
	Mechanisms [cell.Mechanisms]Mechanism
}

// Mechanism is a standard linear solid.
type Mechanism struct {
	Rate     float64 // 1/s
	Strength float64
}

// ConstantQ fits a quality factor between two frequencies in Hz. The moduli keep their
// given size at the geometric mean of the two.
//
// It minimises Σ (q/Q(ω) − 1)⁴ over frequencies that are evenly spaced in their logarithm. The unknowns are logarithms
// too, which keeps the rates and strengths positive, and so the ground from gaining energy.
func ConstantQ(q, low, high float64) Attenuation {
	centre, octaves := 2*math.Pi*math.Sqrt(low*high), math.Log2(high/low)
	from := func(x []float64) Attenuation {
		return Attenuation{1, [...]Mechanism{
			{centre * math.Exp(x[0]), math.Exp(x[1]) / q},
			{centre * math.Exp(x[2]), math.Exp(x[3]) / q},
		}}
	}
	const samples = 32
	misfit := func(x []float64) (sum float64) {
		for k := range samples + 1 {
			m := from(x).factor(centre * math.Exp2(octaves*(float64(k)/samples-0.5)))
			sum += math.Pow(q*imag(m)/real(m)-1, 4) // a high power evens out the error
		}
		return math.Log(sum + 1e-12)
	}
	best := []float64{-1, 0.4, 1, 0.4}
	if result, err := optimize.Minimize(optimize.Problem{Func: misfit}, best, nil, &optimize.NelderMead{}); err == nil {
		best = result.X
	}
	a := from(best)
	// Phase velocity goes with 1 / Re(1/√m).
	a.Relaxed = math.Pow(real(1/cmplx.Sqrt(a.factor(centre))), 2)
	return a
}

func (a Attenuation) active() bool { return a.Relaxed != 0 }

func (a Attenuation) relaxed() float64 {
	if a.active() {
		return a.Relaxed
	}
	return 1
}

// factor multiplies the moduli at an angular frequency.
func (a Attenuation) factor(omega float64) complex128 {
	m, s := complex(1, 0), complex(0, omega)
	for _, mechanism := range a.Mechanisms {
		if mechanism.Strength != 0 {
			m += complex(mechanism.Strength, 0) * s / (s + complex(mechanism.Rate, 0))
		}
	}
	return m * complex(a.relaxed(), 0)
}

// unrelaxed is the factor at infinite frequency. The mesh's fastest mode feels it, so it sets the time step.
func (a Attenuation) unrelaxed() float64 {
	sum := 1.0
	for _, mechanism := range a.Mechanisms {
		sum += mechanism.Strength
	}
	return sum * a.relaxed()
}

// filter applies the factor to a series that starts from rest. The derivative of the operator
// with respect to a modulus carries it, and the adjoint's source is the cheapest place to apply it. It overwrites in.
func (a Attenuation) filter(series, in []float64, dt float64) {
	if !a.active() {
		return
	}
	copy(in, series)
	for _, mechanism := range a.Mechanisms {
		z, memory := mechanism.Rate*dt, 0.0
		for n := range series {
			series[n] += mechanism.Strength * (in[n] - memory)
			memory = taylorForcing(in, n).decay(memory, z)
		}
	}
	for n := range series {
		series[n] *= a.Relaxed
	}
}
