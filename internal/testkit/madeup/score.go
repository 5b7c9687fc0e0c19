package madeup

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Score compares an image with the truth, in cells half a spacing in size, under the spread but for its outer spacing.
// A cell's Vs is its mean by travel time. All are fractions. Cells that touch a void count only in the cover.
type Score struct {
	Error     float64 // the root-mean-square of ln(Vs/truth)
	Lateral   float64 // the same, without each depth's mean
	Average   float64 // the error in the mean of all cells, by travel time
	Covered   float64 // the cells whose truth lies in the 90 % interval
	HalfWidth float64 // of that interval: the median

	BodyCells, CoveredInBodies float64 // the number whose middles lie in bodies, and the share of those that is covered
}

// Score takes a model and the limits of its Vs.
func (s Site) Score(model *problem.Grid, low, high []float64) Score {
	return s.ScoreDownTo(s.scoredDepth(), model, low, high)
}

// ScoreDownTo takes the cells above another depth than the site's own.
func (s Site) ScoreDownTo(depth float64, model *problem.Grid, low, high []float64) (score Score) {
	size, last, vs := s.Spacing/2, s.Receivers[len(s.Receivers)-1], make([]float64, len(model.Mu))
	for node := range vs {
		vs[node], _ = model.At(node).Speeds()
	}
	var errors, lateral, widths []float64
	var times [2]float64
	cells := 0.0
	for top := 0.0; top < depth-size/2; top += size {
		first := len(errors)
		for y := min(s.Spacing, last[1]); y <= max(last[1]-s.Spacing, 0); y += size {
			for x := s.Spacing; x <= last[0]-s.Spacing; x += size {
				truth := overCell(top, size, func(depth float64) float64 { return s.imaged(x, y, depth) })
				of := func(values []float64) float64 {
					return overCell(top, size, func(depth float64) float64 { return interpolate(model, values, [3]float64{x, y, depth}) })
				}
				covered := 0.0
				if of(low) <= truth && truth <= of(high) {
					covered = 1
				}
				if cells, score.Covered = cells+1, score.Covered+covered; s.bodyAt(x, y, top+size/2) != nil {
					score.BodyCells, score.CoveredInBodies = score.BodyCells+1, score.CoveredInBodies+covered
				}
				if !s.nearVoid(x, y, top+size/2) {
					errors, widths = append(errors, math.Log(of(vs)/truth)), append(widths, math.Log(of(high)/of(low))/2)
					times = [2]float64{times[0] + 1/truth, times[1] + 1/of(vs)}
				}
			}
		}
		lateral = append(lateral, errors[first:]...)
		floats.AddConst(-stat.Mean(errors[first:], nil), lateral[first:])
	}
	slices.Sort(widths)
	count := float64(len(errors))
	score.Error, score.Lateral, score.Average = floats.Norm(errors, 2)/math.Sqrt(count), floats.Norm(lateral, 2)/math.Sqrt(count), times[0]/times[1]-1
	score.Covered, score.CoveredInBodies, score.HalfWidth = score.Covered/cells, score.CoveredInBodies/max(score.BodyCells, 1), widths[len(widths)/2]
	return score
}

// imaged is the Vs that a perfect image would have.
func (s Site) imaged(x, y, depth float64) float64 {
	if b := s.bodyAt(x, y, depth); b != nil && b.Factor == 0 {
		return ground.VoidVs
	}
	vs, _, _ := s.at(x, y, depth)
	return vs
}

// nearVoid reports whether a cell's middle lies within a cell's size of one.
func (s Site) nearVoid(x, y, depth float64) bool {
	return slices.ContainsFunc(s.Bodies, func(b Body) bool {
		return b.Factor == 0 && solves.Ellipsoid{Center: b.Center, Radii: b.Radii}.Share([3]float64{x, y, depth}, s.Spacing) > 0
	})
}

// Vs30 is the mean Vs of the top 30 m under the geophones, by travel time.
func (s Site) Vs30() float64 {
	const cells = 30 // of 1 m
	slowness := 0.0
	for _, at := range s.Receivers {
		for top := range cells {
			slowness += 1 / overCell(float64(top), 1, func(depth float64) float64 { vs, _, _ := s.at(at[0], at[1], depth); return vs })
		}
	}
	return float64(cells*len(s.Receivers)) / slowness
}

// ContrastAt is the logarithm of a line's Vs at a point, over its median along the line at that depth.
func (s Site) ContrastAt(x, depth float64) float64 {
	var along []float64
	for _, at := range s.Receivers {
		vs, _, _ := s.at(at[0], 0, depth)
		along = append(along, vs)
	}
	vs, _, _ := s.at(x, 0, depth)
	return math.Log(vs / stats.Median(along))
}

func overCell(top, size float64, vs func(depth float64) float64) float64 {
	const samples = 20
	slowness := 0.0
	for k := range samples {
		slowness += 1 / vs(top+size*(float64(k)+0.5)/samples)
	}
	return samples / slowness
}

func interpolate(g *problem.Grid, values []float64, at [3]float64) (sum float64) {
	axes, strides := [3][]float64{g.X, g.Y, g.Depth}, [3]int{1, len(g.X), len(g.X) * len(g.Y)}
	for corner := range 8 {
		node, weight := 0, 1.0
		for axis, nodes := range axes {
			k, _ := slices.BinarySearch(nodes, at[axis])
			k = min(max(k, 1), len(nodes)-1) - 1
			side, share := corner>>axis&1, (at[axis]-nodes[k])/(nodes[k+1]-nodes[k])
			node, weight = node+(k+side)*strides[axis], weight*[2]float64{1 - share, share}[side]
		}
		sum += weight * values[node]
	}
	return sum
}

// At gives Vs and Vp at a depth, in m/s.
func (f Flat) At(depth float64) (vs, vp float64) {
	profile := ground.Profile(f.Ground().Slabs)
	return profile.Average(depth, depth+1e-6), profile.AverageVp(depth, depth+1e-6)
}

// Covered is the share of the ground under a model's middle whose Vs lies within some limits, down to a depth.
// Its cells are a metre thick, or a fifth of their depth.
func (f Flat) Covered(model *problem.Grid, low, high []float64, deepest float64) float64 {
	var covered, cells float64
	for top, size := 0.0, 1.0; top+size <= deepest; top, size = top+size, max(1, (top+size)/5) {
		of := func(values []float64) float64 {
			middle := [2]float64{model.X[len(model.X)/2], model.Y[len(model.Y)/2]}
			return overCell(top, size, func(depth float64) float64 {
				return interpolate(model, values, [3]float64{middle[0], middle[1], depth})
			})
		}
		truth := overCell(top, size, func(depth float64) float64 { vs, _ := f.At(depth); return vs })
		if cells++; of(low) <= truth && truth <= of(high) {
			covered++
		}
	}
	return covered / max(cells, 1)
}
