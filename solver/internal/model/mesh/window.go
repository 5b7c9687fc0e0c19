package mesh

import "gonum.org/v1/gonum/floats"

// Window is a rectangle of the box's columns of nodes, at all depths. Its arrays are ordered like nodal arrays.
type Window struct {
	Lo, Hi [2]int // x and y; Hi is one beyond the last
	Depths int
}

// Whole is the window of all nodes.
func (m Mesh) Whole() Window {
	return Window{Hi: [2]int{m.Nodes(0), m.Nodes(1)}, Depths: m.Nodes(Depth)}
}

// Len is the number of nodes.
func (w Window) Len() int { return (w.Hi[0] - w.Lo[0]) * (w.Hi[1] - w.Lo[1]) * w.Depths }

// Index is the place in the window's arrays of the box's node (x, y, z).
func (w Window) Index(x, y, z int) int {
	return ((y-w.Lo[1])*(w.Hi[0]-w.Lo[0])+x-w.Lo[0])*w.Depths + z
}

// Extract copies the values of the smaller window part out of all.
func (w Window) Extract(part Window, values, all []float64) {
	w.rows(part, values, all, func(values, all []float64) { copy(values, all) })
}

// Accumulate adds the values of the smaller window part to all.
func (w Window) Accumulate(part Window, values, all []float64) {
	w.rows(part, values, all, func(values, all []float64) { floats.Add(all, values) })
}

func (w Window) rows(part Window, values, all []float64, visit func(values, all []float64)) {
	n := (part.Hi[0] - part.Lo[0]) * w.Depths
	for y := part.Lo[1]; y < part.Hi[1]; y++ {
		visit(values[part.Index(part.Lo[0], y, 0):][:n], all[w.Index(part.Lo[0], y, 0):][:n])
	}
}
