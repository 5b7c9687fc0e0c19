package report

import (
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/terrain"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
)

// mostValues limits the page's volume, over all its fields. They take 9.3 MB as text.
const mostValues = 3_500_000

// volume is what viewer.js shows. Lists of three are in the order x, y, depth.
type volume struct {
	Axes        [3][]float64 `json:"axes"`
	Across      figure.Axis  `json:"across"` // of the first cut shown
	Planes      [3]int       `json:"planes"` // at which each cut starts
	Properties  []property   `json:"properties"`
	Sensitivity field        `json:"sensitivity"`
	Elevation   *field       `json:"elevation,omitempty"` // of the surface's nodes
	Colours     []byte       `json:"colours"`             // red, green and blue of each step

	Illuminated   float64  `json:"illuminated"`
	WellLit       float64  `json:"wellLit"`
	ResolvedDepth float64  `json:"resolvedDepth"`
	Sources       []source `json:"sources"`

	Thinned bool `json:"-"`
}

type source struct {
	At       [2]float64 `json:"at"`
	Withheld bool       `json:"withheld"`
	Depth    float64    `json:"depth,omitempty"`
}

type property struct {
	Name   string     `json:"name"`
	Unit   string     `json:"unit"`
	Range  [2]float64 `json:"range"` // of the colour scale
	Result field      `json:"result"`
	Target *field     `json:"target,omitempty"`
}

// field has a little-endian uint16 for each node, x varying fastest. The value is Low plus so many Steps.
type field struct {
	Low   float64 `json:"low"`
	Step  float64 `json:"step"`
	Steps []byte  `json:"steps"`
}

func (r *run) volume(cuts [3]figure.Cut) volume {
	v := volume{Across: r.section(), Illuminated: site.Illuminated, WellLit: r.site.WellLit, ResolvedDepth: r.site.ResolvedDepth}
	properties, models := []figure.Property{figure.Vs, figure.Vp, figure.Lambda, figure.Mu}, r.models()
	g := r.model
	counts := thinnedCounts([3]int{len(g.X), len(g.Y), len(g.Depth)}, mostValues/(len(properties)*len(models)+1))
	var kept [3][]int
	for _, axis := range axes {
		kept[axis] = evenly(len(axis.Of(g)), counts[axis])
		for _, k := range kept[axis] {
			v.Axes[axis] = append(v.Axes[axis], axis.Of(g)[k])
		}
		v.Planes[axis], _ = slices.BinarySearch(kept[axis], cuts[axis].Index(g))
	}
	values := make([]float64, 0, counts[0]*counts[1]*counts[2])
	v.Thinned = cap(values) < len(g.Mu)
	sample := func(at func(node int) float64) field {
		values = values[:0]
		for _, k := range kept[figure.Depth] {
			for _, j := range kept[figure.Y] {
				for _, i := range kept[figure.X] {
					values = append(values, at((k*len(g.Y)+j)*len(g.X)+i))
				}
			}
		}
		return quantize(values)
	}
	for _, p := range properties {
		shown := property{Name: p.Name, Unit: p.Unit, Result: sample(p.In(g))}
		shown.Range[0], shown.Range[1] = p.Range(models)
		if r.target != nil {
			shown.Target = new(sample(p.In(r.target)))
		}
		v.Properties = append(v.Properties, shown)
	}
	v.Sensitivity = sample(func(node int) float64 { return r.sensitivity[node] })
	if r.surface != nil {
		v.Elevation = new(quantize(terrain.Sample(r.surface.At, v.Axes[figure.X], v.Axes[figure.Y]).Elevation))
	}
	for _, c := range figure.Colours() {
		v.Colours = append(v.Colours, c.R, c.G, c.B)
	}
	for _, shot := range r.fit.Shots {
		v.Sources = append(v.Sources, source{shot.Source, shot.Withheld, shot.Depth})
	}
	return v
}

// thinnedCounts halves the nodes along the axis that has most, until they are few enough.
func thinnedCounts(counts [3]int, most int) [3]int {
	for counts[0]*counts[1]*counts[2] > most {
		longest := slices.Index(counts[:], slices.Max(counts[:]))
		counts[longest] = (counts[longest] + 1) / 2
	}
	return counts
}

func quantize(values []float64) field {
	f := field{Low: floats.Min(values), Steps: make([]byte, 0, 2*len(values))}
	f.Step = max((floats.Max(values)-f.Low)/math.MaxUint16, 1e-12)
	for _, value := range values {
		f.Steps = binary.LittleEndian.AppendUint16(f.Steps, uint16(math.Round((value-f.Low)/f.Step)))
	}
	return f
}
