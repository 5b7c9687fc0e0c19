package site

import (
	"cmp"
	"fmt"
	"math"

	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Options are what the records do not tell. The zero value suits most surveys.
type Options struct {
	Known Known

	// Band is the frequencies that are fitted, in Hz. Nil takes those at which the waves are coherent.
	Band *problem.Range

	// Withhold names the shots that are kept out of the fit, to test it. Nil chooses them, if there are four shots or more.
	Withhold []string

	// Another Seed gives other random starts and another ensemble.
	Seed int64

	// FollowSurface makes the waves follow even a gentle slope.
	FollowSurface bool

	// RockVs is the speed that counts as rock, in m/s. Zero is 360.
	RockVs float64

	// Boreholes bind the ground, each at its own place, unless the records contradict it.
	Boreholes []Borehole

	// CheckIn3D has the 3D solver compute a withheld shot on a line's section, for Answer.Check. It changes nothing else.
	CheckIn3D bool

	Inversion Inversion

	// Threads fit the layers and the section; 0 is one for each CPU. Neither depends on their number.
	Threads int

	// Pool runs the 3D inversion. If it is nil, this process does so alone, with those threads.
	Pool *solver.Pool
}

// Known is what boreholes or judgement tell. What is nil or zero is found from the records, and equal limits fix a value.
type Known struct {
	Layers     []KnownLayer   // from the surface down; the fit may divide them
	WaterTable *problem.Range // m
	Q          *problem.Range // of each layer
	Density    float64        // kg/m³, of each layer that has none of its own
	Poisson    *float64       // above the water table
}

// KnownLayer limits one layer.
type KnownLayer struct {
	Top     *problem.Range // m
	Vs      *problem.Range // m/s
	Density float64        // kg/m³
}

// Inversion overrides the parts of the 3D inversion. What is nil is derived from the layers.
type Inversion struct {
	Domain      *problem.Domain
	Attenuation *problem.Attenuation

	// Stages, if set, run however well the layers fit. No penalty, smoothing or bounds are then derived.
	Stages         []problem.Stage
	Regularization *problem.Regularization

	// Optimizer may itself leave its Parameters, Smoothing and Bounds to be derived.
	Optimizer *problem.Optimizer

	// Quantity is what the sensors record; nil is velocity. Geophone is their response; nil is none.
	Quantity *problem.Quantity
	Geophone *problem.Geophone

	// These are the fields of a problem.Problem. But a WavefieldMemory of zero is 4 GiB.
	TimeStep        float64
	Double          bool
	WavefieldMemory int64
}

// asksForOne reports whether the settings are for the paper's 3D inversion, which then takes the place of a volume.
func (i Inversion) asksForOne() bool {
	return len(i.Stages) > 0 || i.Domain != nil || i.Regularization != nil
}

// defaultRockVs is in m/s: where NEHRP's class C, very dense soil and soft rock, begins.
const defaultRockVs = 360

// Check returns the first fault that can be found without the records, as a *problem.InputError. Run checks too.
func (o Options) Check() error {
	_, err := o.forLayers()
	return err
}

// limits keeps the first fault among some ranges.
type limits struct{ err error }

func (l *limits) fail(field, format string, args ...any) {
	l.err = cmp.Or(l.err, problem.Invalid("initialModel.fromRecords."+field, format, args...))
}

func (l *limits) within(field string, r *problem.Range, lowest, highest float64) stats.Range {
	const nearlyZero = 1e-6 // zero would mean that nothing is known
	if r == nil {
		return stats.Range{}
	}
	if !(lowest <= r[0] && r[0] <= r[1] && r[1] <= highest) {
		l.fail(field, "%v must lie from %g to %g, with the lower limit first", *r, lowest, highest)
	}
	return stats.Range{max(r[0], nearlyZero), max(r[1], nearlyZero)}
}

func (l *limits) density(field string, density float64) float64 {
	const lowest, highest = 500, 4000 // kg/m³
	if density != 0 && !(density >= lowest && density <= highest) {
		l.fail(field, "must be from %d to %d, not %g", lowest, highest, density)
	}
	return density
}

// forLayers leaves the withheld shots to be chosen.
func (o Options) forLayers() (layers.Options, error) {
	const narrowestBand, highestQ, highestPoisson = 1.2, 100, 0.49
	var l limits
	options := layers.Options{Band: l.within("band", o.Band, 0.5, 2000), Withheld: o.Withhold, Seed: o.Seed, Follow: o.FollowSurface}
	options.Inverts, options.RockVs = o.Inversion.asksForOne(), cmp.Or(o.RockVs, defaultRockVs)
	l.err = cmp.Or(l.err, checkBoreholes(o.Boreholes))
	if options.Band[1] < narrowestBand*options.Band[0] {
		l.fail("band", "%v must span a factor of %g or more", *o.Band, narrowestBand)
	}
	options.Known = ground.Known{
		Layers:     l.layers(o.Known.Layers),
		WaterTable: l.within("waterTable", o.Known.WaterTable, 0, 1e4),
		Q:          l.within("q", o.Known.Q, 3, highestQ),
		Density:    l.density("density", o.Known.Density),
	}
	if a := o.Inversion.Attenuation; a != nil && o.Known.Q == nil {
		options.Q = stats.Range{min(a.Q, highestQ), min(a.Q, highestQ)}
		if !(a.Q > 0) {
			l.err = cmp.Or(l.err, problem.Invalid("attenuation.q", "must be positive, not %g", a.Q))
		}
	}
	if o.Known.Poisson != nil {
		poisson := *o.Known.Poisson
		if !(poisson >= 0 && poisson <= highestPoisson) {
			l.fail("poisson", "must be from 0 to %g, not %g", highestPoisson, poisson)
		}
		options.DryRatio = math.Sqrt((2-2*poisson)/(1-2*poisson)) + 1e-9 // so that λ is not rounded below zero
	}
	if !(o.RockVs >= 0) || math.IsInf(o.RockVs, 1) {
		l.err = cmp.Or(l.err, problem.Invalid("report.rockVs", "must be positive, not %g", o.RockVs))
	}
	return options, l.err
}

func (l *limits) layers(given []KnownLayer) (known []ground.KnownLayer) {
	const mostLayers = 7
	if len(given) > mostLayers {
		l.fail("layers", "may have at most %d entries, not %d", mostLayers, len(given))
	}
	least := 0.0 // depth of the next top
	for k, g := range given {
		field := fmt.Sprintf("layers[%d].", k)
		layer := ground.KnownLayer{Vs: l.within(field+"vs", g.Vs, 10, 5000), Density: l.density(field+"density", g.Density)}
		if k == 0 {
			l.within(field+"top", g.Top, 0, 0)
		} else {
			layer.Top = l.within(field+"top", g.Top, 0.05, 1000)
		}
		if g.Top != nil && g.Top[1] < least {
			l.fail(field+"top", "must reach %.4g m: each top lies at least %g times as deep as the one before", least, ground.Thinnest)
		}
		known = append(known, layer)
		least = ground.Thinnest * max(layer.Top[0], least)
	}
	return known
}

// origin identifies all that the layers depend on. Stored runs hold it, so a new option may enter it only where it is set.
func (o Options) origin(set *records.Set) (string, error) {
	given := map[string]any{
		"band": o.Band, "withhold": o.Withhold, "seed": o.Seed, "followSurface": o.FollowSurface,
		"waterTable": o.Known.WaterTable, "q": o.Known.Q, "density": o.Known.Density, "poisson": o.Known.Poisson,
	}
	for k, l := range o.Known.Layers {
		given[fmt.Sprint("layer", k)] = []any{l.Top, l.Vs, l.Density}
	}
	if a := o.Inversion.Attenuation; a != nil && o.Known.Q == nil {
		given["attenuation"] = a.Q
	}
	for k, hole := range o.Boreholes {
		given[fmt.Sprint("borehole", k)] = []any{hole.Name, hole.At, hole.Log, hole.RockDepth, hole.WaterDepth, hole.VsError, hole.DepthError}
		if hole.RockDepth > 0 {
			given["rockVs"] = cmp.Or(o.RockVs, defaultRockVs)
		}
	}
	return records.Hash(set.Origin, given)
}
