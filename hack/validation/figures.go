package main

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/solver/problem"
)

type drawing func() *figure.Figure

// shown is an experiment's name, and its title in a figure.
type shown [2]string

func (e evidence) figures() map[string]drawing {
	throughInclusion := []figure.Cut{{Across: figure.Y, At: 0}, {Across: figure.Depth, At: 12}}
	smooth := []shown{{"smooth-unbiased", "recipe, no bias"}, {"smooth-recipe", "recipe"}, {"smooth", "default"}}
	layered := []shown{{"layered-tikhonov", "recipe, Tikhonov"}, {"layered-recipe", "recipe, TV"}, {"layered", "default, TV"}}
	return map[string]drawing{
		"lamb": e.lambFigure,
		"paper-smooth-mu": graphs(
			e.profiles(figure.Mu, 0, 0, shown{"full-smooth-mu", "result"}), e.profiles(figure.Mu, 10, 10, shown{"full-smooth-mu", "result"}),
			e.profiles(figure.Mu, 20, 20, shown{"full-smooth-mu", "result"})),
		"paper-inclusion": func() *figure.Figure {
			o := e.runs["full-inclusion"]
			asMu := *o.model // the target has λ = μ, so both results can share its scale
			asMu.Mu = asMu.Lambda
			return figure.Slices(figure.Property{Name: "Modulus", Unit: "MPa", Of: figure.Mu.Of},
				[]figure.Model{{Title: "Target", Grid: o.target}, {Title: "μ", Grid: o.model}, {Title: "λ", Grid: &asMu}}, throughInclusion)
		},
		"paper-smooth": graphs(
			e.profiles(figure.Lambda, 0, 0, shown{"smooth-lambda", "λ alone"}), e.profiles(figure.Lambda, 0, 0, smooth...), e.profiles(figure.Mu, 0, 0, smooth...)),
		"paper-layered": graphs(e.profiles(figure.Mu, 0, 0, layered...), e.profiles(figure.Lambda, 0, 0, layered...)),
		"paper-noise":   e.slices(throughInclusion[:1], shown{noisy(1), "1 %"}, shown{noisy(10), "10 %"}, shown{noisy(20), "20 %"}),
		"paper-three-inclusions": e.slices(
			[]figure.Cut{{Across: figure.Y, At: -20}, {Across: figure.Y, At: 20}}, shown{"three-inclusions", "Result"}),
		"convergence": e.raceFigure(),
	}
}

func graphs(panels ...figure.Graph) drawing {
	return func() *figure.Figure { return figure.Graphs(panels...) }
}

// slices shows μ in the target that some experiments share, and in each of their results.
func (e evidence) slices(cuts []figure.Cut, runs ...shown) drawing {
	models := []figure.Model{{Title: "Target", Grid: e.runs[runs[0][0]].target}}
	for _, run := range runs {
		models = append(models, figure.Model{Title: run[1], Grid: e.runs[run[0]].model})
	}
	return func() *figure.Figure { return figure.Slices(figure.Mu, models, cuts) }
}

// profiles does the same for the column of nodes under a point.
func (e evidence) profiles(p figure.Property, x, y float64, runs ...shown) figure.Graph {
	column := func(name string, g *problem.Grid) figure.Curve {
		c, top := figure.Curve{Name: name, Y: g.Depth}, floats.NearestIdx(g.Y, y)*len(g.X)+floats.NearestIdx(g.X, x)
		for k := range g.Depth {
			c.X = append(c.X, p.Of(g.At(top+k*len(g.X)*len(g.Y))))
		}
		return c
	}
	target := column("target", e.runs[runs[0][0]].target)
	target.Reference = true
	graph := figure.Graph{
		Title: fmt.Sprintf("%s under (%g, %g)", p.Name, x, y), XLabel: p.Unit, YLabel: "depth (m)", Curves: []figure.Curve{target}, Profile: true,
	}
	for _, run := range runs {
		graph.Curves = append(graph.Curves, column(run[1], e.runs[run[0]].model))
	}
	return graph
}

func (e evidence) raceFigure() drawing {
	var panels []figure.Graph
	for _, name := range paperSites {
		graph := figure.Graph{Title: name, XLabel: "wave solves", YLabel: "error in μ (%)", Logarithmic: true}
		for _, run := range []shown{{name, "default"}, {name + "-recipe", "recipe"}} {
			c := figure.Curve{Name: run[1]}
			for _, it := range e.runs[run[0]].history {
				c.X, c.Y = append(c.X, float64(it.WaveSolves)), append(c.Y, 100*it.ModelError[mu])
			}
			graph.Curves = append(graph.Curves, c)
		}
		panels = append(panels, graph)
	}
	return graphs(panels...)
}

// lambFigure shows the receiver nearest to the PML.
func (e evidence) lambFigure() *figure.Figure {
	lamb, far := e.simulated["lamb"], e.simulated["lamb-far"]
	const perMetre = 1e9
	var panels []figure.Graph
	echo := figure.Graph{Title: "The paper's box minus the large one", XLabel: "time (s)"}
	for _, component := range []string{"z", "x"} {
		curve := func(name string, values []float64) figure.Curve {
			return figure.Curve{Name: name, X: lamb.time, Y: floats.ScaleTo(make([]float64, len(values)), perMetre, values)}
		}
		column := "r5." + component
		exact := curve("closed form", e.closedForm.column(column))
		computed := curve("computed", lamb.column(column))
		if exact.Reference = true; component == "z" { // where the legend would cover the curves
			exact.Name, computed.Name = "", ""
		}
		panels = append(panels, figure.Graph{
			Title: component + " at (−17.5, 7.5)", XLabel: "time (s)", YLabel: "displacement (nm)", Curves: []figure.Curve{exact, computed},
		})
		echo.Curves = append(echo.Curves, curve(component, floats.SubTo(make([]float64, len(lamb.time)), lamb.column(column), far.column(column))))
	}
	return figure.Graphs(append(panels, echo)...)
}
