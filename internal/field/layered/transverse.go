package layered

// solveTransverse is solveVertical for the motion V(z) across the plane. Twice its energy in a metre of depth is μ(k²V² + V′²) + ρs²V².
func (ws *Workspace) solveTransverse(elements []element, ks []vector, first int) {
	below := ws.columns[vv][first:][:len(ks)]
	ws.shears = resized(ws.shears, len(elements))
	for j := range ks {
		for lane, k := range ks[j] {
			below[j].set(lane, ws.floor.mu*ws.floor.shearDecay(k))
		}
	}
	for index := len(elements) - 1; index >= 0; index-- {
		eliminateShear(&elements[index], ks, below, ws.shears[index][:])
	}
	for j := range below {
		for lane := range lanes {
			below[j].set(lane, reciprocal(below[j].at(lane)))
		}
	}
}

func (ws *Workspace) differentiateTransverse(elements []element, ks []vector, first int) {
	var by [quality][]pack
	at := ws.across[:len(ks)]
	copy(at, ws.columns[vv][first:])
	for index := range elements {
		if slab := elements[index].slab; index == 0 || slab != elements[index-1].slab {
			ws.slabSlopes(&by, vv, slab, first)
		}
		descendShear(&elements[index], ks, ws.shears[index][:], at, by[muTop], by[muBottom], by[density], by[thickness])
	}
	h := &ws.floor
	ws.slabSlopes(&by, vv, h.slab, first)
	for j := range ks {
		for lane, k := range ks[j] {
			decay, square := h.shearDecay(k), at[j].at(lane)*at[j].at(lane)
			kinetic := scale(0.5, h.inertia*reciprocal(decay)*square)
			share(&by[muTop][j], &by[muBottom][j], lane, h.mu*decay*square-kinetic, h.place)
			by[density][j].add(lane, -kinetic)
		}
	}
}
