package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Axis is one of a grid's three.
type Axis int

// The axes.
const (
	X Axis = iota
	Y
	Depth
)

// Of lists the nodes' coordinates along the axis.
func (a Axis) Of(g *problem.Grid) []float64 { return [][]float64{g.X, g.Y, g.Depth}[a] }

// Extent is the grid's size along the axis, in metres.
func (a Axis) Extent(g *problem.Grid) float64 { return slices.Max(a.Of(g)) - a.Of(g)[0] }

func (a Axis) stride(g *problem.Grid) int { return []int{1, len(g.X), len(g.X) * len(g.Y)}[a] }

func (a Axis) String() string { return []string{"x", "y", "depth"}[a] }

// Cut is the plane of nodes on which one coordinate is nearest to a value.
type Cut struct {
	Across Axis
	At     float64 // m
}

// Index counts the cut's plane along its axis.
func (c Cut) Index(g *problem.Grid) int {
	k, fraction := locate(c.Across.Of(g), c.At)
	return k + int(math.Round(fraction))
}

// axes are those that run across and up or down the picture.
func (c Cut) axes() (horizontal, vertical Axis) {
	return []Axis{Y, X, X}[c.Across], []Axis{Depth, Depth, Y}[c.Across]
}

// tops lists the surface's elevation along a section. It is nil for a plan, and for a model without a surface.
func (c Cut) tops(m Model) (elevations []float64) {
	if m.Surface == nil || c.Across == Depth {
		return nil
	}
	horizontal, _ := c.axes()
	for _, u := range horizontal.Of(m.Grid) {
		var at [2]float64
		at[horizontal], at[c.Across] = u, c.Across.Of(m.Grid)[c.Index(m.Grid)]
		elevations = append(elevations, m.Surface.At(at[0], at[1]))
	}
	return elevations
}

func (c Cut) aspect(m Model) vg.Length {
	horizontal, vertical := c.axes()
	height := vertical.Extent(m.Grid)
	if tops := c.tops(m); tops != nil {
		height += slices.Max(tops) - slices.Min(tops)
	}
	return vg.Length(horizontal.Extent(m.Grid) / height)
}

// locate finds the interval of an axis that holds a value, and how far along it the value lies.
func locate(axis []float64, value float64) (k int, fraction float64) {
	k, _ = slices.BinarySearch(axis, value)
	k = min(max(k-1, 0), len(axis)-2)
	return k, min(max((value-axis[k])/(axis[k+1]-axis[k]), 0), 1)
}

// Slices shows each cut through each model, on one colour scale. Ground that is not illuminated is hatched.
// It needs a model and a cut, and grids with two nodes or more along each axis.
func Slices(property Property, models []Model, cuts []Cut) *Figure {
	const barRoom, barWidth, shortest, tallest vg.Length = 62, 10, 60, 270
	count, first := len(models)*len(cuts), models[0]
	columns := min(count, 2)
	switch aspect := cuts[0].aspect(first); {
	case aspect > 2.2:
		columns = 1
	case aspect < 1.3 && (count <= 4 || len(models) > 2):
		columns = min(max(count/((count+3)/4), len(models)), 4)
	}
	pitch := (figureWidth - barRoom) / vg.Length(columns)
	low, high := property.Range(models)
	if slices.ContainsFunc(models, func(m Model) bool { return m.Limit }) {
		const beyond = 1.2 // the estimate's own range
		least, greatest := property.Range(models[:1])
		low, high = max(low, least/beyond), min(high, greatest*beyond)
	}

	// Panels are true to scale, unless that would leave only a sliver.
	boxes, bottom, top := make([]box, count), vg.Length(0), vg.Length(0)
	for k := range boxes {
		if k%columns == 0 {
			top = bottom + topMargin
		}
		width, aspect := pitch-leftMargin-rightMargin, cuts[k/len(models)].aspect(models[k%len(models)])
		height := min(max(width/aspect, shortest), tallest)
		boxes[k] = box{vg.Length(k%columns)*pitch + leftMargin, top, max(min(width, height*aspect), shortest), height}
		bottom = max(bottom, top+height+bottomMargin)
	}
	f := &Figure{height: bottom}
	for k, b := range boxes {
		f.place(slicePanel(property, models[k%len(models)], cuts[k/len(models)], low, high), b)
	}

	bar := newPanel("", "", property.label())
	bar.HideX()
	bar.X.Min, bar.X.Max, bar.Y.Min, bar.Y.Max = 0, 1, low, high
	bar.Add(&painting{colours: func(_, values []float64) func(_, row int) color.RGBA {
		return func(_, row int) color.RGBA { return colourOf(Colours(), (values[row]-low)/(high-low)) }
	}})
	f.place(bar, box{figureWidth - barWidth - 8, topMargin, barWidth, min(bottom-topMargin-bottomMargin, tallest)})
	return f
}

func slicePanel(property Property, m Model, cut Cut, low, high float64) *plot.Plot {
	g := m.Grid
	horizontal, vertical := cut.axes()
	us, vs, plane := horizontal.Of(g), vertical.Of(g), cut.Index(g)
	title := fmt.Sprintf("%s, %s = %.4g m", m.Title, cut.Across, math.Round(cut.Across.Of(g)[plane]*100)/100+0)
	p := newPanel(title, horizontal.String()+" (m)", vertical.String()+" (m)")
	tops, start, du, dv := cut.tops(m), plane*cut.Across.stride(g), horizontal.stride(g), vertical.stride(g)
	shown := slice{us: us, vs: vs, tops: tops}
	for j := range vs {
		for i := range us {
			node, lit := start+i*du+j*dv, 1.0
			if m.Sensitivity != nil {
				lit = m.Sensitivity[node]
			}
			shown.nodes = append(shown.nodes, [2]float64{(property.Of(g.At(node)) - low) / (high - low), lit})
		}
	}
	p.Add(&painting{colours: shown.colours})
	if vertical == Depth && m.Rockhead != nil {
		shown.addRockhead(p, func(i int) float64 { return m.Rockhead(start + i*du) })
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = us[0], us[len(us)-1], vs[0], vs[len(vs)-1]
	if tops != nil {
		p.Y.Label.Text, p.Y.Min, p.Y.Max = "elevation (m)", slices.Min(tops)-p.Y.Max, slices.Max(tops)
	} else if vertical == Depth {
		pointDown(&p.Y)
	}
	return p
}

// slice is a plane of nodes.
type slice struct {
	us, vs []float64    // across the picture, and up or down it
	tops   []float64    // the surface's elevation at each u, or nil
	nodes  [][2]float64 // the share of the colour scale and the sensitivity, with u varying fastest
}

func (s slice) colours(xs, ys []float64) func(column, row int) color.RGBA {
	colours, places, shares := Colours(), make([]int, len(xs)), make([]float64, len(xs))
	for column, x := range xs {
		places[column], shares[column] = locate(s.us, x)
	}
	j := 0 // the next pixel mostly lies between the same levels
	return func(column, row int) color.RGBA {
		i, a, v := places[column], shares[column], ys[row]
		if s.tops != nil {
			if v = (1-a)*s.tops[i] + a*s.tops[i+1] - v; v < 0 || v > s.vs[len(s.vs)-1] {
				return white
			}
		}
		if v < s.vs[j] || v > s.vs[j+1] {
			j, _ = locate(s.vs, v)
		}
		b, upper, lower := (v-s.vs[j])/(s.vs[j+1]-s.vs[j]), s.nodes[j*len(s.us)+i:], s.nodes[(j+1)*len(s.us)+i:]
		between := func(k int) float64 {
			return (1-b)*((1-a)*upper[0][k]+a*upper[1][k]) + b*((1-a)*lower[0][k]+a*lower[1][k])
		}
		c := colourOf(colours, between(0))
		switch {
		case between(1) >= site.Illuminated:
			return c
		case (column+len(ys)-row)%14 < 2:
			return grey
		}
		return washed(c)
	}
}

// addRockhead draws each stretch where there is one.
func (s slice) addRockhead(p *plot.Plot, depthAt func(i int) float64) {
	var stretch plotter.XYs
	for i := 0; i <= len(s.us); i++ {
		if i < len(s.us) && !math.IsNaN(depthAt(i)) {
			point := plotter.XY{X: s.us[i], Y: depthAt(i)}
			if s.tops != nil {
				point.Y = s.tops[i] - point.Y
			}
			stretch = append(stretch, point)
		} else if stretch != nil {
			p.Add(line(stretch, white, 2.6), line(stretch, orange, 1.4))
			stretch = nil
		}
	}
}
