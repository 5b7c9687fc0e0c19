package imaging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
)

// Model is layers whose depths and speeds may vary sideways.
type Model struct {
	Q          float64 `json:"q"`
	WaterTable float64 `json:"waterTable,omitempty"` // m; 0 if the ground is dry
	Layers     []Layer `json:"layers"`

	// Knots are the x and y of the columns at which the layers are given. Between them they are interpolated.
	Knots Knots `json:"knots,omitzero"`

	// Relief is set for layers that lie level under a sloping surface, as under an embankment, and then there are no Knots.
	// It is the surface's height over the lowest station, in metres. Their tops and the water table count from that station.
	Relief float64 `json:"relief,omitempty"`
}

// Layer reaches from its top to the next layer's.
type Layer struct {
	Top float64 `json:"top"` // m

	// Vs grows exponentially with depth, wherever the layer's top and bottom lie.
	Vs       float64 `json:"vs"`       // m/s, in the middle of Span
	Increase float64 `json:"increase"` // the factor by which it grows over Span
	Span     Range   `json:"span"`     // m

	DryRatio float64 `json:"dryRatio"` // Vp/Vs above the water table
	Density  float64 `json:"density"`  // kg/m³

	// Factors multiply Top and Vs at each knot, with x varying fastest.
	Factors [][2]float64 `json:"factors,omitempty"`

	known       KnownLayer
	depth, step gaussian // ln Top, and the change in ln Vs there, before the records are seen; zero if nothing is known
}

// saturatedVp is the least speed of compression waves under the water table, in m/s.
const saturatedVp = 1500

func (m Model) clone() Model {
	m.Layers = slices.Clone(m.Layers)
	for k := range m.Layers {
		m.Layers[k].Factors = slices.Clone(m.Layers[k].Factors)
	}
	return m
}

// Knots is a rectilinear grid of columns. Its zero value is a single column.
type Knots [2][]float64

func (k Knots) count() int { return max(len(k[0]), 1) * max(len(k[1]), 1) }

// share is a knot's part in a place or a path.
type share struct {
	knot   int
	weight float64
}

// around is linear between the knots, and constant beyond them.
func (k Knots) around(x, y float64) (shares []share) {
	along := func(axis []float64, at float64) []share {
		switch n, _ := slices.BinarySearch(axis, at); n {
		case 0, len(axis):
			return []share{{max(n-1, 0), 1}}
		default:
			fraction := (at - axis[n-1]) / (axis[n] - axis[n-1])
			return []share{{n - 1, 1 - fraction}, {n, fraction}}
		}
	}
	for _, row := range along(k[1], y) {
		for _, column := range along(k[0], x) {
			shares = append(shares, share{row.knot*max(len(k[0]), 1) + column.knot, row.weight * column.weight})
		}
	}
	return shares
}

// levelColumns is the number of heights at which level layers are computed.
const levelColumns = 4

// columns counts those between which a model is interpolated.
func (m Model) columns() int {
	if m.Relief > 0 {
		return levelColumns
	}
	return m.Knots.count()
}

// around gives the share of each of a model's columns in a place.
func (s Scales) around(m Model, at fieldsurvey.Point) []share {
	if m.Relief == 0 {
		return m.Knots.around(at[0], at[1])
	}
	return Knots{floats.Span(make([]float64, levelColumns), 0, m.Relief)}.around(s.Relief.height(at), 0)
}

// cover is the ground between the surface and the level that a model's depths count from, in metres.
func (m Model) cover(shares []share) (thickness float64) {
	for _, s := range shares {
		thickness += s.weight * m.Relief * float64(s.knot) / (levelColumns - 1)
	}
	return thickness
}

// layersAt returns the layers under a place, without factors.
func (m Model) layersAt(shares []share) []Layer {
	layers := slices.Clone(m.Layers)
	for k := range layers {
		if l := &layers[k]; l.Factors != nil {
			var top, vs float64
			for _, s := range shares {
				top, vs = top+s.weight*l.Factors[s.knot][0], vs+s.weight*l.Factors[s.knot][1]
			}
			l.Top, l.Vs, l.Factors = l.Top*top, l.Vs*vs, nil
		}
		if k > 0 { // where limits let two tops cross, the upper one wins
			layers[k].Top = max(layers[k].Top+m.cover(shares), 1.01*layers[k-1].Top)
		}
	}
	return layers
}

// bottom is where a layer ends. The last is uniform from half the longest wavelength below its top.
func (s Scales) bottom(layers []Layer, k int) float64 {
	if k+1 < len(layers) {
		return layers[k+1].Top
	}
	return layers[k].Top + s.Wavelengths[1]/2
}

func (l Layer) vsAt(depth float64) float64 {
	return l.Vs * math.Pow(l.Increase, (depth-l.Span[0])/l.Span.span()-0.5)
}

// over describes the same speeds by another Span.
func (l Layer) over(top, bottom float64) Layer {
	l.Vs, l.Increase, l.Span = l.vsAt((top+bottom)/2), l.vsAt(bottom)/l.vsAt(top), Range{top, bottom}
	return l
}

// column is the ground under a place. The water table cuts one layer into two slabs.
func (s Scales) column(m Model, shares []share) layered.Ground {
	g, layers := layered.Ground{Reference: s.Band.middle()}, m.layersAt(shares)
	water := math.Inf(1)
	if m.WaterTable > 0 {
		water = m.WaterTable + m.cover(shares)
		for _, l := range layers { // a slab needs some thickness
			if math.Abs(water-l.Top) < 1e-3*l.Top {
				water = 1.001 * l.Top
			}
		}
	}
	for k, l := range layers {
		depths := []float64{l.Top, s.bottom(layers, k)}
		if water > depths[0] && water < depths[1] {
			depths = slices.Insert(depths, 1, water)
		}
		for n := range len(depths) - 1 {
			slab := layered.Slab{Thickness: depths[n+1] - depths[n], Density: l.Density, Q: m.Q}
			for end := range 2 {
				slab.Vs[end] = l.vsAt(depths[n+end])
				if slab.Vp[end] = l.DryRatio * slab.Vs[end]; depths[n] >= water {
					slab.Vp[end] = max(slab.Vp[end], saturatedVp)
				}
			}
			g.Slabs = append(g.Slabs, slab)
		}
	}
	return g
}

// split cuts the layer that holds a depth in two, and changes no speed. It returns the lower part's place,
// or 0 if a part would be too thin.
func (s Scales) split(m *Model, depth float64) int {
	k := len(m.Layers) - 1
	for m.Layers[k].Top > depth {
		k--
	}
	upper, bottom := m.Layers[k], s.bottom(m.Layers, k)
	last := k+1 == len(m.Layers)
	if depth < max(upper.Top*Thinnest, s.shallowest()) || !last && depth*Thinnest > bottom {
		return 0
	}
	lower := upper.over(depth, max(bottom, 1.5*depth))
	lower.Top, lower.Factors, lower.known.Top = depth, slices.Clone(upper.Factors), Range{}
	lower.depth, lower.step = gaussian{}, gaussian{}
	for knot := 0; knot < len(lower.Factors) && !last; knot++ {
		lower.Factors[knot][0] += (depth - upper.Top) / (bottom - upper.Top) * (m.Layers[k+1].Factors[knot][0] - lower.Factors[knot][0])
	}
	upper = upper.over(upper.Top, depth)
	m.Layers = slices.Replace(m.Layers, k, k+1, upper, lower)
	return k + 1
}

// merge joins a layer to the one above it.
func (s Scales) merge(m *Model, k int) {
	upper, lower, bottom := &m.Layers[k-1], m.Layers[k], s.bottom(m.Layers, k)
	share := (bottom - lower.Top) / (bottom - upper.Top)
	upper.Vs, upper.Increase = upper.Vs*math.Pow(lower.Vs/upper.Vs, share), Range{0.8, 1.6}.clamp(lower.vsAt(bottom)/upper.vsAt(upper.Top))
	upper.Span = Range{upper.Top, bottom}
	m.Layers = slices.Delete(m.Layers, k, k+1)
}
