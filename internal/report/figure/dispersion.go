package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
)

// Dispersed is a dispersion image with the modes of a ground.
type Dispersed struct {
	dispersion.Spectrum
	Modes []Mode // from the fundamental
}

// Mode is the phase velocity of one, at rising frequencies.
type Mode struct {
	Frequencies []float64
	Velocities  [3][]float64 // the estimate, and the lower and the upper limit; the limits may be nil
}

// Dispersion shows each image against frequency and against wavelength. Those of single shots come last, and are half as wide.
// It takes as many figures as keep each to about a page.
func Dispersion(images []Dispersed) (figures []*Figure) {
	const mostRows = 7
	var rows [][]Dispersed
	for _, d := range images {
		if last := len(rows) - 1; d.X != nil && last >= 0 && len(rows[last]) == 1 && rows[last][0].X != nil {
			rows[last] = append(rows[last], d)
		} else {
			rows = append(rows, []Dispersed{d})
		}
	}
	for sheet := range slices.Chunk(rows, mostRows) {
		figures = append(figures, dispersionSheet(sheet))
	}
	return figures
}

func dispersionSheet(rows [][]Dispersed) *Figure {
	const keyRoom vg.Length = 20
	sizeOf := func(row []Dispersed) (pitch, height vg.Length) {
		if row[0].X != nil {
			return figureWidth / 4, 95
		}
		return figureWidth / 2, 160
	}
	f, top, images := &Figure{height: keyRoom}, keyRoom, slices.Concat(rows...)
	for _, row := range rows {
		_, height := sizeOf(row)
		f.height += topMargin + height + bottomMargin
	}
	for _, row := range rows {
		pitch, height := sizeOf(row)
		for k := range 2 * len(row) {
			f.place(row[k/2].panel(k%2 == 1), box{vg.Length(k)*pitch + leftMargin, top + topMargin, pitch - leftMargin - rightMargin, height})
		}
		top += topMargin + height + bottomMargin
	}
	f.key = []keyEntry{{"picked speed", pickMarks(nil)}, {"limits of the layout", line(nil, ink, 0.8, dashes...)}}
	if k := slices.IndexFunc(images, func(d Dispersed) bool { return d.Modes != nil }); k >= 0 {
		f.key = append(f.key, keyEntry{"the model's modes", line(nil, orange, 1.3)})
		if images[k].Modes[0].Velocities[1] != nil {
			f.key = append(f.key, keyEntry{"their 90 % band", line(nil, orange, 0.7, 1.5, 1.5)})
		}
	}
	return f
}

func (d Dispersed) panel(byWavelength bool) *plot.Plot {
	p, limits := newGraph(caption(d.Name), "frequency (Hz)", "phase velocity (m/s)"), d.Frequencies
	// Either of frequency and wavelength is the velocity over the other.
	convert := func(value, _ float64) float64 { return value }
	if byWavelength {
		convert = func(value, velocity float64) float64 { return velocity / value }
		p.X.Label.Text, limits = "wavelength (m)", [2]float64{2 * d.Velocities[0] / d.Frequencies[1], d.Velocities[1] / d.Frequencies[0] / 2}
		if d.Wavelengths[0] > 0 {
			limits = [2]float64{max(limits[0], d.Wavelengths[0]/1.5), min(2*limits[1], 1.5*d.Wavelengths[1])}
		}
	}
	if d.Love {
		p.Title.Text += ", Love waves"
	}
	if d.Strengths != nil {
		p.Add(&painting{colours: func(xs, velocities []float64) func(column, row int) color.RGBA {
			return d.colours(xs, velocities, byWavelength)
		}})
	}
	for _, wavelength := range d.Wavelengths {
		var points plotter.XYs
		for k := 0.0; k <= 1 && wavelength > 0; k += 1.0 / 32 {
			velocity := d.Velocities.At(k)
			points = append(points, plotter.XY{X: convert(velocity/wavelength, velocity), Y: velocity})
		}
		p.Add(line(points, white, 0.8), line(points, ink, 0.8, dashes...))
	}
	for _, mode := range d.Modes {
		var curves [3]plotter.XYs
		for n, velocities := range mode.Velocities {
			for k, velocity := range velocities {
				curves[n] = append(curves[n], plotter.XY{X: convert(mode.Frequencies[k], velocity), Y: velocity})
			}
		}
		p.Add(line(curves[1], orange, 0.7, 1.5, 1.5), line(curves[2], orange, 0.7, 1.5, 1.5), line(curves[0], orange, 1.3))
	}
	var picks plotter.XYs
	for _, pick := range d.Picks {
		picks = append(picks, plotter.XY{X: convert(pick.Frequency, pick.Velocity), Y: pick.Velocity})
	}
	p.Add(pickMarks(picks))
	p.Y.Min, p.Y.Max = d.Velocities[0], d.Velocities[1]
	useLogarithms(&p.X, limits[0], max(limits[1], 2*limits[0]))
	return p
}

func pickMarks(points plotter.XYs) marks {
	return marks{points, draw.GlyphStyle{Color: ink, Radius: 1.1, Shape: draw.CircleGlyph{}}}
}

func (d Dispersed) colours(xs, velocities []float64, byWavelength bool) func(column, row int) color.RGBA {
	colours, lastRow, lastColumn := Colours(), len(d.Strengths)-1, len(d.Strengths[0])-1
	perLog := float64(lastRow) / math.Log(d.Frequencies[1]/d.Frequencies[0])
	logs := func(values []float64) (all []float64) {
		for _, value := range values {
			all = append(all, math.Log(value))
		}
		return all
	}
	logXs, logVelocities, lowest := logs(xs), logs(velocities), math.Log(d.Frequencies[0])
	return func(column, row int) color.RGBA {
		logFrequency := logXs[column]
		if byWavelength {
			logFrequency = logVelocities[row] - logFrequency
		}
		u, v := (logFrequency-lowest)*perLog, (velocities[row]-d.Velocities[0])/d.Velocities.Span()*float64(lastColumn)
		if u < 0 || u > float64(lastRow) {
			return white
		}
		i, j := min(int(u), lastRow-1), min(int(v), lastColumn-1)
		a, b := u-float64(i), v-float64(j)
		at := func(strengths []byte) float64 { return (1-b)*float64(strengths[j]) + b*float64(strengths[j+1]) }
		return colourOf(colours, ((1-a)*at(d.Strengths[i])+a*at(d.Strengths[i+1]))/255)
	}
}
