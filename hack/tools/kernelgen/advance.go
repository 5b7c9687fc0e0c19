package main

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

func (g *generator) advance() {
	g.function("advance", cell.Args{}, func() {
		if g.p == 2 {
			g.pin(0.5, 1.5, 2)
		}
		g.either(g.field("Slopes"), func(sloped bool) {
			g.either(g.field("Memory", cell.Z), func(stretched bool) { g.divergenceDown(stretched, sloped) })
		})
		g.either(g.field("Memory", cell.X), func(stretched bool) { g.divergenceAcross(cell.X, stretched, nil) })
		g.either(g.field("Memory", cell.Y), func(stretched bool) {
			g.either(g.field("Relaxation"), func(attenuating bool) {
				g.either(g.field("Drag"), func(dragging bool) { g.divergenceAcross(cell.Y, stretched, g.updater(attenuating, dragging)) })
			})
		})
		g.keepFace()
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

func (g *generator) divergenceDown(stretched, sloped bool) {
	g.Commentf("Divergence along depth, stretched: %t, sloped: %t.", stretched, sloped)
	p := g.p
	points, next := g.records(cell.Z, cell.PointSize, "Points"), g.records(cell.Z, cell.PointSize, "NextPoints")
	carry, filter := g.carry(cell.Z), g.unstretcher(stretched, cell.Z, 0).forDivergence()
	weights := g.pointer("Stretch", cell.Z)
	doubled := func(entry int) value {
		weight := g.load(g.shared(weights.at(entry)))
		return g.add(weight, weight)
	}
	above, below := doubled(cell.Above), doubled(cell.Below)
	g.pinShifts()

	ahead, fetchState := g.stateAhead(3)
	g.pencils(filter.moving(append(ahead, points.pointer, next.pointer, carry)...), func() {
		fetchState()
		filter.prefetch()
		for i := range 3 {
			for half := range g.halves() {
				stress, jump := cell.FluxDown(i, sloped)+half, cell.Jump(cell.Z, i)+half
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

// divergenceAcross completes the forces along y, and there it updates the nodes too.
func (g *generator) divergenceAcross(axis int, stretched bool, nodes *updater) {
	g.Commentf("Divergence along axis %d, stretched: %t.", axis, stretched)
	p := g.p
	forces, carry, filter := g.records(axis, cell.PointSize, "Points"), g.carry(axis), g.unstretcher(stretched, axis, 0).forDivergence()
	moving := filter.moving(forces.pointer, carry)
	points, carryStart := forces, cell.CarryXStart
	var isApart value
	if stretched {
		isApart = g.shared(filter.stretch.at(p*cell.StretchSize + cell.Apart))
	}
	var start, regroup func()
	if axis == cell.X {
		var ahead []pointer
		ahead, start = g.stateAhead(4)
		moving = append(moving, ahead...)
	} else {
		// The flux at node x is that of the point before it, which for x = 0 is in the carry.
		points, carryStart = g.records(axis, cell.PointSize, "Carry", cell.X), 0
		moving = append(append(moving, points.pointer), nodes.moving()...)
		start = func() {
			used := map[bool]int{false: cell.CarryForce, true: cell.CarrySize}[stretched]
			g.prefetch(carry.at(cell.ChunksAhead(g.p)*p*p*cell.CarrySize), used, toWrite)
			nodes.start()
		}
		regroup = func() { g.LEAQ(forces.at(-p*p*cell.PointSize), points.GPVirtual) }
	}

	g.pencils(moving, func() {
		start()
		filter.prefetch()
		for i := range 3 {
			for half := range g.halves() {
				kept := func(entry int) operand.Mem { return carry.at(carryStart + entry + 2*i + half) }
				force := func(k int) operand.Mem { return forces.point(k, cell.Force+2*i+half) }
				finish := func(k int, v value) {
					if nodes != nil && half == g.halves()-1 {
						nodes.update(k, i, forces.point(k, cell.Force+2*i), v)
					} else {
						g.store(v, force(k))
					}
				}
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
					apart := g.mul(onFace, isApart)
					g.store(apart, kept(cell.CarryForce))
					onFace = g.sub(onFace, apart)
				}
				g.store(g.divergence(p, flux, onFace), kept(cell.CarryPartial))
				for k := p - 1; k > 0; k-- {
					if stretched {
						finish(k, g.add(filter.apply(k, i, half, g.divergence(k, flux)), force(k-1)))
					} else {
						finish(k, g.divergence(k, flux, force(k-1)))
					}
				}
				finish(0, first)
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
		for entry := 0; entry < entries; entry += 2 / g.halves() {
			g.store(points.at(cell.Index(p, p-1, n/p, n%p)*cell.PointSize+entry), carry.at(n*cell.PointSize+entry))
		}
	}
}
