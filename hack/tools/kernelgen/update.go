package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel/cell"
)

// updater advances the nodes on the pencils along y.
type updater struct {
	g                    *generator
	state                pointer
	along                reg.GPVirtual
	material, relaxation records
	linear, quadratic    value
	mechanisms           []filter // none without attenuation
	drag                 *records // nil without drag

	// Of the current pencil:
	node     func(k, offset int) operand.Mem
	mobility []value
}

func (g *generator) updater(attenuating, dragging bool) *updater {
	g.Commentf("Attenuating: %t, dragging: %t.", attenuating, dragging)
	u := &updater{g: g, state: g.pointer("State", 0), along: g.distance("StrideY"), material: g.records(cell.Y, cell.MaterialSize, "Material")}
	u.state.inner.vectors, u.state.outer.field = 2, "StrideX"
	step := g.pointer("Step")
	u.linear, u.quadratic = g.shared(step.at(cell.Linear)), g.shared(step.at(cell.Quadratic))
	if attenuating {
		u.relaxation = g.records(cell.Y, 3*cell.Mechanisms, "Relaxation")
		for k := range cell.Mechanisms {
			u.mechanisms = append(u.mechanisms, g.filter(step, cell.Relax+k*cell.FilterSize))
		}
	}
	if dragging {
		u.drag = new(g.records(cell.Y, 1, "Drag"))
	}
	return u
}

func (u *updater) moving() []pointer {
	pointers := []pointer{u.state, u.material.pointer}
	if u.mechanisms != nil {
		pointers = append(pointers, u.relaxation.pointer)
	}
	if u.drag != nil {
		pointers = append(pointers, u.drag.pointer)
	}
	return pointers
}

// start is called once for each pencil.
func (u *updater) start() {
	g := u.g
	g.prefetchRecords(u.material, cell.MaterialSize, cell.ChunksAhead(g.p)+1, toRead) // the stress is a chunk ahead
	if u.mechanisms != nil {
		g.prefetchRecords(u.relaxation, 3*cell.Mechanisms, cell.ChunksAhead(g.p), toWrite)
	}
	u.node, u.mobility = g.line(u.state, u.along, g.p), nil
	for k := range g.p {
		u.mobility = append(u.mobility, g.shared(u.material.point(k, cell.Mobility)))
	}
}

// update advances component i of the k-th node. The force's last register is given, and any before it is in memory.
func (u *updater) update(k, i int, earlier operand.Mem, last value) {
	g := u.g
	force := []value{earlier, last}[2-g.halves():]
	if u.mechanisms != nil {
		force = u.attenuate(force, k, i)
	}
	at := func(half int) operand.Mem { return u.node(k, cell.Tile(g.p, half, i, 0)) }
	var state, first, second []value // the pair and its derivatives
	for half, f := range force {
		state, second = append(state, g.copy(at(half))), append(second, g.mul(f, u.mobility[k]))
	}
	derive := func(acceleration value) []value {
		if g.set.paired {
			return []value{g.join(state[0], 1, acceleration, 0)}
		}
		return []value{state[1], acceleration}
	}
	if first = derive(second[0]); u.drag != nil {
		// The drag on the jerk needs the acceleration with its own drag.
		drag := g.shared(u.drag.point(k, 0))
		first = derive(g.accumulate(g.copy(second[0]), first[0], drag))
		for half := range second {
			g.accumulate(second[half], first[half], drag)
		}
	}
	for half := range state {
		g.store(g.add(g.accumulate(g.mul(second[half], u.quadratic), first[half], u.linear), state[half]), at(half))
	}
}

func (u *updater) attenuate(in []value, k, i int) (out []value) {
	g := u.g
	out = append(out, in...)
	for n, mechanism := range u.mechanisms {
		pass := highPass{g: g, filter: mechanism, memory: u.relaxation.point(k, i*cell.Mechanisms+n)}
		for half := range in {
			out[half] = g.add(pass.apply(half, in[half]), out[half])
		}
	}
	return out
}
