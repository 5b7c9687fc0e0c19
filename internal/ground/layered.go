package ground

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/layered"
)

// Uniform stands for the ground between two depths in waves that cross it vertically: it keeps their mean travel times and their loss.
func (b Blend) Uniform(from, to float64) layered.Slab {
	var byVs, byVp, density, loss float64
	for _, p := range b {
		p.pieces(from, to, func(slab *layered.Slab, share, place float64) {
			share /= float64(len(b))
			slowness := share / speedAt(slab.Vs, place)
			byVs += slowness
			byVp += share / speedAt(slab.Vp, place)
			density += share * slab.Density
			loss += slowness / slab.Q
		})
	}
	return layered.Slab{Thickness: to - from, Vs: [2]float64{1 / byVs, 1 / byVs}, Vp: [2]float64{1 / byVp, 1 / byVp}, Density: density, Q: byVs / loss}
}

// Layered is the mean ground as a few uniform layers, such as a site-response program takes. The last is the half-space, and has no thickness.
// It starts with a layer between each two of some rising depths, and joins the likest neighbours. It never joins across a kept depth,
// so the average down to that stays exact.
func (b Blend) Layered(depths, kept []float64) Profile {
	const (
		most     = 15   // layers above the half-space
		alike    = 0.02 // in ln speed: a smaller step is not worth keeping
		deeper   = 0.05 // the weight of ground below all the kept depths
		thinnest = 0.25 // m: a thinner layer would only shorten that program's time step
	)
	depths = slices.Compact(slices.Sorted(slices.Values(slices.Concat(depths, kept))))
	var layers Profile
	for k, bottom := range depths[1:] {
		layers = append(layers, b.Uniform(depths[k], bottom))
	}
	for {
		best, least := -1, math.Inf(1)
		for k := 1; k < len(layers); k++ {
			step, cost := joining(layers[k-1], layers[k], depths[k])
			if len(kept) > 0 && depths[k] > slices.Max(kept) {
				cost *= deeper
			}
			thin := min(layers[k-1].Thickness, layers[k].Thickness) < thinnest-1e-9
			if cost < least && (len(layers) > most || step < alike || thin) && !slices.Contains(kept, depths[k]) {
				best, least = k, cost
			}
		}
		if best < 0 {
			break
		}
		pair := Blend{layers[best-1 : best+1]}
		layers = slices.Replace(layers, best-1, best+1, pair.Uniform(0, depths[best+1]-depths[best-1]))
		depths = slices.Delete(depths, best, best+1)
	}
	bottom := depths[len(depths)-1]
	halfSpace := b.Uniform(bottom, bottom+1)
	halfSpace.Thickness = 0
	return append(layers, halfSpace)
}

// joining gives the step between two layers, in ln speed, and Ward's cost of making them one. A metre counts for less the deeper
// it lies, as it does in surface waves.
func joining(upper, lower layered.Slab, depth float64) (step, cost float64) {
	const ofVp, halvedAt = 0.3, 4 // it matters that much less than Vs; m
	step = math.Hypot(math.Log(upper.Vs[0]/lower.Vs[0]), ofVp*math.Log(upper.Vp[0]/lower.Vp[0]))
	return step, step * step / (1/upper.Thickness + 1/lower.Thickness) / (halvedAt + depth)
}

// Scaled has all its speeds multiplied.
func (p Profile) Scaled(factor float64) Profile {
	p = slices.Clone(p)
	for k := range p {
		for end := range 2 {
			p[k].Vs[end] *= factor
			p[k].Vp[end] *= factor
		}
	}
	return p
}
