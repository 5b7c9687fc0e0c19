package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// Feature is something on a plan: a mark if it has one point, and else a line.
type Feature struct {
	Kind   FeatureKind
	Points [][2]float64 // easting and northing
	Label  string
}

// FeatureKind is a feature's name in the key.
type FeatureKind string

// The kinds, in the order in which they are drawn.
const (
	SectionLine FeatureKind = "section"
	Body        FeatureKind = "anomaly"
	Receiver    FeatureKind = "receiver"
	Shot        FeatureKind = "shot"
	LeftOut     FeatureKind = "left out"
	Borehole    FeatureKind = "borehole"
	Crossing    FeatureKind = "crossing"
)

func (k FeatureKind) drawn(points plotter.XYs) interface {
	plot.Plotter
	plot.Thumbnailer
} {
	mark := func(c color.Color, radius vg.Length, shape draw.GlyphDrawer) marks {
		return marks{points, draw.GlyphStyle{Color: c, Radius: radius, Shape: shape}}
	}
	switch k {
	case SectionLine:
		return line(points, grey, 1)
	case Body:
		return line(points, purple, 1.3)
	case Shot:
		return mark(ink, 4, draw.PyramidGlyph{})
	case LeftOut:
		return mark(orange, 3.5, draw.CrossGlyph{})
	case Borehole:
		return mark(green, 3.5, draw.BoxGlyph{})
	case Crossing:
		return mark(orange, 5, draw.RingGlyph{})
	}
	return mark(blue, 1.8, draw.CircleGlyph{})
}

// Plan is true to scale, with north up. It needs a feature.
func Plan(title, unit string, features []Feature) *Figure {
	const left, keyRoom, width, shortest, tallest vg.Length = 76, 20, figureWidth - 76 - 30, 90, 380
	east, north := stats.Empty(), stats.Empty()
	for _, feature := range features {
		for _, at := range feature.Points {
			east, north = east.With(at[0]), north.With(at[1])
		}
	}
	const room = 1.15
	perPoint := room * max(east.Span()/float64(width), north.Span()/float64(tallest), 1/float64(width))
	height := min(max(vg.Length(room*north.Span()/perPoint)+40, shortest), tallest)

	p, f := newGraph(title, "easting ("+unit+")", "northing ("+unit+")"), &Figure{height: keyRoom + topMargin + height + bottomMargin}
	for _, kind := range []FeatureKind{SectionLine, Body, Receiver, Shot, LeftOut, Borehole, Crossing} {
		for _, feature := range features {
			if feature.Kind == kind {
				p.Add(kind.drawn(pointsOf(feature.Points)))
			}
		}
		if slices.ContainsFunc(features, func(feature Feature) bool { return feature.Kind == kind }) {
			f.key = append(f.key, keyEntry{string(kind), kind.drawn(nil)})
		}
	}
	p.Add(labels(features))
	for axis, span := range map[*plot.Axis]struct {
		stats.Range
		length vg.Length
	}{&p.X: {east, width}, &p.Y: {north, height}} {
		middle, half := (span.Range[0]+span.Range[1])/2, perPoint*float64(span.length)/2
		axis.Min, axis.Max, axis.Tick.Marker = middle-half, middle+half, roundTicks(40*perPoint)
	}
	f.place(p, box{left, keyRoom + topMargin, width, height})
	return f
}

func pointsOf(pairs [][2]float64) (points plotter.XYs) {
	for _, pair := range pairs {
		points = append(points, plotter.XY{X: pair[0], Y: pair[1]})
	}
	return points
}

// labels stand above each feature's first point, or below it where that is taken. One that would still cover another is left out.
type labels []Feature

// Plot implements plot.Plotter.
func (features labels) Plot(c draw.Canvas, p *plot.Plot) {
	const lift, lineHeight = 10, 10
	style, taken := p.Legend.TextStyle, []vg.Rectangle{}
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	x, y := p.Transforms(&c)
	for _, feature := range features {
		if feature.Label == "" {
			continue
		}
		text := caption(feature.Label)
		half := vg.Point{X: style.Width(text)/2 + 1, Y: lineHeight / 2}
		for _, up := range []vg.Length{lift, -lift} {
			at := vg.Point{X: min(max(x(feature.Points[0][0]), c.Min.X+half.X), c.Max.X-half.X), Y: y(feature.Points[0][1]) + up}
			covers := func(r vg.Rectangle) bool {
				apart := r.Min.Add(r.Max).Scale(0.5).Sub(at)
				return math.Abs(float64(apart.X)) < float64(half.X+r.Size().X/2) && math.Abs(float64(apart.Y)) < lineHeight
			}
			if !slices.ContainsFunc(taken, covers) {
				taken = append(taken, vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)})
				c.FillText(style, at, text)
				break
			}
		}
	}
}
