package dispersion

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Profile is shear velocity that is linear between depths and constant below the last, in ground of one density
// and one Poisson's ratio.
type Profile struct {
	Depths  []float64 // m, rising from 0
	Vs      []float64 // m/s
	Poisson float64
}

// At returns the shear velocity at a depth.
func (p Profile) At(depth float64) float64 {
	i, _ := slices.BinarySearch(p.Depths, depth)
	if i == 0 || i == len(p.Depths) {
		return p.Vs[max(i-1, 0)]
	}
	return p.Vs[i-1] + (p.Vs[i]-p.Vs[i-1])*(depth-p.Depths[i-1])/(p.Depths[i]-p.Depths[i-1])
}

// Layers returns the profile as thin uniform layers. Their density is nominal: a uniform one affects no velocity.
func (p Profile) Layers() []Layer {
	const perInterval, density = 3, 1800
	vpRatio := math.Sqrt((2 - 2*p.Poisson) / (1 - 2*p.Poisson))
	var layers []Layer
	add := func(thickness, vs float64) { layers = append(layers, Layer{thickness, vs, vpRatio * vs, density}) }
	for i := 1; i < len(p.Depths); i++ {
		thickness := (p.Depths[i] - p.Depths[i-1]) / perInterval
		for k := range perInterval {
			add(thickness, p.At(p.Depths[i-1]+(float64(k)+0.5)*thickness))
		}
	}
	add(0, p.Vs[len(p.Vs)-1])
	return layers
}

const (
	profileDepths = 9
	// The weight of a step in ln Vs between two depths against the root-mean-square error in ln velocity:
	// a step of 30 % costs as much as a misfit of 1 %.
	smoothing = 0.04
)

// FitProfile returns the smooth profile, down to half the longest wavelength, whose fundamental mode fits a curve.
// misfit is the root-mean-square relative error of its phase velocities.
func FitProfile(curve Curve, poisson float64) (profile Profile, misfit float64, err error) {
	if !(poisson >= 0 && poisson < 0.5) {
		return Profile{}, 0, fmt.Errorf("the Poisson's ratio must be at least 0 and below 0.5, not %g", poisson)
	}
	if len(curve) == 0 || slices.ContainsFunc(curve, func(p Pick) bool { return !(p.Frequency > 0 && p.Velocity > 0) }) {
		return Profile{}, 0, errors.New("the dispersion curve needs picks, with positive frequencies and velocities")
	}
	profile = firstGuess(curve, poisson)
	predicted := predict(profile, curve, nil)
	current := residuals(profile, curve, predicted)
	// Gauss–Newton in ln Vs, halving each step until it helps.
	for range 30 {
		var step mat.VecDense
		if err := step.SolveVec(jacobian(profile, curve, predicted, current), current); err != nil {
			return Profile{}, 0, fmt.Errorf("fitting a profile to the dispersion curve: %w", err)
		}
		const maxChange = 0.3
		before := current.Norm(2)
		for share := min(1, maxChange/step.Norm(math.Inf(1))); share > 1e-3; share /= 2 {
			trial := profile.scaled(func(i int) float64 { return -share * step.AtVec(i) })
			velocities := predict(trial, curve, nil)
			if r := residuals(trial, curve, velocities); r.Norm(2) < before {
				profile, predicted, current = trial, velocities, r
				break
			}
		}
		if current.Norm(2) >= 0.999*before {
			break
		}
	}
	return profile, mat.Norm(current.SliceVec(0, len(curve)), 2), nil
}

// firstGuess gives each depth 1.1 times the velocity of the wave that is 2.5 times as long. It never lets Vs
// fall with depth, so that the mode exists at every frequency.
func firstGuess(curve Curve, poisson float64) Profile {
	_, longest := curve.wavelengths()
	profile := Profile{Poisson: poisson}
	vs := 0.0
	for i := range profileDepths {
		// Resolution falls with depth, and the intervals widen with it.
		depth := longest / 2 * math.Pow(float64(i)/(profileDepths-1), 1.7)
		nearest := curve[0]
		for _, pick := range curve {
			if math.Abs(pick.Wavelength()-2.5*depth) < math.Abs(nearest.Wavelength()-2.5*depth) {
				nearest = pick
			}
		}
		vs = max(vs, 1.1*nearest.Velocity)
		profile.Depths, profile.Vs = append(profile.Depths, depth), append(profile.Vs, vs)
	}
	return profile
}

func (c Curve) wavelengths() (shortest, longest float64) {
	shortest = math.Inf(1)
	for _, pick := range c {
		shortest, longest = min(shortest, pick.Wavelength()), max(longest, pick.Wavelength())
	}
	return shortest, longest
}

// scaled returns the profile with change(i) added to each ln Vs.
func (p Profile) scaled(change func(i int) float64) Profile {
	p.Vs = slices.Clone(p.Vs)
	for i := range p.Vs {
		p.Vs[i] *= math.Exp(change(i))
	}
	return p
}

// predict returns the profile's velocities at the curve's frequencies. near, if not nil, holds those of an almost
// equal profile, to shorten the search. A mode that leaks gets the half-space's Vs, which it had when it began to.
func predict(profile Profile, curve Curve, near []float64) []float64 {
	layers := profile.Layers()
	velocities := make([]float64, len(curve))
	for i, pick := range curve {
		var ok bool
		if near != nil {
			velocities[i], ok = firstRoot(layers, pick.Frequency, 0.995*near[i])
		} else {
			velocities[i], ok = RayleighVelocity(layers, pick.Frequency)
		}
		if !ok {
			velocities[i] = layers[len(layers)-1].Vs
		}
	}
	return velocities
}

// residuals lists the errors in ln velocity, scaled so that their norm is the root-mean-square, and then the
// weighted steps in ln Vs.
func residuals(profile Profile, curve Curve, predicted []float64) *mat.VecDense {
	var values []float64
	for i, pick := range curve {
		values = append(values, math.Log(predicted[i]/pick.Velocity)/math.Sqrt(float64(len(curve))))
	}
	for i := 1; i < len(profile.Vs); i++ {
		values = append(values, smoothing*math.Log(profile.Vs[i]/profile.Vs[i-1]))
	}
	return mat.NewVecDense(len(values), values)
}

func jacobian(profile Profile, curve Curve, predicted []float64, current *mat.VecDense) *mat.Dense {
	const nudge = 1e-3
	derivatives := mat.NewDense(current.Len(), len(profile.Vs), nil)
	for column := range profile.Vs {
		nudged := profile
		nudged.Vs = slices.Clone(profile.Vs)
		nudged.Vs[column] *= math.Exp(nudge)
		r := residuals(nudged, curve, predict(nudged, curve, predicted))
		r.SubVec(r, current)
		r.ScaleVec(1/nudge, r)
		derivatives.SetCol(column, r.RawVector().Data)
	}
	return derivatives
}
