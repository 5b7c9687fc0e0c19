package mesh

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/gll"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Relief is the surface as the elements hold it. The PML repeats the elevation of the box's nearest node,
// so it is level along each axis that it stretches.
type Relief struct {
	surface     *problem.Surface
	basis       gll.Basis
	elementSize float64
	nodes       [2][]float64
}

// Relief returns the mesh's surface.
func (m Mesh) Relief() Relief {
	return Relief{m.Surface, gll.New(m.Order), m.ElementSize, [2][]float64{m.Coordinates(0), m.Coordinates(1)}}
}

// Elevation is that of a column of nodes, in the box's numbering.
func (r Relief) Elevation(node [2]int) float64 {
	position := func(axis int) float64 { return r.nodes[axis][min(max(node[axis], 0), len(r.nodes[axis])-1)] }
	return r.surface.At(position(0), position(1))
}

// Rise is the elevation's derivative along x or y at a column. On a face it is the mean of the two elements',
// and the later one's exceeds it by the kink.
func (r Relief) Rise(axis int, node [2]int) (rise, kink float64) {
	p, here := len(r.basis.Nodes)-1, r.Elevation(node)
	within := func(place int) (sum float64) { // of the element in which the column has this place
		other := node
		for k, weight := range r.basis.Gradient[place] {
			other[axis] = node[axis] - place + k
			sum += weight * (r.Elevation(other) - here) // so that a level surface gives exactly 0
		}
		return sum / r.elementSize
	}
	if place := (node[axis]%p + p) % p; place != 0 {
		return within(place), 0
	}
	earlier, later := within(p), within(0)
	return (earlier + later) / 2, (later - earlier) / 2
}

// Steepest is the largest gradient that any element has at a node.
func (r Relief) Steepest() (steepest float64) {
	for n := 0; n < len(r.nodes[0])*len(r.nodes[1]) && r.surface != nil; n++ {
		var worst [2]float64
		for axis := range worst {
			rise, kink := r.Rise(axis, [2]int{n % len(r.nodes[0]), n / len(r.nodes[0])})
			worst[axis] = math.Abs(rise) + math.Abs(kink)
		}
		steepest = max(steepest, math.Hypot(worst[0], worst[1]))
	}
	return steepest
}
