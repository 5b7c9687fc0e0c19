package engine

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/terrain"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// box is the ground that the 3D solver is given.
type box struct {
	solves.Mesh
	fastest float64 // m/s: the greatest Vp that it is allowed
}

// newBox is for grounds like a start, and waves up to a frequency in Hz. The refinement is a factor on the elements along each axis.
func (s Surface) newBox(start ground.Model, highest, refinement float64) (b box) {
	const (
		perWavelength = 3.4 // elements: about 7 nodes
		coarsest      = 1.5 // times those for the whole band, so that a body keeps its shape
		thinnest      = 2   // elements of a PML that is stable. What it reflects is nearly the same with and without the detail.
		chunk         = 8   // elements in depth that the kernels take at a time, the PML and one more included
		reach         = 0.3 // of the longest wavelength: deeper ground scatters little
		fastest       = 6   // times the slowest wave
	)
	slowest := func(frequency float64) float64 {
		return min(s.scales.Velocity(frequency), slowestShear(start, frequency))
	}
	top := start.Band()[1]
	b.ElementSize = min(slowest(highest)/highest, coarsest*slowest(top)/top) / perWavelength / refinement
	if s.scales.Sloping() { // sheared elements err more, and the start's level ones do not make up for that
		b.ElementSize *= math.Pow(math.Cos(s.scales.Relief.Steepest*math.Pi/180), 2)
	}
	b.fastest = fastest * slowest(top)
	b.PMLElements = int(math.Round(thinnest * refinement))
	h := b.ElementSize
	for axis, extent := range s.scales.Stations {
		b.Elements[axis] = int(math.Ceil(extent.Span()/h)) + 2
		b.Origin[axis] = (extent[0] + extent[1] - float64(b.Elements[axis])*h) / 2
	}
	depth := max(reach*s.scales.Wavelengths[1], s.scales.Buried+2*h)
	for _, body := range start.Bodies {
		depth = max(depth, body.Extent(h)[2][1])
	}
	b.Elements[2] = (int(math.Ceil(depth/h))+b.PMLElements+chunk)/chunk*chunk - b.PMLElements - 1
	if s.scales.Sloping() && s.survey.Elevation != nil {
		b.Surface = terrain.Sample(s.survey.Elevation, b.axis(0), b.axis(1))
	}
	return b
}

// slowestShear allows for a soft layer under a crust, in which the waves may be shorter than any at the surface.
// The mesh may be a little coarser for them.
func slowestShear(m ground.Model, frequency float64) float64 {
	const allowed = 1.65
	return allowed * m.Flattened().Column(0).SlowestWave(frequency)
}

func (b box) axis(axis int) (positions []float64) {
	for n := range b.Whole().Count(axis) {
		positions = append(positions, b.Position(solves.Node{n, n, n})[axis])
	}
	return positions
}

func (b box) place(n solves.Node) fieldsurvey.Point {
	at := b.Position(n)
	return fieldsurvey.Point{at[0], at[1]}
}

// cells gives a profile's material at each depth.
func (b box) cells(p ground.Profile) []problem.Material {
	cells := make([]problem.Material, b.Whole().Count(2))
	for z := range cells {
		depths := b.Cell(2, z)
		cells[z] = ground.Blend{p}.Material(depths[0], depths[1])
	}
	return cells
}

// sampled is a model on the nodes.
type sampled struct {
	box
	model  ground.Model
	hosts  []problem.Material // without the bodies, and as fast as they are
	bodies []ground.Placed
}

func (b box) sample(m ground.Model) sampled {
	s := sampled{box: b, model: m}
	var last ground.Profile
	var cells []problem.Material
	for top := range b.Whole().Columns() {
		if profile := m.ProfileAt(b.place(top)); !slices.Equal(profile, last) {
			last, cells = profile, b.cells(profile)
		}
		s.hosts = append(s.hosts, cells...)
	}
	for _, body := range m.Bodies {
		s.bodies = append(s.bodies, m.Place(body))
	}
	return s
}

// blur is the width of a body's wall, in metres.
func (b box) blur() float64 { return solves.WallNodes * b.ElementSize / 2 }

func (b box) window(body ground.Body) solves.Window { return b.Around(body.Extent(b.blur() / 2)) }

func (s sampled) host(n solves.Node) problem.Material { return s.hosts[s.Whole().Index(n)] }

// material takes the ground that a node has without the bodies.
func (s sampled) material(host problem.Material, n solves.Node) problem.Material {
	at, atBottom := s.Position(n), n[2] == s.Whole().High[2] // the PML would continue a body there as a shaft, whose waves grow
	for _, body := range s.bodies {
		if share := body.Share(at, s.blur()); share > 0 && !atBottom {
			host = body.Mixed(host, at[2], share)
		}
	}
	return s.slowed(host)
}

// slowed keeps saturated ground and rock from setting a tiny time step. The first stays nearly incompressible, and the second
// keeps its impedance. Since only a difference between two solves is used, this errs only in what is scattered there.
func (b box) slowed(m problem.Material) problem.Material {
	const leastRatio = 1.6 // Vp/Vs
	if m.Lambda+2*m.Mu <= m.Density*b.fastest*b.fastest {
		return m
	}
	vs, vp := m.Speeds()
	factor := max(min(leastRatio, vp/vs)*vs/b.fastest, 1)
	return problem.FromSpeeds(vs/factor, b.fastest, m.Density*factor)
}

func (s sampled) fill(batch *solves.Batch) {
	for n := range s.Whole().Columns() {
		for ; n[2] <= s.Whole().High[2]; n[2]++ {
			m := s.material(s.host(n), n)
			batch.Lambda, batch.Mu, batch.Density = append(batch.Lambda, m.Lambda), append(batch.Mu, m.Mu), append(batch.Density, m.Density)
		}
	}
}

// column begins at a node, and has some more below it.
func (s sampled) column(top solves.Node, count int) column3D {
	c := column3D{at: s.place(top), top: top}
	for n := top; n[2] < top[2]+count; n[2]++ {
		c.hosts = append(c.hosts, s.slowed(s.host(n)))
	}
	return c
}

// changeOf takes a column's materials before and after a Nudge. It has no cells if they are the same.
func (s sampled) changeOf(top solves.Node, before, after []problem.Material, unknowns []ground.Share) change {
	c := change{unknowns: unknowns}
	last := len(before) - 1
	for ; last >= 0 && before[last] == after[last]; last-- {
	}
	for z := 0; z <= last; z++ {
		a, b, rate := before[z], after[z], s.Volume(solves.Node{top[0], top[1], top[2] + z})/ground.Nudge
		if c.cells == nil && a == b {
			c.first++
			continue
		}
		c.cells = append(c.cells, problem.Material{Lambda: rate * (b.Lambda - a.Lambda), Mu: rate * (b.Mu - a.Mu), Density: rate * (b.Density - a.Density)})
	}
	return c
}

// knotColumns are for the unknowns at the knots, whose places among all are given.
func (s sampled) knotColumns(unknowns []ground.Unknown, places []int) (columns []column3D) {
	for top := range s.Whole().Columns() {
		materials := func(p ground.Profile) []problem.Material {
			cells := s.cells(p)
			for z := range cells {
				cells[z] = s.material(cells[z], solves.Node{top[0], top[1], z})
			}
			return cells
		}
		slice := s.model.SliceAt(s.place(top), unknowns)
		c, before, deepest := s.column(top, s.Whole().Count(2)), materials(slice.Profile), 0
		for _, slope := range slice.Slopes {
			for k, u := range slope.Unknowns {
				slope.Unknowns[k].Column = places[u.Column]
			}
			if found := s.changeOf(top, before, materials(slope.Nudged), slope.Unknowns); found.cells != nil {
				c.changes, deepest = append(c.changes, found), max(deepest, found.first+len(found.cells))
			}
		}
		c.hosts = c.hosts[:deepest]
		columns = append(columns, c)
	}
	return columns
}

// bodyColumns are for the unknowns of one body, among some others.
func (s sampled) bodyColumns(body int, unknowns []ground.Unknown) (columns []column3D) {
	w, nudged := s.window(s.model.Bodies[body]), map[int]sampled{}
	s.model.Nudged(unknowns, func(k int, m ground.Model) {
		if unknowns[k].Body() == body {
			other := s
			other.bodies = slices.Clone(s.bodies)
			other.bodies[body] = m.Place(m.Bodies[body])
			nudged[k] = other
		}
	})
	for top := range w.Columns() {
		materials := func(of sampled) (cells []problem.Material) {
			for n := top; n[2] <= w.High[2]; n[2]++ {
				cells = append(cells, of.material(s.host(n), n))
			}
			return cells
		}
		c, before := s.column(top, w.Count(2)), materials(s)
		for k := range unknowns {
			if other, is := nudged[k]; is {
				if found := s.changeOf(top, before, materials(other), []ground.Share{{Column: k, Weight: 1}}); found.cells != nil {
					c.changes = append(c.changes, found)
				}
			}
		}
		if c.changes != nil {
			columns = append(columns, c)
		}
	}
	return columns
}

func (b box) extent() [2]stats.Range {
	far := b.Position(b.Whole().High)
	return [2]stats.Range{{b.Origin[0], far[0]}, {b.Origin[1], far[1]}}
}
