package layered

import "math"

// Radiation is the part of the surface's response that carries power away: −Im G, in ground without loss. In a diffuse field of waves
// it is the cross-spectrum of the motion, up to a factor (Sánchez-Sesma and others 2011). It holds every mode, and the body waves.
//
// Without loss the modes are poles, so G is taken at the Laplace variables σ + iω and 2σ + iω. Then 2·G(σ) − G(2σ) is G smoothed over
// frequency by a kernel that is positive, and whose tails fall as the fourth power. Those of G(σ) alone would let a resonance swamp the weak
// motion below it.
type Radiation struct{ once, twice *Transform }

// NewRadiation takes σ for the Damping. An offset may be as small as AtSource.
func NewRadiation(c Sampling) *Radiation {
	const fade = 0.1 // of the slowest wave's wavenumber: beyond that G is real, and is left out
	a := fine
	if a.decays = 6; c.Rough {
		a = rough
		a.decays = 4
	}
	leastOffset := a.fadeWidth / (fade * 2 * math.Pi * c.Frequency / c.Slowest)
	c.MotionOnly = true
	r := &Radiation{once: newTransform(c, a, leastOffset)}
	c.Damping *= 2
	r.twice = newTransform(c, a, leastOffset)
	r.once.lossless, r.twice.lossless = true, true
	return r
}

// AtSource is an offset that stands for none, in metres.
const AtSource = 1e-6

// Respond gives the radiation in each reading, and then its derivative along each direction.
func (r *Radiation) Respond(ws *Workspace, g Ground, directions []Direction) [][]float64 {
	once, twice := r.once.Respond(ws, g, directions), r.twice.Respond(ws, g, directions)
	all := make([][]float64, len(once))
	for k := range all {
		all[k] = make([]float64, len(once[k].Motion))
		for n := range all[k] {
			all[k][n] = imag(twice[k].Motion[n]) - 2*imag(once[k].Motion[n])
		}
	}
	return all
}
