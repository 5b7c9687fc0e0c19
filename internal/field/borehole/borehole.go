// Package borehole reads what a borehole has found: a log of Vs from a table, or that and the depths of rock and water from AGS4.
package borehole

import (
	"math"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/table"
)

// MaxPoints limits a log.
const MaxPoints = 1024

// Hole is in metres and m/s.
type Hole struct {
	Name string
	At   fieldsurvey.Point

	Log         []Point // in order of depth, and linear between them
	Rock, Water float64 // depths; 0 if not known

	VsError    float64 // the standard deviation of ln Vs
	DepthError float64 // that of the two depths
}

// Point is one reading of a log.
type Point struct{ Depth, Vs float64 }

// Read takes the hole of some name from an AGS4 file, or else a table of one log. It reports whether the file gives the hole's place.
func Read(file string, data []byte, name string) (hole Hole, placed bool, err error) {
	if text, err := table.DecodeText(data); err == nil && agsGroup.MatchString(text) {
		return readAGS(file, text, name)
	}
	hole.Log, err = parseLog(file, data, name)
	return hole, false, err
}

// Bottom is the greatest depth of which the hole says anything about Vs.
func (h Hole) Bottom() float64 {
	if len(h.Log) == 0 {
		return h.Rock
	}
	return max(h.Rock, h.Log[len(h.Log)-1].Depth)
}

// Stretch is the mean Vs of a log between two depths, by travel time.
type Stretch struct{ From, To, Vs float64 }

// Stretches cut a log as finely as waves resolve it: by a least thickness, and by a share of the depth. They end at some depth.
func (h Hole) Stretches(thinnest, deepest float64) (stretches []Stretch) {
	const ofDepth, points = 0.25, 32
	if len(h.Log) < 2 {
		return nil
	}
	bottom, k := min(h.Log[len(h.Log)-1].Depth, deepest), 1
	for from := h.Log[0].Depth; from < bottom; {
		step := max(thinnest, ofDepth*from)
		to := from + (bottom-from)/max(math.Round((bottom-from)/step), 1)
		if bottom-to < step/4 {
			to = bottom
		}
		slowness := 0.0
		for n := range points {
			depth := from + (to-from)*(float64(n)+0.5)/points
			for h.Log[k].Depth < depth {
				k++
			}
			above, below := h.Log[k-1], h.Log[k]
			slowness += 1 / (above.Vs + (below.Vs-above.Vs)*(depth-above.Depth)/(below.Depth-above.Depth))
		}
		stretches, from = append(stretches, Stretch{from, to, points / slowness}), to
	}
	return stretches
}
