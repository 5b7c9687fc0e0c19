package figure

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"slices"
	"sync"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/terrafwi/terrafwi/internal/stats"
)

const pixelsPerPoint = 2

// PNG draws the figure in pixels.
func (f *Figure) PNG() ([]byte, error) {
	canvas := vgimg.NewWith(vgimg.UseWH(figureWidth, f.height), vgimg.UseDPI(72*pixelsPerPoint))
	f.draw(canvas)
	var encoded bytes.Buffer
	err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&encoded, paletted(canvas.Image().(*image.RGBA)))
	return encoded.Bytes(), err
}

// SVG draws the figure's lines and text as vectors. Its fields of colour stay pixels.
func (f *Figure) SVG() ([]byte, error) {
	canvas := vgsvg.New(figureWidth, f.height)
	canvas.SetColor(color.White)
	canvas.Fill(vg.Rectangle{Max: vg.Point{X: figureWidth, Y: f.height}}.Path())
	f.draw(canvas)
	var encoded bytes.Buffer
	_, err := canvas.WriteTo(&encoded)
	// Arial has the same widths, and is on machines that lack the other. The library calls its PNG images JPEG.
	text := bytes.ReplaceAll(encoded.Bytes(), []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,sans-serif;`))
	return bytes.ReplaceAll(text, []byte(`"data:image/jpg;`), []byte(`"data:image/png;`)), err
}

// palette has the colour scale, its washed-out form, and the blends that the edges of lines and letters need.
// An image in it is encoded several times faster than one in true colour, and is a third of the size.
var palette = sync.OnceValue(func() (all color.Palette) {
	for _, c := range stats.Evenly(Colours(), 128) {
		all = append(all, c)
	}
	for _, c := range stats.Evenly(Colours(), 20) {
		all = append(all, washed(c))
	}
	for _, ramp := range []struct {
		from, to color.RGBA
		steps    int
	}{{ink, white, 32}, {blue, white, 24}, {orange, white, 16}, {green, white, 8}, {purple, white, 8}, {blue, faint, 12}, {orange, ink, 5}} {
		for k := range ramp.steps {
			mix := func(from, to uint8) uint8 { return uint8((int(from)*(ramp.steps-k) + int(to)*k) / ramp.steps) }
			all = append(all, color.RGBA{mix(ramp.from.R, ramp.to.R), mix(ramp.from.G, ramp.to.G), mix(ramp.from.B, ramp.to.B), 0xff})
		}
	}
	return append(all, white, grey, faint)
})

// paletted takes an opaque image. It looks each colour up once, to six bits.
func paletted(pixels *image.RGBA) *image.Paletted {
	result, nearest := image.NewPaletted(pixels.Rect, palette()), make([]uint16, 1<<18) // a place in the palette, plus 1
	key := func(r, g, b uint8) int { return int(r>>2)<<12 | int(g>>2)<<6 | int(b>>2) }
	for k, c := range slices.Backward(result.Palette) {
		own := c.(color.RGBA)
		nearest[key(own.R, own.G, own.B)] = uint16(k + 1)
	}
	for k := range result.Pix {
		r, g, b := pixels.Pix[4*k], pixels.Pix[4*k+1], pixels.Pix[4*k+2]
		place := &nearest[key(r, g, b)]
		if *place == 0 {
			*place = uint16(result.Palette.Index(color.RGBA{r, g, b, 0xff}) + 1)
		}
		result.Pix[k] = uint8(*place - 1)
	}
	return result
}
