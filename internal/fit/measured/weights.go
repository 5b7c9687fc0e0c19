package measured

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Reweighted lowers the weight of the groups and the single values that every ground misses by far more than the rest.
// How much the term counts as a whole is left to its cost.
func (t Term) Reweighted(models ...ground.Model) fit.Term {
	const (
		medianSquare = 0.45 // of a Gaussian of variance 1
		ofGroup      = 3    // values, that a group's usual square counts as beside a value's own
		tolerated    = 2    // times the usual square
	)
	plain := t.term()
	plain.kept = t.kept
	var first prediction
	var squares []float64 // in each group, of the ground that does best there
	for n, m := range models {
		p := plain.predicted(m, nil)
		here := plain.residuals(p)
		floats.Mul(here, here)
		floats.Scale(t.redundancy, here)
		if n == 0 {
			first, squares = p, here
		}
		for _, g := range t.groups {
			if floats.Sum(here[g.first:g.end]) < floats.Sum(squares[g.first:g.end]) {
				copy(squares[g.first:g.end], here[g.first:g.end])
			}
		}
	}
	usual := tolerated * max(stats.Median(squares)/medianSquare, 1)
	for _, g := range t.groups {
		inGroup := stats.Median(squares[g.first:g.end]) / medianSquare
		for k := g.first; k < g.end && t.kind != Boreholes; k++ { // those have been tested already
			plain.weights[k] /= math.Sqrt(max((ofGroup*inGroup+squares[k])/(ofGroup+1)/usual, 1))
		}
	}
	residuals := plain.residuals(first)
	plain.scatter = 1 + floats.Dot(residuals, residuals)/plain.freedom()
	return plain
}

// Residual takes the values' energy about their mean. What persists from one value to the next is systematic.
func (t Term) Residual(m ground.Model) (r fit.Residual) {
	residuals := t.residuals(t.predicted(m, nil))
	observed := make([]float64, len(t.values))
	for k, v := range t.values {
		observed[k] = v.observed
	}
	floats.AddConst(-stat.Mean(observed, t.weights), observed)
	floats.Mul(observed, t.weights)
	misfit := floats.Dot(residuals, residuals) + math.SmallestNonzeroFloat64
	persistent := stats.Range{0, 1}.Clamp(floats.Dot(residuals[1:], residuals[:len(residuals)-1]) / misfit)
	r.Whole = min(misfit/floats.Dot(observed, observed), 1)
	r.Systematic, r.Unexplained = persistent*r.Whole, persistent*misfit/(1+misfit/t.freedom())/2
	return r
}

// Comparison is how a ground fits one kind of data.
type Comparison struct {
	Kind   Kind
	Misfit float64 // the root-mean-square of the differences, in the kind's unit
	Errors float64 // the same in units of the values' errors, without what they share
	Curves []Curve
}

// Curve is one group's values, such as a shot's first arrivals.
type Curve struct {
	Name                  string
	X, Observed, Computed []float64
}

// Compare takes every value.
func (t Term) Compare(m ground.Model) Comparison {
	t = t.term()
	p := t.predicted(m, nil)
	c := Comparison{Kind: t.kind, Errors: floats.Norm(t.residuals(p), 2) * math.Sqrt(t.redundancy/float64(len(t.values)))}
	for _, g := range t.groups {
		curve := Curve{Name: g.name, Computed: slices.Clone(p.values[g.first:g.end])}
		for k, v := range t.values[g.first:g.end] {
			curve.X, curve.Observed = append(curve.X, v.x), append(curve.Observed, v.observed)
			difference := curve.Computed[k] - v.observed
			c.Misfit += difference * difference / float64(len(t.values))
		}
		c.Curves = append(c.Curves, curve)
	}
	c.Misfit = math.Sqrt(c.Misfit)
	return c
}

// Kind is one of data. Stored files hold these words.
type Kind string

// The kinds. Each has its values, and the x of their curves.
const (
	Waveforms   Kind = "waveforms"   // which package waveform compares
	Coherencies Kind = "coherencies" // by distance in m
	Ratios      Kind = "hv"          // ln H/V by frequency in Hz
	Dispersion  Kind = "dispersion"  // ln of the phase velocity in m/s, by frequency in Hz
	Arrivals    Kind = "arrivals"    // s, by the geophone's x in m
	Boreholes   Kind = "boreholes"   // ln Vs in m/s by depth in m, or ln of a depth
)

// String names the data in a sentence.
func (k Kind) String() string {
	return map[Kind]string{
		Waveforms: "the shots' waveforms", Coherencies: "the noise's coherencies", Ratios: "the noise's H/V", Dispersion: "the given dispersion curve",
		Arrivals: "the first arrivals", Boreholes: "the boreholes",
	}[k]
}
