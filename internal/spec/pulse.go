package spec

import (
	"fmt"
	"io"
	"math"
	"path"
	"slices"
	"strings"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/table"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// presets are Table 1 of Fathi, Kallivokas and Poursartip (2015). Its σ is the square of the width:
// read as the width, it would put p20's spectrum at 500 Hz.
var presets = map[string]problem.Gaussian{
	"p20": {Center: 0.11, Width: math.Sqrt(0.0014)},
	"p30": {Center: 0.08, Width: math.Sqrt(0.0007)},
	"p40": {Center: 0.06, Width: math.Sqrt(0.0004)},
}

func (c *converter) readPulses() {
	c.pulses = map[v1alpha1.Name]problem.Pulse{}
	taken := map[string]bool{}
	for k, p := range c.spec.Pulses {
		field := fmt.Sprintf("pulses[%d]", k)
		pulse := problem.Pulse{Name: c.name(field, p.Name, taken)}
		c.exactlyOne(field, "preset, gaussian, ricker, sweep and file", p.Preset != "", p.Gaussian != nil, p.Ricker != nil, p.Sweep != nil, p.File != "")
		switch {
		case p.Preset != "":
			pulse.Gaussian = new(choose(c, field+".preset", p.Preset, presets))
		case p.Gaussian != nil:
			pulse.Gaussian = &problem.Gaussian{Center: p.Gaussian.Center, Width: p.Gaussian.Width}
		case p.Ricker != nil:
			pulse.Ricker = &problem.Ricker{Frequency: p.Ricker.Frequency, Center: ptr.Deref(p.Ricker.Center, 1.5/p.Ricker.Frequency)}
		case p.Sweep != nil:
			pulse.Sweep = &problem.Sweep{
				StartFrequency: p.Sweep.StartFrequency, EndFrequency: p.Sweep.EndFrequency,
				Duration: p.Sweep.Duration, Taper: ptr.Deref(p.Sweep.Taper, p.Sweep.Duration/10),
			}
		case c.readable(field+".file", p.File):
			var err error
			if pulse.Samples, err = c.pulseFile(path.Clean(p.File)); err != nil {
				c.fail(field+".file", "%v", err)
			}
		}
		c.pulses[p.Name] = pulse
	}
}

func (c *converter) pulse(field string, name v1alpha1.Name) problem.Pulse {
	pulse, ok := c.pulses[name]
	if !ok {
		c.fail(field, "%q is not the name of one of spec.pulses", name)
	}
	return pulse
}

// readText reads a pulse or a log.
func (c *converter) readText(name string) ([]byte, error) {
	const mostBytes = 64 << 20
	file, err := c.files.Inputs.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, mostBytes+1))
	if len(data) > mostBytes {
		return nil, fmt.Errorf("%s: the file may have at most %d MiB", name, mostBytes>>20)
	}
	return data, err
}

// pulseFile reads two columns: time, and amplitude. A header may put them in the other order, or give the time in ms.
func (c *converter) pulseFile(name string) (*problem.Samples, error) {
	data, err := c.readText(name)
	if err != nil {
		return nil, err
	}
	header, rows, err := table.ReadNumbers(name, data)
	if err != nil {
		return nil, err
	}
	timeColumn := slices.IndexFunc(header, func(title string) bool {
		return title == "t" || strings.HasPrefix(title, "time") || strings.HasPrefix(title, "t ")
	})
	timeColumn = max(timeColumn, 0)
	if len(rows) < 2 || len(rows[0]) != 2 {
		return nil, fmt.Errorf("%s: a pulse needs two columns, time and amplitude, and at least two rows", name)
	}
	unit := 1.0
	if header != nil && strings.Contains(header[timeColumn], "ms") {
		unit = 1e-3
	}
	first, last := rows[0][timeColumn], rows[len(rows)-1][timeColumn]
	interval := (last - first) / float64(len(rows)-1)
	samples := &problem.Samples{Start: first * unit, Interval: interval * unit}
	for k, row := range rows {
		const rounded = 0.05 // of the interval, for times that were printed with few digits
		if want := first + float64(k)*interval; !(math.Abs(row[timeColumn]-want) < rounded*interval) {
			return nil, fmt.Errorf("%s: times must rise evenly, so row %d of the data should be at %.6g, not %g", name, k+1, want, row[timeColumn])
		}
		samples.Values = append(samples.Values, row[1-timeColumn])
	}
	return samples, nil
}
