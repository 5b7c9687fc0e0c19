package spec

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

const base = `apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata: {name: site}
spec:
  domain: {xRange: [-5, 5], yRange: [0, 10], depth: 10, elementSize: 2.5}
  initialModel: {layers: [{top: 0, vs: 200, vp: 400, density: 2000}]}
  pulses: [{name: p, preset: p20}]
  shots: [{name: a, point: {at: [0, 5], force: 1000}}]
  receivers: {points: [[1, 2]], geophone: {frequency: 4.5}}
  observations: {synthetic: {model: {profile: [{depth: 0, lambdaMPa: 90, muMPa: 90, density: 2000}]}}}
  regularization: {type: TotalVariation}
  continuation: [{pulse: p, duration: 0.3, iterations: 5}]
`

func edit(t *testing.T, old, new string) string {
	t.Helper()
	if !strings.Contains(base, old) {
		t.Fatalf("the spec has no %q", old)
	}
	return strings.Replace(base, old, new, 1)
}

func convert(text string, files fstest.MapFS) (problem.Problem, error) {
	run, err := Parse([]byte(text))
	if err != nil {
		return problem.Problem{}, err
	}
	converted, err := Convert(run, Files{Inputs: files, FromRun: func(string) fs.FS { return files }})
	if err == nil {
		_, err = solver.Estimate(converted.Problem, 1, 1)
	}
	return converted.Problem, err
}

func mustConvert(t *testing.T, text string, files fstest.MapFS) problem.Problem {
	t.Helper()
	p, err := convert(text, files)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestConvert_namesTheFieldAtFault(t *testing.T) {
	const end = "iterations: 5}]\n"
	for _, c := range [][3]string{
		{"v1alpha1", "v1", "apiVersion: must be terrafwi.io/v1alpha1"},
		{"InversionRun", "Job", "no resource with kind: InversionRun"},
		{"name: site", "name: ../site", "metadata.name"},
		{"name: site", "name: site, lables: {}", `unknown field "metadata.lables"`},
		{"depth: 10", "Depth: 10", "spec.domain.Depth: unknown field; spec.domain has depth, elementSize, xRange, yRange, order, pml"},
		{"depth: 10", "depth: 10, depth: 20", `"depth" already set`},
		{"depth: 10", "depth: 10 m", "spec.domain.depth: must be a plain number"},
		{"depth: 10", "depth: .nan", "must be finite"},
		{"depth: 10", "depth: 11", "spec.domain.depth: 11 m is not a whole number of elements"},
		{"depth: 10, ", "", "spec.domain.depth: is required"},
		{"[-5, 5]", "[5, -5]", "spec.domain.xRange: the lower limit must come first"},
		{"[-5, 5]", "[-5, 5,0]", "spec.domain.xRange: must have 2 numbers"},
		{"2.5}", "2.5, order: 3}", "spec.domain.order"},
		{"2.5}", "2.5, pml: {thickness: 2.5}}", "spec.domain.pml.thickness: must be from 2 to 64 elements"},
		{"2.5}", "2.5, pml: {beta: 0}}", "spec.domain.pml.beta: must be positive"},
		{"top: 0", "top: 1", "spec.initialModel.layers[0].top"},
		{"vs: 200", "vs: 0.2", "spec.initialModel.layers[0].vs"},
		{"vs: 200", "muMPa: 80", "spec.initialModel.layers[0]: give either"},
		{"density: 2000", "density: 2", "spec.initialModel.layers[0].density"},
		{"muMPa: 90", "muMPa: 90000000", "spec.observations.synthetic.model.profile[0].muMPa"},
		{"{layers:", "{file: m.npz, layers:", "spec.initialModel: give exactly one"},
		{"{layers: [{top: 0, vs: 200, vp: 400, density: 2000}]}", "{file: m.npz}", "spec.initialModel.file: open m.npz"},
		{"p20", "p25", "spec.pulses[0].preset: must be one of [p20 p30 p40]"},
		{"preset: p20", "ricker: {frequency: 0}", "ricker.frequency"},
		{"name: a,", "name: ../a,", "spec.shots[0].name"},
		{"name: a,", "name: no,", "spec.shots[0].name: must be text"},
		{"1000}}]", "1000}}, {name: A, point: {at: [0, 5], force: 1}}]", `spec.shots[1].name: "A" is used twice`},
		{"force: 1000", "force: 0", "spec.shots[0].point.force"},
		{"at: [0, 5]", "at: [0, -1]", "spec.shots[0].point.at: (0, -1) lies outside"},
		{"[[1, 2]]", "[[1, 2], [6, 2]]", "spec.receivers.points[1]"},
		{"points: [[1, 2]], ", "", "spec.receivers: give points, grid, sensors or fibre"},
		{"{synthetic:", "{withhold: [b], synthetic:", `spec.observations.withhold: there is no shot "b"`},
		{"{synthetic:", "{withhold: [a], synthetic:", "spec.observations.withhold: leaves no shot"},
		{"{synthetic: {", "{synthetic: {noise: {level: 0.1, bandLevel: 0.1}, ", "spec.observations.synthetic.noise: give bandLevel or level, not both"},
		{"{synthetic: {", "{synthetic: {noise: {bandLevel: 5}, ", "spec.observations.synthetic.noise.bandLevel: must be from 0 to 1"},
		{"pulse: p,", "pulse: q,", "spec.continuation[0].pulse"},
		{", iterations: 5", "", "spec.continuation[0].iterations: is needed to invert"},
		{"iterations: 5", "iterations: 5.5", "spec.continuation[0].iterations: must be a whole number"},
		{"iterations: 5", "iterations: 5, regularizationRatio: 0.1, regularizationFactor: 1", "not both"},
		{"iterations: 5", "iterations: 5, processing: {band: [50, 60]}", "spec.continuation[0].processing.band"},
		{"iterations: 5", "iterations: 5, processing: {offsets: [50, 60]}", "spec.continuation[0].processing.offsets"},
		{end, end + "  optimizer: {parameters: [Mu, Vs]}", "spec.optimizer.parameters"},
		{end, end + "  optimizer: {bounds: {muMPa: [90, 200]}}", "spec.optimizer.bounds.muMPa: [90 200] must hold the initial model"},
		{end, end + "  optimizer: {bounds: {vs: [90, 300]}}", "spec.optimizer.bounds.vs: has no effect"},
		{end, end + "  optimizer: {bounds: {muMPa: [40, 900]}}\n  solver: {timeStep: 0.002}", "spec.solver.timeStep: 0.002 s is unstable for models at the upper"},
		{end, end + "  attenuation: {q: 0.05}", "spec.attenuation.q"},
		{end, end + "---\n" + base, "more than one InversionRun"},
		{end, end + "  optimizer: {parameters: []}", "spec.optimizer.parameters: cannot be empty"},
		{end, end + "  optimizer: {historySize: 101}", "spec.optimizer.historySize: must be from 1 to 100, not 101"},
		{end, end + "  solver: {wavefieldMemoryMiB: 0}", "spec.solver.wavefieldMemoryMiB: must be at least 1"},
		{"iterations: 5", "iterations: 5, tolerance: 1", "spec.continuation[0].tolerance: must be below 1"},
		{"iterations: 5", "iterations: 5, processing: {band: []}", "spec.continuation[0].processing.band: cannot be empty"},
		{"[[1, 2]]", "[[1, 2], [1]]", "spec.receivers.points[1]: must have 2 numbers"},
		{end, "iterations: 5}" + strings.Repeat(", {pulse: p, duration: 1}", 32) + "]", "spec.continuation: may have at most 32 entries, not 33"},
		{"  domain", "\tdomain", "not tabs"},
	} {
		if _, err := convert(edit(t, c[0], c[1]), nil); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q for %q: got %v, want %q", c[1], c[0], err, c[2])
		}
	}
}

func TestParse_asEditorsSaveIt(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(base)
	if err != nil {
		t.Fatal(err)
	}
	asJSON, err := yaml.YAMLToJSON([]byte(base))
	if err != nil {
		t.Fatal(err)
	}
	want := mustConvert(t, base, nil)
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + base, "UTF-16": utf16, "Windows line ends": strings.ReplaceAll(base, "\n", "\r\n"),
		"a Latin-1 comment": "# kg/m\xb3\n" + base, "pasted from a page": strings.ReplaceAll(base, "  ", "\u00a0\u00a0"),
		"among other resources": "---\nkind: Namespace\n---\n" + base + "---\n", "JSON": string(asJSON), "exponents": edit(t, "1000", "1e3"),
	} {
		if diff := cmp.Diff(want, mustConvert(t, text, nil)); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestConvert_changesNothingButWhatIsLeftOut(t *testing.T) {
	text := strings.NewReplacer("[0, 10]", "[-0.0, 10]", "{synthetic: {", "{synthetic: {noise: {level: 0.1, seed: 9007199254740993}, ", "2.5}", "2.5, pml: {alpha: 0}}").Replace(base)
	run, err := Parse([]byte(text + "  execution: {pods: 100000}"))
	if err != nil {
		t.Fatal(err)
	}
	before := run.DeepCopy()
	converted, err := Convert(run, Files{})
	if diff := cmp.Diff(before, run); err != nil || diff != "" {
		t.Fatal(err, diff)
	}
	p := converted.Problem
	if p.Domain.PML != (problem.PML{Exponent: 2}) || !math.Signbit(p.Domain.Y[0]) || p.Synthetic.NoiseSeed != 1<<53+1 || p.Receivers.Geophone.Damping != 0.7 {
		t.Errorf("got %+v", p)
	}
}

// Version 0.1.0 ran these on a laptop.
func TestConvert_leavesSomeLimitsToTheAPIServer(t *testing.T) {
	run, err := Parse([]byte(edit(t, "synthetic: {model: {profile: [{depth: 0, lambdaMPa: 90, muMPa: 90, density: 2000}]}}",
		"records: [{files: ["+strings.Repeat("a, ", 5000)+"a]}], geometry: {frame: {origin: [1, 2], azimuth: 450}}")))
	if err == nil {
		_, err = withDefaults(run.Spec)
	}
	if err != nil {
		t.Error(err)
	}
}

func TestConvert_noise(t *testing.T) {
	for noise, want := range map[string][3]float64{"{level: 0.2}": {0.2, 0, 0}, "{bandLevel: 0.2}": {0, 0.2, 0}, "{seed: 1}": {0, 0, 1}} {
		run, err := Parse([]byte(edit(t, "{synthetic: {", "{synthetic: {noise: "+noise+", ")))
		if err != nil {
			t.Fatal(err)
		}
		c, err := Convert(run, Files{})
		if err != nil {
			t.Fatal(err)
		}
		if got := [3]float64{c.Problem.Synthetic.NoiseLevel, c.Problem.Synthetic.NoiseBandLevel, float64(len(c.Warnings))}; got != want {
			t.Errorf("%s: the level, the level in the band and the number of warnings are %v", noise, got)
		}
	}
}

// Checkpoints hold this digest, so a new field or default under records or geometry must not show in it.
func TestRecords_keepTheirDigest(t *testing.T) {
	run, err := Parse([]byte(edit(t, "synthetic: {model: {profile: [{depth: 0, lambdaMPa: 90, muMPa: 90, density: 2000}]}}",
		"records: [{files: [a]}], geometry: {frame: {origin: [1, 2], azimuth: 3}}")))
	if err != nil {
		t.Fatal(err)
	}
	completed, err := withDefaults(run.Spec)
	if err != nil {
		t.Fatal(err)
	}
	want := fmt.Sprintf("%x", sha256.Sum256([]byte(`[[{"files":["a"]}],{"frame":{"origin":[1,2],"azimuth":3}}]`+"\n")))
	var set records.Set
	if err := set.Identify(wayOfReading(completed.Observations), nil); set.Digest != want {
		t.Errorf("got %s, %v", set.Digest, err)
	}
}

func TestConvert_settlesAllButTheLastStage(t *testing.T) {
	for _, c := range []struct {
		preconditioner string
		want           []float64
	}{{"", []float64{0.1, 0, 0.3, 0}}, {"Mass", []float64{0, 0, 0.3, 0}}} {
		run, err := Parse([]byte(base))
		if err != nil {
			t.Fatal(err)
		}
		stages := slices.Repeat(run.Spec.Continuation[:1], 4)
		stages[1].SettleTolerance, stages[2].SettleTolerance = new(0.0), new(0.3)
		run.Spec.Continuation, run.Spec.Optimizer.Preconditioner = stages, c.preconditioner
		converted, err := Convert(run, Files{})
		var got []float64
		for _, stage := range converted.Problem.Stages {
			got = append(got, stage.SettleTolerance)
		}
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%q: got %v and %v, want %v", c.preconditioner, got, err, c.want)
		}
	}
}

func TestConvert_pulseFiles(t *testing.T) {
	want := &problem.Samples{Start: 0.25, Interval: 0.125, Values: []float64{0, 1.5, -1}}
	spec := edit(t, "preset: p20", "file: pulse.csv")
	for name, text := range map[string]string{
		"plain": "0.25 0\n0.375 1.5\n0.5 -1\n", "decimal commas": "Time;Force\r\n0,25;0\r\n0,375;1,5\r\n0,5;-1\r\n",
		"swapped, in ms": "amplitude,time (ms)\n0,250\n1.5,375\n-1,500\n",
	} {
		if diff := cmp.Diff(want, mustConvert(t, spec, fstest.MapFS{"pulse.csv": {Data: []byte(text)}}).Stages[0].Pulse.Samples); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
	if _, err := convert(spec, fstest.MapFS{"pulse.csv": {Data: []byte("0,0\n0.1,1\n0.5,0\n")}}); err == nil || !strings.Contains(err.Error(), "row 2") {
		t.Errorf("uneven times: got %v", err)
	}
}

func TestConvert_modelFiles(t *testing.T) {
	grid := &problem.Grid{X: []float64{0}, Y: []float64{0}, Depth: []float64{0, 9}, Lambda: []float64{1e8, 2e8}, Mu: []float64{7e7, 9e7}, Density: []float64{1800, 1900}}
	file := func() fstest.MapFS {
		var data bytes.Buffer
		if err := modelfile.Write(&data, grid); err != nil {
			t.Fatal(err)
		}
		return fstest.MapFS{protocol.ModelFile: {Data: data.Bytes()}}
	}
	spec := edit(t, "{layers: [{top: 0, vs: 200, vp: 400, density: 2000}]}", "{fromRun: other}")
	if diff := cmp.Diff(grid, mustConvert(t, spec, file()).Initial.Grid); diff != "" {
		t.Error(diff)
	}
	grid.Mu[1] = -1
	if _, err := convert(spec, file()); err == nil || !strings.Contains(err.Error(), "depth 9 the material is impossible") {
		t.Errorf("got %v", err)
	}
}

func TestConvertWithoutFiles_findsEveryFileAndGuessesAtNone(t *testing.T) {
	const layers, synthetic = "{layers: [{top: 0, vs: 200, vp: 400, density: 2000}]}", "synthetic: {model: {profile: [{depth: 0, lambdaMPa: 90, muMPa: 90, density: 2000}]}}"
	for _, c := range [][3]string{
		{layers, "{file: PATH}", "initialModel.file"},
		{"preset: p20", "file: PATH", "pulses[0].file"},
		{synthetic, "synthetic: {model: {file: PATH}}", "observations.synthetic.model.file"},
		{synthetic, "records: [{files: [PATH]}]", "observations.records[0].files"},
		{layers, "{fromRun: other}", ""},
	} {
		for _, path := range []string{"site/file", "../file"} {
			run, err := Parse([]byte(edit(t, c[0], strings.Replace(c[1], "PATH", path, 1))))
			if err != nil {
				t.Fatal(err)
			}
			_, field, err := ConvertWithoutFiles(run)
			if leaves := path == "../file" && c[2] != ""; field != c[2] || (err != nil) != leaves || leaves && !strings.Contains(err.Error(), field) {
				t.Errorf("%s with %s: got %q and %v", c[1], path, field, err)
			}
		}
	}
}

func TestSamples_areValid(t *testing.T) {
	names, _ := filepath.Glob("../../config/samples/*.yaml")
	more, _ := filepath.Glob("../../config/samples/paper/*.yaml")
	if names = append(names, more...); len(names) == 0 {
		t.Fatal("there are no samples")
	}
	for _, name := range names {
		run, err := Load(name)
		if err == nil {
			var converted Converted
			if converted, err = Convert(run, Files{}); err == nil && converted.Site == nil {
				_, err = solver.Check(converted.Problem)
			}
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(base)
	f.Fuzz(func(t *testing.T, text string) {
		run, err := Parse([]byte(text))
		if err != nil {
			return
		}
		converted, err := Convert(run, Files{Inputs: fstest.MapFS{}, FromRun: func(string) fs.FS { return fstest.MapFS{} }})
		if err != nil {
			return
		}
		if needs, err := Needs(converted.Problem, &v1alpha1.Execution{Pods: 2}, 1); err == nil && (needs.LeaderMemoryBytes <= 0 || needs.DiskBytes <= 0) {
			t.Errorf("got %+v", needs)
		}
	})
}
