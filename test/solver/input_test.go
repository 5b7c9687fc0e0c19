//go:build !mpi

package solver_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/terrafwi/terrafwi/internal/run/exitcode"
)

func TestRun_refusesBadInputAtOnce(t *testing.T) {
	for _, c := range []struct {
		old, new string
		code     int
		says     string
	}{
		{"depth: 10", "depth: 10, colour: red", exitcode.InvalidInput, "spec.domain.colour: unknown field"},
		{"muMPa: 80", "muMPa: -80", exitcode.InvalidInput, "spec.initialModel.layers[0].muMPa"},
		{"lambdaMPa: 80, muMPa: 80", "vs: 200, vp: 210", exitcode.InvalidInput, "spec.initialModel.layers[0].vp"},
		{"grid: {xRange: [-4, 4]", "grid: {xRange: [-4, 6]", exitcode.InvalidInput, "spec.receivers.grid: (6, 4) lies outside"},
		{"  optimizer:", "  solver: {timeStep: 0.01}\n  optimizer:", exitcode.InvalidInput, "spec.solver.timeStep: 0.01 s is unstable"},
		{"elementSize: 2.5", "elementSize: 0.0001", exitcode.InvalidInput, "spec.domain.elementSize"},
		{"spacing: 2", "spacing: 1e-6", exitcode.InvalidInput, "spec.receivers.grid.spacing"},
		{"duration: 0.18", "duration: 1e9", exitcode.InvalidInput, "spec.continuation[0].duration"},
		{"elementSize: 2.5, pml: {thickness: 5}", "elementSize: 0.04", exitcode.OutOfMemory, "spec.domain.elementSize"},
	} {
		cmd := exec.Command("sh", "-c", `ulimit -v 4194304 && exec "$@"`, "sh", binary, "run", edited(t, small, c.old, c.new), "--out", t.TempDir())
		expect(t, cmd, c.code, c.says)
		// Processor time, unlike the clock, does not depend on what else the machine is doing.
		if used := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(); used > time.Second {
			t.Errorf("%s: refusing took %v", c.new, used)
		}
	}
}

func TestRun_reportsAnUnstableSolve(t *testing.T) {
	// The step suits each material alone, but not a void's nodes next to the soil's.
	spec := edited(t, "testdata/order2.yaml", "lambdaMPa: 200, muMPa: 140, density: 2000", "lambdaMPa: 0.5, muMPa: 0.5, density: 10", "Double", "Single")
	out := t.TempDir()
	expect(t, solver(t, "simulate", spec, "--out", out), exitcode.Numerical, "grew without bound", "solver.timeStep")
	expect(t, solver(t, "simulate", edited(t, spec, "timeStep: 0.002, ", "", "duration: 0.4", "duration: 0.15"), "--out", out), exitcode.OK)
}

func TestRun_keepsToItsInputs(t *testing.T) {
	dir := t.TempDir()
	inputs := filepath.Join(dir, "inputs")
	if err := os.Mkdir(inputs, 0o755); err != nil {
		t.Fatal(err)
	}
	outside := write(t, filepath.Join(dir, "pulse.csv"), "time,amplitude\n0,0\n0.01,0.5\n0.02,1\n0.03,0.5\n0.04,0\n")
	if err := os.Symlink(outside, filepath.Join(inputs, "link.csv")); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"../pulse.csv", outside, "link.csv"} {
		expect(t, solver(t, "plan", edited(t, small, "preset: p30", "file: "+name), "--inputs", inputs), exitcode.InvalidInput, "spec.pulses[0].file", "escapes")
	}
	expect(t, solver(t, "plan", edited(t, small, "preset: p30", "file: pulse.csv"), "--inputs", dir), exitcode.OK)
}

func TestCommands_haveHelpVersionAndCompletion(t *testing.T) {
	for _, command := range []string{"run", "simulate", "plan", "check-gradient", "inspect", "init", "dispersion", "report"} {
		expect(t, solver(t, command, "--help"), exitcode.OK, "Examples:", "solver "+command)
		expect(t, solver(t, command, "--version"), exitcode.OK, "version")
		expect(t, solver(t, command), exitcode.InvalidInput, "solver: ")
	}
	if completion := expect(t, solver(t, "__complete", "che"), exitcode.OK); !strings.HasPrefix(completion, "check-gradient") {
		t.Errorf("got %q", completion)
	}
}
