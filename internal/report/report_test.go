package report

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/testkit/faulty"
	"github.com/terrafwi/terrafwi/internal/testkit/fixture"
	"github.com/terrafwi/terrafwi/solver"
)

// build returns the folder of a run with its report.
func build(t *testing.T, r fixture.Run) string {
	t.Helper()
	dir := t.TempDir()
	if err := Build(r.Write(t, dir)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func load(t *testing.T, r fixture.Run) *run {
	t.Helper()
	loaded, err := readRun(r.Write(t, t.TempDir()))
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func TestBuild_givesTheSameBytesWhateverWasThereBefore(t *testing.T) {
	fresh, resumed := build(t, fixture.Line()), t.TempDir()
	earlier := fixture.Line()
	earlier.Stage, earlier.Fits[0], earlier.Fits[1] = 0, earlier.Fits[1], earlier.Fits[0]
	for _, r := range []fixture.Run{earlier, fixture.Line()} {
		folder := r.Write(t, resumed)
		if err := Build(folder); err != nil {
			t.Fatal(err)
		}
		folder.Close()
	}
	var want []string
	for _, name := range []string{"convergence", "gather-1", "gather-3", "profiles", "vp", "vs"} {
		want = append(want, "figures/"+name+".png", "figures/"+name+".svg")
	}
	want = append(want, "maps/lines.geojson", "maps/section.dxf", "maps/vs-0m.tif", "maps/vs-2m.tif", "maps/vs-4m.tif", "maps/vs-6m.tif", "maps/vs-8m.tif",
		"profiles/columns.csv", "profiles/geopsy-best.txt", "profiles/layers.csv", "profiles/mean.csv", "profiles/section.dxf")
	got, _ := fs.Glob(os.DirFS(resumed), "*/*")
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("files (-want +got):\n%s", diff)
	}
	for _, name := range append(want, "report.html", "model.vtr", "shots.csv") {
		a, errA := os.ReadFile(filepath.Join(fresh, name))
		b, errB := os.ReadFile(filepath.Join(resumed, name))
		if err := errors.Join(errA, errB); err != nil || !slices.Equal(a, b) {
			t.Errorf("%s differs (%v)", name, err)
		}
	}
}

// A target that cannot be read must not pass for a run without one.
func TestReadRun_reportsTheFailureOfEachFileOperation(t *testing.T) {
	folder := fixture.Block(1, 1).Write(t, t.TempDir())
	want, err := readRun(folder)
	if err != nil || want.target == nil {
		t.Fatalf("got the error %v, or no target", err)
	}
	for fault := range faulty.Each() {
		got, err := readRun(faulty.FS{Files: folder, Fault: fault})
		if !errors.Is(err, syscall.EIO) && !reflect.DeepEqual(got, want) {
			t.Errorf("%v: got another run, and the error %v", fault, err)
		}
	}
}

func hillside(x, y float64) float64 { return 100 + x/4 - y/2 }

func TestBuild_vtkAndNumPyReadTheSameModel(t *testing.T) {
	compareWithVTK(t, nil, [2][3]float64{{-16, -8, -24}, {64, 8, 0}})
	compareWithVTK(t, hillside, [2][3]float64{{-16, -8, 76}, {64, 8, 112}})
}

func compareWithVTK(t *testing.T, elevation func(x, y float64) float64, corners [2][3]float64) {
	r := fixture.Line() // whose three axes differ
	r.Elevation = elevation
	r.Truth = fixture.Ground(r.Model.X, r.Model.Y, r.Model.Depth, func(x, y, depth float64) float64 { return 200 + x + 2*y + 3*depth })
	python := exec.Command("/usr/bin/python3", "testdata/compare_vtr.py", build(t, r))
	var complaints strings.Builder
	python.Stderr = &complaints
	text, err := python.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("this needs Debian's python3-vtk9 and python3-numpy: %v\n%s", err, &complaints)
	}
	type reading struct {
		Nodes       int
		Corners     [2][3]float64
		Shown       string
		Differences map[string]float64
		FirstVs     float64
	}
	var got reading
	if err := json.Unmarshal(text, &got); err != nil {
		t.Fatal(err)
	}
	want := reading{
		Nodes: 81 * 17 * 25, Corners: corners, Shown: "vs", FirstVs: math.Sqrt(r.Model.Mu[0] / 2000),
		Differences: map[string]float64{"vs": 0, "vp": 0, "lambda": 0, "mu": 0, "density": 0, "sensitivity": 0, "target_vs": 0, "target_vp": 0},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestBuild_refusesBadInput(t *testing.T) {
	const header = "stage,iteration,misfit,wave_solves\n"
	for name, c := range map[string]struct {
		change     func(*fixture.Run)
		file, text string // a file to replace, or to remove if there is no text
		want       string
	}{
		"no model":          {file: "model.npz", want: "model.npz: no such file or directory; a run writes it when its first stage ends"},
		"no fit":            {file: "fit.json", want: "fit.json: no such file"},
		"a damaged target":  {file: "target.npz", text: "PK", want: "target.npz: it is not an .npz archive"},
		"a cut status":      {file: "status.json", text: `{"phase":`, want: "status.json: unexpected end"},
		"a garbled spec":    {file: "spec.yaml", text: "spec: [", want: "spec.yaml: error converting YAML"},
		"a blank history":   {file: "history.csv", text: "\n", want: "history.csv: it is empty"},
		"a misfit of NaN":   {file: "history.csv", text: header + "1,0,NaN,2\n", want: `history.csv: line 2: misfit must be a number that is not negative, not "NaN"`},
		"a short row":       {file: "history.csv", text: header + "1,0\n", want: "history.csv: record on line 2: wrong number of fields"},
		"an unknown stage":  {change: func(r *fixture.Run) { r.Stage = 1 }, want: "fit.json: its stage, 2, is not among the 1 of spec.yaml"},
		"unequal traces":    {change: func(r *fixture.Run) { r.Fits[0].Computed.Traces[3].Samples = nil }, want: `fit.json: shot "load" needs`},
		"a fluid":           {change: func(r *fixture.Run) { r.Model.Mu[7] = 0 }, want: "model.npz: node 7 is not a solid"},
		"NaN in the target": {change: func(r *fixture.Run) { r.Truth.Lambda[2] = math.NaN() }, want: "target.npz: node 2 is not a solid"},
		"NaN sensitivity":   {change: func(r *fixture.Run) { r.Sensitivity[1] = math.NaN() }, want: "model.npz: sensitivity must lie between 0 and 1"},
		"a falling axis":    {change: func(r *fixture.Run) { slices.Reverse(r.Model.X) }, want: "model.npz: x must have two or more values, in rising order"},
		"no surface":        {change: func(r *fixture.Run) { r.Model.Depth[0] = 1 }, want: "model.npz: depth must start at 0"},
		"another grid":      {change: func(r *fixture.Run) { r.Truth.Y = fixture.Axis(0, 1, 1) }, want: "target.npz: its y differs"},
	} {
		t.Run(name, func(t *testing.T) {
			r := fixture.Block(1, 1)
			if c.change != nil {
				c.change(&r)
			}
			folder := r.Write(t, t.TempDir())
			var err error
			if c.text != "" {
				err = folder.Write(c.file, func(w io.Writer) error { _, err := io.WriteString(w, c.text); return err })
			} else if c.file != "" {
				err = folder.Remove(c.file)
			}
			if err != nil {
				t.Fatal(err)
			}
			if err := Build(folder); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
			if _, err := fs.Stat(folder, protocol.VTKFile); err == nil {
				t.Error("it wrote results all the same")
			}
		})
	}
}

// fullStore has no room for one file.
type fullStore struct {
	solver.Store
	name string
}

var errFull = errors.New("no space left")

func (s fullStore) Write(name string, content func(io.Writer) error) error {
	if name == s.name {
		return errFull
	}
	return s.Store.Write(name, content)
}

func TestBuild_reportsAFailedWrite(t *testing.T) {
	folder := fixture.Block(1, 1).Write(t, t.TempDir())
	for _, name := range []string{"model.vtr", "profiles/mean.csv", "figures/vp.png", "report.html"} {
		if err := Build(fullStore{folder, name}); !errors.Is(err, errFull) {
			t.Errorf("without room for %s: got %v", name, err)
		}
	}
}

func TestBuild_keepsALargeModelsFilesSmall(t *testing.T) {
	const nodes = 129 * 129 * 73
	dir := build(t, fixture.Block(32, 18))
	size := func(patterns ...string) (bytes int64) {
		for _, pattern := range patterns {
			names, _ := filepath.Glob(filepath.Join(dir, pattern))
			for _, name := range names {
				info, err := os.Stat(name)
				if err != nil {
					t.Fatal(err)
				}
				bytes += info.Size()
			}
		}
		return bytes
	}
	page, others := size(protocol.PageFile), size(protocol.VTKFile, "shots.csv", "*/*")
	t.Logf("the page has %d bytes, and the other files %d", page, others)
	if page == 0 || page > 15e6 || others > 64*nodes+10e6 {
		t.Error("that is more than the documented sizes")
	}
}

func TestCuts(t *testing.T) {
	layered := fixture.Line()
	layered.Truth = fixture.Ground(layered.Model.X, layered.Model.Y, layered.Model.Depth, func(_, _, depth float64) float64 { return 150 + depth/3 })
	for name, c := range map[string]struct {
		run  fixture.Run
		want []float64
	}{
		"through the target's body": {fixture.Block(8, 6), []float64{10, -5, 18}},
		"through the lit line":      {fixture.Line(), []float64{23.3, 0}},
		"layers have no anomaly":    {layered, []float64{23.3, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			cuts := load(t, c.run).cuts()
			got := []float64{cuts[figure.X].At, cuts[figure.Y].At, cuts[figure.Depth].At}
			if diff := cmp.Diff(c.want, got[:len(c.want)], cmpopts.EquateApprox(0, 0.01)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func TestParseHistory_readsWhatWasWritten(t *testing.T) {
	r := fixture.Block(1, 1)
	text, err := fs.ReadFile(r.Write(t, t.TempDir()), protocol.HistoryFile)
	if err != nil {
		t.Fatal(err)
	}
	got, err := results.ParseHistory(text)
	if diff := cmp.Diff(r.History, got); err != nil || diff != "" {
		t.Errorf("%v (-want +got):\n%s", err, diff)
	}
}
