package controllers

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/spec"
)

const crdFile = "../config/crd/terrafwi.io_inversionruns.yaml"

// tryPatch asks the API server whether it would accept a JSON patch, given in YAML.
func (f *fixture) tryPatch(op, path, value string) error {
	patch, err := yaml.YAMLToJSON(fmt.Appendf(nil, "[{op: %s, path: %s, value: %s}]", op, path, value))
	must(f.T, err)
	return api.Patch(f.Context(), f.run.DeepCopy(), client.RawPatch(types.JSONPatchType, patch), client.DryRunAll)
}

func wantError(t *testing.T, name string, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("%s: the error should mention %q, but is %v", name, part, err)
		}
	}
}

func TestTheSamplesAreAccepted(t *testing.T) {
	t.Parallel()
	files, err := filepath.Glob("../config/samples/*.yaml")
	must(t, err)
	for _, file := range append(files, "../test/e2e/testdata/records.yaml") {
		var run unstructured.Unstructured
		must(t, yaml.Unmarshal(readFile(t, file), &run))
		run.SetNamespace("default")
		if err := api.Create(t.Context(), &run, client.DryRunAll); err != nil {
			t.Errorf("%s: %v", file, err)
		}
	}
}

// refusal applies the quick start with one piece of its text replaced. It returns why that was refused,
// at apply or in the status of a run that got no pod.
func refusal(t *testing.T, old, replacement string) error {
	t.Helper()
	text := string(readFile(t, "../config/samples/quickstart.yaml"))
	if !strings.Contains(text, old) {
		t.Fatalf("the quick start has no %q", old)
	}
	var run unstructured.Unstructured
	must(t, yaml.Unmarshal([]byte(strings.Replace(text, old, replacement, 1)), &run))
	run.SetNamespace(newNamespace(t))
	if err := api.Create(t.Context(), &run); err != nil {
		return err
	}
	f := &fixture{T: t, run: &v1alpha1.InversionRun{}}
	f.run.Namespace, f.run.Name = run.GetNamespace(), run.GetName()
	status := f.await(v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput)
	if pods := f.pods(); len(pods) > 0 {
		t.Errorf("%s got %d pods", replacement, len(pods))
	}
	return fmt.Errorf("in status: %s", status.Message)
}

func TestBadSpecsAreRefusedBeforeAnyPodStarts(t *testing.T) {
	t.Parallel()
	const top = "  optimizer:\n"
	sum := strings.Repeat("a", 64)
	for _, c := range []struct{ old, replacement, want string }{
		{"elementSize:", "elementSise: 1\n    elementSize:", "spec.domain.elementSise"},
		{"muMPa: 80", "muMPa: -80", "spec.initialModel.layers[0].muMPa"},
		{"lambdaMPa: 80, muMPa: 80", "vs: 300, vp: 310", "spec.initialModel.layers[0].vp"},
		{"grid: {xRange: [-7.5, 7.5]", "grid: {xRange: [-7.5, 75]", "receivers"},
		{top, "  solver: {timeStep: 0.1}\n" + top, "solver.timeStep"},
		{"elementSize: 2.5", "elementSize: 0.0001", "domain.elementSize"},
		{"spacing: 1.25", "spacing: 0.000001", "receivers.grid.spacing"},
		{"duration: 0.352", "duration: 1000000000", "spec.continuation[0].duration"},
		{"pulse: p20", "pulse: p99", "spec.continuation"},
		{"refinement: 2", "noise: {level: 0.1, bandLevel: 0.1}", "not both"},
		{"pods: 2", "pods: 100000", "spec.execution.pods"},
		{"pods: 2", "pods: 2\n    podLabels: {'no spaces': a}", "spec.execution"},
		{"name: quickstart", "name: " + strings.Repeat("n", 64), "63 characters"},
		{"layers:\n      - {top: 0, lambdaMPa: 80, muMPa: 80, density: 2000}", "fromRun: quickstart", "cannot start from itself"},
		{top, "  inputs: {claimName: a, subPath: x/../..}\n" + top, "spec.inputs.subPath"},
		{top, "  inputs: {claimName: a, subPath: /etc}\n" + top, "spec.inputs.subPath"},
		{top, "  inputs: {url: 'http://example.org/a.zip', sha256: " + sum + "}\n" + top, "spec.inputs.url"},
		{top, "  inputs: {url: 'https://me:pw@example.org/a.zip', sha256: " + sum + "}\n" + top, "credentials go in secretName"},
		{top, "  inputs: {url: 'https://example.org/a.zip'}\n" + top, "sha256"},
		{"preset: p20", "file: pulse.csv", "spec.inputs must say"},
		{top, "  storage: {claimName: a, deletionPolicy: Delete}\n" + top, "spec.storage"},
		{top, "  storage: {size: -1Gi}\n" + top, "spec.storage.size"},
	} {
		t.Run(c.want, func(t *testing.T) {
			err := refusal(t, c.old, c.replacement)
			t.Log(err)
			wantError(t, c.replacement, err, c.want)
		})
	}
}

func TestEditsThatWouldInvalidateCheckpointsAreRejected(t *testing.T) {
	t.Parallel()
	f := apply(t, anotherStage, func(run *v1alpha1.InversionRun) {
		second := run.Spec.Shots[0]
		second.Name = "second"
		run.Spec.Shots = append(run.Spec.Shots, second)
	})
	for _, c := range [][3]string{
		{"replace", "domain/depth", "10"},
		{"replace", "initialModel/layers/0/muMPa", "81"},
		{"replace", "pulses/0/preset", "p30"},
		{"replace", "shots/1/patch/pressure", "1"},
		{"move, from: /spec/shots/1", "shots/0", "0"},
		{"replace", "receivers/grid/spacing", "2.5"},
		{"remove", "observations", "0"},
		{"replace", "regularization/type", "Tikhonov"},
		{"replace", "optimizer/historySize", "3"},
		{"add", "solver/timeStep", "0.001"},
		{"replace", "solver/precision", "Double"},
		{"remove", "continuation/1", "0"},
		{"replace", "continuation/0/iterations", "61"},
		{"replace", "continuation/1/iterations", "59"},
		{"replace", "continuation/1/duration", "0.4"},
		{"remove", "continuation/1/regularizationRatio", "0"},
		{"add", "storage/claimName", "other"},
		{"add", "storage/storageClassName", "other"},
		{"add", "attenuation", "{q: 20}"},
		{"add", "continuation/1/processing", "{misfit: Correlation}"},
	} {
		field, _, _ := strings.Cut(c[1], "/")
		wantError(t, c[1], f.tryPatch(c[0], "/spec/"+c[1], c[2]), "spec."+field, "checkpoints")
	}
	for _, c := range [][2]string{
		{"continuation/1/iterations", "61"},
		{"continuation/1/tolerance", "0.01"},
		{"continuation/1/settleTolerance", "0.05"},
		{"continuation/-", "{pulse: p20, duration: 0.3, iterations: 1}"},
		{"pulses/-", "{name: higher, preset: p40}"},
		{"solver/wavefieldMemoryMiB", "64"},
		{"execution/pods", "4"},
		{"suspend", "true"},
		{"storage/size", "9Gi"},
		{"inputs", "{claimName: moved}"},
	} {
		if err := f.tryPatch("add", "/spec/"+c[0], c[1]); err != nil {
			t.Errorf("%s: %v", c[0], err)
		}
	}
}

func TestARunThatFailedWithoutACheckpointCanBeMended(t *testing.T) {
	t.Parallel()
	f := apply(t, func(run *v1alpha1.InversionRun) { run.Spec.Solver.TimeStep = new(0.1) })
	f.await(v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput)
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Solver.TimeStep = nil })

	report := failed(v1alpha1.ReasonUnstable)
	report.Progress = progressAt(1)
	f.end(&f.awaitGang(1)[0], report)
	f.await(v1alpha1.PhaseFailed, v1alpha1.ReasonUnstable)
	wantError(t, "with a checkpoint", f.tryPatch("add", "/spec/solver/timeStep", "0.001"), "checkpoints")
}

// A laptop applies the CRD's defaults itself.
func TestTheAPIServerAndALaptopGiveTheSameProblem(t *testing.T) {
	t.Parallel()
	run := sample(t, func(run *v1alpha1.InversionRun) {
		s := &run.Spec
		s.Domain.PML, s.Optimizer, s.Regularization.Epsilon, s.Observations.Synthetic.Refinement = v1alpha1.PML{}, v1alpha1.Optimizer{}, nil, nil
		s.Observations.Synthetic.Noise = &v1alpha1.Noise{BandLevel: new(0.1)}
		s.Receivers.Geophone = &v1alpha1.Geophone{Frequency: 4.5}
	})
	onLaptop, err := spec.Convert(run, spec.Files{})
	must(t, err)
	must(t, api.Create(t.Context(), run, client.DryRunAll))
	onCluster, err := spec.Convert(run, spec.Files{})
	must(t, err)
	if diff := cmp.Diff(onLaptop, onCluster, cmp.AllowUnexported(spec.Converted{})); diff != "" || run.Spec.Optimizer.HistorySize == nil {
		t.Errorf("the server made it %+v\n%s", run.Spec, diff)
	}
}

// kubectl apply keeps a copy of the object in an annotation, which may hold 256 KiB.
func TestTheCRDFitsAPlainApply(t *testing.T) {
	compact, err := yaml.YAMLToJSON(readFile(t, crdFile))
	must(t, err)
	if len(compact) > 200<<10 {
		t.Errorf("the CRD has %d bytes", len(compact))
	}
}
