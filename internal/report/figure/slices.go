package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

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
func Slices(property Property, models []Model, cuts []Cut) ([]byte, error) {
	const barRoom, barWidth, shortest, tallest vg.Length = 62, 10, 60, 270
	count, first := len(models)*len(cuts), models[0]
	columns := min(count, 2)
	switch aspect := cuts[0].aspect(first); {
	case aspect > 2.2:
		columns = 1
	case aspect < 1.3 && (count <= 4 || len(models) > 2):
		columns = min(max(count/((count+3)/4), len(models)), 4)
	}
	pitch := (sheetWidth - barRoom) / vg.Length(columns)
	low, high := property.Range(models)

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
	s := newSheet(sheetWidth, bottom)
	for k, b := range boxes {
		s.place(slicePanel(s, property, models[k%len(models)], cuts[k/len(models)], low, high), b)
	}

	bar := newPanel("", "", property.label())
	bar.HideX()
	bar.X.Min, bar.X.Max, bar.Y.Min, bar.Y.Max = 0, 1, low, high
	bar.Add(painting{s, func(_, value float64, _ int) color.RGBA { return colourOf(value, low, high) }})
	s.place(bar, box{sheetWidth - barWidth - 8, topMargin, barWidth, min(bottom-topMargin-bottomMargin, tallest)})
	return s.png()
}

func slicePanel(s sheet, property Property, m Model, cut Cut, low, high float64) *plot.Plot {
	g := m.Grid
	horizontal, vertical := cut.axes()
	us, vs, plane := horizontal.Of(g), vertical.Of(g), cut.Index(g)
	title := fmt.Sprintf("%s, %s = %.4g m", m.Title, cut.Across, math.Round(cut.Across.Of(g)[plane]*100)/100+0)
	p := newPanel(title, horizontal.String()+" (m)", vertical.String()+" (m)")
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = us[0], us[len(us)-1], vs[0], vs[len(vs)-1]
	tops := cut.tops(m)
	if tops != nil {
		p.Y.Label.Text, p.Y.Min, p.Y.Max = "elevation (m)", slices.Min(tops)-p.Y.Max, slices.Max(tops)
	} else if vertical == Depth {
		pointDown(&p.Y)
	}
	start, du, dv := plane*cut.Across.stride(g), horizontal.stride(g), vertical.stride(g)
	value, sensitivity := property.In(g), func(node int) float64 { return m.Sensitivity[node] }
	p.Add(painting{s, func(u, v float64, diagonal int) color.RGBA {
		i, a := locate(us, u)
		if tops != nil {
			if v = (1-a)*tops[i] + a*tops[i+1] - v; v < 0 || v > vs[len(vs)-1] {
				return color.RGBA{0xff, 0xff, 0xff, 0xff}
			}
		}
		j, b := locate(vs, v)
		n := start + i*du + j*dv
		between := func(at func(int) float64) float64 {
			return (1-b)*((1-a)*at(n)+a*at(n+du)) + b*((1-a)*at(n+dv)+a*at(n+du+dv))
		}
		c := colourOf(between(value), low, high)
		if m.Sensitivity != nil && between(sensitivity) < site.Illuminated {
			return hatch(c, diagonal)
		}
		return c
	}})
	return p
}

func colourOf(value, low, high float64) color.RGBA {
	colours := Colours()
	return colours[int(min(max((value-low)/(high-low), 0), 1)*float64(len(colours)-1)+0.5)]
}

func hatch(c color.RGBA, diagonal int) color.RGBA {
	if diagonal%14 < 2 {
		return grey
	}
	return color.RGBA{c.R/3 + 160, c.G/3 + 160, c.B/3 + 160, 0xff}
}

// painting fills a panel that has linear axes, pixel by pixel. Unlike a heat map it can blend between uneven nodes.
type painting struct {
	sheet
	colourAt func(x, y float64, diagonal int) color.RGBA
}

// Plot implements plot.Plotter.
func (a painting) Plot(c draw.Canvas, p *plot.Plot) {
	pixel := func(length vg.Length) int { return int(math.Round(float64(length) * pixelsPerPoint)) }
	left, right, top, bottom := pixel(c.Min.X), pixel(c.Max.X), pixel(a.height-c.Max.Y), pixel(a.height-c.Min.Y)
	first, last := p.Y.Max, p.Y.Min
	if p.Y.Norm(first) == 0 {
		first, last = last, first
	}
	for j := top; j < bottom; j++ {
		y := first + (last-first)*(float64(j-top)+0.5)/float64(bottom-top)
		for i := left; i < right; i++ {
			a.pixels.SetRGBA(i, j, a.colourAt(p.X.Min+(p.X.Max-p.X.Min)*(float64(i-left)+0.5)/float64(right-left), y, i+j))
		}
	}
}
