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
const usualOfTop, usualOfVs, usualOfVp, usualOfGrid = 0.2, 0.04, 0.1, 0.08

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
	addLayer := r.addLine
	if m.IsVolume() {
		addLayer = r.addSheet
	}
	for _, f := range fields {
		switch f.property {
		case top, ownWater:
			addLayer(m, places[f], usualOfTop)
		case vs:
			addLayer(m, places[f], usualOfVs)
		case ownVp:
			addLayer(m, places[f], usualOfVp)
		default:
			grid = append(grid, places[f])
		}
	}
	if grid != nil {
		r.addGrid(m, grid)
	}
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

// addSheet is addLine for an area: ∫ (f² + a²·|∇f|²) dx dy / (2·a²·size²), where a is half its length.
func (r *Roughness) addSheet(m Model, places []int, size float64) {
	r.Unknowns = append(r.Unknowns, len(places))
	alike := max(m.Scales.Stations[0].Span(), m.Scales.Stations[1].Span()) / 2
	size *= alike * math.Sqrt(2/(m.Knots.step(0)*m.Knots.step(1)))
	for knot := range places {
		r.addKnot(m.Knots, places, knot, size, alike)
	}
}

// addKnot adds a knot's own value, and its slopes from the knots before it times the distance over which ground stays alike.
func (r *Roughness) addKnot(k Knots, places []int, knot int, size, alike float64) {
	here, width := places[knot], len(k[0])
	r.add(size, Share{here, 1})
	if knot%width > 0 {
		r.add(size*k.step(0)/alike, Share{here, 1}, Share{places[knot-1], -1})
	}
	if knot >= width {
		r.add(size*k.step(1)/alike, Share{here, 1}, Share{places[knot-width], -1})
	}
}

func (k Knots) step(axis int) float64 { return k[axis][1] - k[axis][0] }

// addGrid is ∫ (f² + (a·∂f/∂x)² + (b·∂f/∂z)²) dx dz / (2π·a·b·usual²), where a and b are the distances over which ground stays alike.
// A volume has y beside x, and 1.2·a²·b in the place of 2π·a·b. On knots as far apart as its own, f then has about the usual size.
func (r *Roughness) addGrid(m Model, places [][]int) {
	r.Unknowns = append(r.Unknowns, len(places)*len(places[0]))
	const bedding = 3 // a over b
	depths, width := m.Section.Depths, m.Knots.step(0)
	for level, row := range places {
		step := depths[level+1] - depths[level]
		height := (depths[level+1] - depths[max(level-1, 0)]) / 2
		down := (m.Scales.Wavelengths[0] + depths[level]) / 2
		if m.Scales.Boreholes { // which see as finely at any depth
			down = m.Scales.Wavelengths[0]
		}
		along := bedding * down
		across := 2 * math.Pi
		if m.IsVolume() {
			across = 1.2 * along / m.Knots.step(1)
		}
		size := func(height float64) float64 { return usualOfGrid * math.Sqrt(across*along*down/(width*height)) }
		for knot, here := range row {
			r.addKnot(m.Knots, row, knot, size(height), along)
			if level+1 < len(places) {
				r.add(size(step)*step/down, Share{here, 1}, Share{places[level+1][knot], -1})
			} else {
				r.add(size(step)*step/down, Share{here, 1})
			}
		}
	}
}
