package layered

// square is a matrix on the radial and the vertical motion, by rows.
type square [4]complex128

func (a square) plus(b square) square {
	return square{a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]}
}
func (a square) negated() square    { return square{-a[0], -a[1], -a[2], -a[3]} }
func (a square) transposed() square { return square{a[0], a[2], a[1], a[3]} }

func (a square) times(b square) square {
	return square{a[0]*b[0] + a[1]*b[2], a[0]*b[1] + a[1]*b[3], a[2]*b[0] + a[3]*b[2], a[2]*b[1] + a[3]*b[3]}
}

func (a square) inverse() square {
	d := reciprocal(a[0]*a[3] - a[1]*a[2])
	return square{a[3] * d, -a[1] * d, -a[2] * d, a[0] * d}
}

// coupled pairs a matrix with its counterpart for transverse motion.
type coupled struct {
	inPlane square
	across  complex128
}

// plane is the state of a node at one wavenumber. The columns of its motion are for a radial force and for one down.
type plane struct {
	impedance        coupled // of all the ground on the side that is away from the force
	onward           coupled // from the motion of the next node towards the force, to its own
	motion, traction coupled
}

// sweep solves for a force at one node. It eliminates towards that from the half-space and from the surface, and then goes back out.
func (ws *Workspace) sweep(planes []plane, k float64, source int, transverse bool) []plane {
	planes = resized(planes, len(ws.elements)+1)
	uu, uw, ww := ws.base.impedance(k)
	below, above := coupled{square{uu, uw, uw, ww}, ws.base.mu * ws.base.shearDecay(k)}, coupled{}
	for node := len(ws.elements); node > source; node-- {
		below = planes[node].eliminate(below, &ws.elements[node-1], k, transverse)
	}
	for node := range source {
		above = planes[node].eliminate(above, &ws.elements[node], -k, transverse) // a mirror turns the sign of the coupling
	}

	// The traction jumps at the force, but only by a constant, which is nothing at any other offset.
	at := &planes[source]
	at.motion = coupled{below.inPlane.plus(above.inPlane).inverse(), reciprocal(below.across + above.across)}
	at.traction = above.times(at.motion)
	for node := source - 1; node >= 0; node-- {
		p := &planes[node]
		p.motion = p.onward.times(planes[node+1].motion)
		p.traction = p.impedance.times(p.motion)
	}
	for node := source + 1; node < len(planes); node++ {
		p := &planes[node]
		p.motion = p.onward.times(planes[node-1].motion)
		held := p.impedance.times(p.motion)
		p.traction = coupled{held.inPlane.negated(), -held.across}
	}
	return planes
}

func (a coupled) times(b coupled) coupled {
	return coupled{a.inPlane.times(b.inPlane), a.across * b.across}
}

// eliminate takes the impedance at an element's far node, and returns that at its near one. The matrices are those of eliminateGo.
func (p *plane) eliminate(far coupled, e *element, k float64, transverse bool) (near coupled) {
	a, c, within, across := scale(k*k, e.alongM)+e.mass, scale(k*k, e.alongMu)+e.mass, scale(k, e.within), scale(k, e.across)
	between := square{a - e.downMu, across, -across, c - e.downM}
	p.impedance = far
	p.onward.inPlane = far.inPlane.plus(square{a + e.downMu, -within, -within, c + e.downM}).inverse().times(between.transposed()).negated()
	near.inPlane = square{a + e.downMu, within, within, c + e.downM}.plus(between.times(p.onward.inPlane))
	if p.onward.across = 0; transverse {
		p.onward.across = (e.downMu - c) * reciprocal(c+e.downMu+far.across)
		near.across = c + e.downMu - (e.downMu-c)*p.onward.across
	}
	return near
}

// harmonics are the kernels of each series. A force down moves the ground by U·J₁ outward and W·J₀ down. A horizontal one
// moves it by (U + V)/2·J₀ along itself, by (V − U)/2·J₂ in its mirror image about the radius, and by −W·J₁·cos θ down.
func (p *plane) harmonics(k float64, lossless complex128) Harmonics {
	u, v := p.motion.inPlane, p.motion.across
	t, across := p.traction.inPlane, p.traction.across*lossless
	for n := range t {
		t[n] *= lossless
	}
	return Harmonics{
		downU: u[1], downW: u[3], downShear: t[1], downNormal: t[3], downAreal: scale(k, u[1]), downStretch: scale(-k, u[1]),

		sideMeanU: scale(0.5, u[0]+v), sideHalfU: scale(0.5, v-u[0]), sideW: -u[2],
		sideMeanShear: scale(0.5, t[0]+across), sideHalfShear: scale(0.5, across-t[0]), sideNormal: -t[2],
		sideAreal: scale(-k, u[0]), sideFirstStretch: scale(-k/2, u[0]+v), sideThirdStretch: scale(k/2, u[0]-v),
	}
}
