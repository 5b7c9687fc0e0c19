// Package figure draws a report's figures, as PNG and as SVG. The same data give the same bytes.
package figure

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths are in points.
const (
	figureWidth vg.Length = 760

	// The room around a panel's data, for its title and axes.
	leftMargin, rightMargin, topMargin, bottomMargin vg.Length = 46, 14, 26, 40
)

var (
	white  = color.RGBA{0xff, 0xff, 0xff, 0xff}
	ink    = color.RGBA{0x1f, 0x29, 0x33, 0xff}
	grey   = color.RGBA{0x7b, 0x87, 0x94, 0xff}
	faint  = color.RGBA{0xe4, 0xe7, 0xeb, 0xff}
	blue   = color.RGBA{0x14, 0x63, 0xa5, 0xff}
	orange = color.RGBA{0xd9, 0x53, 0x0f, 0xff}
	green  = color.RGBA{0x0c, 0x85, 0x62, 0xff}
	purple = color.RGBA{0x8e, 0x4a, 0xa8, 0xff}

	dashes = []vg.Length{4, 3}
)

// Figure is panels, each placed by the rectangle that its data fill.
type Figure struct {
	height vg.Length
	panels []panel
	key    []keyEntry // along the top
}

type panel struct {
	*plot.Plot
	area vg.Rectangle // with its title and axes
}

type keyEntry struct {
	name   string
	sample plot.Thumbnailer
}

// box is a rectangle, from the figure's top left corner.
type box struct{ left, top, width, height vg.Length }

func (f *Figure) place(p *plot.Plot, b box) {
	data := vg.Rectangle{
		Min: vg.Point{X: b.left, Y: f.height - b.top - b.height}, Max: vg.Point{X: b.left + b.width, Y: f.height - b.top},
	}
	// The room that the axes take depends a little on the room that they are given.
	area := draw.Crop(draw.Canvas{Rectangle: data}, -leftMargin, rightMargin, -bottomMargin, topMargin)
	for range 2 {
		got := p.DataCanvas(area)
		area.Min, area.Max = area.Min.Add(data.Min.Sub(got.Min)), area.Max.Add(data.Max.Sub(got.Max))
	}
	f.panels = append(f.panels, panel{p, area.Rectangle})
}

func (f *Figure) draw(canvas vg.Canvas) {
	for _, p := range f.panels {
		p.Draw(draw.Canvas{Canvas: canvas, Rectangle: p.area})
	}
	const sample, gap vg.Length = 16, 5
	at, style := vg.Point{X: leftMargin, Y: f.height - 15}, f.panels[0].Legend.TextStyle
	style.YAlign = draw.YCenter
	for _, entry := range f.key {
		c := draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{Min: at, Max: at.Add(vg.Point{X: sample, Y: 10})}}
		entry.sample.Thumbnail(&c)
		c.FillText(style, vg.Point{X: c.Max.X + gap, Y: c.Center().Y}, entry.name)
		at.X += sample + 4*gap + style.Width(entry.name)
	}
}

// row has panels side by side.
func row(height vg.Length, panels ...*plot.Plot) *Figure {
	f, pitch := &Figure{height: height}, figureWidth/vg.Length(len(panels))
	for k, p := range panels {
		f.place(p, box{vg.Length(k)*pitch + leftMargin, topMargin, pitch - leftMargin - rightMargin, height - topMargin - bottomMargin})
	}
	return f
}

func newPanel(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	style := func(s *text.Style, size vg.Length) { s.Font.Variant, s.Font.Size, s.Color = "Sans", size, ink }
	p.BackgroundColor = nil
	p.Title.Text, p.Title.Padding, p.X.Label.Text, p.Y.Label.Text = title, 5, xLabel, yLabel
	style(&p.Title.TextStyle, 10.5)
	style(&p.Legend.TextStyle, 9)
	p.Legend.XOffs, p.Legend.ThumbnailWidth, p.Legend.Padding = -4, 16, 2
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		style(&axis.Label.TextStyle, 9.5)
		style(&axis.Tick.Label, 9)
		axis.Padding, axis.Label.Padding, axis.Tick.Length = 0, 3, 3
		axis.Color, axis.Tick.Color, axis.Tick.Marker = grey, grey, roundTicks(0)
	}
	return p
}

func newGraph(title, xLabel, yLabel string) *plot.Plot {
	p, lines := newPanel(title, xLabel, yLabel), plotter.NewGrid()
	lines.Vertical.Color, lines.Horizontal.Color = faint, faint
	lines.Vertical.Width, lines.Horizontal.Width = 0.5, 0.5
	p.Add(lines)
	return p
}

func pointDown(axis *plot.Axis) { axis.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}} }

// stroke is a line that asks for no room beyond its points. The library would work that out for each of them, again and again.
type stroke struct{ *plotter.Line }

// GlyphBoxes implements plot.GlyphBoxer.
func (stroke) GlyphBoxes(*plot.Plot) []plot.GlyphBox { return nil }

func line(points plotter.XYs, c color.Color, width vg.Length, dashes ...vg.Length) stroke {
	return stroke{&plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: width, Dashes: dashes}}}
}

// marks are glyphs at the points that lie within a panel. Unlike a scatter plot, they take no room from it.
type marks struct {
	points plotter.XYs
	style  draw.GlyphStyle
}

// Plot implements plot.Plotter.
func (m marks) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for _, point := range m.points {
		c.DrawGlyph(m.style, vg.Point{X: x(point.X), Y: y(point.Y)})
	}
}

// Thumbnail implements plot.Thumbnailer.
func (m marks) Thumbnail(c *draw.Canvas) { c.DrawGlyph(m.style, c.Center()) }
