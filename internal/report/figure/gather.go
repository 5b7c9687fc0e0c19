package figure

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/terrafwi/terrafwi/internal/run/results"
)

const (
	mostSamples   = 700 // of a trace: about one for each row of pixels
	mostNameRunes = 60
	swing         = 0.8  // of a trace's peak, in trace spacings
	silent        = 1e-4 // of the loudest trace: a weaker trace may be only rounding, and is not blown up
)

// Gather lays a shot's computed traces over its recorded ones, which it must have. Each pair is scaled to the greater
// of its peaks, or each trace to its own if shapesOnly is set.
func Gather(shot results.ShotFit, shapesOnly bool) *Figure {
	role := "inverted"
	if shot.Withheld {
		role = "withheld"
	}
	title := fmt.Sprintf("Shot %s (%s), component %s", caption(shot.Name), role, caption(shot.Traces[0].Component))
	p := newPanel(title, "offset of each trace (m)", "time (s)")
	pointDown(&p.Y)
	var ticks plot.ConstantTicks
	var loudest [2]float64
	for _, trace := range shot.Traces {
		loudest = [2]float64{max(loudest[0], peak(trace.Observed)), max(loudest[1], peak(trace.Computed))}
	}
	for k, trace := range shot.Traces {
		peaks := [2]float64{max(peak(trace.Observed), silent*loudest[0]), max(peak(trace.Computed), silent*loudest[1])}
		if !shapesOnly {
			peaks[0] = max(peaks[0], peaks[1])
			peaks[1] = peaks[0]
		}
		recorded := line(wiggle(trace.Observed, peaks[0], k, shot.Interval), ink, 1.3)
		computed := line(wiggle(trace.Computed, peaks[1], k, shot.Interval), orange, 0.7)
		p.Add(recorded, computed)
		if k == 0 {
			p.Legend.Add("recorded", recorded)
			p.Legend.Add("computed", computed)
		}
		if k%(1+len(shot.Traces)/17) == 0 {
			offset := math.Hypot(math.Hypot(trace.At[0]-shot.Source[0], trace.At[1]-shot.Source[1]), trace.Depth-shot.Depth)
			ticks = append(ticks, plot.Tick{Value: float64(k), Label: fmt.Sprintf("%.1f", offset)})
		}
	}
	p.X.Min, p.X.Max, p.X.Tick.Marker = -1, float64(len(shot.Traces)), ticks
	p.Legend.Top, p.Legend.Padding, p.Legend.YOffs = true, 0, topMargin-5 // beside the title
	return row(380, p)
}

func peak(samples []float32) float64 {
	most := float32(math.SmallestNonzeroFloat32)
	for _, sample := range samples {
		most = max(most, sample, -sample)
	}
	return float64(most)
}

func wiggle(samples []float32, peak float64, place int, interval float64) (points plotter.XYs) {
	for k := 0; k < len(samples); k += 1 + len(samples)/mostSamples {
		points = append(points, plotter.XY{X: float64(place) + swing*float64(samples[k])/peak, Y: float64(k) * interval})
	}
	return points
}

// caption fits a user's text into one line of a title.
func caption(text string) string {
	runes := []rune(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }), " "))
	if len(runes) > mostNameRunes {
		runes = append(runes[:mostNameRunes], '…')
	}
	return string(runes)
}
