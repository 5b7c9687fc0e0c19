package sectional

import "github.com/terrafwi/terrafwi/internal/dense"

// Force acts at one place. Its vector is along x, across the line and down, in newtons.
type Force struct {
	X, Depth float64
	Vector   [3]float64
}

// Load is a source, or by reciprocity a sensor. Its forces must all lie in the line's plane, or all across it.
// A load of the one kind does not move a sensor of the other, and their pair's result is of no use.
type Load []Force

// Survey is what a Solver is made for.
type Survey struct {
	Sources, Sensors []Load // each in order along the line, which saves time
	Wavenumbers      []Wavenumber

	Frequency float64 // Hz
	Damping   float64 // 1/s: the spectrum is that of the motion times exp(−Damping·t)
	Reference float64 // Hz: where the materials hold
}

// Solver serves any ground on one mesh, and any number of goroutines.
type Solver struct {
	*dissection
	frequency
	wavenumbers []Wavenumber

	// The loads are the sources and then the sensors, and each count is padded.
	sources, sensors int
}

// NewSolver finds the order of elimination.
func NewSolver(m *Mesh, survey Survey) *Solver {
	s := &Solver{
		frequency: newFrequency(survey.Frequency, survey.Damping, survey.Reference), wavenumbers: survey.Wavenumbers,
		sources: dense.Padded(len(survey.Sources), axes), sensors: dense.Padded(len(survey.Sensors), dense.ComplexWidth),
	}
	taps := map[element][]tap{}
	for k, load := range survey.Sources {
		m.addTaps(taps, k, load)
	}
	for k, load := range survey.Sensors {
		m.addTaps(taps, s.sources+k, load)
	}
	s.dissection = dissect(m, taps, s.sources+dense.Padded(len(survey.Sensors), axes))
	return s
}

func (m *Mesh) addTaps(taps map[element][]tap, place int, load Load) {
	for _, force := range load {
		e, xi, eta := m.locate(force.X, force.Depth)
		for node := range elementNodes {
			share := basis.Value(node/side, xi) * basis.Value(node%side, eta)
			for axis, part := range force.Vector {
				if share*part != 0 {
					taps[e] = append(taps[e], tap{node, axis, place, share * part})
				}
			}
		}
	}
}

// Pair is the place of a source and a sensor in a result.
func (s *Solver) Pair(source, sensor int) int { return source*s.sensors + sensor }

// MultiplyAdds counts the real ones that the factorisations of one solve need.
func (s *Solver) MultiplyAdds() int { return 4 * len(s.wavenumbers) * s.root.multiplyAdds() }

// Column is the ground in one column of nodes.
type Column struct {
	Cells  []Material
	Slopes []Slope
}

// Slope is the derivative of some neighbouring cells by one of a column's parameters.
type Slope struct {
	First int
	Cells []Material
}

// Workspace is the memory for one solve at a time. Its zero value is ready.
type Workspace struct {
	factors
	elements []stiffness
	losses   [][]complex128   // by column and cell
	cells    [][]coefficients // likewise
	fields   []complex128     // by wavenumber, node, axis and load

	scratch
}

// Solve returns the motion of each Pair, in metres. If visit is not nil, it is given the derivatives of those by each of
// a column's Slopes. They are valid only during the call, and those of a column that is visited twice add up.
func (s *Solver) Solve(ws *Workspace, ground []Column, visit func(column int, bySlope [][]complex128)) []complex128 {
	s.fillElements(ws, ground)
	ws.upper, ws.inverses = resized(ws.upper, s.storage), resized(ws.inverses, s.pivots)
	if visit != nil {
		ws.fields = resized(ws.fields, len(s.wavenumbers)*s.nodes()*axes*s.loads())
	}
	motions := make([]complex128, s.sources*s.sensors)
	for n, k := range s.wavenumbers {
		left := ws.factorise(s.dissection, s.root, 0, ws.elements, k.Value)
		s.eachLoad(func(row, source int) {
			s.eachLoad(func(column, sensor int) {
				if sensor -= s.sources; source < s.sources && sensor >= 0 && sensor < s.sensors {
					motions[s.Pair(source, sensor)] -= k.Weight * left.Row(row)[column]
				}
			})
		})
		if visit != nil {
			s.findField(ws, s.field(ws, n))
		}
	}
	if visit != nil {
		s.differentiate(ws, ground, visit)
	}
	return motions
}

func (s *Solver) fillElements(ws *Workspace, ground []Column) {
	ws.losses, ws.cells = resized(ws.losses, len(ground)), resized(ws.cells, len(ground))
	for n, column := range ground {
		ws.losses[n], ws.cells[n] = resized(ws.losses[n], len(column.Cells)), resized(ws.cells[n], len(column.Cells))
		for k, cell := range column.Cells {
			ws.losses[n][k] = s.loss(cell)
			ws.cells[n][k] = s.coefficients(cell, ws.losses[n][k])
		}
	}
	ws.elements = resized(ws.elements, len(s.leaves))
	for k, f := range s.leaves {
		ws.elements[k].fill(s.Mesh, f, ws.cells)
	}
}

// loads is the width of a field.
func (s *Solver) loads() int { return dense.Padded(s.sources+s.sensors, dense.ComplexWidth) }

// eachLoad visits the rows of the last front that are no motions.
func (s *Solver) eachLoad(visit func(row, load int)) {
	for row := axes * s.root.pivots; row < s.root.size(); row++ {
		visit(row, axes*(s.root.nodes[row/axes]-s.nodes())+row%axes)
	}
}

func (s *Solver) field(ws *Workspace, wavenumber int) rows {
	return rows{Data: ws.fields, Stride: s.loads()}.From(wavenumber*s.nodes()*axes, 0)
}

// findField solves K·u + f·(−1) = 0 for each load.
func (s *Solver) findField(ws *Workspace, field rows) {
	motions := ws.level(0, s.root.size(), s.loads())
	clear(motions.Data)
	s.eachLoad(func(row, load int) {
		if load < s.sources+s.sensors {
			motions.Row(row)[load] = -1
		}
	})
	ws.substitute(s.root, 0, motions, field)
}
