package controllers

import (
	"bytes"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/resource"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// awaitPlanning returns a planning pod once it is all that the run has.
func (f *fixture) awaitPlanning(number int32) *corev1.Pod {
	f.Helper()
	f.eventually(fmt.Sprint("planning pod ", number), func() bool {
		return cmp.Equal(f.reread().Planning, &v1alpha1.Planning{Number: number, Active: true})
	})
	pods := f.pods()
	if len(pods) != 1 {
		f.Fatalf("%d pods while planning", len(pods))
	}
	return &pods[0]
}

// execute runs a planning pod's own command on this machine, and ends the pod as it says.
// One folder stands for both the inputs' claim and that of the run which this one starts from.
func (f *fixture) execute(pod *corev1.Pod, inputs string) {
	f.Helper()
	root, secret := f.TempDir(), &corev1.Secret{}
	must(f.T, f.get(pod.Labels[v1alpha1.LabelGang], secret))
	must(f.T, os.MkdirAll(root+gangFolder, 0o755))
	must(f.T, os.WriteFile(filepath.Join(root, gangFolder, manifestFile), secret.Data[manifestFile], 0o644))
	must(f.T, os.Symlink(inputs, root+inputsFolder))
	must(f.T, os.Symlink(inputs, root+sourceFolder))
	self, err := os.Executable()
	must(f.T, err)
	command := slices.Clone(pod.Spec.Containers[0].Command)
	for k, word := range command {
		if word == "launcher" || word == "solver" {
			must(f.T, os.Symlink(self, filepath.Join(root, word)))
			word = "/" + word
		}
		if strings.HasPrefix(word, "/") {
			command[k] = root + word
		}
	}
	cmd := exec.Command(command[0], slices.Insert(command[1:], 1, "-report", root+"/report", "-listen", "127.0.0.1:0")...)
	cmd.Stderr = f.Output()
	_ = cmd.Run() // the report says how it went
	var report protocol.Report
	must(f.T, yaml.UnmarshalStrict(readFile(f.T, root+"/report"), &report))
	f.end(pod, report)
}

func planned(leaderMemory, disk int64) protocol.Report {
	return protocol.Report{Phase: v1alpha1.PhaseSucceeded, Needs: &v1alpha1.Needs{LeaderMemoryBytes: leaderMemory, WorkerMemoryBytes: mebibyte, DiskBytes: disk}}
}

// pulseFile drives the run with pulse.csv, and compares a band that the presets do not reach.
func pulseFile(run *v1alpha1.InversionRun) {
	run.Spec.Inputs = &v1alpha1.Inputs{ClaimName: "site"}
	run.Spec.Pulses[0].Preset, run.Spec.Pulses[0].File = "", "pulse.csv"
	run.Spec.Continuation[0].Processing = &v1alpha1.Processing{Band: v1alpha1.Range{40, 120}}
}

// writeRicker writes pulse.csv, peaking at a frequency in Hz, and returns its folder.
func writeRicker(t *testing.T, frequency float64) string {
	var table strings.Builder
	for k := range 301 {
		time := float64(k) / 100 / frequency
		a := math.Pi * (frequency*time - 1.5)
		fmt.Fprintf(&table, "%g,%g\n", time, (1-2*a*a)*math.Exp(-a*a))
	}
	folder := t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "pulse.csv"), []byte(table.String()), 0o644))
	return folder
}

func TestAPulseFileIsJudgedByWhatItHolds(t *testing.T) {
	t.Parallel()
	f := apply(t, pulseFile)
	f.execute(f.awaitPlanning(1), t.TempDir())
	f.await(v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput)
	f.wantInMessage("spec.pulses[0].file", "pulse.csv: no such file")
	f.awaitNoPods()

	f.edit(moreIterations)
	f.execute(f.awaitPlanning(2), writeRicker(t, 5))
	f.await(v1alpha1.PhaseFailed, v1alpha1.ReasonInvalidInput)
	f.wantInMessage("spec.continuation[0].processing.band")

	f.edit(moreIterations)
	f.execute(f.awaitPlanning(3), writeRicker(t, 60))
	f.succeed(1)
}

func TestThePodsAndTheClaimAreSizedForTheRecords(t *testing.T) {
	t.Parallel()
	// Few samples keep the files small. The solver holds every trace at its own time step.
	const shots, channels = 12, 240
	inputs, positions := t.TempDir(), "file,channel,source_x,source_y,receiver_x,receiver_y\n"
	var geometry strings.Builder
	for shot := range shots {
		var header, row strings.Builder
		for channel := range channels {
			fmt.Fprintf(&header, ",r%d.z", channel+1)
			fmt.Fprintf(&row, ",%%[%d]g", 2+channel%2)
			fmt.Fprintf(&geometry, "%d.csv,%d,%g,9,%g,%g\n", shot, channel+1, float64(shot)/3-8, float64(channel%40)/2.5-8, float64(channel/40)/2-8)
		}
		table := "time" + header.String() + "\n"
		for k := range 12 {
			table += fmt.Sprintf("%g"+row.String()+"\n", float64(k)*15, math.Sin(float64(k+shot)), math.Cos(float64(k+shot)))
		}
		must(t, os.WriteFile(filepath.Join(inputs, fmt.Sprint(shot, ".csv")), []byte(table), 0o644))
	}
	must(t, os.WriteFile(filepath.Join(inputs, "positions.txt"), []byte(positions+geometry.String()), 0o644))
	f := apply(t, func(run *v1alpha1.InversionRun) {
		s := &run.Spec
		s.Inputs, s.Shots, s.Receivers = &v1alpha1.Inputs{ClaimName: "site"}, nil, v1alpha1.Receivers{}
		s.Continuation[0].Duration, s.Solver.WavefieldMemoryMiB = 120, new(int32(512))
		s.Observations = &v1alpha1.Observations{
			Records:  []v1alpha1.Records{{Files: []v1alpha1.Path{"*.csv"}}},
			Geometry: &v1alpha1.Geometry{Table: "positions.txt", Frame: &v1alpha1.Frame{Origin: v1alpha1.SurfacePoint{0, 0}, Azimuth: 90}},
		}
	})
	converted, err := spec.Convert(f.run, spec.Files{Inputs: os.DirFS(inputs)})
	must(t, err)
	want, err := solver.Estimate(converted.Problem, 2, 1)
	must(t, err)

	pod := f.awaitPlanning(1)
	if err := f.get("quickstart-results", &corev1.PersistentVolumeClaim{}); !apierrors.IsNotFound(err) || !cmp.Equal(claimsOf(pod), []string{"site"}) {
		t.Errorf("before the plan, the pod mounts %v and looking for the claim gives %v", claimsOf(pod), err)
	}
	f.execute(pod, inputs)
	f.wantSizedFor(want)
}

// Rock takes a short time step, and so long traces.
func TestThePodsAndTheClaimAreSizedForTheStartingModel(t *testing.T) {
	t.Parallel()
	folder, at := t.TempDir(), []float64{0}
	var rock bytes.Buffer
	must(t, modelfile.Write(&rock, &problem.Grid{X: at, Y: at, Depth: at, Lambda: []float64{2e10}, Mu: []float64{2e10}, Density: []float64{2500}}))
	must(t, os.Mkdir(filepath.Join(folder, "coarse"), 0o755))
	must(t, os.WriteFile(filepath.Join(folder, "coarse", protocol.ModelFile), rock.Bytes(), 0o644))
	files := spec.Files{Inputs: os.DirFS(folder), FromRun: func(name string) fs.FS { return os.DirFS(filepath.Join(folder, name)) }}

	for name, model := range map[string]v1alpha1.Model{"file": {File: "coarse/model.npz"}, "fromRun": {FromRun: "coarse"}} {
		t.Run(name, func(t *testing.T) {
			f := apply(t, func(run *v1alpha1.InversionRun) {
				s := &run.Spec
				s.Inputs, s.InitialModel, s.Optimizer.Bounds, s.Continuation[0].Duration = &v1alpha1.Inputs{ClaimName: "site"}, model, nil, 40
			})
			if model.FromRun != "" {
				apply(t, func(run *v1alpha1.InversionRun) { run.Namespace, run.Name = f.run.Namespace, model.FromRun }).succeed(1)
			}
			converted, err := spec.Convert(f.run, files)
			must(t, err)
			want, err := solver.Estimate(converted.Problem, 2, 1)
			must(t, err)
			f.execute(f.awaitPlanning(1), folder)
			f.wantSizedFor(want)
		})
	}
}

func (f *fixture) wantSizedFor(want solver.Plan) {
	f.Helper()
	if want.LeaderMemory < gibibyte || want.Disk < gibibyte {
		f.Fatalf("this run is too small to show anything: %+v", want)
	}
	f.Logf("the plan: %d MiB in the first pod, %d MiB of disk", want.LeaderMemory/mebibyte, want.Disk/mebibyte)
	pods := f.awaitGang(1)
	for index, memory := range []int64{want.LeaderMemory, want.WorkerMemory} {
		if got := pods[index].Spec.Containers[0].Resources.Requests.Memory(); !got.Equal(*roundUp(memory+launchMemory, mebibyte)) {
			f.Errorf("pod %d asks for %v, and needs %d MiB", index, got, memory/mebibyte)
		}
	}
	if got := f.claim().Spec.Resources.Requests.Storage(); got.Value() < want.Disk {
		f.Errorf("the claim has %v, and needs %d MiB", got, want.Disk/mebibyte)
	}
}

func TestAPlanIsKeptUntilAnEditOutdatesIt(t *testing.T) {
	t.Parallel()
	f := apply(t, pulseFile)
	f.end(f.awaitPlanning(1), planned(gibibyte, 0))
	f.remove(&f.awaitGang(1)[1])
	f.awaitGang(2)
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Execution.NodeSelector = map[string]string{"pool": "spot"} })
	f.awaitGang(3)

	for k, e := range []edit{
		anotherStage,
		func(run *v1alpha1.InversionRun) { run.Spec.Execution.Pods = 3 },
		func(run *v1alpha1.InversionRun) { run.Spec.Inputs.SubPath = "moved" },
	} {
		f.edit(e)
		pod := f.awaitPlanning(int32(2 + k))
		if diff := cmp.Diff([]string{"quickstart-results", "site"}, claimsOf(pod)); diff != "" {
			t.Errorf("a later plan should see what the run has copied or downloaded: %s", diff)
		}
		f.end(pod, planned(int64(2+k)*gibibyte-launchMemory, 18*gibibyte))
		if got := f.awaitGang(int32(4 + k))[0].Spec.Containers[0].Resources.Requests.Memory(); got.String() != fmt.Sprint(2+k, "Gi") {
			t.Errorf("after edit %d the leader asks for %v", k, got)
		}
	}
	f.awaitEvents("ClaimNotExpanded") // it was tried, but a claim cannot grow before it is bound
}

func TestASpecWithoutFilesIsPlannedOnceAndWithoutAPod(t *testing.T) {
	t.Parallel()
	f := apply(t)
	pods := f.awaitGang(1)
	if f.run.Status.Planning != nil || f.run.Status.Plan == nil {
		t.Fatalf("the status is %+v", f.run.Status)
	}
	// Any pass that planned again would undo this.
	must(t, api.Status().Patch(t.Context(), f.run, client.RawPatch(types.MergePatchType, []byte(`{"status":{"plan":{"leaderMemoryBytes":1}}}`))))
	f.remove(&pods[1])
	if f.awaitGang(2); f.run.Status.Plan.LeaderMemoryBytes != 1 {
		t.Errorf("the plan is now %+v", f.run.Status.Plan)
	}
}

func TestAPlanningPodMeetsFaultsAsAGangDoes(t *testing.T) {
	f := apply(t, pulseFile)
	f.remove(f.awaitPlanning(1))
	f.awaitPlanning(2)
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Suspend = true })
	f.awaitNoPods()
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Suspend = false })
	f.awaitPlanning(3)
	f.edit(anotherStage)

	f.end(f.awaitPlanning(4), failed(v1alpha1.ReasonCrashed))
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonCrashed)
	f.skip(firstBackoff)
	pod := f.awaitPlanning(5)
	f.start(pod).Store(&protocol.Report{Phase: v1alpha1.PhasePending, Message: "waiting for the download"})
	f.eventually("the pod's word", func() bool { return f.reread().Message == "waiting for the download" })
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonPlanning)

	f.end(pod, failed(v1alpha1.ReasonOutOfMemory))
	status := f.await(v1alpha1.PhaseFailed, v1alpha1.ReasonOutOfMemory)
	f.wantInMessage("spec.execution.resources", "planning pod")
	if status.Attempt != 0 || status.Disruptions != 1 || status.Retries != 1 {
		t.Errorf("the status is %+v", status)
	}
}

func TestAPlanningPodIsSmallAndStartsAlone(t *testing.T) {
	t.Parallel()
	f := apply(t, pulseFile, func(run *v1alpha1.InversionRun) {
		run.Spec.Storage.Size = new(resource.MustParse("3Gi"))
		must(t, yaml.UnmarshalStrict([]byte(`
{pods: 8, ranksPerPod: 4, image: older, schedulerName: gangs, queueName: team, resources: {limits: {cpu: 32, memory: 64Gi}}}`), &run.Spec.Execution))
	})
	pod := f.awaitPlanning(1)
	container, gang := pod.Spec.Containers[0], pod.Labels[v1alpha1.LabelGang]
	must(t, f.get(gang, &networkingv1.NetworkPolicy{}))
	for field, pair := range map[string][2]any{
		"requests":  {"1 320Mi", fmt.Sprint(container.Resources.Requests.Cpu(), container.Resources.Requests.Memory())},
		"limits":    {"1 64Gi", fmt.Sprint(container.Resources.Limits.Cpu(), container.Resources.Limits.Memory())},
		"threads":   {"8", container.Command[slices.Index(container.Command, "--threads")+1]},
		"image":     {"solver", container.Image},
		"scheduler": {corev1.DefaultSchedulerName, pod.Spec.SchedulerName},
		"queue":     {"team 1", pod.Labels["kueue.x-k8s.io/queue-name"] + " " + pod.Annotations["kueue.x-k8s.io/pod-group-total-count"]},
		"claims":    {[]string{"quickstart-results", "site"}, claimsOf(pod)}, // its size is given, so it waits for no plan
	} {
		if diff := cmp.Diff(pair[0], pair[1]); diff != "" {
			t.Errorf("%s: %s", field, diff)
		}
	}
}
