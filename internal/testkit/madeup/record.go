package madeup

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/terrain"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Geophone is the natural frequency of every made-up geophone, in Hz.
const Geophone = 4.5

// Every blow is a Gaussian, whose spectrum has fallen to 1.5 % at the survey's highest frequency.
const (
	geophoneDamping = 0.7  // of the critical
	blowForce       = 1e4  // N
	blowWidth       = 0.65 // periods of the highest frequency
	blowCenter      = 3.5  // widths after the trigger
)

// Record computes a survey, and returns each shot's traces. Each blow has its own strength, bounce and trigger error,
// and each geophone its own gain.
func (s Site) Record(ctx context.Context, threads int) (shots [][]seismic.Trace, err error) {
	pool, err := solver.Join(solver.Options{Threads: threads})
	if err != nil {
		return nil, err
	}
	defer pool.Close()
	p, highest := s.problem(s.Shots[:1], s.Receivers[:cmp.Or(s.Live, len(s.Receivers))])
	gathers, err := s.solve(ctx, pool)
	if err != nil {
		return nil, err
	}
	var components []problem.Component
	for _, t := range gathers[0].Traces[:len(p.Receivers.Components)] {
		components = append(components, t.Component)
	}
	return s.withFlaws(highest, p.Stages[0].Duration, components, func(shot, place int) problem.Samples {
		g := gathers[shot%len(gathers)]
		if s.sharesOneSolve() {
			place = int(math.Abs(s.Receivers[place][0]-s.Shots[shot][0]) / s.Spacing)
		}
		return problem.Samples{Interval: g.Interval, Values: g.Traces[place].Samples}
	}), nil
}

// sampleInterval gives the highest frequency 12 samples or more, in whole tenths of a millisecond.
func sampleInterval(highest float64) float64 { return math.Floor(1e4/(12*highest)) / 1e4 }

// withFlaws turns exact traces into records, which start 0.1 s before the trigger. A place counts a shot's traces from 0.
func (s Site) withFlaws(
	highest, duration float64, components []problem.Component, exact func(shot, place int) problem.Samples,
) (shots [][]seismic.Trace) {
	random, gains := rand.New(rand.NewPCG(s.Seed, 15)), make([]float64, len(s.Receivers)*len(components))
	for k := range gains {
		gains[k] = math.Exp(0.12 * random.NormFloat64())
	}
	interval := sampleInterval(highest)
	before, count := int(0.1/interval), int((0.1+duration)/interval)
	for k, source := range s.Shots {
		strength, late := math.Exp(0.3*random.NormFloat64()), 0.002*random.NormFloat64()
		bounce, echo := (0.5+random.Float64())/highest, 0.3*random.Float64()
		var traces []seismic.Trace
		weakest := math.Inf(1)
		first, live := s.live(k)
		for n := first; n < first+live*len(components); n++ {
			trace, at := exact(k, n-first), s.Receivers[n/len(components)]
			delayed := func(delay float64) []float64 {
				trace.Start = float64(before)*interval + delay
				return trace.Resample(interval, count)
			}
			samples := delayed(late)
			floats.AddScaled(samples, echo, delayed(late+bounce))
			floats.Scale(1e6*strength*gains[n], samples)
			weakest = min(weakest, floats.Norm(samples, 2)/strength)
			traces = append(traces, seismic.Trace{
				Samples: samples, Interval: interval, Delay: -float64(before) * interval, Channel: n + 1, Record: k + 1,
				Component: seismic.Component(components[(n-first)%len(components)].String()),
				Source:    []float64{source[0], source[1], s.elevation(source[0], source[1])},
				Receiver:  []float64{at[0], at[1], s.elevation(at[0], at[1])},
			})
		}
		for _, t := range traces {
			noise := ambient(random, count)
			floats.AddScaled(t.Samples, s.Noise*weakest/floats.Norm(noise, 2), noise)
		}
		shots = append(shots, traces)
	}
	return shots
}

// solve returns a gather for each shot, or one that serves all.
func (s Site) solve(ctx context.Context, pool *solver.Pool) (gathers []solver.Gather, err error) {
	add := func(shots, receivers [][2]float64) error {
		p, _ := s.problem(shots, receivers)
		return pool.Simulate(ctx, p, 0, func(g solver.Gather) error { gathers = append(gathers, g); return nil })
	}
	if s.Live == 0 {
		err = add(s.Shots, s.Receivers)
		return gathers, err
	}
	solved := map[[2]int]int{}
	for k := 0; k < len(s.Shots) && err == nil; k++ {
		first, count := s.live(k)
		layout := [2]int{first % s.Period, first - int(s.Shots[k][0]/s.Spacing+3)}
		if alike, found := solved[layout]; found {
			gathers = append(gathers, gathers[alike])
		} else {
			solved[layout], err = k, add(s.Shots[k:k+1], s.Receivers[first:first+count])
		}
	}
	return gathers, err
}

// ambient is noise that lies mostly in the signal's band, and is strongest at the low end.
func ambient(random *rand.Rand, count int) []float64 {
	noise, level := make([]float64, count), 0.0
	for k := range noise {
		level = 0.8*level + random.NormFloat64()
		noise[k] = level
	}
	return noise
}

// Keep records the survey into a folder, unless that is there already.
func (s Site) Keep(ctx context.Context, dir string) error {
	return keep(dir, func() ([][]seismic.Trace, error) { return s.Record(ctx, 0) })
}

func keep(dir string, record func() ([][]seismic.Trace, error)) error {
	return keepFiles(dir, func(partial string) error {
		shots, err := record()
		return errors.Join(err, Write(partial, shots))
	})
}

// keepFiles fills a folder whole or not at all.
func keepFiles(dir string, write func(partial string) error) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	partial := dir + ".partial"
	if err := errors.Join(os.MkdirAll(partial, 0o755), write(partial)); err != nil {
		return err
	}
	return os.Rename(partial, dir)
}

// Write puts each shot in a SEG-Y file in a folder.
func Write(dir string, shots [][]seismic.Trace) error {
	for k, traces := range shots {
		var file bytes.Buffer
		if err := seismic.WriteSEGY(&file, traces); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(k+1, ".sgy")), file.Bytes(), 0o644); err != nil {
			return err
		}
	}
	return nil
}

// sharesOneSolve holds where the traces depend on the offset alone.
func (s Site) sharesOneSolve() bool {
	return s.Live == 0 && s.IsFlat() && s.isLine() && len(s.Components) <= 1 && s.Blow[0] == 0 && !slices.Contains(s.Components, problem.X)
}

// problem has elements of order 4, with 6 nodes in the shortest wave. It also returns that wave's frequency.
func (s Site) problem(shots, receivers [][2]float64) (p problem.Problem, highest float64) {
	h, last := 1.1*s.Spacing, receivers[len(receivers)-1]
	if !s.isLine() {
		h = 0.7 * s.Spacing
	} else if s.sharesOneSolve() {
		shots, receivers = [][2]float64{{0, 0}}, nil
		for k := range len(s.Receivers) + 2 {
			receivers = append(receivers, [2]float64{(float64(k) + 0.5) * s.Spacing, 0})
		}
		last = receivers[len(receivers)-1]
	}
	end := shots[len(shots)-1]
	around := func(from, to float64) problem.Range {
		return problem.Range{h * math.Floor(from/h-0.5), h * math.Ceil(to/h+0.5)}
	}
	p.Domain = problem.Domain{
		X: around(min(shots[0][0], receivers[0][0])-s.Gauge/2, max(last[0], end[0])+s.Gauge/2), Y: around(shots[0][1], max(last[1], end[1])), Depth: 12 * h, ElementSize: h, Order: 4,
		PML: problem.PML{Thickness: 3 * h, Alpha: 5, Exponent: 2},
	}
	p.Initial.Grid = s.onNodes(p.Domain)
	for _, b := range s.Bodies {
		if b.Factor == 0 {
			p.Initial.Voids = append(p.Initial.Voids, problem.Void{Center: b.Center, Radii: b.Radii, Flooded: s.WaterTable > 0 && b.Center[2] > s.WaterTable})
		}
	}
	if s.Surface != nil {
		p.Domain.Surface = terrain.Sample(s.Surface, p.Initial.Grid.X, p.Initial.Grid.Y)
	}
	slowest := slices.MinFunc(s.Layers, func(a, b Layer) int { return int(a.Vs - b.Vs) }).Vs
	highest = slowest / (1.6 * h)
	p.Attenuation = &problem.Attenuation{Q: s.Q, Band: problem.Range{highest / 8, highest}}
	for k, at := range shots {
		p.Shots = append(p.Shots, problem.Shot{Name: fmt.Sprint(k), Point: &problem.Point{At: at, Force: blowForce}, Direction: s.Blow})
	}
	p.Receivers = problem.Receivers{
		Points: receivers, Components: []problem.Component{problem.Z}, Quantity: problem.Velocity, Geophone: &problem.Geophone{Frequency: Geophone, Damping: geophoneDamping},
	}
	if s.Components != nil {
		p.Receivers.Components = s.Components
	}
	for k := 0; s.Gauge > 0 && k < len(receivers); k++ {
		x, y := receivers[k][0], receivers[k][1]
		p.Receivers.Points, p.Receivers.Geophone = nil, nil
		p.Receivers.More = append(p.Receivers.More, problem.Trace{Component: problem.Strain, Gauge: [][3]float64{{x - s.Gauge/2, y}, {x + s.Gauge/2, y}}})
	}
	width, farthest := blowWidth/highest, math.Hypot(last[0]-min(shots[0][0], receivers[0][0]), last[1]-shots[0][1])
	p.Stages = []problem.Stage{{Pulse: problem.Pulse{Name: "blow", Gaussian: &problem.Gaussian{Center: blowCenter * width, Width: width}}, Duration: 12*width + 1.5*farthest/slowest}}
	return p, highest
}

// onNodes gives each node the ground of the depths that its quadrature weight stands for, so that interfaces need not lie on nodes.
func (s Site) onNodes(d problem.Domain) *problem.Grid {
	places, weights := []float64{0, (1 - math.Sqrt(3.0/7)) / 2, 0.5, (1 + math.Sqrt(3.0/7)) / 2}, []float64{0.1, 49.0 / 180, 16.0 / 45, 49.0 / 180}
	axis := func(r problem.Range) (nodes []float64) {
		for k := range 4*int(math.Round((r[1]-r[0])/d.ElementSize)) + 1 {
			nodes = append(nodes, r[0]+d.ElementSize*(float64(k/4)+places[k%4]))
		}
		return nodes
	}
	g, from := &problem.Grid{X: axis(d.X), Y: axis(d.Y), Depth: axis(problem.Range{0, d.Depth})}, -d.ElementSize*weights[0]/2
	for level := range g.Depth {
		to := from + d.ElementSize*weights[level%4]
		for _, y := range g.Y {
			for _, x := range g.X {
				m := s.between(x, y, max(from, 0), to)
				g.Lambda, g.Mu, g.Density = append(g.Lambda, m.Lambda), append(g.Mu, m.Mu), append(g.Density, m.Density)
			}
		}
		from = to
	}
	return g
}
