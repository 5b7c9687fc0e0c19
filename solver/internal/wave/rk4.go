package wave

import "github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"

// The equations are linear: ẏ = Ay + f, with y the displacement, the velocity and the filters' memories. A step of
// classical RK-4 is then a polynomial in z = Δt·A,
//
//	y ← (1 + z + z²/2 + z³/6 + z⁴/24)·y + Δt·(c₀ + c₁z + c₂z² + c₃z³)·f.
//
// The quartic is the product of two quadratics. One pass over the mesh gives both Ay and A²y, since the force that the
// velocity causes is the rate of the force that the displacement causes. So a step is two sweeps with no copy of the
// state, where the usual four stages would keep two more copies and read them four times.

// quadratic is the polynomial 1 + linear·z + quadratic·z².
type quadratic struct{ linear, quadratic float64 }

// rk4Factors multiply to 1 + z + z²/2 + z³/6 + z⁴/24, which is one step of classical RK-4 for ẏ = Ay, z = Δt·A.
// Each holds a pair of that quartic's complex roots.
var rk4Factors = [2]quadratic{
	{0.085253313005404854023, 0.15755219957394281479},
	{0.91474668699459514598, 0.26446261479904986361},
}

// filter is the record for gain·s/(s + rate) in the sweep of a factor. The decay is the rate times Δt.
//
// The filter's memory obeys ψ̇ = rate·(in − ψ), and its output is gain·(in − ψ). Differentiating once more gives the
// output's rate and ψ̈, which the sweep needs too.
func (q quadratic) filter(gain, decay float64) [cell.FilterSize]float64 {
	return [...]float64{
		cell.Direct + 1: gain, cell.Through: gain, cell.Through + 1: -gain * decay,
		cell.ByExcess: decay * (q.linear - decay*q.quadratic), cell.ByRate: decay * q.quadratic,
	}
}

// forcing is c₀ to c₃ above, for a force that is a fixed direction times a series in time.
type forcing [4]float64

// classicalForcing samples the force at the start, middle and end of the step. The terms follow from putting
// RK-4's four stages into one another, and c₀ is Simpson's rule.
func classicalForcing(start, middle, end float64) forcing {
	return forcing{(start + 4*middle + end) / 6, (start + 2*middle) / 6, (start + middle) / 12, start / 24}
}

// taylorSamples is the number of samples from which taylorForcing takes derivatives. Seven is the fewest
// that give a centred third derivative of fourth order.
const taylorSamples = 7

// MinSteps is the shortest solve.
const MinSteps = taylorSamples - 1

// taylorForcing drives the n-th step with a series' derivatives at its start, as if the force were part of the state.
// Classical forcing adds an error of order Δt⁴ at the scale of the mesh around each loaded node.
// That would spoil the gradient there, by up to 2 % at the longest stable step.
func taylorForcing(series []float64, n int) (f forcing) {
	first := min(max(n-taylorSamples/2, 0), len(series)-taylorSamples)
	s := (*[taylorSamples]float64)(series[first:])
	for term := range f {
		w := &taylorWeights[n-first][term]
		f[term] = w[0]*s[0] + w[1]*s[1] + w[2]*s[2] + w[3]*s[3] + w[4]*s[4] + w[5]*s[5] + w[6]*s[6]
	}
	return f
}

// taylorWeights[n][term][i] is sample i's weight at step n. A term is Σ Δtᵏ·f⁽ᵏ⁾/(term + k + 1)! up to the factorial of 4.
var taylorWeights = func() (weights [taylorSamples][len(forcing{})][taylorSamples]float64) {
	factorial := [...]float64{1, 1, 2, 6, 24}
	for n := range weights {
		for i := range taylorSamples {
			lagrange := forcing{1} // the first terms of sample i's polynomial around n
			for j := range taylorSamples {
				for k := len(lagrange) - 1; k >= 0 && j != i; k-- {
					lagrange[k] *= float64(n-j) / float64(i-j)
					if k > 0 {
						lagrange[k] += lagrange[k-1] / float64(i-j)
					}
				}
			}
			for term := range lagrange {
				for k := range len(lagrange) - term {
					weights[n][term][i] += factorial[k] * lagrange[k] / factorial[term+k+1]
				}
			}
		}
	}
	return weights
}()

// forcings is a shot's pulse, times scale, for each step.
func forcings(shot Shot, scale float64) []forcing {
	samples := make([]float64, len(shot.Pulse)/2+1)
	for n := range samples {
		samples[n] = scale * shot.Pulse[2*n]
	}
	all := make([]forcing, len(samples)-1)
	for n := range all {
		if shot.Taylor {
			all[n] = taylorForcing(samples, n)
		} else {
			all[n] = classicalForcing(samples[n], scale*shot.Pulse[2*n+1], samples[n+1])
		}
	}
	return all
}

// kick is what a force adds after one sweep, in units of Δt²/mass: to the displacement,
// and to the velocity times Δt.
type kick struct{ displacement, velocity float64 }

// kicks writes the cubic as (q₀ + q₁z)·(1 + az + bz²) + remainder, where the second factor is that of the second sweep.
// The quotient is added after the first sweep, and the remainder after the second. Both are linear in z, and a force
// acts on the velocity, which z moves into the displacement. So a kick touches only the loaded node.
func (f forcing) kicks() [2]kick {
	a, b := rk4Factors[1].linear, rk4Factors[1].quadratic
	q1 := f[3] / b
	q0 := (f[2] - a*q1) / b
	return [2]kick{{q1, q0}, {f[1] - q1 - a*q0, f[0] - q0}}
}

// decay takes y through one step of ẏ = −(z/Δt)·(y − force).
func (f forcing) decay(y, z float64) float64 {
	return y*(1-z*(1-z/2*(1-z/3*(1-z/4)))) + z*(f[0]-z*(f[1]-z*(f[2]-z*f[3])))
}
