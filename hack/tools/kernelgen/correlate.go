package main

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

func (g *generator) correlate() {
	g.function("correlate", cell.Args{}, func() {
		g.pin(0.25, 0.5)
		points, gradient := g.pointer("Points"), g.pointer("Gradient")
		g.repeat(operand.U32(g.p*g.p*g.p), func() {
			at := func(i, j, half int) operand.Mem { return points.at(cell.Stress(i, j) + half) }
			first, second := g.load(at(0, 0, 0)), g.load(at(0, 0, 1))
			normal := g.mul(first, second)
			for i := 1; i < 3; i++ {
				a, b := g.load(at(i, i, 0)), g.load(at(i, i, 1))
				g.accumulate(normal, a, b)
				first, second = g.add(first, a), g.add(second, b)
			}
			g.addProducts(gradient, 0, g.mul(first, second), normal, points, cell.Stress(0, 1), cell.Stress(0, 2), cell.Stress(1, 2))
			g.move(points, cell.PointSize)
			g.move(gradient, 2)
		})
		for axis := range 3 {
			points, gradient := g.records(axis, cell.PointSize, "Points"), g.records(axis, 2, "Gradient")
			face := g.p - 1
			if axis == cell.Z {
				face = 0
			}
			jump := func(i int) int { return face*points.along + cell.Jump(axis, i%3) }
			g.pencils([]pointer{points.pointer, gradient.pointer}, func() {
				normal := g.mul(points.at(jump(axis)), points.at(jump(axis)+1))
				g.addProducts(gradient.pointer, face*gradient.along, normal, normal, points.pointer, jump(axis+1), jump(axis+2))
			}, nil)
		}
	})
}

// addProducts adds volume/4 to the sum for λ, and normal/2 and the products of the shear pairs to that for μ.
func (g *generator) addProducts(gradient pointer, record int, volume, normal value, points pointer, shears ...int) {
	lambda, mu := gradient.at(record+cell.Lambda), gradient.at(record+cell.Mu)
	g.store(g.combine(term{1, lambda}, term{0.25, volume}), lambda)
	sum := g.combine(term{1, mu}, term{0.5, normal})
	for _, shear := range shears {
		g.accumulate(sum, points.at(shear), points.at(shear+1))
	}
	g.store(sum, mu)
}

func (g *generator) blend() {
	g.function("blend", cell.Blend{}, func() {
		target, snapshot, state, sums := g.pointer("Target"), g.pointer("Snapshot"), g.pointer("State"), g.pointer("Sums")
		weights, weightStride := g.pointer("Weights"), g.distance("WeightStride")
		g.repeat(g.field("Chunks"), func() {
			for z := range g.p {
				var w [cell.BlendWeights]value
				for k := 0; k < len(w); k += 2 / g.halves() {
					w[k] = g.load(weights.at(z*cell.BlendWeights + k))
				}
				for i := range 3 {
					at := cell.Tile(g.p, 0, i, z)
					blended := g.accumulate(g.mul(w[0], state.at(at)), w[2], sums.at(at))
					if g.set.paired {
						g.store(g.join(g.shared(snapshot.at(at/2)), 0, g.add(blended, g.join(blended, 1, blended, 0)), 1), target.at(at))
						continue
					}
					g.store(snapshot.at(at/2), target.at(at))
					g.store(g.accumulate(g.accumulate(blended, w[1], state.at(at+1)), w[3], sums.at(at+1)), target.at(at+1))
				}
			}
			for _, p := range []pointer{target, state, sums} {
				g.move(p, cell.TileSize(g.p))
			}
			g.move(snapshot, cell.TileSize(g.p)/2)
			g.ADDQ(weightStride, weights.GPVirtual)
		})
	})
}

// keep writes past the caches: nothing reads a snapshot until the adjoint solve.
func (g *generator) keep() {
	g.function("keep", cell.Run{}, func() {
		g.eachPair(1, func(state, target pointer) { g.VMOVNTPS(g.load(state.at(0)), target.at(0)) })
		g.SFENCE()
	})
}

func (g *generator) sum() {
	g.function("sum", cell.Run{}, func() {
		decay := g.load(g.pointer("Decay").at(0))
		g.eachPair(2, func(state, sums pointer) {
			g.prefetch(sums.at(runAhead), 2, toWrite)
			once := g.accumulate(g.load(state.at(0)), decay, sums.at(0))
			g.store(once, sums.at(0))
			g.store(g.accumulate(once, decay, sums.at(1)), sums.at(1))
		})
	})
}

// eachPair goes through a Run, whose target has so many vectors for each pair.
func (g *generator) eachPair(targetSize int, body func(state, target pointer)) {
	state, target := g.pointer("State"), g.pointer("Target")
	g.repeat(g.field("Pairs"), func() {
		g.prefetch(state.at(runAhead), 2, toRead)
		body(state, target)
		g.move(state, 2)
		g.move(target, targetSize)
	})
}
