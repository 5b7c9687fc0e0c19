package engine

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/terrafwi/terrafwi/internal/dense"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
)

// differentiate gives the rows for the unknowns of some bodies, which come first, and of the knots. They are by frequency.
func (e *Volume) differentiate(m ground.Model, unknowns []ground.Unknown) [][][]complex128 {
	jacobians := make([][][]complex128, len(e.Frequencies))
	if len(unknowns) == 0 {
		return jacobians
	}
	ofBodies := slices.IndexFunc(unknowns, func(u ground.Unknown) bool { return u.Body() < 0 })
	if ofBodies < 0 {
		ofBodies = len(unknowns)
	}
	own := ofBodies
	if e.EveryStation {
		own = len(unknowns)
	}
	for f := range jacobians {
		jacobians[f] = newSpectrum(len(e.Traces), own).Jacobian
	}
	if e.EveryStation {
		e.fromEveryStation(jacobians, e.box.sample(m), unknowns, ofBodies)
		return jacobians
	}
	if ofBodies > 0 {
		e.withinBodies(jacobians, e.box.sample(m), unknowns[:ofBodies])
	}
	e.aboutFlatLayers(unknowns[ofBodies:])
	for _, u := range unknowns[ofBodies:] {
		for f, row := range e.ofKnots[u.Key()] {
			jacobians[f] = append(jacobians[f], row)
		}
	}
	return jacobians
}

// FieldBytes limits the sensors' fields that are held at once.
const FieldBytes = 600 << 20

func (e *Volume) fromEveryStation(jacobians [][][]complex128, s sampled, unknowns []ground.Unknown, ofBodies int) {
	b, ofShots := e.solveShots(s, []solves.Window{s.Whole()})
	if ofShots == nil {
		return
	}
	var columns []column3D
	if ofBodies < len(unknowns) {
		columns = s.knotColumns(unknowns[ofBodies:], sequence(len(unknowns))[ofBodies:])
	}
	for body := range s.bodies {
		columns = append(columns, s.bodyColumns(body, unknowns[:ofBodies])...)
	}
	var places []int
	var ofSensors []solves.Response
	flush := func() {
		e.Each(len(e.Frequencies), func(f int) {
			m := e.matches[f]
			r := reciprocity{e.solvedFields(b, ofShots, 0, f), e.solvedFields(b, ofSensors, 0, f), withJumps, m.laplace}
			r.addTo(jacobians[f], columns, e.pairs, places, 1/m.factor)
		})
		places, ofSensors = nil, nil
	}
	atOnce := dense.Padded(FieldBytes/(4*b.ResponseLen())+1, dense.ComplexWidth)
	e.Solve(b, e.sensors, func(sensor int, r solves.Response) {
		if places, ofSensors = append(places, sensor), append(ofSensors, r); len(places) == atOnce {
			flush()
		}
	})
	if places != nil {
		flush()
	}
}

func (e *Volume) solvedFields(b *solves.Batch, responses []solves.Response, window, f int) (fields []wavefield) {
	for _, r := range responses {
		fields = append(fields, solvedField(b, r, window, f, e.matches[f].factor))
	}
	return fields
}

func (e *Volume) tables(f int, apart float64) tables {
	return e.newTables(f, e.start.Flattened().Column(0), e.box.extent(), apart, e.box.axis(2))
}

// aboutFlatLayers finds the rows of the knots once. Long waves need only the elements' corners.
func (e *Volume) aboutFlatLayers(unknowns []ground.Unknown) {
	const perWavelength = 5 // columns
	if len(unknowns) == 0 || e.ofKnots[unknowns[0].Key()] != nil {
		return
	}
	s := e.box.sample(e.start.Smoothed())
	all := s.knotColumns(unknowns, sequence(len(unknowns)))
	corners := slices.DeleteFunc(slices.Clone(all), func(c column3D) bool { return c.top[0]%2+c.top[1]%2 > 0 })
	jacobians := make([][][]complex128, len(e.Frequencies))
	for f := range jacobians {
		jacobians[f] = newSpectrum(len(e.Traces), len(unknowns)).Jacobian
	}
	e.Each(len(e.Frequencies), func(f int) {
		columns, apart, lossy := all, s.ElementSize/2, e.equivalentOf(f, s.model.Column(0))
		if frequency := e.Frequencies[f]; e.surface.scales.Velocity(frequency)/frequency > perWavelength*s.ElementSize {
			const cornerShare = 1.0 / 9 // of an element's plan
			columns, apart, lossy.factor = corners, s.ElementSize, cornerShare*lossy.factor
		}
		t := e.tables(f, apart)
		r := reciprocity{t.fields(e.sources), t.fields(e.sensors), jumps, lossy.laplace}
		r.addTo(jacobians[f], columns, e.pairs, sequence(len(e.sensors)), 1/lossy.factor)
	})
	for k, u := range unknowns {
		for _, jacobian := range jacobians {
			e.ofKnots[u.Key()] = append(e.ofKnots[u.Key()], jacobian[k])
		}
	}
}

// nearestSensor is the load whose field differs most from those of the shots, within a body.
func (e *Volume) nearestSensor(b ground.Body) solves.Load {
	distance := func(load solves.Load) float64 { return floats.Distance(load[0].At[:], b.Center[:], 2) }
	return slices.MinFunc(e.sensors, func(a, b solves.Load) int { return cmp.Compare(distance(a), distance(b)) })
}

// withinBodies solves only for the shots, and for the sensor nearest to each body. Within a body, any other sensor's field
// in flat layers is nearly a sum of theirs. What the body adds to it is then the same sum of what it adds to theirs.
func (e *Volume) withinBodies(jacobians [][][]complex128, s sampled, unknowns []ground.Unknown) {
	var windows []solves.Window
	var columns [][]column3D
	var nearest []solves.Load
	for body, b := range s.model.Bodies {
		windows, columns = append(windows, s.window(b)), append(columns, s.bodyColumns(body, unknowns))
		nearest = append(nearest, e.nearestSensor(b))
	}
	b, responses := e.solveShots(s, windows, nearest...)
	if responses == nil {
		return
	}
	e.Each(len(e.Frequencies), func(f int) {
		t := e.tables(f, s.ElementSize/2)
		ofShots, ofSensors := t.fields(slices.Concat(e.sources, nearest)), t.fields(e.sensors)
		for body := range windows {
			solved := e.solvedFields(b, responses, body, f)
			r := reciprocity{solved[:len(e.sources)], slices.Clone(ofSensors), withJumps, e.matches[f].laplace}
			for shot, field := range solved {
				r.sensors = append(r.sensors, field.minus(ofShots[shot]))
			}
			sums := map[int]dense.Rows[complex128]{} // by unknown
			r.each(columns[body], func(c change, products dense.Rows[complex128]) {
				unknown := c.unknowns[0].Column
				if sums[unknown].Data == nil {
					sums[unknown] = dense.Rows[complex128]{Data: make([]complex128, len(products.Data)), Stride: products.Stride}
				}
				cmplxs.Add(sums[unknown].Data, products.Data)
			})
			shares := combinations(ofShots, ofSensors, columns[body])
			for unknown, products := range sums {
				for n, pair := range e.pairs {
					row := products.Row(pair[0])
					value := row[pair[1]]
					for shot, share := range shares[pair[1]] {
						value += share * row[len(ofSensors)+shot]
					}
					jacobians[f][unknown][n] = value / e.matches[f].factor
				}
			}
		}
	})
}

// combinations gives for each field the sum of some bases that best matches its displacement in some columns.
func combinations(bases, fields []wavefield, columns []column3D) [][]complex128 {
	const damping = 1e-3 // of each basis's energy
	samples := func(field wavefield) (values []complex128) {
		for k := range columns {
			motions := make([]motion, len(columns[k].hosts))
			field(&columns[k], motions)
			first := columns[k].changes[0]
			for _, m := range motions[first.first:][:len(first.cells)] {
				values = append(values, m[displacement:jumps]...)
			}
		}
		return values
	}
	var ofBases [][]complex128
	for _, basis := range bases {
		ofBases = append(ofBases, samples(basis))
	}
	// The complex system is solved as a real one of twice the size.
	gram, right := mat.NewDense(2*len(bases), 2*len(bases), nil), mat.NewDense(2*len(bases), len(fields), nil)
	for i, a := range ofBases {
		for j, b := range ofBases {
			product := cmplxs.Dot(a, b)
			if i == j {
				product *= 1 + damping
			}
			gram.Slice(2*i, 2*i+2, 2*j, 2*j+2).(*mat.Dense).Copy(mat.NewDense(2, 2, []float64{real(product), -imag(product), imag(product), real(product)}))
		}
	}
	for j, field := range fields {
		values := samples(field)
		for i, a := range ofBases {
			product := cmplxs.Dot(a, values)
			right.Set(2*i, j, real(product))
			right.Set(2*i+1, j, imag(product))
		}
	}
	solution := mat.NewDense(2*len(bases), len(fields), nil)
	_ = solution.Solve(gram, right) // the damping keeps it regular, unless there are no columns
	shares := make([][]complex128, len(fields))
	for j := range shares {
		for i := range bases {
			shares[j] = append(shares[j], complex(solution.At(2*i, j), solution.At(2*i+1, j)))
		}
	}
	return shares
}
