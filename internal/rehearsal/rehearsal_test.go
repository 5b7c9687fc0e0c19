package rehearsal

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func planned(edit func(*problem.Problem)) (Survey, error) {
	p := problem.Problem{
		Synthetic: &problem.Synthetic{NoiseBandLevel: 0.1, Model: problem.Model{Layers: []problem.Level{
			{Material: problem.FromSpeeds(180, 350, 1800)}, {Depth: 5, Material: problem.FromSpeeds(290, 550, 1950)},
		}}},
		Receivers: problem.Receivers{Grid: &problem.ReceiverGrid{X: problem.Range{0, 15}, Y: problem.Range{0, 15}, Spacing: 3}, Components: []problem.Component{problem.Z}},
	}
	for k, at := range [][2]float64{{-1.5, -1.5}, {16.5, -1.5}, {-1.5, 16.5}, {16.5, 16.5}, {6, 6}} {
		p.Shots = append(p.Shots, problem.Shot{Name: string(rune('a' + k)), Point: &problem.Point{At: at}})
	}
	edit(&p)
	return New(p)
}

func TestForesee_findsTheGroundAndWhatMoreNoiseCosts(t *testing.T) {
	workers := fit.Workers{Context: t.Context(), Threads: 2}
	s, err := planned(func(*problem.Problem) {})
	if err != nil {
		t.Fatal(err)
	}
	f, err := s.Foresee(workers)
	if err != nil {
		t.Fatal(err)
	}
	a := f.Answer
	if l := a.Layers; len(l) != 2 || math.Abs(l[1].Top[0]-5) > 0.3 || math.Abs(l[0].Vs[0]/180-1) > 0.04 || !a.Vs30.Range().Holds(30/(5.0/180+25.0/290)) {
		t.Errorf("got %+v and %+v", l, a.Vs30)
	}
	voids := layers.Summarised(f.Points, f.Diameters)
	quiet := layers.DiameterAt(voids, 3)
	if !(quiet < layers.DiameterAt(voids, 4.5) && quiet < 2.5) || a.SmallestVoids[0].Diameter != voids[0].Diameter {
		t.Errorf("got %v and %v", voids, a.SmallestVoids)
	}
	s.Noise = 0.5
	if noisy, err := s.smallestAt(3, f.layers, workers); err != nil || !(noisy > 1.2*quiet) {
		t.Errorf("with five times the noise a void needs %g m, not %g: %v", noisy, quiet, err)
	}

	s.Noise = 0.1
	if p, err := s.Propose(f, 2, 4, 12, workers); err != nil || p.Diameter > 2 || p.Side > 10 || float64(p.Side-1)*p.Spacing < 12 {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestNew_givesAnInclusionItsOwnSpeedInAnyLayer(t *testing.T) {
	s, err := planned(func(p *problem.Problem) {
		p.Synthetic.Model.Inclusions = []problem.Inclusion{{Center: [3]float64{7, 7, 4.5}, Radii: [3]float64{2, 2, 2}, Material: problem.FromSpeeds(120, 240, 1700)}}
	})
	_, m := s.silent()
	if b := m.Place(m.Bodies[0]); err != nil || math.Abs(b.Vs(180)-120) > 1e-6 || math.Abs(b.Vs(290)-120) > 1e-6 || b.DensityRatio != 1700.0/1800 {
		t.Errorf("got %+v, %v", b, err)
	}
}

func TestNew_namesEachFault(t *testing.T) {
	for words, edit := range map[string]func(*problem.Problem){
		"give bandLevel":      func(p *problem.Problem) { p.Synthetic.NoiseLevel = 0.1 },
		"at a depth of 0":     func(p *problem.Problem) { p.Synthetic.Model.Layers[0].Depth = 1 },
		"greater than":        func(p *problem.Problem) { p.Synthetic.Model.Layers[1].Depth = 0 },
		"no roof":             func(p *problem.Problem) { p.Synthetic.Model.Voids = []problem.Void{{Radii: [3]float64{1, 1, 1}}} },
		"a point":             func(p *problem.Problem) { p.Shots[0].Point, p.Shots[0].Patch = nil, &problem.Patch{} },
		"along x":             func(p *problem.Problem) { p.Receivers.Grid.X[1] = 3 },
		"40000 traces":        func(p *problem.Problem) { p.Receivers.Grid.Spacing = 1e-4 },
		"times their spacing": func(p *problem.Problem) { p.Shots[0].Point.At[0] = 1e6 },
	} {
		_, err := planned(edit)
		if _, is := errors.AsType[*problem.InputError](err); !is || !strings.Contains(err.Error(), words) {
			t.Errorf("want %q, got %v", words, err)
		}
	}
}
