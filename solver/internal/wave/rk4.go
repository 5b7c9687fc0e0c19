package wave

// quadratic is the polynomial 1 + linear·z + quadratic·z².
type quadratic struct{ linear, quadratic float64 }

// rk4Factors multiply to 1 + z + z²/2 + z³/6 + z⁴/24, which is one step of classical RK-4 for ẏ = Ay, z = Δt·A.
// Each holds a pair of that quartic's complex roots.
var rk4Factors = [2]quadratic{
	{0.085253313005404854023, 0.15755219957394281479},
	{0.91474668699459514598, 0.26446261479904986361},
}

// kick is what a force adds after one sweep, in units of Δt²/mass: to the displacement,
// and to the velocity times Δt.
type kick struct{ displacement, velocity float64 }

// kicks turns a force at the start, middle and end of a step into the kick after each sweep.
// RK-4 adds a cubic in z times the force. Dividing that by the second factor leaves a quotient,
// which the second sweep will multiply, and a remainder.
func kicks(start, middle, end float64) [2]kick {
	c0, c1, c2, c3 := (start+4*middle+end)/6, (start+2*middle)/6, (start+middle)/12, start/24
	a, b := rk4Factors[1].linear, rk4Factors[1].quadratic
	q1 := c3 / b
	q0 := (c2 - a*q1) / b
	return [2]kick{{q1, q0}, {c1 - q1 - a*q0, c0 - q0}}
}

// midpointSamples is the number of samples that interpolate a residual to the half steps.
const midpointSamples = 6

// MinSteps is the shortest solve.
const MinSteps = midpointSamples

// midpointWeights[k] interpolates between samples k and k + 1 of midpointSamples.
var midpointWeights = func() (weights [midpointSamples - 1][midpointSamples]float64) {
	for k := range weights {
		for i := range midpointSamples {
			weights[k][i] = 1
			for j := range midpointSamples {
				if j != i {
					weights[k][i] *= (float64(k) + 0.5 - float64(j)) / float64(i-j)
				}
			}
		}
	}
	return weights
}()

// midpoint interpolates a series between samples n and n + 1.
func midpoint(series []float64, n int) float64 {
	first := min(max(n+1-midpointSamples/2, 0), len(series)-midpointSamples)
	s, w := (*[midpointSamples]float64)(series[first:]), &midpointWeights[n-first]
	return w[0]*s[0] + w[1]*s[1] + w[2]*s[2] + w[3]*s[3] + w[4]*s[4] + w[5]*s[5]
}
