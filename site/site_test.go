package site_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"maps"
	"math"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
	"github.com/terrafwi/terrafwi/site"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// madeUpFiles are records of 5 m of soil at 200 m/s, on rock of 420 m/s. The shots lie at x = −5 and 27 m.
var madeUpFiles = sync.OnceValue(func() fstest.MapFS {
	shots, err := fitted.Line(12, 2, [3]float64{5, 200, 18}, [3]float64{0, 420, 25}).Record()
	files := fstest.MapFS{}
	for k, traces := range shots {
		var file bytes.Buffer
		err = errors.Join(err, seismic.WriteSEGY(&file, traces))
		files[fmt.Sprint(k+1, ".sgy")] = &fstest.MapFile{Data: file.Bytes()}
	}
	if err != nil {
		log.Fatal(err)
	}
	return files
})

func read(t *testing.T, files fs.FS) *site.Records {
	t.Helper()
	records, err := site.Read(files, site.Files{Records: []string{"*.sgy"}})
	if err != nil {
		t.Fatal(err)
	}
	return records
}

// memory is a store.
type memory struct{ fstest.MapFS }

func (m memory) Write(name string, content func(io.Writer) error) error {
	var file bytes.Buffer
	err := content(&file)
	if err == nil {
		m.MapFS[name] = &fstest.MapFile{Data: file.Bytes()}
	}
	return err
}

func (m memory) Remove(name string) error {
	delete(m.MapFS, name)
	return nil
}

// known gives the fit a second step to resume at.
var known = site.Options{Known: site.Known{Layers: []site.KnownLayer{{}, {Top: &problem.Range{5, 5}}}}}

var preparedOnce fstest.MapFS

// prepared is a store in which Prepare has left the layers for those options.
func prepared(t *testing.T) memory {
	t.Helper()
	if preparedOnce == nil {
		store := memory{fstest.MapFS{}}
		if plan, err := site.Prepare(t.Context(), read(t, madeUpFiles()), known, store, site.Observer{}); err != nil || plan.Inverts {
			t.Fatalf("got %+v and %v", plan, err)
		}
		preparedOnce = store.MapFS
	}
	return memory{maps.Clone(preparedOnce)}
}

var errFitting = errors.New("the layers are being fitted")

// withoutFitting stops a run that does not take its layers from the store.
var withoutFitting = site.Observer{Step: func(string) error { return errFitting }}

func TestRun_takesEachStepOnce(t *testing.T) {
	records, store := read(t, madeUpFiles()), memory{fstest.MapFS{}}
	var found []string
	stopping := site.Observer{Step: func(activity string) error {
		if !strings.HasPrefix(activity, "found") {
			return nil
		}
		found = append(found, activity)
		return errFitting
	}}
	got, err := site.Run(t.Context(), records, known, store, stopping)
	for attempts := 1; errors.Is(err, errFitting) && attempts < 9; attempts++ {
		got, err = site.Run(t.Context(), records, known, store, stopping)
	}
	if want := []string{"found flat layers", "found layers that keep to what is known", "found layers that all the data allow"}; err != nil || !slices.Equal(found, want) {
		t.Fatalf("got %v after %q", err, found)
	}
	want, err := site.Run(t.Context(), records, known, prepared(t), withoutFitting)
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(store, prepared(t)) {
		t.Errorf("a run that was stopped gives %+v, and one that was not %+v", got.Answer, want.Answer)
	}
}

func TestRun_judgesWhatItDeliversAndLabelsWhatWasGiven(t *testing.T) {
	image, err := site.Run(t.Context(), read(t, madeUpFiles()), known, prepared(t), withoutFitting)
	if err != nil {
		t.Fatal(err)
	}
	a, mean := image.Answer, (image.Fits[0].Correlation+image.Fits[1].Correlation)/2
	if a.Verdict.Grade != site.Good || !strings.Contains(a.Verdict.Reason, fmt.Sprintf("%.3f", mean)) || image.Stages != 0 {
		t.Errorf("got %+v for a correlation of %g", a.Verdict, mean)
	}
	given := slices.IndexFunc(a.Layers, func(l site.Layer) bool { return l.TopGiven })
	if !a.RockGiven || !slices.Equal(a.Given, []string{"top of layer 2 at 5 m"}) || given < 0 || a.Layers[given].Top != (problem.Range{5, 5}) {
		t.Errorf("got %+v", a)
	}
}

func TestRun_saysThatTheRecordsContradictWhatWasGiven(t *testing.T) {
	wrong := site.KnownLayer{Top: &problem.Range{2, 2}, Vs: &problem.Range{700, 700}}
	options := site.Options{Known: site.Known{Layers: []site.KnownLayer{{}, wrong}}}
	image, err := site.Run(t.Context(), read(t, madeUpFiles()), options, nil, site.Observer{})
	if err != nil {
		t.Fatal(err)
	}
	a := image.Answer
	if a.Verdict.Grade != site.Poor || !strings.Contains(a.Verdict.Reason, "contradict what was given") || len(a.Given) != 2 {
		t.Errorf("got %+v", a)
	}
	if truth := 30 / (5.0/200 + 25.0/420); a.Vs30 == nil || !(a.Vs30.Low <= truth) {
		t.Errorf("Vs30 is %+v, and truly %.0f m/s", a.Vs30, truth)
	}
}

func TestRun_doesNotReuseOtherLayers(t *testing.T) {
	same := madeUpFiles()
	renamed := fstest.MapFS{"1.sgy": same["1.sgy"], "3.sgy": same["2.sgy"]} // a table of shots could now place it elsewhere
	for name, c := range map[string]struct {
		files  fs.FS
		change func(*site.Options)
	}{
		"renamed files":   {renamed, func(*site.Options) {}},
		"another seed":    {same, func(o *site.Options) { o.Seed = 1 }},
		"a band":          {same, func(o *site.Options) { o.Band = &problem.Range{15, 40} }},
		"nothing known":   {same, func(o *site.Options) { o.Known = site.Known{} }},
		"a withheld shot": {same, func(o *site.Options) { o.Withhold = []string{"shot2"} }},
		"a given Q":       {same, func(o *site.Options) { o.Inversion.Attenuation = &problem.Attenuation{Q: 20} }},
	} {
		options, store := known, prepared(t)
		c.change(&options)
		if _, err := site.Run(t.Context(), read(t, c.files), options, store, withoutFitting); !errors.Is(err, errFitting) {
			t.Errorf("%s: got %v", name, err)
		}
		store.MapFS["model.npz"] = &fstest.MapFile{}
		if _, err := site.Run(t.Context(), read(t, c.files), options, store, withoutFitting); !errors.Is(err, solver.ErrForeignCheckpoint) {
			t.Errorf("%s, with a result: got %v", name, err)
		}
	}
}

func TestPrepare_derivesOnlyWhatIsNotGiven(t *testing.T) {
	derive := func(given site.Inversion) problem.Problem {
		options := known
		options.Inversion = given
		plan, err := site.Prepare(t.Context(), read(t, madeUpFiles()), options, prepared(t), withoutFitting)
		if err != nil {
			t.Fatal(err)
		}
		p, err := plan.Problem()
		if err == nil {
			_, err = solver.Estimate(p, 1, 1)
		}
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	p := derive(site.Inversion{})
	if o := p.Optimizer; len(o.Parameters) != 1 || o.Bounds[o.Parameters[0]] == (problem.Range{}) || p.Receivers.Quantity != problem.Velocity {
		t.Errorf("got %+v and %+v", o, p.Receivers)
	}
	both := []problem.Parameter{problem.Lambda, problem.Mu}
	o := derive(site.Inversion{Optimizer: &problem.Optimizer{Parameters: both, HistorySize: 3}}).Optimizer
	if !slices.Equal(o.Parameters, both) || o.HistorySize != 3 || *o.Smoothing != *p.Optimizer.Smoothing {
		t.Errorf("got %+v", o)
	}
}

func TestRun_addsA3DStageUnlessItIsPaused(t *testing.T) {
	options := known
	options.Inversion.Domain = &problem.Domain{
		X: problem.Range{-8, 28}, Y: problem.Range{-4, 4}, Depth: 12, ElementSize: 4, Order: 2, PML: problem.PML{Thickness: 8, Alpha: 5, Exponent: 2},
	}
	options.Inversion.Stages = []problem.Stage{{
		Pulse: problem.Pulse{Name: "low", Ricker: &problem.Ricker{Frequency: 8, Center: 0.15}}, Duration: 0.4, Iterations: 1,
		Comparison: problem.Comparison{Misfit: problem.Correlation, Band: problem.Range{8, 16}, EstimateWavelet: true},
	}}
	records, store, observer := read(t, madeUpFiles()), prepared(t), withoutFitting
	observer.Pause = func() bool { return true }
	image, err := site.Run(t.Context(), records, options, store, observer)
	if !errors.Is(err, solver.ErrPaused) || image.Stage != 0 || image.Stages != 1 || len(store.MapFS) != 1 {
		t.Fatalf("got %v, with the files %q", err, slices.Collect(maps.Keys(store.MapFS)))
	}
	if image, err = site.Run(t.Context(), records, options, store, withoutFitting); err != nil || image.Stage != 1 {
		t.Fatalf("got %v", err)
	}
	if mean := (image.Fits[0].Correlation + image.Fits[1].Correlation) / 2; !strings.Contains(image.Answer.Verdict.Reason, fmt.Sprintf("%.3f", mean)) {
		t.Errorf("got %+v for a correlation of %g", image.Answer.Verdict, mean)
	}
	observer.Tick = func() { t.Error("a finished run solves again") }
	if again, err := site.Run(t.Context(), records, options, store, observer); err != nil || !reflect.DeepEqual(again.Answer, image.Answer) {
		t.Errorf("the finished run now gives %v", err)
	}
	if _, err := site.Run(t.Context(), records, known, store, withoutFitting); !errors.Is(err, solver.ErrForeignCheckpoint) {
		t.Errorf("without its stages: got %v", err)
	}
}

func TestRun_namesTheOptionAtFault(t *testing.T) {
	layers := func(tops ...*problem.Range) (o site.Options) {
		for _, top := range tops {
			o.Known.Layers = append(o.Known.Layers, site.KnownLayer{Top: top})
		}
		return o
	}
	for want, options := range map[string]site.Options{
		"band: [20 21] must span":        {Band: &problem.Range{20, 21}},
		"band: [NaN 40] must lie":        {Band: &problem.Range{math.NaN(), 40}},
		"q: [0 0] must lie":              {Known: site.Known{Q: &problem.Range{}}},
		"density: must be from":          {Known: site.Known{Density: 1.8}},
		"poisson: must be from":          {Known: site.Known{Poisson: new(0.5)}},
		"layers[0].top":                  layers(&problem.Range{1, 1}),
		"layers[2].top: must reach":      layers(nil, &problem.Range{5, 6}, &problem.Range{4, 5}),
		"report.rockVs":                  {RockVs: math.NaN()},
		"attenuation.q":                  {Inversion: site.Inversion{Attenuation: &problem.Attenuation{}}},
		`withhold: there is no shot "9"`: {Withhold: []string{"9"}},
	} {
		_, err := site.Run(t.Context(), read(t, madeUpFiles()), options, nil, withoutFitting)
		if _, invalid := errors.AsType[*problem.InputError](err); !invalid || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := site.Run(t.Context(), &site.Records{}, site.Options{}, nil, withoutFitting); err == nil || !strings.Contains(err.Error(), "from Read") {
		t.Errorf("without records: got %v", err)
	}
}

func TestPackage_needsNoKubernetes(t *testing.T) {
	list, err := exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output()
	if err != nil || !bytes.Contains(list, []byte("internal/layers")) || bytes.Contains(list, []byte("k8s.io")) {
		t.Errorf("got %v, and the packages:\n%s", err, list)
	}
}
