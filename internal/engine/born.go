package engine

import (
	"slices"

	"github.com/terrafwi/terrafwi/internal/dense"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// A sensor is also a load. With its field v and the source's u, a small change in the ground changes the trace by
//
//	−∫ (δλ·tr ε(u)·tr ε(v) + 2δμ·ε(u):ε(v) + s²·δρ·u·v) dV.

// column3D is some points under one place, and the ways in which their ground can change.
type column3D struct {
	at      fieldsurvey.Point
	top     solves.Node        // on a mesh, or else it has only the place of the first depth
	hosts   []problem.Material // the ground without its bodies
	changes []change
}

// change has the derivative of some of a column's points by some unknowns, times their volumes.
type change struct {
	first    int
	cells    []problem.Material
	unknowns []ground.Share // each with its rate
}

// motion is a field at one point.
type motion [withJumps]complex128

// The parts of a motion. Where two elements meet, each has its own slope. The strains are then of the mean, and half the jump
// along each axis does work of its own.
const (
	areal    = iota // εxx + εyy
	vertical        // εzz
	stretch         // εxx − εyy
	shearXY         // these three are twice the strain
	shearXZ
	shearYZ
	displacement                    // along x, y and depth
	jumps        = displacement + 3 // by axis and component
	withJumps    = jumps + 9
)

// wavefield fills in the motion of a column's points.
type wavefield func(c *column3D, into []motion)

// reciprocity sums the integral over columns, for each source and each sensor.
type reciprocity struct {
	sources, sensors []wavefield
	parts            int        // of each motion that count: jumps, or withJumps
	laplace          complex128 // s
}

// each shows the products of each change, which are by source and sensor, and valid only during the call.
func (r reciprocity) each(columns []column3D, visit func(c change, products dense.Rows[complex128])) {
	rows, width := dense.Padded(len(r.sources), dense.ComplexRows), dense.Padded(len(r.sensors), dense.ComplexWidth)
	products := dense.Rows[complex128]{Data: make([]complex128, rows*width), Stride: width}
	var ofSensors, stresses dense.Rows[complex128]
	var ofSources []motion
	for k := range columns {
		c := &columns[k]
		points := len(c.hosts)
		if size := points * r.parts; size > stresses.Stride {
			ofSensors = dense.Rows[complex128]{Data: make([]complex128, size*width), Stride: width}
			stresses = dense.Rows[complex128]{Data: make([]complex128, rows*size), Stride: size}
			ofSources = make([]motion, len(r.sources)*points)
		}
		for sensor, field := range r.sensors {
			field(c, ofSources[:points])
			for point := range points {
				for part, value := range ofSources[point][:r.parts] {
					ofSensors.Data[(point*r.parts+part)*width+sensor] = value
				}
			}
		}
		for source, field := range r.sources {
			field(c, ofSources[source*points:][:points])
		}
		for _, change := range c.changes {
			for source := range r.sources {
				for n, cell := range change.cells {
					r.stress(stresses.Row(source)[n*r.parts:], &ofSources[source*points+change.first+n], cell)
				}
			}
			clear(products.Data)
			for row := 0; row < rows; row += dense.ComplexRows {
				dense.SubtractComplex(products.From(row, 0), stresses.From(row, 0).Plain(), ofSensors.From(change.first*r.parts, 0), len(change.cells)*r.parts, width)
			}
			visit(change, products)
		}
	}
}

// stress gives what each part of another motion is multiplied by.
func (r reciprocity) stress(into []complex128, m *motion, by problem.Material) {
	for part := range r.parts {
		into[part] = scaled(by.Mu, m[part])
	}
	pressure, inertia := scaled(by.Lambda, m[areal]+m[vertical]), scaled(by.Density, r.laplace*r.laplace)
	into[areal] += pressure
	into[vertical] += into[vertical] + pressure
	for axis := range 3 {
		into[displacement+axis] = inertia * m[displacement+axis]
		if along := jumps + 4*axis; along < r.parts {
			into[along] += scaled(by.Lambda+by.Mu, m[along])
		}
	}
}

func scaled(factor float64, z complex128) complex128 { return complex(factor*real(z), factor*imag(z)) }

// addTo adds each change's products to the Jacobian's rows of its unknowns. The sensors are those of the traces' pairs in some places.
func (r reciprocity) addTo(jacobian [][]complex128, columns []column3D, pairs [][2]int, places []int, factor complex128) {
	var traces, entries []int
	for n, pair := range pairs {
		if sensor := slices.Index(places, pair[1]); sensor >= 0 {
			traces, entries = append(traces, n), append(entries, pair[0]*dense.Padded(len(r.sensors), dense.ComplexWidth)+sensor)
		}
	}
	values := make([]complex128, len(traces))
	r.each(columns, func(c change, products dense.Rows[complex128]) {
		for k, entry := range entries {
			values[k] = factor * products.Data[entry]
		}
		for _, u := range c.unknowns {
			row := jacobian[u.Column]
			for k, n := range traces {
				row[n] += scaled(u.Weight, values[k])
			}
		}
	})
}

func sequence(count int) []int {
	list := make([]int, count)
	for k := range list {
		list[k] = k
	}
	return list
}
