package image

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit/measured"
	"github.com/terrafwi/terrafwi/internal/layers"
)

// DataFit is how the best ground fits one kind of data beside the waveforms.
type DataFit struct {
	Kind   measured.Kind `json:"kind"`
	Use    layers.Use    `json:"use"`
	Values int           `json:"values"`
	Misfit float64       `json:"misfit"` // the root-mean-square of the differences, in the kind's unit
	Errors float64       `json:"errors"` // the same in units of the values' errors

	// Disagrees is set if these data alone fit another ground far better.
	Disagrees bool    `json:"disagrees,omitempty"`
	Curves    []Curve `json:"curves"`
}

// Curve is some of the values, such as those of one shot.
type Curve struct {
	Name     string    `json:"name"`
	X        []float32 `json:"x"`
	Observed []float32 `json:"observed"`
	Computed []float32 `json:"computed"`
}

// BoreholeUse says whether one that was to bind the ground does.
type BoreholeUse struct {
	Name string     `json:"name"`
	Use  layers.Use `json:"use"`
}

// Picked describes the first arrivals.
type Picked struct {
	Count int  `json:"count"`
	Given bool `json:"given"` // or else they are automatic

	// Reciprocity is the root-mean-square difference between the times from one shot to another and back, in seconds, over so many Pairs.
	Reciprocity float64 `json:"reciprocity"`
	Pairs       int     `json:"pairs"`
}

// describeData joins each kind's comparisons over the parts of a line.
func (a *Answer) describeData(e *layers.Estimate, options Options) {
	if n := options.Others.Noise; n != nil && n.Ratio != nil {
		a.Peak = &n.Ratio.Peak
	}
	if p := options.Others.Picks; len(p.All) > 0 {
		a.Picks = &Picked{len(p.All), p.Given, p.Reciprocity, p.Pairs}
	}
	holes := map[string]layers.Use{}
	for n, comparisons := range options.Comparisons {
		part := e.Parts[n]
		for _, c := range comparisons {
			use := layers.Fitted
			if c.Kind == measured.Arrivals {
				use = part.Arrivals
			}
			k := slices.IndexFunc(a.Data, func(d DataFit) bool { return d.Kind == c.Kind && d.Use == use })
			if k < 0 {
				k, a.Data = len(a.Data), append(a.Data, DataFit{Kind: c.Kind, Use: use})
			}
			a.Data[k].add(c)
			a.Data[k].Disagrees = a.Data[k].Disagrees || slices.ContainsFunc(part.Dissent, func(d layers.Dissent) bool { return d.Kind == c.Kind })
		}
		for name, use := range part.Holes {
			holes[name] = max(holes[name], use) // one part's refusal stands
		}
	}
	for _, name := range slices.Sorted(maps.Keys(holes)) {
		a.Boreholes = append(a.Boreholes, BoreholeUse{name, holes[name]})
	}
}

func (d *DataFit) add(c measured.Comparison) {
	singles := func(values []float64) (converted []float32) {
		for _, value := range values {
			converted = append(converted, float32(value))
		}
		return converted
	}
	count := 0
	for _, curve := range c.Curves {
		count += len(curve.X)
		d.Curves = append(d.Curves, Curve{curve.Name, singles(curve.X), singles(curve.Observed), singles(curve.Computed)})
	}
	joined := func(before, added float64) float64 {
		return math.Sqrt((before*before*float64(d.Values) + added*added*float64(count)) / float64(d.Values+count))
	}
	d.Misfit, d.Errors, d.Values = joined(d.Misfit, c.Misfit), joined(d.Errors, c.Errors), d.Values+count
}

// Figure is the misfit in words.
func (d DataFit) Figure() string {
	switch d.Kind {
	case measured.Coherencies:
		return fmt.Sprintf("%.2f", d.Misfit)
	case measured.Arrivals:
		return fmt.Sprintf("%.1f ms", 1e3*d.Misfit)
	}
	return fmt.Sprintf("%.1f %%", 100*d.Misfit)
}

// String is a phrase for the terminal.
func (d DataFit) String() string {
	text := fmt.Sprintf("%v within %s", d.Kind, d.Figure())
	switch {
	case d.Use == layers.Refused:
		return fmt.Sprintf("not %v, which are left out: they are %s off, and the waveforms refuse them", d.Kind, d.Figure())
	case d.Disagrees:
		return text + " (at odds with the other data)"
	}
	return text
}

// judgeData grades an image that rests on no waveforms by the first of its data.
func (a *Answer) judgeData(source scales.Source) Verdict {
	const good, fair = 2, 3.5 // times the errors
	if len(a.Data) == 0 {
		return Verdict{Poor, "the image could not be compared with its data"}
	}
	d := a.Data[0]
	v := Verdict{Good, fmt.Sprintf("the image fits %v, which is %.1f times their errors", d, d.Errors)}
	switch {
	case !(d.Errors <= fair):
		v = Verdict{Poor, fmt.Sprintf("%s, where a fair fit has %g or less", v.Reason, fair)}
	case d.Errors > good:
		v = Verdict{Fair, fmt.Sprintf("%s, where a good fit has %d or less", v.Reason, good)}
	}
	if source == scales.Arrivals {
		v.Reason = "there is no usable surface wave, so the image is of Vp alone, and has no Vs30; " + v.Reason
		if v.Grade == Good {
			v.Grade = Fair
		}
	}
	return v
}

// judgeAgreement lists the data of a part that are at odds. H/V often is, since its height depends on the noise's sources.
func judgeAgreement(p *layers.Part) (findings []Verdict) {
	for _, d := range p.Dissent {
		if d.Kind != measured.Ratios {
			findings = append(findings, Verdict{Fair, fmt.Sprintf("%s%v and the other data disagree", layers.Place(p.Core), d.Kind)})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.Holes)) {
		if p.Holes[name] == layers.Refused {
			findings = append(findings, Verdict{Fair, fmt.Sprintf("the records contradict borehole %s, so it is left out: check its place and its log", name)})
		}
	}
	return findings
}
