package main

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

func (g *generator) stress() {
	g.function("stress", cell.Args{}, func() {
		if g.p == 2 {
			g.pin(0.5, 3, 4)
		}
		g.either(g.field("Slopes"), func(sloped bool) {
			for _, axis := range []int{cell.Z, cell.X, cell.Y} {
				g.either(g.field("Memory", axis), func(stretched bool) { g.slopes(axis, stretched, sloped) })
				if axis == cell.Z && sloped {
					g.shear()
				}
			}
		})
	})
}

// slopes differentiates along one axis, and applies Hooke's law to each strain that this completes.
func (g *generator) slopes(axis int, stretched, sloped bool) {
	g.Commentf("Slopes along axis %d, stretched: %t, sloped: %t.", axis, stretched, sloped)
	face, firstNode := g.p-1, 1
	if axis == cell.Z {
		face, firstNode = 0, 0
	}
	points := g.records(axis, cell.PointSize, "Points")
	material := g.records(axis, cell.MaterialSize, "Material")
	share := g.records(axis, 3, "JumpShare")
	filter := g.unstretcher(stretched, axis, firstNode)
	var d differentiator
	if axis == cell.Z {
		d = g.down()
	} else {
		d = g.across(axis)
	}

	ahead, fetchState := g.stateAhead(axis)
	moving := filter.moving(slices.Concat(d.moving, ahead, []pointer{points.pointer, material.pointer, share.pointer})...)
	g.pencils(moving, func() {
		fetchState()
		filter.prefetch()
		d.start()
		at, raw := make([]moduli, g.p), sloped && axis == cell.Z // shear turns a raw jump into one of flux
		for k := range at {
			at[k] = g.moduliAt(material, k, axis, k == face && !raw)
		}
		var modulus func(i int) value
		if !raw {
			modulus = g.jumpModuli(at[face], share.point(face, axis), axis)
		}
		for i := range 3 {
			var stiffness value
			if !raw {
				stiffness = modulus(i)
			}
			for half := range g.halves() {
				storeJump := func(jump value) {
					to := points.point(face, cell.Jump(axis, i)+half)
					if sloped && !raw {
						jump = g.add(jump, to)
					}
					if !raw {
						jump = g.mul(jump, stiffness)
					}
					g.store(jump, to)
				}
				d.differentiate(i, half, storeJump, func(k int, slope value) {
					if slope = filter.apply(k, i, half, slope); sloped && (axis == cell.X && i != cell.Z || axis == cell.Y && i == cell.Y) {
						slope = g.add(slope, points.point(k, cell.Stress(axis, i)+half)) // shear has begun this strain
					}
					g.hooke(points, at[k], k, axis, i, half, slope)
				})
			}
		}
	}, nil)
}

// jumpModuli gives, for each component, the factor from a jump in its slope along an axis to one in its flux.
func (g *generator) jumpModuli(m moduli, share operand.Mem, axis int) func(i int) value {
	faceShare := g.load(g.shared(share))
	shear := g.mul(m.mu, faceShare)
	return func(i int) value {
		if i == axis {
			return g.accumulate(g.add(shear, shear), m.lambda, faceShare)
		}
		return shear
	}
}

// differentiator emits the derivative of one half of component i along a pencil.
type differentiator struct {
	moving        []pointer
	start         func() // before each pencil
	differentiate func(i, half int, jump func(value), slope func(k int, v value))
}

func (g *generator) slope(node int, element []value) value {
	return g.combine(terms(1, g.basis.Gradient[node], element)...)
}

func (g *generator) across(axis int) differentiator {
	p := g.p
	strides := [2]string{"StrideX", "StrideY"}
	along, state := g.distance(strides[axis]), g.pointer("State", axis)
	state.inner.vectors, state.outer.field = 2, strides[1-axis]
	g.ADDQ(g.distance(state.outer.field), state.GPVirtual)

	var node func(k, offset int) operand.Mem
	return differentiator{
		moving: []pointer{state},
		start:  func() { node = g.line(state, along, 2*p+1) },
		differentiate: func(i, half int, jump func(value), slope func(int, value)) {
			nodes := make([]value, 2*p+1)
			for k := range nodes {
				nodes[k] = node(k, cell.Tile(p, half, i, 0))
				if k == 0 || k == p || (k < p && p > 2) { // used more than once
					nodes[k] = g.load(nodes[k])
				}
			}
			for k := 1; k < p; k++ {
				slope(k-1, g.slope(k, nodes))
			}
			near := g.slope(p, nodes)
			difference := g.sub(g.slope(0, nodes[p:]), near)
			jump(difference)
			slope(p-1, g.accumulate(near, difference, g.constant(0.5)))
		},
	}
}

func (g *generator) down() differentiator {
	p := g.p
	strideX, strideY := g.distance("StrideX"), g.distance("StrideY")
	state, carry, weights := g.pointer("State", cell.Z), g.carry(cell.Z), g.pointer("Stretch", cell.Z)
	g.ADDQ(strideX, state.GPVirtual)
	g.ADDQ(strideY, state.GPVirtual)
	state.inner.bytes, state.outer.field = strideY, "StrideX"
	above, below := g.shared(weights.at(cell.Above)), g.shared(weights.at(cell.Below))
	g.pinShifts()
	return differentiator{
		moving: []pointer{state, carry},
		start:  func() {},
		differentiate: func(i, half int, jump func(value), slope func(int, value)) {
			first := cell.Tile(p, half, i, 0)
			nodes := make([]value, p+1)
			for k := range p {
				nodes[k] = g.load(state.at(first + 2*k))
			}
			nodes[p] = g.deeper(nodes[0], state.at(first+cell.TileSize(p)))
			for k := 1; k < p; k++ {
				slope(k, g.slope(k, nodes))
			}
			lower, atBottom := g.slope(0, nodes), g.slope(p, nodes)
			kept := carry.at(cell.CarryZSlope + 2*i + half)
			upper := g.shallower(kept, atBottom)
			g.store(atBottom, kept)
			jump(g.sub(lower, upper))
			slope(0, g.accumulate(g.mul(lower, below), upper, above))
		},
	}
}

// moduli are λ and μ at a point.
type moduli struct{ lambda, mu value }

// moduliAt leaves out what the slopes along the axis do not need.
func (g *generator) moduliAt(material records, k, axis int, onFace bool) (m moduli) {
	if onFace || axis != cell.Z {
		m.mu = g.shared(material.point(k, cell.Mu))
	}
	if onFace || axis == cell.Y {
		m.lambda = g.shared(material.point(k, cell.Lambda))
	}
	return m
}

// hooke takes the slope of component i along an axis at the k-th point. Axes come in the order z, x, y:
// a slope waits in the place of its stress until the rest of that stress is known.
func (g *generator) hooke(points records, m moduli, k, axis, i, half int, slope value) {
	stress := func(i, j int) operand.Mem { return points.point(k, cell.Stress(i, j)+half) }
	switch {
	case axis == cell.Z || (axis == cell.X && i != cell.Z):
		g.store(slope, stress(axis, i))
	case i != axis:
		g.store(g.mul(g.add(slope, stress(axis, i)), m.mu), stress(axis, i))
	default:
		strains := [3]value{g.copy(stress(cell.X, cell.X)), slope, g.copy(stress(cell.Z, cell.Z))}
		pressure := g.mul(g.add(g.add(strains[0], strains[2]), slope), m.lambda)
		mu := g.load(m.mu)
		twoMu := g.add(mu, mu)
		for j, strain := range strains {
			g.arithmetic(g.VFMADD213PS, g.VFMADD213PD, pressure, twoMu, strain)
			g.store(strain, stress(j, j))
		}
	}
}
