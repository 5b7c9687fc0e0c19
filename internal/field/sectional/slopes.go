package sectional

import (
	"math/cmplx"
	"slices"

	"github.com/terrafwi/terrafwi/internal/dense"
)

// By reciprocity, a change in the coefficients changes a pair's motion by −∫ ε(source) : δC : ε(sensor), summed over the wavenumbers.

// The strains that the energy is made of, and then the motions.
const (
	theta = iota
	ezz
	delta
	gxy
	gxz
	gyz
	motion
	strains = motion + axes
)

// products lists those that each kind of coefficient multiplies: so many strains of the source, and as many of the sensor.
var products = []struct{ kind, ofSource, ofSensor, count int }{
	{Areal, theta, theta, 1}, {C13, theta, ezz, 1}, {C13, ezz, theta, 1}, {C33, ezz, ezz, 1},
	{C66, delta, delta, 2}, {C55, gxz, gxz, 2}, {Density, motion, motion, axes},
}

// scratch is the memory for the derivatives in one column of elements.
type scratch struct {
	gradients []complex128       // of one element: by node, motion or its slope along ξ or η, axis and load
	strains   []complex128       // of one element: by node, strain, wavenumber and load
	kernels   []complex128       // of one column of an element: by node, kind and pair
	changes   [side][]complex128 // for each column of nodes: by slope, cell and kind
	sums      [side][]complex128 // likewise: by slope and pair
	bySlope   [][]complex128
	operator  [strains * gradientRows]complex128
}

func zeroed(s *[]complex128, count, stride int) rows {
	*s = resized(*s, count*stride)
	clear(*s)
	return rows{Data: *s, Stride: stride}
}

func (s *Solver) differentiate(ws *Workspace, ground []Column, visit func(column int, bySlope [][]complex128)) {
	pairs := s.sources * s.sensors
	for column := range s.columns {
		first := order * column
		var changes, sums [side]rows
		for i, c := range ground[first : first+side] {
			changes[i] = s.changes(&ws.changes[i], c, ws.losses[first+i])
			sums[i] = zeroed(&ws.sums[i], dense.Padded(len(c.Slopes), dense.ComplexRows), pairs)
		}
		for row := range s.rows {
			strained := s.strains(ws, element{column, row})
			for i, c := range ground[first : first+side] {
				kernels := s.kernels(ws, strained.From(i*side*strains*len(s.wavenumbers), 0))
				for slope := 0; slope < len(c.Slopes); slope += dense.ComplexRows {
					from, to := reach(c.Slopes[slope:min(slope+dense.ComplexRows, len(c.Slopes))], side*row)
					if from < to {
						change := changes[i].From(slope, kinds*(side*row+from))
						dense.SubtractComplex(sums[i].From(slope, 0), change.Plain(), kernels.From(kinds*from, 0), kinds*(to-from), pairs)
					}
				}
			}
		}
		for i, c := range ground[first : first+side] {
			ws.bySlope = ws.bySlope[:0]
			for slope := range c.Slopes {
				ws.bySlope = append(ws.bySlope, sums[i].Row(slope))
			}
			visit(first+i, ws.bySlope)
		}
	}
}

// reach is the cells of an element that any of some slopes changes. It counts from the element's first cell.
func reach(slopes []Slope, first int) (from, to int) {
	from = side
	for _, s := range slopes {
		if begin, end := max(s.First-first, 0), min(s.First+len(s.Cells)-first, side); begin < end {
			from, to = min(from, begin), max(to, end)
		}
	}
	return from, to
}

// changes are negated, like the kernels, so that subtracting their product leaves the derivative.
func (s *Solver) changes(memory *[]complex128, c Column, losses []complex128) rows {
	changes := zeroed(memory, dense.Padded(len(c.Slopes), dense.ComplexRows), kinds*len(c.Cells))
	for n, slope := range c.Slopes {
		for k, by := range slope.Cells {
			cell := slope.First + k
			for kind, change := range s.change(c.Cells[cell], by, losses[cell]) {
				changes.Row(n)[kinds*cell+kind] = -change
			}
		}
	}
	return changes
}

// kernels are minus the products of each pair's strains, for each node of a column of an element and each kind of coefficient.
func (s *Solver) kernels(ws *Workspace, strained rows) rows {
	count := len(s.wavenumbers)
	kernels := zeroed(&ws.kernels, side*kinds, s.sources*s.sensors)
	for j := range side {
		for _, p := range products {
			to := rows{Data: kernels.Row(j*kinds + p.kind), Stride: s.sensors}
			ofSources, ofSensors := strained.From((j*strains+p.ofSource)*count, 0), strained.From((j*strains+p.ofSensor)*count, s.sources)
			for source := 0; source < s.sources; source += dense.ComplexRows {
				dense.SubtractComplex(to.From(source, 0), ofSources.From(0, source).Transposed(), ofSensors, p.count*count, s.sensors)
			}
		}
	}
	return kernels
}

// A node's gradients have these three groups of rows, with one row for each axis.
const (
	plain = axes * iota
	alongXi
	alongEta
	gradientRows
)

// strains are those of every load in an element. Each is times the root of its weights, in the element and among the wavenumbers.
func (s *Solver) strains(ws *Workspace, e element) rows {
	count, width := len(s.wavenumbers), s.loads()
	strained := zeroed(&ws.strains, elementNodes*strains*count, width)
	var metrics [elementNodes]metric
	var roots [elementNodes]complex128
	for node := range metrics {
		metrics[node] = s.metric(e, node/side, node%side)
		roots[node] = cmplx.Sqrt(metrics[node].area)
	}
	for n, k := range s.wavenumbers {
		gradients, root := s.gradients(ws, e, s.field(ws, n)), cmplx.Sqrt(k.Weight)
		for node, g := range metrics {
			ws.operator = strainOperator(g, k.Value, root*roots[node])
			by := rows{Data: ws.operator[:], Stride: gradientRows}
			from := gradients.From((node/side*dense.RealRows+node%side)*gradientRows, 0)
			to := rows{Data: strained.From(node*strains*count+n, 0).Data, Stride: count * width}
			dense.SubtractComplex(to, by.Plain(), from, gradientRows, width)
			dense.SubtractComplex(to.From(gxy, 0), by.From(gxy, 0).Plain(), from, gradientRows, width)
			dense.SubtractComplex(to.From(motion, 0), by.From(motion, 0).Plain(), from, axes, width)
		}
	}
	return strained
}

// strainOperator turns a node's gradients into its strains, times a factor.
func strainOperator(g metric, k, factor complex128) (operator [strains * gradientRows]complex128) {
	add := func(strain, row int, value complex128) { operator[strain*gradientRows+row] += factor * value }
	byX := func(strain, axis int) {
		add(strain, alongXi+axis, g.byXi)
		add(strain, alongEta+axis, g.tilt)
	}
	byZ := func(strain, axis int) { add(strain, alongEta+axis, g.byEta) }
	byX(theta, x)
	add(theta, plain+y, k)
	byZ(ezz, z)
	byX(delta, x)
	add(delta, plain+y, -k)
	byX(gxy, y)
	add(gxy, plain+x, -k)
	byZ(gxz, x)
	byX(gxz, z)
	byZ(gyz, y)
	add(gyz, plain+z, -k)
	for axis := range axes {
		add(motion+axis, plain+axis, 1)
	}
	return operator
}

// gradients lays an element out with dense.RealRows nodes to a side, of which the last is padding.
func (s *Solver) gradients(ws *Workspace, e element, field rows) rows {
	const padded = dense.RealRows
	width := field.Stride
	gradients := zeroed(&ws.gradients, padded*padded*gradientRows, width)
	differentiate := func(group, i, j, stride, strideInField int) {
		to := dense.Rows[float64]{Data: dense.Parts(gradients.From((i*padded+j)*gradientRows+group, 0).Data), Stride: 2 * stride * gradientRows * width}
		from := dense.Rows[float64]{Data: dense.Parts(field.From(axes*s.node(e, i, j), 0).Data), Stride: 2 * strideInField * axes * width}
		dense.AddReal(to, slopes.Plain(), from, side, 2*axes*width)
	}
	for k := range side {
		differentiate(alongXi, 0, k, padded, s.levels())
		differentiate(alongEta, k, 0, 1, 1)
		for j := range side {
			copy(gradients.From((k*padded+j)*gradientRows, 0).Data, field.From(axes*s.node(e, k, j), 0).Data[:axes*width])
		}
	}
	return gradients
}

// slopes are those of the basis at its nodes, with a row of padding.
var slopes = dense.Rows[float64]{Data: append(slices.Concat(basis.Gradient...), make([]float64, side)...), Stride: side}
