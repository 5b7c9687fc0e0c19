package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/solver"
)

func (e evidence) tables() map[string]table {
	return map[string]table{
		"waves": e.waves(), "crusts": e.crusts(), "gradient": e.gradient(), "full": e.fullSize(), "coarse": e.coarseMesh(), "sharpness": e.sharpness(),
		"noise": e.noise(), "race": e.race(), "choices": e.choices(), "meshes": e.meshes(),
	}
}

func percent(fraction float64) string { return fmt.Sprintf("%.1f %%", 100*fraction) }

func errorsAt(it solver.Iteration) string {
	return fmt.Sprintf("%.1f / %.1f", 100*it.ModelError[mu], 100*it.ModelError[lambda])
}

func (e evidence) waves() table {
	t := table{{"Traces", "Against", "Difference"}}
	row := func(name, reference string, got, want traces) {
		t.add(name, reference, fmt.Sprintf("%.3f %%", 100*got.differenceFrom(want)))
	}
	row("The paper's box, 40 × 40 × 45 m", "The closed form", e.simulated["lamb"], e.closedForm)
	row("A box too large for an echo to return, 175 × 170 × 79 m", "The closed form", e.simulated["lamb-far"], e.closedForm)
	row("The paper's box: the PML's reflection", "The large box", e.simulated["lamb"], e.simulated["lamb-far"])
	return t
}

func (e evidence) crusts() table {
	t := table{{"Case", "Difference from a box of 51 × 30 × 25.5 m"}}
	for _, name := range crusts {
		t.add("`"+name+"`", percent(e.simulated[name].differenceFrom(e.simulated[name+"-far"])))
	}
	return t
}

func (t traces) differenceFrom(want traces) float64 {
	all := slices.Concat(want.columns...)
	return floats.Distance(slices.Concat(t.columns...), all, 2) / floats.Norm(all, 2)
}

// published is the adjoint column of the paper's Table 2, with the exponents of its third and fourth rows corrected.
var published = []struct {
	pulse string
	value float64
}{{"p20", -3.03500e-9}, {"p20", -2.78908e-9}, {"p20", -5.14848e-12}, {"p20", 4.97666e-11}, {"p40", -1.07645e-9}, {"p40", -1.56155e-9}}

func (e evidence) gradient() table {
	t := table{{"Pulse", "x, y, depth", "Modulus", "The paper", "Adjoint", "Central difference", "Adjoint against the paper"}}
	number := func(value float64) string { return fmt.Sprintf("%+.5e", value) }
	for k, d := range e.derivatives {
		want := published[k]
		t.add(want.pulse, d.node, map[string]string{"Lambda": "λ", "Mu": "μ"}[d.parameter], number(want.value), number(d.adjoint), number(d.difference),
			fmt.Sprintf("%.3f %%", 100*math.Abs(d.adjoint/want.value-1)))
	}
	return t
}

func (e evidence) fullSize() table {
	t := table{{"Experiment", "Iterations", "Wave solves", "Error in μ / λ, %", "Aim", "Aim met at iteration", "Core-minutes", "Peak memory"}}
	for _, row := range []struct {
		name, title, aim string
		goal             [2]float64
	}{
		{"full-smooth-mu", "4.2.1, smooth, μ alone", "2 / 0 within 156", [2]float64{mu: 0.02, lambda: 1e-9}},
		{"full-inclusion", "4.4, inclusion", "5 / 12 within 230", [2]float64{mu: 0.05, lambda: 0.12}},
		{name: "full-three-inclusions", title: "4.5, three inclusions, first iterations only"},
	} {
		o, met := e.runs[row.name], ""
		if it, found := o.reaches(row.goal); found {
			met = fmt.Sprint(it.Iteration)
		} else if row.aim != "" {
			met = "never"
		}
		t.add(row.title, fmt.Sprint(o.last().Iteration), fmt.Sprint(o.last().WaveSolves), errorsAt(o.last()), row.aim, met,
			fmt.Sprintf("%.0f", o.CPUSeconds/60), fmt.Sprintf("%.1f GB", float64(o.PeakBytes)/1e9))
	}
	return t
}

func (e evidence) coarseMesh() table {
	t := table{{"Experiment", "Optimiser", "Iterations", "Error in μ / λ, % at the start", "At the end"}}
	for _, row := range [][3]string{
		{"smooth-lambda", "4.2.1, smooth, λ alone", "Default"},
		{"smooth-unbiased", "4.2.2, smooth", "Recipe without the bias"}, {"smooth-recipe", "4.2.2, smooth", "Recipe"}, {"smooth", "4.2.2, smooth", "Default"},
		{"layered-recipe", "4.3, layered", "Recipe"}, {"layered", "4.3, layered", "Default"},
		{"inclusion-recipe", "4.4, inclusion", "Recipe"}, {"inclusion", "4.4, inclusion", "Default"},
		{"three-inclusions", "4.5, three inclusions", "Default"},
	} {
		o := e.runs[row[0]]
		t.add(row[1], row[2], fmt.Sprint(o.last().Iteration), errorsAt(o.history[0]), errorsAt(o.last()))
	}
	return t
}

func (e evidence) sharpness() table {
	t := table{{"Penalty", "Optimiser", "At 12 m", "At 27 m", "Error in μ"}}
	for _, row := range [][3]string{{"layered-tikhonov", "Tikhonov", "Recipe"}, {"layered-recipe", "Total Variation", "Recipe"}, {"layered", "Total Variation", "Default"}} {
		o, cells := e.runs[row[0]], row[1:]
		for _, share := range o.sharpness() {
			cells = append(cells, fmt.Sprintf("%.0f %%", 100*share))
		}
		t.add(append(cells, percent(o.last().ModelError[mu]))...)
	}
	return t
}

func (e evidence) noise() table {
	t := table{{"`noise.level`", "Iterations", "Error in μ / λ, %", "Lowest error in μ on the way", "Mean μ in the inclusion, of 156.8 MPa"}}
	row := func(title string, o outcome) {
		t.add(title, fmt.Sprint(o.last().Iteration), errorsAt(o.last()), percent(o.best().ModelError[mu]), fmt.Sprintf("%.0f", o.inclusionMu()))
	}
	row("None", e.runs["inclusion"])
	for _, level := range noiseLevels {
		row(fmt.Sprint(level, " %"), e.runs[noisy(level)])
	}
	return t
}

var paperSites = []string{"smooth", "layered", "inclusion"}

func (e evidence) race() table {
	t := table{{"Site", "The recipe's best error in μ / λ, %", "Its wave solves", "The default's, to match both", "Ratio", "The default's last error"}}
	for _, name := range slices.Concat(paperSites, smallSites) {
		goal, own := e.runs[name+"-recipe"].best(), e.runs[name]
		solves, ratio := "never", ""
		if it, found := own.reaches(*goal.ModelError); found {
			solves, ratio = fmt.Sprint(it.WaveSolves), fmt.Sprintf("%.2f", float64(it.WaveSolves)/float64(goal.WaveSolves))
		}
		t.add("`"+name+"`", errorsAt(goal), fmt.Sprint(goal.WaveSolves), solves, ratio, errorsAt(own.last()))
	}
	return t
}

func (e evidence) choices() table {
	t := table{{"Choice"}}
	for _, name := range smallSites {
		t[0] = append(t[0], "`"+name+"`")
	}
	row := func(title, suffix string) {
		cells := []string{title}
		for _, name := range smallSites {
			last := e.runs[name+suffix].last()
			cells = append(cells, fmt.Sprintf("%s (%d)", errorsAt(last), last.WaveSolves))
		}
		t.add(cells...)
	}
	row("The default", "")
	for _, v := range variants {
		row(v.title, "-"+v.suffix)
	}
	row("The recipe", "-recipe")
	return t
}

func (e evidence) meshes() table {
	fine, first, second := e.runs["meshes-fine"], e.runs["meshes-first"], e.runs["meshes-second"]
	return table{
		{"First stage on", "Error in μ / λ, %", "Processor time, relative"},
		{"The same mesh", errorsAt(fine.last()), "1"},
		{"Elements twice as large", errorsAt(second.last()), fmt.Sprintf("%.2f", (first.CPUSeconds+second.CPUSeconds)/fine.CPUSeconds)},
	}
}
