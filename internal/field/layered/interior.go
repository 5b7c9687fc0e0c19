package layered

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/dense"
)

// Interior computes the motion within flat layers at one frequency, under a point force at any depth.
// It serves any ground, and any number of goroutines.
type Interior struct {
	transform *Transform
	weights   [][4][]float64 // by offset, order of the Bessel function, and wavenumber
}

// NewInterior is for some offsets, in metres, and ignores the sampling's readings.
// Within nearest of the force, the motion is blurred sideways over about a fifth of that.
func NewInterior(c Sampling, offsets []float64, nearest float64) *Interior {
	c.Readings = []Reading{{{Offset: nearest}, {Offset: max(slices.Max(offsets), nearest)}}}
	in := &Interior{transform: NewTransform(c)}
	for _, offset := range offsets {
		in.weights = append(in.weights, in.transform.rule.hankel(offset, nearest))
	}
	return in
}

// Motion is that of a point, per newton. Its stresses are those that its strains would give without loss.
type Motion struct {
	Displacement [3]complex128 // along x, y and depth
	Traction     [3]complex128 // on a horizontal plane

	// The strains within that plane are εxx + εyy, εxx − εyy and 2εxy.
	Areal, Stretch, Shear complex128
}

// The motion is a sum of series, each of one Bessel function and one harmonic of the azimuth.
// The first are those of a force down, and the rest those of a horizontal one.
const (
	downW = iota
	downNormal
	downAreal
	downU
	downShear
	downStretch

	sideMeanU
	sideMeanShear
	sideW
	sideNormal
	sideAreal
	sideFirstStretch
	sideHalfU
	sideHalfShear
	sideThirdStretch

	series
)

var besselOrders = [series]int{0, 0, 0, 1, 1, 2, 0, 0, 1, 1, 1, 1, 2, 2, 3}

// Harmonics are the motion at one offset and depth, for any azimuth and any direction of the force.
type Harmonics [series]complex128

// Between interpolates from one offset's harmonics to another's.
func (h *Harmonics) Between(next *Harmonics, fraction float64, horizontal bool) (mixed Harmonics) {
	for n := range seriesFor(horizontal) {
		mixed[n] = h[n] + scale(fraction, next[n]-h[n])
	}
	return mixed
}

func seriesFor(horizontal bool) int {
	if horizontal {
		return series
	}
	return sideMeanU
}

// AddTo takes the point's azimuth from the force as cos θ + i·sin θ, and the force along x, y and depth.
func (h *Harmonics) AddTo(m *Motion, azimuth complex128, force [3]float64) {
	add := func(x, y *complex128, size, turn complex128) {
		*x += scale(real(turn), size)
		*y += scale(imag(turn), size)
	}
	u, t, twice := &m.Displacement, &m.Traction, azimuth*azimuth
	if down := force[2]; down != 0 {
		u[2] += scale(down, h[downW])
		t[2] += scale(down, h[downNormal])
		m.Areal += scale(down, h[downAreal])
		add(&u[0], &u[1], h[downU], scale(down, azimuth))
		add(&t[0], &t[1], h[downShear], scale(down, azimuth))
		add(&m.Stretch, &m.Shear, h[downStretch], scale(down, twice))
	}
	if side := complex(force[0], force[1]); side != 0 {
		relative := azimuth * cmplx.Conj(side)
		u[2] += scale(real(relative), h[sideW])
		t[2] += scale(real(relative), h[sideNormal])
		m.Areal += scale(real(relative), h[sideAreal])
		add(&u[0], &u[1], h[sideMeanU], side)
		add(&u[0], &u[1], h[sideHalfU], azimuth*relative)
		add(&t[0], &t[1], h[sideMeanShear], side)
		add(&t[0], &t[1], h[sideHalfShear], azimuth*relative)
		add(&m.Stretch, &m.Shear, h[sideFirstStretch], azimuth*side)
		add(&m.Stretch, &m.Shear, h[sideThirdStretch], twice*relative)
	}
}

// Source is a force's depth in metres, and whether it may be other than vertical.
type Source struct {
	Depth      float64
	Horizontal bool
}

// Respond gives the harmonics by offset, and at each of some depths.
func (in *Interior) Respond(ws *Workspace, g Ground, source Source, depths []float64) [][]Harmonics {
	t, count := in.transform, seriesFor(source.Horizontal)
	levels := append(slices.Clone(depths), source.Depth)
	g = g.cutAt(slices.Concat(levels, t.around(source.Depth)))
	t.mesh(ws, g)
	nodes, lossless := t.nodesAt(ws, g, levels)

	// Each series has a row of wavenumbers for each depth, of its real parts and then of its imaginary ones.
	ks := t.rule.wavenumbers
	rows := slices.Collect(slices.Chunk(make([]float64, 2*len(depths)*count*len(ks)), len(ks)))
	var planes []plane
	for j, k := range ks {
		planes = ws.sweep(planes, k, nodes[len(depths)], source.Horizontal)
		for level := range depths {
			h := planes[nodes[level]].harmonics(k, lossless[level])
			for n, value := range h[:count] {
				rows[2*(level*count+n)][j], rows[2*(level*count+n)+1][j] = real(value), imag(value)
			}
		}
	}
	all := slices.Collect(slices.Chunk(make([]Harmonics, len(in.weights)*len(depths)), len(depths)))
	for offset, byOrder := range in.weights {
		for level := range depths {
			for part, sums := 0, dense.Parts(all[offset][level][:count]); part < len(sums); part++ {
				weights := byOrder[besselOrders[part/2]]
				sums[part] = floats.Dot(weights, rows[2*level*count+part][:len(weights)])
			}
		}
	}
	return all
}

// around lists cuts that grade the elements towards a buried force, as they always are towards the surface.
func (t *Transform) around(depth float64) (cuts []float64) {
	for away := t.nearest / 8; depth > 0 && away < max(depth, t.nearest); away *= 2 {
		cuts = append(cuts, depth-away, depth+away)
	}
	return cuts
}

// sameDepth is in metres. A thinner slab would only spoil the elimination.
const sameDepth = 1e-7

// cutAt describes the same ground by slabs that end at each of some depths.
func (g Ground) cutAt(depths []float64) Ground {
	slices.Sort(depths)
	last := g.Slabs[len(g.Slabs)-1]
	last.Vs[0], last.Vp[0], last.Thickness = last.Vs[1], last.Vp[1], depths[len(depths)-1]
	for _, slab := range g.Slabs {
		last.Thickness -= slab.Thickness
	}
	whole := g.Slabs
	if last.Thickness > sameDepth {
		whole = append(slices.Clip(whole), last)
	}
	cut, top := Ground{Reference: g.Reference}, 0.0
	for _, slab := range whole {
		for _, depth := range depths {
			if part := depth - top; part > sameDepth && part < slab.Thickness-sameDepth {
				upper := slab
				upper.Thickness = part
				upper.Vs[1] = slab.Vs[0] * math.Pow(slab.Vs[1]/slab.Vs[0], part/slab.Thickness)
				upper.Vp[1] = slab.Vp[0] * math.Pow(slab.Vp[1]/slab.Vp[0], part/slab.Thickness)
				slab.Thickness, slab.Vs[0], slab.Vp[0] = slab.Thickness-part, upper.Vs[1], upper.Vp[1]
				cut.Slabs, top = append(cut.Slabs, upper), depth
			}
		}
		cut.Slabs, top = append(cut.Slabs, slab), top+slab.Thickness
	}
	return cut
}

// nodesAt takes depths at which slabs end. It also gives the factor that takes the loss out of the stress there.
func (t *Transform) nodesAt(ws *Workspace, g Ground, depths []float64) (nodes []int, lossless []complex128) {
	frequency := cmplx.Log(scale(1/(2*math.Pi*g.Reference), t.s))
	for _, depth := range depths {
		node, k := 0, 0
		for top := 0.0; k < len(g.Slabs) && top < depth-2*sameDepth; k++ {
			node, top = node+2*int(ws.pairs[k]), top+g.Slabs[k].Thickness
		}
		loss, _ := g.Slabs[min(k, len(g.Slabs)-1)].loss(frequency)
		nodes, lossless = append(nodes, node), append(lossless, cmplx.Exp(-loss))
	}
	return nodes, lossless
}
