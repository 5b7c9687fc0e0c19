package fieldsurvey

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// The ground falls from 100 m at the first geophone by 3 in 4, so a path along it is a quarter longer than on the map.
func TestLoad_takesElevationsFromAnywhere(t *testing.T) {
	levelled := plainBlow(-4)
	for k := range levelled {
		levelled[k].Receiver, levelled[k].Source = []float64{2 * float64(k), 0, 100 - 1.5*float64(k)}, []float64{-4, 0, 103}
	}
	for name, text := range map[string]string{
		"the headers":         "",
		"a profile":           "-10 107.5\n8 94\n40 70\n",
		"with titles":         "Line 7\nChainage;RL\n-10;107,5\n40;70\n",
		"in feet":             fmt.Sprintf("elevation (ft),distance (ft)\n%g,%g\n%g,%g\n", 107.5/0.3048, -10/0.3048, 70/0.3048, 40/0.3048),
		"scattered":           "-10 -9 107.5\n-8 12 106\n12 1 91\n40 -7 70\n36 8 73\n",
		"with a map's places": "-10 566245.8 7632624.4 107.5\n40 566285.8 7632654.4 70\n",
		"a raster":            "NCOLS 4\nNROWS 2\nXLLCORNER -30\nYLLCORNER -20\nCELLSIZE 20\nNODATA_value -1\n115 100 85 70\n115 100 85 -1\n",
	} {
		given, topography := files{"1.sgy": levelled}, &Topography{}
		if text != "" {
			given, topography.File = files{"1.sgy": plainBlow(-4), "z.txt": text}, "z.txt"
		}
		survey := given.mustLoad(t, Options{Topography: topography})
		checkWarnings(t, survey)
		shot := &survey.Shots[0]
		if top, offset := survey.Elevation(18, 0), survey.Offset(shot, shot.Traces[8]); !(math.Abs(top-86.5) < 1e-6 && math.Abs(offset-25) < 1e-6) {
			t.Errorf("%s: the elevation is %g, and the offset %g", name, top, offset)
		}
		if survey.Flat = true; survey.Offset(shot, shot.Traces[8]) != 20 {
			t.Errorf("%s: flat ground has a longer path", name)
		}
	}
}

func TestLoad_refusesBadElevations(t *testing.T) {
	for text, want := range map[string]string{
		"500000 7000000 10\n500010 7000003 11\n500002 7000020 12\n": "the elevations in z.txt do not cover the survey: the station at 0.00, 0.00",
		"100 5\n200 6\n":    "lies 100 m outside",
		"1\n2\n":            "z.txt: the meaning of 1 columns",
		"0 5\n10 x\n20 6\n": "z.txt, line 2",
		"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 30\n1 2 3\n":      "z.txt: the grid is truncated",
		"ncols 99999\nnrows 99999\nxllcorner 0\nyllcorner 0\ncellsize 1\n1\n":   "crop the grid",
		"ncols 1\nnrows 1\nxllcorner 9.1\nyllcorner 63.3\ncellsize 0.0002\n1\n": "project a grid that is in degrees",
	} {
		_, err := files{"1.sgy": plainBlow(-4), "z.txt": text}.load(t, Options{Topography: &Topography{File: "z.txt"}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLoad_findsDepths(t *testing.T) {
	downhole := func(height func(k int) float64, collar float64) []seismic.Trace {
		traces := plainBlow(-2)
		for k := range traces {
			traces[k].Receiver, traces[k].Source, traces[k].SourceDepth = []float64{0, 0, height(k)}, []float64{-2, 0, collar}, 0.5
		}
		return traces
	}
	table := "file,channel,sx,source depth,gx,receiver depth (cm)\n"
	for k := range 12 {
		table += fmt.Sprintf("1.sgy,%d,-2,0.5,0,%d\n", k+1, 100*k+100)
	}
	for name, c := range map[string]struct {
		files
		Geometry
	}{
		"elevations":        {files{"1.sgy": downhole(func(k int) float64 { return 49 - float64(k) }, 50)}, Geometry{}},
		"depths in headers": {files{"1.sgy": downhole(func(k int) float64 { return 1 + float64(k) }, 0)}, Geometry{}},
		"a table":           {files{"1.sgy": plainBlow(-2), "g.csv": table}, Geometry{Table: "g.csv"}},
	} {
		shot := c.mustLoad(t, Options{Geometry: c.Geometry, Topography: &Topography{}}).Shots[0]
		if len(shot.Traces) != 12 || shot.Depth != 0.5 || shot.Traces[0].Depth != 1 || shot.Traces[11].Depth != 12 {
			t.Errorf("%s: the source is %g m deep, and the first of %d geophones %g m", name, shot.Depth, len(shot.Traces), shot.Traces[0].Depth)
		}
	}
}

// The checkpoints of a spec from before there were depths must go on matching.
func TestLoad_canIgnoreDepths(t *testing.T) {
	traces, table := plainBlow(-2), "x,y,depth,component\n"
	for k := range traces {
		traces[k].SourceDepth, table = 1, table+fmt.Sprintf("%d,0,shallow,10 Hz\n", 2*k)
	}
	survey := files{"1.sgy": traces, "r.csv": table}.mustLoad(t, Options{Geometry: Geometry{Receivers: "r.csv"}, AllOnSurface: true})
	if checkWarnings(t, survey, "depths and directions are ignored"); survey.Shots[0].Depth != 0 {
		t.Error("the source is buried")
	}
}

func TestLoad_joinsTheRecordsOfASeismicCone(t *testing.T) {
	records := files{}
	for k := range 10 { // from both ends of the beam, at each of five depths
		traces := beam(float64(1 - k%2*2))[k/2:][:1]
		traces[0].Channel, traces[0].Receiver = 1, []float64{0, 0, -1 - float64(k/2)}
		records[fmt.Sprint(k, ".sgy")] = traces
	}
	shots := records.mustLoad(t, with(Records{Blow: AlongY})).Shots
	if len(shots) != 1 || len(shots[0].Files) != 10 || len(shots[0].Traces) != 5 || shots[0].Traces[4].Depth != 5 || shots[0].Traces[4].Channel != 5 {
		t.Errorf("got %d shots, the first with %d traces", len(shots), len(shots[0].Traces))
	}
}
