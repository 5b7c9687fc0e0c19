// Package solver_test runs the solver's binary as a user would.
package solver_test

import (
	"bufio"
	"encoding/json"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/table"
	"github.com/terrafwi/terrafwi/internal/testkit/filetree"
)

// binary is built here, unless it is given: there is no compiler within Wine.
var binary = os.Getenv("TERRAFWI_SOLVER")

func TestMain(m *testing.M) {
	if binary != "" {
		m.Run()
		return
	}
	dir, err := os.MkdirTemp("", "solver-test")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	binary = filepath.Join(dir, "solver")
	if output, err := exec.Command("go", "build", "-tags", buildTags, "-o", binary, "../../cmd/solver").CombinedOutput(); err != nil {
		log.Panicf("%v\n%s", err, output)
	}
	m.Run()
}

func solver(t *testing.T, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), binary, args...)
}

// expect runs a command, checks its exit code and that it says each of some things, and returns what it says.
func expect(t *testing.T, cmd *exec.Cmd, code int, says ...string) string {
	t.Helper()
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code {
		t.Fatalf("%v: want the exit code %d, got %v:\n%s", cmd.Args, code, err, output)
	}
	for _, text := range says {
		if !strings.Contains(string(output), text) {
			t.Errorf("%v does not say %q:\n%s", cmd.Args, text, output)
		}
	}
	return string(output)
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

const small = "testdata/small.yaml"

// edited copies a spec with replacements, given as pairs of old and new text.
func edited(t *testing.T, spec string, edits ...string) string {
	t.Helper()
	text := read(t, spec)
	for k := 0; k < len(edits); k += 2 {
		if !strings.Contains(text, edits[k]) {
			t.Fatalf("%s has no %q", spec, edits[k])
		}
		text = strings.Replace(text, edits[k], edits[k+1], 1)
	}
	return write(t, filepath.Join(t.TempDir(), "spec.yaml"), text)
}

func status(t *testing.T, dir string) (s v1alpha1.Progress) {
	t.Helper()
	if err := json.Unmarshal([]byte(read(t, dir, "status.json")), &s); err != nil {
		t.Fatal(err)
	}
	return s
}

// start runs a command until it has logged a line that holds some text. The caller must wait for it.
func start(t *testing.T, cmd *exec.Cmd, text string) *bufio.Scanner {
	t.Helper()
	stderr, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	lines := bufio.NewScanner(stderr)
	for text != "" && !strings.Contains(lines.Text(), text) {
		if !lines.Scan() {
			t.Fatalf("%v ended before it said %q: %v", cmd.Args, text, cmd.Wait())
		}
	}
	return lines
}

// contents is every file in a run's folder but those that depend on the attempts.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	return filetree.Read(t, dir, "attempt")
}

func checkSameFiles(t *testing.T, got, want map[string]string, names ...string) {
	t.Helper()
	if names == nil {
		if len(got) != len(want) {
			t.Errorf("there are %d files, want %d", len(got), len(want))
		}
		for name := range want {
			names = append(names, name)
		}
	}
	for _, name := range names {
		if want[name] != got[name] {
			t.Errorf("%s differs:\n%.600s", name, cmp.Diff(want[name][:min(len(want[name]), 4000)], got[name][:min(len(got[name]), 4000)]))
		}
	}
}

// distance is the relative difference between two tables with the same header, over all columns but the first.
// The second may have only every so many of the first one's rows.
func distance(t *testing.T, got, want string) float64 {
	t.Helper()
	var rows [2][][]float64
	var headers [2][]string
	for k, path := range []string{got, want} {
		var err error
		if headers[k], rows[k], err = table.ReadNumbers(path, []byte(read(t, path))); err != nil {
			t.Fatal(err)
		}
	}
	stride := (len(rows[0]) - 1) / (len(rows[1]) - 1)
	if !cmp.Equal(headers[0], headers[1]) || stride == 0 || (len(rows[0])-1)/stride != len(rows[1])-1 {
		t.Fatalf("got %d rows under %v, want %d under %v", len(rows[0]), headers[0], len(rows[1]), headers[1])
	}
	var values [2][]float64
	for k, row := range rows[1] {
		values[0], values[1] = append(values[0], rows[0][k*stride][1:]...), append(values[1], row[1:]...)
	}
	return floats.Distance(values[0], values[1], 2) / floats.Norm(values[1], 2)
}

// realGround names the samples of slopes, shear blows, boreholes and fibre.
var realGround = []string{"levee", "shear-beam", "crosshole", "fibre"}

// forGradient is such a sample, made quick enough for the pure Go kernels.
func forGradient(t *testing.T, name string) string {
	return edited(t, "../../config/samples/"+name+".yaml", "    synthetic:\n", "    synthetic:\n      refinement: 1\n", "thickness: 6", "thickness: 4")
}
