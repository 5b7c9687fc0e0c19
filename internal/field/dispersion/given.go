package dispersion

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/table"
)

// Limits on a file of curves.
const (
	MaxPoints = 100_000 // of one curve
	MaxCurves = 8
)

// Given is the curve of one mode, as another survey or program has measured it.
type Given struct {
	Love   bool
	Mode   int          // 0 is the fundamental
	Points []GivenPoint // in order of frequency
}

// GivenPoint is a phase velocity.
type GivenPoint struct {
	Frequency, Velocity float64 // Hz, and m/s
	Error               float64 // the standard deviation of its logarithm
}

// usualError is that of a point which has none.
const usualError = 0.05

func (g Given) String() string {
	return fmt.Sprintf("%s mode %d", map[bool]string{true: "Love", false: "Rayleigh"}[g.Love], g.Mode)
}

// Curve has the points as picks, each frequency once.
func (g Given) Curve() (curve Curve) {
	for _, p := range g.Points {
		curve = append(curve, Pick{Frequency: p.Frequency, Velocity: p.Velocity})
	}
	return slices.CompactFunc(curve, func(a, b Pick) bool { return a.Frequency == b.Frequency })
}

// ReadGiven takes a target of Dinver's, or a table of the fundamental Rayleigh mode or of those that a column names.
// name is used in messages only.
func ReadGiven(name string, data []byte) (curves []Given, err error) {
	if bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		curves, err = readTarget(name, data)
	} else {
		curves, err = readCurveTable(name, data)
	}
	if err != nil {
		return nil, err
	}
	if len(curves) == 0 || len(curves) > MaxCurves {
		return nil, fmt.Errorf("%s: it has %d curves of phase velocity, where it may have 1 to %d", name, len(curves), MaxCurves)
	}
	const fewest, narrowest = 4, 1.2
	for _, c := range curves {
		slices.SortStableFunc(c.Points, func(a, b GivenPoint) int { return cmp.Compare(a.Frequency, b.Frequency) })
		if count := len(c.Points); count < fewest || count > MaxPoints || c.Points[count-1].Frequency < narrowest*c.Points[0].Frequency {
			return nil, fmt.Errorf("%s: the curve of %v has %d points, and needs %d to %d whose frequencies span a factor of %g", name, c, count, fewest, MaxPoints, narrowest)
		}
	}
	return curves, nil
}

func (p GivenPoint) check() error {
	switch {
	case !(p.Frequency >= 0.1 && p.Frequency <= 2000 && p.Velocity >= 20 && p.Velocity <= 5000):
		return fmt.Errorf("the frequency must be from 0.1 to 2000 Hz and the speed from 20 to 5000 m/s, not %.4g and %.4g: check the columns' titles and units", p.Frequency, p.Velocity)
	case !(p.Error >= 0 && p.Error <= 1):
		return fmt.Errorf("the speed's error must be from 0 to 100 %% of it, not %.3g %%", 100*p.Error)
	}
	return nil
}

// slownessError takes Dinver's: from version 3 it is a factor, and before that it was in s/m.
func slownessError(spread, slowness float64) float64 {
	if spread >= 1 {
		return math.Log(spread)
	}
	return spread / slowness
}

// The quantities of a table, each with the titles and the units that it may have. The first that matches a title takes it.
var curveColumns = []struct {
	name   string
	titles *regexp.Regexp
	units  map[string]float64
}{
	{"low", regexp.MustCompile(`\b(low|lower|min)\b`), speedUnits},
	{"high", regexp.MustCompile(`\b(up|upper|high|max)\b`), speedUnits},
	{"error", regexp.MustCompile(`(std|stddev|stdev|\bsd|sigma|error|\berr|uncertainty|deviation)\b`), nil}, // as the speed, or in %
	{"frequency", regexp.MustCompile(`^(f|freq\pL*|hz)$`), map[string]float64{"": 1, "hz": 1}},
	{"period", regexp.MustCompile(`^(t|period)( s)?$`), map[string]float64{"": 1, "s": 1}},
	{"wavelength", regexp.MustCompile(`^(wave ?length|lambda|λ)$`), map[string]float64{"": 1, "m": 1, "ft": 0.3048}},
	{"slowness", regexp.MustCompile(`^(phase )?slowness$`), map[string]float64{"": 1, "s/m": 1, "s/km": 1e-3, "ms/m": 1e-3}},
	{"velocity", regexp.MustCompile(`^(mean |rayleigh (wave )?)?(phase ?)?(velocity|speed|vel|v|c|vr|cr|vph)( mean)?$`), speedUnits},
	{"mode", regexp.MustCompile(`^mode( number| no)?$`), map[string]float64{"": 1}},
}

var speedUnits = map[string]float64{"": 1, "m/s": 1, "mps": 1, "m/sec": 1, "m s-1": 1, "km/s": 1e3, "ft/s": 0.3048, "fps": 0.3048}

type curveColumn struct {
	index int
	unit  float64 // 0 for an error in per cent
}

func findCurveColumns(t *table.Table) (map[string]curveColumn, error) {
	columns := map[string]curveColumn{}
	has := func(names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool { _, found := columns[name]; return found })
	}
	for index, title := range t.Header {
		words, unit := t.Title(index)
		unit = strings.ReplaceAll(unit, "_", "/")
		for _, known := range curveColumns {
			if !known.titles.MatchString(words) || has(known.name) || t.IsEmpty(index) {
				continue
			}
			factor, isKnown := known.units[unit]
			if known.name == "error" {
				factor, isKnown = map[bool]float64{false: 1}[strings.Contains(title, "%")], true
			}
			if !isKnown {
				return nil, fmt.Errorf("%s, line %d: column %.40q is in %.40q: use Hz, m and m/s", t.Name, t.HeaderLine, title, unit)
			}
			columns[known.name] = curveColumn{index, factor}
			break
		}
	}
	if has("frequency", "period", "wavelength") && has("velocity", "slowness") {
		return columns, nil
	}
	if t.Columns < 2 || t.Header != nil && (!t.HeaderInComment || len(columns) > 0) {
		return nil, fmt.Errorf("%s: a curve needs a column called frequency or wavelength, and one called velocity or slowness", t.Name)
	}
	const slowest = 0.05 // s/m
	columns = map[string]curveColumn{"frequency": {0, 1}, "velocity": {1, 1}}
	if second, _ := t.Number(t.Rows[0], 1); second <= slowest { // as Dinver saves it
		columns = map[string]curveColumn{"frequency": {0, 1}, "slowness": {1, 1}}
	}
	if t.Columns > 2 {
		columns["error"] = curveColumn{2, 1}
	}
	return columns, nil
}

func readCurveTable(name string, data []byte) (curves []Given, err error) {
	t, err := table.Read(name, data, "curve", "dispersion")
	if err != nil {
		return nil, err
	}
	columns, err := findCurveColumns(t)
	if err != nil {
		return nil, err
	}
	for _, row := range t.Rows {
		if mode, named := columns["mode"]; named && row.Cell(mode.index) == "apparent" { // as solver dispersion prints it
			continue
		}
		values := map[string]float64{}
		for _, known := range curveColumns {
			if c, given := columns[known.name]; given {
				if values[known.name], err = t.Number(row, c.index); err != nil {
					return nil, err
				}
			}
		}
		point, mode := curvePoint(values, columns), values["mode"]
		if err := point.check(); err != nil {
			return nil, t.Errorf(row, "%v", err)
		} else if mode != math.Round(mode) || mode < 0 || mode >= MaxCurves {
			return nil, t.Errorf(row, "the mode must be a whole number from 0, for the fundamental, to %d", MaxCurves-1)
		}
		k := slices.IndexFunc(curves, func(c Given) bool { return c.Mode == int(mode) })
		if k < 0 {
			k, curves = len(curves), append(curves, Given{Mode: int(mode)})
		}
		curves[k].Points = append(curves[k].Points, point)
	}
	return curves, nil
}

// curvePoint takes a row's values in their columns' own units. Bounds are taken to lie a standard deviation to each side.
func curvePoint(values map[string]float64, columns map[string]curveColumn) (p GivenPoint) {
	inSI := func(name string) float64 { return values[name] * columns[name].unit }
	if p.Velocity = inSI("velocity"); p.Velocity == 0 {
		p.Velocity = 1 / inSI("slowness")
	}
	switch {
	case inSI("frequency") != 0:
		p.Frequency = inSI("frequency")
	case inSI("period") != 0:
		p.Frequency = 1 / inSI("period")
	default:
		p.Frequency = p.Velocity / inSI("wavelength")
	}
	switch spread := values["error"]; {
	case spread != 0 && columns["error"].unit == 0:
		p.Error = spread / 100
	case spread != 0 && values["velocity"] != 0:
		p.Error = spread / values["velocity"]
	case spread != 0:
		p.Error = slownessError(spread, values["slowness"])
	case inSI("low") > 0 && inSI("high") > 0:
		p.Error = math.Log(inSI("high")/inSI("low")) / 2
	}
	p.Error = cmp.Or(p.Error, usualError)
	return p
}
