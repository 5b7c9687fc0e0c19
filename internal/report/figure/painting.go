package figure

import (
	"image"
	"image/color"
	imagedraw "image/draw"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// painting fills a panel pixel by pixel. Unlike a heat map it can blend between uneven nodes.
type painting struct {
	// colours is given the values on the axes at each column and each row of pixels.
	colours func(xs, ys []float64) func(column, row int) color.RGBA
	pixels  *image.RGBA
}

// Plot implements plot.Plotter.
func (a *painting) Plot(c draw.Canvas, p *plot.Plot) {
	pixel := func(length vg.Length) int { return int(math.Round(float64(length) * pixelsPerPoint)) }
	if a.pixels == nil {
		width, height := pixel(c.Max.X)-pixel(c.Min.X), pixel(c.Max.Y)-pixel(c.Min.Y)
		a.pixels = image.NewRGBA(image.Rect(0, 0, width, height))
		colourAt := a.colours(valuesAlong(p.X, width), valuesAlong(p.Y, height))
		for row := range height {
			for column := range width {
				a.pixels.SetRGBA(column, height-1-row, colourAt(column, row))
			}
		}
	}
	base := c.Canvas
	for inner, wrapped := base.(draw.Canvas); wrapped; inner, wrapped = base.(draw.Canvas) {
		base = inner.Canvas
	}
	if sheet, inPixels := base.(*vgimg.Canvas); inPixels { // whose DrawImage would resample it, slowly
		corner := image.Pt(pixel(c.Min.X), sheet.Image().Bounds().Dy()-pixel(c.Max.Y))
		imagedraw.Draw(sheet.Image(), a.pixels.Rect.Add(corner), a.pixels, image.Point{}, imagedraw.Src)
	} else {
		c.DrawImage(c.Rectangle, paletted(a.pixels))
	}
}

// valuesAlong are those at the middles of some pixels, from the left or from the bottom.
func valuesAlong(axis plot.Axis, count int) []float64 {
	values, first, last := make([]float64, count), axis.Min, axis.Max
	if axis.Norm(first) != 0 {
		first, last = last, first
	}
	for k := range values {
		share := (float64(k) + 0.5) / float64(count)
		if values[k] = first + share*(last-first); axis.Scale == (plot.LogScale{}) {
			values[k] = first * math.Pow(last/first, share)
		}
	}
	return values
}

// colourOf takes a share of the scale, from 0 to 1.
func colourOf(colours []color.RGBA, share float64) color.RGBA {
	last := len(colours) - 1
	return colours[min(max(int(share*float64(last)+0.5), 0), last)]
}

func washed(c color.RGBA) color.RGBA { return color.RGBA{c.R/3 + 160, c.G/3 + 160, c.B/3 + 160, 0xff} }
