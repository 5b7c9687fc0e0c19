// Package figure draws slices, profiles, convergence and gathers as PNG images. The same data give the same bytes.
package figure

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

const pixelsPerPoint = 2

// Lengths are in points.
const (
	sheetWidth vg.Length = 760

	// The room around a panel's data, for its title and axes.
	leftMargin, rightMargin, topMargin, bottomMargin vg.Length = 46, 14, 26, 40
)

var (
	ink    = color.RGBA{0x1f, 0x29, 0x33, 0xff}
	grey   = color.RGBA{0x7b, 0x87, 0x94, 0xff}
	faint  = color.RGBA{0xe4, 0xe7, 0xeb, 0xff}
	blue   = color.RGBA{0x14, 0x63, 0xa5, 0xff}
	orange = color.RGBA{0xd9, 0x53, 0x0f, 0xff}
	green  = color.RGBA{0x0c, 0x85, 0x62, 0xff}
	purple = color.RGBA{0x8e, 0x4a, 0xa8, 0xff}

	dashes = []vg.Length{4, 3}
)

// sheet is an image on which panels are placed by the rectangles that their data fill.
type sheet struct {
	canvas *vgimg.Canvas
	pixels *image.RGBA
	height vg.Length
}

func newSheet(width, height vg.Length) sheet {
	canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(72*pixelsPerPoint))
	return sheet{canvas, canvas.Image().(*image.RGBA), height}
}

// box is a rectangle, from the sheet's top left corner.
type box struct{ left, top, width, height vg.Length }

func (s sheet) place(p *plot.Plot, b box) {
	data := vg.Rectangle{
		Min: vg.Point{X: b.left, Y: s.height - b.top - b.height}, Max: vg.Point{X: b.left + b.width, Y: s.height - b.top},
	}
	// The room that the axes take depends a little on the room that they are given.
	area := draw.Canvas{Canvas: s.canvas, Rectangle: data}
	area = draw.Crop(area, -leftMargin, rightMargin, -bottomMargin, topMargin)
	for range 2 {
		got := p.DataCanvas(area)
		area.Min, area.Max = area.Min.Add(data.Min.Sub(got.Min)), area.Max.Add(data.Max.Sub(got.Max))
	}
	p.Draw(area)
}

// row draws panels side by side.
func row(height vg.Length, panels ...*plot.Plot) ([]byte, error) {
	s, pitch := newSheet(sheetWidth, height), sheetWidth/vg.Length(len(panels))
	for k, p := range panels {
		s.place(p, box{vg.Length(k)*pitch + leftMargin, topMargin, pitch - leftMargin - rightMargin, height - topMargin - bottomMargin})
	}
	return s.png()
}

func (s sheet) png() ([]byte, error) {
	var encoded bytes.Buffer
	err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&encoded, s.pixels)
	return encoded.Bytes(), err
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

func line(points plotter.XYs, c color.Color, width vg.Length, dashes ...vg.Length) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: width, Dashes: dashes}}
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten, no closer together than its value.
type roundTicks float64

// Ticks implements plot.Ticker.
func (closest roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	least := max((high-low)/7, float64(closest))
	step := math.Pow(10, math.Floor(math.Log10(least)))
	for _, multiple := range []float64{1, 2, 5, 10} {
		if step*multiple >= least {
			step *= multiple
			break
		}
	}
	for k := math.Ceil(low / step); k*step <= high+step*1e-9; k++ {
		ticks = append(ticks, plot.Tick{Value: min(max(k*step, low), high), Label: strconv.FormatFloat(k*step+0, 'f', -1, 32)})
	}
	return ticks
}

// RoundValues are those at which an axis from low to high has its ticks.
func RoundValues(low, high float64) (values []float64) {
	for _, tick := range roundTicks(0).Ticks(low, high) {
		values = append(values, tick.Value)
	}
	return values
}

// useDecades makes an axis logarithmic, from a power of ten to a higher one.
func useDecades(axis *plot.Axis, low, high int) {
	var ticks plot.ConstantTicks
	for power := high; power >= low; power -= 1 + (high-low)/9 {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: strconv.FormatFloat(math.Pow10(power), 'g', -1, 64)})
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = math.Pow10(low), math.Pow10(high), plot.LogScale{}, ticks
}
