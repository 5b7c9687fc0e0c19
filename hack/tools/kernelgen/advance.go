package main

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/terrafwi/terrafwi/solver/internal/kernel/cell"
)

func (g *generator) advance() {
	g.function("advance", cell.Args{}, func() {
		if g.p == 2 {
			g.pin(0.5, 1.5, 2)
		}
		g.either(g.field("Memory", cell.Z), g.divergenceDown)
		for _, axis := range []int{cell.X, cell.Y} {
			g.either(g.field("Memory", axis), func(stretched bool) { g.divergenceAcross(axis, stretched) })
		}
		g.keepFace()
		g.either(g.field("Relaxation"), g.update)
	})
}

// divergence is an element's share of the force on its k-th node, plus any addends.
func (g *generator) divergence(k int, flux []value, addends ...value) value {
	share := 1.0
	if k == 0 || k == g.p {
		share = 0.5 // two elements share a face's weight
	}
	list := terms(share, g.basis.Divergence[k], flux)
	for _, addend := range addends {
		list = append(list, term{1, addend})
	}
	return g.combine(list...)
}

func (g *generator) divergenceDown(stretched bool) {
	g.Commentf("Divergence along depth, stretched: %t.", stretched)
	p := g.p
	points, next := g.records(cell.Z, cell.PointSize, "Points"), g.records(cell.Z, cell.PointSize, "NextPoints")
	carry, filter := g.carry(cell.Z), g.unstretcher(stretched, cell.Z, 0)
	weights := g.pointer("Stretch", cell.Z)
	above, below := g.add(weights.at(cell.Above), weights.at(cell.Above)), g.add(weights.at(cell.Below), weights.at(cell.Below))

	ahead, fetchState := g.stateAhead(3 + cell.Z)
	g.pencils(filter.moving(append(ahead, points.pointer, next.pointer, carry)...), func() {
		fetchState()
		filter.prefetch()
		for i := range 3 {
			for half := range 2 {
				stress, jump := cell.Stress(cell.Z, i)+half, cell.Jump(cell.Z, i)+half
				finish := func(k int, force value) {
					g.store(filter.apply(k, i, half, force), points.point(k, cell.Force+2*i+half))
				}
				flux := make([]value, p+1)
				mean, offset := g.load(points.at(stress)), g.load(points.at(jump))
				flux[0] = g.add(mean, offset)
				flux[p] = g.deeper(g.sub(mean, offset), g.sub(next.at(stress), next.at(jump)))
				for k := 1; k < p; k++ {
					flux[k] = g.load(points.point(k, stress))
				}
				for k := 1; k < p; k++ {
					finish(k, g.divergence(k, flux))
				}
				top, bottom := g.mul(g.divergence(0, flux), below), g.divergence(p, flux)
				kept := carry.at(cell.CarryZPartial + 2*i + half)
				g.accumulate(top, g.shallower(kept, bottom), above)
				g.store(bottom, kept)
				finish(0, top)
			}
		}
	}, nil)
}

func (g *generator) divergenceAcross(axis int, stretched bool) {
	g.Commentf("Divergence along axis %d, stretched: %t.", axis, stretched)
	p := g.p
	forces, carry, filter := g.records(axis, cell.PointSize, "Points"), g.carry(axis), g.unstretcher(stretched, axis, 0)
	ahead, fetchState := g.stateAhead(3 + axis)
	moving := filter.moving(append(ahead, forces.pointer, carry)...)
	points, carryStart := forces, cell.CarryXStart
	var regroup func()
	if axis == cell.Y {
		// The flux at node x is that of the point before it, which for x = 0 is in the carry.
		points, carryStart = g.records(axis, cell.PointSize, "Carry", cell.X), 0
		moving = append(moving, points.pointer)
		regroup = func() { g.LEAQ(forces.at(-p*p*cell.PointSize), points.GPVirtual) }
	}

	g.pencils(moving, func() {
		fetchState()
		filter.prefetch()
		if axis == cell.Y {
			used := map[bool]int{false: cell.CarryForce, true: cell.CarrySize}[stretched]
			g.prefetch(carry.at(chunksAhead*p*p*cell.CarrySize), used)
		}
		for i := range 3 {
			for half := range 2 {
				kept := func(entry int) operand.Mem { return carry.at(carryStart + entry + 2*i + half) }
				force := func(k int) operand.Mem { return forces.point(k, cell.Force+2*i+half) }
				flux := []value{g.load(kept(cell.CarryFlux))}
				for k := range p {
					flux = append(flux, g.load(points.point(k, cell.Stress(axis, i)+half)))
				}
				jump := g.load(points.point(p-1, cell.Jump(axis, i)+half))
				g.store(g.add(flux[p], jump), kept(cell.CarryFlux))
				flux[p] = g.sub(flux[p], jump)

				first, onFace := g.divergence(0, flux, kept(cell.CarryPartial)), value(force(p-1))
				if stretched {
					first = g.add(filter.apply(0, i, half, first), kept(cell.CarryForce))
					onFace = g.load(onFace)
					apart := g.mul(onFace, filter.stretch.at(p*cell.StretchSize+cell.Apart))
					g.store(apart, kept(cell.CarryForce))
					onFace = g.sub(onFace, apart)
				}
				g.store(g.divergence(p, flux, onFace), kept(cell.CarryPartial))
				for k := p - 1; k > 0; k-- {
					if stretched {
						g.store(g.add(filter.apply(k, i, half, g.divergence(k, flux)), force(k-1)), force(k))
					} else {
						g.store(g.divergence(k, flux, force(k-1)), force(k))
					}
				}
				g.store(first, force(0))
			}
		}
	}, regroup)
}

// keepFace copies the flux along y on the cell's far x face into the carry.
func (g *generator) keepFace() {
	g.Comment("Keep the face for the next cell.")
	p := g.p
	points, carry := g.pointer("Points"), g.pointer("Carry", cell.X)
	for n := range p * p {
		entries := cell.JumpY
		if n/p == p-1 {
			entries = cell.CarryXStart
		}
		for entry := range entries {
			g.store(points.at(cell.Index(p, p-1, n/p, n%p)*cell.PointSize+entry), carry.at(n*cell.PointSize+entry))
		}
	}
}

func (g *generator) update(attenuating bool) {
	g.Commentf("Update the nodes, attenuating: %t.", attenuating)
	points, material := g.records(cell.Z, cell.PointSize, "Points"), g.records(cell.Z, cell.MaterialSize, "Material")
	state, step := g.pointer("State", 0), g.pointer("Step")
	state.inner.bytes, state.outer.bytes = g.distance("StrideY"), g.distance("StrideX")
	moving := []pointer{points.pointer, material.pointer, state}
	var relaxation records
	if attenuating {
		relaxation = g.records(cell.Z, 3*cell.Mechanisms, "Relaxation")
		moving = append(moving, relaxation.pointer)
	}
	linear, quadratic := g.load(step.at(cell.Linear)), g.load(step.at(cell.Quadratic))

	g.pencils(moving, func() {
		g.prefetch(material.at((chunksAhead+1)*g.p*g.p*g.p*cell.MaterialSize), g.p*cell.MaterialSize) // the stress is a chunk ahead
		if attenuating {
			g.prefetchRecords(relaxation, 3*cell.Mechanisms)
		}
		for z := range g.p {
			mobility := g.load(material.point(z, cell.Mobility))
			byLinear, byQuadratic := g.mul(mobility, linear), g.mul(mobility, quadratic)
			for i := range 3 {
				force := [2]value{g.load(points.point(z, cell.Force+2*i)), points.point(z, cell.Force+2*i+1)}
				if attenuating {
					force = g.attenuate(force, step, relaxation, z, i)
				}
				u, v := state.at(cell.Tile(g.p, 0, i, z)), state.at(cell.Tile(g.p, 1, i, z))
				velocity := g.copy(v)
				change := g.accumulate(g.mul(byQuadratic, force[0]), linear, velocity)
				g.store(g.add(change, u), u)
				g.store(g.accumulate(g.accumulate(velocity, byQuadratic, force[1]), byLinear, force[0]), v)
			}
		}
	}, nil)
}

func (g *generator) attenuate(in [2]value, step pointer, relaxation records, z, i int) [2]value {
	in[1] = g.load(in[1])
	out := [2]value{g.copy(in[0]), g.copy(in[1])}
	for k := range cell.Mechanisms {
		filter := highPass{g: g, step: step, decay: step.at(cell.RelaxDecay + k), memory: relaxation.point(z, i*cell.Mechanisms+k)}
		for half := range 2 {
			g.accumulate(out[half], filter.apply(half, in[half]), step.at(cell.RelaxStrength+k))
		}
	}
	return out
}
