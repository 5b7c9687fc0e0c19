package site_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
	"github.com/terrafwi/terrafwi/site"
)

func withShots(t *testing.T, files fstest.MapFS, shots [][]seismic.Trace) fstest.MapFS {
	t.Helper()
	for k, traces := range shots {
		var file bytes.Buffer
		if err := seismic.WriteSEGY(&file, traces); err != nil {
			t.Fatal(err)
		}
		files[fmt.Sprint(k+1, ".sgy")] = &fstest.MapFile{Data: file.Bytes()}
	}
	return files
}

var shotFiles = []string{"*.sgy"}

func imageOf(t *testing.T, fsys fstest.MapFS, files site.Files, options site.Options) *site.Image {
	t.Helper()
	records, err := site.Read(fsys, files)
	if err != nil {
		t.Fatal(err)
	}
	image, err := site.Run(t.Context(), records, options, nil, site.Observer{})
	if err != nil {
		t.Fatal(err)
	}
	return image
}

func wantNear(t *testing.T, what string, got *site.Interval, want, tolerance float64) {
	t.Helper()
	if got == nil || math.Abs(got.Value-want) > tolerance || got.Low > want || got.High < want {
		t.Errorf("%s is %+v, want %.4g", what, got, want)
	}
}

func TestRun_reachesTheRockByNoise(t *testing.T) {
	basin, _ := fitted.Basin()
	fsys := withShots(t, fitted.NoiseFolder(fitted.BasinNoise()), fitted.Records(t, basin))
	both := site.Files{Records: shotFiles, Noise: []string{"noise"}}
	whole := imageOf(t, fsys, both, site.Options{})
	wantNear(t, "Vs30", whole.Answer.Vs30, basin.Vs30(), 0.05*basin.Vs30())
	wantNear(t, "the rock", whole.Answer.RockDepth, 20, 3)
	if a := whole.Answer; a.Verdict.Grade != site.Good || len(a.Data) < 2 || a.Data[0].Kind != "coherencies" || !strings.HasPrefix(a.Peak, "a clear peak") {
		t.Errorf("got %+v", a)
	}

	t.Run("alone", func(t *testing.T) {
		wantNear(t, "Vs30", imageOf(t, fsys, site.Files{Noise: both.Noise}, site.Options{}).Answer.Vs30, basin.Vs30(), 0.12*basin.Vs30())
	})
	t.Run("and resumes after each step", func(t *testing.T) {
		records, err := site.Read(fsys, both)
		if err != nil {
			t.Fatal(err)
		}
		stop, store := errors.New("stop"), memory{fstest.MapFS{}}
		var image *site.Image
		for err = stop; errors.Is(err, stop); {
			image, err = site.Run(t.Context(), records, site.Options{Threads: 1}, store, site.Observer{Step: func(activity string) error {
				return map[bool]error{true: stop}[strings.HasPrefix(activity, "found")]
			}})
		}
		if err != nil || !reflect.DeepEqual(image.Answer, whole.Answer) {
			t.Errorf("got %+v, %v; want %+v", image, err, whole.Answer)
		}
	})
}

func TestRun_fitsAGivenCurve(t *testing.T) {
	basin, _ := fitted.Basin()
	curve := func(factor float64) *fstest.MapFile {
		text := []byte("frequency,velocity,error %\n")
		for _, frequency := range floats.LogSpan(make([]float64, 20), 3, 40) {
			text = fmt.Appendf(text, "%g,%g,2\n", frequency, factor*basin.Ground().Modes(frequency, false, 1)[0])
		}
		return &fstest.MapFile{Data: text}
	}
	fsys := withShots(t, fstest.MapFS{"right.csv": curve(1), "feet.csv": curve(1.4)}, fitted.Records(t, basin))
	wantNear(t, "Vs30", imageOf(t, fsys, site.Files{Curves: []string{"right.csv"}}, site.Options{}).Answer.Vs30, basin.Vs30(), 0.06*basin.Vs30())
	if v := imageOf(t, fsys, site.Files{Records: shotFiles, Curves: []string{"feet.csv"}}, site.Options{}).Answer.Verdict; v.Grade == site.Good || !strings.Contains(v.Reason, "disagree") {
		t.Errorf("with a wrong curve the verdict is %+v", v)
	}
}

func TestRun_bindsBoreholes(t *testing.T) {
	basin, _ := fitted.Basin()
	fsys := withShots(t, fstest.MapFS{}, fitted.Records(t, basin))
	with := func(hole site.Borehole) site.Answer {
		hole.Name, hole.At = "BH1", [2]float64{10, 0}
		return imageOf(t, fsys, site.Files{Records: shotFiles}, site.Options{Boreholes: []site.Borehole{hole}}).Answer
	}
	a := with(site.Borehole{RockDepth: 20})
	if wantNear(t, "the rock", a.RockDepth, 20, 1); a.Verdict.Grade != site.Good || a.RockDepth.High > 23 {
		t.Errorf("got %+v", a)
	}
	if a := with(site.Borehole{Log: [][2]float64{{0, 300}, {8, 450}}}); !strings.Contains(a.Verdict.Reason, "contradict borehole BH1") || a.Layers[0].Vs[0] > 190 {
		t.Errorf("with a false log: got %+v", a)
	}
}

// The wave from this site's hard rock is too weak to be picked, and the later one that is picked fits a far slower ground.
func TestRun_isNotMisledByLatePicks(t *testing.T) {
	thin := madeup.Wide(431)
	image := imageOf(t, withShots(t, fstest.MapFS{}, fitted.Records(t, thin)), site.Files{Records: shotFiles}, site.Options{})
	if vs30 := image.Answer.Vs30; math.Abs(vs30.Value/thin.Vs30()-1) > 0.1 {
		t.Errorf("Vs30 is %+v, want %.0f", vs30, thin.Vs30())
	}
}

// vpAt is the image's with its limits, under the middle of the spread.
func vpAt(image *site.Image, depth float64) *site.Interval {
	g := image.Model
	node := (floats.NearestIdx(g.Depth, depth)*len(g.Y)+len(g.Y)/2)*len(g.X) + len(g.X)/2
	_, vp := g.At(node).Speeds()
	return &site.Interval{Value: vp, Low: image.LowVp[node], High: image.HighVp[node]}
}

func TestRun_measuresVpAndTheWaterTable(t *testing.T) {
	wet := madeup.Flat{Seed: 2, Spacing: 2, Noise: 0.01, Highest: 300, Layers: []madeup.FlatLayer{
		{Thickness: 3, Vs: 200, Vp: 420, Density: 1800, Q: 25}, {Thickness: 4, Vs: 200, Vp: 1600, Density: 1950, Q: 25}, {Vs: 300, Vp: 1600, Density: 2000, Q: 40},
	}}
	wet.Line(20, 3)
	image := imageOf(t, withShots(t, fstest.MapFS{}, fitted.Records(t, wet)), site.Files{Records: shotFiles}, site.Options{})
	if image.LowVp == nil {
		t.Fatalf("the first arrivals were not fitted: %+v", image.Answer)
	}
	wantNear(t, "Vp above the water", vpAt(image, 1.5), 420, 42)
	wantNear(t, "Vp below it", vpAt(image, 5), 1600, 160)
	if w := image.Answer.WaterTable; w == nil || math.Abs(w.Value-3) > 0.5 {
		t.Errorf("the water table is at %+v", w)
	}
}

// Soil of 500 m/s lies on rock of 3,000 m/s, which dips from 5 to 9 m.
func TestRun_imagesVpFromPicksAlone(t *testing.T) {
	const slow, fast, top, slope, points = 500, 3000, 5, 4.0 / 70, 36
	text := fmt.Appendf(nil, "%d\n#x y\n", points)
	for k := range points {
		text = fmt.Appendf(text, "%d 0\n", 2*k)
	}
	text = fmt.Appendf(text, "%d\n#s g t\n", 6*points)
	dip, critical := math.Atan(slope), math.Asin(float64(slow)/fast)
	for shot := 0; shot < points; shot += 7 {
		for k := range points {
			offset, nearer := 2*math.Abs(float64(k-shot)), top+slope*2*float64(min(k, shot))
			text = fmt.Appendf(text, "%d %d %.5f\n", shot+1, k+1, min(offset, offset*math.Sin(critical+dip)+2*nearer*math.Cos(dip)*math.Cos(critical))/slow)
		}
	}
	image := imageOf(t, fstest.MapFS{"p.sgt": {Data: text}}, site.Files{Picks: "p.sgt"}, site.Options{})
	a := image.Answer
	if a.Vs30 != nil || a.RockVp == 0 || a.Verdict.Grade != site.Fair || a.Data[0].Misfit > 0.5e-3 || a.Along == nil {
		t.Fatalf("got %+v", a)
	}
	wantNear(t, "Vp of the soil", vpAt(image, 2), slow, slow/10)
	wantNear(t, "Vp of the rock", vpAt(image, 10), fast, fast/10)
	for _, c := range slices.Concat(a.Along[5:6], a.Along[30:31]) {
		wantNear(t, fmt.Sprint("the rock at x = ", c.X), c.RockDepth, top+slope*c.X, 1)
	}
}
