package main

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// column is one point, and the surface above it along x and y.
type column struct {
	at         func(entry int) operand.Mem
	rise, kink [2]value // a kink is nil off the face
}

// eachColumn emits body for the points of one level, and repeats that for each level.
func (g *generator) eachColumn(body func(c column)) {
	p, points, surface := g.p, g.pointer("Points"), g.pointer("Slopes")
	g.repeat(operand.U32(p), func() {
		for n := range p * p {
			c := column{at: func(entry int) operand.Mem { return points.at(n*p*cell.PointSize + entry) }}
			for axis, place := range [2]int{n / p, n % p} {
				if c.rise[axis] = g.load(g.shared(surface.at(n*cell.SlopeSize + cell.Rise + axis))); place == p-1 {
					c.kink[axis] = g.load(g.shared(surface.at(n*cell.SlopeSize + cell.Kink + axis)))
				}
			}
			body(c)
		}
		g.move(points, cell.PointSize)
	})
}

func (g *generator) shear() {
	g.Comment("The slopes' share of each strain.")
	g.eachColumn(func(c column) {
		for axis, kink := range c.kink {
			if kink != nil {
				c.kink[axis] = g.add(kink, kink)
			}
		}
		for half := range g.halves() {
			strain := func(i, j int) operand.Mem { return c.at(cell.Stress(i, j) + half) }
			var down [3]value
			for i := range down {
				down[i] = g.load(strain(i, cell.Z))
			}
			g.store(g.accumulate(g.mul(c.rise[cell.X], down[cell.Y]), c.rise[cell.Y], down[cell.X]), strain(cell.X, cell.Y))
			for axis, kink := range c.kink {
				g.store(g.mul(c.rise[axis], down[axis]), strain(axis, axis))
				for i := 0; i < 3 && kink != nil; i++ {
					g.store(g.mul(kink, down[i]), c.at(cell.Jump(axis, i)+half))
				}
			}
			for axis, rise := range c.rise {
				g.store(g.accumulate(down[axis], rise, down[cell.Z]), strain(axis, cell.Z))
			}
		}
	})
	material, share := g.records(cell.Z, cell.MaterialSize, "Material"), g.records(cell.Z, 3, "JumpShare")
	g.turnJumps(1, []pointer{material.pointer, share.pointer}, func() (stiffness []value) {
		modulus := g.jumpModuli(g.moduliAt(material, 0, cell.Z, true), share.point(0, cell.Z), cell.Z)
		return []value{modulus(cell.X), modulus(cell.Y), modulus(cell.Z)}
	})
}

func (g *generator) tilt() {
	g.function("tilt", cell.Args{}, func() {
		g.eachColumn(func(c column) {
			for half := range g.halves() {
				for i := range 3 {
					flux := g.copy(c.at(cell.Stress(cell.Z, i) + half))
					for axis, kink := range c.kink {
						if g.accumulate(flux, c.at(cell.Stress(axis, i)+half), c.rise[axis]); kink != nil {
							g.accumulate(flux, c.at(cell.Jump(axis, i)+half), kink)
						}
					}
					g.store(flux, c.at(cell.FluxDown(i, true)+half))
				}
			}
		})
		g.turnJumps(-1, nil, func() []value { return nil })
	})
}

// turnJumps takes the jumps along depth to the sloping level's axes, or back if the sign is negative.
// Each component is then multiplied by its factor, if there are any.
func (g *generator) turnJumps(sign int, moving []pointer, factors func() []value) {
	points, surface := g.records(cell.Z, cell.PointSize, "Points"), g.pointer("Slopes")
	surface.inner.vectors, surface.outer.vectors = cell.SlopeSize, g.p*cell.SlopeSize
	toNormal, toAlong := g.accumulate, g.deduct
	if sign < 0 {
		toNormal, toAlong = toAlong, toNormal
	}
	g.pencils(append(moving, points.pointer, surface), func() {
		rises, stiffness := [2]value{g.load(g.shared(surface.at(cell.Rise))), g.load(g.shared(surface.at(cell.Rise + 1)))}, factors()
		for half := range g.halves() {
			jump := func(i int) operand.Mem { return points.at(cell.Jump(cell.Z, i) + half) }
			turned, down := [3]value{g.copy(jump(cell.X)), g.copy(jump(cell.Y)), g.copy(jump(cell.Z))}, g.copy(jump(cell.Z))
			for axis, rise := range rises {
				toNormal(turned[cell.Z], rise, turned[axis])
				toAlong(turned[axis], rise, down)
			}
			for i, v := range turned {
				if stiffness != nil {
					v = g.mul(v, stiffness[i])
				}
				g.store(v, jump(i))
			}
		}
	}, nil)
}
