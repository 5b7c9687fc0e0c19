// Package fitted gives tests small made-up surveys, and the layers under them.
package fitted

import (
	"os"
	"runtime"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/terrafwi/terrafwi/internal/field/audit"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// Line has geophones 2 m apart on dry layers. Each is a thickness, Vs and Q.
func Line(channels, shots int, strata ...[3]float64) madeup.Flat {
	f := madeup.Flat{Seed: 1, Spacing: 2, Noise: 0.1}
	for _, s := range strata {
		f.Layers = append(f.Layers, madeup.FlatLayer{Thickness: s[0], Vs: s[1], Vp: 1.9 * s[1], Density: 1700 + s[1]/2, Q: s[2]})
	}
	f.Line(channels, shots)
	return f
}

// Basin is 20 m of soil on rock, under a short line that cannot reach the rock, and an array that can.
func Basin() (madeup.Flat, madeup.Array) {
	return Line(12, 2, [3]float64{6, 170, 20}, [3]float64{14, 230, 25}, [3]float64{0, 800, 50}),
		madeup.Array{Stations: madeup.Triangles(8, 30), Minutes: 12, Sector: 360, Local: 0.2}
}

// BasinNoise is what that array records.
var BasinNoise = sync.OnceValue(func() [][]float64 {
	site, array := Basin()
	return array.Listen(site)
})

// NoiseFolder has the array's files of some records, in a folder called noise.
func NoiseFolder(records [][]float64) fstest.MapFS {
	_, array := Basin()
	files := fstest.MapFS{}
	for name, data := range array.Files(records) {
		files["noise/"+name] = &fstest.MapFile{Data: data}
	}
	return files
}

// Records are a flat site's.
func Records(t testing.TB, f madeup.Flat) [][]seismic.Trace {
	t.Helper()
	shots, err := f.Record()
	if err != nil {
		t.Fatal(err)
	}
	return shots
}

// Survey writes shots to files, and reads them as a run does.
func Survey(t testing.TB, shots [][]seismic.Trace, records fieldsurvey.Records) *fieldsurvey.Survey {
	t.Helper()
	dir := t.TempDir()
	if err := madeup.Write(dir, shots); err != nil {
		t.Fatal(err)
	}
	records.Files = []string{"*.sgy"}
	options := fieldsurvey.Options{Records: []fieldsurvey.Records{records}, Topography: &fieldsurvey.Topography{}, Mend: true}
	survey, err := audit.Load(os.DirFS(dir), options)
	if err != nil {
		t.Fatal(err)
	}
	return survey
}

// On records a flat site, and reads the survey.
func On(t testing.TB, f madeup.Flat) *fieldsurvey.Survey {
	t.Helper()
	return Survey(t, Records(t, f), fieldsurvey.Records{})
}

// Layers takes every step.
func Layers(t testing.TB, survey *fieldsurvey.Survey, options layers.Options) *layers.Estimate {
	t.Helper()
	e, err := layers.Begin(survey, options)
	if err == nil {
		err = e.Finish(t.Context(), survey, options, layers.Pace{Threads: runtime.GOMAXPROCS(0)})
	}
	if err != nil {
		t.Fatal(err)
	}
	return e
}
