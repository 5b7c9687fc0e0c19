package ground

import "math"

// Roughness is a section's prior: differences among the logarithms of its factors, each of which is usually about 1 in size.
// They fall into groups, one for each interface, one for each layer's Vs and one for the grid, whose strength the records choose.
type Roughness struct {
	Differences []Difference
	Unknowns    []int // the number in each group
}

// Difference is a weighted sum of the logarithms of some unknowns.
type Difference struct {
	Terms []Share // each with the place of its unknown
	Group int
}

// The usual changes along a line, in logarithms. Interfaces wander more than a soil's stiffness does.
const usualOfTop, usualOfVs, usualOfGrid = 0.2, 0.04, 0.08

// Roughness takes a section with its own unknowns.
func (m Model) Roughness(unknowns []Unknown) (r Roughness) {
	type field struct {
		property property
		layer    int
	}
	var fields []field
	places := map[field][]int{} // by knot
	for k, u := range unknowns {
		if f := (field{u.property, u.layer}); u.Column != Everywhere {
			if places[f] == nil {
				fields = append(fields, f)
			}
			places[f] = append(places[f], k)
		}
	}
	var grid [][]int
	for _, f := range fields {
		switch f.property {
		case top:
			r.addLine(m, places[f], usualOfTop)
		case vs:
			r.addLine(m, places[f], usualOfVs)
		default:
			grid = append(grid, places[f])
		}
	}
	r.addGrid(m, grid)
	return r
}

func (r *Roughness) add(size float64, terms ...Share) {
	for k := range terms {
		terms[k].Weight /= size
	}
	r.Differences = append(r.Differences, Difference{terms, len(r.Unknowns) - 1})
}

// addLine is for values that wander about zero by some size, and forget where they were over half the line.
func (r *Roughness) addLine(m Model, places []int, size float64) {
	r.Unknowns = append(r.Unknowns, len(places))
	knots := m.Knots[0]
	kept := math.Exp(-(knots[1] - knots[0]) / (m.Scales.Stations[0].Span() / 2))
	r.add(size, Share{places[0], 1})
	for k := 1; k < len(places); k++ {
		r.add(size*math.Sqrt(1-kept*kept), Share{places[k], 1}, Share{places[k-1], -kept})
	}
}

// addGrid is ∫ (f² + (a·∂f/∂x)² + (b·∂f/∂z)²) dx dz / (2π·a·b·usual²), where a and b are the distances over which ground stays alike.
func (r *Roughness) addGrid(m Model, places [][]int) {
	r.Unknowns = append(r.Unknowns, len(places)*len(places[0]))
	const bedding = 3 // a over b
	depths, width := m.Section.Depths, m.Knots[0][1]-m.Knots[0][0]
	for level, row := range places {
		step := depths[level+1] - depths[level]
		height := (depths[level+1] - depths[max(level-1, 0)]) / 2
		down := (m.Scales.Wavelengths[0] + depths[level]) / 2
		along := bedding * down
		size := func(height float64) float64 { return usualOfGrid * math.Sqrt(2*math.Pi*along*down/(width*height)) }
		for knot, here := range row {
			r.add(size(height), Share{here, 1})
			if knot > 0 {
				r.add(size(height)*width/along, Share{here, 1}, Share{row[knot-1], -1})
			}
			if level+1 < len(places) {
				r.add(size(step)*step/down, Share{here, 1}, Share{places[level+1][knot], -1})
			} else {
				r.add(size(step)*step/down, Share{here, 1})
			}
		}
	}
}
