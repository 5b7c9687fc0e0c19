package layered

import (
	"math"
	"slices"
)

// Modes returns the phase velocities of the first Rayleigh or Love modes at a frequency, in m/s, slowest first.
// Those that leak into the half-space are left out.
func (g Ground) Modes(frequency float64, love bool, most int) (velocities []float64) {
	const perWavelength = 80
	column := g.column(frequency, love, g.elementCounts(frequency, perWavelength, 0))
	for mode := range most {
		velocity, trapped := column.mode(mode)
		if !trapped {
			break
		}
		velocities = append(velocities, velocity)
	}
	return velocities
}

// Mode is the phase velocity of one, from 0 for the fundamental, within about 0.3 %. It also gives that in each of some grounds
// that differ very little, and have as many slabs. A mode that leaks is given the half-space's Vs.
func (g Ground) Mode(frequency float64, love bool, mode int, nudged []Ground) (velocity float64, others []float64) {
	const perWavelength, perDepth, step = 24, 0.04, 1e-6
	counts := g.elementCounts(frequency, perWavelength, perDepth)
	column := g.column(frequency, love, counts)
	velocity, trapped := column.mode(mode)
	if len(nudged) == 0 {
		return velocity, nil
	}
	_, here := column.eliminate(velocity)
	_, slower := column.eliminate(velocity * (1 - step))
	for _, other := range nudged {
		changed := other.column(frequency, love, counts)
		if _, there := changed.eliminate(velocity); trapped { // the determinant stays 0 at a mode
			others = append(others, velocity*(1-step*(there-here)/(here-slower)))
		} else {
			others = append(others, changed.fastest)
		}
	}
	return velocity, others
}

// elementCounts are by slab. An element is a share of the wavelength in its slab, and a share of its depth.
func (g Ground) elementCounts(frequency, perWavelength, perDepth float64) (counts []int) {
	top := 0.0
	for _, slab := range g.Slabs {
		length := min(slab.Vs[0], slab.Vs[1])/frequency/perWavelength + perDepth*top
		counts, top = append(counts, 4+int(slab.Thickness/length)), top+slab.Thickness
	}
	return counts
}

// column is a ground without loss at one frequency.
type column struct {
	elements         []realElement
	base             halfSpace
	love             bool
	omega            float64 // rad/s
	slowest, fastest float64 // m/s: the least Vs, and nearly that of the half-space
}

func (g Ground) column(frequency float64, love bool, counts []int) column {
	c := column{love: love, omega: 2 * math.Pi * frequency, slowest: math.Inf(1)}
	for n, slab := range g.Slabs {
		c.slowest = min(c.slowest, slab.Vs[0], slab.Vs[1])
		loss, _ := slab.loss(complex(math.Log(frequency/g.Reference), 0))
		perSquare, count := slab.Density*math.Exp(real(loss)), float64(counts[n])
		e := realElement{perSquare * slab.Vs[0] * slab.Vs[0], perSquare * slab.Vp[0] * slab.Vp[0], -slab.Density * c.omega * c.omega, slab.Thickness / count}
		byMu, byM := math.Pow(slab.Vs[1]/slab.Vs[0], 1/count), math.Pow(slab.Vp[1]/slab.Vp[0], 1/count) // over half an element
		for range counts[n] {
			e.mu, e.m = e.mu*byMu, e.m*byM
			c.elements = append(c.elements, e)
			e.mu, e.m = e.mu*byMu, e.m*byM
		}
		c.base = newHalfSpace(material{mu: complex(e.mu, 0), m: complex(e.m, 0), inertia: complex(e.inertia, 0)}, 0)
		c.fastest = (1 - 1e-6) * math.Sqrt(e.mu/slab.Density)
	}
	return c
}

func (col column) mode(mode int) (velocity float64, trapped bool) {
	const bisections = 24
	low, high := col.slowest/4, col.fastest
	if slower, _ := col.eliminate(high); slower <= mode {
		return high, false
	}
	for range bisections {
		middle := math.Sqrt(low * high)
		if slower, _ := col.eliminate(middle); slower > mode {
			high = middle
		} else {
			low = middle
		}
	}
	return high, true
}

// realElement has a real length and no loss, so its pivots have signs.
type realElement struct {
	mu, m, inertia float64 // as a material has them
	length         float64 // m
}

// eliminate counts the modes that are slower than some speed. Each is a negative pivot in the elimination of solveVertical, so none
// is missed, however close two lie (Wittrick and Williams 1971). It also gives the determinant, up to a positive factor.
func (col column) eliminate(velocity float64) (slower int, determinant float64) {
	k, base, love := col.omega/velocity, col.base, col.love
	radial, crossed, down := base.impedance(k)
	uu, uw, ww := real(radial), real(crossed), real(down)
	if love {
		uu, uw, ww = real(base.mu*base.shearDecay(k)), 0, 1
	}
	determinant = 1
	negatives := func(a, b, c, size float64) {
		for _, pivot := range [2]float64{a, c - b*b/a} {
			if pivot < 0 {
				slower++
			}
		}
		determinant *= (a*c - b*b) / size
	}
	for _, e := range slices.Backward(col.elements) {
		h, mu, m, mass := e.length, e.mu, e.m, e.length*e.inertia/4
		a, c := k*k*h*m/4+mass, k*k*h*mu/4+mass
		if love {
			pivot := c + mu/h + uu
			negatives(pivot, 0, 1, c-mass+mu/h)
			uu = c + mu/h - (c-mu/h)*(c-mu/h)/pivot
			continue
		}
		radial, down, x, y, p, q := a+mu/h, c+m/h, a-mu/h, c-m/h, k*(3*mu-m)/2, k*(m-mu)/2
		b11, b12, b22 := radial+uu, uw-p, down+ww
		negatives(b11, b12, b22, (radial-mass)*(down-mass))
		inverse := 1 / (b12*b12 - b11*b22)
		t0, t1, t2, t3 := (b22*x-b12*q)*inverse, (-b22*q-b12*y)*inverse, (b11*q-b12*x)*inverse, (b11*y+b12*q)*inverse
		uu, uw, ww = radial+x*t0+q*t2, p+x*t1+q*t3, down-q*t1+y*t3
	}
	negatives(uu, uw, ww, 1)
	return slower, determinant
}
