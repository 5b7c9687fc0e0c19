package wave

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// PML is the absorbing layer on the sides and the bottom. At the fraction r of its thickness it stretches an axis by
//
//	S = α + β/(s + Shift),   α = 1 + Alpha·rⁿ,   β = Beta·rⁿ,
//
// where s is the Laplace variable and n the Exponent: each derivative along that axis is divided by S. On the sides it
// also adds the force −ργv, with γ = Drag·rⁿ summed over x and y.
//
// Without Shift and Drag this is the hybrid PML of Fathi, Kallivokas and Poursartip (2015).
type PML struct {
	Alpha    float64
	Beta     float64 // 1/s
	Exponent int

	Shift, Drag float64 // 1/s
}

// Stabilized returns the layer in a form that layered ground does not make grow. The ground has the given quality
// factor, and contrast between its highest and lowest speed or density. Q may be infinite. The published layer
// grows in three ways, and each has its cure:
//
//   - Under a crust, soft soil has guided modes that die out along the surface, with a complex wavenumber k. The layer
//     makes that k·S, and S has a phase near −90° at low frequencies, which turns decay into growth. The shift keeps
//     the phase small there.
//   - Soft soil on rock has modes whose phase runs against their energy. Any perfectly matched layer amplifies those,
//     so they need true damping. Attenuation gives enough up to a Q of 20, and the drag makes up the rest. It is not
//     matched and reflects waves that graze the layer, so it is kept weak.
//   - The layer's elements share their mean slope at a face, so a displacement that zigzags between nodes has no
//     stiffness. A shifted layer keeps that of the box along the axes that it does not stretch: see jumpShare.
//
// The figures are fractions of Beta, since the growth rises with it. They were measured on soft soil between
// a crust and rock, which is the worst case. Both cures reflect a little, so milder ground gets less of them,
// and uniform ground none.
func (p PML) Stabilized(q, contrast float64) PML {
	const shift, drag, dampedEnough = 0.05, 0.1, 20
	ramp := func(none, full float64) float64 { return min(max((contrast-none)/(full-none), 0), 1) }
	p.Shift, p.Drag = shift*p.Beta*math.Sqrt(ramp(1, 2)), drag*p.Beta*ramp(1.5, 10)*max(1-dampedEnough/q, 0)
	return p
}

// published reports whether the layer is that of the paper.
func (p PML) published() bool { return p.Shift == 0 }

// depthInPML is r at a level.
func (b *block[T]) depthInPML(level int) float64 {
	level = min(level, b.levels()-1)
	return (float64(level/b.p) + b.basis.Nodes[level%b.p]) / float64(b.mesh.PMLElements)
}

// stretchAt is α and β (1/s) at a level.
func (b *block[T]) stretchAt(level int) (alpha, beta float64) {
	profile := math.Pow(b.depthInPML(level), float64(b.scheme.PML.Exponent))
	return 1 + b.scheme.PML.Alpha*profile, b.scheme.PML.Beta * profile
}

// unstretchFilter divides by the stretch at a level, and multiplies by scale. In partial fractions,
//
//	1/S = (1/α)·(s + Shift)/(s + rate) = steady + (1/α − steady)·s/(s + rate),
//
// with rate = β/α + Shift and steady = Shift/(α·rate). Without a factor of RK-4 it leaves its memory as it is,
// and half 1 of the pair unfiltered.
func (b *block[T]) unstretchFilter(level int, scale float64, factor *quadratic) [cell.FilterSize]float64 {
	alpha, beta := b.stretchAt(level)
	gain, decay, steady := scale/alpha, b.scheme.TimeStep*beta/alpha, 0.0
	if shift := b.scheme.TimeStep * b.scheme.PML.Shift; beta > 0 {
		decay += shift
		steady = gain * shift / decay
	}
	if factor == nil {
		return [cell.FilterSize]float64{cell.Direct: steady, cell.Direct + 1: scale, cell.Through: gain - steady}
	}
	filter := factor.filter(gain-steady, decay)
	filter[cell.Direct] += steady
	filter[cell.Direct+1] += steady
	return filter
}

// dragOf locates a cell's drag. It is 0 in the box, and without drag.
func (b *block[T]) dragOf(column, row int) int {
	if b.scheme.PML.Drag == 0 || !b.stretched(cell.X, column) && !b.stretched(cell.Y, row) {
		return 0
	}
	return b.drag + (row*b.cells[0]+column)*b.points
}

// profile is rⁿ at the block's n-th node along an axis.
func (b *block[T]) profile(axis, n int) float64 {
	return math.Pow(b.depthInPML(b.level(axis, n)), float64(b.scheme.PML.Exponent))
}

// sideDrag is −γΔt at the block's nodes (x, y). Since it acts on each node alone, the operator stays symmetric.
func (b *block[T]) sideDrag(x, y int) float64 {
	return -b.scheme.PML.Drag * b.scheme.TimeStep * (b.profile(cell.X, x) + b.profile(cell.Y, y))
}

func (b *block[T]) fillDrag() {
	b.eachPencil(0, b.cells[1], func(at pencil) {
		for z, first := 0, b.dragOf(at.x/b.p, at.y/b.p); z < b.p && first != 0; z++ {
			b.fill(first+at.index+z, b.sideDrag(at.x, at.y))
		}
	})
}
