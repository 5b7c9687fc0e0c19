package fieldsurvey

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// beam is a blow across the line from one end. Whichever end, the geophones also feel a slow swell.
func beam(end float64) []seismic.Trace {
	traces := edit(plainBlow(-5), times(end))
	for k := range traces {
		traces[k].Component = seismic.Y
		for n := range traces[k].Samples {
			traces[k].Samples[n] += 0.02 * math.Sin(float64(n)/40)
		}
	}
	return traces
}

func TestLoad_subtractsOppositeBlows(t *testing.T) {
	blows := files{"1.sgy": beam(1), "2.sgy": beam(-1), "3.sgy": beam(1)}
	for name, groups := range map[string][]Records{
		"as the records show": {{Blow: AlongY}},
		"as the spec says":    {{Files: []string{"1.sgy", "3.sgy"}, BlowAzimuth: new(0.0)}, {Files: []string{"2.sgy"}, BlowAzimuth: new(180.0)}},
	} {
		survey := blows.mustLoad(t, Options{Records: groups})
		if len(survey.Shots) != 1 || survey.Shots[0].Direction != [3]float64{0, 1} {
			t.Fatalf("%s: got %d shots, the first along %v", name, len(survey.Shots), survey.Shots[0].Direction)
		}
		checkWave(t, survey, 1)
		checkWarnings(t, survey, "2.sgy: subtracted")
	}
}

func TestLoad_keepsBlowsOfOtherKindsApart(t *testing.T) {
	survey := files{"1.sgy": plainBlow(-5), "2.sgy": plainBlow(-5), "3.sgy": plainBlow(-5)}.mustLoad(t, Options{Records: []Records{
		{Files: []string{"1.sgy"}}, {Files: []string{"2.sgy"}, Blow: AlongX}, {Files: []string{"3.sgy"}, Blow: Explosion},
	}})
	if s := survey.Shots; len(s) != 3 || s[0].Force() != [3]float64{2: 1} || s[1].Force() != [3]float64{1} || !s[2].Explosion {
		t.Errorf("got %d shots", len(s))
	}
}

func TestLoad_asksWhichWayAShearBlowPoints(t *testing.T) {
	if _, err := (files{"1.sgy": beam(1)}).load(t, Options{}); err == nil || !strings.Contains(err.Error(), "such as AlongY") {
		t.Errorf("got %v", err)
	}
}

// The line runs north, the blow north-east, and the ground moves three times as much along the line as across it.
func TestLoad_rotatesHorizontalGeophones(t *testing.T) {
	motion := func(azimuth float64) float64 { return 3*math.Cos(azimuth*math.Pi/180) - math.Sin(azimuth*math.Pi/180) } // y points west
	for name, c := range map[string]struct {
		azimuths [2]float64
		headers  [2]seismic.Component
		columns  [3]string
		records  Records
	}{
		"one azimuth for all":  {[2]float64{25, -65}, [2]seismic.Component{seismic.X, seismic.Y}, [3]string{}, Records{Azimuth: new(25.0)}},
		"north and east":       {[2]float64{0, 90}, [2]seismic.Component{}, [3]string{",Comp", ",N", ",east"}, Records{}},
		"each its own azimuth": {[2]float64{200, 310}, [2]seismic.Component{}, [3]string{",component,azimuth", ",H1,200", ",y,310"}, Records{}},
		"the station's":        {[2]float64{140, 50}, [2]seismic.Component{seismic.X, seismic.Y}, [3]string{",azimuth (deg)", ",140", ",140"}, Records{}},
	} {
		t.Run(name, func(t *testing.T) {
			var traces []seismic.Trace
			table := "channel,x,y" + c.columns[0] + "\n"
			for k, azimuth := range c.azimuths {
				for n, trace := range edit(plainBlow(-5), times(motion(azimuth))) {
					trace.Channel, trace.Component, trace.Source = len(traces)+1, c.headers[k], []float64{7000, 8995}
					traces, table = append(traces, trace), table+fmt.Sprintf("%d,7000,%d%s\n", trace.Channel, 9000+2*n, c.columns[k+1])
				}
			}
			c.records.BlowAzimuth = new(45.0)
			survey := files{"1.sgy": traces, "r.csv": table}.mustLoad(t, Options{Records: []Records{c.records}, Geometry: Geometry{Receivers: "r.csv"}})
			shot := &survey.Shots[0]
			if checkWarnings(t, survey); len(shot.Traces) != 24 || !floats.EqualApprox(shot.Direction[:], []float64{math.Sqrt2 / 2, -math.Sqrt2 / 2, 0}, 1e-8) {
				t.Fatalf("got %d traces of a blow along %v", len(shot.Traces), shot.Direction)
			}
			for _, trace := range shot.Traces {
				if floats.Scale(map[seismic.Component]float64{seismic.X: 1.0 / 3, seismic.Y: 1}[trace.Component], trace.Samples); trace.Turn != 0 {
					t.Errorf("channel %d is turned by %g°", trace.Channel, trace.Turn)
				}
			}
			checkWave(t, survey, 1)
		})
	}
}

func TestLoad_keepsTheDirectionOfALoneGeophone(t *testing.T) {
	survey := files{"1.sgy": plainBlow(-5)}.mustLoad(t, with(Records{Azimuth: new(60.0)}))
	if axis := survey.Shots[0].Traces[0].Axis(); !floats.EqualApprox(axis[:], []float64{math.Sqrt(3) / 2, 0.5, 0}, 1e-9) {
		t.Errorf("got %v", axis)
	}
}

func TestLoad_givesAFibreItsGauges(t *testing.T) {
	traces := plainBlow(-5)
	for k := 8; k < len(traces); k++ { // it turns at x = 14
		traces[k].Receiver = []float64{14 + 1.6*float64(k-7), 1.2 * float64(k-7)}
	}
	options := with(Records{GaugeLength: 3})
	options.Geometry.Frame = &Frame{Azimuth: 90}
	got := files{"1.sgy": traces}.mustLoad(t, options).Shots[0].Traces
	for k, want := range map[int][][3]float64{0: {{-1.5}, {1.5}}, 7: {{12.5}, {14}, {15.2, 0.9}}} {
		if got[k].Component != seismic.Strain || !slices.EqualFunc(got[k].Gauge, want, func(a, b [3]float64) bool { return floats.EqualApprox(a[:], b[:], 1e-9) }) {
			t.Errorf("channel %d: got %v, want %v", k+1, got[k].Gauge, want)
		}
	}
}
