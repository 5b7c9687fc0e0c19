package layered

import (
	"math"
	"slices"
)

// chunk is the number of vectors of wavenumbers that are solved together: enough for their arithmetic to overlap,
// and few enough for their descents to stay in the cache.
const chunk = 6

// Workspace is the memory for one computation at a time. Its zero value is ready.
type Workspace struct {
	elements []element
	base     halfSpace    // the ground's
	pairs    []float64    // of elements, for each slab
	lossByQ  []complex128 // for each slab

	// Of one chunk:
	floor    halfSpace // stands for all that the chunk does not reach
	below    [chunk]impedances
	at       [chunk]displacement
	across   [chunk]pack      // transverse displacement
	descents [][chunk]descent // for each element
	shears   [][chunk]pack    // the same for transverse displacement

	// Of all wavenumbers:
	vectors int
	reach   []int           // for each slab: the vectors up to the last that reaches it
	slopes  [kernels][]pack // a row for each property: the kernel's derivatives
	columns [kernels][]pack // a row for the kernel, and one for its derivative along each direction
	lengths []int           // for each column: the vectors up to its last that is not zero
	pulls   [2][]pack       // see strongest

	factor complex128 // for addScaled, since a local would escape to the heap
}

func resized[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

func (ws *Workspace) row(rows []pack, index int) []pack { return rows[index*ws.vectors:][:ws.vectors] }

// slabSlopes points to a kernel's derivatives by each property of a slab, from some vector on. Those by Q follow from the others.
func (ws *Workspace) slabSlopes(by *[quality][]pack, kernel, slab, first int) {
	for property := range by {
		by[property] = ws.row(ws.slopes[kernel], slab*quality+property)[first:]
	}
}

// solve fills in the columns of the kernels that are needed.
func (t *Transform) solve(ws *Workspace, directions []Direction) {
	slabs := len(ws.lossByQ)
	ws.vectors, ws.reach = len(t.wavenumbers), resized(ws.reach, slabs)
	clear(ws.reach)
	for kernel, needed := range t.needed {
		ws.columns[kernel] = resized(ws.columns[kernel], ws.vectors*(1+len(directions)))
		if needed && len(directions) > 0 {
			ws.slopes[kernel] = resized(ws.slopes[kernel], ws.vectors*slabs*quality)
		}
	}
	for first := 0; first < ws.vectors; first += chunk {
		ks := t.wavenumbers[first:min(first+chunk, ws.vectors)]
		elements := ws.reached(ks[0][0], t.depth)
		if t.needed[ww] || t.needed[uu] {
			ws.solveVertical(elements, ks, first)
		}
		if t.needed[vv] {
			ws.solveTransverse(elements, ks, first)
		}
		if len(directions) > 0 {
			t.differentiate(ws, elements, ks, first)
		}
	}
	ws.lengths = append(ws.lengths[:0], ws.vectors)
	for _, direction := range directions {
		length := 0
		for _, r := range direction {
			length = max(length, ws.reach[r.property/perSlab])
		}
		ws.lengths = append(ws.lengths, length)
	}
	for kernel, needed := range t.needed {
		if needed {
			ws.combine(kernel, directions)
		}
	}
}

// reached gives the elements down to where shear waves of wavenumber k, or more, have decayed by so many nepers.
// It sets the floor, which continues the ground found there.
func (ws *Workspace) reached(k, nepers float64) []element {
	for index := 0; index < len(ws.elements); index += 2 { // only a pair ends at a real depth
		e := &ws.elements[index]
		if nepers < 0 {
			ws.floor = newHalfSpace(e.material, e.slab)
			return ws.elements[:index]
		}
		nepers -= e.span * math.Sqrt(max(k*k-e.cutoff, 0))
	}
	ws.floor = ws.base
	return ws.elements
}

// solveVertical finds the kernels of the motion in the vertical plane. With the motion U(z)·J₁(kr) outward and W(z)·J₀(kr) down,
// twice the energy in a metre of depth is
//
//	M(k²U² + W′²) + 2λkUW′ + μ(U′ − kW)² + ρs²(U² + W²).
//
// It eliminates the nodes from the bottom up.
func (ws *Workspace) solveVertical(elements []element, ks []vector, first int) {
	below := ws.below[:len(ks)]
	ws.descents = resized(ws.descents, len(elements))
	radiate(&ws.floor, ks, below)
	for index := len(elements) - 1; index >= 0; index-- {
		eliminate(&elements[index], ks, below, ws.descents[index][:])
	}
	invert(below, ws.columns[ww][first:], ws.columns[uu][first:], ws.columns[uw][first:])
}

// differentiate follows a chunk's solution, and fills in its slopes.
func (t *Transform) differentiate(ws *Workspace, elements []element, ks []vector, first int) {
	end := first + len(ks)
	for kernel, needed := range t.needed {
		if !needed {
			continue
		}
		for row := range (ws.floor.slab + 1) * quality {
			clear(ws.row(ws.slopes[kernel], row)[first:end])
		}
		if kernel == vv {
			ws.differentiateTransverse(elements, ks, first)
		} else {
			ws.differentiateVertical(kernel, elements, ks, first)
		}
	}
	for slab := range ws.floor.slab + 1 {
		ws.reach[slab] = end
	}
}

// differentiateVertical uses that, if a load and a receiver are alike, a change δK in the stiffness changes the reading by −uᵀ·δK·u.
// For uw both are diagonal, which gives the slopes of ww + uu + 2·uw.
func (ws *Workspace) differentiateVertical(kernel int, elements []element, ks []vector, first int) {
	for j := range ks {
		down, radial, crossed := &ws.columns[ww][first+j], &ws.columns[uu][first+j], &ws.columns[uw][first+j]
		switch at := &ws.at[j]; kernel {
		case ww:
			at.u, at.w = *crossed, *down
		case uu:
			at.u, at.w = *radial, *crossed
		default:
			for lane := range lanes {
				at.u.set(lane, radial.at(lane)+crossed.at(lane))
				at.w.set(lane, down.at(lane)+crossed.at(lane))
			}
		}
	}
	var by [quality][]pack
	for index := range elements {
		if slab := elements[index].slab; index == 0 || slab != elements[index-1].slab {
			ws.slabSlopes(&by, kernel, slab, first)
		}
		descend(&elements[index], ks, ws.descents[index][:], ws.at[:], by[muTop], by[muBottom], by[mTop], by[mBottom], by[density], by[thickness])
	}
	ws.slabSlopes(&by, kernel, ws.floor.slab, first)
	leave(&ws.floor, ks, ws.at[:], by[muTop], by[muBottom], by[mTop], by[mBottom], by[density])
}

// combine turns a kernel's slopes into its derivatives along the directions. For uw, those of ww and uu must come first.
func (ws *Workspace) combine(kernel int, directions []Direction) {
	for index, direction := range directions {
		column, part := ws.row(ws.columns[kernel], 1+index), 1.0
		clear(column)
		if kernel == uw {
			part, ws.factor = 0.5, -0.5
			addScaled(&ws.factor, ws.row(ws.columns[ww], 1+index), column)
			addScaled(&ws.factor, ws.row(ws.columns[uu], 1+index), column)
		}
		for _, r := range direction {
			slab, first := r.property/perSlab, r.property%perSlab
			last := first
			ws.factor = complex(part*r.value, 0)
			if first == quality { // the loss multiplies all of a slab's moduli alike
				first, last = muTop, mBottom
				ws.factor *= ws.lossByQ[slab]
			}
			for property := first; property <= last && ws.reach[slab] > 0; property++ {
				addScaled(&ws.factor, ws.row(ws.slopes[kernel], slab*quality+property)[:ws.reach[slab]], column)
			}
		}
	}
}
