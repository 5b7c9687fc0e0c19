package figure

import (
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/plot/palette/moreland"

	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Property is something about the ground that can be shown.
type Property struct {
	Name, Unit string
	Of         func(problem.Material) float64
}

// The properties.
var (
	Vs     = Property{"Vs", "m/s", func(m problem.Material) float64 { vs, _ := m.Speeds(); return vs }}
	Vp     = Property{"Vp", "m/s", func(m problem.Material) float64 { _, vp := m.Speeds(); return vp }}
	Lambda = Property{"λ", "MPa", func(m problem.Material) float64 { return m.Lambda / 1e6 }}
	Mu     = Property{"μ", "MPa", func(m problem.Material) float64 { return m.Mu / 1e6 }}
)

// In gives the property at a grid's nodes.
func (p Property) In(g *problem.Grid) func(node int) float64 {
	return func(node int) float64 { return p.Of(g.At(node)) }
}

func (p Property) label() string { return p.Name + " (" + p.Unit + ")" }

// Model is a ground to be shown.
type Model struct {
	Title       string
	Grid        *problem.Grid
	Sensitivity []float64        // at its nodes; nil if all of it is known
	Surface     *problem.Surface // nil shows sections by depth

	// Limit is set for that of an interval. It may run off the colour scale, which it would otherwise crush.
	Limit bool

	// Rockhead is its depth under a node of the surface, or NaN. If it is nil, none is drawn.
	Rockhead func(top int) float64
}

// Range is the span of a colour scale that the models share. It covers their illuminated nodes, or all
// nodes if none is illuminated, and is never empty.
func (p Property) Range(models []Model) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, least := range []float64{site.Illuminated, 0} {
		for _, m := range models {
			for node := range m.Grid.Mu {
				if m.Sensitivity == nil || m.Sensitivity[node] >= least {
					value := p.Of(m.Grid.At(node))
					low, high = min(low, value), max(high, value)
				}
			}
		}
		if low <= high {
			break
		}
	}
	// A uniform ground must not show its rounding errors as structure.
	lacking := max(0.02*max(math.Abs(high), 1)-(high-low), 0)
	return low - lacking/2, high + lacking/2
}

// Colours is the scale from low to high values. Its CIELAB lightness rises evenly, so that equal steps look equal,
// in grey and to colour-blind readers too.
var Colours = sync.OnceValue(func() []color.RGBA {
	scale, err := moreland.NewLuminance([]color.Color{
		color.RGBA{0x2a, 0x14, 0x55, 0xff}, color.RGBA{0x2b, 0x52, 0x94, 0xff}, color.RGBA{0x1c, 0x8e, 0x96, 0xff},
		color.RGBA{0x6c, 0xc4, 0x6a, 0xff}, color.RGBA{0xfa, 0xec, 0x52, 0xff},
	})
	if err != nil {
		panic(err) // the colours above do not grow lighter
	}
	colours := make([]color.RGBA, 256)
	scale.SetMax(float64(len(colours) - 1))
	for k, c := range scale.Palette(len(colours)).Colors() {
		colours[k] = color.RGBAModel.Convert(c).(color.RGBA)
	}
	return colours
})
